//! Words that the grammar does not have.

use super::words::{Vertices, Words, word_between};
use super::{Finding, FindingKind};
use crate::chart::Parser;
use crate::corpus::{Word, plain_number};
use crate::grammar::{Grammar, Step};
use crate::term::quote_atom;
use crate::text::{Remedy, suggest};

/// The most unknown words of one sentence that are reported.
const MAX_SHOWN: usize = 5;

/// The first word of the parser's last sentence that nothing can read. Unlike an explanation, it
/// takes no time worth speaking of.
pub fn unknown_word(parser: &Parser) -> Option<&str> {
    if parser.grammar().vocabulary.reads_unknown_words() {
        return None;
    }
    let lattice = parser.lattice();
    lattice.words.iter().find(|word| !word.is_known).map(|word| lattice.text(word))
}

/// A finding for each of the first few words that nothing can read.
pub fn findings(grammar: &Grammar, words: &Words) -> Vec<Finding> {
    if grammar.vocabulary.reads_unknown_words() {
        return Vec::new();
    }
    let unknown = words.lattice.words.iter().filter(|word| !word.is_known);
    unknown.take(MAX_SHOWN).map(|word| finding(grammar, words, word)).collect()
}

pub fn finding(grammar: &Grammar, words: &Words, word: &Word) -> Finding {
    let typed = words.lattice.text(word);
    let is_for_string = is_for_string(grammar, typed);
    let mut meant = suggest(typed, grammar.words());
    if is_for_string {
        // A single character is in the vocabulary as a part of the string, and not as a word.
        meant = meant.filter(|meant| meant.chars().nth(1).is_some());
    }

    let vertices = word.from..word.to;
    let number = words.number(word.from);
    let question = meant.map(|meant| format!("; did you mean `{meant}`?")).unwrap_or_default();
    let message = format!("word {number}, `{}`, is unknown{question}", words.text(&vertices));
    let mut finding = Finding::new(FindingKind::UnknownWord, message)
        .label(words.place(&vertices), "no rule or entry has this word")
        .fact("words", vec![number])
        .fact("suggestion", meant);
    if is_for_string && meant.is_none() {
        finding.note.advise(Remedy::ReadCharacters(quote_atom(typed).into()));
    }
    finding
}

/// Whether a word has several characters, of which a string in some rule reads the first.
fn is_for_string(grammar: &Grammar, word: &str) -> bool {
    let reads = |step: &Step| matches!(*step, Step::Character(first) if word.starts_with(first));
    word.chars().nth(1).is_some() && grammar.code.iter().any(|each| reads(&each.step))
}

/// For a grammar whose words are in facts: a remark on a word that is in none of them.
pub fn hint(grammar: &Grammar, words: &Words, vertices: &Vertices) -> Option<String> {
    let word = word_between(words.lattice, vertices)?;
    let typed = words.lattice.text(word);
    if word.is_known || plain_number(typed).is_some() {
        return None;
    }
    let meant = suggest(typed, grammar.vocabulary.iter())?;
    Some(format!("`{typed}` is nowhere in the grammar; did you mean `{meant}`?"))
}
