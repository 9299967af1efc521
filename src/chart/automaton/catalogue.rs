//! The catalogue: what the ids on the chart stand for.
//!
//! The chart compares and hashes only ids. Each different category, call, factor and sequence of
//! pushback symbols gets one here, the first time that it is met. Categories and calls are equal if
//! their terms are variants: `np(X, X)` and `np(Y, Y)` have one id, and `np(X, Y)` has another.

use std::num::NonZeroU32;
use std::ops::Index;

use num_bigint::BigUint;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::{SmallVec, smallvec};

use super::mother::CategoryTerms;
use crate::chart::arena::{Id, InternTable, define_id};
use crate::chart::workspace::{PushbackSymbol, Workspace};
use crate::grammar::{Grammar, Input, NonterminalId};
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

/// Some calls of one nonterminal, none of which is a joint call.
pub type Calls = SmallVec<[CallId; 4]>;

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
    /// The calls with inputs that the phrase answers. With `None`, it answers all that it fits.
    pub answers: Option<CallId>,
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
    /// The category that is passed down and what waits on it, and the gaps. It is `None` in a call by name,
    /// and in a joint call, whose [members](Catalogue::members) have the inputs.
    pub inputs: Option<Interned>,
}

impl Call {
    /// Builds the inputs on the heap, if there are any.
    #[inline]
    pub fn input(self, workspace: &mut Workspace) -> Option<Input> {
        let roots = workspace.interner.instantiate(&mut workspace.machine.heap, self.inputs?, 3);
        Some(Input { category: roots[0], open: roots[1], gaps: roots[2] })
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
    /// The joint calls by their members, and the reverse.
    joint_calls: FxHashMap<Calls, CallId>,
    members: FxHashMap<CallId, Calls>,
    /// For a category and some calls, the category that answers only those.
    answering: FxHashMap<(CategoryId, CallId), CategoryId>,
}

impl Catalogue {
    /// A catalogue with the bare categories, the calls by name and the unit factor.
    pub fn new(grammar: &Grammar) -> Catalogue {
        let mut categories = InternTable::default();
        let mut calls = InternTable::default();
        for nonterminal in grammar.nonterminal_ids() {
            let bare =
                ChartCategory { nonterminal, interned: None, is_ground: true, answers: None };
            categories.push_unkeyed(bare);
            calls.push_unkeyed(Call { nonterminal, inputs: None });
        }
        let mut factors = InternTable::default();
        factors.push_unkeyed(Factor::UNIT);
        Catalogue {
            categories,
            calls,
            factors,
            pushbacks: InternTable::default(),
            joint_calls: FxHashMap::default(),
            members: FxHashMap::default(),
            answering: FxHashMap::default(),
        }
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

    /// The call that makes all of `calls` together, in their order, unless there are none.
    pub fn join(&mut self, mut calls: Calls) -> Option<CallId> {
        if calls.len() > 1 {
            let mut seen = FxHashSet::default();
            calls.retain(|call| seen.insert(*call));
        }
        let &first = calls.first()?;
        if calls.len() == 1 {
            return Some(first);
        }
        if let Some(&known) = self.joint_calls.get(&calls) {
            return Some(known);
        }

        let nonterminal = self[first].nonterminal;
        let joint = self.calls.push_unkeyed(Call { nonterminal, inputs: None });
        self.members.insert(joint, calls.clone());
        self.joint_calls.insert(calls, joint);
        Some(joint)
    }

    /// The calls that a joint call makes. Any other call is its own only member.
    #[inline]
    pub fn members(&self, call: CallId) -> Calls {
        self.members.get(&call).map_or_else(|| smallvec![call], Calls::clone)
    }

    /// The category of a phrase that answers only some calls with inputs. With no calls, it is
    /// `category` itself.
    #[inline]
    pub fn answering(&mut self, category: CategoryId, mut calls: Calls) -> CategoryId {
        calls.sort_unstable_by_key(|call| call.index());
        let Some(answers) = self.join(calls) else { return category };
        let restricted = ChartCategory { answers: Some(answers), ..self[category] };
        let add = || self.categories.push_unkeyed(restricted);
        *self.answering.entry((category, answers)).or_insert_with(add)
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
