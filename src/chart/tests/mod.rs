//! Seeded property tests: the chart against naive references, and each shortcut against its
//! absence.
//!
//! Each test makes random grammars from numbered seeds, and prints the seed and the grammar if it
//! fails. It also fails if too few of its grammars were interesting, so that a generator that has
//! become too tame cannot pass unnoticed. This file has what the tests share.

mod attributes;
mod descent;
mod disjunction;
mod flat_disjunction;
mod mixed;
mod model;
pub mod nested;
mod networks;
mod parses;
mod relaxed;
mod shortcuts;
mod typed;
pub mod weighted;

use std::sync::Arc;

use super::{Parser, Settings};
use crate::corpus::{InputFormat, Sentence};
use crate::forest::{Label, Tree, Visit};
use crate::grammar::{Grammar, Loader};
use crate::text::Diagnostic;

/// The number of random grammars in each test; `KAKARI_CASES` sets another for a long run.
pub fn seeds(usual: u64) -> std::ops::Range<u64> {
    0..std::env::var("KAKARI_CASES").ok().and_then(|cases| cases.parse().ok()).unwrap_or(usual)
}

fn load(text: &str) -> Option<Arc<Grammar>> {
    Loader::of_text("test.dcg", text).load().grammar
}

fn parser(grammar: &Arc<Grammar>, settings: Settings) -> Parser {
    Parser::new(grammar, settings).unwrap()
}

fn parse(parser: &mut Parser, words: &[&str]) -> Result<(), Diagnostic> {
    let lattice = Sentence::of_line(&words.join(" "), InputFormat::Words).lattice(parser.grammar());
    parser.parse(lattice.unwrap())
}

/// The next `most` trees of the last sentence.
fn trees(parser: &mut Parser, most: usize) -> Vec<Tree> {
    std::iter::from_fn(|| parser.next_tree().unwrap()).take(most).collect()
}

/// A tree's bare names and words, as in `(s (p a) b)`.
fn brackets(tree: &Tree) -> String {
    let mut text = String::new();
    for visit in tree.visits() {
        match visit {
            Visit::Enter(index) => match &tree.nodes[index].label {
                Label::Phrase(name) => text += &format!(" ({name}"),
                Label::Word(word) => text += &format!(" {word}"),
            },
            Visit::Leave(index) if matches!(tree.nodes[index].label, Label::Phrase(_)) => {
                text += ")"
            }
            Visit::Leave(_) => {}
        }
    }
    text.trim().into()
}

fn assert_best_first(trees: &[Tree], context: &str) {
    let in_order = trees.is_sorted_by(|one, next| one.log_weight >= next.log_weight - 1e-6);
    assert!(in_order, "out of order in {context}");
}

/// Every sentence of up to `longest` words over `a` and `b`.
fn sentences(longest: usize) -> impl Iterator<Item = Vec<&'static str>> {
    (0..=longest).flat_map(|length| {
        (0..1 << length)
            .map(move |bits| (0..length).map(|at| ["a", "b"][(bits >> at) & 1]).collect())
    })
}
