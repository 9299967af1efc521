//! What goals can learn of the run itself: the time, the work done and the reader's settings.
//!
//! `statistics/2` and the flags are built on these, in `grammar-dsl/prelude/system.pl`.

use std::sync::LazyLock;
use std::time::{Instant, SystemTime};

use super::Builtin::{Arity0, Arity1};
use super::{BuiltinTable, Call, atom};
use crate::logic::stop::Fallible;
use crate::syntax::DoubleQuotes;
use crate::term::{Number, Term};

pub const BUILTINS: BuiltinTable = &[
    ("get_time", Arity1(|call, time| unify_float(call, time, seconds_since_1970()))),
    ("$elapsed_seconds", Arity1(|call, time| unify_float(call, time, elapsed_seconds()))),
    ("$inferences", Arity1(inferences)),
    ("$double_quotes", Arity1(double_quotes)),
    ("abolish_all_tables", Arity0(abolish_all_tables)),
];

/// The time since a goal first asked for it. Programs use only the difference of two readings.
pub fn elapsed_seconds() -> f64 {
    static START: LazyLock<Instant> = LazyLock::new(Instant::now);
    START.elapsed().as_secs_f64()
}

pub fn seconds_since_1970() -> f64 {
    SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_secs_f64()
}

fn unify_float(call: &mut Call<'_>, term: Term, value: f64) -> Fallible<bool> {
    let value = call.heap().new_number(&Number::Float(value));
    call.unify(term, value)
}

fn inferences(call: &mut Call<'_>, count: Term) -> Fallible<bool> {
    let spent = i64::try_from(call.machine.inferences()).unwrap_or(i64::MAX);
    let spent = call.heap().new_integer(spent);
    call.unify(count, spent)
}

fn double_quotes(call: &mut Call<'_>, meaning: Term) -> Fallible<bool> {
    let name = match call.program.dialect.double_quotes {
        DoubleQuotes::String => "string",
        DoubleQuotes::Codes => "codes",
        DoubleQuotes::Chars => "chars",
        DoubleQuotes::Atom => "atom",
    };
    call.unify(meaning, atom(name))
}

fn abolish_all_tables(call: &mut Call<'_>) -> Fallible<bool> {
    call.machine.tables.forget_complete();
    Ok(true)
}
