//! NLTK's slash categories, such as `S/NP` for a sentence that lacks a noun phrase.
//!
//! The slash becomes a feature: `'S'{slash: 'NP'}`. But in NLTK a category that is written without
//! a slash has none, whereas a feature that is left out may have any value. So a plain `S` must
//! become `'S'{slash: none}`. That is needed only if the grammar has slashes at all, which takes a
//! first look at the whole file.

use super::grammar::{Rule, Token};
use super::lines::{lines, scan};
use crate::syntax::notation::input::Input;
use crate::term::Symbol;

/// How a grammar uses slashes.
#[derive(Clone, Copy)]
pub struct Slashes {
    /// The feature that stands for `/`.
    pub feature: Symbol,
    /// Whether some category of a production has a slash.
    pub on_categories: bool,
    /// Whether some structure inside a category has one.
    pub on_values: bool,
}

impl Slashes {
    /// Looks through a feature grammar. Lines with errors are passed over, to be reported later.
    pub fn find(input: Input) -> Slashes {
        let text = input.all();
        let feature = Symbol::new(if has_feature_named_slash(text) { "/" } else { "slash" });
        let mut slashes = Slashes { feature, on_categories: false, on_values: false };

        let mut tokens = Vec::new();
        for line in lines(text).filter(|line| text[line.clone()].contains('/')) {
            if scan(input, Rule::feature_line, line, &mut tokens).is_ok() {
                slashes.add_line(input, &tokens);
            }
        }
        slashes
    }

    fn add_line(&mut self, input: Input, tokens: &[Token]) {
        // The category of the production that the token is in.
        let mut category = input.span(0..0);
        let mut previous_slash_end = 0;
        for token in tokens {
            if token.rule == Rule::category && !category.contains(token.span) {
                category = token.span;
            } else if token.rule == Rule::slash {
                // In `S/VP/NP` both slashes end with the category, but only the first is its own.
                let end = token.span.end_byte;
                if end == category.end_byte && end != previous_slash_end {
                    self.on_categories = true;
                } else {
                    self.on_values = true;
                }
                previous_slash_end = end;
            }
        }
    }
}

/// Whether the grammar has `slash=`, `+slash` or `-slash`, and so has taken that name for itself.
fn has_feature_named_slash(text: &str) -> bool {
    text.match_indices("slash").any(|(start, name)| {
        let after = &text[start + name.len()..];
        text[..start].ends_with(['+', '-']) || after.trim_start().starts_with('=')
    })
}
