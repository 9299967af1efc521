//! Inui and Kotani's grammar of tag sequences (2001), which is learned from brackets alone.
//!
//! A phrase's category is the sequence of its own tags, and a rule divides a sequence into parts.
//! The tree `((N P) V)` gives the two rules `N P | V` and `N | P` (`grammar`).
//!
//! The `parser` divides the sentence from the top down. A sequence that was seen as a phrase is
//! divided by its counted rules, and any other by n-grams over tags and the split mark (`ngrams`).

pub mod file;
mod grammar;
mod ngrams;
mod options;
mod parser;
#[cfg(test)]
mod tests;
mod witten_bell;

pub use grammar::{TagGrammar, TaggedWord};
pub use options::{TagsOptions, TagsScore};
pub use parser::{TagParse, TagParser};
