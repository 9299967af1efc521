//! The grammar as a deterministic automaton over categories, built lazily.
//!
//! A state is the set of all dotted rules, each with its bindings, that are left after reading one
//! sequence of daughters. So rules share their prefixes, `opt` and `star` add no ambiguity, and two
//! applications that give the same mother from the same daughters meet in one state and count
//! once. This file holds the tables; `transition` fills them.

pub mod arrivals;
pub mod finals;
pub mod merge;
pub mod quick_check;
pub mod tokens;
pub mod transition;

use std::hash::BuildHasher;
use std::ops::Range;
use std::sync::Arc;

use hashbrown::HashTable;
use num_bigint::BigUint;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::automaton::arrivals::Arrivals;
use super::automaton::quick_check::{QuickCheck, Signature};
use super::automaton::tokens::Tokens;
use super::parser::Settings;
use super::prolog::phrase::ChartHost;
use crate::grammar::{Event, Grammar, NonterminalId, Outputs, Pc, Progress, RuleId};
use crate::logic::{Machine, Stop};
use crate::term::{Interned, Interner};
use crate::text::{Budget, Exhausted};

pub type StateId = u32;
pub type TransitionId = u32;
/// A finished category. A nonterminal's own number stands for its bare name.
pub type CategoryId = u32;
/// What a dotted rule waits for. A nonterminal's own number stands for a call by name.
pub type CallId = u32;
pub type TokenId = u32;
pub type FactorId = u32;

/// In the place of any of these numbers.
pub const NONE: u32 = u32::MAX;
/// The factor that changes nothing.
pub const UNIT: FactorId = 0;

/// Why the chart could not go on.
pub enum Halt {
    Stop(Box<Stop>),
    /// Two mothers may or may not be equal, depending on outputs that are not on the chart.
    NeedsOutputs,
}

impl From<Stop> for Halt {
    fn from(stop: Stop) -> Halt {
        Halt::Stop(Box::new(stop))
    }
}

impl From<Exhausted> for Halt {
    fn from(limit: Exhausted) -> Halt {
        Stop::from(limit).into()
    }
}

/// What a step does to a parse's weight and, when readings are wanted, to them.
#[derive(Clone, Debug, PartialEq)]
pub struct Factor {
    pub log_weight: f64,
    /// Of the best choice in the disjunctions that the step settles.
    pub log_preference: f64,
    /// The number of their readings; `None` is 1.
    pub readings: Option<BigUint>,
}

/// A dotted rule that waits to read something.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Item {
    pub pc: Pc,
    /// Its slots and its open disjunctions; `None` if nothing is bound.
    pub bindings: Option<Interned>,
    /// `NONE` if it waits for a word.
    pub call: CallId,
    pub factor: FactorId,
    pub is_disjunctive: bool,
}

/// A rule that has ended.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Final {
    pub rule: RuleId,
    pub category: CategoryId,
    /// An index into [`Automaton::pendings`], or `NONE`.
    pub pending: u32,
    pub factor: FactorId,
}

/// What a type-0 rule leaves in front of the input.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum PendingSymbol {
    Word(TokenId),
    Category(CategoryId),
}

/// The items of a state that wait for one call.
pub struct Wait {
    pub nonterminal: NonterminalId,
    pub call: CallId,
    pub state: StateId,
    pub items: Range<u32>,
    /// The last category that was read here, and where it led.
    pub last: (CategoryId, TransitionId),
    /// What all its items ask of a category.
    pub common: Signature,
}

#[derive(Clone)]
pub struct State {
    /// Those that wait for words come last.
    pub items: Range<u32>,
    pub word_items: Range<u32>,
    pub finals: Range<u32>,
    pub waits: Range<u32>,
    /// If nothing has been read yet, the call; the rules that start with a word are then implied.
    pub root: CallId,
    pub reads_words: bool,
    /// The number of daughters, as far as outputs need to tell them apart.
    pub depth: u8,
}

pub struct Transition {
    pub state: StateId,
    pub factor: FactorId,
    pub traces: Range<u32>,
    /// Whether applications that differ in their disjuncts became one here.
    pub merges_readings: bool,
}

/// How a transition made one item or final of its state.
#[derive(Clone)]
pub struct Trace {
    /// The position among the state's items and then its finals.
    pub to: u32,
    /// The position among the former state's items; `NONE` if the rule starts here.
    pub from: u32,
    /// The step that read something; `NONE` in the transition to a root state.
    pub pc: Pc,
    pub events: Range<u32>,
    /// As a preference: how much less this way weighs than the best. The parse has the best weight,
    /// but a reading that comes only this way has not.
    pub loss: FactorId,
}

#[derive(Clone, Copy)]
pub struct CategoryInfo {
    pub nonterminal: NonterminalId,
    /// The category, its open disjunctions and its thread; `None` for a bare name.
    pub interned: Option<Interned>,
    /// Whether no variable can link it with the outputs that were taken off it.
    pub is_ground: bool,
}

pub struct Automaton {
    pub grammar: Arc<Grammar>,
    pub outputs: Arc<Outputs>,
    pub settings: Settings,
    pub machine: Machine,
    pub host: ChartHost,
    pub budget: Budget,
    pub interner: Interner,
    pub tokens: Tokens,
    /// Whether the sentence is a list of character codes.
    pub reads_codes: bool,
    pub arrivals: Arrivals,
    /// Kept for its memory.
    pub scratch: Option<Box<Progress>>,
    pub catalogue: Catalogue,
    pub states: Vec<State>,
    pub items: Vec<Item>,
    pub quick_check: QuickCheck,
    /// For each item, of the category that it waits for; and for each category read so far.
    pub item_signatures: Vec<Signature>,
    pub category_signatures: Vec<Signature>,
    pub finals: Vec<Final>,
    pub waits: Vec<Wait>,
    state_table: HashTable<(u64, StateId)>,
    pub transitions: Vec<Transition>,
    pub traces: Vec<Trace>,
    pub events: Vec<Event>,
    /// For each call, the transition to its root state, once that is known.
    pub roots: Vec<Option<TransitionId>>,
    pub after_category: FxHashMap<(u32, CategoryId), TransitionId>,
    pub after_word: FxHashMap<(StateId, TokenId), TransitionId>,
}

/// The things that are known by number.
pub struct Catalogue {
    pub categories: Vec<CategoryInfo>,
    category_ids: FxHashMap<Interned, CategoryId>,
    pub calls: Vec<(NonterminalId, Option<Interned>)>,
    call_ids: FxHashMap<Interned, CallId>,
    pub factors: Vec<Factor>,
    factor_ids: FxHashMap<(u64, u64, Option<BigUint>), FactorId>,
    pub pendings: Vec<Box<[PendingSymbol]>>,
    pending_ids: FxHashMap<Box<[PendingSymbol]>, u32>,
}

pub fn indexes(range: &Range<u32>) -> Range<usize> {
    range.start as usize..range.end as usize
}

/// The number of `key`, for which `value` is added to `values` if it is new.
pub fn number<K: std::hash::Hash + Eq, V>(
    ids: &mut FxHashMap<K, u32>,
    values: &mut Vec<V>,
    key: K,
    value: impl FnOnce() -> V,
) -> u32 {
    *ids.entry(key).or_insert_with(|| {
        values.push(value());
        values.len() as u32 - 1
    })
}

impl Factor {
    pub const UNIT: Factor = Factor { log_weight: 0.0, log_preference: 0.0, readings: None };
}

impl Catalogue {
    pub fn category(
        &mut self,
        nonterminal: NonterminalId,
        interned: Interned,
        is_ground: bool,
    ) -> CategoryId {
        number(&mut self.category_ids, &mut self.categories, interned, || CategoryInfo {
            nonterminal,
            interned: Some(interned),
            is_ground,
        })
    }

    pub fn call(&mut self, nonterminal: NonterminalId, interned: Interned) -> CallId {
        number(&mut self.call_ids, &mut self.calls, interned, || (nonterminal, Some(interned)))
    }

    pub fn factor(&mut self, factor: &Factor) -> FactorId {
        if *factor == Factor::UNIT {
            return UNIT;
        }
        let key =
            (factor.log_weight.to_bits(), factor.log_preference.to_bits(), factor.readings.clone());
        number(&mut self.factor_ids, &mut self.factors, key, || factor.clone())
    }

    pub fn pending(&mut self, symbols: &[PendingSymbol]) -> u32 {
        if symbols.is_empty() {
            NONE
        } else {
            number(&mut self.pending_ids, &mut self.pendings, symbols.into(), || symbols.into())
        }
    }
}

impl Automaton {
    /// `depth` is the number of `phrase` calls that this one lies inside.
    pub fn new(
        grammar: &Arc<Grammar>,
        outputs: Arc<Outputs>,
        settings: Settings,
        depth: usize,
    ) -> Automaton {
        let catalogue = Catalogue {
            categories: grammar
                .nonterminal_ids()
                .map(|nonterminal| CategoryInfo { nonterminal, interned: None, is_ground: true })
                .collect(),
            category_ids: FxHashMap::default(),
            calls: grammar.nonterminal_ids().map(|nonterminal| (nonterminal, None)).collect(),
            call_ids: FxHashMap::default(),
            factors: vec![Factor::UNIT],
            factor_ids: FxHashMap::default(),
            pendings: Vec::new(),
            pending_ids: FxHashMap::default(),
        };
        Automaton {
            grammar: grammar.clone(),
            outputs,
            settings: settings.clone(),
            machine: Machine::new(settings.limits.clone())
                .with_failing_errors(settings.errors_fail),
            host: ChartHost::nested(grammar, settings.clone(), depth),
            budget: Budget::start(&settings.limits),
            interner: Interner::default(),
            tokens: Tokens::default(),
            reads_codes: false,
            arrivals: Arrivals::default(),
            scratch: None,
            catalogue,
            states: Vec::new(),
            items: Vec::new(),
            quick_check: QuickCheck::default(),
            item_signatures: Vec::new(),
            category_signatures: Vec::new(),
            finals: Vec::new(),
            waits: Vec::new(),
            state_table: HashTable::new(),
            transitions: Vec::new(),
            traces: Vec::new(),
            events: Vec::new(),
            roots: Vec::new(),
            after_category: FxHashMap::default(),
            after_word: FxHashMap::default(),
        }
    }

    /// Roughly the memory that has been filled with remembered steps.
    pub fn size_bytes(&self) -> usize {
        let tables = 100 * (self.states.len() + self.tokens.count())
            + 70 * (self.items.len() + self.traces.len())
            + 200 * self.events.len();
        tables
            + 24 * (self.after_category.len() + self.after_word.len())
            + self.interner.size_bytes()
    }

    pub fn state(&self, id: StateId) -> &State {
        &self.states[id as usize]
    }

    pub fn category(&self, id: CategoryId) -> CategoryInfo {
        self.catalogue.categories[id as usize]
    }

    pub fn factor(&self, id: FactorId) -> &Factor {
        &self.catalogue.factors[id as usize]
    }

    /// The state of the items from `first_item` on and the finals from `first_final` on. If it
    /// exists already they are taken off again.
    pub fn intern_state(
        &mut self,
        first_item: usize,
        first_final: usize,
        root: CallId,
        depth: u8,
    ) -> StateId {
        let id = self.states.len() as StateId;
        if root == NONE {
            let contents = (&self.items[first_item..], &self.finals[first_final..], depth);
            let hash = FxBuildHasher.hash_one(contents);
            let same = |&(other, id): &(u64, StateId)| {
                let state = self.state(id);
                other == hash
                    && (
                        &self.items[indexes(&state.items)],
                        &self.finals[indexes(&state.finals)],
                        state.depth,
                    ) == contents
            };
            if let Some(&(_, known)) = self.state_table.find(hash, same) {
                self.items.truncate(first_item);
                self.finals.truncate(first_final);
                return known;
            }
            self.state_table.insert_unique(hash, (hash, id), |entry| entry.0);
        }
        let (first_wait, end) = (self.waits.len(), self.items.len() as u32);
        let mut at = first_item as u32;
        while let Some(item) = self.items.get(at as usize).filter(|item| item.call != NONE) {
            let same_name = self.waits[first_wait..].iter_mut().rev();
            let nonterminal = self.catalogue.calls[item.call as usize].0;
            match same_name
                .take_while(|wait| wait.nonterminal == nonterminal)
                .find(|wait| wait.call == item.call)
            {
                Some(wait) => wait.items.end = at + 1,
                None => self.waits.push(Wait {
                    nonterminal,
                    call: item.call,
                    state: id,
                    items: at..at + 1,
                    last: (NONE, NONE),
                    common: Signature::default(),
                }),
            }
            at += 1;
        }
        let has_indexed_rules = root != NONE && {
            let nonterminal = self.grammar.nonterminal(self.catalogue.calls[root as usize].0);
            nonterminal.rules.len() > nonterminal.unindexed_rules.len()
        };
        self.states.push(State {
            items: first_item as u32..end,
            word_items: at..end,
            finals: first_final as u32..self.finals.len() as u32,
            waits: first_wait as u32..self.waits.len() as u32,
            root,
            reads_words: at < end || has_indexed_rules,
            depth,
        });
        id
    }
}
