//! Nonterminals, and the terms that stand for their categories.
//!
//! A *nonterminal* is a name with a number of arguments, such as `np//1`. A *category* is an
//! instance of one, such as `np(T){num: sg}`. On the heap that category is the compound
//! `np(T, {num: sg})`: the feature structure is one more argument. It is left off if the grammar
//! never gives the nonterminal any features.

use smallvec::SmallVec;

use super::signature::Signature;
use super::{Pc, RuleId};
use crate::disjunction::{Description, OpenDisjunction};
use crate::logic::modules::plain_name;
use crate::term::{Heap, Symbol, Tag, Term, sym};
use crate::text::{Span, with_stack};

/// The index of a nonterminal in its grammar.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct NonterminalId(pub u32);

impl NonterminalId {
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// How the chart finds the phrases of a nonterminal. Each mode shares less work than the one
/// before it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Mode {
    /// It is predicted by name alone, and unified with what the caller wants afterwards.
    #[default]
    ByName,
    /// It is predicted with its arguments, once for each variant of them.
    WithInputs,
    /// It is left to the solver, which tries its rules in Prolog's order.
    Procedural,
}

/// What can be met in a nonterminal's rules, or anywhere below them.
#[derive(Clone, Copy, Debug, Default)]
pub struct Reach {
    pub left_recursion: bool,
    /// Something that depends on the order in which rules are tried.
    pub effects: bool,
    /// Anything that the solver runs while parsing.
    pub goals: bool,
    /// A `&{ }` goal.
    pub deferred_goals: bool,
    /// A rule that pushes a category back.
    pub category_pushback: bool,
    /// A tabled nonterminal.
    pub tabling: bool,
}

/// A call that can lead back to its own rule before a word has been read.
#[derive(Debug)]
pub struct LeftCall {
    pub pc: Pc,
    /// The indexes of the daughter's parts that would be larger at each turn.
    pub growing_parts: Vec<usize>,
}

/// A nonterminal, with its rules and with what the analyses know of it.
#[derive(Debug)]
pub struct Nonterminal {
    /// Its linked name, which differs from those of other modules' nonterminals.
    pub name: Symbol,
    /// The symbol of the same text that terms have.
    pub plain_name: Symbol,
    pub arity: usize,
    /// Whether the grammar gives it features anywhere.
    pub has_features: bool,
    /// Whether it stands for a family of types. Its last argument is then the typed value.
    pub is_typed: bool,
    /// Where it is first named.
    pub span: Span,
    /// Its rules and its entries.
    pub rules: Vec<RuleId>,
    /// Those of `rules` that do not begin with a given word.
    pub unindexed_rules: Vec<RuleId>,
    pub mode: Mode,
    /// Whether ordinary clauses, with two more arguments, define it.
    pub has_clauses: bool,
    /// Whether those clauses may do more than take words off the input, so that it matters how much
    /// of the rest their callers know.
    pub has_irregular_clauses: bool,
    /// Whether a type-0 rule pushes it back onto the input.
    pub can_be_pushed_back: bool,
    /// Whether it can call itself before it has read a word.
    pub is_left_recursive: bool,
    /// The calls in its rules by which it can do so.
    pub left_calls: Vec<LeftCall>,
    /// Whether `:- table` names it.
    pub is_tabled: bool,
    pub reaches: Reach,
    /// Whether something below it may act on whether a unification succeeds, and so has to be told
    /// what its inputs cannot be.
    pub may_commit: bool,
}

impl Nonterminal {
    /// A nonterminal without rules, which is first named at `span`.
    pub(super) fn new(signature: Signature, span: Span) -> Nonterminal {
        Nonterminal {
            name: signature.name,
            plain_name: plain_name(signature.name),
            arity: signature.arity,
            has_features: false,
            is_typed: false,
            span,
            rules: Vec::new(),
            unindexed_rules: Vec::new(),
            mode: Mode::ByName,
            has_clauses: false,
            has_irregular_clauses: false,
            can_be_pushed_back: false,
            is_left_recursive: false,
            left_calls: Vec::new(),
            is_tabled: false,
            reaches: Reach::default(),
            may_commit: false,
        }
    }

    pub(super) fn signature(&self) -> Signature {
        Signature { name: self.name, arity: self.arity }
    }

    /// Builds a category from its arguments, which may be followed by a feature structure. The
    /// structure is dropped, or an empty one is added, to suit the nonterminal.
    pub fn category(&self, heap: &mut Heap, parts: &[Term]) -> Term {
        let part_count = self.arity + usize::from(self.has_features);
        if parts.len() >= part_count {
            return heap.new_compound(self.name, &parts[..part_count]);
        }
        let features = heap.new_structure([]);
        heap.new_compound(self.name, &[parts, &[features]].concat())
    }

    /// Builds the category that an entry or a start describes, and adds its disjunctions to `open`.
    pub fn instantiate(
        &self,
        description: &Description,
        heap: &mut Heap,
        open: &mut Vec<OpenDisjunction>,
    ) -> Term {
        let parts = description.instantiate(heap, self.arity + 1, open);
        let parts = SmallVec::<[Term; 8]>::from_slice(parts);
        self.category(heap, &parts)
    }

    /// Rewrites a category as the language writes it: `np(T, {num: sg})` becomes `np(T){num: sg}`.
    /// If its structure has been replaced by a `|` of structures, the result is a `|` of
    /// categories.
    pub fn written(&self, heap: &mut Heap, category: Term) -> Term {
        if self.is_typed
            && let [arguments @ .., value] =
                &heap.arguments(heap.dereference(category)).to_vec()[..]
        {
            return typed_as_written(heap, *value, arguments);
        }
        self.written_as(self.plain_name, heap, category)
    }

    /// The type that a category has, if the nonterminal stands for a family of types.
    #[inline]
    pub fn type_name(&self, heap: &Heap, category: Term) -> Option<Symbol> {
        let value = heap.arguments(heap.dereference(category)).last().filter(|_| self.is_typed)?;
        heap.type_name(*value)
    }

    /// The same with the linked name, as a body for `phrase`.
    pub fn as_body(&self, heap: &mut Heap, category: Term) -> Term {
        self.written_as(self.name, heap, category)
    }

    fn written_as(&self, name: Symbol, heap: &mut Heap, category: Term) -> Term {
        let category = heap.dereference(category);
        if !self.has_features && name == self.name {
            return category;
        }
        let mut arguments = heap.arguments(category).to_vec();
        if !self.has_features {
            return heap.new_compound(name, &arguments);
        }
        let Some(mut last) = arguments.pop() else { return category };
        let name = heap.new_compound(name, &arguments);

        let mut earlier = Vec::new();
        while let Some([first, rest]) = heap.destructure(last, sym::OPEN) {
            earlier.push(first);
            last = rest;
        }

        let mut written = with_name(heap, last, name);
        for structure in earlier.into_iter().rev() {
            let first = with_name(heap, structure, name);
            written = heap.new_compound(sym::OPEN, &[first, written]);
        }
        written
    }
}

/// Builds `type(arguments){features}` of a typed value, or of each of its alternatives.
fn typed_as_written(heap: &mut Heap, value: Term, arguments: &[Term]) -> Term {
    if let Some(alternatives) = heap.destructure::<2>(value, sym::OPEN) {
        let written = alternatives.map(|it| with_stack(|| typed_as_written(heap, it, arguments)));
        return heap.new_compound(sym::OPEN, &written);
    }
    match heap.feature(value, sym::NAME) {
        Some(name) if name.is(Tag::Atom) && !arguments.is_empty() => {
            let name = heap.new_compound(name.symbol(), arguments);
            with_name(heap, value, name)
        }
        _ => heap.dereference(value),
    }
}

/// Builds `name{features}`, or gives `name` alone if the structure is empty. An atom that has
/// replaced the structure, such as the `...` that ends a long list of alternatives, stays as it is.
fn with_name(heap: &mut Heap, structure: Term, name: Term) -> Term {
    let structure = heap.dereference(structure);
    if structure.is(Tag::Atom) {
        return structure;
    }

    let all = heap.features(structure).iter().map(|&[feature, value]| (feature.symbol(), value));
    let mut features: Vec<_> = all.filter(|&(feature, _)| feature != sym::NAME).collect();
    if features.is_empty() {
        return name;
    }
    features.push((sym::NAME, name));
    heap.new_structure(features)
}
