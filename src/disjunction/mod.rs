//! Disjunctive descriptions, which are kept packed for as long as possible.
//!
//! `sheep := n{num: (sg | pl)}` is one entry, not two. Its category is the *definite part*
//! `n{num: N}`, together with an [`OpenDisjunction`] which says that `N` is `sg` or `pl`. The open
//! disjunctions of a parse travel with its terms, as [`Constraints`]. When unification binds `N`,
//! the [`Checker`] kills the disjuncts that clash, and takes one that is left alone. A *reading* is
//! one consistent choice of a disjunct for every disjunction.
//!
//! The solver, in the order in which to read it:
//!
//! | module                  | job                                                              |
//! |-------------------------|------------------------------------------------------------------|
//! | `description`, `factor` | disjunctions as the grammar has them, and making them small      |
//! | `open`, `constraints`   | disjunctions in force; `encoding` turns them into a term         |
//! | `one_of`                | the disjunctions that words of the input bring with them          |
//! | `waiting`               | `dif`, `freeze`, `when` and `not`, which travel with them         |
//! | `checker`               | the operations on them, and trying out one choice                |
//! | `propagate`             | killing disjuncts, and taking those that are forced              |
//! | `components`            | which disjunctions depend on each other                          |
//! | `fold`                  | whether there is a reading, the best, their number, their weight |
//! | `split`, `readings`     | listing readings, in any order or best first                     |
//! | `unreachable`           | dropping the disjunctions that can no longer matter              |
//!
//! `show` is presentation. It writes what is still open back into a term for people to read, and
//! nothing in the solver depends on it.

mod checker;
mod components;
mod constraints;
mod description;
mod encoding;
mod factor;
mod fold;
mod one_of;
mod open;
mod propagate;
mod readings;
mod show;
mod split;
mod unreachable;
mod waiting;

pub use checker::Checker;
pub use components::components;
pub use constraints::Constraints;
pub use description::{Choice, Description, Disjunct, Disjunction, DisjunctionId};
pub use factor::{Case, Factored, factor, factor_in_full};
pub use fold::Weighed;
pub use one_of::MAX_CONSTANTS;
pub use open::OpenDisjunction;
pub use propagate::Strength;
pub use readings::{Rank, Readings, rank};
pub use show::{
    DisjunctionNames, Packing, chain, drop_blanks, shorten_disjunctions, with_goals, without_goals,
    write_exclusions,
};
pub use unreachable::Weights;
pub use waiting::{Changes, Verdict, Waiting, is_condition};
