//! What Tab offers: commands, files, settings, categories, features and words.

use rustyline::completion::{FilenameCompleter, Pair};

use super::commands;
use super::commands::{Argument, COMMANDS};
use super::input::{Kind, kind};
use super::settings::SETTINGS;
use kakari::grammar::Grammar;
use kakari::term::is_name_char;

/// The place where the word before the cursor starts, and what could stand there.
pub fn candidates(grammar: &Grammar, before: &str) -> rustyline::Result<(usize, Vec<Pair>)> {
    let categories = || {
        grammar
            .nonterminals
            .iter()
            .map(|each| each.name.name())
            .filter(|name| !name.starts_with('$'))
    };
    let terms = || {
        let features = grammar.feature_uses.iter().map(|each| each.name.name());
        let known = categories().chain(features).chain(grammar.vocabulary.iter());
        starting_with(before, |character| !is_name_char(character), known)
    };
    // The first word of a line may be the head of a rule, but words are likelier.
    let words = || match starting_with(
        before,
        |character| character.is_whitespace(),
        grammar.vocabulary.iter(),
    ) {
        (_, found) if found.is_empty() => {
            starting_with(before, |character| !is_name_char(character), categories())
        }
        found => found,
    };
    let listed = |known: &mut dyn Iterator<Item = &str>| {
        starting_with(before, |character| matches!(character, ' ' | ':'), known)
    };
    if kind(before) != Kind::Command {
        return Ok(if matches!(kind(before), Kind::Query | Kind::Statement) {
            terms()
        } else {
            words()
        });
    }
    let Some((name, argument)) = before.trim_start()[1..].split_once(' ') else {
        return Ok(listed(&mut COMMANDS.iter().map(|command| command.name)));
    };
    Ok(
        match (
            commands::find(name).map(|command| command.argument),
            argument.trim_start().split_once(' '),
        ) {
            (Ok(Argument::File), _) => {
                FilenameCompleter::new().complete_path(before, before.len())?
            }
            (Ok(Argument::Words), _) => words(),
            (Ok(Argument::Terms), _) => terms(),
            (Ok(Argument::Category), _) | (Ok(Argument::Setting), Some(("start", _))) => {
                listed(&mut categories())
            }
            (Ok(Argument::Setting), None) => {
                listed(&mut SETTINGS.iter().map(|setting| setting.name))
            }
            (Ok(Argument::Setting), Some((name, _))) => {
                let setting = SETTINGS.iter().find(|setting| setting.name == name);
                listed(
                    &mut setting
                        .map_or(Vec::new(), |setting| (setting.values)())
                        .iter()
                        .map(String::as_str),
                )
            }
            (Ok(Argument::None) | Err(_), _) => (before.len(), Vec::new()),
        },
    )
}

fn starting_with<'a>(
    before: &str,
    is_boundary: fn(char) -> bool,
    known: impl Iterator<Item = &'a str>,
) -> (usize, Vec<Pair>) {
    let prefix = before.rsplit(is_boundary).next().unwrap_or(before);
    let mut found: Vec<&str> = known.filter(|name| name.starts_with(prefix)).collect();
    found.sort_unstable();
    found.dedup();
    let pair = |name: &str| Pair { display: name.into(), replacement: name.into() };
    (before.len() - prefix.len(), found.into_iter().map(pair).collect())
}
