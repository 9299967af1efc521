//! The parser that pest derives for one line of an NLTK grammar.

pub use kakari_dsl::nltk::{Grammar, Rule};

use crate::syntax::notation::input;

pub type Token = input::Token<Rule>;
