//! Rewriting a grammar or a lexicon from another notation into kakari's language.

use std::sync::Arc;

use crate::syntax;
use crate::text::{Diagnostic, Source};

/// What [`convert`] made of a text.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Converted {
    /// The text in kakari's language. It is `None` if any statement has an error, since a part of
    /// a grammar would pass for the whole.
    pub text: Option<String>,
    /// The errors and the warnings.
    pub diagnostics: Vec<Diagnostic>,
}

/// Rewrites a grammar or a lexicon in kakari's language, with its comments and its paragraphs.
///
/// The source's name and its content tell its notation. Includes are kept, and not followed.
/// [`input::read_file`](crate::input::read_file) gives the source of a file.
pub fn convert(source: Source) -> Converted {
    converted(source, syntax::convert)
}

/// As [`convert`], with the entries of each word and category packed into one, as
/// [`LoadOptions::pack`](crate::LoadOptions::pack) packs them.
pub fn convert_packed(source: Source) -> Converted {
    converted(source, syntax::convert_packed)
}

fn converted(
    source: Source,
    rewrite: fn(&Arc<Source>, &mut Vec<Diagnostic>) -> String,
) -> Converted {
    let mut diagnostics = Vec::new();
    let text = rewrite(&Arc::new(source), &mut diagnostics);
    let is_whole = !diagnostics.iter().any(Diagnostic::is_fatal);
    Converted { text: is_whole.then_some(text), diagnostics }
}
