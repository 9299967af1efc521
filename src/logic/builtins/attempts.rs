//! The prelude's access to the machine's attempts, which `logic/attempts.rs` explains.

use super::Builtin::{Arity0, Arity1, Arity2, Arity3};
use super::{BuiltinTable, Call, atom};
use crate::logic::attempts::{AttemptId, Manner, Reason};
use crate::logic::stop::Fallible;
use crate::term::Term;
use crate::text::thresholds;

/// A first attempt takes no more than this fraction of the limit on inferences.
const LIMIT_PER_FIRST_BUDGET: u64 = 16;

pub const BUILTINS: BuiltinTable = &[
    ("$budgets", Arity2(budgets)),
    ("$begin_attempt", Arity3(begin)),
    ("$exit_attempt", Arity1(exit)),
    ("$resume_attempt", Arity1(resume)),
    ("$end_attempt", Arity0(|call| Ok(call.machine.attempts.end().is_some()))),
    ("$running_attempt", Arity2(running)),
    ("$note_progress", Arity0(note_progress)),
    ("$give_up", Arity1(give_up)),
    ("$given_up", Arity2(given_up)),
];

const MANNERS: [(&str, Manner); 4] = [
    ("usual", Manner::Usual),
    ("distinct", Manner::Distinct),
    ("patient", Manner::Patient),
    ("firm", Manner::Firm),
];

const REASONS: [(&str, Reason); 3] = [
    ("overdue", Reason::Overdue),
    ("looping", Reason::Looping),
    ("generating", Reason::Generating),
];

fn value_named<T: Copy>(call: &mut Call<'_>, table: &[(&str, T)], name: Term) -> Fallible<T> {
    let text = call.name(name)?.text();
    match table.iter().find(|(each, _)| *each == text) {
        Some(&(_, value)) => Ok(value),
        None => Err(call.domain_error("option", name)),
    }
}

fn name_of<T: PartialEq>(table: &[(&str, T)], value: &T) -> Term {
    table.iter().find(|(_, each)| each == value).map_or(Term::NIL, |(name, _)| atom(name))
}

/// `'$budgets'(-First, -PerWord)` gives the budget of a first attempt, and what clauses may take for
/// each word before the chart is asked.
fn budgets(call: &mut Call<'_>, first: Term, per_word: Term) -> Fallible<bool> {
    let share_of_limit = call.machine.limits.inferences / LIMIT_PER_FIRST_BUDGET;
    let budget = share_of_limit.clamp(1, thresholds().first_attempt_inferences);
    call.unify_all(&[
        (first, Term::index(budget as usize)),
        (per_word, Term::index(thresholds().attempt_inferences_per_word)),
    ])
}

/// `'$begin_attempt'(+Manner, +Budget, -Attempt)`.
fn begin(call: &mut Call<'_>, manner: Term, budget: Term, attempt: Term) -> Fallible<bool> {
    let manner = value_named(call, &MANNERS, manner)?;
    let budget = call.natural(budget)? as u64;
    let AttemptId(index) = call.machine.begin_attempt(manner, budget, call.stacks.choices.level());
    call.unify(attempt, Term::index(index))
}

/// `'$exit_attempt'(-Count)` notes a solution of the running attempt, and counts it.
fn exit(call: &mut Call<'_>, count: Term) -> Fallible<bool> {
    let now = call.machine.footprint();
    call.machine.attempts.note_effects(&now);
    let Some(solutions) = call.machine.attempts.exit() else { return Ok(false) };
    call.unify(count, Term::index(solutions))
}

/// `'$resume_attempt'(+Attempt)`.
fn resume(call: &mut Call<'_>, attempt: Term) -> Fallible<bool> {
    let id = AttemptId(call.natural(attempt)?);
    let now = call.machine.footprint();
    let inferences = call.machine.inferences();
    call.machine.attempts.resume(id, inferences, now);
    Ok(true)
}

/// `'$running_attempt'(-Manner, -Progress)` fails if there is none. One that has had an effect is
/// `firm`.
fn running(call: &mut Call<'_>, manner: Term, progress: Term) -> Fallible<bool> {
    let now = call.machine.footprint();
    call.machine.attempts.note_effects(&now);
    let Some(attempt) = call.machine.attempts.running() else { return Ok(false) };
    call.unify_all(&[
        (manner, name_of(&MANNERS, &attempt.manner)),
        (progress, Term::index(attempt.progress)),
    ])
}

fn note_progress(call: &mut Call<'_>) -> Fallible<bool> {
    call.machine.attempts.note_progress();
    Ok(true)
}

/// `'$give_up'(+Reason)` throws the ball of the running attempt.
fn give_up(call: &mut Call<'_>, reason: Term) -> Fallible<bool> {
    let reason = value_named(call, &REASONS, reason)?;
    Err(call.machine.attempts.give_up(reason, &mut call.machine.heap))
}

/// `'$given_up'(-Reason, -Solutions)` tells of the attempt whose ball has just been caught.
fn given_up(call: &mut Call<'_>, reason: Term, solutions: Term) -> Fallible<bool> {
    let Some(given_up) = call.machine.attempts.take_given_up() else { return Ok(false) };
    call.machine.tables.abandon(given_up.table_depth);
    call.unify_all(&[
        (reason, name_of(&REASONS, &given_up.reason)),
        (solutions, Term::index(given_up.solutions)),
    ])
}
