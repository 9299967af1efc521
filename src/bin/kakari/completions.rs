//! `kakari completions`: prints a script with which a shell completes commands and options.

use std::io::{self, Write};

use clap::{Args, Command};
use clap_complete::Shell;

use crate::output::outcome::{Outcome, Status};

#[derive(Args)]
pub struct Arguments {
    /// The shell that will read the script
    shell: Shell,
}

/// `command` describes all of kakari's subcommands and options.
pub fn run(Arguments { shell }: Arguments, mut command: Command) -> Outcome {
    // The generator panics if it cannot write, so it does not get standard output itself.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut command, "kakari", &mut script);
    io::stdout().write_all(&script)?;
    Ok(Status::Done)
}
