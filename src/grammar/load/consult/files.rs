//! Opens the files of a grammar, each at the point of its directive.
//!
//! A file is read once for each module that asks for it, and a module's own file once in all. So
//! modules may import each other, and Prolog files may consult each other. Only a cycle of
//! `include`s is an error.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::Reader;
use super::conditions::Conditions;
use super::unit_tests::Unit;
use crate::syntax::{Notation, read_statements};
use crate::term::Symbol;
use crate::text::{Diagnostic, FileId, Source, Span, read_file, with_stack};

/// How a text comes to be read.
#[derive(Clone, Copy, PartialEq)]
pub enum Manner {
    /// It is the grammar. If it is a module, that is the root.
    Main,
    /// It is a lexicon or another addition, which extends the predicates that there are.
    Addition,
    /// It is a part of the text that includes it.
    Include,
    /// It is a Prolog file of its own, whose predicates replace those of other files.
    Consult,
}

/// A text that is being read.
#[derive(Clone)]
pub struct OpenText {
    pub source: Arc<Source>,
    pub file: FileId,
    /// It is `None` for a text that is not a file.
    pub path: Option<PathBuf>,
    pub manner: Manner,
    pub is_prolog: bool,
    /// The Prolog file that its predicates belong to: itself, or the one that includes it.
    pub owner: Option<FileId>,
    /// Whether nothing has been read that would keep it from being a module.
    pub is_at_start: bool,
    /// The module that it has declared.
    pub declared_module: Option<Symbol>,
    pub conditions: Conditions,
    /// The block of tests that is being read.
    pub unit: Option<Unit>,
}

/// A file that has been opened.
pub struct LoadedFile {
    /// The name that all paths to it have in common.
    identity: PathBuf,
    pub file: FileId,
    /// The module that asked for it.
    importer: Symbol,
    pub declared_module: Option<Symbol>,
    /// Whether another file has replaced one of its predicates.
    is_outdated: bool,
}

impl Reader<'_, '_> {
    /// The innermost text that is being read.
    pub(super) fn text(&self) -> &OpenText {
        self.open.last().expect("a text is open")
    }

    pub(super) fn text_mut(&mut self) -> &mut OpenText {
        self.open.last_mut().expect("a text is open")
    }

    /// Reads a file unless it has been read. Returns its module, if it is one.
    pub(super) fn read_file(
        &mut self,
        path: &Path,
        manner: Manner,
        named_at: Option<Span>,
    ) -> Option<Symbol> {
        let identity = self.loader.files.identity(path);
        if manner == Manner::Consult {
            self.unload_if_outdated(&identity);
        }
        let is_read = |earlier: &&LoadedFile| {
            earlier.identity == identity
                && (earlier.declared_module.is_some() || earlier.importer == self.module)
        };
        if let Some(earlier) = self.loaded.iter().find(is_read) {
            let module = earlier.declared_module;
            if module.is_none()
                && manner == Manner::Include
                && let Some(error) = self.cycle_through(earlier.file)
            {
                self.report_file(error, named_at);
            }
            return module;
        }
        if !self.paths.iter().any(|known| known == path) {
            self.paths.push(path.to_owned());
        }

        match read_file(&*self.loader.files, path, self.loader.encoding, &mut self.diagnostics) {
            Ok(source) => {
                let file = FileId(self.text_modules.len() as u32);
                let importer = self.module;
                self.loaded.push(LoadedFile {
                    identity,
                    file,
                    importer,
                    declared_module: None,
                    is_outdated: false,
                });
                with_stack(|| self.read_text(Arc::new(source), Some(path), manner))
            }
            Err(mut error) => {
                if named_at.is_some() && error.hint.is_none() {
                    error = error.hint("the path is taken from the folder of the including file");
                }
                self.report_file(error, named_at);
                None
            }
        }
    }

    /// Lets a Prolog file that is no module be consulted again, as it must be once another has
    /// replaced one of its predicates.
    pub(super) fn outdate_file(&mut self, file: FileId) {
        let is_open = self.open.iter().any(|open| open.file == file);
        if let Some(loaded) = self.loaded.iter_mut().find(|loaded| loaded.file == file) {
            loaded.is_outdated = !is_open && loaded.declared_module.is_none();
        }
    }

    fn unload_if_outdated(&mut self, identity: &Path) {
        let is_it = |loaded: &LoadedFile| loaded.is_outdated && loaded.identity == identity;
        if let Some(index) = self.loaded.iter().position(is_it) {
            let file = self.loaded.remove(index).file;
            self.builder.statements.retain(|statement| statement.span().file != file);
            self.stage.outdate();
        }
    }

    /// The error for including a file, if it is being read already.
    fn cycle_through(&self, file: FileId) -> Option<Diagnostic> {
        let first = self.open.iter().position(|open| open.file == file)?;
        let mut names: Vec<&str> =
            self.open[first..].iter().map(|open| &*open.source.name).collect();
        names.push(names[0]);
        let message = format!("a cycle of includes: {}", names.join(" includes "));
        Some(Diagnostic::error(message).hint("remove one of these includes"))
    }

    /// A file that no directive names was asked for by the caller, so there is no going on
    /// without it.
    fn report_file(&mut self, error: Diagnostic, named_at: Option<Span>) {
        match named_at {
            Some(span) => {
                let error = error.label(self.sources().place(span), "included here");
                self.diagnostics.push(error);
            }
            None => self.builder.draft.diagnostics.push(error),
        }
    }

    /// Reads a text. Returns its module, if it is one.
    pub(super) fn read_text(
        &mut self,
        source: Arc<Source>,
        path: Option<&Path>,
        manner: Manner,
    ) -> Option<Symbol> {
        if let Some(check) = self.loader.check_source
            && let Err(error) = check(&source)
        {
            self.report_file(error, None);
            return None;
        }

        let notation = self.notation_of(&source);
        let file = self.builder.draft.grammar.sources.add(source.clone());
        let is_prolog = notation == Notation::Prolog;
        let owner = match manner {
            Manner::Main | Manner::Consult if is_prolog => Some(file),
            Manner::Include => self.text().owner,
            _ => None,
        };
        self.text_modules.push(self.module);
        self.open.push(OpenText {
            source: source.clone(),
            file,
            path: path.map(Path::to_owned),
            manner,
            is_prolog,
            owner,
            is_at_start: true,
            declared_module: None,
            conditions: Conditions::default(),
            unit: None,
        });

        let importer = self.module;
        let first_initialization = self.initializations.len();
        match notation {
            Notation::Kakari | Notation::Prolog => self.read_terms(&source, file),
            Notation::Tdl => self.read_tdl(&source, file),
            _ => self.read_other_notation(&source, file),
        }
        if manner == Manner::Consult {
            self.run_initializations(first_initialization);
        }
        self.enter(importer);
        self.open.pop()?.declared_module
    }

    /// What Prolog loads is Prolog, unless its name or its text says that it is something else.
    fn notation_of(&self, source: &Source) -> Notation {
        let notation = Notation::of(source);
        let is_from_prolog = self.open.last().is_some_and(|includer| includer.is_prolog);
        let is_named_kakari = [".dcg", ".lex"].iter().any(|ending| source.name.ends_with(ending));
        match notation {
            Notation::Kakari if is_from_prolog && !is_named_kakari => Notation::Prolog,
            _ => notation,
        }
    }

    fn read_other_notation(&mut self, source: &Arc<Source>, file: FileId) {
        let mut errors = Vec::new();
        read_statements(
            source,
            file,
            &mut self.dialect.clone(),
            &mut errors,
            &mut |statement, _| {
                if !self.is_left_out(statement.span()) {
                    self.add_statement(statement);
                }
            },
        );
        self.diagnostics.append(&mut errors);
    }

    /// Whether the statement at `span` is one that the loader has found faulty before.
    #[inline]
    pub(super) fn is_left_out(&self, span: Span) -> bool {
        self.left_out.iter().any(|place| {
            let start = place.range_byte.start;
            (span.start_byte as usize..span.end_byte as usize).contains(&start)
                && place.source.name == self.sources().get(span.file).name
        })
    }
}
