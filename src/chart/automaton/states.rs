//! The states of the automaton, and the items in them.
//!
//! The items of all states lie in one array, and a state is a range of it. The same goes for
//! completed items and goto entries. A new state is built at the ends of those arrays, and is taken
//! off again if an equal state exists already.

use std::hash::BuildHasher;
use std::ops::Index;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use super::catalogue::{CallId, Catalogue, CategoryId, FactorId, PushbackId};
use super::quick_check::Signature;
use crate::chart::arena::{Arena, Id, IdRange, define_id};
use crate::chart::workspace::Workspace;
use crate::grammar::{Grammar, NonterminalId, Pc, Progress, RuleId};
use crate::term::Interned;

define_id! {
    /// A [`State`].
    StateId
}

define_id! {
    /// An [`Item`] of some state.
    ItemId
}

define_id! {
    /// A [`CompletedItem`] of some state.
    CompletedId
}

define_id! {
    /// A [`GotoEntry`] of some state.
    GotoId
}

define_id! {
    /// A way from one state to another, which `Transitions` describes.
    TransitionId
}

/// A dotted rule that waits to read a category or a word.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Item {
    /// The step that reads.
    pub pc: Pc,
    /// The rule's slots and then its open disjunctions, or `None` if nothing is bound.
    pub bindings: Option<Interned>,
    /// What the item waits for, or `None` if that is a word.
    pub call: Option<CallId>,
    /// The call that the rule answers, if that has inputs. It is never a joint call.
    pub input: Option<CallId>,
    /// What the rule has gathered so far, and no transition has taken over.
    pub factor: FactorId,
    /// Whether the rule has brought in a disjunction of its own, or has split one.
    pub is_disjunctive: bool,
}

impl Item {
    /// Puts the item back on the heap, as `progress`.
    pub fn resume(
        &self,
        workspace: &mut Workspace,
        catalogue: &Catalogue,
        progress: &mut Progress,
    ) {
        restore(workspace, self.pc, self.bindings, progress);
        if let Some(call) = self.input {
            progress.input = catalogue[call].input(workspace);
        }

        let factor = &catalogue[self.factor];
        progress.log_weight = factor.log_weight;
        progress.constraints.log_preference = factor.log_preference;
        progress.is_disjunctive = self.is_disjunctive;
    }
}

/// Makes `progress` the rule that stands at `pc` with an item's bindings.
#[inline]
pub(super) fn restore(
    workspace: &mut Workspace,
    pc: Pc,
    bindings: Option<Interned>,
    progress: &mut Progress,
) {
    progress.restart(workspace.grammar.rule_at(pc), pc);
    let Some(bindings) = bindings else { return };
    let heap = &mut workspace.machine.heap;
    let slot_count = progress.slots.len();
    let roots = workspace.interner.instantiate(heap, bindings, slot_count + 1);
    progress.slots.copy_from_slice(&roots[..slot_count]);
    let open = roots[slot_count];
    progress.constraints.add_checked(heap, open);
}

/// A rule that has ended, with the phrase that it makes.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct CompletedItem {
    pub rule: RuleId,
    pub category: CategoryId,
    /// What the rule leaves in front of the input.
    pub pushback: Option<PushbackId>,
    pub factor: FactorId,
}

/// The items of a state that wait for one call. It is named after an LR parser's goto table.
pub struct GotoEntry {
    pub nonterminal: NonterminalId,
    pub call: CallId,
    pub state: StateId,
    /// The range that has all the items. It may also have some with other calls of the nonterminal.
    pub items: IdRange<ItemId>,
    /// Most entries only ever see one category, so the first is remembered here, without hashing.
    pub first_read: Option<FirstRead>,
    /// What all the items ask of a category, for the quick check.
    pub common_signature: Signature,
}

/// The first category that a goto entry has read, and where that led, if anywhere.
#[derive(Clone, Copy)]
pub struct FirstRead {
    pub category: CategoryId,
    pub transition: Option<TransitionId>,
}

/// The rules that are left after reading one sequence of daughters.
#[derive(Clone, Copy)]
pub struct State {
    /// The items that wait for categories, by nonterminal, and then those that wait for words.
    pub items: IdRange<ItemId>,
    /// The part of `items` that waits for words.
    pub word_items: IdRange<ItemId>,
    pub completed: IdRange<CompletedId>,
    pub gotos: IdRange<GotoId>,
    /// In a root state, its call. The rules that begin with a given word are then not among the
    /// items, since a lexicon has too many. They are looked up when a word is read.
    pub root_of: Option<CallId>,
    /// Whether it is worth offering the state a word.
    pub reads_words: bool,
    /// The number that the placeholders for the next daughter's outputs get.
    pub next_placeholder: u8,
}

/// A state that is being built. It has all items that have been pushed since it was begun.
#[derive(Clone, Copy)]
pub struct Draft {
    first_item: ItemId,
    first_completed: CompletedId,
}

/// An entry of the table that finds a state by its contents.
struct HashedState {
    hash: u64,
    id: StateId,
}

/// All states. Index it with the id of a state, an item, a completed item or a goto entry.
#[derive(Default)]
pub struct States {
    states: Arena<StateId, State>,
    items: Arena<ItemId, Item>,
    completed: Arena<CompletedId, CompletedItem>,
    gotos: Arena<GotoId, GotoEntry>,
    /// The nonterminal of each goto entry again. The look-ahead goes through these at every edge,
    /// and here sixteen share a line of the cache, of which an entry takes a whole one.
    awaited: Arena<GotoId, NonterminalId>,
    /// All states but the root states, which are never shared.
    by_contents: HashTable<HashedState>,
}

impl States {
    /// The nonterminals that some consecutive goto entries wait for.
    #[inline]
    pub fn awaited(&self, gotos: IdRange<GotoId>) -> &[NonterminalId] {
        &self.awaited[gotos]
    }

    #[inline]
    pub fn state_count(&self) -> usize {
        self.states.len()
    }

    pub fn item_count(&self) -> usize {
        self.items.len()
    }

    pub(super) fn set_first_read(&mut self, goto: GotoId, read: FirstRead) {
        self.gotos[goto].first_read = Some(read);
    }

    pub(super) fn set_common_signature(&mut self, goto: GotoId, signature: Signature) {
        self.gotos[goto].common_signature = signature;
    }

    pub(super) fn begin(&self) -> Draft {
        Draft { first_item: self.items.next_id(), first_completed: self.completed.next_id() }
    }

    /// Adds an item to the draft. Items must come in the order that [`State::items`] describes.
    pub(super) fn push_item(&mut self, item: Item) {
        self.items.push(item);
    }

    pub(super) fn push_completed(&mut self, item: CompletedItem) {
        self.completed.push(item);
    }

    /// The number of items and completed items in the draft.
    pub(super) fn draft_len(&self, draft: Draft) -> u32 {
        let items = self.items.ids_from(draft.first_item);
        let completed = self.completed.ids_from(draft.first_completed);
        (items.len() + completed.len()) as u32
    }

    /// If everything in the draft has the same factor, takes that off and returns it. It then goes
    /// on the transition, so that more states are equal.
    pub(super) fn take_common_factor(&mut self, draft: Draft) -> FactorId {
        let items = self.items.ids_from(draft.first_item);
        let completed = self.completed.ids_from(draft.first_completed);
        let of_items = self.items[items].iter().map(|item| item.factor);
        let of_completed = self.completed[completed].iter().map(|item| item.factor);
        let mut factors = of_items.chain(of_completed);

        let first = factors.next().unwrap_or(FactorId::UNIT);
        if first == FactorId::UNIT || factors.any(|factor| factor != first) {
            return FactorId::UNIT;
        }
        for item in &mut self.items[items] {
            item.factor = FactorId::UNIT;
        }
        for item in &mut self.completed[completed] {
            item.factor = FactorId::UNIT;
        }
        first
    }

    /// Makes the draft the root state of a call.
    pub(super) fn add_root(
        &mut self,
        draft: Draft,
        call: CallId,
        grammar: &Grammar,
        catalogue: &Catalogue,
    ) -> StateId {
        let nonterminal = grammar.nonterminal(catalogue[call].nonterminal);
        let mut state = self.state_of(draft, catalogue);
        state.root_of = Some(call);
        state.reads_words |= nonterminal.rules.len() > nonterminal.unindexed_rules.len();
        self.states.push(state)
    }

    /// Makes the draft a state, or drops it in favour of an equal one.
    pub(super) fn intern(
        &mut self,
        draft: Draft,
        next_placeholder: u8,
        catalogue: &Catalogue,
    ) -> StateId {
        let items = &self.items[self.items.ids_from(draft.first_item)];
        let completed = &self.completed[self.completed.ids_from(draft.first_completed)];
        let hash = FxBuildHasher.hash_one((items, completed, next_placeholder));
        let is_equal = |known: &HashedState| {
            known.hash == hash && {
                let state = &self.states[known.id];
                self.items[state.items] == *items
                    && self.completed[state.completed] == *completed
                    && state.next_placeholder == next_placeholder
            }
        };
        if let Some(known) = self.by_contents.find(hash, is_equal) {
            self.items.remove_from(draft.first_item);
            self.completed.remove_from(draft.first_completed);
            return known.id;
        }

        let state = State { next_placeholder, ..self.state_of(draft, catalogue) };
        let id = self.states.push(state);
        self.by_contents.insert_unique(hash, HashedState { hash, id }, |known| known.hash);
        id
    }

    /// Adds the goto entries of a draft, and describes the state that it will be.
    fn state_of(&mut self, draft: Draft, catalogue: &Catalogue) -> State {
        let first_goto = self.gotos.next_id();
        let items = self.items.ids_from(draft.first_item);
        let mut first_word_item = self.items.next_id();
        for item in items.iter() {
            let Some(call) = self.items[item].call else {
                first_word_item = item;
                break;
            };
            self.add_to_goto(first_goto, item, call, catalogue[call].nonterminal);
        }

        let word_items = self.items.ids_from(first_word_item);
        State {
            items,
            word_items,
            completed: self.completed.ids_from(draft.first_completed),
            gotos: self.gotos.ids_from(first_goto),
            root_of: None,
            reads_words: !word_items.is_empty(),
            next_placeholder: 0,
        }
    }

    /// Puts an item into the goto entry for its call, among the entries from `first_goto` on.
    fn add_to_goto(
        &mut self,
        first_goto: GotoId,
        item: ItemId,
        call: CallId,
        nonterminal: NonterminalId,
    ) {
        let gotos = self.gotos.ids_from(first_goto);
        let latest_first = self.gotos[gotos].iter_mut().rev();
        let mut same_name = latest_first.take_while(|entry| entry.nonterminal == nonterminal);
        if let Some(entry) = same_name.find(|entry| entry.call == call) {
            entry.items.extend_to(item);
            return;
        }
        self.awaited.push(nonterminal);
        self.gotos.push(GotoEntry {
            nonterminal,
            call,
            state: self.states.next_id(),
            items: IdRange::new(item, ItemId::from_index(item.index() + 1)),
            first_read: None,
            common_signature: Signature::default(),
        });
    }
}

impl Index<StateId> for States {
    type Output = State;

    #[inline]
    fn index(&self, id: StateId) -> &State {
        &self.states[id]
    }
}

impl Index<ItemId> for States {
    type Output = Item;

    #[inline]
    fn index(&self, id: ItemId) -> &Item {
        &self.items[id]
    }
}

impl Index<CompletedId> for States {
    type Output = CompletedItem;

    #[inline]
    fn index(&self, id: CompletedId) -> &CompletedItem {
        &self.completed[id]
    }
}

impl Index<GotoId> for States {
    type Output = GotoEntry;

    #[inline]
    fn index(&self, id: GotoId) -> &GotoEntry {
        &self.gotos[id]
    }
}
