//! A suite and its cases, as callers hold them.

use std::fmt;
use std::path::Path;
use std::sync::Arc;

use crate::api::mrs::Mrs;
use crate::api::{Count, Error, Grammar, Loaded};
use crate::corpus::InputFormat;
use crate::grammar::Loader;
use crate::suite;
use crate::text::{Diagnostic, Encoding, Files, Source, normalise, read_file};

/// The cases of one file, and what its directives say.
///
/// | line | expects |
/// |---|---|
/// | `owls hoot` | some parse |
/// | `2 : owls hoot` | exactly two |
/// | `* owls hoots` | none |
/// | `owls hoot ==> s{num: pl}` | a parse with this category or meaning |
///
/// Before the first case, a suite may have `:- input(chars).`, `:- start(np).` and `:- expand.`
#[derive(Clone, Debug)]
pub struct Suite {
    inner: Arc<suite::Suite>,
    warnings: Vec<Diagnostic>,
}

impl Suite {
    /// Reads a suite from a file, or from the folder of an \[incr tsdb()\] profile. The error has
    /// what makes no sense, after any doubts about the encoding.
    pub fn read(files: &dyn Files, path: &Path, encoding: Encoding) -> Result<Suite, Error> {
        let mut warnings = Vec::new();
        let result = if suite::is_profile(files, path) {
            suite::read_profile(files, path, encoding, &mut warnings).map_err(|error| vec![error])
        } else {
            suite::Suite::read(&read_file(files, path, encoding, &mut warnings)?)
        };
        match result {
            Ok(suite) => Ok(Suite { inner: Arc::new(suite), warnings }),
            Err(errors) => Err([warnings, errors].concat().into()),
        }
    }

    /// Reads a suite from a text. `name` stands for its file in messages.
    pub fn from_text(name: &str, text: &str) -> Result<Suite, Error> {
        let suite = suite::Suite::read(&Source::new(name, normalise(text)))?;
        Ok(Suite { inner: Arc::new(suite), warnings: Vec::new() })
    }

    /// The name of its file. For a profile, that is the table of items.
    pub fn name(&self) -> &str {
        &self.inner.name
    }

    /// Any doubts about the encoding of its file.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// Its cases, in order. There is at least one.
    pub fn cases(&self) -> impl ExactSizeIterator<Item = Case> + '_ {
        (0..self.inner.cases.len()).map(|index| Case { suite: self.inner.clone(), index })
    }

    /// Whether its counts are of readings rather than of parses, as `:- expand.` says.
    pub fn counts_readings(&self) -> bool {
        self.inner.expand
    }

    /// How its sentences are written: as `:- input(...)` says, or else as words.
    pub fn input_format(&self) -> InputFormat {
        self.inner.format()
    }

    /// Overrides the suite's own format. It fails for one in which a sentence takes several lines.
    pub fn set_input_format(&mut self, format: InputFormat) -> Result<(), Error> {
        Ok(Arc::make_mut(&mut self.inner).set_format(format)?)
    }

    /// The category that its sentences are phrases of, if `:- start(...)` names one.
    ///
    /// A [`Judge`](super::Judge) does not look at this. Load the grammar with it as its
    /// [`start`](crate::LoadOptions::start), or call [`grammar_for`](Suite::grammar_for).
    pub fn start(&self) -> Option<&str> {
        self.inner.start.as_deref()
    }

    /// The grammar to run this suite on. That is `grammar` itself, unless the suite names a start
    /// category, with which the grammar is then loaded again from its files.
    pub fn grammar_for(&self, grammar: &Grammar) -> Result<Grammar, Error> {
        if self.inner.start.is_none() {
            return Ok(grammar.clone());
        }
        let loader = Loader { start: self.inner.start.clone(), ..grammar.loader().clone() };
        let Loaded { grammar, diagnostics, .. } = Loaded::by(loader);
        grammar.ok_or_else(|| diagnostics.into())
    }
}

/// A sentence of a suite, and what is expected of it. Cloning it is cheap.
#[derive(Clone)]
pub struct Case {
    suite: Arc<suite::Suite>,
    index: usize,
}

impl Case {
    /// The number of its line in the suite, from 1.
    pub fn line(&self) -> usize {
        self.inner().line
    }

    /// The sentence, as the suite writes it.
    pub fn text(&self) -> &str {
        &self.inner().text
    }

    /// The number of parses that it must have, or `None` if any number but 0 will do.
    pub fn expected_count(&self) -> Option<Count> {
        self.inner().count.clone().map(Count::from_inner)
    }

    /// Categories and meanings, each of which some parse must have.
    pub fn expected_values(&self) -> &[String] {
        &self.inner().values
    }

    /// The MRSs that a profile gives it, each of which a parse of its own must have.
    pub fn expected_mrs(&self) -> &[Mrs] {
        &self.inner().meanings
    }

    pub(super) fn suite(&self) -> &suite::Suite {
        &self.suite
    }

    pub(super) fn inner(&self) -> &suite::Case {
        &self.suite.cases[self.index]
    }
}

impl fmt::Debug for Case {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.inner().fmt(out)
    }
}
