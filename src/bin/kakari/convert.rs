//! `kakari convert`: any grammar or lexicon, printed in the language.

use std::io::Write;
use std::path::PathBuf;

use clap::Args;
use kakari::{Disk, input};

use crate::options::Decoding;
use crate::output::outcome::{self, Outcome};

#[derive(Args)]
pub struct Arguments {
    /// A grammar or a lexicon: .dcg, .lex, .pl, .cfg, .pcfg, .fcfg, .tsv, .csv, or DEFLEX entries
    file: PathBuf,
    #[command(flatten)]
    decoding: Decoding,
}

pub fn run(Arguments { file, decoding }: Arguments) -> Outcome {
    let mut diagnostics = Vec::new();
    let source = input::read_file(&Disk, &file, decoding.encoding(), &mut diagnostics)?;
    let converted = kakari::convert(source);
    diagnostics.extend(converted.diagnostics);

    let status = outcome::report(&diagnostics);
    if let Some(text) = converted.text {
        std::io::stdout().write_all(text.as_bytes())?;
    }
    Ok(status)
}
