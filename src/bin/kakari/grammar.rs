//! The options that say which grammar to load and how hard to work, and loading it.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use clap::{Args, ValueEnum};

use super::options::Decoding;
use super::outcome;
use super::outcome::Failure;
use kakari::chart::Settings;
use kakari::disjunction::Strength;
use kakari::explain::lint;
use kakari::grammar::{Extension, Grammar, Loaded, Loader, Origin};
use kakari::text::{Diagnostic, Limits};
use kakari::{learn, text};

#[derive(Args, Clone, Default)]
pub struct GrammarOptions {
    /// Add a lexicon; may be given more than once
    #[arg(long, value_name = "FILE")]
    pub lexicon: Vec<PathBuf>,
    /// Order readings by what `kakari train preferences` has written
    #[arg(long, value_name = "FILE")]
    pub preferences: Option<PathBuf>,
    /// Parse as this category instead of the grammar's start
    #[arg(long, value_name = "CATEGORY")]
    pub start: Option<String>,
    /// Scale the weights of each category's rules and entries so that they sum to 1
    #[arg(long)]
    pub normalize: bool,
    /// A trained dependency model, for the grammar's link_score/3
    #[arg(long, value_name = "FILE", value_parser = super::depend::parser::link_scores)]
    pub model: Option<Arc<dyn Extension>>,
    /// How eagerly disjunctions are checked; never changes a result
    #[arg(long, value_name = "STRENGTH", value_enum, default_value_t)]
    pub check: Check,
    #[command(flatten)]
    pub decoding: Decoding,
    #[command(flatten)]
    pub limits: LimitOptions,
}

#[derive(ValueEnum, Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Check {
    /// Each disjunct's definite part
    #[default]
    Shallow,
    /// Each disjunct, with the disjunctions inside it
    Kasper,
    /// All disjunctions together
    Full,
}

#[derive(Args, Clone, Copy, Default)]
#[command(next_help_heading = "Limits, for each sentence or query")]
pub struct LimitOptions {
    /// Edges and links in the chart [default: 100000000]
    #[arg(long, value_name = "N")]
    max_edges: Option<usize>,
    /// Calls of goals, and disjuncts tried [default: 100000000]
    #[arg(long, value_name = "N")]
    max_inferences: Option<u64>,
    /// Cells in one category [default: 1000000]
    #[arg(long, value_name = "N")]
    max_term_size: Option<usize>,
    /// Categories of one name over the same words [default: 10000]
    #[arg(long, value_name = "N")]
    max_categories: Option<usize>,
    /// Megabytes for terms [default: 1024]
    #[arg(long, value_name = "MB", value_parser = clap::value_parser!(u32).range(1..))]
    max_memory: Option<u32>,
    /// Time [default: none]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    max_seconds: Option<Duration>,
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    text.parse()
        .ok()
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok())
        .ok_or("give a number of seconds, such as 2.5")
}

impl From<LimitOptions> for Limits {
    fn from(options: LimitOptions) -> Limits {
        let default = Limits::default();
        Limits {
            edges: options.max_edges.unwrap_or(default.edges),
            inferences: options.max_inferences.unwrap_or(default.inferences),
            term_size: options.max_term_size.unwrap_or(default.term_size),
            categories: options.max_categories.unwrap_or(default.categories),
            memory_mb: options.max_memory.map_or(default.memory_mb, |megabytes| megabytes as usize),
            time: options.max_seconds,
            cancellation: crate::interrupt::handle(),
        }
    }
}

impl GrammarOptions {
    pub fn settings(&self) -> Settings {
        let strength = match self.check {
            Check::Shallow => Strength::Shallow,
            Check::Kasper => Strength::Kasper,
            Check::Full => Strength::Full,
        };
        Settings { limits: self.limits.into(), strength, ..Settings::default() }
    }

    pub fn loader(&self, grammar: Origin) -> Loader {
        Loader {
            origins: [grammar]
                .into_iter()
                .chain(self.lexicon.iter().chain(&self.preferences).cloned().map(Origin::File))
                .collect(),
            start: self.start.as_deref().map(|start| text::normalise(start).into_owned()),
            normalize: self.normalize,
            encoding: self.decoding.encoding,
            limits: self.limits.into(),
            extension: self.model.clone(),
            check_source: Some(learn::preferences::check_source),
            ..Loader::default()
        }
    }

    /// Loads a grammar and shows its warnings.
    pub fn load(&self, path: &Path) -> Result<Arc<Grammar>, Failure> {
        learn::check_grammar_file(path)?;
        self.preferences.iter().try_for_each(|path| learn::preferences::check_file(path))?;
        load(&self.loader(Origin::File(path.into())))
    }

    /// As `load`, for a command that needs the grammar to its end. It is never freed, since that
    /// would visit every entry of a large lexicon.
    pub fn load_for_good(&self, path: &Path) -> Result<Arc<Grammar>, Failure> {
        self.load(path).inspect(|grammar| std::mem::forget(grammar.clone()))
    }
}

pub fn load(loader: &Loader) -> Result<Arc<Grammar>, Failure> {
    accept(loader.load())
}

/// The grammar, once its warnings are shown.
pub fn accept(mut loaded: Loaded) -> Result<Arc<Grammar>, Failure> {
    outcome::say(&loaded.output);
    let Some(grammar) = loaded.grammar else { return Err(abridged(loaded.diagnostics).into()) };
    loaded.diagnostics.extend(lint::on_loading(&grammar));
    outcome::report(&abridged(loaded.diagnostics));
    Ok(grammar)
}

/// All errors, but only the first few warnings: `kakari check` is the place for the rest.
pub fn abridged(mut diagnostics: Vec<Diagnostic>) -> Vec<Diagnostic> {
    const MAX_WARNINGS: usize = 5;
    let mut warnings = 0;
    diagnostics.retain(|diagnostic| {
        warnings += usize::from(!diagnostic.is_fatal());
        diagnostic.is_fatal() || warnings <= MAX_WARNINGS
    });
    if warnings > MAX_WARNINGS {
        diagnostics.push(
            Diagnostic::warning("there are more warnings").hint("`kakari check` shows them all"),
        );
    }
    diagnostics
}
