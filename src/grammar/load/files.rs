//! Reads a grammar's files, with what they include.
//!
//! An included file is read at the point of its directive, so its operators hold for the rest of
//! the including file. A file that is included twice is read only the first time. One that includes
//! itself, directly or not, is an error.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::build::Builder;
use super::declarations::included;
use super::{Loader, Origin};
use crate::grammar::compile::fault::Fault;
use crate::syntax::{Dialect, Kind, Node, Notation, Statement, read_statements};
use crate::term::Symbol;
use crate::text::{Diagnostic, Source, Span, read_file};

/// What is known once all files have been read.
pub struct FilesRead {
    /// Every file that was read or looked for.
    pub paths: Vec<PathBuf>,
    /// The operators and flags as the last file left them.
    pub dialect: Dialect,
}

/// Reads all that `loader` names, and gives the statements and the errors to `builder`.
pub fn read_all(loader: &Loader, builder: &mut Builder) -> FilesRead {
    let mut reader =
        Reader { loader, builder, paths: Vec::new(), identities: Vec::new(), open: Vec::new() };
    let mut dialect = Dialect::default();
    for origin in &loader.origins {
        match origin {
            Origin::File(path) => reader.read_file(path, None, &mut dialect),
            Origin::Text(source) => reader.read_source(source.clone(), None, &mut dialect),
        }
    }
    FilesRead { paths: reader.paths, dialect }
}

struct Reader<'a, 'b> {
    loader: &'a Loader,
    builder: &'a mut Builder<'b>,
    /// The files so far, as they were named.
    paths: Vec<PathBuf>,
    /// The same files, by the names that all paths to one file have in common.
    identities: Vec<PathBuf>,
    /// The files that are being read, outermost first.
    open: Vec<OpenFile>,
}

struct OpenFile {
    identity: PathBuf,
    name: String,
}

/// What an include takes over from the text that it stands in.
#[derive(Clone, Copy)]
struct Includer<'a> {
    /// It is `None` for a text that is not a file.
    folder: Option<&'a Path>,
    is_prolog: bool,
}

impl Reader<'_, '_> {
    fn read_file(&mut self, path: &Path, included_at: Option<Span>, dialect: &mut Dialect) {
        let identity = self.loader.files.identity(path);
        if let Some(error) = self.cycle_through(&identity) {
            self.report(error, included_at);
            return;
        }
        if self.identities.contains(&identity) {
            return;
        }
        self.paths.push(path.to_owned());
        self.identities.push(identity.clone());

        let warnings = &mut self.builder.draft.diagnostics;
        match read_file(&*self.loader.files, path, self.loader.encoding, warnings) {
            Ok(source) => {
                let folder = path.parent().unwrap_or(path);
                self.open.push(OpenFile { identity, name: source.name.clone() });
                self.read_source(Arc::new(source), Some(folder), dialect);
                self.open.pop();
            }
            Err(mut error) => {
                if included_at.is_some() && error.hint.is_none() {
                    error = error.hint("the path is taken from the folder of the including file");
                }
                self.report(error, included_at);
            }
        }
    }

    /// The error for opening a file that is being read already.
    fn cycle_through(&self, identity: &Path) -> Option<Diagnostic> {
        let first = self.open.iter().position(|open| open.identity == identity)?;
        let mut names: Vec<&str> = self.open[first..].iter().map(|open| &*open.name).collect();
        names.push(names[0]);
        let message = format!("a cycle of includes: {}", names.join(" includes "));
        Some(Diagnostic::error(message).hint("remove one of these includes"))
    }

    fn report(&mut self, mut error: Diagnostic, included_at: Option<Span>) {
        let draft = &mut self.builder.draft;
        if let Some(span) = included_at {
            error = error.label(draft.grammar.sources.place(span), "included here");
        }
        draft.diagnostics.push(error);
    }

    fn read_source(&mut self, source: Arc<Source>, folder: Option<&Path>, dialect: &mut Dialect) {
        if let Some(check) = self.loader.check_source
            && let Err(error) = check(&source)
        {
            self.report(error, None);
            return;
        }

        let file = self.builder.draft.grammar.sources.add(source.clone());
        let includer = Includer { folder, is_prolog: Notation::of(&source) == Notation::Prolog };
        let mut errors = Vec::new();
        read_statements(&source, file, dialect, &mut errors, &mut |statement, dialect| {
            if let Statement::Directive { goal, .. } = &statement {
                for name in included(goal).unwrap_or_default() {
                    self.include(name, includer, dialect);
                }
            }
            self.builder.add(statement);
        });
        self.builder.draft.diagnostics.append(&mut errors);
    }

    /// Reads the file that `node` names. `library(...)` names none: the library is built in.
    fn include(&mut self, node: &Node, includer: Includer, dialect: &mut Dialect) {
        let (Kind::Atom(name) | Kind::String(name)) = node.kind else {
            let is_library = node.callable().is_some_and(|(name, _)| name.name() == "library");
            if !is_library {
                let hint = "write it in quotes: :- include('english.lex').";
                self.builder.draft.report(Fault::new(node.span, "this is not a file's name", hint));
            }
            return;
        };

        if includer.folder.is_none()
            && let Some(source) = self.built_in(name)
        {
            self.read_source(source, None, dialect);
            return;
        }

        let mut path = includer.folder.unwrap_or(Path::new("")).join(name.name());
        if includer.is_prolog
            && path.extension().is_none()
            && self.loader.files.size(&path).is_none()
        {
            path.set_extension("pl");
        }
        self.read_file(&path, Some(node.span), dialect);
    }

    fn built_in(&self, wanted: Symbol) -> Option<Arc<Source>> {
        self.loader.built_in.iter().find(|source| source.name == wanted.name()).cloned()
    }
}
