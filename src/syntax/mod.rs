//! From text to a spanned syntax tree, in every notation; and from the tree back to text.

mod ahead;
mod ast;
mod build;
mod convert;
pub mod expand;
pub mod input;
mod lookalike;
pub mod notation;
mod print;
#[cfg(test)]
mod tests;

use std::borrow::Cow;
use std::sync::Arc;

use crate::text::{Diagnostic, FileId, Source};
pub use ahead::read_ahead;
pub use ast::{Entry, Feature, Kind, Node, Statement, Structure};
pub use convert::convert;
pub use notation::kakari::{is_complete, read_term};
pub use notation::lambda::write_lambda;
pub use notation::{Dialect, DoubleQuotes, Notation};
pub use print::{print_node, print_statement};

/// Takes each statement of a file. One that is only lent is used again for the next like it.
pub type Emit<'a> = dyn FnMut(Cow<Statement>, &mut Dialect) + 'a;

/// Reads a file in any notation, and hands on each statement as soon as it is read. A statement
/// with an error adds to `diagnostics` and is left out.
///
/// `op/3` and the `double_quotes` flag change `dialect`; their directives are handed on too.
pub fn read(
    source: &Arc<Source>,
    file: FileId,
    dialect: &mut Dialect,
    diagnostics: &mut Vec<Diagnostic>,
    statement: &mut Emit,
) {
    let (input, errors) = (input::Input { source, file }, &mut input::Errors::new(diagnostics));
    match Notation::of(source) {
        Notation::Prolog => notation::kakari::read(input, true, dialect, errors, statement),
        Notation::Nltk => {
            notation::nltk::read(input, errors, &mut |read| statement(Cow::Owned(read), dialect))
        }
        Notation::Deflex => {
            notation::deflex::read(input, errors, &mut |read| statement(Cow::Owned(read), dialect))
        }
        Notation::Table => notation::table::read(input, dialect, errors, statement),
        Notation::Kakari => notation::kakari::read(input, false, dialect, errors, statement),
    }
}
