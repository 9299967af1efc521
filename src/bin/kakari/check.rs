//! `kakari check`.

use std::io;
use std::path::PathBuf;

use clap::Args;

use super::batch::{Sink, Terminal};
use super::grammar::GrammarOptions;
use super::outcome;
use super::outcome::{Outcome, Status};
use kakari::explain::lint;
use kakari::grammar::{Grammar, Origin};
use kakari::learn;
use kakari::text::Diagnostic;

#[derive(Args)]
pub struct Arguments {
    /// A grammar in kakari's language or NLTK's
    grammar: PathBuf,
    #[command(flatten)]
    options: GrammarOptions,
}

pub fn run(Arguments { grammar, options }: Arguments) -> Outcome {
    learn::check_grammar_file(&grammar)?;
    let (loaded, mut terminal) =
        (options.loader(Origin::File(grammar)).load(), Terminal::default());
    outcome::say(&loaded.output);
    let Some(grammar) = loaded.grammar else { return Err(loaded.diagnostics.into()) };
    let status = run_on(&grammar, loaded.diagnostics, &mut terminal)?;
    terminal.flush()?;
    Ok(status)
}

/// Shows the `warnings` that loading gave, those of every lint, and the totals.
pub fn run_on(
    grammar: &Grammar,
    mut warnings: Vec<Diagnostic>,
    sink: &mut dyn Sink,
) -> io::Result<Status> {
    warnings.extend(lint::all(grammar));
    warnings.iter().try_for_each(|warning| sink.report(warning).map(drop))?;
    sink.write(&format!(
        "{}: {}\n",
        size(grammar),
        counted(warnings.len(), "warning", "warnings")
    ))?;
    Ok(Status::Done)
}

/// The numbers of rules and of entries, without the library's.
pub fn size(grammar: &Grammar) -> String {
    let own = || grammar.rules.iter().filter(|rule| Some(rule.span.file) != grammar.library);
    let entries = own().filter(|rule| rule.is_entry).count();
    let rules = counted(own().count() - entries, "rule", "rules");
    format!("{rules}, {}", counted(entries, "entry", "entries"))
}

pub fn counted(count: usize, one: &str, many: &str) -> String {
    match count {
        0 => format!("no {many}"),
        1 => format!("1 {one}"),
        _ => format!("{count} {many}"),
    }
}
