//! The option that says how bracketed sentences are written, and reading files of them.

use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use kakari::train::{self, Treebank};
use kakari::{Diagnostic, Disk, Error, Source, input};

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

    /// Reads the trees of some files and folders. A folder's other files get a warning.
    pub fn open(self, paths: &[PathBuf], decoding: Decoding) -> Result<Treebank, Error> {
        let mut whole: Option<Treebank> = None;
        for path in files_in(paths)? {
            let source = read_source(&path, decoding)?;
            if !paths.contains(&path) && !Treebank::recognises(&source.text) {
                let message = format!("{} is left out, since it begins with no tree", source.name);
                outcome::report(&[Diagnostic::warning(message)]);
                continue;
            }
            let part = self.read(source)?;
            match &mut whole {
                Some(whole) => whole.append(part),
                None => whole = Some(part),
            }
        }
        whole
            .ok_or_else(|| Diagnostic::error(format!("{} has no trees", paths[0].display())).into())
    }
}

/// The paths, with all the files below each folder in its place, in the order of their names.
/// Hidden files are left out, and so are links to folders, which may lead round in a circle.
pub fn files_in(paths: &[PathBuf]) -> Result<Vec<PathBuf>, Diagnostic> {
    let mut files = Vec::new();
    for path in paths {
        if !path.is_dir() {
            files.push(path.clone());
            continue;
        }
        let failed = |error| Diagnostic::error(format!("cannot read {}: {error}", path.display()));
        let mut inside = Vec::new();
        for entry in path.read_dir().map_err(failed)? {
            let entry = entry.map_err(failed)?;
            let is_hidden = entry.file_name().as_encoded_bytes().starts_with(b".");
            let is_linked_folder = entry.path().is_symlink() && entry.path().is_dir();
            if !is_hidden && !is_linked_folder {
                inside.push(entry.path());
            }
        }
        inside.sort();
        files.extend(files_in(&inside)?);
    }
    Ok(files)
}

/// Reads a whole file, and shows any doubts about its encoding.
pub fn read_source(path: &Path, decoding: Decoding) -> Result<Source, Error> {
    let mut warnings = Vec::new();
    let source = input::read_file(&Disk, path, decoding.encoding(), &mut warnings)?;
    outcome::report(&warnings);
    Ok(source)
}
