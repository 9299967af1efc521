//! The text that makes a session's typed statements last.
//!
//! The library writes no files, so saving has three parts: a [`Save`] says what to write and
//! where, the caller writes it, and [`Save::finish`] tells the session. Neither way of saving
//! replaces anything.

use std::io::Read;
use std::path::{Path, PathBuf};

use super::editing::{Report, Session};
use super::recipe::{Base, Recipe, has_extension};
use crate::api::Error;
use crate::learn::model_file;
use crate::syntax::Notation;
use crate::term::quote_atom;
use crate::text::{Diagnostic, Encoding, Files, read_file};

/// A text to be written, in UTF-8.
#[derive(Clone, Debug)]
pub struct Save {
    path: PathBuf,
    text: String,
    is_new_file: bool,
}

impl Save {
    /// The typed statements, to be appended to the grammar's own file, with that file's line ends.
    ///
    /// It fails if there is no such file, or if they would not be read there as they were typed:
    /// in another notation, or in an encoding that they would break.
    pub fn appending(session: &Session) -> Result<Save, Error> {
        let path = session.base().file().ok_or(Diagnostic::error("this grammar has no file"))?;
        let files = &*session.options().files;
        let encoding = session.options().encoding;
        let source = read_file(files, path, encoding, &mut Vec::new())?;
        let refusal =
            |reason: &str| Diagnostic::error(format!("cannot add to {}: {reason}", source.name));

        let is_model = model_file::kind_name(files, path).is_some();
        if is_model || !matches!(Notation::of(&source), Notation::Kakari | Notation::Prolog) {
            return Err(refusal("it is in another notation, or a trained model").into());
        }

        let mut bytes = Vec::new();
        let read = files.open(path).and_then(|mut file| file.read_to_end(&mut bytes));
        read.map_err(|error| refusal(&error.to_string()))?;
        let typed = session.typed_text();
        if !can_follow(&bytes, encoding, &typed) {
            return Err(refusal("it is not in UTF-8").into());
        }

        let blank_line = if bytes.is_empty() {
            ""
        } else if source.text.ends_with('\n') {
            "\n"
        } else {
            "\n\n"
        };
        let line_end = if bytes.windows(2).any(|pair| pair == b"\r\n") { "\r\n" } else { "\n" };
        let text = format!("{blank_line}{typed}").replace('\n', line_end);
        Ok(Save { path: path.into(), text, is_new_file: false })
    }

    /// A new grammar, to be written at `path`. It includes the session's files, or holds the text
    /// of a base that has none, and goes on with the typed statements.
    ///
    /// It fails if the extension of `path` is not that of the typed statements' notation.
    pub fn creating(session: &Session, path: &Path) -> Result<Save, Error> {
        let recipe = session.recipe();
        let extension = recipe.typed_extension();
        if !has_extension(path, extension) {
            let error = Diagnostic::error(format!("this grammar's name must end in .{extension}"));
            let hint = format!("try {}", path.with_extension(extension).display());
            return Err(error.hint(hint).into());
        }

        let files = &*session.options().files;
        let include = |file: &Path| include_line(&seen_from(files, path, file).to_string_lossy());
        let mut text = String::new();
        match &recipe.base {
            Base::Empty => {}
            Base::File(file) => text += &include(file),
            Base::Text { source, includes } => {
                text += &source.text;
                for included in includes {
                    text = text.replace(&include_line(&included.name), "") + "\n" + &included.text;
                }
            }
        }
        for lexicon in &recipe.lexicons {
            text += &include(lexicon);
        }
        if !text.is_empty() {
            text.push('\n');
        }
        text += &recipe.typed_text();
        Ok(Save { path: path.into(), text, is_new_file: true })
    }

    /// The file to write to.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// What to write.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// Tells the session that the text has been written. It goes on from that file, with no typed
    /// statements and nothing to undo, and loads the grammar again.
    pub fn finish(self, session: &mut Session) -> Result<Report, Error> {
        let old = session.recipe();
        let mut recipe = Recipe { start: old.start.clone(), ..Recipe::of(Base::File(self.path)) };
        // A new file includes the lexicons itself.
        if !self.is_new_file {
            recipe.lexicons = old.lexicons.clone();
        }
        session.restart_from(recipe);
        session.reload()
    }
}

/// Whether `typed`, in UTF-8, can follow the bytes of a file that is read in `encoding`. ASCII can
/// follow any encoding but UTF-16, which shows by its zero bytes.
fn can_follow(bytes: &[u8], encoding: Encoding, typed: &str) -> bool {
    let allows_utf8 = encoding == Encoding::default() || encoding == Encoding::UTF_8;
    let is_utf8 = allows_utf8 && str::from_utf8(bytes).is_ok();
    !bytes.contains(&0) && (is_utf8 || typed.is_ascii())
}

fn include_line(name: &str) -> String {
    format!(":- include({}).\n", quote_atom(name))
}

/// The path by which the file `from` includes `file`: from `new/g.dcg`, `a.lex` is `../a.lex`.
fn seen_from(files: &dyn Files, from: &Path, file: &Path) -> PathBuf {
    let folder = files.identity(&Path::new(".").join(from.parent().unwrap_or(from)));
    // The identity of a path that is not on a disk may still be relative.
    let folder = folder.strip_prefix(".").unwrap_or(&folder);
    let file = files.identity(file);

    let mut upwards = PathBuf::new();
    for ancestor in folder.ancestors() {
        if let Ok(below) = file.strip_prefix(ancestor) {
            return upwards.join(below);
        }
        upwards.push("..");
    }
    file
}
