//! The names of a grammar that could finish the one being typed.

use crate::api::Grammar;
use crate::grammar;
use crate::term::is_name_char;
use crate::text::{SharedSort, suggest};

/// What the text at the cursor is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Expected {
    /// A sentence. Its words are offered, or categories if no word fits, since the first word of a
    /// line may yet become the head of a rule.
    Sentence,
    /// A statement, a goal or a term. Categories, features and words are offered.
    Terms,
    /// The name of a category.
    Category,
    /// The name of a type.
    Type,
}

/// What could stand in place of the name before the cursor.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Completions {
    /// Where that name starts.
    pub start_byte: usize,
    /// The whole names that begin with it, sorted.
    pub candidates: Vec<String>,
}

impl Completions {
    /// Completes the end of `before`, from its last space or colon, with names of the caller's own.
    pub fn among(before: &str, names: &[&str]) -> Completions {
        Completions::after(before, |letter| matches!(letter, ' ' | ':'), &mut names.iter().copied())
    }

    /// The names that begin with what follows the last boundary in `before`.
    fn after(
        before: &str,
        is_boundary: fn(char) -> bool,
        names: &mut dyn Iterator<Item = &str>,
    ) -> Completions {
        let prefix = before.rsplit(is_boundary).next().unwrap_or(before);
        let mut found: Vec<&str> = names.filter(|name| name.starts_with(prefix)).collect();
        found.shared_sort();
        found.dedup();
        let candidates = found.into_iter().map(String::from).collect();
        Completions { start_byte: before.len() - prefix.len(), candidates }
    }
}

/// Completes the name at the end of `before`, which is the text up to the cursor.
pub fn complete(grammar: &Grammar, before: &str, expected: Expected) -> Completions {
    let grammar = grammar.inner();
    let ends_name = |letter| !is_name_char(letter);
    match expected {
        Expected::Sentence => {
            let words = Completions::after(before, char::is_whitespace, &mut grammar.words());
            if !words.candidates.is_empty() {
                return words;
            }
            Completions::after(before, ends_name, &mut categories(grammar))
        }
        Expected::Terms => {
            let features = grammar.feature_uses.iter().map(|feature| feature.name.name());
            let mut names = categories(grammar).chain(features).chain(grammar.words());
            Completions::after(before, ends_name, &mut names)
        }
        Expected::Category => Completions::among(before, &categories(grammar).collect::<Vec<_>>()),
        Expected::Type => {
            let order = grammar.types.iter().map(|declared| &declared.types.hierarchy);
            let names = order.flat_map(|order| order.ids().map(|id| order.name(id).name()));
            Completions::among(before, &names.collect::<Vec<_>>())
        }
    }
}

/// The names of the categories, without the helpers that compiling has added.
fn categories(grammar: &grammar::Grammar) -> impl Iterator<Item = &'static str> {
    let names = grammar.nonterminals.iter().map(|nonterminal| nonterminal.name.name());
    names.filter(|name| !name.starts_with('$'))
}

/// The one of `names` that `typed` is probably a slip for, if any is near enough.
pub fn nearest_name<'a>(typed: &str, names: &[&'a str]) -> Option<&'a str> {
    suggest(typed, names.iter().copied())
}
