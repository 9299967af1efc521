//! The labels of one note, while they are gathered. Remarks on one place are joined.

use crate::explain::why::Finding;
use crate::explain::why::words::{Vertices, Words};
use crate::grammar::Grammar;
use crate::text::Span;

#[derive(Default)]
pub struct Labels {
    words: Vec<Remarks<Vertices>>,
    spans: Vec<Remarks<Span>>,
}

/// All that is said of one stretch of words, or of one span of the grammar.
struct Remarks<T> {
    target: T,
    texts: Vec<String>,
}

fn add<T: PartialEq>(all: &mut Vec<Remarks<T>>, target: T, text: String) {
    match all.iter_mut().find(|known| known.target == target) {
        Some(known) if known.texts.contains(&text) => {}
        Some(known) => known.texts.push(text),
        None => all.push(Remarks { target, texts: vec![text] }),
    }
}

impl Labels {
    /// Adds a remark on words of the sentence.
    pub fn on_words(&mut self, words: Vertices, remark: String) {
        add(&mut self.words, words, remark);
    }

    /// Adds a remark on a part of the grammar.
    pub fn on_span(&mut self, span: Span, remark: String) {
        add(&mut self.spans, span, remark);
    }

    /// Adds a remark on a step, unless something in it has one already.
    pub fn on_step(&mut self, step: Span, remark: String) {
        if !self.spans.iter().any(|known| step.contains(known.target)) {
            self.on_span(step, remark);
        }
    }

    pub fn has_words(&self) -> bool {
        !self.words.is_empty()
    }

    /// Gives a finding the labels on the sentence, and then those on the grammar.
    pub fn add_to(self, mut finding: Finding, grammar: &Grammar, words: &Words) -> Finding {
        for Remarks { target, texts } in self.words {
            finding = finding.label(words.place(&target), texts.join(", "));
        }
        for Remarks { target, texts } in self.spans {
            finding = finding.label(grammar.sources.place(target), texts.join("; "));
        }
        finding
    }
}
