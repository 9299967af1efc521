//! The commands that start with a colon.

use std::io;
use std::path::PathBuf;

use super::session::Session;
use super::state::{Base, ENGLISH_SUITE, State};
use super::{Done, inspect, save, settings, unify};
use crate::depend::answer::Answerer;
use crate::depend::output::Style;
use crate::depend::parser::DependencyParser;
use crate::options::Format;
use crate::{check, generate, outcome, test, why};
use kakari::explain::why::{Detail, explain};
use kakari::render::chart::columns;
use kakari::suite::Suite;
use kakari::text::{Diagnostic, Source, suggest};

/// What follows a command's name, as far as completion needs to know.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Argument {
    None,
    File,
    Words,
    Terms,
    Category,
    Setting,
}

pub struct Command {
    pub name: &'static str,
    /// The argument as `:help` shows it. Without brackets, it is required.
    usage: &'static str,
    pub argument: Argument,
    help: &'static str,
    run: fn(&mut Session, &str) -> Done,
}

const fn command(
    name: &'static str,
    usage: &'static str,
    argument: Argument,
    run: fn(&mut Session, &str) -> Done,
    help: &'static str,
) -> Command {
    Command { name, usage, argument, help, run }
}

#[rustfmt::skip]
pub const COMMANDS: &[Command] = &[
    command("next", "", Argument::None, |session, _| session.next(),
        "the next parse"),
    command("why", "[SENTENCE]", Argument::Words, explain_fully,
        "why it has no parse, or where its parses differ"),
    command("chart", "[SENTENCE]", Argument::Words, inspect::chart,
        "the table of spans and categories, with back-pointers"),
    command("trace", "[SENTENCE|on|off]", Argument::Words, trace,
        "each step of the parser"),
    command("expand", "[SENTENCE|on|off]", Argument::Words, expand,
        "readings, with every disjunction decided"),
    command("parse", "SENTENCE", Argument::Words, Session::parse,
        "parse a sentence that looks like something else"),
    command("lex", "WORD", Argument::Words, inspect::lex,
        "a word's entries"),
    command("unify", "A B", Argument::Terms, unify::run,
        "unify two terms, or see where they clash"),
    command("depend", "[SENTENCE]", Argument::Words, depend,
        "the cheapest dependency tree, by the grammar's penalties"),
    command("test", "[SUITE]", Argument::File, run_suite,
        "run a suite; by default the one that has the grammar's name"),
    command("check", "", Argument::None, lint,
        "errors and lints"),
    command("generate", "[N] [CATEGORY]", Argument::Category, generate_shortest,
        "the shortest sentences, or phrases of a category"),
    command("load", "FILE", Argument::File, load,
        "change to a grammar, or add a .lex, .tsv or .csv lexicon"),
    command("reload", "", Argument::None, reload,
        "read the files again, even if they have not changed"),
    command("clear", "", Argument::None, clear,
        "change to an empty grammar"),
    command("list", "", Argument::None, |session, _| session.print(&session.state.typed_text()),
        "the statements that were typed and not yet saved"),
    command("undo", "", Argument::None, |session, _| session.undo(),
        "take back the last change to the grammar"),
    command("save", "[FILE]", Argument::File, |session, name| save::run(session, path(name)),
        "add what was typed to the grammar's file, or make a new one"),
    command("set", "[NAME [VALUE]]", Argument::Setting, settings::run,
        "show or change the settings"),
    command("stats", "", Argument::None, inspect::stats,
        "the size of the grammar and of the last chart"),
    command("help", "", Argument::None, help,
        "this list"),
    command("quit", "", Argument::None, quit,
        "leave, as Ctrl-D does"),
];

pub fn starting_with(prefix: &str) -> impl Iterator<Item = &'static Command> {
    COMMANDS.iter().filter(move |command| command.name.starts_with(prefix))
}

/// A command by its name, or by a beginning that no other has.
pub fn find(name: &str) -> Result<&'static Command, Diagnostic> {
    let name = match name {
        "" | "?" => "help",
        "exit" => "quit",
        _ => name,
    };
    match starting_with(name).collect::<Vec<_>>().as_slice() {
        [only] => Ok(only),
        [] => {
            let near = suggest(name, COMMANDS.iter().map(|command| command.name));
            let hint =
                near.map_or(":help lists them".into(), |near| format!("did you mean :{near}?"));
            Err(Diagnostic::error(format!("there is no command :{name}")).hint(hint))
        }
        several => {
            let names: Vec<_> = several.iter().map(|command| command.name).collect();
            Err(Diagnostic::error(format!(":{name} could be :{}", names.join(" or :"))))
        }
    }
}

pub fn run(session: &mut Session, line: &str) -> Done {
    let (name, argument) = line[1..].split_once(char::is_whitespace).unwrap_or((&line[1..], ""));
    // Those who come from Prolog end everything with a full stop.
    let (command, argument) = (find(name.trim_end_matches('.'))?, argument.trim());
    let Command { name, usage, .. } = command;
    match (usage.chars().next(), argument) {
        (None, "") | (Some('['), _) => {}
        (None, _) if *name == "help" => {}
        (None, _) => return Err(Diagnostic::error(format!(":{name} takes no argument")).into()),
        (_, "") => return Err(Diagnostic::error(format!("write :{name} {usage}")).into()),
        _ => {}
    }
    (command.run)(session, argument)
}

/// A file's name as a shell would take it, and as completion writes it.
fn path(argument: &str) -> Option<PathBuf> {
    let unquoted =
        ['"', '\''].iter().find_map(|&quote| argument.strip_prefix(quote)?.strip_suffix(quote));
    let escape = cfg!(unix).then_some('\\');
    let name =
        unquoted.map_or_else(|| rustyline::completion::unescape(argument, escape), Into::into);
    let at_home = name.strip_prefix("~/").and_then(|rest| Some(std::env::home_dir()?.join(rest)));
    at_home.or_else(|| (!name.is_empty()).then(|| PathBuf::from(&*name)))
}

fn explain_fully(session: &mut Session, given: &str) -> Done {
    let sentence = session.sentence(given)?;
    let explanation = explain(&mut session.parsed(&sentence)?.parser, &sentence, Detail::Full);
    session.print(&why::text(&explanation, outcome::colour(&io::stdout())))
}

fn trace(session: &mut Session, given: &str) -> Done {
    match given {
        "on" | "off" => settings::run(session, &format!("trace {given}")),
        "" if session.sentence("").is_err() => settings::run(session, "trace on"),
        _ => {
            let sentence = session.sentence(given)?;
            inspect::trace(session, &sentence)
        }
    }
}

fn expand(session: &mut Session, given: &str) -> Done {
    match given {
        "on" | "off" => settings::run(session, &format!("expand {given}")),
        "" if session.sentence("").is_err() => settings::run(session, "expand on"),
        _ => session.expand(given),
    }
}

fn depend(session: &mut Session, given: &str) -> Done {
    let (sentence, settings) = (session.sentence(given)?, &session.settings);
    let parser =
        DependencyParser::of_grammar(session.state.grammar.clone(), settings.options.settings())?;
    let style = Style::new(settings.request.format).or_else(|_| Style::new(Format::Tree))?;
    session.print(style.opening())?;
    Answerer::new(parser, style.clone()).answer(Ok(sentence), &mut session.terminal)?;
    session.print(&style.closing())
}

fn run_suite(session: &mut Session, name: &str) -> Done {
    let Session { state, settings, terminal, .. } = session;
    let (loader, settings) = (state.loader(&settings.options), settings.options.settings());
    let suite = match (path(name), &state.base) {
        (Some(given), _) => given,
        (None, Base::File(grammar)) => grammar.with_extension("suite"),
        (None, Base::English) => {
            let suite = Suite::read(&Source::new("english.suite", ENGLISH_SUITE))?;
            return test::run_suite(&state.grammar, &loader, settings, suite, terminal).map(drop);
        }
        (None, Base::Empty) => return Err(Diagnostic::error("write :test SUITE").into()),
    };
    let suite = test::read_suite(&suite, loader.encoding, terminal)?;
    test::run_suite(&state.grammar, &loader, settings, suite, terminal).map(drop)
}

/// The session keeps no warnings, and `:check` shows them all, so it loads the grammar again.
fn lint(session: &mut Session, _: &str) -> Done {
    let loaded = session.state.loader(&session.settings.options).load();
    let Some(grammar) = loaded.grammar else { return Err(loaded.diagnostics.into()) };
    Ok(check::run_on(&grammar, loaded.diagnostics, &mut session.terminal).map(drop)?)
}

fn generate_shortest(session: &mut Session, argument: &str) -> Done {
    let (first, rest) = argument.split_once(' ').unwrap_or((argument, ""));
    let (limit, category) = first.parse().map_or((10, argument), |limit: u64| (limit.max(1), rest));
    let (mut state, options) = (session.state.clone(), &session.settings.options);
    if !category.is_empty() {
        state.start = Some(category.into());
        state.load(options)?;
    }
    let (loader, terminal) = (state.loader(options), &mut session.terminal);
    let request = generate::Request { limit: Some(limit), ..Default::default() };
    generate::run_on(&state.grammar, &loader, options.settings(), request, terminal).map(drop)
}

fn load(session: &mut Session, name: &str) -> Done {
    session.load(&path(name).unwrap_or_default(), &format!(":load {name}"))
}

fn reload(session: &mut Session, _: &str) -> Done {
    session.reload()?;
    session.print(&format!("loaded {}\n", session.summary()))
}

fn clear(session: &mut Session, _: &str) -> Done {
    session.replace(State::new(Base::Empty, Vec::new(), None), ":clear")
}

fn help(session: &mut Session, _: &str) -> Done {
    let inputs = [
        ["the dog barks", "parse a sentence"],
        ["owlet := n{num: sg}.", "add an entry, a rule, a clause or a directive"],
        ["?- Goal.", "solve a goal"],
    ];
    let commands = COMMANDS
        .iter()
        .map(|each| vec![format!(":{} {}", each.name, each.usage), each.help.into()]);
    let rows: Vec<_> = inputs
        .iter()
        .map(|row| row.map(Into::into).to_vec())
        .chain([Vec::new()])
        .chain(commands)
        .collect();
    session.print(&columns(&rows, outcome::width()))?;
    session
        .print("\nWithout SENTENCE, the last one is meant. Tab completes; Ctrl-C stops the work.\n")
}

fn quit(session: &mut Session, _: &str) -> Done {
    session.has_ended = true;
    Ok(())
}
