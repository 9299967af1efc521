//! The option that says how bracketed sentences are written, and reading a file of them.

use std::path::Path;

use clap::{Args, ValueEnum};
use kakari::train::{self, Treebank};
use kakari::{Disk, Error, Source, input};

use crate::options::Decoding;
use crate::output::outcome;

#[derive(ValueEnum, Clone, Copy)]
enum Brackets {
    /// The first name in a bracket is its label: (NP (D a) (N girl))
    Labelled,
    /// Every name is a word: ((a girl) sang)
    Unlabelled,
}

#[derive(Args, Clone, Copy)]
pub struct Notation {
    /// How the trees are written [default: detected]
    #[arg(long, value_name = "KIND")]
    brackets: Option<Brackets>,
}

impl Notation {
    /// Reads the trees of a text.
    pub fn read(self, source: Source) -> Result<Treebank, Error> {
        let brackets = self.brackets.map(|brackets| match brackets {
            Brackets::Labelled => train::Brackets::Labelled,
            Brackets::Unlabelled => train::Brackets::Unlabelled,
        });
        Treebank::read(source, brackets)
    }

    /// Reads the trees of a file.
    pub fn open(self, path: &Path, decoding: Decoding) -> Result<Treebank, Error> {
        self.read(read_source(path, decoding)?)
    }
}

/// Reads a whole file, and shows any doubts about its encoding.
pub fn read_source(path: &Path, decoding: Decoding) -> Result<Source, Error> {
    let mut warnings = Vec::new();
    let source = input::read_file(&Disk, path, decoding.encoding(), &mut warnings)?;
    outcome::report(&warnings);
    Ok(source)
}
