//! Opens a file of bracketed sentences.

use std::path::Path;

use clap::{Args, ValueEnum};

use super::options::Decoding;
use super::outcome;
use kakari::corpus::formats::penn::Treebank;
use kakari::text;
use kakari::text::{Diagnostic, Source};

#[derive(ValueEnum, Clone, Copy, PartialEq, Eq)]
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

pub fn read_source(path: &Path, decoding: Decoding) -> Result<Source, Diagnostic> {
    let mut warnings = Vec::new();
    let source = text::read_file(&text::Disk, path, decoding.encoding, &mut warnings)?;
    outcome::report(&warnings);
    Ok(source)
}

impl Notation {
    pub fn read(self, source: Source) -> Result<Treebank, Diagnostic> {
        Treebank::read(source, self.brackets.map(|brackets| brackets == Brackets::Labelled))
    }

    pub fn open(self, path: &Path, decoding: Decoding) -> Result<Treebank, Diagnostic> {
        self.read(read_source(path, decoding)?)
    }
}
