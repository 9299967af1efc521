//! Describes a category part by part, where its parts are independent.
//!
//! `n{num: (sg | pl), per: 3}` and `v{num: (sg | pl), tense: past}` are of different paradigms. But
//! if a category has no variables, each of its values can be solved by itself, and `(sg | pl)` is
//! then a paradigm of its own. So even a lexicon with few entries alike does most of its work once.

use smallvec::SmallVec;

use super::paradigm::{Extent, Paradigms};
use crate::disjunction::{Description, OpenDisjunction};
use crate::grammar::category_name;
use crate::grammar::compile::draft::Draft;
use crate::grammar::compile::element::WrittenCategory;
use crate::grammar::compile::fault::Fault;
use crate::syntax::expand::Expander;
use crate::syntax::{Feature, Kind, Node};
use crate::term::{Heap, Symbol, Term, sym};

/// Describes a category's arguments and then its feature structure. Returns `None` if its parts are
/// not independent, or if one of them contradicts itself. Clears `heap`.
pub fn describe(
    category: &Node,
    paradigms: &mut Paradigms,
    draft: &mut Draft,
    heap: &mut Heap,
) -> Result<Option<Description>, Fault> {
    let Some((_, arguments)) = category_name(category) else { return Ok(None) };
    if !has_independent_parts(category) {
        return Ok(None);
    }
    let features = match &category.kind {
        Kind::Structure(structure) => structure.features.as_slice(),
        _ => &[],
    };

    heap.clear();
    let mut assembly = Assembly { paradigms, draft, heap, open: Vec::new() };
    let mut terms = SmallVec::<[Term; 4]>::new();
    for argument in arguments {
        let Some(term) = assembly.part(argument, Extent::Argument)? else { return Ok(None) };
        terms.push(term);
    }
    let Some(structure) = assembly.structure(features)? else { return Ok(None) };
    terms.push(structure);
    Ok(Some(Description::capture(assembly.heap, &terms, &assembly.open)))
}

/// Whether a category has no variables, and gives no feature twice.
fn has_independent_parts(category: &Node) -> bool {
    let mut is_independent = true;
    category.walk(&mut |node| match &node.kind {
        Kind::Variable(_) | Kind::Path(..) => is_independent = false,
        Kind::Structure(structure) => is_independent &= are_distinct(&structure.features),
        _ => {}
    });
    is_independent
}

fn are_distinct(features: &[Feature]) -> bool {
    Symbol::are_distinct(features.iter().map(|feature| feature.name))
}

/// A category that is being put together on a heap. Its methods return `None` for a part that
/// contradicts itself.
struct Assembly<'a> {
    paradigms: &'a mut Paradigms,
    draft: &'a mut Draft,
    heap: &'a mut Heap,
    /// The disjunctions of the parts so far.
    open: Vec<OpenDisjunction>,
}

impl Assembly<'_> {
    fn structure(&mut self, features: &[Feature]) -> Result<Option<Term>, Fault> {
        let mut pairs = SmallVec::<[(Symbol, Term); 16]>::new();
        for feature in features {
            let Some(value) = self.part(&feature.value, Extent::FeatureValue)? else {
                return Ok(None);
            };
            pairs.push((feature.name, value));
        }
        Ok(Some(self.heap.new_structure(pairs)))
    }

    fn part(&mut self, node: &Node, extent: Extent) -> Result<Option<Term>, Fault> {
        match &node.kind {
            Kind::Atom(name) => Ok(Some(Term::atom(*name))),
            Kind::String(text) => Ok(Some(Term::string(*text))),
            Kind::Integer(value) => Ok(Some(self.heap.new_integer(*value))),
            Kind::Structure(inner) if inner.name.is_none() => self.structure(&inner.features),
            _ => {
                let solve = |_: &mut Paradigms, draft: &mut Draft| solve_part(draft, node, extent);
                let description = self.paradigms.describe(self.draft, &[node], extent, solve)?;
                let Some(description) = description else { return Ok(None) };
                Ok(Some(description.instantiate(self.heap, 1, &mut self.open)[0]))
            }
        }
    }
}

/// Describes one part, by taking it as the only argument of a category.
fn solve_part(
    draft: &mut Draft,
    node: &Node,
    extent: Extent,
) -> Result<Option<Description>, Fault> {
    let mut value = node.clone();
    let mut constraints = Vec::new();
    match extent {
        Extent::FeatureValue => Expander::default().value(&mut value, &mut constraints),
        _ => Expander::default().term(&mut value, &mut constraints),
    }
    let category = WrittenCategory {
        name: sym::NIL,
        arguments: vec![value],
        features: None,
        whole: None,
        span: node.span,
    };

    let Draft { describer, grammar, .. } = draft;
    let described = describer.lone_category(&category, &constraints, &mut grammar.disjunctions)?;
    let Some(mut described) = described else { return Ok(None) };
    // The category's empty structure is not wanted.
    described.terms.pop();
    Ok(Some(describer.capture(&described)))
}
