//! `kakari convert`: any grammar or lexicon, printed in the language.

use std::io::Write;
use std::path::PathBuf;
use std::sync::Arc;

use clap::Args;

use super::options::Decoding;
use super::outcome::{Outcome, Status, report};
use kakari::{syntax, text};

#[derive(Args)]
pub struct Arguments {
    /// A grammar or a lexicon: .dcg, .lex, .pl, .cfg, .pcfg, .fcfg, .tsv, .csv, or DEFLEX entries
    file: PathBuf,
    #[command(flatten)]
    decoding: Decoding,
}

pub fn run(arguments: Arguments) -> Outcome {
    let mut diagnostics = Vec::new();
    let source = text::read_file(
        &text::Disk,
        &arguments.file,
        arguments.decoding.encoding,
        &mut diagnostics,
    )?;
    let converted = syntax::convert(&Arc::new(source), &mut diagnostics);
    let status = report(&diagnostics);
    // Part of a grammar would pass for the whole.
    if status == Status::Done {
        std::io::stdout().write_all(converted.as_bytes())?;
    }
    Ok(status)
}
