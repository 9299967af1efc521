//! The inputs that change the session: statements, goals, `:load`, `:reload`, `:clear` and `:undo`.

use std::path::PathBuf;

use kakari::session::{Change, GoalEffect, Report};
use kakari::{Diagnostic, Error};

use super::state::{Done, Repl};
use crate::grammar::abridged;
use crate::output::outcome;
use crate::query::show_answers;

/// Says on standard error what there is to say of a load.
pub fn tell(report: Report) {
    outcome::say(&report.output);
    outcome::report(&abridged(report.warnings));
    if report.has_lost_assertions {
        outcome::say("what goals had asserted is gone, since the grammar was loaded again\n");
    }
    if report.has_dropped_statements {
        outcome::say("what was typed has been set aside; :undo brings it back\n");
    }
    if report.has_ignored_start {
        let warning = Diagnostic::warning("this has no effect, since the start is already set");
        outcome::report(&[warning.hint("use :set start CATEGORY")]);
    }
}

/// Goes on with the grammar that has just been loaded.
pub fn accept(repl: &mut Repl, report: Report) {
    tell(report);
    repl.last.forget_trees();
}

/// Makes a change to the grammar. `input` is what was typed, for `:undo` to show.
pub fn apply(repl: &mut Repl, change: Change, input: &str) -> Result<(), Error> {
    let report = repl.session.apply(change, input)?;
    accept(repl, report);
    Ok(())
}

pub fn add(repl: &mut Repl, statement: &str) -> Done {
    apply(repl, Change::Add(statement.into()), statement)?;
    repl.print("added\n")
}

/// Solves a goal. One that ends in an error or is interrupted changes nothing.
pub fn query(repl: &mut Repl, goal: &str) -> Done {
    if goal.trim_start_matches("?-").trim_end_matches('.').trim() == "halt" {
        repl.has_ended = true;
        return Ok(());
    }

    let mut solver = repl.session.solver(&repl.parse_options());
    let most_answers = repl.settings.answers;
    let shown = show_answers(&mut solver, goal, Some(most_answers))?;
    if shown.answers == most_answers {
        outcome::say("there may be more; :set answers N shows N of them\n");
    }

    match repl.session.keep_effects(&solver, goal) {
        GoalEffect::Nothing => {}
        GoalEffect::Globals => repl.last.forget_parser(),
        _ => repl.last.forget_trees(),
    }
    Ok(())
}

/// Reads the grammar again if one of its files has changed. Errors in it stop no input.
pub fn reload_if_changed(repl: &mut Repl) {
    let Some(path) = repl.session.changed_file() else { return };
    let message = format!("reloaded {}\n", path.display());
    match repl.session.reload() {
        Ok(report) => {
            accept(repl, report);
            outcome::say(&message);
        }
        Err(error) => _ = outcome::report(error.diagnostics()),
    }
}

pub fn reload(repl: &mut Repl, _: &str) -> Done {
    let report = repl.session.reload()?;
    accept(repl, report);
    print_loaded(repl)
}

pub fn load(repl: &mut Repl, name: &str) -> Done {
    let path = typed_path(name).unwrap_or_default();
    apply(repl, Change::Load(path), &format!(":load {name}"))?;
    print_loaded(repl)
}

pub fn clear(repl: &mut Repl, _: &str) -> Done {
    apply(repl, Change::Clear, ":clear")?;
    print_loaded(repl)
}

fn print_loaded(repl: &mut Repl) -> Done {
    repl.print(&format!("loaded {}\n", repl.summary()))
}

pub fn list(repl: &mut Repl, _: &str) -> Done {
    repl.print(&repl.session.typed_text())
}

pub fn undo(repl: &mut Repl, _: &str) -> Done {
    let undone = repl.session.undo().ok_or(Diagnostic::error("there is nothing to undo"))?;
    repl.last.forget_trees();
    repl.print(&format!("undone: {}\n", undone.description))?;
    if let Some(loading) = undone.loading {
        tell(loading?);
    }
    Ok(())
}

/// A file's name as a shell would take it, and as completion writes it. An empty one is `None`.
pub fn typed_path(argument: &str) -> Option<PathBuf> {
    let between = |quote: char| argument.strip_prefix(quote)?.strip_suffix(quote);
    let name = match between('"').or_else(|| between('\'')) {
        Some(quoted) => quoted.into(),
        None => rustyline::completion::unescape(argument, cfg!(unix).then_some('\\')),
    };

    if let Some(below_home) = name.strip_prefix("~/")
        && let Some(home) = std::env::home_dir()
    {
        return Some(home.join(below_home));
    }
    if name.is_empty() { None } else { Some(PathBuf::from(&*name)) }
}
