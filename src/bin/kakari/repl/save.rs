//! `:save`. It appends to the grammar's own file or makes a new one, and never replaces anything.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::Done;
use super::session::Session;
use super::state::{Base, ENGLISH, ENGLISH_LEXICON, State};
use crate::check::counted;
use crate::outcome;
use kakari::learn::model_file;
use kakari::syntax::Notation;
use kakari::term::quote_atom;
use kakari::text;
use kakari::text::{Diagnostic, Source};

pub fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension))
}

pub fn is_prolog(path: &Path) -> bool {
    Notation::of(&Source::new(path.to_string_lossy(), "")) == Notation::Prolog
}

fn cannot_write(path: &Path, error: &io::Error) -> Diagnostic {
    Diagnostic::error(format!("cannot write {}: {error}", path.display()))
}

pub fn run(session: &mut Session, given: Option<PathBuf>) -> Done {
    let (state, new_name) = (&session.state, "save to a new file: :save NAME.dcg");
    let is_own = |own: &Path| {
        given.as_ref().is_none_or(|given| {
            given.canonicalize().is_ok_and(|given| own.canonicalize().is_ok_and(|own| own == given))
        })
    };
    let mut saved = state.clone();
    saved.typed.clear();
    match (&state.base, &given) {
        (Base::File(own), _) if is_own(own) && state.typed.is_empty() => {
            return session.print("there is nothing to save\n");
        }
        (Base::File(own), _) if is_own(own) => {
            append(own, state, session.settings.options.decoding.encoding)
                .map_err(|error| error.hint(new_name))?;
        }
        (_, Some(path)) => {
            create(path, state)?;
            (saved.base, saved.lexicons) = (Base::File(path.clone()), Vec::new());
        }
        (_, None) => {
            return Err(Diagnostic::error("this grammar has no file").hint(new_name).into());
        }
    }
    let typed = counted(state.typed.len(), "typed statement", "typed statements");
    let report = format!("saved {typed} in {}\n", saved.name());
    if session.has_asserted() {
        outcome::say("what goals have asserted is not saved; type it as a clause to keep it\n");
    }
    session.state = saved;
    session.forget_past();
    session.print(&report)?;
    Ok(session.reload()?)
}

/// Adds the typed statements to a file, if they will be read there as they were here.
fn append(path: &Path, state: &State, encoding: text::Encoding) -> Result<(), Diagnostic> {
    let (source, typed) =
        (text::read_file(&text::Disk, path, encoding, &mut Vec::new())?, state.typed_text());
    let bytes = fs::read(path).map_err(|error| cannot_write(path, &error))?;
    let refusal =
        |reason: &str| Diagnostic::error(format!("cannot add to {}: {reason}", source.name));
    if !matches!(Notation::of(&source), Notation::Kakari | Notation::Prolog)
        || model_file::kind_of(path).is_some()
    {
        return Err(refusal("it is in another notation, or a trained model"));
    }
    let is_utf8 =
        str::from_utf8(&bytes).is_ok() && encoding.is_none_or(|given| given == encoding_rs::UTF_8);
    if bytes.contains(&0) || !is_utf8 && !typed.is_ascii() {
        return Err(refusal("it is not in UTF-8"));
    }
    let gap = if bytes.is_empty() {
        ""
    } else if source.text.ends_with('\n') {
        "\n"
    } else {
        "\n\n"
    };
    let line_end = if bytes.windows(2).any(|pair| pair == b"\r\n") { "\r\n" } else { "\n" };
    let text = format!("{gap}{typed}").replace('\n', line_end);
    let written = File::options()
        .append(true)
        .open(path)
        .and_then(|mut file| file.write_all(text.as_bytes()));
    written.map_err(|error| cannot_write(path, &error))
}

/// Writes a grammar that includes the files and goes on with the typed statements.
fn create(path: &Path, state: &State) -> Result<(), Diagnostic> {
    let extension = if state.is_prolog() { "pl" } else { "dcg" };
    if path.symlink_metadata().is_ok() {
        return Err(Diagnostic::error(format!("{} exists already", path.display()))
            .hint("choose another name"));
    } else if !has_extension(path, extension) {
        let hint = format!("try {}", path.with_extension(extension).display());
        return Err(
            Diagnostic::error(format!("this grammar's name must end in .{extension}")).hint(hint)
        );
    }
    let include = |file: &Path| {
        format!(":- include({}).\n", quote_atom(&seen_from(path, file).to_string_lossy()))
    };
    let mut text = match &state.base {
        Base::English => {
            let (name, lexicon) = ENGLISH_LEXICON;
            ENGLISH.replace(&format!(":- include('{name}').\n"), "") + "\n" + lexicon
        }
        Base::Empty => String::new(),
        Base::File(file) => include(file),
    };
    text.extend(state.lexicons.iter().map(|file| include(file)));
    text.extend([if text.is_empty() { "" } else { "\n" }, &state.typed_text()]);
    let written = File::create_new(path).and_then(|mut file| file.write_all(text.as_bytes()));
    written.map_err(|error| cannot_write(path, &error))
}

/// The path by which the file `from` includes `file`.
fn seen_from(from: &Path, file: &Path) -> PathBuf {
    let true_path =
        |path: &Path| Path::new(".").join(path).canonicalize().unwrap_or_else(|_| path.into());
    let (folder, file) = (true_path(from.parent().unwrap_or(from)), true_path(file));
    let below = folder
        .ancestors()
        .enumerate()
        .find_map(|(up, above)| Some((up, file.strip_prefix(above).ok()?)));
    below.map_or(file.clone(), |(up, below)| {
        std::iter::repeat_n(Path::new(".."), up).chain([below]).collect()
    })
}
