//! Why a sentence has no parse, or where its parses differ.
//!
//! For a sentence that fails, the reasons are tried from the most telling to the least:
//!
//! 1. A word that the grammar does not have (`unknown`).
//! 2. A near miss: an analysis in which only a few constraints fail. `miss` finds and ranks these,
//!    and `telling` puts the faults of the best into words.
//! 3. How far the parse got, and which phrases there are (`stuck`).
//!
//! Before all these comes another category that it would parse as, if the start was only a guess
//! (`other_start`). Where the fault lies in a stretch such as `7:00`, `cut_up` adds
//! how to read it as one word.
//!
//! For a sentence that parses, `ambiguity` finds the choices that tell its parses apart.

mod ambiguity;
mod cut_up;
mod effort;
mod finding;
mod miss;
mod names;
mod other_start;
mod places;
mod stuck;
mod telling;
mod unknown;
mod words;

pub use effort::Detail;
pub use finding::{Explanation, Finding, FindingKind};
pub use unknown::unknown_word;

use crate::chart::Parser;
use crate::chart::relaxed::{self, Reach};
use crate::corpus::{InputFormat, Sentence};
use words::Words;

/// Explains the sentence that `parser` has just parsed without an error. Its trees can still be
/// asked for afterwards.
pub fn explain(parser: &Parser, sentence: &Sentence, detail: Detail) -> Explanation {
    let words = Words::new(parser.grammar(), sentence, parser.lattice());
    let findings = match parser.forest().root() {
        Some(_) => ambiguity::findings(parser, &words, detail.effort()),
        None => {
            let mut findings = of_failure(parser, &words, detail);
            if sentence.format == InputFormat::Text && !parser.grammar().signs.are_parsed() {
                cut_up::add_hint(&mut findings, &words);
            }
            if let Some(other) = other_start::finding(parser, &words) {
                findings.retain(|finding| finding.kind() != FindingKind::Fragments);
                findings.insert(0, other);
            }
            findings
        }
    };
    Explanation { findings }
}

/// Says that the parser's last sentence, which has no parse, would parse as another category. This
/// takes far less time than an explanation.
pub fn other_start(parser: &Parser, sentence: &Sentence) -> Option<Finding> {
    other_start::finding(parser, &Words::new(parser.grammar(), sentence, parser.lattice()))
}

fn of_failure(parser: &Parser, words: &Words, detail: Detail) -> Vec<Finding> {
    let grammar = parser.grammar();
    let effort = detail.effort();
    let unknown_words = unknown::findings(grammar, words);
    if !unknown_words.is_empty() {
        return unknown_words;
    }

    let misses = miss::nearest(parser, effort);
    if let Ok(misses) = &misses {
        let faults = telling::findings(parser, words, misses, effort);
        if !faults.is_empty() {
            return faults;
        }
    }

    // Where categories share a nonterminal, any phrase is predicted wherever one is, so the point
    // at which the parse stops says nothing.
    let has_reach =
        !grammar.signs.are_parsed() && grammar.nonterminals.iter().all(|each| !each.is_typed);
    let mut findings = Vec::new();
    if has_reach && let Ok(reach) = relaxed::reach(parser, effort.search_work) {
        findings.push(of_reach(parser, words, &reach));
    }
    if (detail == Detail::Full || !has_reach)
        && let Ok(cover) = relaxed::fragments(parser, effort.search_work)
    {
        findings.extend(stuck::fragments(grammar, words, &cover));
        if findings.is_empty() && !has_reach {
            findings.push(stuck::no_phrase(words));
        }
    }
    if findings.is_empty() || misses.is_err() && detail == Detail::Full {
        let mut finding =
            Finding::new(FindingKind::GaveUp, "the search for a nearest miss was given up");
        finding.note.hint = Some("try a shorter sentence that fails in the same way".into());
        findings.push(finding);
    }
    findings
}

/// Says where the parse stopped, or that the word there is unknown.
fn of_reach(parser: &Parser, words: &Words, reach: &Reach) -> Finding {
    let grammar = parser.grammar();
    let lattice = words.lattice;
    if let [word] = &lattice.words[lattice.leaving(reach.vertex)]
        && !word.is_known
        && !grammar.vocabulary.replaces_unknown_words
    {
        // A word that a rule reads is called unknown only if it looks like a slip.
        let is_read = !reach.refusals.is_empty();
        if !is_read || unknown::hint(grammar, words, &(word.from..word.to)).is_some() {
            return unknown::finding(grammar, words, word);
        }
    }
    stuck::progress(grammar, parser.start(), words, reach)
}
