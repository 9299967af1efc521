//! What a session's grammar is made from: a base, lexicons, a start and the typed statements.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::api::LoadOptions;
use crate::grammar::{Loader, Origin};
use crate::syntax::Notation;
use crate::text::Source;

/// The grammar that typed statements are added to.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Base {
    /// A grammar without statements.
    Empty,
    /// A file, with all that it includes.
    File(PathBuf),
    /// A grammar that has no file, such as an example that is built into a program.
    Text {
        /// The grammar. The extension of its name tells its notation.
        source: Arc<Source>,
        /// Texts that its includes find by their names, before they look for a file.
        includes: Vec<Arc<Source>>,
    },
}

impl Base {
    /// The grammar's file, if it has one.
    pub fn file(&self) -> Option<&Path> {
        match self {
            Base::File(path) => Some(path),
            Base::Empty | Base::Text { .. } => None,
        }
    }
}

/// All that it takes to load one version of a session's grammar. Cloning is cheap.
#[derive(Clone)]
pub(super) struct Recipe {
    pub base: Base,
    pub lexicons: Vec<PathBuf>,
    /// A category that replaces the grammar's own start.
    pub start: Option<String>,
    /// The statements that have been typed and not saved, oldest first.
    pub typed: im::Vector<Arc<str>>,
}

impl Recipe {
    /// The base alone.
    pub fn of(base: Base) -> Recipe {
        Recipe { base, lexicons: Vec::new(), start: None, typed: im::Vector::new() }
    }

    /// The typed statements, each with a line break.
    pub fn typed_text(&self) -> String {
        let mut text = String::new();
        for statement in &self.typed {
            text += statement;
            text.push('\n');
        }
        text
    }

    /// The extension of the notation in which typed statements are read: that of Prolog on top of a
    /// Prolog file, and otherwise that of kakari's language.
    pub fn typed_extension(&self) -> &'static str {
        let notation = |path: &Path| Notation::of(&Source::new(path.to_string_lossy(), ""));
        if self.base.file().map(notation) == Some(Notation::Prolog) { "pl" } else { "dcg" }
    }

    /// What diagnostics call the typed statements.
    pub fn typed_name(&self) -> String {
        format!("typed.{}", self.typed_extension())
    }

    /// What loads the grammar. The recipe's lexicons and start replace those of `options`.
    pub fn loader(&self, options: &LoadOptions) -> Loader {
        let mut options = options.clone();
        options.lexicons = self.lexicons.clone();
        options.start = self.start.clone();
        if !self.typed.is_empty() {
            options.texts.push(Arc::new(Source::new(self.typed_name(), self.typed_text())));
        }

        match &self.base {
            Base::Empty => options.loader(Origin::Text(Arc::new(Source::new("empty.dcg", "")))),
            Base::File(path) => options.loader(Origin::File(path.clone())),
            Base::Text { source, includes } => {
                let mut loader = options.loader(Origin::Text(source.clone()));
                loader.built_in = includes.clone();
                loader
            }
        }
    }
}

/// Whether a file's name ends in this extension, in either case.
pub(super) fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension))
}
