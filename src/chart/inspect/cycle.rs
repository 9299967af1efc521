//! Telling which rules give a sentence infinitely many parses.
//!
//! With `a --> b` and `b --> a`, every `a` is also a `b` over the same words, and so an `a` again.
//! The forest has a cycle there, and the warning names it as `a --> b --> a`.

use crate::forest::Forest;
use crate::grammar::Grammar;
use crate::text::Diagnostic;

/// A warning that points at the rules of the forest's first cycle, if it has one.
pub fn cycle_warning(grammar: &Grammar, forest: &Forest) -> Option<Diagnostic> {
    let cycle = forest.cycles.first()?;
    let head_of = |rule| match grammar.signs.instance_of(rule) {
        Some(instance) => instance.name.name(),
        None => grammar.nonterminal(grammar.rule(rule).head).name.name(),
    };
    let mut names: Vec<&str> = forest.rules_in(cycle).into_iter().map(head_of).collect();
    names.dedup();
    if let Some(&first) = names.first() {
        names.push(first);
    }

    let message = format!("infinitely many parses, because of the cycle {}", names.join(" --> "));
    let warning = forest.label_cycle(grammar, Diagnostic::warning(message), cycle);
    Some(warning.hint("each time round, these rules read no word"))
}
