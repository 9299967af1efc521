//! Projective dependency parsing: from the cost of each link to the cheapest trees.
//!
//! A link joins a *modifier* to its *head*. The things that are linked are a sentence's *units*:
//! its bunsetsu if it has any, and else its words. The algorithms call them all words.
//!
//! A tree is written as its `heads`, one for each word. As in CoNLL-U, a head counts from 1, and 0
//! stands for the root. Everywhere else words count from 0.
//!
//! ```text
//! words   I   saw   a   girl
//! heads   2   0     4   2
//! ```
//!
//! `search` finds trees in a table of [`Costs`], by `eisner` or by `kato_ehara`, and does not know
//! where the costs came from. `penalties` asks a grammar for them, and `learn::dependency` asks a
//! trained model. `declared` needs no costs: it reads the links that a parse's own rules declare.

mod bracketing;
mod conventions;
mod costs;
pub mod declared;
mod eisner;
mod kato_ehara;
mod penalties;
mod projective;
mod search;
#[cfg(test)]
mod tests;

pub use bracketing::Bracketings;
pub use conventions::CONVENTIONS;
pub use costs::{Costs, check_length};
pub use penalties::{Labels, Penalties};
pub use projective::is_projective;
pub use search::{Algorithm, NoTree, Search, Wanted};
