//! Conditional compilation: `:- if`, `:- elif`, `:- else` and `:- endif`.
//!
//! What is skipped is read only to find its end, so it may be in the syntax of another Prolog.

use super::goals::Ending;
use super::{Reader, spelt};
use crate::grammar::compile::fault::Fault;
use crate::syntax::Node;
use crate::text::Span;

/// The blocks that are open in one text, outermost first.
#[derive(Clone, Default)]
pub struct Conditions(Vec<Block>);

#[derive(Clone)]
struct Block {
    opened_at: Span,
    state: State,
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    /// This branch of an `if` is read.
    Taken,
    /// No branch has been taken yet.
    Waiting,
    /// An earlier branch has been taken, or the whole `if` is skipped.
    Done,
}

impl Conditions {
    #[inline]
    pub fn skips(&self) -> bool {
        self.0.last().is_some_and(|block| block.state != State::Taken)
    }
}

impl Reader<'_, '_> {
    /// Obeys a directive if it opens, divides or closes a block, and says whether it was one.
    pub(super) fn steer(&mut self, directive: &Node) -> bool {
        let span = directive.span;
        let conditions = &self.text().conditions;
        let skips = conditions.skips();
        let innermost = conditions.0.last().map(|block| block.state);

        match spelt(directive) {
            Some(("if", [_])) if skips => self.open_block(span, State::Done),
            Some(("if", [condition])) => {
                let state = self.state_for(condition);
                self.open_block(span, state);
            }
            Some(("elif", [_]) | ("else" | "endif", [])) if innermost.is_none() => {
                let hint = "remove it, or begin with `:- if(Goal).`";
                self.report(Fault::new(span, "this has no `:- if` before it", hint));
            }
            Some(("elif", [condition])) if innermost == Some(State::Waiting) => {
                let state = self.state_for(condition);
                self.set_state(state);
            }
            Some(("else", [])) if innermost == Some(State::Waiting) => self.set_state(State::Taken),
            Some(("elif", [_]) | ("else", [])) => self.set_state(State::Done),
            Some(("endif", [])) => self.close_block(),
            _ => return false,
        }
        true
    }

    /// Reports the blocks that the text has left open.
    pub(super) fn close_blocks(&mut self) {
        while let Some(Block { opened_at, .. }) = self.text_mut().conditions.0.pop() {
            self.report(Fault::new(opened_at, "this `if` has no end", "end it with `:- endif.`"));
        }
    }

    fn state_for(&mut self, condition: &Node) -> State {
        match self.solve(condition, &[]) {
            Ending::Solved(_) => return State::Taken,
            Ending::Failed => {}
            ending => self.report_ending(ending, condition.span),
        }
        State::Waiting
    }

    fn open_block(&mut self, opened_at: Span, state: State) {
        self.text_mut().conditions.0.push(Block { opened_at, state });
    }

    fn set_state(&mut self, state: State) {
        if let Some(block) = self.text_mut().conditions.0.last_mut() {
            block.state = state;
        }
    }

    fn close_block(&mut self) {
        self.text_mut().conditions.0.pop();
    }
}
