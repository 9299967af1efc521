//! The things that the relaxed parser knows by id: items, states, categories, calls and pushback.
//!
//! Each is interned, so equal things have equal ids. A method that gives `None` has met a term
//! that is too large to be worth keeping.

use super::context::Context;
use super::cost::Cost;
use super::quick_check::Signature;
use crate::chart::arena::{Id, InternTable, define_id};
use crate::chart::workspace::PushbackSymbol;
use crate::disjunction::Constraints;
use crate::grammar::{
    ClashPolicy, Grammar, Mode, NonterminalId, Pc, Progress, Pushback, Step, Strict,
};
use crate::term::{Interned, Term};

define_id! {
    /// An [`Item`].
    ItemId
}
define_id! {
    /// A set of items that wait for the same call, and have cost the same.
    StateId
}
define_id! {
    /// A [`Category`].
    CategoryId
}
define_id! {
    /// A [`Call`].
    CallId
}
define_id! {
    /// The symbols that one application of a type-0 rule leaves in front of the input.
    PushbackId
}

pub type Symbol = PushbackSymbol<CategoryId>;

/// A dotted rule that waits to read something.
pub struct Item {
    pub pc: Pc,
    /// Its slots and its open disjunctions; `None` if nothing is bound.
    pub bindings: Option<Interned>,
    /// What it waits for; `None` for a word.
    pub call: Option<CallId>,
    /// The signature of the category that it waits for.
    pub signature: Signature,
}

/// A finished category.
pub struct Category {
    pub nonterminal: NonterminalId,
    /// The category without its outputs, and its open disjunctions.
    pub interned: Interned,
    pub signature: Signature,
}

/// A request for phrases.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Call {
    pub nonterminal: NonterminalId,
    /// The category that is passed down, and its open disjunctions; `None` for a call by name.
    pub inputs: Option<Interned>,
}

impl CallId {
    /// The call that asks for a nonterminal by its name alone.
    pub fn by_name(nonterminal: NonterminalId) -> CallId {
        CallId::from_index(nonterminal.index())
    }
}

#[derive(Default)]
pub struct Catalogue {
    items: InternTable<ItemId, (Pc, Option<Interned>), Item>,
    states: InternTable<StateId, Box<[ItemId]>, Box<[ItemId]>>,
    categories: InternTable<CategoryId, (NonterminalId, Interned), Category>,
    calls: InternTable<CallId, Call, Call>,
    pushbacks: InternTable<PushbackId, Vec<Symbol>, Vec<Symbol>>,
}

impl Catalogue {
    pub fn new(grammar: &Grammar) -> Catalogue {
        let mut catalogue = Catalogue::default();
        for nonterminal in grammar.nonterminal_ids() {
            catalogue.calls.push_unkeyed(Call { nonterminal, inputs: None });
        }
        catalogue
    }

    #[inline]
    pub fn item(&self, id: ItemId) -> &Item {
        &self.items[id]
    }

    #[inline]
    pub fn items_of(&self, state: StateId) -> &[ItemId] {
        &self.states[state]
    }

    /// What all the items of a state wait for; `None` for a word.
    #[inline]
    pub fn awaited(&self, state: StateId) -> Option<CallId> {
        self.items[self.states[state][0]].call
    }

    #[inline]
    pub fn category(&self, id: CategoryId) -> &Category {
        &self.categories[id]
    }

    #[inline]
    pub fn call(&self, id: CallId) -> Call {
        self.calls[id]
    }

    pub fn pushback(&self, id: Option<PushbackId>) -> &[Symbol] {
        id.map_or(&[], |id| &self.pushbacks[id])
    }

    pub fn intern_state(&mut self, items: Box<[ItemId]>) -> StateId {
        self.states.intern(items.clone(), || items)
    }

    /// Interns a finished category, without its outputs.
    pub fn intern_category(
        &mut self,
        context: &mut Context,
        id: NonterminalId,
        category: Term,
        constraints: &mut Constraints,
    ) -> Option<CategoryId> {
        let workspace = &mut context.workspace;
        let category =
            workspace.restrictor.without_outputs(&mut workspace.machine.heap, id, category);
        let interned = context.intern(&[category], constraints)?;
        Some(self.categories.intern((id, interned), || {
            let heap = &context.workspace.machine.heap;
            let nonterminal = context.grammar.nonterminal(id);
            let signature = Signature::of(heap, &context.rigid, nonterminal, category);
            Category { nonterminal: id, interned, signature }
        }))
    }

    /// Interns the call of a category, by the step `caller` or else as the start category.
    pub fn intern_call(
        &mut self,
        context: &mut Context,
        id: NonterminalId,
        category: Term,
        constraints: &mut Constraints,
        caller: Option<Pc>,
    ) -> Option<CallId> {
        if context.grammar.nonterminal(id).mode == Mode::ByName || category.is_constant() {
            return Some(CallId::by_name(id));
        }
        let restrictor = &context.workspace.restrictor;
        let heap = &mut context.workspace.machine.heap;
        let inputs = match caller {
            Some(pc) => restrictor.inputs(heap, id, category, pc),
            None => restrictor.without_outputs(heap, id, category),
        };
        let call = Call { nonterminal: id, inputs: Some(context.intern(&[inputs], constraints)?) };
        Some(self.calls.intern(call, || call))
    }

    /// Interns a rule that stands at a step that reads.
    pub fn intern_item(
        &mut self,
        context: &mut Context,
        progress: &mut Progress,
    ) -> Option<ItemId> {
        let grammar = context.grammar.clone();
        let pc = progress.pc;

        // Values that no later step needs would only keep equal items apart.
        for (value, slot) in progress.slots.iter_mut().zip(&grammar.rule_at(pc).slots) {
            if slot.last_use < pc {
                *value = Term::UNSET;
            }
        }
        let mut bindings = None;
        if progress.slots.iter().any(|&value| value != Term::UNSET) {
            bindings = Some(context.intern(&progress.slots, &mut progress.constraints)?);
        }
        if let Some(known) = self.items.find(&(pc, bindings)) {
            return Some(known);
        }

        let mut item = Item { pc, bindings, call: None, signature: Signature::default() };
        if let Step::Call(wanted) = grammar.step(pc) {
            let id = wanted.nonterminal;
            let nonterminal = grammar.nonterminal(id);
            // A clash within the wanted category is charged when a phrase is read, and not here.
            let mut uncharged = Cost::FREE;
            let parts =
                context.charging(&mut uncharged).parts(wanted, nonterminal, &mut progress.slots)?;
            let category = nonterminal.category(context.heap(), &parts);

            let heap = &context.workspace.machine.heap;
            item.signature = Signature::of(heap, &context.rigid, nonterminal, category);
            item.call = Some(self.intern_call(
                context,
                id,
                category,
                &mut progress.constraints,
                Some(pc),
            )?);
        }
        Some(self.items.intern((pc, bindings), || item))
    }

    /// Interns the further heads of a type-0 rule. Each is interned by itself, and so shares no
    /// variable with the others or with the mother.
    pub fn intern_pushback(
        &mut self,
        context: &mut Context,
        heads: &[Pushback],
        slots: &mut [Term],
    ) -> Option<PushbackId> {
        let grammar = context.grammar.clone();
        let mut symbols = Vec::new();
        for head in heads {
            let symbol = match head {
                Pushback::Word(word) => {
                    let word = word.build(context.heap(), slots);
                    Symbol::Word(context.workspace.token_of_term(word).ok()?)
                }
                Pushback::Category(category) => {
                    let id = category.nonterminal;
                    let built = Strict(context.heap()).category(
                        category,
                        grammar.nonterminal(id),
                        slots,
                    )?;
                    let mut constraints = Constraints::default();
                    Symbol::Category(self.intern_category(context, id, built, &mut constraints)?)
                }
            };
            symbols.push(symbol);
        }
        Some(self.pushbacks.intern(symbols.clone(), || symbols))
    }
}
