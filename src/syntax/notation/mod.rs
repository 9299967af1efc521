//! The notations in which a grammar can be written.
//!
//! Each notation has a folder, and a grammar in `grammar-dsl/` that defines its tokens. `lambda`
//! reads the lambda terms that several notations embed, and `choice` tells which notation a file is
//! in.

mod choice;
mod conllu;
mod deflex;
mod dialect;
pub(super) mod foreign;
pub(super) mod input;
pub(super) mod kakari;
pub mod lambda;
mod lookalike;
mod nltk;
mod table;
pub mod tdl;
mod unimorph;
mod weighted;

use std::sync::Arc;

use crate::text::{Diagnostic, FileId, Source};
pub use choice::Notation;
pub use dialect::{Dialect, DoubleQuotes, Emit};
use input::{Errors, Input};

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
    let read = Notation::of(source).reader().read;
    read(Input { source, file }, dialect, &mut Errors::new(diagnostics), emit);
}
