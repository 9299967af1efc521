//! A tree in DELPH-IN's Unified Derivation Format, on one line.
//!
//! ```text
//! (1 subj-head 0 0 3 (2 plural 0 0 2 (3 barn-owl 0 0 2 ("barn owls"))) (4 hoot 0 2 3 ("hoot")))
//! ```
//!
//! A phrase has its number, the name of its rule or entry, a score, and the vertices at its two
//! ends. The words of one entry are one leaf.

use crate::forest::{Label, Tree, Visit};
use crate::grammar::signs::Signs;
use crate::semantics::mrs::quoted;

/// The score of every phrase. Signs are not ranked.
const SCORE: u8 = 0;

pub fn write(tree: &Tree, signs: Option<&Signs>) -> String {
    let mut out = String::new();
    let mut phrase_count = 0;
    let mut words: Vec<&str> = Vec::new();
    for visit in tree.visits() {
        let (Visit::Enter(index) | Visit::Leave(index)) = visit;
        let node = &tree.nodes[index];
        match (&node.label, visit) {
            (Label::Word(word), Visit::Enter(_)) => words.push(word),
            (Label::Word(_), Visit::Leave(_)) => {}
            (Label::Phrase(label), Visit::Enter(_)) => {
                add_leaf(&mut words, &mut out);
                phrase_count += 1;
                let instance = node.rule.and_then(|rule| signs?.instance_of(rule));
                let name = instance.map_or(*label, |instance| instance.name).text();
                let name =
                    name.replace(|each: char| each.is_whitespace() || "()".contains(each), "_");
                let words = &node.words;
                out += &format!(" ({phrase_count} {name} {SCORE} {} {}", words.start, words.end);
            }
            (Label::Phrase(_), Visit::Leave(_)) => {
                add_leaf(&mut words, &mut out);
                out.push(')');
            }
        }
    }
    out.trim_start().into()
}

/// Writes the words that have gathered, if there are any.
fn add_leaf(words: &mut Vec<&str>, out: &mut String) {
    if !words.is_empty() {
        *out += &format!(" ({})", quoted(&words.join(" ")));
        words.clear();
    }
}
