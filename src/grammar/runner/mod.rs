//! The one place that says what the steps of a rule mean.
//!
//! A rule is applied four times over in kakari: by the chart, when a parse is read out, in the
//! search for a near miss, and when that miss is explained. They differ only in what happens when
//! two values clash and when a goal has no solution, so each supplies just that.
//!
//! - A [`ClashPolicy`] says how terms are built and unified. Its provided methods are the meaning
//!   of the steps: reading a word or a category, an equation, a constraint, the rule's head.
//! - A [`Search`] says how goals are solved, and [`explore`] tries every way through the rule's
//!   forks and loops with it. Whoever already knows the way takes its steps one by one instead.
//!
//! | who | a clash | a goal with no solution | the way through the rule |
//! |---|---|---|---|
//! | the chart ([`Runner`]) | ends the attempt | ends the attempt | is searched for |
//! | reading out ([`Rerun`]) | ends the attempt | cannot occur | was recorded |
//! | the relaxed parser | has a cost | has a cost | is searched for |
//! | `why` | is noted | is noted | was recorded |
//!
//! For example, `s --> np{num: N}, ([does] ; {N = pl}), vp.` is a call, a fork, a word or an
//! equation, a call and the head. After the `np` has been read, `explore` arrives twice: once at
//! the word, and once at `vp`, unless `N` is `sg` and the policy refuses the clash.

mod any_order;
mod event;
mod exact;
mod input;
mod policy;
mod progress;
mod rerun;
mod search;

pub use event::{Event, Outcome, Split};
pub use exact::Runner;
pub use input::{Gaps, Input};
pub use policy::{ClashPolicy, Parts, Strict};
pub use progress::Progress;
pub use rerun::Rerun;
pub use search::{Search, explore};
