//! What a category says about several of its parts at once.

use super::Value;
use crate::term::{Tag, sym};

/// Something that must hold of a category's variables, and that no single part of it can say.
///
/// `pair(X, Y), { X = a, Y = b | X = b, Y = a }` has one constraint, with two alternatives of two
/// equations each.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Constraint {
    /// The equations of at least one alternative hold.
    OneOf {
        /// The equations of each alternative.
        alternatives: Vec<Vec<Equation>>,
        /// Whether these are all. The listing ends after about a thousand.
        is_complete: bool,
    },
    /// A variable that occurs more than once is not this constant.
    Differs {
        /// The variable.
        variable: Value,
        /// What it cannot be.
        constant: Value,
    },
    /// Any other goal that still waits, such as `dif(X, Y)` or `freeze(X, Goal)`.
    Waiting {
        /// The goal.
        goal: Value,
    },
}

/// A part of a category, and the value that it has in one alternative of a [`Constraint`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Equation {
    /// A variable or a structure of the category.
    pub part: Value,
    /// What it is unified with.
    pub value: Value,
}

/// Reads a conjunction of waiting goals and of `|`s between equations.
pub(super) fn all_of(goals: &Value) -> Vec<Constraint> {
    goals.operands(sym::COMMA).iter().map(constraint).collect()
}

fn constraint(goal: &Value) -> Constraint {
    if let Some([variable, constant]) = goal.destructure(sym::DIF)
        && variable.term.is(Tag::Variable)
        && constant.term.is_constant()
    {
        return Constraint::Differs { variable, constant };
    }
    let alternatives = goal.alternatives();
    let mut conjuncts = alternatives.listed.iter().flat_map(|it| it.operands(sym::COMMA));
    let is_equation =
        |it: Value| it.destructure::<2>(sym::UNIFY).is_some() || it.as_atom() == Some("true");
    let is_exclusion = goal
        .destructure(sym::UNIFY)
        .is_some_and(|[_, value]| value.destructure::<1>(sym::EXCLUDE).is_some());
    if is_exclusion || !conjuncts.all(is_equation) {
        return Constraint::Waiting { goal: goal.clone() };
    }
    Constraint::OneOf {
        alternatives: alternatives.listed.iter().map(equations).collect(),
        is_complete: alternatives.is_complete,
    }
}

/// The equations of a conjunction. An alternative that asks for nothing is `true`, and has none.
fn equations(conjunction: &Value) -> Vec<Equation> {
    let goals = conjunction.operands(sym::COMMA);
    let sides = goals.iter().filter_map(|goal| goal.destructure(sym::UNIFY));
    sides.map(|[part, value]| Equation { part, value }).collect()
}
