//! `kakari new NAME`: a folder with a grammar, its lexicon and a suite.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use clap::Args;

use super::outcome::{Outcome, Status};
use kakari::term::quote_atom;
use kakari::text;
use kakari::text::Diagnostic;

/// Each file's extension and its text, in which `NAME` and `LEXICON` are filled in.
const TEMPLATES: [(&str, &str); 3] = [
    ("dcg", include_str!("../../../grammar-dsl/new/NAME.dcg")),
    ("lex", include_str!("../../../grammar-dsl/new/NAME.lex")),
    ("suite", include_str!("../../../grammar-dsl/new/NAME.suite")),
];

#[derive(Args)]
pub struct Arguments {
    /// The folder to make, after which its files are named
    name: PathBuf,
}

pub fn run(Arguments { name: given }: Arguments) -> Outcome {
    let is_grammar = given.extension().is_some_and(|extension| extension == "dcg");
    let folder = if is_grammar { given.with_extension("") } else { given };
    let name = folder.file_name().and_then(|name| name.to_str());
    // Grammars are read in NFC, and the include must find the lexicon by that spelling.
    let name = name
        .filter(|name| !name.contains(char::is_control))
        .map(text::normalise)
        .ok_or_else(|| {
            Diagnostic::error(format!("{} cannot name a grammar", folder.display()))
                .hint("try: kakari new english")
        })?;
    let paths = TEMPLATES.map(|(extension, _)| folder.join(format!("{name}.{extension}")));
    if let Some(taken) = paths.iter().find(|path| path.symlink_metadata().is_ok()) {
        return Err(Diagnostic::error(format!("{} exists already", taken.display()))
            .hint("choose another name")
            .into());
    }
    let cannot =
        |path: &Path, error| Diagnostic::error(format!("cannot make {}: {error}", path.display()));
    fs::create_dir_all(&folder).map_err(|error| cannot(&folder, error))?;
    for (path, (_, template)) in paths.iter().zip(TEMPLATES) {
        let pieces: Vec<_> =
            template.split("LEXICON").map(|piece| piece.replace("NAME", &name)).collect();
        let text = pieces.join(&quote_atom(&format!("{name}.lex")));
        File::create_new(path)
            .and_then(|mut file| file.write_all(text.as_bytes()))
            .map_err(|error| cannot(path, error))?;
    }
    let [grammar, lexicon, suite] = paths.map(|path| for_shell(&path));
    writeln!(
        io::stdout(),
        "made {grammar}, {lexicon} and {suite}; now try\n\n  kakari repl {grammar}\n  kakari test {grammar} {suite}"
    )?;
    Ok(Status::Done)
}

fn for_shell(path: &Path) -> String {
    let text = path.to_string_lossy();
    let is_plain = text.chars().all(|each| each.is_alphanumeric() || "._-/".contains(each));
    if is_plain { text.into() } else { format!("'{}'", text.replace('\'', r"'\''")) }
}
