//! `kakari repl`: read an input, answer it, and go on whatever went wrong.

mod commands;
mod complete;
mod editor;
mod highlight;
mod input;
mod inspect;
mod save;
mod session;
mod settings;
mod state;
mod unify;

use std::io::{self, IsTerminal};
use std::path::PathBuf;

use clap::Args;

use super::grammar::GrammarOptions;
use super::options::Input;
use super::outcome;
use super::outcome::{Failure, Outcome, Status};
use editor::Editor;
use input::Inputs;
use kakari::text::Lines;
use session::Session;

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

/// What a command gives: it has printed its answer, or has a fault to report.
type Done = Result<(), Failure>;

pub fn run(Arguments { grammar, input, options }: Arguments) -> Outcome {
    let encoding = options.decoding.encoding;
    if io::stdin().is_terminal() {
        crate::interrupt::catch()?;
    }
    let mut session = Session::open(grammar, input, options)?;
    let mut inputs = Inputs::default();
    if io::stdin().is_terminal() {
        let mut editor = Editor::open()?;
        outcome::say(&session.greeting());
        while !session.has_ended
            && let Some(text) = editor.read(session.state.grammar.clone())?
        {
            crate::interrupt::reset();
            text.lines().for_each(|line| inputs.push(line));
            inputs.finish();
            answer(&mut session, &mut inputs)?;
        }
    } else {
        let mut lines = Lines::new("<stdin>", io::BufReader::new(io::stdin()), encoding);
        while !session.has_ended
            && let Some(line) = lines.next()
        {
            match line {
                Ok(line) => inputs.push(&line),
                Err(error) => _ = outcome::report(&[error]),
            }
            answer(&mut session, &mut inputs)?;
        }
        inputs.finish();
        answer(&mut session, &mut inputs)?;
    }
    session.note_unsaved();
    Ok(Status::Done)
}

/// Only a failure to write ends the REPL. Ctrl-C also drops the rest of what was pasted.
fn answer(session: &mut Session, inputs: &mut Inputs) -> io::Result<()> {
    for input in inputs.take() {
        if session.has_ended || crate::interrupt::is_pending() {
            break;
        }
        let done = session.answer(&input);
        session.terminal.flush()?;
        match done {
            Ok(()) => {}
            Err(Failure::Diagnostics(diagnostics)) => _ = outcome::report(&diagnostics),
            Err(Failure::Output(error)) => return Err(error),
        }
    }
    Ok(())
}
