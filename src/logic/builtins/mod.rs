//! The predicates that are written in Rust.
//!
//! Each has one solution at most. The prelude builds those with several on helpers whose names
//! start with `$`. Each file here has a table of its predicates, and a function for each, which
//! gets the [`Call`] and the dereferenced arguments, and says whether the call succeeds.

mod arithmetic;
mod attempts;
mod call;
mod control;
mod dynamic;
mod format;
mod globals;
mod modules;
mod output;
mod sorting;
mod system;
mod terms;
mod text;
mod waiting;

use super::stop::Fallible;
use crate::term::{Symbol, Term};
pub use arithmetic::evaluate;
pub use call::Call;

/// The function of a built-in, by its number of arguments.
#[derive(Clone, Copy)]
pub enum Builtin {
    Arity0(fn(&mut Call<'_>) -> Fallible<bool>),
    Arity1(fn(&mut Call<'_>, Term) -> Fallible<bool>),
    Arity2(fn(&mut Call<'_>, Term, Term) -> Fallible<bool>),
    Arity3(fn(&mut Call<'_>, Term, Term, Term) -> Fallible<bool>),
    Arity4(fn(&mut Call<'_>, Term, Term, Term, Term) -> Fallible<bool>),
    Arity5(fn(&mut Call<'_>, Term, Term, Term, Term, Term) -> Fallible<bool>),
}

/// Built-ins by their names.
type BuiltinTable = &'static [(&'static str, Builtin)];

impl Builtin {
    pub fn arity(self) -> usize {
        match self {
            Builtin::Arity0(_) => 0,
            Builtin::Arity1(_) => 1,
            Builtin::Arity2(_) => 2,
            Builtin::Arity3(_) => 3,
            Builtin::Arity4(_) => 4,
            Builtin::Arity5(_) => 5,
        }
    }

    /// Calls the function on the call's arguments.
    #[inline]
    pub fn run(self, call: &mut Call<'_>) -> Fallible<bool> {
        match self {
            Builtin::Arity0(function) => function(call),
            Builtin::Arity1(function) => function(call, call.argument(0)),
            Builtin::Arity2(function) => function(call, call.argument(0), call.argument(1)),
            Builtin::Arity3(function) => {
                let [a, b, c] = call.arguments();
                function(call, a, b, c)
            }
            Builtin::Arity4(function) => {
                let [a, b, c, d] = call.arguments();
                function(call, a, b, c, d)
            }
            Builtin::Arity5(function) => {
                let [a, b, c, d, e] = call.arguments();
                function(call, a, b, c, d, e)
            }
        }
    }
}

/// Every built-in, with its name. Where two names are equally like an unknown one, the order
/// decides which is suggested.
pub fn all() -> impl Iterator<Item = (&'static str, Builtin)> {
    let tables = [
        text::characters::BUILTINS,
        format::BUILTINS,
        output::BUILTINS,
        text::BUILTINS,
        text::reading::BUILTINS,
        text::pcre::BUILTINS,
        control::BUILTINS,
        attempts::BUILTINS,
        waiting::BUILTINS,
        dynamic::BUILTINS,
        globals::BUILTINS,
        terms::BUILTINS,
        sorting::BUILTINS,
        modules::BUILTINS,
        system::BUILTINS,
    ];
    tables.into_iter().flatten().copied()
}

fn atom(name: &str) -> Term {
    Term::atom(Symbol::new(name))
}
