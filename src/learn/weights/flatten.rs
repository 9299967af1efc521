//! Joins a grammar's files into one text in the language, of which a trained grammar is a copy.
//!
//! Each included file stands where its directive stood, and further lexicons come last. A file in
//! another notation is converted.

use std::path::Path;
use std::sync::Arc;

use crate::grammar::{Grammar, Loader, Origin, included};
use crate::learn::model_file;
use crate::syntax::{self, Dialect, Kind, Node, Notation, Statement};
use crate::term::sym;
use crate::text::{Diagnostic, FileId, Source};

/// The same grammar, loaded from one text and with its weights as they are written. `loader` is the
/// one that gave the grammar.
pub fn as_one_file(
    grammar: &Arc<Grammar>,
    loader: &Loader,
) -> Result<Arc<Grammar>, Vec<Diagnostic>> {
    let text = flatten(grammar);
    let first = grammar.sources.get(FileId(0));
    let is_unchanged = text == first.text;
    if is_unchanged && !loader.normalize {
        return Ok(grammar.clone());
    }

    // Places in the joined text are not those of the file, so it has a name of its own.
    let note = if is_unchanged { "" } else { " (as one file).dcg" };
    let source = Source::new(format!("{}{note}", first.name), text);
    let origins = vec![Origin::Text(Arc::new(source))];
    let loaded = Loader { origins, normalize: false, ..loader.clone() }.load();
    let joined = loaded.grammar.ok_or(loaded.diagnostics)?;

    // One file is one name space, in which no predicate replaces another.
    if joined.nonterminals.len() != grammar.nonterminals.len()
        || joined.rules.len() != grammar.rules.len()
    {
        let error = Diagnostic::error(format!("{} cannot be written as one file", first.name));
        return Err(vec![
            error.hint("give the categories of its modules and files different names"),
        ]);
    }
    Ok(joined)
}

fn flatten(grammar: &Grammar) -> String {
    let has_statements = |file: FileId| {
        grammar.statements.iter().any(|statement| statement.span().file == file)
            || grammar.rules.iter().any(|rule| rule.span.file == file)
    };
    let mut waiting = Vec::new();
    for (file, source) in (0..).map(FileId).zip(grammar.sources.iter()) {
        if Some(file) != grammar.library && has_statements(file) {
            waiting.push(source);
        }
    }
    waiting.reverse();

    let mut joiner = Joiner { waiting, text: String::new() };
    let mut dialect = Dialect::default();
    while let Some(source) = joiner.waiting.pop() {
        joiner.append(source, &mut dialect);
    }
    joiner.text
}

/// The text so far, and the files that are not in it yet.
struct Joiner<'a> {
    /// The last is the one that the loader opened first.
    waiting: Vec<&'a Arc<Source>>,
    text: String,
}

impl Joiner<'_> {
    /// Adds a file with those that it includes. This recurses as deeply as the loader already has.
    fn append(&mut self, source: &Arc<Source>, dialect: &mut Dialect) {
        let text = match Notation::of(source) {
            Notation::Kakari => source.text.clone(),
            _ => syntax::convert(source, &mut Vec::new()),
        };
        let own = Arc::new(Source::new("flattened.dcg", model_file::body(&text)));

        let mut copied_byte = 0;
        syntax::read_statements(
            &own,
            FileId(0),
            dialect,
            &mut Vec::new(),
            &mut |statement, dialect| {
                let Statement::Directive { span, goal } = statement else { return };
                let nodes = included(&goal).unwrap_or_default();
                let names: Vec<&str> = nodes.iter().filter_map(file_name).collect();
                if names.is_empty() {
                    return;
                }

                self.text.push_str(&own.text[copied_byte..span.start_byte as usize]);
                copied_byte = span.end_byte as usize;
                for name in names {
                    // A file that has been read before is not read again, and so is not the next.
                    if let Some(next) = self.waiting.pop_if(|next| is_named(next, name)) {
                        self.append(next, dialect);
                    }
                }
            },
        );

        self.text.push_str(&own.text[copied_byte..]);
        if !self.text.ends_with('\n') {
            self.text.push('\n');
        }
    }
}

fn file_name(node: &Node) -> Option<&'static str> {
    match node.kind {
        Kind::Atom(name) | Kind::String(name) => Some(name.name()),
        Kind::Compound(sym::SLASH, ref parts) => file_name(parts.last()?),
        _ => None,
    }
}

/// Whether a directive's `name` for a file, which may lack the extension, is that of a source.
fn is_named(source: &Source, name: &str) -> bool {
    let path = Path::new(&source.name);
    let name = Path::new(name).file_name();
    path.file_name() == name || path.file_stem() == name
}
