//! The stack of choice points: what is left to try when a goal fails.
//!
//! The *level* is the number of choice points, and a cut goes back to an earlier level. While a
//! solver runs, the stack is never empty: its bottom is a choice point that no cut removes, and
//! that stands for having no more solutions.

use super::frames::Frame;
use super::scan::Scan;
use crate::logic::Answers;
use crate::logic::code::{Address, PredicateId};
use crate::logic::program::Candidates;
use crate::term::Snapshot;

/// A state to go back to, and what to try there.
#[derive(Clone, Copy)]
pub struct Choice {
    pub alternative: Alternative,
    /// The frame of the clause that has the branch, or of the call that has more solutions.
    pub frame: Frame,
    /// The frames below this one must stay.
    pub free_frame: Frame,
    pub snapshot: Snapshot,
}

#[derive(Clone, Copy)]
pub enum Alternative {
    /// No solution is left.
    Finished,
    /// The next branch of a disjunction.
    Branch(Address),
    /// The compiled clauses that a call has yet to try.
    Clauses { predicate: PredicateId, candidates: Candidates },
    /// The [`Source`] of this choice point's level.
    Source { arity: u32 },
}

/// Where a call gets further solutions from, if not from compiled clauses.
pub enum Source {
    /// Asserted clauses.
    Scan(Scan),
    /// The answers of the host.
    Foreign(Box<dyn Answers>),
}

#[derive(Default)]
pub struct Choices {
    entries: Vec<Choice>,
    /// The sources, each with the level above its choice point. They are kept apart because they
    /// must be dropped, and a cut should not have to look at each choice point that it removes.
    sources: Vec<(usize, Source)>,
    /// The level of the newest source, or 0.
    source_level: usize,
}

impl Choices {
    #[inline]
    pub fn clear(&mut self) {
        self.entries.clear();
        self.drop_sources_above(0);
    }

    pub fn bytes(&self) -> usize {
        size_of_val(self.entries.as_slice()) + size_of_val(self.sources.as_slice())
    }

    #[inline(always)]
    pub fn level(&self) -> usize {
        self.entries.len()
    }

    #[inline(always)]
    pub fn newest(&self) -> &Choice {
        &self.entries[self.entries.len() - 1]
    }

    /// All choice points, from the bottom one up.
    #[inline]
    pub fn all(&self) -> &[Choice] {
        &self.entries
    }

    /// The snapshot of each choice point, from the bottom one up.
    pub fn snapshots_mut(&mut self) -> impl DoubleEndedIterator<Item = &mut Snapshot> {
        self.entries.iter_mut().map(|choice| &mut choice.snapshot)
    }

    #[inline(always)]
    pub fn push(&mut self, choice: Choice) {
        self.entries.push(choice);
    }

    /// Pushes a choice point for the call in `frame`, which a source has more solutions for.
    pub fn push_source(&mut self, source: Source, frame: Frame, arity: usize, snapshot: Snapshot) {
        let alternative = Alternative::Source { arity: arity as u32 };
        self.push(Choice { alternative, frame, free_frame: frame.above(arity), snapshot });
        self.source_level = self.level();
        self.sources.push((self.source_level, source));
    }

    /// Removes the newest choice point, which must not be the bottom one. If it has a source, that
    /// must be taken next.
    #[inline(always)]
    pub fn pop(&mut self) {
        self.entries.pop();
    }

    /// Takes the source of the choice point that has just been popped.
    pub fn take_source(&mut self) -> Option<Source> {
        let (_, source) = self.sources.pop()?;
        self.source_level = self.sources.last().map_or(0, |&(level, _)| level);
        Some(source)
    }

    /// Removes the choice points above a level.
    #[inline(always)]
    pub fn cut(&mut self, level: usize) {
        self.entries.truncate(level.max(1));
        if self.source_level > level {
            self.drop_sources_above(level);
        }
    }

    #[cold]
    fn drop_sources_above(&mut self, level: usize) {
        while self.source_level > level {
            self.take_source();
        }
    }

    /// Leaves nothing more to try.
    pub fn cut_all(&mut self) {
        self.cut(1);
    }

    /// Disables the branch just above a level, and keeps the newer choice points.
    pub fn soft_cut(&mut self, level: usize) {
        if level + 1 == self.level() {
            self.cut(level);
        } else if let Some(Choice { alternative: Alternative::Branch(address), .. }) =
            self.entries.get_mut(level)
        {
            *address = Address::FAIL;
        }
    }
}
