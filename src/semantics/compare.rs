//! Alpha equivalence: equality of lambda terms up to the names of their bound variables.
//!
//! `\x.see(x,y)` is the same as `\z.see(z,y)`, but not as `\y.see(y,y)`. The two terms are walked
//! side by side. Two names match if the same pair of binders binds them, or if both are free and
//! are spelt alike. Nothing is reduced.

use crate::syntax::notation::lambda::node_shape;
use crate::syntax::{Node, print_node, read_lambda};
use crate::term::lambda::Shape;
use crate::term::{Operators, Symbol};

/// Whether two texts are the same lambda term but for the names of bound variables. Texts that
/// are not lambda terms must be equal.
pub fn same_lambda(first: &str, second: &str) -> bool {
    if first == second {
        return true;
    }
    match (read_lambda(first), read_lambda(second)) {
        (Some(first), Some(second)) => Binders::default().same(&first, &second),
        _ => false,
    }
}

/// The variables of the binders above the parts that are being compared, outermost first.
#[derive(Default)]
struct Binders {
    of_first: Vec<Symbol>,
    of_second: Vec<Symbol>,
}

impl Binders {
    /// This recurses as deep as the terms are nested, which the reader limits.
    fn same(&mut self, first: &Node, second: &Node) -> bool {
        match (node_shape(first), node_shape(second)) {
            (Shape::Leaf, Shape::Leaf) => self.same_leaf(first, second),
            (Shape::Apply(function, argument), Shape::Apply(other_function, other_argument)) => {
                self.same(function, other_function) && self.same(argument, other_argument)
            }
            (Shape::Negated(operand), Shape::Negated(other)) => self.same(operand, other),
            (Shape::Binary(name, left, right), Shape::Binary(other, other_left, other_right)) => {
                name == other && self.same(left, other_left) && self.same(right, other_right)
            }
            (
                Shape::Binder(name, variable, body),
                Shape::Binder(other, other_variable, other_body),
            ) if name == other => {
                self.of_first.push(variable);
                self.of_second.push(other_variable);
                let is_same = self.same(body, other_body);
                self.of_first.pop();
                self.of_second.pop();
                is_same
            }
            _ => false,
        }
    }

    fn same_leaf(&self, first: &Node, second: &Node) -> bool {
        match (binder_of(first, &self.of_first), binder_of(second, &self.of_second)) {
            (None, None) => {
                let operators = Operators::default();
                print_node(first, &operators) == print_node(second, &operators)
            }
            (first_binder, second_binder) => first_binder == second_binder,
        }
    }
}

/// The depth of the innermost binder of a leaf, or `None` if it is free.
fn binder_of(leaf: &Node, variables: &[Symbol]) -> Option<usize> {
    let (name, _) = leaf.callable()?;
    variables.iter().rposition(|&variable| variable == name)
}
