//! What Tab offers: commands, files and settings from here, and the grammar's names from the
//! library.

use kakari::Grammar;
use kakari::session::{self, Completions, Expected, InputKind};
use rustyline::completion::{FilenameCompleter, Pair};

use super::commands::{self, Argument};
use super::set::Setting;

/// The byte at which the name before the cursor starts, and what could stand there. `before` is
/// the text up to the cursor.
pub fn candidates(grammar: &Grammar, before: &str) -> rustyline::Result<(usize, Vec<Pair>)> {
    let from_grammar = |expected| Ok(for_editor(session::complete(grammar, before, expected)));
    match InputKind::of(before) {
        InputKind::Command => {}
        InputKind::Query | InputKind::Statement => return from_grammar(Expected::Terms),
        _ => return from_grammar(Expected::Sentence),
    }

    let after_colon = &before.trim_start()[1..];
    let Some((name, argument)) = after_colon.split_once(' ') else {
        return Ok(for_editor(Completions::among(before, &commands::names())));
    };
    match commands::find(name).map_or(Argument::None, |command| command.argument) {
        Argument::None | Argument::Ignored => Ok((before.len(), Vec::new())),
        Argument::File => FilenameCompleter::new().complete_path(before, before.len()),
        Argument::Sentence => from_grammar(Expected::Sentence),
        Argument::Terms => from_grammar(Expected::Terms),
        Argument::Category => from_grammar(Expected::Category),
        Argument::Type => from_grammar(Expected::Type),
        Argument::Setting => Ok(for_editor(setting(grammar, before, argument))),
    }
}

/// Completes the `argument` of `:set`: first a setting's name, and then its value.
fn setting(grammar: &Grammar, before: &str, argument: &str) -> Completions {
    let Some((name, _)) = argument.trim_start().split_once(' ') else {
        return Completions::among(before, &Setting::ALL.map(Setting::name));
    };
    let setting = Setting::named(name);
    if setting == Some(Setting::Start) {
        return session::complete(grammar, before, Expected::Category);
    }
    let values = setting.map(Setting::values).unwrap_or_default();
    let values: Vec<&str> = values.iter().map(String::as_str).collect();
    Completions::among(before, &values)
}

fn for_editor(completions: Completions) -> (usize, Vec<Pair>) {
    let pair = |name: String| Pair { display: name.clone(), replacement: name };
    (completions.start_byte, completions.candidates.into_iter().map(pair).collect())
}
