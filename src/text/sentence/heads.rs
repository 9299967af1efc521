//! Dependency trees, and the checking of the heads that a treebank gives.
//!
//! A tree is a head for each unit. As in CoNLL-U, heads count units from 1, and 0 is the head of
//! the root. So "she reads books" has the heads `[2, 0, 2]`. An *index* counts units from 0.

use crate::text::{Diagnostic, Place, Severity};

/// A head for each unit of a sentence.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct DependencyTree {
    /// The head of each unit, counted from 1. The root's is 0.
    pub heads: Vec<usize>,
    /// One label for each unit, or none at all. An empty label is no label.
    pub labels: Vec<String>,
}

/// Why some heads are not a tree.
struct Flaw {
    /// The index of a unit from which the heads never lead to a root.
    index: usize,
    message: &'static str,
}

impl DependencyTree {
    /// The label of the link from the unit at `index` to its head.
    pub fn label(&self, index: usize) -> Option<&str> {
        self.labels.get(index).map(String::as_str).filter(|label| !label.is_empty())
    }

    /// The index of a unit from which the heads never lead to a root, if there is one.
    pub fn unrooted_unit(&self) -> Option<usize> {
        self.find_flaw().map(|flaw| flaw.index)
    }

    fn find_flaw(&self) -> Option<Flaw> {
        if let Some(index) = self.heads.iter().position(|&head| head > self.heads.len()) {
            return Some(Flaw { index, message: "this head lies outside the sentence" });
        }

        // A walk goes up from each unit, and stamps the units that no earlier walk has reached.
        // If it meets its own stamp, it has gone round a cycle.
        let mut stamps = vec![None; self.heads.len() + 1];
        for start in 1..=self.heads.len() {
            let mut unit = start;
            while unit != 0 && stamps[unit].is_none() {
                stamps[unit] = Some(start);
                unit = self.heads[unit - 1];
            }
            if stamps[unit] == Some(start) {
                return Some(Flaw { index: unit - 1, message: "the heads form a cycle here" });
            }
        }
        None
    }
}

/// The heads of a sentence as a treebank gave them.
#[derive(Clone, Debug)]
pub struct Gold {
    pub tree: DependencyTree,
    /// A warning, if they form no tree. Published KNP corpora have a few such sentences.
    pub flaw: Option<Diagnostic>,
}

/// What a line of the input says about the head of its unit.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Head {
    /// The line gives none.
    Blank,
    /// The line has something there that is not a number.
    Unreadable,
    /// A unit counted from 1, or 0 for the root.
    Number(usize),
}

/// The heads of a sentence, while its lines are being read.
#[derive(Default)]
pub struct GivenHeads {
    heads: Vec<Head>,
    labels: Vec<String>,
    line_numbers: Vec<usize>,
}

impl GivenHeads {
    /// Adds the next unit's head and label.
    pub fn push(&mut self, head: Head, label: &str, line_number: usize) {
        self.heads.push(head);
        self.labels.push(label.to_owned());
        self.line_numbers.push(line_number);
    }

    /// Whether any line has said something about a head.
    pub fn has_any(&self) -> bool {
        self.heads.iter().any(|&head| head != Head::Blank)
    }

    /// Checks the heads. Each must be a number, and `flaw_severity` says how bad it is if they form
    /// no tree. For the messages, `line_of` gives the text of the line of the unit at an index.
    pub fn finish<'a>(
        self,
        file: &str,
        flaw_severity: Severity,
        line_of: &dyn Fn(usize) -> &'a str,
    ) -> Result<Gold, Diagnostic> {
        let complaint = |severity, message: &str, index: usize| {
            let place = Place::line(file, self.line_numbers[index], line_of(index));
            Diagnostic::new(severity, message).label(place, "on this line")
        };

        let mut heads = Vec::with_capacity(self.heads.len());
        for (index, &head) in self.heads.iter().enumerate() {
            let Head::Number(head) = head else {
                return Err(complaint(Severity::Error, "the head is not a number", index));
            };
            heads.push(head);
        }

        let tree = DependencyTree { heads, labels: self.labels };
        match tree.find_flaw().map(|flaw| complaint(flaw_severity, flaw.message, flaw.index)) {
            Some(error) if error.is_fatal() => Err(error),
            flaw => Ok(Gold { tree, flaw }),
        }
    }
}
