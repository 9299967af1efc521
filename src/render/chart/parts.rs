//! What the table and the trace both show: the sentence, categories and rules.

use crate::corpus::Lattice;
use crate::forest::Tree;
use crate::grammar::{Grammar, RuleId};
use crate::render::categories;
use crate::render::escape::visible;
use crate::render::wrap::wrap;
use crate::text::Span;

/// A category of the chart, which comes as a tree of one node.
pub fn category(grammar: &Grammar, tree: &Tree) -> String {
    categories::labels(tree, &grammar.dialect.operators).concat()
}

/// The category that a rule has made. A sign is too large to show, and goes by its rule's name.
pub fn made_by(grammar: &Grammar, rule: Option<RuleId>, tree: &Tree) -> String {
    instance_name(grammar, rule).map_or_else(|| category(grammar, tree), String::from)
}

/// The name of a rule or an entry, in a grammar of signs.
pub fn instance_name(grammar: &Grammar, rule: Option<RuleId>) -> Option<&'static str> {
    Some(grammar.signs.instance_of(rule?)?.name.name())
}

/// A part of the grammar's text, on one line.
pub fn source_text(grammar: &Grammar, span: Span) -> String {
    grammar.sources.text(span).split_whitespace().collect::<Vec<_>>().join(" ")
}

/// The file and the line of a rule.
pub fn rule_place(grammar: &Grammar, rule: RuleId) -> String {
    let place = grammar.sources.place(grammar.rule(rule).body_span);
    let (line, _) = place.line_and_column();
    format!("{}:{line}", place.source.name)
}

/// For each vertex but the last, the shortest word that leaves it, or an empty text if none does.
pub fn shortest_words(lattice: &Lattice) -> impl Iterator<Item = &str> {
    (0..lattice.end).map(|vertex| {
        let leaving = lattice.words[lattice.leaving(vertex)].iter();
        leaving.min_by_key(|word| word.to).map_or("", |word| lattice.text(word))
    })
}

/// The sentence with the number of each vertex: `0 owls 1 hoot 2`.
pub fn numbered_sentence(lattice: &Lattice, width: usize) -> String {
    let mut text = String::new();
    for (vertex, word) in shortest_words(lattice).enumerate() {
        let word = if word.is_empty() { word.into() } else { visible(word) };
        text += &format!("{vertex} {word} ");
    }
    text += &lattice.end.to_string();
    wrap(&text, width).join("\n") + "\n"
}
