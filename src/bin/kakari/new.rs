//! `kakari new NAME`: a folder with a grammar, its lexicon and a suite.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use clap::Args;

use kakari::Diagnostic;
use kakari::input::normalise;

use crate::output::outcome::{Outcome, Status};

/// One of the files that are made.
struct Template {
    extension: &'static str,
    /// Its text. `NAME` stands for the grammar's name, and `LEXICON` for the lexicon's file.
    text: &'static str,
}

const TEMPLATES: [Template; 3] = [
    Template { extension: "dcg", text: include_str!("templates/NAME.dcg") },
    Template { extension: "lex", text: include_str!("templates/NAME.lex") },
    Template { extension: "suite", text: include_str!("templates/NAME.suite") },
];

impl Template {
    fn fill(&self, name: &str) -> String {
        let escaped = name.replace('\\', r"\\").replace('\'', r"\'");
        // The text is cut first, since the name itself may contain either placeholder.
        let pieces = self.text.split("LEXICON").map(|piece| piece.replace("NAME", name));
        pieces.collect::<Vec<_>>().join(&format!("'{escaped}.lex'"))
    }
}

#[derive(Args)]
pub struct Arguments {
    /// The folder to make, after which its files are named
    name: PathBuf,
}

pub fn run(arguments: Arguments) -> Outcome {
    let mut folder = arguments.name;
    if folder.extension().is_some_and(|extension| extension == "dcg") {
        folder.set_extension("");
    }
    let name = grammar_name(&folder)?;

    let paths = TEMPLATES.map(|template| folder.join(format!("{name}.{}", template.extension)));
    if let Some(taken) = paths.iter().find(|path| path.symlink_metadata().is_ok()) {
        let error = Diagnostic::error(format!("{} exists already", taken.display()));
        return Err(error.hint("choose another name").into());
    }

    fs::create_dir_all(&folder).map_err(|error| cannot_make(&folder, &error))?;
    for (path, template) in paths.iter().zip(TEMPLATES) {
        write_new(path, &template.fill(&name)).map_err(|error| cannot_make(path, &error))?;
    }

    let [grammar, lexicon, suite] = paths.map(|path| quote_for_shell(&path));
    let mut out = io::stdout();
    writeln!(out, "made {grammar}, {lexicon} and {suite}; now try\n")?;
    writeln!(out, "  kakari repl {grammar}")?;
    writeln!(out, "  kakari test {grammar} {suite}")?;
    Ok(Status::Done)
}

/// The name of the files in `folder`, without their extensions.
fn grammar_name(folder: &Path) -> Result<String, Diagnostic> {
    match folder.file_name().and_then(|name| name.to_str()) {
        // Grammars are read in NFC, and the include must find the lexicon by that spelling.
        Some(name) if !name.contains(char::is_control) => Ok(normalise(name).into_owned()),
        _ => {
            let error = Diagnostic::error(format!("{} cannot name a grammar", folder.display()));
            Err(error.hint("try: kakari new english"))
        }
    }
}

/// Writes a file, and fails rather than replace one.
fn write_new(path: &Path, text: &str) -> io::Result<()> {
    File::create_new(path)?.write_all(text.as_bytes())
}

fn cannot_make(path: &Path, error: &io::Error) -> Diagnostic {
    Diagnostic::error(format!("cannot make {}: {error}", path.display()))
}

/// A path as it has to be typed into a shell.
fn quote_for_shell(path: &Path) -> String {
    let text = path.to_string_lossy();
    let is_plain = text.chars().all(|each| each.is_alphanumeric() || "._-/".contains(each));
    if is_plain { text.into() } else { format!("'{}'", text.replace('\'', r"'\''")) }
}
