//! One version of a session's grammar: what undoing goes back to.
//!
//! Nothing is compiled piecemeal. Each change makes a new [`Recipe`], and the whole grammar is
//! loaded from that, so a typed statement means exactly what it would at the end of the file.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::SystemTime;

use super::recipe::Recipe;
use crate::api::LoadOptions;
use crate::explain::lint;
use crate::grammar::{Grammar, Loader};
use crate::logic::Database;
use crate::text::{Diagnostic, Files};

/// A recipe, and what came of loading it. Cloning is cheap.
#[derive(Clone)]
pub(super) struct State {
    pub recipe: Recipe,
    /// The last grammar that had no errors.
    pub grammar: Arc<Grammar>,
    /// The grammar's database, with what goals have asserted since.
    pub database: Database,
    /// The files as they were when they were last read, even if that failed.
    files: Vec<WatchedFile>,
    /// The messages of the last load's warnings, which the next load does not repeat.
    old_warnings: im::HashSet<String>,
    /// What the last load's directives wrote, which the next load does not repeat either.
    old_output: Arc<str>,
}

/// What a load has to say that the one before had not.
pub(super) struct News {
    pub warnings: Vec<Diagnostic>,
    pub output: String,
}

/// A file, with what tells whether it has changed. Both are `None` if it is missing.
#[derive(Clone, PartialEq)]
struct WatchedFile {
    path: PathBuf,
    modified: Option<SystemTime>,
    size_bytes: Option<u64>,
}

impl WatchedFile {
    fn now(files: &dyn Files, path: &Path) -> WatchedFile {
        WatchedFile {
            path: path.into(),
            modified: files.modified(path),
            size_bytes: files.size(path),
        }
    }
}

/// A grammar that was made from no text at all.
fn no_grammar() -> Arc<Grammar> {
    Loader::default().load().grammar.expect("an empty grammar has no errors")
}

impl State {
    /// A state that has no grammar until it is loaded.
    pub fn new(recipe: Recipe) -> State {
        let grammar = no_grammar();
        State {
            recipe,
            database: grammar.database.clone(),
            grammar,
            files: Vec::new(),
            old_warnings: im::HashSet::new(),
            old_output: Arc::default(),
        }
    }

    /// Whether a load has succeeded, and its grammar has been kept.
    pub fn is_loaded(&self) -> bool {
        self.grammar.sources.iter().next().is_some()
    }

    /// Lets go of the grammar, which may be large.
    pub fn unload(&mut self) {
        self.use_grammar(no_grammar());
        self.files.clear();
    }

    /// Takes a grammar, without anything that goals have asserted.
    pub fn use_grammar(&mut self, grammar: Arc<Grammar>) {
        self.database = grammar.database.clone();
        self.grammar = grammar;
    }

    /// Whether goals have asserted or retracted a clause since the grammar was loaded.
    pub fn has_asserted(&self) -> bool {
        !self.database.has_same_clauses(&self.grammar.database)
    }

    /// The files that the last load read or looked for.
    pub fn files(&self) -> impl Iterator<Item = &Path> {
        self.files.iter().map(|file| file.path.as_path())
    }

    /// The first of those that has changed since.
    pub fn changed_file(&self, files: &dyn Files) -> Option<&Path> {
        let changed = self.files.iter().find(|&then| WatchedFile::now(files, &then.path) != *then);
        changed.map(|file| file.path.as_path())
    }

    /// Reads everything again. If that gives errors, the grammar stays as it was.
    pub fn load(&mut self, options: &LoadOptions) -> Result<News, Vec<Diagnostic>> {
        // A file is looked at before it is read, so that an edit made meanwhile counts as a change.
        let files = &*options.files;
        let before: Vec<_> = self.files().map(|path| WatchedFile::now(files, path)).collect();
        let loaded = self.recipe.loader(options).load();
        self.files.clear();
        for path in &loaded.files {
            let known = before.iter().find(|file| file.path == *path).cloned();
            self.files.push(known.unwrap_or_else(|| WatchedFile::now(files, path)));
        }

        let mut diagnostics = loaded.diagnostics;
        // Keeping going is for the files. A faulty statement that has been typed is refused.
        let typed_name = self.recipe.typed_name();
        let is_typed_error = |diagnostic: &Diagnostic| {
            let source = diagnostic.labels.first().map(|label| &label.place.source);
            diagnostic.is_fatal() && source.is_some_and(|source| source.name == typed_name)
        };
        if options.keep_going && diagnostics.iter().any(is_typed_error) {
            diagnostics.retain(is_typed_error);
            return Err(diagnostics);
        }
        let Some(grammar) = loaded.grammar else {
            diagnostics.retain(Diagnostic::is_fatal);
            return Err(diagnostics);
        };
        diagnostics.extend(lint::on_loading(&grammar));
        self.use_grammar(grammar);
        Ok(self.keep_what_is_new(diagnostics, &loaded.output))
    }

    /// Takes out of what a load says all that the last one said too.
    fn keep_what_is_new(&mut self, mut warnings: Vec<Diagnostic>, output: &str) -> News {
        let messages = warnings.iter().map(|warning| warning.message.clone()).collect();
        warnings.retain(|warning| !self.old_warnings.contains(&warning.message));
        self.old_warnings = messages;

        let new_output = output.strip_prefix(&*self.old_output).unwrap_or(output).to_owned();
        self.old_output = output.into();
        News { warnings, output: new_output }
    }
}
