//! `kakari completions SHELL`.

use std::io::{self, Write};

use clap::{Args, CommandFactory};
use clap_complete::Shell;

use super::outcome::{Outcome, Status};

#[derive(Args)]
pub struct Arguments {
    /// The shell that will read the script
    shell: Shell,
}

pub fn run(Arguments { shell }: Arguments) -> Outcome {
    // The generator panics if it cannot write, so it does not get standard output itself.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut super::Arguments::command(), "kakari", &mut script);
    io::stdout().write_all(&script)?;
    Ok(Status::Done)
}
