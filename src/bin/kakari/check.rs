//! `kakari check`: a grammar's errors, or else all its warnings and its size.

use std::io;
use std::path::PathBuf;

use clap::Args;

use kakari::{Diagnostic, Grammar, check};

use crate::grammar::GrammarOptions;
use crate::output::outcome::{self, Outcome, Status};
use crate::output::sink::{Sink, Terminal};

#[derive(Args)]
pub struct Arguments {
    /// A grammar in kakari's language or NLTK's
    grammar: PathBuf,
    #[command(flatten)]
    options: GrammarOptions,
}

pub fn run(arguments: Arguments) -> Outcome {
    let loaded = arguments.options.load_options().load(&arguments.grammar);
    outcome::say(&loaded.output);
    let Some(grammar) = loaded.grammar else { return Err(loaded.diagnostics.into()) };

    let mut terminal = Terminal::default();
    show(&grammar, loaded.diagnostics, &mut terminal)?;
    terminal.flush()?;
    Ok(Status::Done)
}

/// Shows the `warnings` that loading gave, then those of every lint, and then the totals.
pub fn show(
    grammar: &Grammar,
    mut warnings: Vec<Diagnostic>,
    sink: &mut dyn Sink,
) -> io::Result<()> {
    warnings.extend(check::warnings(grammar));
    sink.report_all(&warnings)?;
    let total = counted(warnings.len(), "warning", "warnings");
    sink.write(&format!("{}: {total}\n", describe_size(grammar)))
}

/// A grammar's size, as in `12 rules, 1 entry`.
pub fn describe_size(grammar: &Grammar) -> String {
    let size = check::size(grammar);
    let rules = counted(size.rules, "rule", "rules");
    let entries = counted(size.entries, "entry", "entries");
    format!("{rules}, {entries}")
}

/// A number with its noun: `no rules`, `1 rule` or `2 rules`.
pub fn counted(count: usize, singular: &str, plural: &str) -> String {
    match count {
        0 => format!("no {plural}"),
        1 => format!("1 {singular}"),
        _ => format!("{count} {plural}"),
    }
}
