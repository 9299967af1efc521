//! Describing an entry without variables, part by part, so that entries which differ in some parts
//! still share the work on the others.

use smallvec::SmallVec;

use super::paradigm::Extent;
use crate::disjunction::{Description, OpenDisjunction};
use crate::grammar::compile::element::{Fault, Written};
use crate::grammar::compile::variables::Occurrences;
use crate::grammar::load::build::Builder;
use crate::syntax::expand::Expander;
use crate::syntax::{Kind, Node};
use crate::term::{Symbol, Term, sym};

/// Whether a category has no variables and gives no feature twice, so its parts are independent.
pub fn is_plain(category: &Node) -> bool {
    let mut is_plain = true;
    category.walk(&mut |node| match &node.kind {
        Kind::Variable(_) | Kind::Path(..) => is_plain = false,
        Kind::Structure(structure) => {
            let mut names: SmallVec<[Symbol; 16]> =
                structure.features.iter().map(|feature| feature.name).collect();
            names.sort_unstable();
            is_plain &= names.windows(2).all(|pair| pair[0] != pair[1]);
        }
        _ => {}
    });
    is_plain
}

impl Builder {
    /// The description of a category that `is_plain`, given as its arguments and its features.
    pub fn describe_plain(
        &mut self,
        category: &Node,
        arguments: &[Node],
    ) -> Result<Option<Description>, Fault> {
        let (mut terms, mut open) = (SmallVec::<[Term; 4]>::new(), Vec::new());
        self.plain_heap.clear();
        for argument in arguments {
            let Some(term) = self.plain_value(argument, false, &mut open)? else { return Ok(None) };
            terms.push(term);
        }
        let features = if let Kind::Structure(structure) = &category.kind {
            structure.features.as_slice()
        } else {
            &[]
        };
        let Some(structure) = self.plain_structure(features, &mut open)? else { return Ok(None) };
        terms.push(structure);
        Ok(Some(Description::capture(&mut self.plain_heap, &terms, &open)))
    }

    fn plain_structure(
        &mut self,
        features: &[crate::syntax::Feature],
        open: &mut Vec<OpenDisjunction>,
    ) -> Result<Option<Term>, Fault> {
        let mut pairs = SmallVec::<[(Symbol, Term); 16]>::new();
        for feature in features {
            let Some(value) = self.plain_value(&feature.value, true, open)? else {
                return Ok(None);
            };
            pairs.push((feature.name, value));
        }
        Ok(Some(self.plain_heap.new_structure(pairs)))
    }

    fn plain_value(
        &mut self,
        node: &Node,
        is_inside: bool,
        open: &mut Vec<OpenDisjunction>,
    ) -> Result<Option<Term>, Fault> {
        match &node.kind {
            Kind::Atom(name) => return Ok(Some(Term::atom(*name))),
            Kind::String(text) => return Ok(Some(Term::string(*text))),
            Kind::Integer(value) => return Ok(Some(self.plain_heap.new_integer(*value))),
            Kind::Structure(structure) if structure.name.is_none() => {
                return self.plain_structure(&structure.features, open);
            }
            _ => {}
        }
        // The same text means another thing outside a structure, so the key has the place's kind.
        let place = Node { span: node.span, kind: Kind::Integer(is_inside.into()) };
        let description = self.paradigm(&[&place, node], Extent::Part, |builder| {
            let (mut value, mut goals, mut expander) =
                (node.clone(), Vec::new(), Expander::default());
            if is_inside {
                expander.value(&mut value, &mut goals)
            } else {
                expander.term(&mut value, &mut goals)
            }
            let written = Written {
                name: sym::NIL,
                arguments: vec![value],
                features: None,
                whole: None,
                span: node.span,
            };
            let mut occurrences = Occurrences::default();
            written.nodes().chain(&goals).for_each(|node| occurrences.add(node));
            let described =
                builder.describe(&written, &goals.iter().collect::<Vec<_>>(), &occurrences)?;
            Ok(described.map(|(terms, open)| builder.describer.capture(&terms[..1], &open)))
        })?;
        Ok(description.map(|description| description.instantiate(&mut self.plain_heap, 1, open)[0]))
    }
}
