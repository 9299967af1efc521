//! Words with a space in them, which a sentence that is cut at spaces never has.

use super::Linter;
use crate::grammar::Step;
use crate::syntax::Notation;
use crate::term::{Tag, quote_atom};
use crate::text::Diagnostic;

impl Linter<'_> {
    pub(super) fn spaced_words(&mut self) {
        let words = self.grammar.code.iter().filter_map(|each| match &each.step {
            Step::Word(word) if word.root().is(Tag::Atom) => {
                Some((each.span, word.root().symbol().name()))
            }
            _ => None,
        });
        let is_spaced = |word: &str| word.contains(char::is_whitespace) && !word.trim().is_empty();
        let mut found: Vec<_> =
            words.filter(|&(span, word)| is_spaced(word) && self.is_own(span)).collect();
        found.sort_unstable();
        found.dedup();
        self.warn(found, |this, (span, word)| {
            let parts = word.split_whitespace();
            let meant = if Notation::of(this.grammar.sources.get(span.file)) == Notation::Nltk {
                let quoted = |part: &str| {
                    if part.contains('\'') { format!("\"{part}\"") } else { format!("'{part}'") }
                };
                parts.map(quoted).collect::<Vec<_>>().join(" ")
            } else {
                format!("[{}]", parts.map(quote_atom).collect::<Vec<_>>().join(", "))
            };
            Some(
                Diagnostic::warning(format!("the word `{word}` has a space in it"))
                    .label(this.place(span), "a sentence that is cut at spaces never has it")
                    .hint(format!("write {meant}")),
            )
        });
    }
}
