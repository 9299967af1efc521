//! A grammar's files as one text in the language, which a trained grammar is a copy of.

use std::path::Path;
use std::sync::Arc;

use crate::grammar::{Grammar, included};
use crate::learn::model_file;
use crate::syntax;
use crate::syntax::{Dialect, Kind, Notation, Statement};
use crate::text::{FileId, Source};

/// Each included file stands in the place of its directive, and further lexicons come last.
pub fn flatten(grammar: &Grammar) -> String {
    let files = (0..).map(FileId).zip(grammar.sources.iter());
    let has_statements = |file: FileId| {
        grammar.statements.iter().any(|statement| statement.span().file == file)
            || grammar.rules.iter().any(|rule| rule.span.file == file)
    };
    // They are in the order in which they were opened.
    let mut files: Vec<&Arc<Source>> = files
        .filter(|&(file, _)| Some(file) != grammar.library && has_statements(file))
        .map(|(_, source)| source)
        .collect();
    files.reverse();
    let (mut text, mut dialect) = (String::new(), Dialect::default());
    while let Some(source) = files.pop() {
        append(source, &mut files, &mut dialect, &mut text);
    }
    text
}

/// Recurses as deeply as the loader already has.
fn append(
    source: &Arc<Source>,
    files: &mut Vec<&Arc<Source>>,
    dialect: &mut Dialect,
    out: &mut String,
) {
    let text = match Notation::of(source) {
        Notation::Kakari => source.text.clone(),
        _ => syntax::convert(source, &mut Vec::new()),
    };
    let own = Arc::new(Source::new("flattened.dcg", model_file::body(&text)));
    let mut done_byte = 0;
    syntax::read(&own, FileId(0), dialect, &mut Vec::new(), &mut |statement, dialect| {
        let Statement::Directive { span, goal } = &*statement else { return };
        let name = |node: &syntax::Node| match node.kind {
            Kind::Atom(name) | Kind::String(name) => Some(name.name()),
            _ => None,
        };
        let names: Vec<&str> = included(goal).unwrap_or_default().iter().filter_map(name).collect();
        if !names.is_empty() {
            out.push_str(&own.text[done_byte..span.start_byte as usize]);
            done_byte = span.end_byte as usize;
        }
        for name in names {
            // A file that has been read before is not read again.
            let is_it = |next: &mut &Arc<Source>| {
                let path = Path::new(&next.name);
                let name = Path::new(name).file_name();
                path.file_name() == name || path.file_stem() == name
            };
            if let Some(next) = files.pop_if(is_it) {
                append(next, files, dialect, out);
            }
        }
    });
    out.push_str(&own.text[done_byte..]);
    out.extend((!out.ends_with('\n')).then_some('\n'));
}
