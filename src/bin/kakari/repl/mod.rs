//! `kakari repl`: read an input, answer it, and go on whatever went wrong.
//!
//! The grammar and its history are a [`kakari::session::Session`]. This folder adds the terminal,
//! the settings and the wording. Each command is a function of the [`Repl`], and `commands.rs`
//! lists them all.

mod commands;
mod complete;
mod editing;
mod editor;
mod example;
mod highlight;
mod history;
mod inspect;
mod last_parse;
mod parsing;
mod save;
mod set;
mod settings;
mod state;
mod tools;

use std::io::{self, BufReader, IsTerminal};
use std::path::PathBuf;

use clap::Args;
use kakari::Encoding;
use kakari::input::{Lines, normalise};
use kakari::session::{Base, InputBuffer, InputKind, Session};

use crate::check::counted;
use crate::grammar::GrammarOptions;
use crate::interrupt;
use crate::options::Input;
use crate::output::outcome::{self, Failure, Outcome, Status};
use editor::Editor;
use settings::Settings;
use state::{Done, Repl};

#[derive(Args, Default)]
pub struct Arguments {
    /// A grammar in kakari's language or NLTK's [default: the built-in English example]
    grammar: Option<PathBuf>,
    /// How sentences are written
    #[arg(long, value_name = "KIND", value_enum, default_value_t)]
    input: Input,
    #[command(flatten)]
    options: GrammarOptions,
}

pub fn run(Arguments { grammar, input, options }: Arguments) -> Outcome {
    let is_interactive = io::stdin().is_terminal();
    if is_interactive {
        interrupt::catch()?;
    }

    let base = grammar.map_or_else(example::base, Base::File);
    let opened = Session::open(base, options.load_options())?;
    match opened.loading {
        Ok(report) => editing::tell(report),
        Err(error) => _ = outcome::report(error.diagnostics()),
    }

    let encoding = options.decoding.encoding();
    let mut repl = Repl::new(opened.session, Settings::new(input, options));
    if is_interactive {
        read_from_terminal(&mut repl)?;
    } else {
        read_from_pipe(&mut repl, encoding)?;
    }

    let unsaved = repl.session.typed_count();
    if unsaved > 0 {
        let statements = counted(unsaved, "typed statement was", "typed statements were");
        outcome::say(&format!("{statements} not saved\n"));
    }
    Ok(Status::Done)
}

fn read_from_terminal(repl: &mut Repl) -> Done {
    let mut editor = Editor::open()?;
    outcome::say(&greeting(repl));
    while !repl.has_ended {
        let Some(text) = editor.read(repl.session.grammar())? else { break };
        interrupt::reset();

        let mut inputs = InputBuffer::default();
        for line in text.lines() {
            inputs.push_line(line);
        }
        inputs.finish();
        answer_all(repl, inputs.take_whole())?;
    }
    Ok(())
}

fn read_from_pipe(repl: &mut Repl, encoding: Encoding) -> io::Result<()> {
    let mut inputs = InputBuffer::default();
    for line in Lines::new("<stdin>", BufReader::new(io::stdin()), encoding) {
        match line {
            Ok(line) => inputs.push_line(&line),
            Err(error) => _ = outcome::report(&[error]),
        }
        answer_all(repl, inputs.take_whole())?;
        if repl.has_ended {
            return Ok(());
        }
    }
    inputs.finish();
    answer_all(repl, inputs.take_whole())
}

fn greeting(repl: &Repl) -> String {
    let version = env!("CARGO_PKG_VERSION");
    let mut sentence = String::from("a sentence");
    if example::is_loaded(&repl.session) {
        sentence += &format!(" such as `{}`", example::SENTENCE);
    }
    format!("kakari {version}, with {}\nType {sentence}, a rule, or :help.\n", repl.summary())
}

/// Only a failure to write ends the REPL. Ctrl-C also drops the rest of what was pasted.
fn answer_all(repl: &mut Repl, inputs: Vec<String>) -> io::Result<()> {
    for input in inputs {
        if repl.has_ended || interrupt::is_pending() {
            break;
        }
        editing::reload_if_changed(repl);
        let done = answer(repl, &normalise(&input));
        repl.terminal.flush()?;
        match done {
            Ok(()) => {}
            Err(Failure::Diagnostics(diagnostics)) => _ = outcome::report(&diagnostics),
            Err(Failure::Output(error)) => return Err(error),
        }
    }
    Ok(())
}

fn answer(repl: &mut Repl, input: &str) -> Done {
    match InputKind::of(input) {
        InputKind::Command => commands::run(repl, input),
        InputKind::Query => editing::query(repl, input),
        InputKind::Statement => editing::add(repl, input),
        InputKind::Sentence => parsing::parse(repl, input),
        _ => Ok(()),
    }
}
