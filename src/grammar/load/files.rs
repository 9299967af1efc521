//! Reading a grammar's files, with what they include.

use std::borrow::Cow;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::build::Builder;
use crate::grammar::compile::element::Fault;
use crate::grammar::{Conventions, Extension, Grammar};
use crate::syntax::{Dialect, Kind, Node, Notation, Statement};
use crate::text::{Diagnostic, Disk, Encoding, Files, Limits, Source, Span};
use crate::{syntax, text};

/// Where a part of a grammar comes from.
#[derive(Clone, Debug)]
pub enum Origin {
    File(PathBuf),
    /// A text whose name tells its notation. It includes files from the working directory.
    Text(Arc<Source>),
}

/// What to load, and how.
#[derive(Clone)]
pub struct Loader {
    /// The grammar, and then any lexicons and other additions.
    pub origins: Vec<Origin>,
    /// A category that replaces the grammar's own start.
    pub start: Option<String>,
    /// What diagnostics call the text of `start`, in place of a file's name.
    pub start_source_name: Option<String>,
    pub files: Arc<dyn Files>,
    pub conventions: Conventions,
    /// Whether each nonterminal's weights are scaled to sum to 1.
    pub normalize: bool,
    /// Whether the rules lose their cuts and negations, as generation needs.
    pub relaxes: bool,
    pub encoding: Encoding,
    /// For directives and entries' bodies.
    pub limits: Limits,
    /// Names and texts that an include in an `Origin::Text` finds before it looks on the disk.
    pub built_in: &'static [(&'static str, &'static str)],
    pub extension: Option<Arc<dyn Extension>>,
    /// May refuse a text before it is read, as one that was trained in another format.
    pub check_source: Option<SourceCheck>,
}

type SourceCheck = fn(&Source) -> Result<(), Diagnostic>;

pub struct Loaded {
    /// `None` if there was an error.
    pub grammar: Option<Arc<Grammar>>,
    pub diagnostics: Vec<Diagnostic>,
    /// Every file that was read or looked for.
    pub files: Vec<PathBuf>,
    /// What directives and entries' bodies wrote.
    pub output: String,
}

struct Reading<'a> {
    loader: &'a Loader,
    builder: Builder,
    files: Vec<PathBuf>,
    /// The true paths of the files that have been opened.
    seen: Vec<PathBuf>,
    /// Those that are being read, outermost first, each with its name.
    open: Vec<(PathBuf, String)>,
}

impl Default for Loader {
    fn default() -> Loader {
        Loader {
            origins: Vec::new(),
            start: None,
            start_source_name: None,
            files: Arc::new(Disk),
            conventions: Conventions::default(),
            normalize: false,
            relaxes: false,
            encoding: Encoding::default(),
            limits: Limits::default(),
            built_in: &[],
            extension: None,
            check_source: None,
        }
    }
}

impl Loader {
    pub fn of_file(path: impl Into<PathBuf>) -> Loader {
        Loader { origins: vec![Origin::File(path.into())], ..Loader::default() }
    }

    pub fn of_text(name: &str, text: &str) -> Loader {
        Loader {
            origins: vec![Origin::Text(Arc::new(Source::new(name, text)))],
            ..Loader::default()
        }
    }

    pub fn load(&self) -> Loaded {
        let mut reading = Reading {
            loader: self,
            builder: Builder::new(self),
            files: Vec::new(),
            seen: Vec::new(),
            open: Vec::new(),
        };
        let mut dialect = Dialect::default();
        for origin in &self.origins {
            match origin {
                Origin::File(path) => reading.read_file(path, None, &mut dialect),
                Origin::Text(source) => reading.read(source.clone(), None, &mut dialect),
            }
        }
        let (mut grammar, mut diagnostics, output) = reading.builder.finish(self, dialect);
        if self.normalize {
            grammar.normalize();
        }
        let place = |diagnostic: &Diagnostic| {
            let place = &diagnostic.labels.first()?.place;
            Some((
                grammar.sources.iter().position(|source| Arc::ptr_eq(source, &place.source)),
                place.range_byte.start,
            ))
        };
        diagnostics.sort_by_cached_key(place);
        diagnostics
            .dedup_by(|one, other| one.message == other.message && place(one) == place(other));
        let grammar = (!diagnostics.iter().any(Diagnostic::is_fatal)).then(|| Arc::new(grammar));
        Loaded { grammar, diagnostics, files: reading.files, output }
    }
}

impl Reading<'_> {
    fn read_file(&mut self, path: &Path, included_at: Option<Span>, dialect: &mut Dialect) {
        let true_path = self.loader.files.identity(path);
        let place = included_at.map(|span| self.builder.grammar.sources.place(span));
        let placed = |error: Diagnostic| {
            place.iter().cloned().fold(error, |error, place| error.label(place, "included here"))
        };
        if let Some(at) = self.open.iter().position(|open| open.0 == true_path) {
            let names: Vec<&str> = self.open[at..]
                .iter()
                .chain([&self.open[at]])
                .map(|open| open.1.as_str())
                .collect();
            let error =
                Diagnostic::error(format!("a cycle of includes: {}", names.join(" includes ")));
            return self
                .builder
                .diagnostics
                .push(placed(error.hint("remove one of these includes")));
        }
        if self.seen.contains(&true_path) {
            return;
        }
        self.files.push(path.to_owned());
        self.seen.push(true_path.clone());
        match text::read_file(
            &*self.loader.files,
            path,
            self.loader.encoding,
            &mut self.builder.diagnostics,
        ) {
            Ok(source) => {
                self.open.push((true_path, source.name.clone()));
                self.read(Arc::new(source), Some(path.parent().unwrap_or(path)), dialect);
                self.open.pop();
            }
            Err(error) if included_at.is_some() && error.hint.is_none() => {
                self.builder.diagnostics.push(placed(
                    error.hint("the path is taken from the folder of the including file"),
                ));
            }
            Err(error) => self.builder.diagnostics.push(placed(error)),
        }
    }

    fn read(&mut self, source: Arc<Source>, folder: Option<&Path>, dialect: &mut Dialect) {
        if let Some(Err(error)) = self.loader.check_source.map(|check| check(&source)) {
            return self.builder.diagnostics.push(error);
        }
        let (file, mut errors) = (self.builder.grammar.sources.add(source.clone()), Vec::new());
        let is_prolog = Notation::of(&source) == Notation::Prolog;
        let mut add = |statement: Cow<Statement>, dialect: &mut Dialect| {
            let included = match &*statement {
                Statement::Directive { goal, .. } => included(goal),
                _ => None,
            };
            for name in included.unwrap_or_default() {
                self.include(name, folder, is_prolog, dialect);
            }
            self.builder.add(statement);
        };
        syntax::read(&source, file, dialect, &mut errors, &mut add);
        self.builder.diagnostics.append(&mut errors);
    }

    fn include(
        &mut self,
        node: &Node,
        folder: Option<&Path>,
        is_prolog: bool,
        dialect: &mut Dialect,
    ) {
        let (Kind::Atom(name) | Kind::String(name)) = node.kind else {
            if node.callable().is_none_or(|(name, _)| name.name() != "library") {
                self.builder.fault(Fault(
                    node.span,
                    "this is not a file's name".into(),
                    "write it in quotes: :- include('english.lex').",
                ));
            }
            return;
        };
        if let Some(&(name, text)) =
            self.loader.built_in.iter().find(|each| folder.is_none() && each.0 == name.name())
        {
            return self.read(Arc::new(Source::new(name, text)), None, dialect);
        }
        let mut path = folder.unwrap_or(Path::new("")).join(name.name());
        if is_prolog && self.loader.files.size(&path).is_none() && path.extension().is_none() {
            path.set_extension("pl");
        }
        self.read_file(&path, Some(node.span), dialect);
    }
}

/// The files that a directive names, if it is one that loads files.
pub fn included(goal: &Node) -> Option<&[Node]> {
    let names = match goal.callable() {
        Some((name, [file, ..]))
            if matches!(name.name(), "include" | "consult" | "ensure_loaded" | "use_module") =>
        {
            file
        }
        _ if matches!(goal.kind, Kind::List(..)) => goal,
        _ => return None,
    };
    match &names.kind {
        Kind::List(names, None) => Some(names),
        _ => Some(std::slice::from_ref(names)),
    }
}
