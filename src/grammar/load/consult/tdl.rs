//! Takes the files and the statements of a grammar in TDL, whose reader follows includes itself.

use std::path::Path;
use std::sync::Arc;

use super::Reader;
use super::files::Manner;
use crate::syntax::notation::tdl::{self, Host, ListTypes, Reading};
use crate::syntax::{Input, Statement};
use crate::text::{FileId, Source};

impl Reader<'_, '_> {
    /// Reads the text that has just been opened. One that is added to a grammar holds entries.
    pub(super) fn read_tdl(&mut self, source: &Arc<Source>, file: FileId) {
        let is_lexicon = self.text().manner == Manner::Addition;
        let list_types = self.list_types.unwrap_or_else(|| ListTypes::likely_in(&source.text));
        let reading = Reading {
            files: &*self.loader.files,
            encoding: self.loader.encoding,
            as_lexicon: is_lexicon.then_some(list_types),
        };
        let mut diagnostics = Vec::new();
        self.list_types = Some(tdl::read(Input { source, file }, &reading, self, &mut diagnostics));
        self.diagnostics.append(&mut diagnostics);
    }
}

impl Host for Reader<'_, '_> {
    fn add_source(&mut self, path: &Path, source: Arc<Source>) -> FileId {
        self.paths.push(path.to_owned());
        self.text_modules.push(self.module);
        self.builder.draft.grammar.sources.add(source)
    }

    fn add_statement(&mut self, statement: Statement) {
        if !self.is_left_out(statement.span()) {
            Reader::add_statement(self, statement);
        }
    }
}
