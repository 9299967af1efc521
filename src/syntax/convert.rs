//! A file in any notation, rewritten in the language with its comments and its paragraphs.

use std::sync::Arc;

use super::input::range;
use super::{Dialect, Notation, print_node, print_statement, read_statements, read_term};
use crate::text::{Diagnostic, FileId, Source};

/// Statements with errors add to `diagnostics`, and the result is then of no use.
pub fn convert(source: &Arc<Source>, diagnostics: &mut Vec<Diagnostic>) -> String {
    let notation = Notation::of(source);
    let (mut out, mut done_byte) = (String::new(), 0);
    read_statements(
        source,
        FileId(0),
        &mut Dialect::default(),
        diagnostics,
        &mut |statement, dialect| {
            let range = range(statement.span());
            write_layout(&mut out, source.text.get(done_byte..range.start).unwrap_or(""), notation);
            done_byte = done_byte.max(range.end);
            let written = &source.text[range];
            if keeps_comments(written, notation, dialect) {
                out += written;
            } else {
                if matches!(notation, Notation::Deflex) {
                    write_layout(&mut out, &inner_comments(written), notation);
                }
                out += &print_statement(&statement, &dialect.operators);
            }
        },
    );
    write_layout(&mut out, &source.text[done_byte..], notation);
    out.truncate(out.trim_end().len());
    out.extend((!out.is_empty()).then_some('\n'));
    out
}

/// Whether a statement may have comments inside, and can be left as it is for their sake.
fn keeps_comments(written: &str, notation: Notation, dialect: &Dialect) -> bool {
    let reading = |prolog| {
        let dialect = Dialect { prolog, ..dialect.clone() };
        let node = read_term(&Arc::new(Source::new("", written)), FileId(0), &dialect).ok();
        node.map(|node| print_node(&node, &dialect.operators))
    };
    matches!(notation, Notation::Kakari | Notation::Prolog)
        && (written.contains('%') || written.contains("/*"))
        && (notation == Notation::Kakari || reading(true) == reading(false))
}

fn inner_comments(written: &str) -> String {
    written
        .lines()
        .filter_map(|line| line.find(';').map(|at| format!("{}\n", &line[at..])))
        .collect()
}

/// Ends the last statement's line, and writes the comments and blank lines that stood after it.
fn write_layout(out: &mut String, layout: &str, notation: Notation) {
    let mut lines = layout.split('\n').enumerate().peekable();
    while let Some((index, line)) = lines.next() {
        let comment = match notation {
            Notation::Kakari | Notation::Prolog => line.trim_end().to_owned(),
            Notation::Nltk => as_comment(line, '#'),
            Notation::Deflex => as_comment(line, ';'),
            Notation::Table => String::new(),
        };
        let is_at_line_start = out.is_empty() || out.ends_with('\n');
        if index == 0 && !is_at_line_start {
            out.extend([if comment.is_empty() { "" } else { "  " }, comment.trim_start(), "\n"]);
        } else if !comment.is_empty()
            || (lines.peek().is_some() && !out.is_empty() && !out.ends_with("\n\n"))
        {
            out.extend([&comment, "\n"]);
        }
    }
}

fn as_comment(line: &str, mark: char) -> String {
    let line = line.trim();
    let text = line.trim_start_matches(mark);
    if text.len() == line.len() {
        String::new()
    } else {
        "%".repeat(line.len() - text.len()) + text
    }
}
