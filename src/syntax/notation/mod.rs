//! The notations in which a grammar can be written, and the choice of a reader for a file.
//!
//! Each notation has a folder, and a grammar in `grammar-dsl/` that defines its tokens. `lambda`
//! reads the lambda terms that several notations embed.

mod deflex;
mod dialect;
mod foreign;
pub(super) mod input;
pub(super) mod kakari;
pub mod lambda;
mod lookalike;
mod nltk;
mod table;

use std::sync::Arc;

use crate::text::{Diagnostic, FileId, Source};
pub use dialect::{Dialect, DoubleQuotes, Emit};
use input::{Errors, Input, source_extension};
use kakari::FileKind;

/// A notation for grammars or lexicons.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Notation {
    /// kakari's own language.
    Kakari,
    /// The same language, except that bare braces never hold features.
    Prolog,
    /// NLTK's `.cfg`, `.pcfg` and `.fcfg`.
    Nltk,
    /// The Lisp forms of ATR's lexicons.
    Deflex,
    /// A lexicon that a spreadsheet has saved.
    Table,
}

impl Notation {
    /// Tells the notation from the extension of the source's name or, where that does not settle
    /// it, from the first statement.
    pub fn of(source: &Source) -> Notation {
        match source_extension(source).as_str() {
            "pl" | "pro" | "prolog" => Notation::Prolog,
            "cfg" | "pcfg" | "fcfg" => Notation::Nltk,
            "tsv" | "csv" => Notation::Table,
            _ if looks_like_deflex(&source.text) => Notation::Deflex,
            "dcg" | "lex" => Notation::Kakari,
            _ if looks_like_nltk(&source.text) => Notation::Nltk,
            _ => Notation::Kakari,
        }
    }
}

/// The first line that is neither blank nor a comment, or else the empty string.
fn first_line<'a>(text: &'a str, comment_marks: &[char]) -> &'a str {
    let mut lines = text.lines().map(str::trim);
    lines.find(|line| !line.is_empty() && !line.starts_with(comment_marks)).unwrap_or("")
}

fn looks_like_deflex(text: &str) -> bool {
    const KEYWORD: &str = "deflex";
    let Some(form) = first_line(text, &[';']).strip_prefix('(') else { return false };
    form.trim_start().get(..KEYWORD.len()).is_some_and(|name| name.eq_ignore_ascii_case(KEYWORD))
}

fn looks_like_nltk(text: &str) -> bool {
    let line = first_line(text, &['#', '%']);
    line.contains("->") && !["-->", ":-", ":="].iter().any(|neck| line.contains(neck))
}

/// Reads a file in any notation, and hands on each statement as soon as it is read. A statement
/// with an error adds to `diagnostics` and is left out.
///
/// `op/3` and the `double_quotes` flag change `dialect`. Their directives are handed on too.
pub fn read_statements(
    source: &Arc<Source>,
    file: FileId,
    dialect: &mut Dialect,
    diagnostics: &mut Vec<Diagnostic>,
    emit: &mut Emit,
) {
    let input = Input { source, file };
    let errors = &mut Errors::new(diagnostics);
    match Notation::of(source) {
        Notation::Kakari => kakari::read(input, FileKind::Kakari, dialect, errors, emit),
        Notation::Prolog => kakari::read(input, FileKind::Prolog, dialect, errors, emit),
        Notation::Nltk => nltk::read(input, errors, &mut |statement| emit(statement, dialect)),
        Notation::Deflex => deflex::read(input, errors, &mut |statement| emit(statement, dialect)),
        Notation::Table => table::read(input, dialect, errors, emit),
    }
}
