//! Words that the grammar does not have.

use std::ops::Range;

use super::Finding;
use super::words::Words;
use crate::corpus::{Word, plain_number};
use crate::grammar::{Grammar, Step};
use crate::term::quote_atom;
use crate::text::suggest;

const MAX_SHOWN: usize = 5;

/// The known word that an unknown one is probably meant to be.
fn suggestion(grammar: &Grammar, words: &Words, word: &Word) -> Option<&'static str> {
    suggest(words.lattice.text(word), grammar.vocabulary.iter())
}

/// Whether a word has several characters, of which a string in some rule reads the first.
fn is_for_string(grammar: &Grammar, word: &str) -> bool {
    let reads = |step: &Step| matches!(*step, Step::Character(first) if word.starts_with(first));
    word.chars().nth(1).is_some() && grammar.code.iter().any(|each| reads(&each.step))
}

pub fn finding(grammar: &Grammar, words: &Words, word: &Word) -> Finding {
    let (vertices, meant) = (word.from..word.to, suggestion(grammar, words, word));
    let typed = words.lattice.text(word);
    let is_for_string = is_for_string(grammar, typed);
    let meant = meant.filter(|meant| !is_for_string || meant.chars().nth(1).is_some());
    let (number, text) = (words.number(word.from), words.text(&vertices));
    let question = meant.map(|meant| format!("; did you mean `{meant}`?")).unwrap_or_default();
    let message = format!("word {number}, `{text}`, is unknown{question}");
    let mut finding =
        Finding::new("unknown_word", message).fact("words", vec![number]).fact("suggestion", meant);
    finding.note = finding.note.label(words.place(&vertices), "no rule or entry has this word");
    if is_for_string && meant.is_none() {
        finding.note.advise(crate::text::Remedy::ReadCharacters(quote_atom(typed).into()));
    }
    finding
}

/// The first few words that nothing can read.
pub fn findings(grammar: &Grammar, words: &Words) -> Vec<Finding> {
    if grammar.vocabulary.reads_unknown_words() {
        return Vec::new();
    }
    let unknown = words.lattice.words.iter().filter(|word| !word.is_known);
    unknown.take(MAX_SHOWN).map(|word| finding(grammar, words, word)).collect()
}

/// For a grammar whose words are in facts: a remark on a word that is in none of them.
pub fn hint(grammar: &Grammar, words: &Words, vertices: &Range<u32>) -> Option<String> {
    let lattice = words.lattice;
    let word = lattice.words[lattice.leaving(vertices.start)]
        .iter()
        .find(|word| word.to == vertices.end)?;
    let meant = (!word.is_known && plain_number(lattice.text(word)).is_none())
        .then(|| suggestion(grammar, words, word))??;
    Some(format!("`{}` is nowhere in the grammar; did you mean `{meant}`?", lattice.text(word)))
}
