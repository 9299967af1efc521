//! What `:undo` goes back to: the files, what was typed on top of them, and the grammar they make.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::SystemTime;

use crate::grammar::GrammarOptions;
use kakari::explain::lint;
use kakari::grammar::{Grammar, Loader, Origin};
use kakari::logic::Database;
use kakari::text::{Diagnostic, Source};

pub const ENGLISH: &str = include_str!("../../../../examples/english.dcg");
pub const ENGLISH_SUITE: &str = include_str!("../../../../examples/english.suite");
pub const ENGLISH_LEXICON: (&str, &str) =
    ("english.lex", include_str!("../../../../examples/english.lex"));

/// The grammar that typed statements are added to.
#[derive(Clone, Debug, PartialEq)]
pub enum Base {
    English,
    Empty,
    File(PathBuf),
}

/// When a file was last written, and its length; `None` if it is missing.
type Stamp = Option<(SystemTime, u64)>;

fn stamp(path: &Path) -> Stamp {
    let found = path.metadata().ok()?;
    Some((found.modified().ok()?, found.len()))
}

/// A clone is cheap.
#[derive(Clone)]
pub struct State {
    pub base: Base,
    pub lexicons: Vec<PathBuf>,
    pub start: Option<String>,
    pub typed: im::Vector<Arc<str>>,
    /// The last grammar that had no errors.
    pub grammar: Arc<Grammar>,
    /// The grammar's database, with what goals have asserted since.
    pub database: Database,
    /// The files as they were when they were last read, even if that failed.
    files: Vec<(PathBuf, Stamp)>,
    /// What loading said, which loading again should not repeat.
    warnings: im::HashSet<String>,
    output: Arc<str>,
}

/// What a load has to say that the one before had not.
#[derive(Default)]
pub struct News {
    pub warnings: Vec<Diagnostic>,
    pub output: String,
}

impl State {
    /// A state whose grammar is empty until it is loaded.
    pub fn new(base: Base, lexicons: Vec<PathBuf>, start: Option<String>) -> State {
        let grammar = Loader::default().load().grammar.expect("an empty grammar has no errors");
        let (typed, files, warnings, output) = Default::default();
        let database = grammar.database.clone();
        State { base, lexicons, start, typed, grammar, database, files, warnings, output }
    }

    /// The same without the grammar, which may be large.
    pub fn unloaded(&self) -> State {
        let (typed, warnings, output) =
            (self.typed.clone(), self.warnings.clone(), self.output.clone());
        State {
            typed,
            warnings,
            output,
            ..State::new(self.base.clone(), self.lexicons.clone(), self.start.clone())
        }
    }

    pub fn name(&self) -> String {
        match &self.base {
            Base::English => "the built-in English example".into(),
            Base::Empty => "a new grammar".into(),
            Base::File(path) => path.display().to_string(),
        }
    }

    /// Whether typed statements are read as those of a `.pl` file.
    pub fn is_prolog(&self) -> bool {
        matches!(&self.base, Base::File(path) if super::save::is_prolog(path))
    }

    pub fn typed_text(&self) -> String {
        self.typed.iter().flat_map(|statement| [statement, "\n"]).collect()
    }

    pub fn loader(&self, options: &GrammarOptions) -> Loader {
        let text = |name: &str, text: &str| Origin::Text(Arc::new(Source::new(name, text)));
        let (base, built_in): (_, &[_]) = match &self.base {
            Base::English => (text("english.dcg", ENGLISH), &[ENGLISH_LEXICON]),
            Base::Empty => (text("empty.dcg", ""), &[]),
            Base::File(path) => (Origin::File(path.clone()), &[]),
        };
        let (lexicon, start) = (self.lexicons.clone(), self.start.clone());
        let mut loader = GrammarOptions { lexicon, start, ..options.clone() }.loader(base);
        let name = if self.is_prolog() { "typed.pl" } else { "typed.dcg" };
        loader.origins.extend((!self.typed.is_empty()).then(|| text(name, &self.typed_text())));
        Loader { built_in, ..loader }
    }

    pub fn files(&self) -> impl Iterator<Item = &Path> {
        self.files.iter().map(|file| file.0.as_path())
    }

    pub fn changed_file(&self) -> Option<&Path> {
        self.files.iter().find(|(path, then)| stamp(path) != *then).map(|file| file.0.as_path())
    }

    /// Reads everything again. If that fails, the grammar stays as it was.
    pub fn load(&mut self, options: &GrammarOptions) -> Result<News, Vec<Diagnostic>> {
        // Stamped before it is read, so that an edit made meanwhile counts as a change.
        let before: Vec<_> = self.files().map(|path| (path.to_owned(), stamp(path))).collect();
        let loaded = self.loader(options).load();
        let stamped = |path: PathBuf| {
            let known = before.iter().find(|file| file.0 == path).cloned();
            known.unwrap_or_else(|| (path.clone(), stamp(&path)))
        };
        self.files = loaded.files.into_iter().map(stamped).collect();
        let mut warnings = loaded.diagnostics;
        let Some(grammar) = loaded.grammar else {
            warnings.retain(Diagnostic::is_fatal);
            return Err(warnings);
        };
        warnings.extend(lint::on_loading(&grammar));
        let messages = warnings.iter().map(|warning| warning.message.clone()).collect();
        let said = std::mem::replace(&mut self.warnings, messages);
        warnings.retain(|warning| !said.contains(&warning.message));
        let output = loaded.output.strip_prefix(&*self.output).unwrap_or(&loaded.output).into();
        (self.output, self.database, self.grammar) =
            (loaded.output.into(), grammar.database.clone(), grammar);
        Ok(News { warnings, output })
    }
}
