//! A kernel that finds the best parse by a large context-free grammar, with Viterbi CKY.
//!
//! A grammar that was trained on a treebank has no features, and is so ambiguous that nearly every
//! category fits nearly every span. The Earley chart would be full, and its edges and links would
//! be pure overhead. Where only the best parse is wanted, this kernel keeps one number for each
//! category and span instead: the log weight of its best derivation. Take the rules
//!
//! ```text
//! s  --> np, vp @ 1.0.        dogs := np @ 0.5.
//! vp --> v, np  @ 0.5.        eat  := v  @ 1.0.       fish := np @ 0.25.
//! ```
//!
//! The table for "dogs eat fish" has these *rows*, shown with weights in place of their logarithms:
//!
//! ```text
//!                   start 0   start 1   start 2
//! np, length 1      0.5       -         0.25
//! v,  length 1      -         1.0       -
//! vp, length 2      -         0.125                 v[1] * np[2] * 0.5
//! s,  length 3      0.0625                          np[0] * vp[1] * 1.0
//! ```
//!
//! Textbook CKY fills a cell at a time. This kernel fills a row at a time, because applying a rule
//! at one split to all spans of one length is an element-wise `max(a + b)` over contiguous numbers,
//! which the compiler vectorises. It keeps no back-pointers either: the best tree is found again
//! from the weights.
//!
//! Weights are `f32`, so derivations that differ by less than its precision count as tied.
//!
//! | file | job |
//! |---|---|
//! | `kernel` | takes a lattice and gives a tree; all that the rest of the crate sees |
//! | `plain` | turns a compiled grammar into numbered rules and a lexicon |
//! | `grammar` | binarises those rules and puts them in order |
//! | `active` | selects the rules that one sentence can use |
//! | `parser` | fills the table, from the shortest spans to the longest |
//! | `rows` | applies the rules to all spans of one length |
//! | `table` | holds the finished rows |
//! | `derivation` | finds the best derivation in a full table |
//! | `lanes` | the arithmetic that is vectorised |

mod active;
mod derivation;
mod grammar;
mod kernel;
mod lanes;
mod parser;
mod plain;
mod rows;
mod table;
#[cfg(test)]
mod tests;

pub use kernel::Kernel;
