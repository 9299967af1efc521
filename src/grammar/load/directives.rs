//! Runs the directives that are goals, such as `:- assertz(noun(dog)).`
//!
//! They run in order, after all rules have been compiled, and each only up to its first solution.
//! What they assert stays in the machine's database, which becomes the grammar's.

use std::ops::ControlFlow;

use crate::grammar::signature::Signature;
use crate::grammar::{EntryHost, Grammar};
use crate::logic::{Machine, expand_goal};
use crate::syntax::Node;
use crate::syntax::expand::{Expander, Slots};
use crate::term::Term;
use crate::text::{Diagnostic, Place, suggest};

/// The declarations that are suggested for a misspelt directive.
const COMMON_DECLARATIONS: [&str; 9] = [
    "start",
    "include",
    "features",
    "preferences",
    "tree_shape",
    "dynamic",
    "discontiguous",
    "table",
    "use_module",
];

/// Runs one directive. Returns a warning if it fails, and an error if it is unknown or stops.
pub fn run(grammar: &Grammar, machine: &mut Machine, mut goal: Node) -> Option<Diagnostic> {
    let program = grammar.parsing_program();
    let place = grammar.sources.place(goal.span);
    if let Some(predicate) = Signature::of_goal(&goal)
        && !program.defines(predicate.name, predicate.arity)
    {
        return Some(unknown_directive(predicate, place));
    }

    expand_goal(&mut Expander::default(), &mut goal);
    let mut slots = Slots::default();
    let pattern = slots.pattern(&goal);
    machine.begin();
    machine.heap.clear();
    let term = pattern.build(&mut machine.heap, &mut vec![Term::UNSET; slots.names.len()]);

    let mut has_succeeded = false;
    let result = machine.solve(program, &EntryHost(grammar), term, &mut |_| {
        has_succeeded = true;
        ControlFlow::Break(())
    });
    match result {
        Ok(()) if has_succeeded || machine.halted => None,
        Ok(()) => {
            Some(Diagnostic::warning("this directive failed").label(place, "it has no solution"))
        }
        Err(mut stop) => {
            stop.place_at(goal.span);
            Some(stop.diagnostic(program, &grammar.sources, &machine.limits))
        }
    }
}

fn unknown_directive(Signature { name, arity }: Signature, place: Place) -> Diagnostic {
    let hint = match suggest(name.name(), COMMON_DECLARATIONS.into_iter()) {
        Some(meant) if meant != name.name() => format!("did you mean `{meant}`?"),
        _ => "a directive is a goal, or one of start/1, include/1, features/N, op/3 and dynamic/1"
            .to_owned(),
    };
    Diagnostic::error(format!("unknown directive {name}/{arity}")).label(place, "here").hint(hint)
}
