//! Lambda terms on the heap: reducing them, and comparing them by what they mean.
//!
//! `<...>` is `'$lambda'(E)`, where `E` is an atom (a constant or a bound variable) or one of:
//!
//! | term | notation |
//! |---|---|
//! | `'$apply'(F, A)` | `F(A)`; `F(A,B)` is `F(A)(B)` |
//! | `'$function'(x, E)`, `'$all'(x, E)`, `'$exists'(x, E)`, `'$iota'(x, E)` | `\x.E`, `all x.E`, ... |
//! | the same with `'$binds'('X', X)` for `x` | `\X.E`, where `X` is a variable of the rule |
//! | `'$negated'(E)` | `-E` |
//! | `'$and'`, `'$either'`, `'$implies'`, `'$iff'`, `'$equal'`, each of two | `&`, `\|`, `->`, `<->`, `=` |
//! | `'$value'(Term)` | `?Term`: a term from outside, in which only `'$binds'` captures anything |
//! | `'$fresh'(Variable)` | `@x`: a name that is new at each use of the rule |
//! | `'$fresh'(Variable, x)` | `@@x`: the same, but called `x` if that name is still free |
//!
//! A term stays as its rule built it, so the names that the grammar chose are those that are shown.
//! It is reduced whenever it is compared with another, and when its parse is read out.

mod canonical;
mod distinct;
mod normal_form;
mod reduce;
mod shape;
mod unify;

pub use canonical::Rewriter;
pub use distinct::{has_rigid_occurrence, may_become_equal};
pub use normal_form::{NormalForm, Part};
pub use reduce::{Irreducible, NormalSizes, normal_form};
pub use shape::{Shape, heap_shape, is_variable_name};
pub use unify::FreshNames;

use super::{Term, sym};

/// The `Functor` cell of a lambda term. Two compounds that have it may be equal although their
/// arguments differ, so whatever compares terms cell by cell must leave them to the unifier.
pub const LAMBDA: Term = Term::functor(sym::LAMBDA, 1);
