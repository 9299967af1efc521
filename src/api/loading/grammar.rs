//! A compiled grammar, as callers hold it.

use std::fmt;
use std::path::Path;
use std::sync::{Arc, OnceLock};

use super::LoadOptions;
use crate::api::Error;
use crate::dependency::declared::has_links;
use crate::grammar::{self, Loader};

/// A compiled grammar. It never changes, cloning it is cheap, and threads can share it.
#[derive(Clone)]
pub struct Grammar {
    compiled: Arc<grammar::Grammar>,
    notes: Arc<Notes>,
}

/// What is known of a grammar besides its compiled form.
struct Notes {
    /// How it was loaded. Generation and suites load it again with changes of their own.
    loader: Loader,
    /// Finding this out takes a pass over the grammar, so it waits until it is asked for.
    declares_dependencies: OnceLock<bool>,
}

impl Grammar {
    /// Loads a grammar with all that it includes. The extension tells the notation.
    ///
    /// [`LoadOptions::load`] takes options, and gives the warnings too.
    pub fn load(path: impl AsRef<Path>) -> Result<Grammar, Error> {
        LoadOptions::default().load(path.as_ref()).into_grammar()
    }

    /// Compiles a text. `name` stands for its file in errors, and its extension tells the notation.
    pub fn from_text(name: &str, text: &str) -> Result<Grammar, Error> {
        LoadOptions::default().load_text(name, text).into_grammar()
    }

    /// The name of the first file or text that it was read from.
    pub fn name(&self) -> &str {
        self.compiled.sources.iter().next().map_or("", |source| &source.name)
    }

    /// Whether some rule declares a dependency or a bunsetsu, with `link` or `bunsetsu`.
    pub fn declares_dependencies(&self) -> bool {
        *self.notes.declares_dependencies.get_or_init(|| has_links(&self.compiled))
    }

    pub(crate) fn from_inner(compiled: Arc<grammar::Grammar>, loader: Loader) -> Grammar {
        let notes = Notes { loader, declares_dependencies: OnceLock::new() };
        Grammar { compiled, notes: Arc::new(notes) }
    }

    pub(crate) fn inner(&self) -> &Arc<grammar::Grammar> {
        &self.compiled
    }

    /// What loaded it.
    pub(crate) fn loader(&self) -> &Loader {
        &self.notes.loader
    }
}

impl fmt::Debug for Grammar {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Grammar").field("name", &self.name()).finish_non_exhaustive()
    }
}
