//! The grammar as a deterministic automaton over categories and words, built lazily.
//!
//! An *item* is a dotted rule with its bindings, and a *state* is the set of all items that are
//! left after reading one sequence of daughters. Take these rules:
//!
//! ```text
//! vp(N) --> v(N).
//! vp(N) --> v(N), np(_).
//! ```
//!
//! The *root state* for a call of `vp` has both rules with the dot at the start. On reading `v(sg)`
//! it goes to a state with the item `vp(sg) --> v . np(_)` and the *completed item* `vp(sg)`. That
//! *transition* is worked out by unification when it is first needed. From then on it is a look-up,
//! in this sentence and in later ones.
//!
//! So the automaton is at once the trie of the rules' prefixes, the cache of unifications, and the
//! place where equal applications are found to count once: they meet in one state, in which
//! `identity` compares them. `opt` and `star` add no ambiguity for the same reason.
//!
//! A new transition is made in three stages. `advance` lets each item read the symbol and run on,
//! `successors` takes the results off the heap, and `assemble` makes a state of them. `calls` has
//! what is special to categories that are called with their inputs.

mod advance;
mod assemble;
mod calls;
mod catalogue;
mod cataloguer;
mod gaps;
mod halt;
mod identity;
mod mother;
mod placeholders;
mod quick_check;
mod signatures;
mod states;
mod successors;
mod transitions;

use rustc_hash::FxHashMap;

pub use catalogue::{
    CallId, Calls, Catalogue, CategoryId, ChartCategory, Factor, FactorId, Pushback,
};
pub use cataloguer::Cataloguer;
pub use halt::Halt;
pub use mother::CategoryTerms;
pub use placeholders::{output_placeholders, without_placeholders};
pub use states::{CompletedId, GotoId, StateId, States};
pub use transitions::{Source, Trace, Transition, TransitionId, Transitions};

use super::arena::Arena;
use super::workspace::{TokenId, Workspace};
use crate::grammar::{Grammar, Progress};
use crate::text::{Exhausted, thresholds};
use advance::Advancer;
use assemble::{Assembler, Target};
use identity::split_by_daughters;
use signatures::Signatures;
use states::FirstRead;
use successors::Successors;

/// The part of the automaton that has been needed so far.
///
/// Its tables refer to interned terms, so it must always be used with the same [`Workspace`].
pub struct Automaton {
    catalogue: Catalogue,
    states: States,
    transitions: Transitions,
    signatures: Signatures,

    /// For each call, the transition to its root state, once that is known.
    to_root: Arena<CallId, Option<TransitionId>>,
    /// What reading a symbol has led to. `None` records that no item could read it.
    after_category: FxHashMap<(GotoId, CategoryId), Option<TransitionId>>,
    after_word: FxHashMap<(StateId, TokenId), Option<TransitionId>>,

    /// Scratch space for the transition that is being made.
    successors: Successors,
    progress: Box<Progress>,
}

impl Automaton {
    pub fn new(grammar: &Grammar) -> Automaton {
        Automaton {
            catalogue: Catalogue::new(grammar),
            states: States::default(),
            transitions: Transitions::default(),
            signatures: Signatures::default(),
            to_root: Arena::default(),
            after_category: FxHashMap::default(),
            after_word: FxHashMap::default(),
            successors: Successors::default(),
            progress: Box::default(),
        }
    }

    #[inline]
    pub fn catalogue(&self) -> &Catalogue {
        &self.catalogue
    }

    /// For adding to the catalogue. Nothing in it ever changes, so this disturbs no state.
    pub fn catalogue_mut(&mut self) -> &mut Catalogue {
        &mut self.catalogue
    }

    #[inline]
    pub fn states(&self) -> &States {
        &self.states
    }

    #[inline]
    pub fn transitions(&self) -> &Transitions {
        &self.transitions
    }

    /// An estimate of the memory that the automaton fills, here and in its workspace.
    pub fn size_bytes(&self, workspace: &Workspace) -> usize {
        // Each average includes a share of what is not counted by itself: hash tables, goto
        // entries, completed items, signatures, and the solutions that events hold.
        const STATE_OR_TOKEN_BYTES: usize = 100;
        const ITEM_OR_TRACE_BYTES: usize = 70;
        const EVENT_BYTES: usize = 200;
        // A hash table is about half full.
        const LOOK_UP_BYTES: usize = 2 * size_of::<((StateId, TokenId), TransitionId)>();

        STATE_OR_TOKEN_BYTES * (self.states.state_count() + workspace.tokens.count())
            + ITEM_OR_TRACE_BYTES * (self.states.item_count() + self.transitions.trace_count())
            + EVENT_BYTES * self.transitions.event_count()
            + LOOK_UP_BYTES * (self.after_category.len() + self.after_word.len())
            + workspace.interner.size_bytes()
    }

    /// The transition to the state in which a call has read nothing.
    #[inline]
    pub fn root(&mut self, workspace: &mut Workspace, call: CallId) -> Result<TransitionId, Halt> {
        match self.to_root.get(call) {
            Some(&Some(known)) => Ok(known),
            _ => self.new_root(workspace, call),
        }
    }

    /// The transition on a category that a goto entry waits for, if any of its items can read it.
    /// It may have siblings, which the category leads to as well.
    #[inline]
    pub fn read_category(
        &mut self,
        workspace: &mut Workspace,
        goto: GotoId,
        category: CategoryId,
    ) -> Result<Option<TransitionId>, Halt> {
        let entry = &self.states[goto];
        if let Some(first) = entry.first_read
            && first.category == category
        {
            return Ok(first.transition);
        }
        if self.signatures.rules_out(&entry.common_signature, category) {
            return Ok(None);
        }
        self.look_up_category(workspace, goto, category)
    }

    /// The transition on a word, if any item of the state can read it.
    #[inline]
    pub fn read_word(
        &mut self,
        workspace: &mut Workspace,
        state: StateId,
        token: TokenId,
    ) -> Result<Option<TransitionId>, Halt> {
        if let Some(&known) = self.after_word.get(&(state, token)) {
            return Ok(known);
        }
        let transition = self.new_after_word(workspace, state, token)?;
        self.after_word.insert((state, token), transition);
        Ok(transition)
    }

    /// The slower part of `read_category`, kept out of line so that the chart's loop stays small.
    #[inline(never)]
    fn look_up_category(
        &mut self,
        workspace: &mut Workspace,
        goto: GotoId,
        category: CategoryId,
    ) -> Result<Option<TransitionId>, Halt> {
        let items = self.states[goto].items;
        let is_first = self.states[goto].first_read.is_none();
        let has_few_items = items.len() <= thresholds().quick_checked_items;
        // The signature of a lone item is the common one, which has been checked.
        if items.len() > 1 && has_few_items && !self.signatures.any_may_read(items, category) {
            return Ok(None);
        }
        if !is_first && let Some(&known) = self.after_category.get(&(goto, category)) {
            return Ok(known);
        }

        let mut transition = None;
        if has_few_items || self.signatures.any_may_read(items, category) {
            transition = self.new_after_category(workspace, goto, category)?;
        }
        if is_first {
            self.states.set_first_read(goto, FirstRead { category, transition });
        } else {
            self.after_category.insert((goto, category), transition);
        }
        Ok(transition)
    }

    #[cold]
    fn new_root(&mut self, workspace: &mut Workspace, call: CallId) -> Result<TransitionId, Halt> {
        self.advancer(workspace).start_rules(call)?;
        let transition =
            self.add_transition(workspace, Target { root_of: Some(call), ..Target::default() })?;
        self.to_root.resize(self.catalogue.call_count(), None);
        self.to_root[call] = Some(transition);
        Ok(transition)
    }

    #[cold]
    fn new_after_category(
        &mut self,
        workspace: &mut Workspace,
        goto: GotoId,
        category: CategoryId,
    ) -> Result<Option<TransitionId>, Halt> {
        if workspace.grammar.types.is_some() && self.signatures.is_learning() {
            let Automaton { signatures, catalogue, states, progress, .. } = self;
            signatures.learn(
                workspace,
                catalogue,
                states,
                (states[goto].items, category),
                progress,
            );
        }
        self.advancer(workspace).read_category(goto, category)?;
        if self.successors.is_empty() {
            return Ok(None);
        }
        let entry = &self.states[goto];
        let mut next_placeholder = self.states[entry.state].next_placeholder;
        if workspace.restrictor.has_outputs(self.catalogue[category].nonterminal) {
            next_placeholder = placeholders::number_after(next_placeholder);
        }
        let mut target = Target { next_placeholder, ..Target::default() };

        // Each transition names the next of its siblings, so the last is made first.
        let waiting = &mut self.successors.waiting;
        let siblings = split_by_daughters(workspace, &mut self.catalogue, waiting)?;
        for waiting in siblings.into_iter().rev() {
            let own = Successors { waiting, ended: Vec::new() };
            let others = std::mem::replace(&mut self.successors, own);
            target.sibling = Some(self.add_transition(workspace, target)?);
            self.successors = others;
        }
        self.add_transition(workspace, target).map(Some)
    }

    #[cold]
    fn new_after_word(
        &mut self,
        workspace: &mut Workspace,
        state: StateId,
        token: TokenId,
    ) -> Result<Option<TransitionId>, Halt> {
        self.advancer(workspace).read_word(state, token)?;
        if self.successors.is_empty() {
            return Ok(None);
        }
        let next_placeholder = self.states[state].next_placeholder;
        self.add_transition(workspace, Target { next_placeholder, ..Target::default() }).map(Some)
    }

    /// Begins a new transition, with no successors and an empty heap.
    fn advancer<'a>(&'a mut self, workspace: &'a mut Workspace) -> Advancer<'a> {
        self.successors.clear();
        workspace.reset_heap();
        Advancer {
            workspace,
            catalogue: &mut self.catalogue,
            states: &self.states,
            signatures: &self.signatures,
            transitions: &mut self.transitions,
            successors: &mut self.successors,
            progress: &mut self.progress,
        }
    }

    /// Ends a new transition, by making its target state of the successors.
    fn add_transition(
        &mut self,
        workspace: &mut Workspace,
        target: Target,
    ) -> Result<TransitionId, Halt> {
        const BYTES_PER_MB: usize = 1 << 20;
        if self.size_bytes(workspace) / BYTES_PER_MB > workspace.settings.limits.memory_mb {
            return Err(match self.successors.any_step() {
                Some(pc) => workspace.grammar.exhausted(pc)(Exhausted::Memory).into(),
                None => Exhausted::Memory.into(),
            });
        }

        let assembler =
            Assembler::new(workspace, &mut self.catalogue, &mut self.states, &mut self.transitions);
        let transition = assembler.assemble(&mut self.successors, target)?;

        let state = self.transitions[transition].state;
        let Automaton { signatures, catalogue, states, progress, .. } = self;
        signatures.add_new_items(workspace, catalogue, states, state, progress);
        signatures.add_new_categories(workspace, catalogue);
        Ok(transition)
    }
}
