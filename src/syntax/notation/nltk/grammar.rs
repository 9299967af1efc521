//! The parser that pest derives for one line of an NLTK grammar.

use crate::syntax::notation::input;

#[derive(pest_derive::Parser)]
#[grammar = "../grammar-dsl/nltk.pest"]
pub struct Grammar;

pub type Token = input::Token<Rule>;
