//! `kakari convert`: any grammar or lexicon, printed in the language.

use std::io::Write;
use std::path::PathBuf;

use clap::Args;
use kakari::{Disk, LoadOptions, input};

use crate::options::Decoding;
use crate::output::outcome::{self, Outcome};

#[derive(Args)]
pub struct Arguments {
    /// A grammar or a lexicon in any notation: the language, NLTK's, a table, a workbook, UniMorph,
    /// CoNLL-U, DEFLEX, weighted rules, or TDL by its config.tdl
    file: PathBuf,
    /// Pack the entries of each word and category into one, with the same readings
    #[arg(long)]
    pack: bool,
    #[command(flatten)]
    decoding: Decoding,
}

pub fn run(Arguments { file, pack, decoding }: Arguments) -> Outcome {
    let mut diagnostics = Vec::new();
    let source = input::read_file(&Disk, &file, decoding.encoding(), &mut diagnostics)?;
    let mut options = LoadOptions::default();
    options.pack = pack;
    options.encoding = decoding.encoding();
    let converted = options.convert(source);
    diagnostics.extend(converted.diagnostics);

    let status = outcome::report(&diagnostics);
    if let Some(text) = converted.text {
        std::io::stdout().write_all(text.as_bytes())?;
    }
    Ok(status)
}
