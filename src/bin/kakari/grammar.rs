//! The options that say which grammar to load and how hard to work, and loading it.

use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::{Args, ValueEnum};
use kakari::depend::Model;
use kakari::{Diagnostic, Disk, Grammar, Limits, LoadOptions, Loaded, ParseOptions};

use crate::interrupt;
use crate::options::Decoding;
use crate::output::outcome::{self, Failure};
use crate::output::wording;

/// Loading shows only this many warnings. `kakari check` is the place for the rest.
const MAX_WARNINGS: usize = 5;

/// The options of every command that loads a grammar.
#[derive(Args, Clone, Default)]
pub struct GrammarOptions {
    /// Add a lexicon; may be given more than once
    #[arg(long, value_name = "FILE")]
    pub lexicon: Vec<PathBuf>,
    /// Pack the entries of each word and category into one, with the same readings
    #[arg(long)]
    pub pack: bool,
    /// Order readings by what `kakari train preferences` has written
    #[arg(long, value_name = "FILE")]
    pub preferences: Option<PathBuf>,
    /// Parse as this category instead of the grammar's start
    #[arg(long, value_name = "CATEGORY")]
    pub start: Option<String>,
    /// Scale the weights of each category's rules and entries so that they sum to 1
    #[arg(long)]
    pub normalize: bool,
    /// Report faulty statements, and work with the rest
    #[arg(long)]
    pub keep_going: bool,
    /// A trained dependency model, for the grammar's link_score/3
    #[arg(long, value_name = "FILE", value_parser = link_model)]
    pub model: Option<Model>,
    /// How eagerly disjunctions are checked; never changes a result
    #[arg(long, value_name = "STRENGTH", value_enum, default_value_t)]
    pub check: Check,
    #[command(flatten)]
    pub decoding: Decoding,
    #[command(flatten)]
    pub limits: LimitOptions,
}

/// The values of `--check`.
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

/// The limits that were given. The others keep the library's defaults.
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

/// Reads the value of `--max-seconds`.
/// Loads the model that `--model` names.
fn link_model(path: &str) -> Result<Model, String> {
    Model::load(&Disk, Path::new(path)).map_err(|error| {
        let faults = error.diagnostics().iter();
        faults.map(|fault| wording::worded(fault).to_string()).collect()
    })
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
            cancellation: interrupt::handle(),
        }
    }
}

impl GrammarOptions {
    /// What these options say about loading.
    pub fn load_options(&self) -> LoadOptions {
        let mut options = LoadOptions::default();
        options.lexicons = self.lexicon.clone();
        options.preferences = self.preferences.clone();
        options.start = self.start.clone();
        options.start_name = Some("--start".into());
        options.pack = self.pack;
        options.normalize = self.normalize;
        options.keep_going = self.keep_going;
        options.encoding = self.decoding.encoding();
        options.limits = self.limits.into();
        options.link_model = self.model.clone();
        options
    }

    /// What these options say about parsing.
    pub fn parse_options(&self) -> ParseOptions {
        let mut options = ParseOptions::default();
        options.limits = self.limits.into();
        options.check = match self.check {
            Check::Shallow => kakari::Check::Shallow,
            Check::Kasper => kakari::Check::Kasper,
            Check::Full => kakari::Check::Full,
        };
        options
    }

    /// Loads a grammar and shows its warnings.
    pub fn load_grammar(&self, path: &Path) -> Result<Grammar, Failure> {
        report_loading(self.load_options().load(path))
    }

    /// As `load_grammar`, for a command that needs the grammar to its end. The grammar is never
    /// freed, since that would visit every entry of a large lexicon.
    pub fn load_grammar_for_good(&self, path: &Path) -> Result<Grammar, Failure> {
        let grammar = self.load_grammar(path)?;
        std::mem::forget(grammar.clone());
        Ok(grammar)
    }
}

/// Shows what directives wrote and the first warnings, and gives the grammar or its errors.
pub fn report_loading(loaded: Loaded) -> Result<Grammar, Failure> {
    outcome::say(&loaded.output);
    let lints = loaded.lints();
    let diagnostics = abridged([loaded.diagnostics, lints].concat());
    match loaded.grammar {
        Some(grammar) => {
            outcome::report(&diagnostics);
            Ok(grammar)
        }
        None => Err(diagnostics.into()),
    }
}

/// All the errors, but only the first few warnings.
pub fn abridged(diagnostics: Vec<Diagnostic>) -> Vec<Diagnostic> {
    let mut kept = Vec::new();
    let mut warnings = 0;
    for diagnostic in diagnostics {
        if !diagnostic.is_fatal() {
            warnings += 1;
        }
        if diagnostic.is_fatal() || warnings <= MAX_WARNINGS {
            kept.push(diagnostic);
        }
    }

    if warnings > MAX_WARNINGS {
        let more = Diagnostic::warning("there are more warnings");
        kept.push(more.hint("`kakari check` shows them all"));
    }
    kept
}
