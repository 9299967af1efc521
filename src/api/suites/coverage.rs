//! The rules and entries that a suite leaves unused.

use std::fmt;
use std::sync::Arc;

use super::judge::Verdict;
use crate::api::Grammar;
use crate::suite::{self, Unused, Usage};

/// Which of a grammar's rules and entries are part of some parse of some case.
///
/// Rules that the grammar takes from the library are left out of all lists and counts.
pub struct Coverage(suite::Coverage);

impl Coverage {
    /// A coverage in which nothing has been used yet.
    pub fn new(grammar: &Grammar) -> Coverage {
        Coverage(suite::Coverage::new(grammar.inner()))
    }

    /// Notes the rules in the parses of one case.
    ///
    /// The verdict adds nothing unless its judge had this very grammar, and had
    /// [`keep_used_rules`](super::JudgeOptions::keep_used_rules) set.
    pub fn add(&mut self, verdict: &Verdict) {
        if Arc::ptr_eq(self.0.grammar(), verdict.grammar().inner()) {
            self.0.add(verdict.used_rules());
        }
    }

    /// How many of the rules have been used.
    pub fn rules(&self) -> Usage {
        self.0.of_rules()
    }

    /// How many of the entries have been used.
    pub fn entries(&self) -> Usage {
        self.0.of_entries()
    }

    /// The rules and entries that have not been used, in the order of their files.
    pub fn unused(&self) -> Vec<Unused> {
        self.0.unused()
    }
}

impl fmt::Debug for Coverage {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Coverage")
            .field("rules", &self.rules())
            .field("entries", &self.entries())
            .finish()
    }
}
