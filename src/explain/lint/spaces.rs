//! Words with a space in them, which a sentence that is cut at spaces never has.
//!
//! The writer of `'new york' := np.` most likely meant `[new, york] := np.`

use super::survey::is_own;
use super::warnings::Warnings;
use crate::grammar::{Grammar, Step};
use crate::term::{Tag, quote_atom};
use crate::text::{Diagnostic, SharedSort, Span};

pub fn words(grammar: &Grammar, warnings: &mut Warnings) {
    let mut spaced = Vec::new();
    for instruction in &grammar.code {
        if let Step::Word(pattern) = &instruction.step
            && pattern.root().is(Tag::Atom)
        {
            let word = pattern.root().symbol().name();
            if has_space(word) && is_own(grammar, instruction.span) {
                spaced.push((instruction.span, word));
            }
        }
    }

    // One written word is compiled once for each solution of its entry.
    spaced.shared_sort();
    spaced.dedup();
    warnings
        .add_each(&mut spaced.into_iter().map(|(span, word)| Some(warning(grammar, span, word))));
}

/// A word that is nothing but white space is left alone: it belongs to a grammar of characters.
fn has_space(word: &str) -> bool {
    word.contains(char::is_whitespace) && !word.trim().is_empty()
}

fn warning(grammar: &Grammar, span: Span, word: &str) -> Diagnostic {
    let parts: Vec<_> = word.split_whitespace().map(quote_atom).collect();
    Diagnostic::warning(format!("the word `{word}` has a space in it"))
        .label(grammar.sources.place(span), "a sentence that is cut at spaces never has it")
        .hint(format!("write [{}]", parts.join(", ")))
}
