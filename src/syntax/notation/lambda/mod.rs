//! Lambda terms in NLTK's notation.
//!
//! `<...>` is read as `'$lambda'(E)`, where `E` is an atom (a constant or a bound variable) or one
//! of:
//!
//! | term | notation |
//! |---|---|
//! | `'$apply'(F, A)` | `F(A)`; `F(A,B)` is `F(A)(B)` |
//! | `'$function'(x, E)`, `'$all'(x, E)`, `'$exists'(x, E)`, `'$iota'(x, E)` | `\x.E`, `all x.E`, ... |
//! | `'$negated'(E)` | `-E` |
//! | `'$and'`, `'$either'`, `'$implies'`, `'$iff'`, `'$equal'`, each of two | `&`, `\|`, `->`, `<->`, `=` |
//! | `'$value'(Term)` | `?Term`: a term from outside, which no binder captures |
//! | `'$fresh'(Variable)` | `@x`: a name that is new at each use of the rule |

mod read;
mod shape;
mod write;

pub use read::{Name, read_enclosed, read_lambda};
pub use shape::{Shape, heap_shape, node_shape};
pub use write::{print, write_lambda};
