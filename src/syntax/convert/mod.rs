//! Rewrites a file of any notation in kakari's language, with its comments and its paragraphs.
//!
//! Each statement is printed from its syntax tree. The *layout* between two statements is copied
//! from the text: comments get the mark `%`, and a run of blank lines becomes one. A tree has no
//! comments, so a statement that has some inside it is copied as it is, where that means the same.

mod fold;
mod tdl;

use std::ops::Range;
use std::sync::Arc;

use super::ast::Statement;
use super::notation::input::range;
use super::notation::kakari::read_term;
use super::notation::{Dialect, Notation, read_statements};
use super::pack::{Packed, Packer};
use super::print::{print_node, print_statement};
use crate::text::{Diagnostic, FileId, Source};

pub use tdl::convert as convert_tdl;

/// The text of `source` in the language. Statements with errors add to `diagnostics`, and the
/// result is then of no use.
pub fn convert(source: &Arc<Source>, diagnostics: &mut Vec<Diagnostic>) -> String {
    rewrite(source, diagnostics, None)
}

/// As [`convert`], with the entries of each word and category packed in the place of the first.
pub fn convert_packed(source: &Arc<Source>, diagnostics: &mut Vec<Diagnostic>) -> String {
    let mut packer = Packer::default();
    let dialect = &mut Dialect::default();
    read_statements(source, FileId(0), dialect, &mut Vec::new(), &mut |statement, _| {
        if let Statement::Entry(entry) = statement {
            packer.add(entry);
        }
    });
    rewrite(source, diagnostics, Some(&mut packer.finish()))
}

/// `replacements` has what is to stand in the place of each entry.
fn rewrite(
    source: &Arc<Source>,
    diagnostics: &mut Vec<Diagnostic>,
    mut replacements: Option<&mut dyn Iterator<Item = Packed>>,
) -> String {
    let notation = Notation::of(source);
    let mut out = String::new();
    let mut done_byte = 0;
    let dialect = &mut Dialect::default();
    read_statements(source, FileId(0), dialect, diagnostics, &mut |statement, dialect| {
        // Several statements may come from one line or row, and then have no layout between them.
        let range = range(statement.span());
        write_layout(&mut out, layout(source, done_byte..range.start, notation), notation);
        done_byte = done_byte.max(range.end);

        let packed = match (&statement, &mut replacements) {
            (Statement::Entry(_), Some(replacements)) => replacements.next(),
            _ => None,
        };
        let written = &source.text[range];
        match packed {
            Some(Packed::Absorbed) => done_byte = after_line_end(&source.text, done_byte),
            Some(Packed::Group(entry)) => {
                out += &print_statement(&Statement::Entry(entry), &dialect.operators);
            }
            _ if should_be_copied(written, notation, dialect) => out += written,
            _ => {
                if notation == Notation::Deflex {
                    write_layout(&mut out, &lisp_comments(written), notation);
                }
                out += &print_statement(&statement, &dialect.operators);
            }
        }
    });
    write_layout(&mut out, layout(source, done_byte..source.text.len(), notation), notation);

    out.truncate(out.trim_end().len());
    if !out.is_empty() {
        out.push('\n');
    }
    out
}

/// The text between two statements. In a treebank that is other words, and no layout.
fn layout(source: &Source, range_byte: Range<usize>, notation: Notation) -> &str {
    source.text.get(range_byte).filter(|_| notation != Notation::Conllu).unwrap_or("")
}

/// The start of the next line, if nothing but spaces follow `at_byte` on its own.
fn after_line_end(text: &str, at_byte: usize) -> usize {
    let rest = text[at_byte..].trim_start_matches([' ', '\t']);
    if rest.starts_with('\n') { text.len() - rest.len() + 1 } else { at_byte }
}

/// Whether a statement may have comments inside, and can be left as it is for their sake.
fn should_be_copied(written: &str, notation: Notation, dialect: &Dialect) -> bool {
    let may_have_comments = written.contains('%') || written.contains("/*");
    match notation {
        Notation::Kakari => may_have_comments,
        Notation::Prolog => may_have_comments && reads_alike_outside_prolog(written, dialect),
        _ => false,
    }
}

/// Whether a statement of a `.pl` file has no braces that another file would take for features.
fn reads_alike_outside_prolog(written: &str, dialect: &Dialect) -> bool {
    let source = Arc::new(Source::new("", written));
    let reprint = |dialect: Dialect| {
        let node = read_term(&source, FileId(0), &dialect).ok()?;
        Some(print_node(&node, &dialect.operators))
    };
    reprint(Dialect { prolog: true, ..dialect.clone() })
        == reprint(Dialect { prolog: false, ..dialect.clone() })
}

/// The comments inside a Lisp form, each on a line of its own.
fn lisp_comments(form: &str) -> String {
    let mut comments = String::new();
    for line in form.lines() {
        if let Some(start) = line.find(';') {
            comments.extend([&line[start..], "\n"]);
        }
    }
    comments
}

/// Ends the last statement's line, and writes the comments and blank lines that stood after it.
fn write_layout(out: &mut String, layout: &str, notation: Notation) {
    let mut lines = layout.split('\n').map(|line| comment_in(line, notation)).peekable();

    let is_after_statement = !out.is_empty() && !out.ends_with('\n');
    if is_after_statement && let Some(comment) = lines.next() {
        if !comment.is_empty() {
            out.extend(["  ", comment.trim_start()]);
        }
        out.push('\n');
    }

    while let Some(comment) = lines.next() {
        // The last piece is no whole line: the next statement begins on it.
        let is_whole_line = lines.peek().is_some();
        let ends_paragraph = is_whole_line && !out.is_empty() && !out.ends_with("\n\n");
        if !comment.is_empty() || ends_paragraph {
            out.extend([&comment, "\n"]);
        }
    }
}

/// The comment on a line of layout, as the language writes it. It is empty if there is none.
fn comment_in(line: &str, notation: Notation) -> String {
    if matches!(notation, Notation::Kakari | Notation::Prolog) {
        return line.trim_end().to_owned();
    }
    let Some(mark) = notation.comment_mark() else { return String::new() };
    let line = line.trim();
    let text = line.trim_start_matches(mark);
    let mark_count = line.len() - text.len();
    if mark_count == 0 { String::new() } else { "%".repeat(mark_count) + text }
}
