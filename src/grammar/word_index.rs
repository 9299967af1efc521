//! The rules and entries that begin with a given word.
//!
//! When the chart predicts a noun before `dog`, it looks here for the few entries that begin with
//! `dog`, and never sees the rest of the lexicon.

use smallvec::SmallVec;

use super::{NonterminalId, RuleId};
use crate::term::{ConstantMap, Term};

/// Maps a word and a nonterminal to rules, in the order in which they were added.
#[derive(Default)]
pub struct WordIndex {
    /// The groups of each word are sorted by nonterminal. Most words have only one.
    groups: ConstantMap<SmallVec<[Group; 1]>>,
}

/// The rules of one nonterminal that begin with one word.
struct Group {
    nonterminal: NonterminalId,
    rules: SmallVec<[RuleId; 2]>,
}

impl WordIndex {
    pub fn add(&mut self, word: Term, nonterminal: NonterminalId, rule: RuleId) {
        let groups = self.groups.get_or_add(word, SmallVec::new);
        let index = match search(groups, nonterminal) {
            Ok(index) => index,
            Err(index) => {
                groups.insert(index, Group { nonterminal, rules: SmallVec::new() });
                index
            }
        };
        groups[index].rules.push(rule);
    }

    #[inline]
    pub fn get(&self, word: Term, nonterminal: NonterminalId) -> &[RuleId] {
        let Some(groups) = self.groups.get(word) else { return &[] };
        match search(groups, nonterminal) {
            Ok(index) => &groups[index].rules,
            Err(_) => &[],
        }
    }
}

#[inline]
fn search(groups: &[Group], nonterminal: NonterminalId) -> Result<usize, usize> {
    groups.binary_search_by_key(&nonterminal, |group| group.nonterminal)
}
