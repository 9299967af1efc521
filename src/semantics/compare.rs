//! Equality up to the names of bound variables.

use std::sync::Arc;

use crate::syntax::input::Input;
use crate::syntax::notation::lambda::write::{Shape, node_shape};
use crate::syntax::{Node, print_node};
use crate::term::{Operators, Symbol};
use crate::text::{FileId, Source};

/// Whether two texts are the same lambda term but for the names of bound variables. Texts that
/// are not lambda terms must be equal.
pub fn same_lambda(first: &str, second: &str) -> bool {
    let read = |text: &str| {
        let source = Arc::new(Source::new("", format!("<{text}>")));
        let input = Input { source: &source, file: FileId(0) };
        let mut resolve = |name: &str, is_marked: bool| is_marked.then(|| Symbol::new(name));
        let (node, _) = crate::syntax::notation::lambda::read(
            input,
            input.span(0..source.text.len()),
            &mut resolve,
        )
        .ok()?;
        node.callable()?.1.first().cloned()
    };
    first == second
        || read(first).zip(read(second)).is_some_and(|(a, b)| same(&a, &b, &mut Vec::new()))
}

fn same(first: &Node, second: &Node, bound: &mut Vec<[Symbol; 2]>) -> bool {
    match (node_shape(first), node_shape(second)) {
        (Shape::Leaf, Shape::Leaf) => {
            let binder = |node: &Node, side: usize| {
                let (name, _) = node.callable()?;
                bound.iter().rposition(|names| names[side] == name)
            };
            let text = |node| print_node(node, &Operators::default());
            let binders = (binder(first, 0), binder(second, 1));
            binders.0 == binders.1 && (binders.0.is_some() || text(first) == text(second))
        }
        (Shape::Apply(f, a), Shape::Apply(g, b)) => same(f, g, bound) && same(a, b, bound),
        (Shape::Negated(a), Shape::Negated(b)) => same(a, b, bound),
        (Shape::Binary(p, a, c), Shape::Binary(q, b, d)) => {
            p == q && same(a, b, bound) && same(c, d, bound)
        }
        (Shape::Binder(p, x, a), Shape::Binder(q, y, b)) if p == q => {
            bound.push([x, y]);
            let is_same = same(a, b, bound);
            bound.pop();
            is_same
        }
        _ => false,
    }
}
