//! Runs the directives that wait for the whole grammar, and says what went wrong with a directive.
//!
//! They run in order, after all rules have been compiled, and each only up to its first solution.
//! What they assert stays in the machine's database, which becomes the grammar's.

use std::ops::ControlFlow;

use crate::grammar::signature::Signature;
use crate::grammar::{EntryHost, Grammar};
use crate::logic::{Machine, Program, Stop, expand_goal};
use crate::syntax::Node;
use crate::syntax::expand::{Expander, Slots};
use crate::term::Term;
use crate::text::{Diagnostic, Place, Severity, suggest};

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

/// A directive that is a goal, such as `:- assertz(noun(dog)).`
pub struct Directive {
    pub goal: Node,
    pub is_in_prolog: bool,
    /// The predicate that it lacked when it was tried in its place.
    pub missing: Option<Term>,
}

/// Runs one directive, and returns what there is to say if it fails or stops.
pub fn run(grammar: &Grammar, machine: &mut Machine, directive: Directive) -> Option<Diagnostic> {
    let Directive { mut goal, is_in_prolog, .. } = directive;
    let program = grammar.parsing_program();
    let place = grammar.sources.place(goal.span);
    if let Some(predicate) = Signature::of_goal(&goal)
        && !program.defines(predicate.name, predicate.arity)
        && !machine.database.defines(predicate.name, predicate.arity)
    {
        let error = unknown_directive(program, predicate, place);
        return Some(if is_in_prolog {
            Diagnostic { severity: Severity::Warning, ..error }
        } else {
            error
        });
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
        Ok(()) => Some(failed(place)),
        Err(mut stop) => {
            stop.place_at(goal.span);
            let diagnostic = stop.diagnostic(program, &grammar.sources, &machine.limits);
            Some(if is_in_prolog { as_in_prolog(diagnostic, &stop) } else { diagnostic })
        }
    }
}

pub fn failed(place: Place) -> Diagnostic {
    Diagnostic::warning("this directive failed").label(place, "it has no solution")
}

/// Prolog goes on loading after an error in a directive, so in its files that is a warning. A limit
/// is not, since the directive might have ended.
pub fn as_in_prolog(diagnostic: Diagnostic, stop: &Stop) -> Diagnostic {
    match stop {
        Stop::Thrown { .. } => Diagnostic { severity: Severity::Warning, ..diagnostic },
        _ => diagnostic,
    }
}

fn unknown_directive(
    program: &Program,
    Signature { name, arity }: Signature,
    place: Place,
) -> Diagnostic {
    let libraries = program.missing_libraries().join(") or library(");
    let hint = match suggest(name.name(), COMMON_DECLARATIONS.into_iter()) {
        Some(meant) if meant != name.name() => format!("did you mean `{meant}`?"),
        _ if !libraries.is_empty() => {
            format!("it may be from library({libraries}), which kakari does not have")
        }
        _ => "a directive is a goal, or one of start/1, include/1, features/N, op/3 and dynamic/1"
            .to_owned(),
    };
    Diagnostic::error(format!("unknown directive {name}/{arity}")).label(place, "here").hint(hint)
}
