//! Rewriting a grammar or a lexicon from another notation into kakari's language.

use std::sync::Arc;

use super::LoadOptions;
use crate::syntax::{self, Notation};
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
/// The source's name and its content tell its notation. Includes are kept and not followed, except
/// in TDL, where they decide what a file means.
/// [`input::read_file`](crate::input::read_file) gives the source of a file.
pub fn convert(source: Source) -> Converted {
    LoadOptions::default().convert(source)
}

impl LoadOptions {
    /// As [`convert`], with the entries packed if [`pack`](Self::pack) is set. The files of a
    /// grammar in TDL come from [`files`](Self::files).
    pub fn convert(&self, source: Source) -> Converted {
        let source = Arc::new(source);
        let mut diagnostics = Vec::new();
        let text = if Notation::of(&source) == Notation::Tdl {
            syntax::convert_tdl(&source, &*self.files, self.encoding, &mut diagnostics)
        } else if self.pack {
            syntax::convert_packed(&source, &mut diagnostics)
        } else {
            syntax::convert(&source, &mut diagnostics)
        };
        let is_whole = !diagnostics.iter().any(Diagnostic::is_fatal);
        Converted { text: is_whole.then_some(text), diagnostics }
    }
}
