//! Test suites: sentences, each with what is expected of its parses.
//!
//! | file | job |
//! |---|---|
//! | `read` | the notation of a suite, with one case a line |
//! | `profile` | an \[incr tsdb()\] profile as a suite |
//! | `judge` | parses one case, and lists what is wrong with the result |
//! | `vacuous` | warns of a starred line that passes for the wrong reason |
//! | `expected` | holds an expected category or meaning against a parse |
//! | `template`, `nltk_form` | the two ways in which that is done: as a term, and as NLTK's text |
//! | `meanings` | holds the MRSs of a profile against those of the parses |
//! | `coverage` | the rules and entries that no case has used |

mod coverage;
mod expected;
mod judge;
mod meanings;
mod nltk_form;
mod profile;
mod read;
mod template;
mod vacuous;

pub use coverage::{Coverage, Unused, Usage};
pub use judge::{Judge, Problem, Verdict, Wanted};
pub use profile::{is_profile, read_profile};
pub use read::{Case, Suite, read_count};
