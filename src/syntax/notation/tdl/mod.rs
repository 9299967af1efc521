//! Reads a grammar in DELPH-IN's Type Description Language, from ACE's `config.tdl` on.
//!
//! ```text
//! noun-lex := word & [ SYNSEM.HEAD noun, ARGS < #x > ].       in an environment of types
//! dog := noun-lex & [ STEM < "dog" > ].                       among lexical entries
//!
//! :- type('noun-lex'{synsem: {head: noun}, args: cons{first: X, rest: null}} < word).
//! :- instance(entry, dog, 'noun-lex'{stem: cons{first: "dog", rest: null}}).
//! ```
//!
//! What a definition means depends on the environment in which its file is included, and what a list
//! means depends on the settings. So unlike the other readers, this one follows includes itself, and
//! gives the statements of the whole grammar.
//!
//! | file | job |
//! |---|---|
//! | `scan`, `faults` | cut a text into the tokens of statements, by `grammar-dsl/tdl.pest` |
//! | `walk` | opens files, and keeps track of the environment |
//! | `config` | the settings, and the files that they name |
//! | `definition`, `value` | turn one definition into directives |

mod config;
mod definition;
mod faults;
mod scan;
mod value;
mod walk;

use std::io;
use std::path::Path;
use std::sync::Arc;

use pest::Parser;

use super::input::{Errors, Input};
use crate::syntax::ast::{Kind, Node, Statement};
use crate::term::Symbol;
use crate::text::{Diagnostic, Encoding, FileId, Files, Source, Span};
use scan::{Grammar, Rule};
pub use value::ListTypes;
use walk::{Environment, Walk};

/// Takes what the reader finds.
pub trait Host {
    /// Takes a file that has been opened, and gives the number for its spans.
    fn add_source(&mut self, path: &Path, source: Arc<Source>) -> FileId;

    fn add_statement(&mut self, statement: Statement);
}

/// How a text in TDL is to be read.
pub struct Reading<'a> {
    /// Where the files that it names are found.
    pub files: &'a dyn Files,
    pub encoding: Encoding,
    /// The list types of the grammar that the text adds entries to, if it is such a lexicon.
    pub as_lexicon: Option<ListTypes>,
}

/// Whether a text begins with a statement of TDL, or is a configuration.
pub fn fits(text: &str) -> bool {
    let begins_with = |rule| {
        let first = Grammar::parse(rule, text).ok().and_then(|mut pairs| pairs.next());
        first.is_some_and(|first| first.as_rule() != Rule::EOI)
    };
    // A faulty entry of the language would pass for a setting.
    begins_with(Rule::tdl_statement)
        || (config::is_config(text) && begins_with(Rule::config_statement))
}

/// Reads a text and all that it includes, and gives the list types that it has used. Definitions
/// that stand in no environment are types, or else entries if the text is a lexicon.
pub fn read(
    input: Input,
    reading: &Reading,
    host: &mut dyn Host,
    diagnostics: &mut Vec<Diagnostic>,
) -> ListTypes {
    let list_types = reading.as_lexicon.unwrap_or_else(|| ListTypes::likely_in(input.all()));
    let mut walk = Walk::new(reading, host, diagnostics, list_types);
    if config::is_config(input.all()) {
        config::read(&mut walk, input);
    } else if reading.as_lexicon.is_some() {
        walk.read_definitions(input, Environment::instances("entry"));
    } else {
        walk.read_definitions(input, Environment::Types);
    }
    walk.list_types
}

/// Reads a text where there are no other files.
pub(super) fn read_alone(input: Input, errors: &mut Errors, emit: &mut dyn FnMut(Statement)) {
    let reading = Reading { files: &NoFiles, encoding: Encoding::default(), as_lexicon: None };
    let mut diagnostics = Vec::new();
    read(input, &reading, &mut Alone { file: input.file, emit }, &mut diagnostics);
    for diagnostic in diagnostics {
        errors.push(diagnostic);
    }
}

struct NoFiles;

impl Files for NoFiles {
    fn open(&self, _: &Path) -> io::Result<Box<dyn io::Read + Send>> {
        Err(io::ErrorKind::NotFound.into())
    }

    fn size(&self, _: &Path) -> Option<u64> {
        None
    }
}

/// The host of a text that can include no other.
struct Alone<'a> {
    file: FileId,
    emit: &'a mut dyn FnMut(Statement),
}

impl Host for Alone<'_> {
    fn add_source(&mut self, _: &Path, _: Arc<Source>) -> FileId {
        self.file
    }

    fn add_statement(&mut self, statement: Statement) {
        (self.emit)(statement);
    }
}

/// `:- name(arguments...)`.
fn directive(span: Span, name: &str, arguments: Vec<Node>) -> Statement {
    Statement::Directive { span, goal: Node::compound(span, Symbol::new(name), arguments) }
}

/// The symbol for a name of TDL, in which case does not count.
fn lower_case(name: &str) -> Symbol {
    if name.bytes().all(|byte| byte.is_ascii() && !byte.is_ascii_uppercase()) {
        Symbol::new(name)
    } else {
        Symbol::new(&name.to_lowercase())
    }
}

fn atom(span: Span, name: &str) -> Node {
    Node::atom(span, lower_case(name))
}

fn string(span: Span, text: &str) -> Node {
    Node { span, kind: Kind::String(Symbol::new(text)) }
}

/// A text without the backslashes that only protect the character after them.
fn unescaped(text: &str) -> String {
    let mut plain = String::with_capacity(text.len());
    let mut characters = text.chars();
    while let Some(character) = characters.next() {
        plain.push(if character == '\\' { characters.next().unwrap_or('\\') } else { character });
    }
    plain
}
