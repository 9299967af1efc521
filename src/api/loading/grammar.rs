//! A compiled grammar, as callers hold it.

use std::fmt;
use std::path::Path;
use std::sync::Arc;

use super::LoadOptions;
use crate::api::Error;
use crate::grammar::{self, Loader};

/// A compiled grammar. It never changes, cloning it is cheap, and threads can share it.
#[derive(Clone)]
pub struct Grammar {
    compiled: Arc<grammar::Grammar>,
    /// How it was loaded. Generation and suites load it again with changes of their own.
    loader: Arc<Loader>,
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

    pub(crate) fn from_inner(compiled: Arc<grammar::Grammar>, loader: Loader) -> Grammar {
        Grammar { compiled, loader: Arc::new(loader) }
    }

    #[doc(hidden)]
    pub fn inner(&self) -> &Arc<grammar::Grammar> {
        &self.compiled
    }

    #[doc(hidden)]
    pub fn loader(&self) -> &Loader {
        &self.loader
    }
}

impl fmt::Debug for Grammar {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Grammar").field("name", &self.name()).finish_non_exhaustive()
    }
}
