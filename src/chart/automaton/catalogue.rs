//! The catalogue: what the ids on the chart stand for.
//!
//! The chart compares and hashes only ids. Each different category, call, factor and sequence of
//! pushback symbols gets one here, the first time that it is met. Categories and calls are equal if
//! their terms are variants: `np(X, X)` and `np(Y, Y)` have one id, and `np(X, Y)` has another.

use std::num::NonZeroU32;
use std::ops::Index;

use num_bigint::BigUint;

use super::mother::CategoryTerms;
use crate::chart::arena::{Id, InternTable, define_id};
use crate::chart::workspace::{PushbackSymbol, Workspace};
use crate::grammar::{Grammar, INPUT_SLOT, NonterminalId, Progress, Step, Strict};
use crate::term::{Interned, Term};

define_id! {
    /// A [`ChartCategory`].
    CategoryId
}

define_id! {
    /// A [`Call`].
    CallId
}

define_id! {
    /// A [`Factor`].
    FactorId
}

define_id! {
    /// The symbols that one application of a type-0 rule leaves in front of the input.
    PushbackId
}

/// A symbol that a type-0 rule leaves in front of the input.
pub type Pushback = PushbackSymbol<CategoryId>;

impl CategoryId {
    /// The category that is only the name of a nonterminal.
    #[inline]
    pub fn bare(nonterminal: NonterminalId) -> CategoryId {
        CategoryId::from_index(nonterminal.index())
    }
}

impl CallId {
    /// The call that asks for any category of a nonterminal.
    #[inline]
    pub fn by_name(nonterminal: NonterminalId) -> CallId {
        CallId::from_index(nonterminal.index())
    }
}

impl FactorId {
    /// The id of [`Factor::UNIT`], which is the first in every catalogue.
    pub const UNIT: FactorId = FactorId(NonZeroU32::MIN);
}

/// The category of a phrase on the chart. It has no outputs.
#[derive(Clone, Copy)]
pub struct ChartCategory {
    pub nonterminal: NonterminalId,
    /// Its [`CategoryTerms`], or `None` for a bare name.
    pub interned: Option<Interned>,
    /// Whether no variable can link it with the outputs that were taken off it.
    pub is_ground: bool,
}

impl ChartCategory {
    /// Builds the category, its open disjunctions and its gaps on the heap.
    #[inline]
    pub fn instantiate(self, workspace: &mut Workspace) -> CategoryTerms {
        match self.interned {
            Some(interned) => CategoryTerms::instantiate(workspace, interned),
            None => {
                let name = workspace.grammar.nonterminal(self.nonterminal).name;
                CategoryTerms::plain(Term::atom(name))
            }
        }
    }
}

/// What an item waits for, and what the chart predicts.
#[derive(Clone, Copy)]
pub struct Call {
    pub nonterminal: NonterminalId,
    /// The category that is passed down and the exclusions on it, or `None` in a call by name.
    pub inputs: Option<Interned>,
}

impl Call {
    /// Gives the inputs to a rule that stands at its first step. Returns `false` if the rule's head
    /// does not unify with them.
    pub fn pass_down(self, workspace: &mut Workspace, progress: &mut Progress) -> bool {
        let Some(inputs) = self.inputs else { return true };
        let grammar = &workspace.grammar;
        let heap = &mut workspace.machine.heap;
        let called = progress.constraints.instantiate(&workspace.interner, heap, inputs);
        progress.slots[INPUT_SLOT] = called;

        match grammar.step(grammar.rule_at(progress.pc).last_step()) {
            Step::Finish(finish) => Strict(heap).read(&finish.head, called, &mut progress.slots),
            // An entry is unified with the call when it ends.
            _ => true,
        }
    }
}

/// What some steps of a rule multiply a parse's weight by, and its readings if those are wanted.
#[derive(Clone, Debug, PartialEq)]
pub struct Factor {
    pub log_weight: f64,
    /// The preference of the best choice in the disjunctions that the steps settle.
    pub log_preference: f64,
    /// The number of readings that those disjunctions have. `None` stands for 1.
    pub readings: Option<BigUint>,
}

impl Factor {
    /// The factor that changes nothing.
    pub const UNIT: Factor = Factor { log_weight: 0.0, log_preference: 0.0, readings: None };
}

/// A [`Factor`] in a form that can be hashed.
#[derive(PartialEq, Eq, Hash)]
struct FactorKey {
    log_weight_bits: u64,
    log_preference_bits: u64,
    readings: Option<BigUint>,
}

/// Everything that has an id. Index it with the id to get the thing.
pub struct Catalogue {
    categories: InternTable<CategoryId, Interned, ChartCategory>,
    calls: InternTable<CallId, Interned, Call>,
    factors: InternTable<FactorId, FactorKey, Factor>,
    pushbacks: InternTable<PushbackId, Box<[Pushback]>, Box<[Pushback]>>,
}

impl Catalogue {
    /// A catalogue with the bare categories, the calls by name and the unit factor.
    pub fn new(grammar: &Grammar) -> Catalogue {
        let mut categories = InternTable::default();
        let mut calls = InternTable::default();
        for nonterminal in grammar.nonterminal_ids() {
            categories.push_unkeyed(ChartCategory { nonterminal, interned: None, is_ground: true });
            calls.push_unkeyed(Call { nonterminal, inputs: None });
        }
        let mut factors = InternTable::default();
        factors.push_unkeyed(Factor::UNIT);
        Catalogue { categories, calls, factors, pushbacks: InternTable::default() }
    }

    pub fn category_count(&self) -> usize {
        self.categories.len()
    }

    #[inline]
    pub fn call_count(&self) -> usize {
        self.calls.len()
    }

    pub(super) fn intern_category(&mut self, category: ChartCategory) -> CategoryId {
        match category.interned {
            Some(interned) => self.categories.intern(interned, || category),
            None => CategoryId::bare(category.nonterminal),
        }
    }

    pub(super) fn intern_call(&mut self, nonterminal: NonterminalId, inputs: Interned) -> CallId {
        self.calls.intern(inputs, || Call { nonterminal, inputs: Some(inputs) })
    }

    #[inline]
    pub fn intern_factor(&mut self, factor: &Factor) -> FactorId {
        if *factor == Factor::UNIT {
            return FactorId::UNIT;
        }
        let key = FactorKey {
            log_weight_bits: factor.log_weight.to_bits(),
            log_preference_bits: factor.log_preference.to_bits(),
            readings: factor.readings.clone(),
        };
        self.factors.intern(key, || factor.clone())
    }

    /// The id of a sequence of pushback symbols, unless it is empty.
    pub(super) fn intern_pushback(&mut self, symbols: &[Pushback]) -> Option<PushbackId> {
        if symbols.is_empty() {
            return None;
        }
        Some(self.pushbacks.intern(symbols.into(), || symbols.into()))
    }
}

impl Index<CategoryId> for Catalogue {
    type Output = ChartCategory;

    #[inline]
    fn index(&self, id: CategoryId) -> &ChartCategory {
        &self.categories[id]
    }
}

impl Index<CallId> for Catalogue {
    type Output = Call;

    #[inline]
    fn index(&self, id: CallId) -> &Call {
        &self.calls[id]
    }
}

impl Index<FactorId> for Catalogue {
    type Output = Factor;

    #[inline]
    fn index(&self, id: FactorId) -> &Factor {
        &self.factors[id]
    }
}

impl Index<PushbackId> for Catalogue {
    type Output = [Pushback];

    fn index(&self, id: PushbackId) -> &[Pushback] {
        &self.pushbacks[id]
    }
}
