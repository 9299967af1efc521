//! The stack of choice points: what is left to try when a goal fails.
//!
//! The *level* is the number of choice points, and a cut goes back to an earlier level. While a
//! solver runs, the stack is never empty: its bottom is a choice point that no cut removes, and
//! that stands for having no more solutions.

use super::frames::{Continuation, Frame};
use super::scan::Scan;
use crate::logic::Answers;
use crate::logic::code::{Address, PredicateId};
use crate::logic::program::Selection;
use crate::term::{Heap, Snapshot, Tag, Term};

/// A state to go back to, and what to try there.
pub struct Choice {
    pub alternative: Alternative,
    /// Where to go on if the alternative succeeds.
    pub then: Continuation,
    pub snapshot: Snapshot,
    /// The frames below this one must stay.
    pub free_frame: Frame,
    /// The user's goal that was running.
    pub user_goal: Address,
}

pub enum Alternative {
    /// No solution is left.
    Finished,
    /// The next branch of a disjunction, which starts at [`Choice::then`].
    Branch,
    /// The next compiled clause of a call.
    Clause(Candidate),
    /// The next asserted clause of a call.
    Scan(Box<Scan>),
    /// The next answer of the host.
    Foreign(Box<dyn Answers>),
}

/// A compiled clause that a call may match.
#[derive(Clone, Copy)]
pub struct Candidate {
    pub predicate: PredicateId,
    pub number: u32,
    /// How to find the candidates after it.
    pub selection: Selection,
}

#[derive(Default)]
pub struct Choices {
    entries: Vec<Entry>,
    /// The arguments of the calls that have choice points, one call after another.
    arguments: Vec<Term>,
}

struct Entry {
    choice: Choice,
    /// Where its call's arguments end in `Choices::arguments`. They start where those of the
    /// entry below end.
    arguments_end: u32,
}

impl Choices {
    /// Pushes the bottom choice point.
    #[inline]
    pub fn start(&mut self, bottom: Choice) {
        self.entries.push(Entry { choice: bottom, arguments_end: 0 });
    }

    #[inline]
    pub fn clear(&mut self) {
        self.entries.clear();
    }

    pub fn bytes(&self) -> usize {
        size_of_val(self.entries.as_slice()) + size_of_val(self.arguments.as_slice())
    }

    #[inline(always)]
    pub fn level(&self) -> usize {
        self.entries.len()
    }

    #[inline(always)]
    pub fn newest(&self) -> &Choice {
        &self.newest_entry().choice
    }

    #[inline(always)]
    fn newest_entry(&self) -> &Entry {
        &self.entries[self.entries.len() - 1]
    }

    /// Pushes a choice point, and keeps the arguments of its call.
    #[inline(always)]
    pub fn push(&mut self, choice: Choice, arguments: &[Term]) {
        self.arguments.truncate(self.newest_entry().arguments_end as usize);
        self.arguments.extend(arguments.iter().copied());
        self.entries.push(Entry { choice, arguments_end: self.arguments.len() as u32 });
    }

    /// Whether only the bottom choice point is left.
    #[inline(always)]
    pub fn is_exhausted(&self) -> bool {
        self.entries.len() == 1
    }

    /// Takes the newest choice point, which must not be the bottom one, and puts the arguments of
    /// its call back.
    #[inline(always)]
    pub fn pop(&mut self, arguments: &mut Vec<Term>) -> Option<Choice> {
        let Entry { choice, arguments_end } = self.entries.pop()?;
        let kept = self.newest_entry().arguments_end as usize..arguments_end as usize;
        arguments.clear();
        arguments.extend(self.arguments[kept].iter().copied());
        Some(choice)
    }

    /// Removes the choice points above a level.
    #[inline(always)]
    pub fn cut(&mut self, level: usize) {
        self.entries.truncate(level.max(1));
    }

    /// Leaves nothing more to try.
    pub fn cut_all(&mut self) {
        self.cut(1);
    }

    /// Disables the choice point just above a level, and keeps the newer ones.
    pub fn soft_cut(&mut self, level: usize) {
        if level + 1 == self.level() {
            self.cut(level);
        } else if let Some(entry) = self.entries.get_mut(level) {
            entry.choice.then.address = Address::FAIL;
        }
    }

    /// The level at which the newest choice point is that of the innermost `catch/3` whose goal
    /// is running. `catch` is the prelude's `'$catch'/4`, which binds its last argument when its
    /// goal exits.
    pub fn level_of_running_catch(&self, catch: PredicateId, heap: &Heap) -> Option<usize> {
        let is_running_catch = |entry: &Entry| match entry.choice.alternative {
            Alternative::Clause(candidate) if candidate.predicate == catch => {
                let exited = self.arguments[entry.arguments_end as usize - 1];
                heap.dereference(exited).is(Tag::Variable)
            }
            _ => false,
        };
        Some(self.entries.iter().rposition(is_running_catch)? + 1)
    }
}
