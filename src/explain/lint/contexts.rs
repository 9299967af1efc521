//! Pattern entries whose `preceded_by` or `followed_by` cannot be checked.
//!
//! A category that runs in Prolog's order reads a list of words, and sees no text around them. So it
//! takes any word of the list that the entry's own expression matches.

use rustc_hash::FxHashSet;

use super::survey::quoted_name;
use super::warnings::Warnings;
use crate::grammar::{Grammar, Mode, NonterminalId, Step};
use crate::text::{Diagnostic, Span};

pub fn patterns(grammar: &Grammar, warnings: &mut Warnings) {
    if grammar.regexes.is_empty() {
        return;
    }

    let is_procedural = |&id: &NonterminalId| grammar.nonterminal(id).mode == Mode::Procedural;
    let mut todo: Vec<NonterminalId> = grammar.nonterminal_ids().filter(is_procedural).collect();
    let mut seen: FxHashSet<NonterminalId> = todo.iter().copied().collect();
    let mut unchecked = Vec::new();
    while let Some(id) = todo.pop() {
        let rules = grammar.nonterminal(id).rules.iter().map(|&rule| grammar.rule(rule));
        for (pc, step) in rules.flat_map(|rule| grammar.steps(rule)) {
            match step {
                Step::Call(called) if !seen.contains(&called.nonterminal) => {
                    seen.insert(called.nonterminal);
                    todo.push(called.nonterminal);
                }
                Step::Match(regex, _) if grammar.regexes.has_context(*regex) => {
                    unchecked.push((id, grammar.instruction(pc).span));
                }
                _ => {}
            }
        }
    }
    warnings
        .add_each(&mut unchecked.into_iter().map(|(id, span)| Some(warning(grammar, id, span))));
}

fn warning(grammar: &Grammar, id: NonterminalId, span: Span) -> Diagnostic {
    let name = quoted_name(grammar, id);
    Diagnostic::warning(format!("{name} is read in Prolog's order, where a pattern has no context"))
        .label(grammar.sources.place(span), "what stands around this word is not checked there")
        .hint("call it from rules without a cut, `->`, `\\+` or a side effect")
}
