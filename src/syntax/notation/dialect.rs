//! The settings that directives change while a file is being read.

use crate::syntax::ast::Statement;
use crate::term::Operators;

/// What `"text"` is read as: the Prolog flag `double_quotes`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum DoubleQuotes {
    /// A string.
    #[default]
    String,
    /// A list of character codes.
    Codes,
    /// A list of atoms of one character.
    Chars,
    /// An atom.
    Atom,
}

impl DoubleQuotes {
    /// The value of the flag.
    pub fn name(self) -> &'static str {
        match self {
            DoubleQuotes::String => "string",
            DoubleQuotes::Codes => "codes",
            DoubleQuotes::Chars => "chars",
            DoubleQuotes::Atom => "atom",
        }
    }
}

/// The settings under which terms are read. Directives change them for the text that follows.
#[derive(Clone, Debug, Default)]
pub struct Dialect {
    pub operators: Operators,
    pub double_quotes: DoubleQuotes,
    /// Whether only `_{...}` and `name{...}` are feature structures, as in a `.pl` file.
    pub prolog: bool,
}

/// Receives each statement of a file. It may change the dialect in which the rest is read, as an
/// included file does.
pub type Emit<'a> = dyn FnMut(Statement, &mut Dialect) + 'a;
