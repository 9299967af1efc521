//! All that one solver keeps outside the heap.

use super::bags::Bags;
use super::choices::Choices;
use super::frames::{Continuation, Frame, Frames};
use super::watches::Watches;
use crate::logic::Stop;
use crate::term::{Heap, Snapshot, Term};

/// The working memory of a solver. A machine keeps it for the next one, to save allocating it.
#[derive(Default)]
pub struct Stacks {
    pub frames: Frames,
    pub choices: Choices,
    /// The arguments of the call that is being made.
    pub arguments: Vec<Term>,
    pub bags: Bags,
    /// `None` until a goal first waits.
    pub watches: Option<Box<Watches>>,
    /// The error that is on its way to a `catch/3`.
    pub thrown: Option<Box<Stop>>,
}

impl Stacks {
    /// Forgets a finished solver's work.
    #[inline]
    pub fn clear(&mut self) {
        self.choices.clear();
        self.bags.clear();
        self.watches = None;
        self.thrown = None;
    }

    /// About how much memory is in use.
    pub fn bytes(&self) -> usize {
        let watches = self.watches.as_ref().map_or(0, |watches| watches.bytes());
        self.frames.bytes() + self.choices.bytes() + self.bags.bytes() + watches
    }

    /// The watches, which are made if there are none yet.
    pub fn start_watching(&mut self, heap: &Heap) -> &mut Watches {
        self.watches.get_or_insert_with(|| Box::new(Watches::new(heap)))
    }

    #[inline]
    pub fn set_arguments(&mut self, arguments: &[Term]) {
        self.arguments.clear();
        self.arguments.extend_from_slice(arguments);
    }

    /// Where a new frame can go without harm to the continuation or to any choice point.
    #[inline(always)]
    pub fn free_frame(&self, then: Continuation) -> Frame {
        self.frames.above(then.frame).max(self.choices.newest().free_frame)
    }

    /// The heap address from which bindings need no trail, if the solver will go back no later
    /// than `newest`. Waiting goals learn of bindings from the trail, so with them there is none.
    #[inline(always)]
    pub fn untrailed(&self, newest: Snapshot) -> usize {
        if self.watches.is_some() { usize::MAX } else { newest.cells }
    }
}
