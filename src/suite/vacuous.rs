//! Starred lines that pass for the wrong reason.
//!
//! `* the dgo barks` has no parse whatever the rules say, so it tests none of them. The same goes
//! for `* The dog barks.`, since a suite's sentences are split at spaces and nowhere else.

use super::read::{Case, Suite};
use crate::chart::{Parser, relaxed};
use crate::corpus::{InputFormat, Sentence, plain_number};
use crate::explain::why;
use crate::text::{Diagnostic, Place, Remedy};

/// The work that is allowed for finding out where a parse stops.
const REACH_WORK: u64 = 10_000_000;

/// A warning if the starred `case`, which `parser` has just found no parse for, has a word that
/// keeps it from having one. The parser may be used on other sentences.
pub fn warning(parser: &mut Parser, suite: &Suite, case: &Case) -> Option<Diagnostic> {
    // In the other formats an item is a character or a term, which a grammar may well reject.
    if !matches!(suite.format(), InputFormat::Words | InputFormat::Text | InputFormat::Tagged) {
        return None;
    }
    let word = blocking_word(parser)?;

    let message = format!("this starred line tests no rule, since `{word}` is unknown");
    let place = Place::line(&suite.name, case.line, &case.text);
    let warning = Diagnostic::warning(message).label(place, "no rule could give it a parse");
    if suite.format() == InputFormat::Words && parses_as_text(parser, case) {
        return Some(warning.remedy(Remedy::ReadSuiteAsText));
    }
    Some(warning.hint("correct the word, or write `0 :` for the star if the line is to test it"))
}

/// A word of the last sentence that is nowhere in the grammar. Where rules read words into
/// variables, it counts only if the parse stops at it.
fn blocking_word(parser: &Parser) -> Option<String> {
    if let Some(word) = why::unknown_word(parser) {
        return Some(word.into());
    }
    let lattice = parser.lattice();
    let vocabulary = &parser.grammar().vocabulary;
    if vocabulary.replaces_unknown_words || lattice.words.iter().all(|word| word.is_known) {
        return None;
    }

    let reach = relaxed::reach(parser, REACH_WORK).ok()?;
    match &lattice.words[lattice.leaving(reach.vertex)] {
        [word] if !word.is_known && plain_number(lattice.text(word)).is_none() => {
            Some(lattice.text(word).into())
        }
        _ => None,
    }
}

/// Whether the case has a parse when it is cut as ordinary text is. What its goals write is dropped.
fn parses_as_text(parser: &mut Parser, case: &Case) -> bool {
    let sentence = Sentence::of_line(&case.text, InputFormat::Text);
    let Ok(lattice) = sentence.lattice(parser.grammar()) else { return false };
    let has_parse = parser.parse(lattice).is_ok() && matches!(parser.next_tree(), Ok(Some(_)));
    parser.take_output();
    has_parse
}
