//! Holds the MRSs of a sentence's parses against those of a profile.
//!
//! Each MRS of the profile needs a parse of its own. So if the profile has as many as there are
//! parses, the two bags must be the same. It may have fewer, as one that keeps only the best does.

use crate::semantics::mrs::{Difference, Graph, Mrs};

/// The most parses that are kept as candidates for being the nearest to a missing MRS.
const MAX_STRAYS: usize = 100;
/// The most missing MRSs of one sentence whose differences are worked out.
const MAX_EXPLAINED: usize = 3;

pub struct SoughtMeanings<'a> {
    /// The expected MRSs that no parse has had so far.
    missing: Vec<(&'a Mrs, Graph)>,
    /// The MRSs of the parses that have matched none.
    strays: Vec<Mrs>,
}

impl<'a> SoughtMeanings<'a> {
    pub fn new(expected: &'a [Mrs]) -> SoughtMeanings<'a> {
        let missing = expected.iter().map(|mrs| (mrs, Graph::of(mrs))).collect();
        SoughtMeanings { missing, strays: Vec::new() }
    }

    pub fn are_all_found(&self) -> bool {
        self.missing.is_empty()
    }

    /// Takes the MRS of the next parse.
    pub fn add(&mut self, found: Mrs) {
        let graph = Graph::of(&found);
        match self.missing.iter().position(|(_, expected)| expected.is_isomorphic_to(&graph)) {
            Some(index) => drop(self.missing.remove(index)),
            None if self.strays.len() < MAX_STRAYS => self.strays.push(found),
            None => {}
        }
    }

    /// For the first few MRSs that are missing, how the nearest of the other parses differs.
    pub fn into_differences(mut self) -> Vec<Difference> {
        let mut differences = Vec::new();
        for (expected, _) in self.missing.into_iter().take(MAX_EXPLAINED) {
            let candidates = self.strays.iter().map(|found| Difference::between(expected, found));
            match candidates.enumerate().min_by_key(|(_, difference)| difference.size()) {
                Some((index, nearest)) => {
                    self.strays.remove(index);
                    differences.push(nearest);
                }
                None => differences.push(Difference::between(expected, &Mrs::default())),
            }
        }
        differences
    }
}
