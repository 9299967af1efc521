//! Presentation: writing what is still open back into a term, as the language would say it.
//!
//! The solver has `n{num: N}` and an open disjunction on `N`. A person wants to read
//! `n{num: (sg | pl)}`. The terms that this module builds are only for showing. A `|` in them is
//! `'$or'/2` and a `not` is `'$exclude'/1`, so that a goal's own `'|'(a, b)` or `not(a)` is not
//! taken for one. The writer spells them as the language does. A long list of alternatives is cut short with `...`. No result of
//! parsing depends on anything here.
//!
//! | module       | job                                                                    |
//! |--------------|------------------------------------------------------------------------|
//! | `packing`    | the whole task for one term                                            |
//! | `table`      | what some variables can be together, and writing that into a term      |
//! | `simplify`   | making a table short enough to read                                    |
//! | `exclusions` | writing `not(a)`                                                       |
//! | `conditions` | writing the other waiting constraints                                  |
//! | `shared`     | writing a disjunction that occurs twice                                |
//! | `variables`  | keeping a variable the same in all the categories of a tree            |
//! | `shorten`    | cutting a long list of alternatives short                              |
//! | `terms`      | small operations on the terms that are shown                           |

mod conditions;
mod exclusions;
mod packing;
mod shared;
mod shorten;
mod simplify;
mod table;
mod terms;
mod variables;

pub use exclusions::write_exclusions;
pub use packing::Packing;
pub use shared::DisjunctionNames;
pub use shorten::shorten_disjunctions;
pub use terms::{chain, drop_blanks, with_goals, without_goals};
