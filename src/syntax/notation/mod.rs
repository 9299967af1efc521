//! Which notation a file is in, and the settings that directives change.

pub mod deflex;
pub mod kakari;
pub mod lambda;
pub mod nltk;
pub mod table;

use crate::term::Operators;
use crate::text::Source;

/// What `"text"` is read as: the Prolog flag `double_quotes`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum DoubleQuotes {
    #[default]
    String,
    Codes,
    Chars,
    Atom,
}

/// The settings under which terms are read.
#[derive(Clone, Debug, Default)]
pub struct Dialect {
    pub operators: Operators,
    pub double_quotes: DoubleQuotes,
    /// Whether only `_{...}` and `name{...}` are feature structures, as in a `.pl` file.
    pub prolog: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Notation {
    Kakari,
    Prolog,
    Nltk,
    Deflex,
    Table,
}

impl Notation {
    /// By the name's extension or, where that does not settle it, by the first statement.
    pub fn of(source: &Source) -> Notation {
        let first_line = |comments: &[char]| {
            let mut lines = source.text.lines().map(str::trim);
            lines.find(|line| !line.is_empty() && !line.starts_with(comments)).unwrap_or("")
        };
        let is_deflex = || {
            let form = first_line(&[';']).strip_prefix('(').map(str::trim_start);
            form.and_then(|form| form.get(..6))
                .is_some_and(|name| name.eq_ignore_ascii_case("deflex"))
        };
        let is_nltk = || {
            let line = first_line(&['#', '%']);
            line.contains("->") && !["-->", ":-", ":="].iter().any(|neck| line.contains(neck))
        };
        match extension(source).as_str() {
            "pl" | "pro" | "prolog" => Notation::Prolog,
            "cfg" | "pcfg" | "fcfg" => Notation::Nltk,
            "tsv" | "csv" => Notation::Table,
            _ if is_deflex() => Notation::Deflex,
            "dcg" | "lex" => Notation::Kakari,
            _ if is_nltk() => Notation::Nltk,
            _ => Notation::Kakari,
        }
    }
}

/// The extension of the source's name, in lower case.
pub fn extension(source: &Source) -> String {
    let extension = std::path::Path::new(&source.name).extension();
    extension.map(|extension| extension.to_string_lossy().to_lowercase()).unwrap_or_default()
}
