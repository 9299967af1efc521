//! Finding the only derivation of a long text without a chart.
//!
//! A chart and its forest take over a kilobyte for each word, which is wasted on a data format that
//! has one parse and needs little look-ahead. So this follows the automaton from the top down, as an
//! LL parser would, and keeps only the list of the steps that it took. Where the next word leaves
//! several ways open, it follows them side by side as *threads*, until all but one have died.
//!
//! Threads share no work. So it gives up, and leaves the text to the chart, when they become many
//! or do much without reading, as with ambiguity and left recursion. It also gives up at pushback
//! and at a category that runs in Prolog's order.

use std::mem;

use super::chart::Chart;
use super::filter::Filter;
use crate::chart::arena::{Arena, Id, define_id};
use crate::chart::automaton::{
    Automaton, CallId, CategoryId, CompletedId, GotoId, Halt, StateId, TransitionId,
};
use crate::chart::lookahead::LookaheadId;
use crate::chart::workspace::Workspace;
use crate::corpus::Lattice;
use crate::grammar::Mode;

/// The most threads that may read one word.
const MAX_THREADS: usize = 32;
/// The most calls that all threads together may make before one word.
const MAX_CALLS_PER_WORD: usize = 1000;
/// The most steps that all threads together may take for each word, on average.
const MAX_STEPS_PER_WORD: usize = 100;
/// The clock is looked at once in this many words.
const WORDS_PER_CHECK: u32 = 1024;

/// One step of a derivation. A phrase is a `Call`, a `Read` for each daughter, and an `End`. A
/// daughter that is a phrase comes just before its `Read`, and any other `Read` is of a word.
#[derive(Clone, Copy)]
pub enum DescentStep {
    Call(TransitionId),
    Read(TransitionId),
    End(CompletedId),
}

/// The steps of a derivation from left to right, in four bytes each.
#[derive(Default)]
pub struct Steps(Vec<u32>);

impl Steps {
    const KINDS: u32 = 4;

    fn push(&mut self, step: DescentStep) {
        let (index, kind) = match step {
            DescentStep::Call(transition) => (transition.index(), 0),
            DescentStep::Read(transition) => (transition.index(), 1),
            DescentStep::End(item) => (item.index(), 2),
        };
        self.0.push(index as u32 * Steps::KINDS + kind);
    }

    pub fn into_iter(self) -> impl Iterator<Item = DescentStep> {
        self.0.into_iter().map(|packed| {
            let index = (packed / Steps::KINDS) as usize;
            match packed % Steps::KINDS {
                0 => DescentStep::Call(Id::from_index(index)),
                1 => DescentStep::Read(Id::from_index(index)),
                _ => DescentStep::End(Id::from_index(index)),
            }
        })
    }
}

/// The only derivation of a text, and the category at its root.
pub struct OnlyDerivation {
    pub steps: Steps,
    pub category: CategoryId,
}

define_id! {
    /// A [`Caller`].
    CallerId
}

define_id! {
    /// A [`Tentative`] step.
    TentativeId
}

/// A phrase that waits for a daughter to end.
#[derive(Clone, Copy)]
struct Caller {
    goto: GotoId,
    outer: Option<CallerId>,
}

/// A step that a thread has taken while it had rivals.
#[derive(Clone, Copy)]
struct Tentative {
    step: DescentStep,
    previous: Option<TentativeId>,
}

/// One way to have read the words so far.
#[derive(Clone, Copy)]
struct Thread {
    /// The state of the innermost phrase.
    state: StateId,
    caller: Option<CallerId>,
    last_step: Option<TentativeId>,
}

/// Why the search has ended early.
enum Abandoned {
    Unsuitable,
    Halted(Halt),
}

impl From<Halt> for Abandoned {
    fn from(halt: Halt) -> Abandoned {
        Abandoned::Halted(halt)
    }
}

/// One search, on a lattice with one path.
pub struct Descent<'a> {
    pub workspace: &'a mut Workspace,
    pub automaton: &'a mut Automaton,
    pub filter: &'a mut Filter,
    /// It has the tokens, and stays empty otherwise.
    pub chart: &'a Chart,
    pub lattice: &'a Lattice,
    pub threads: Threads,
}

/// The state of a search.
#[derive(Default)]
pub struct Threads {
    position: u32,
    /// The threads that are at `position`, and those that have read the word there.
    here: Vec<Thread>,
    ahead: Vec<Thread>,
    /// The last step and the category of each derivation of the whole text.
    finished: Vec<(TentativeId, CategoryId)>,
    callers: Arena<CallerId, Caller>,
    /// The steps that all threads have in common, and those after them.
    certain: Steps,
    tentative: Arena<TentativeId, Tentative>,
    calls_here: usize,
    steps_taken: usize,
}

impl Descent<'_> {
    /// The derivation of the text from `start`, if it is found to have exactly one.
    pub fn run(mut self, start: CallId) -> Result<Option<OnlyDerivation>, Halt> {
        match self.read_all(start) {
            Ok(()) => {}
            Err(Abandoned::Unsuitable) => return Ok(None),
            Err(Abandoned::Halted(halt)) => return Err(halt),
        }
        let [(last_step, category)] = self.threads.finished[..] else { return Ok(None) };
        self.threads.make_certain(Some(last_step));
        Ok(Some(OnlyDerivation { steps: self.threads.certain, category }))
    }

    fn read_all(&mut self, start: CallId) -> Result<(), Abandoned> {
        self.call(start, None, None)?;
        for position in 0..=self.lattice.end {
            if position.is_multiple_of(WORDS_PER_CHECK) {
                self.workspace.budget.clock.check().map_err(Halt::from)?;
            }
            let lookahead =
                self.filter.at_position(self.workspace, self.chart, self.lattice, position);
            while let Some(thread) = self.threads.here.pop() {
                self.expand(thread, lookahead)?;
            }
            if position < self.lattice.end {
                self.threads.advance()?;
            }
        }
        Ok(())
    }

    /// Follows each way in which a thread can go on.
    fn expand(&mut self, thread: Thread, lookahead: LookaheadId) -> Result<(), Abandoned> {
        let Threads { position, steps_taken, .. } = self.threads;
        if steps_taken / MAX_STEPS_PER_WORD > position as usize + MAX_CALLS_PER_WORD {
            return Err(Abandoned::Unsuitable);
        }

        let state = self.automaton.states()[thread.state];
        for item in state.completed.iter() {
            self.end_phrase(thread, item, lookahead)?;
        }

        let mut gotos = state.gotos;
        while let Some(goto) =
            self.filter.first_startable(self.automaton.states(), gotos, lookahead)
        {
            let caller = self.threads.callers.push(Caller { goto, outer: thread.caller });
            self.call(self.automaton.states()[goto].call, Some(caller), thread.last_step)?;
            gotos = gotos.after(goto);
        }

        if state.reads_words
            && let Some(&token) = self.chart.tokens.get(position as usize)
            && let Some(read) = self.automaton.read_word(self.workspace, thread.state, token)?
        {
            let state = self.automaton.transitions()[read].state;
            let last_step = Some(self.threads.take(DescentStep::Read(read), thread.last_step));
            self.threads.ahead.push(Thread { state, last_step, ..thread });
        }
        Ok(())
    }

    /// Starts a thread for a call.
    fn call(
        &mut self,
        call: CallId,
        caller: Option<CallerId>,
        last_step: Option<TentativeId>,
    ) -> Result<(), Abandoned> {
        self.threads.calls_here += 1;
        let nonterminal = self.automaton.catalogue()[call].nonterminal;
        if self.threads.calls_here > MAX_CALLS_PER_WORD
            || self.workspace.grammar.nonterminal(nonterminal).mode == Mode::Procedural
        {
            return Err(Abandoned::Unsuitable);
        }
        let transition = self.automaton.root(self.workspace, call)?;
        let state = self.automaton.transitions()[transition].state;
        let last_step = Some(self.threads.take(DescentStep::Call(transition), last_step));
        self.threads.here.push(Thread { state, caller, last_step });
        Ok(())
    }

    /// Ends a thread's innermost phrase by a completed item, and lets its caller read it.
    fn end_phrase(
        &mut self,
        thread: Thread,
        item: CompletedId,
        lookahead: LookaheadId,
    ) -> Result<(), Abandoned> {
        let completed = self.automaton.states()[item];
        if completed.pushback.is_some() {
            return Err(Abandoned::Unsuitable);
        }
        let nonterminal = self.workspace.grammar.rule(completed.rule).head;
        if !self.filter.lookahead(lookahead).can_end(nonterminal) {
            return Ok(());
        }

        let end = self.threads.take(DescentStep::End(item), thread.last_step);
        let Some(caller) = thread.caller else {
            if self.threads.position == self.lattice.end {
                self.threads.finished.push((end, completed.category));
            }
            return Ok(());
        };
        let Caller { goto, outer } = self.threads.callers[caller];
        let mut next = self.automaton.read_category(self.workspace, goto, completed.category)?;
        while let Some(read) = next {
            let transition = &self.automaton.transitions()[read];
            let last_step = Some(self.threads.take(DescentStep::Read(read), Some(end)));
            self.threads.here.push(Thread { state: transition.state, caller: outer, last_step });
            next = transition.sibling;
        }
        Ok(())
    }
}

impl Threads {
    #[inline]
    fn take(&mut self, step: DescentStep, previous: Option<TentativeId>) -> TentativeId {
        self.steps_taken += 1;
        self.tentative.push(Tentative { step, previous })
    }

    /// Moves on to the next position. A thread that has no rival there has taken its steps for good.
    fn advance(&mut self) -> Result<(), Abandoned> {
        if !(1..=MAX_THREADS).contains(&self.ahead.len()) {
            return Err(Abandoned::Unsuitable);
        }
        mem::swap(&mut self.here, &mut self.ahead);
        self.position += 1;
        self.calls_here = 0;

        if let [only] = self.here[..] {
            self.make_certain(only.last_step);
            self.here[0].last_step = None;
            let first_dead = only.caller.map_or(0, |caller| caller.index() + 1);
            self.callers.remove_from(CallerId::from_index(first_dead));
        }
        Ok(())
    }

    /// Makes the steps up to `last` certain, and forgets all other tentative ones.
    fn make_certain(&mut self, mut last: Option<TentativeId>) {
        let first = self.certain.0.len();
        while let Some(id) = last {
            self.certain.push(self.tentative[id].step);
            last = self.tentative[id].previous;
        }
        self.certain.0[first..].reverse();
        self.tentative.clear();
    }
}
