//! Categories that can never be completed, since their recursion has no way out.
//!
//! With `s --> t.  t --> [a], t.`, neither `s` nor `t` derives any words. Only `t` is at fault, so
//! the warnings name the cycles that have no way out, rather than all that depends on them.

use super::survey::{CategoryGraph, daughters, first_head, is_defined, quoted_name, rules_of};
use super::warnings::Warnings;
use crate::grammar::analysis::lengths;
use crate::grammar::{Grammar, NonterminalId};
use crate::text::Diagnostic;

pub fn categories(grammar: &Grammar, warnings: &mut Warnings) {
    // An undefined category has a warning of its own, so here it is taken to derive something.
    let min_lengths = lengths::shortest(grammar, |id| !is_defined(grammar, id));
    let is_unproductive = |id: NonterminalId| min_lengths[id.index()].is_none();

    let mut graph = CategoryGraph::new(grammar);
    for rule in grammar.rules.iter().filter(|rule| is_unproductive(rule.head)) {
        for daughter in daughters(grammar, rule).filter(|&id| is_unproductive(id)) {
            graph.add_edge(rule.head, daughter);
        }
    }

    let mut cycles = graph.cyclic_components();
    cycles.retain(|members| has_no_way_out(grammar, members));
    warnings.add_each(&mut cycles.iter().map(|members| warning(grammar, members)));
}

/// Whether every rule of these categories, which are sorted, needs one of them again. If not, they
/// only wait for another cycle, and are not at fault.
fn has_no_way_out(grammar: &Grammar, members: &[NonterminalId]) -> bool {
    let mut rules = members.iter().flat_map(|&id| rules_of(grammar, id));
    rules.all(|rule| daughters(grammar, rule).any(|id| members.binary_search(&id).is_ok()))
}

fn warning(grammar: &Grammar, members: &[NonterminalId]) -> Option<Diagnostic> {
    let name = quoted_name(grammar, members[0]);
    let needed = if members.len() > 1 { "a category that needs it in turn" } else { "itself" };
    Some(
        Diagnostic::warning(format!("{name} can never be completed"))
            .label(first_head(grammar, members[0])?, format!("each of its rules needs {needed}"))
            .hint("add a rule or an entry that ends the recursion"),
    )
}
