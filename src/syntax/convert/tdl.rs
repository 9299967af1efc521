//! Rewrites a grammar in TDL as one text, with each included file in its place.

use std::path::Path;
use std::sync::Arc;

use super::fold::fold;
use super::write_layout;
use crate::syntax::ast::Statement;
use crate::syntax::notation::input::{Input, range};
use crate::syntax::notation::{Notation, tdl};
use crate::syntax::print::print_statement;
use crate::term::Operators;
use crate::text::{Diagnostic, Encoding, FileId, Files, Source};

const DOCSTRING_QUOTES: &str = "\"\"\"";

struct Converter {
    out: String,
    operators: Operators,
    /// The files so far, by their `FileId`.
    texts: Vec<Text>,
}

struct Text {
    source: Arc<Source>,
    /// Where its last statement has ended.
    done_byte: usize,
}

/// The text in the language of the grammar that `source` configures, or is a part of.
pub fn convert(
    source: &Arc<Source>,
    files: &dyn Files,
    encoding: Encoding,
    diagnostics: &mut Vec<Diagnostic>,
) -> String {
    let mut converter =
        Converter { out: String::new(), operators: Operators::default(), texts: Vec::new() };
    converter.texts.push(Text { source: source.clone(), done_byte: 0 });
    let reading = tdl::Reading { files, encoding, as_lexicon: None };
    tdl::read(Input { source, file: FileId(0) }, &reading, &mut converter, diagnostics);

    if !converter.out.is_empty() {
        converter.out.push('\n');
    }
    converter.out
}

impl tdl::Host for Converter {
    fn add_source(&mut self, _: &Path, source: Arc<Source>) -> FileId {
        self.texts.push(Text { source, done_byte: 0 });
        FileId(self.texts.len() as u32 - 1)
    }

    /// Writes the comments before a statement, and then its docstrings as comments too.
    fn add_statement(&mut self, statement: Statement) {
        let span = statement.span();
        let Text { source, done_byte } = &mut self.texts[span.file.0 as usize];
        let range = range(span);
        let mut layout = String::from(if *done_byte == 0 { "\n\n" } else { "" });
        layout += source.text.get(*done_byte..range.start).unwrap_or_default();
        if range.start >= *done_byte {
            let docstrings = source.text[range.clone()].split(DOCSTRING_QUOTES).skip(1).step_by(2);
            for line in docstrings.flat_map(|docstring| docstring.trim().lines()) {
                let line_end = if layout.ends_with('\n') { "" } else { "\n" };
                layout += &format!("{line_end}; {line}\n");
            }
        }
        *done_byte = range.end.max(*done_byte);

        write_layout(&mut self.out, &layout, Notation::Tdl);
        let printed = print_statement(&statement, &self.operators);
        self.out += &fold(&printed.replacen(":-\n    ", ":- ", 1));
    }
}
