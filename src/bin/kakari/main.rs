//! The `kakari` command: the only code that prints, exits, starts threads or writes files.
//!
//! Each subcommand has a module with its `Arguments` and a function `run`, which turns options into
//! calls of the public library and writes out what those return. The other modules are shared:
//! `options` and `grammar` have the common options, `parallel` shares work out among threads, and
//! `output` is where answers and diagnostics go, and how a command ends.

mod check;
mod completions;
mod convert;
mod depend;
mod eval;
mod generate;
mod grammar;
mod interrupt;
mod new;
mod options;
mod output;
mod parallel;
mod parse;
mod query;
mod repl;
mod test;
mod train;
mod treebank;
mod why;

use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

use output::outcome::{self, Outcome};
use parallel::threads;

#[derive(Parser)]
#[command(name = "kakari", version, about)]
struct Arguments {
    #[command(subcommand)]
    command: Option<Command>,
}

#[derive(Subcommand)]
enum Command {
    /// Try sentences, rules and goals; this is also what `kakari` alone does
    Repl(repl::Arguments),
    /// Start a grammar, with a lexicon and a suite
    New(new::Arguments),
    /// Find dependency trees, from penalties or a trained model
    Depend(depend::Arguments),
    /// Parse sentences
    Parse(parse::Arguments),
    /// Solve a goal, and print one line an answer
    Query(query::Arguments),
    /// Report a grammar's errors and probable mistakes
    Check(check::Arguments),
    /// Run a suite of sentences with their expected results
    Test(test::Arguments),
    /// List a grammar's sentences, shortest first or at random
    Generate(generate::Arguments),
    /// Say why a sentence has no parse, or where its parses differ
    Why(why::Arguments),
    /// Learn a model from a corpus
    Train(train::Arguments),
    /// Score a grammar or a model against a treebank
    Eval(eval::Arguments),
    /// Print a grammar or a lexicon in kakari's language
    Convert(convert::Arguments),
    /// Print a script that completes commands and options in a shell
    Completions(completions::Arguments),
}

fn run(command: Command) -> Outcome {
    match command {
        Command::Repl(arguments) => repl::run(arguments),
        Command::New(arguments) => new::run(arguments),
        Command::Completions(arguments) => completions::run(arguments, Arguments::command()),
        Command::Depend(arguments) => depend::run(arguments),
        Command::Parse(arguments) => parse::run(arguments),
        Command::Query(arguments) => query::run(arguments),
        Command::Check(arguments) => check::run(arguments),
        Command::Generate(arguments) => generate::run(arguments),
        Command::Test(arguments) => test::run(arguments),
        Command::Why(arguments) => why::run(arguments),
        Command::Train(arguments) => train::run(arguments),
        Command::Eval(arguments) => eval::run(arguments),
        Command::Convert(arguments) => convert::run(arguments),
    }
}

fn main() -> ExitCode {
    let work = || {
        let command = Arguments::parse().command;
        outcome::exit_code(run(command.unwrap_or_else(|| Command::Repl(Default::default()))))
    };
    // The main thread's stack is too small for deeply nested terms.
    match threads::builder().spawn(work) {
        Ok(thread) => thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
        // Without room for the large stack, only the most deeply nested input is at risk.
        Err(_) => work(),
    }
}
