//! Putting off the unification of a lambda term until the function in it is known.
//!
//! `<?V(kim)>` cannot be reduced while `V` is unbound, and unifying it with `<hoot(kim)>` then has
//! several solutions, of which the unifier can take only one. So where a later daughter supplies
//! the function, a new variable takes the lambda term's place, and an equation follows that
//! daughter:
//!
//! ```text
//! s --> c{sem: <?V(kim)>}, v{sem: V}.
//! s --> c{sem: S}, v{sem: V}, { S = <?V(kim)> }.
//! ```
//!
//! The chart builds a mother last, so it needs this only for daughters. Prolog's order unifies the
//! head first, and needs it for the head too.

use crate::grammar::compile::element::{Element, NormalRule, WrittenCategory};
use crate::grammar::compile::variables::Occurrences;
use crate::syntax::expand::{Expander, equation};
use crate::syntax::{Kind, Node};
use crate::term::{Symbol, sym};

/// Puts off the lambda terms of a sequence's daughters.
pub(super) fn postpone_in_daughters(elements: &mut Vec<Element>, expander: &mut Expander) {
    for index in (0..elements.len()).rev() {
        let (earlier, later) = elements.split_at_mut(index + 1);
        let Element::Call(daughter) = &mut earlier[index] else { continue };
        let equations = take_lambda_terms(daughter, later, expander);
        insert_equations(elements, index + 1, equations);
    }
}

/// Puts off the lambda terms of a rule's head.
pub fn postpone_in_head(rule: &mut NormalRule, expander: &mut Expander) {
    if let Element::Sequence(elements) = &mut rule.body {
        let equations = take_lambda_terms(&mut rule.head, elements, expander);
        insert_equations(elements, 0, equations);
    }
}

/// An equation that must wait for some elements.
struct Postponed {
    equation: Node,
    element_count: usize,
}

/// Takes out of a category each lambda term that applies a variable of the `later` elements.
fn take_lambda_terms(
    category: &mut WrittenCategory,
    later: &[Element],
    expander: &mut Expander,
) -> Vec<Postponed> {
    let mut postponed = Vec::new();
    let mut take = |node: &mut Node| {
        if !matches!(node.kind, Kind::Compound(sym::LAMBDA, _)) {
            return;
        }
        let variables = variables_if_any_is_applied(node);
        if let Some(last) = later.iter().rposition(|element| mentions_any(element, &variables)) {
            let variable = expander.fresh(node.span);
            let lambda = std::mem::replace(node, variable.clone());
            let equation = equation(lambda.span, variable, lambda);
            postponed.push(Postponed { equation, element_count: last + 1 });
        }
    };
    for part in category.arguments.iter_mut().chain(&mut category.features) {
        part.walk_mut(&mut take);
    }
    postponed
}

fn insert_equations(elements: &mut Vec<Element>, start: usize, mut postponed: Vec<Postponed>) {
    while let Some(index) = (0..postponed.len()).max_by_key(|&at| postponed[at].element_count) {
        let Postponed { equation, element_count } = postponed.remove(index);
        elements.insert(start + element_count, Element::Constraint(equation));
    }
}

/// The rule's variables in a lambda term, or none if the term has nothing to reduce. The argument
/// of one function may be applied in its turn, so all of them count.
fn variables_if_any_is_applied(lambda: &Node) -> Vec<Symbol> {
    let mut variables = Vec::new();
    let mut is_applied = false;
    lambda.walk(&mut |node| match node.callable() {
        Some((sym::VALUE, [value])) => variables.extend(value.variable()),
        Some((sym::APPLY, [function, _])) => {
            is_applied |= matches!(function.kind, Kind::Compound(sym::VALUE | sym::FUNCTION, _));
        }
        Some((sym::BINDS, _)) => is_applied = true,
        _ => {}
    });
    if is_applied { variables } else { Vec::new() }
}

fn mentions_any(element: &Element, variables: &[Symbol]) -> bool {
    if variables.is_empty() || matches!(element, Element::Deferred(_) | Element::Annotation(_)) {
        return false;
    }
    let mut occurrences = Occurrences::default();
    element.count_variables(&mut occurrences);
    variables.iter().any(|&variable| occurrences.count(variable) > 0)
}
