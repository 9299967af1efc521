//! `kakari check`: a grammar's errors, or else all its warnings and its size.

use std::io;
use std::path::PathBuf;

use clap::Args;

use kakari::{Diagnostic, Grammar, check};

use crate::grammar::GrammarOptions;
use crate::output::flood;
use crate::output::outcome::{self, Outcome, Status};
use crate::output::sink::{Sink, Terminal};

#[derive(Args)]
pub struct Arguments {
    /// A grammar in kakari's language or NLTK's
    grammar: PathBuf,
    /// Show every warning, where a flood of one kind would be summed up
    #[arg(long)]
    all: bool,
    #[command(flatten)]
    options: GrammarOptions,
}

/// What is done with many warnings of one kind.
#[derive(Clone, Copy)]
pub enum Floods {
    Shown,
    SummedUp,
}

pub fn run(arguments: Arguments) -> Outcome {
    let loaded = arguments.options.load_options().load(&arguments.grammar);
    outcome::say(&loaded.output);
    let Some(grammar) = loaded.grammar else { return Err(loaded.diagnostics.into()) };

    let status = loaded.diagnostics.iter().map(Status::of).max().unwrap_or_default();
    let mut terminal = Terminal::default();
    let floods = if arguments.all { Floods::Shown } else { Floods::SummedUp };
    show(&grammar, loaded.diagnostics, floods, &mut terminal)?;
    terminal.flush()?;
    Ok(status)
}

/// Shows the `warnings` that loading gave, then those of every lint, and then the totals.
pub fn show(
    grammar: &Grammar,
    mut warnings: Vec<Diagnostic>,
    floods: Floods,
    sink: &mut dyn Sink,
) -> io::Result<()> {
    warnings.extend(check::warnings(grammar));
    match floods {
        Floods::Shown => sink.report_all(&warnings)?,
        Floods::SummedUp => sink.report_all(&flood::summed_up(&warnings))?,
    };

    // There are errors if loading has kept going past them.
    let errors = warnings.iter().filter(|diagnostic| diagnostic.is_fatal()).count();
    let mut total = counted(warnings.len() - errors, "warning", "warnings");
    if errors > 0 {
        total = format!("{}, {total}", counted(errors, "error", "errors"));
    }
    sink.write(&format!("{}: {total}\n", describe_size(grammar)))
}

/// A grammar's size, as in `12 rules, 1 entry`.
pub fn describe_size(grammar: &Grammar) -> String {
    let size = check::size(grammar);
    let mut parts = Vec::new();
    if size.types > 0 {
        parts.push(counted(size.types, "type", "types"));
    }
    parts.push(counted(size.rules, "rule", "rules"));
    if size.lexical_rules > 0 {
        parts.push(counted(size.lexical_rules, "lexical rule", "lexical rules"));
    }
    parts.push(counted(size.entries, "entry", "entries"));
    parts.join(", ")
}

/// A number with its noun: `no rules`, `1 rule` or `2 rules`.
pub fn counted(count: usize, singular: &str, plural: &str) -> String {
    match count {
        0 => format!("no {plural}"),
        1 => format!("1 {singular}"),
        _ => format!("{count} {plural}"),
    }
}
