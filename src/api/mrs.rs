//! Meanings in Minimal Recursion Semantics, as [`Tree::mrs`](crate::Tree::mrs) gives them.
//!
//! ```
//! use kakari::mrs::Mrs;
//!
//! let rain: Mrs = "[ TOP: h0 RELS: < [ _rain_v LBL: h0 ARG0: e1 [ e TENSE: past ] ] > ]".parse()?;
//! assert_eq!(rain.predications[0].predicate, "_rain_v");
//!
//! let same: Mrs = "[ TOP: h7 RELS: < [ _rain_v LBL: h7 ARG0: e2 [ e TENSE: past ] ] > ]".parse()?;
//! assert!(rain.is_isomorphic_to(&same));
//! # Ok::<(), kakari::Error>(())
//! ```

use std::str::FromStr;

use super::Error;
use crate::semantics::mrs::read;
pub use crate::semantics::mrs::{Argument, Constraint, Mrs, Predication, Variable};
use crate::text::{Place, normalise};

/// Reads SimpleMRS.
impl FromStr for Mrs {
    type Err = Error;

    fn from_str(text: &str) -> Result<Mrs, Error> {
        let text = normalise(text);
        let place_of = |at| Place { range_byte: at..at, ..Place::line("MRS", 1, &text) };
        Ok(read(&text, &place_of)?)
    }
}
