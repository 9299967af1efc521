//! The corpus and the output file, which every kind of training takes.

use std::path::{Path, PathBuf};

use clap::Args;
use kakari::Diagnostic;

use crate::options::Decoding;
use crate::output::store;
use crate::treebank::files_in;

/// What every kind takes.
#[derive(Args)]
pub struct Files {
    /// The sentences or trees to learn from: files, or folders of them
    #[arg(required = true)]
    pub corpus: Vec<PathBuf>,
    /// Where the model is written, whole or not at all
    #[arg(short, long, value_name = "FILE")]
    pub output: PathBuf,
    #[command(flatten)]
    pub decoding: Decoding,
}

impl Files {
    /// Refuses, before any training, an output that cannot be written or is the corpus itself.
    pub fn check(&self) -> Result<(), Diagnostic> {
        if files_in(&self.corpus)?.iter().any(|file| self.is_output(file)) {
            let error = Diagnostic::error("the model would overwrite the corpus");
            return Err(error.hint("give -o another file"));
        }
        store::check_writable(&self.output)
    }

    /// Whether a path leads to a file that the output would replace.
    pub fn is_output(&self, path: &Path) -> bool {
        match (path.canonicalize(), self.output.canonicalize()) {
            (Ok(path), Ok(output)) => path == output,
            _ => false,
        }
    }

    /// Writes the trained model.
    pub fn write(&self, text: &str) -> Result<(), Diagnostic> {
        store::write_whole(&self.output, text)
    }
}
