//! The record of which features a grammar mentions, where, and with which values.
//!
//! `n{num: (sg | pl), agr: A}` gives three uses: `num` with `sg`, `num` with `pl`, and `agr` with
//! no value. The loader checks them against `:- features(...)`, and the lints look among them for
//! misspellings.

use rustc_hash::FxHashSet;

use crate::syntax::{Kind, Node, PathFeature};
use crate::term::{Heap, Symbol, Tag, Term, sym};
use crate::text::Span;

/// A feature at one place, with one of its values if that is an atom or a small integer.
///
/// A large lexicon has millions of these, so the value and its place are stored compactly.
#[derive(Clone, Copy, Debug)]
pub struct FeatureUse {
    pub name: Symbol,
    pub name_span: Span,
    /// `Term::UNSET` if there is none.
    value: Term,
    /// With `end_byte`, the value's place in the file that the name is in.
    start_byte: u32,
    end_byte: u32,
}

impl FeatureUse {
    fn new(name: Symbol, name_span: Span, value: Term, value_span: Span) -> FeatureUse {
        let Span { start_byte, end_byte, .. } = value_span;
        FeatureUse { name, name_span, value, start_byte, end_byte }
    }

    fn without_value(name: Symbol, name_span: Span) -> FeatureUse {
        FeatureUse::new(name, name_span, Term::UNSET, name_span)
    }

    /// A value that is not written beside its feature, but supplied by the body of the entry at
    /// `entry_span`.
    pub(super) fn supplied(name: Symbol, value: Term, entry_span: Span) -> FeatureUse {
        FeatureUse::new(name, entry_span, value, entry_span)
    }

    #[inline]
    pub fn value(&self) -> Option<Term> {
        (self.value != Term::UNSET).then_some(self.value)
    }

    /// The value's place if there is one, or else the name's.
    pub fn span(&self) -> Span {
        Span { start_byte: self.start_byte, end_byte: self.end_byte, ..self.name_span }
    }
}

/// The term of a node that is an atom or a small integer.
pub fn constant(node: &Node) -> Option<Term> {
    match node.kind {
        Kind::Atom(name) => Some(Term::atom(name)),
        Kind::Integer(value) => Term::integer(value),
        _ => None,
    }
}

/// Adds the uses that `node` itself has. The caller visits the nodes below it.
#[inline]
pub fn add_written(node: &Node, uses: &mut Vec<FeatureUse>) {
    match &node.kind {
        Kind::Structure(structure) => {
            for feature in &structure.features {
                let bare = FeatureUse::without_value(feature.name, feature.name_span);
                visit_values(bare, &feature.value, &mut |used| uses.push(used));
            }
        }
        Kind::Path(_, path) => {
            uses.extend(path.iter().map(|it| FeatureUse::without_value(it.name, it.name_span)));
        }
        Kind::Compound(sym::UNIFY, sides) if sides.len() == 2 => {
            add_equated(&sides[0], &sides[1], uses);
            add_equated(&sides[1], &sides[0], uses);
        }
        _ => {}
    }
}

/// Adds the values that an equation such as `N.agr.num = sg` gives to the last feature of a path.
fn add_equated(path: &Node, value: &Node, uses: &mut Vec<FeatureUse>) {
    let Kind::Path(_, path) = &path.kind else { return };
    let Some(&PathFeature { name, name_span }) = path.last() else { return };
    visit_values(FeatureUse::without_value(name, name_span), value, &mut |used| {
        if used.value().is_some() {
            uses.push(used);
        }
    });
}

/// Visits a use of the feature `bare` for each alternative in `value`, be it weighted or excluded.
fn visit_values(bare: FeatureUse, value: &Node, visit: &mut impl FnMut(FeatureUse)) {
    match &value.kind {
        Kind::Chain(sym::BAR, alternatives) => {
            for alternative in alternatives {
                visit_values(bare, alternative, visit);
            }
        }
        Kind::Compound(sym::WEIGHT | sym::NOT, parts) => visit_values(bare, &parts[0], visit),
        _ => match constant(value) {
            Some(term) => visit(FeatureUse::new(bare.name, bare.name_span, term, value.span)),
            None => visit(bare),
        },
    }
}

/// Adds the values that the features in `terms` have, once the body of the entry at `entry_span`
/// has run.
pub fn add_supplied(heap: &Heap, terms: &[Term], entry_span: Span, uses: &mut Vec<FeatureUse>) {
    heap.visit_unknowns(terms, &mut FxHashSet::default(), |structure| {
        for &[name, value] in heap.features(structure) {
            let value = heap.dereference(value);
            if name.symbol() != sym::NAME && (value.is(Tag::Atom) || value.is(Tag::Integer)) {
                uses.push(FeatureUse::supplied(name.symbol(), value, entry_span));
            }
        }
    });
}
