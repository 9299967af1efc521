//! What all model files share: a first line that names the kind and the format's version, and an
//! end line that shows the file to be whole. Both are comments, since some models are grammars.
//!
//! ```text
//! % kakari dependency model, format 1
//! ...
//! % end of model
//! ```

use std::fs;
use std::io::{self, Read, Write};
use std::path::Path;

use tempfile::NamedTempFile;

use crate::text;
use crate::text::{Diagnostic, Lines, Place, Source};

const OPENING: &str = "% kakari ";
const END: &str = "% end of model";

/// A kind of model, as `kakari train` names it, and the version of its format that we write.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Kind {
    pub name: &'static str,
    pub version: u32,
}

fn header(line: &str) -> Option<(&str, u32)> {
    let (name, version) = line.strip_prefix(OPENING)?.split_once(" model, format ")?;
    Some((name, version.trim_end().parse().ok()?))
}

fn is_cut_header(text: &str) -> bool {
    text.starts_with(OPENING) && !text.contains('\n')
}

/// The name of the kind of model in a file; `None` if it is no model, or cannot be read.
/// The name is empty if the file ends inside its first line.
pub fn kind_of(path: &Path) -> Option<String> {
    // Reading from a pipe would take its first lines away from whoever loads it next.
    let len_byte = fs::metadata(path).ok().filter(fs::Metadata::is_file)?.len();
    let start = io::BufReader::new(fs::File::open(path).ok()?.take(256));
    let line = Lines::new("", start, None).next()?.ok()?;
    let cut_short = || (len_byte == line.len() as u64 && is_cut_header(&line)).then(String::new);
    header(&line).map(|(name, _)| name.to_owned()).or_else(cut_short)
}

/// The name of the kind of model that a text says it is.
pub fn kind_in(text: &str) -> Option<&str> {
    header(text.lines().next()?).map(|(name, _)| name)
}

/// A text without the two lines that mark a model, if it has them.
pub fn body(text: &str) -> String {
    let is_mark = |line: &str| line.trim_end() == END || header(line).is_some();
    text.split_inclusive('\n').filter(|line| !is_mark(line)).collect()
}

/// The text of a whole model of the expected kind.
pub struct ModelText {
    pub source: Source,
    end_byte: usize,
}

impl ModelText {
    /// The lines between the first and the end line, with their numbers.
    pub fn lines(&self) -> impl Iterator<Item = (usize, &str)> {
        (1..).zip(self.source.text[..self.end_byte].lines()).skip(1)
    }

    /// The error for a line that makes no sense; `expected` says what should be there.
    pub fn damaged(&self, number: usize, expected: &str) -> Diagnostic {
        let line = self.source.text.lines().nth(number.saturating_sub(1)).unwrap_or_default();
        Diagnostic::error(format!("the model {} is damaged", self.source.name))
            .label(Place::line(&self.source.name, number, line), format!("expected {expected}"))
            .hint("train it again")
    }
}

pub fn read(path: &Path, kind: Kind) -> Result<ModelText, Diagnostic> {
    check(text::read_file(&text::Disk, path, None, &mut Vec::new())?, kind)
}

/// Refuses a text that is no model, another kind of model, in another format, or cut short.
pub fn check(source: Source, kind: Kind) -> Result<ModelText, Diagnostic> {
    let (file, wanted) = (&source.name, kind.name);
    let train = format!("`kakari train {wanted}` makes one");
    let (message, hint) = match header(source.text.lines().next().unwrap_or_default()) {
        None if is_cut_header(&source.text) => (format!("the model {file} is truncated"), train),
        None => (format!("{file} is not a {wanted} model"), train),
        Some((name, _)) if name != wanted => {
            (format!("{file} is a {name} model, not a {wanted} model"), train)
        }
        Some((_, version)) if version != kind.version => (
            format!("{file} is in format {version}, and this kakari reads format {}", kind.version),
            if version > kind.version { "update kakari" } else { "train it again" }.into(),
        ),
        Some(_) => match source.text.rfind(&format!("\n{END}")) {
            Some(end_byte) => return Ok(ModelText { source, end_byte }),
            None => (
                format!("the model {file} is truncated: its last line, `{END}`, is missing"),
                "copy it or train it again".into(),
            ),
        },
    };
    Err(Diagnostic::error(message).hint(hint))
}

pub fn write(path: &Path, kind: Kind, body: &str) -> Result<(), Diagnostic> {
    write_whole(path, |file| {
        writeln!(file, "{OPENING}{} model, format {}", kind.name, kind.version)?;
        file.write_all(body.as_bytes())?;
        writeln!(file, "{}{END}", if body.is_empty() || body.ends_with('\n') { "" } else { "\n" })
    })
}

/// Writes a file whole or not at all: `path` keeps its old content until the new is on the disk.
pub fn write_whole(
    path: &Path,
    fill: impl FnOnce(&mut fs::File) -> io::Result<()>,
) -> Result<(), Diagnostic> {
    let attempt = || {
        if is_stream(path) {
            return fill(&mut fs::File::create(path)?);
        }
        // A symbolic link stays, and what it points to is replaced.
        let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
        let mut draft = draft_beside(&target)?;
        fill(draft.as_file_mut())?;
        draft.as_file().sync_all()?;
        draft.persist(target).map(drop).map_err(|failure| failure.error)
    };
    attempt().map_err(|error| unwritable(path, &error))
}

/// Fails now, before a long training, if [`write`] is bound to fail after it.
pub fn check_writable(path: &Path) -> Result<(), Diagnostic> {
    if path.is_dir() {
        return Err(unwritable(path, &io::ErrorKind::IsADirectory.into()));
    }
    if is_stream(path) {
        return Ok(());
    }
    draft_beside(path).map(drop).map_err(|error| unwritable(path, &error.kind().into()))
}

/// A device or a pipe, which must be written to and never replaced.
fn is_stream(path: &Path) -> bool {
    fs::metadata(path).is_ok_and(|found| !found.is_file() && !found.is_dir())
}

fn draft_beside(path: &Path) -> io::Result<NamedTempFile> {
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
    // Created as any new file is, where a temporary file would be readable by its owner alone.
    tempfile::Builder::new()
        .prefix(".kakari-")
        .make_in(folder.unwrap_or(Path::new(".")), |path| fs::File::create_new(path))
}

fn unwritable(path: &Path, error: &io::Error) -> Diagnostic {
    Diagnostic::error(format!("cannot write {}: {error}", path.display()))
}

#[cfg(test)]
mod tests {
    use super::{Kind, check, check_writable, kind_of, read, write};
    use crate::text::Source;

    const TOY: Kind = Kind { name: "toy", version: 2 };

    #[test]
    fn a_model_reads_back_and_leaves_no_other_file() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("m");
        check_writable(&path).unwrap();
        write(&path, TOY, "old\n").unwrap();
        write(&path, TOY, "a\nb").unwrap();
        assert_eq!(kind_of(&path).as_deref(), Some("toy"));
        assert_eq!(read(&path, TOY).unwrap().lines().collect::<Vec<_>>(), [(2, "a"), (3, "b")]);
        assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 1);
        assert!(check_writable(&folder.path().join("none/m")).is_err());
        assert!(check_writable(folder.path()).is_err());
    }

    #[test]
    fn other_files_are_refused_with_the_reason() {
        for (text, reason) in [
            ("", "not a toy model"),
            ("s --> [a].\n", "not a toy model"),
            ("% kakari tags model, format 2\n% end of model\n", "is a tags model"),
            ("% kakari toy model, format 3\n% end of model\n", "update kakari"),
            ("% kakari toy model, format 1\n% end of model\n", "train it again"),
            ("% kakari toy model, format 2\na\n% end of mo", "truncated"),
        ] {
            let error = check(Source::new("m", text), TOY).err().unwrap().to_string();
            assert!(error.contains(reason), "{error}");
        }
    }
}
