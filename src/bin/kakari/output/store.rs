//! Writes files whole or not at all.
//!
//! The text goes into a draft beside the file, and the draft then takes the file's name. A run that
//! is interrupted, or a disk that is full, therefore never leaves half a model behind.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;

use kakari::Diagnostic;
use tempfile::NamedTempFile;

/// Replaces the content of a file, which keeps its old content until the new is on the disk.
pub fn write_whole(path: &Path, text: &str) -> Result<(), Diagnostic> {
    replace(path, text).map_err(|error| unwritable(path, &error))
}

/// Fails now, before long work, if [`write_whole`] is bound to fail after it.
pub fn check_writable(path: &Path) -> Result<(), Diagnostic> {
    if path.is_dir() {
        return Err(unwritable(path, &io::ErrorKind::IsADirectory.into()));
    }
    if is_stream(path) {
        return Ok(());
    }
    match draft_beside(path) {
        Ok(_) => Ok(()),
        // The error's own text would name the draft, which the user knows nothing of.
        Err(error) => Err(unwritable(path, &error.kind().into())),
    }
}

fn replace(path: &Path, text: &str) -> io::Result<()> {
    if is_stream(path) {
        return File::create(path)?.write_all(text.as_bytes());
    }

    // A symbolic link stays, and what it points to is replaced.
    let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let mut draft = draft_beside(&target)?;
    draft.as_file_mut().write_all(text.as_bytes())?;
    draft.as_file().sync_all()?;
    draft.persist(target).map_err(|failure| failure.error)?;
    Ok(())
}

/// Whether the path names a device or a pipe, which must be written to and never replaced.
fn is_stream(path: &Path) -> bool {
    fs::metadata(path).is_ok_and(|found| !found.is_file() && !found.is_dir())
}

fn draft_beside(path: &Path) -> io::Result<NamedTempFile> {
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
    // The draft is created as any new file is. A temporary file would be readable by its owner
    // alone.
    tempfile::Builder::new()
        .prefix(".kakari-")
        .make_in(folder.unwrap_or(Path::new(".")), |path| File::create_new(path))
}

fn unwritable(path: &Path, error: &io::Error) -> Diagnostic {
    Diagnostic::error(format!("cannot write {}: {error}", path.display()))
}

#[cfg(test)]
mod tests {
    use super::{check_writable, write_whole};

    #[test]
    fn a_file_is_replaced_and_no_other_is_left() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("m");
        check_writable(&path).unwrap();
        write_whole(&path, "old\n").unwrap();
        write_whole(&path, "a\nb").unwrap();
        assert_eq!(std::fs::read_to_string(&path).unwrap(), "a\nb");
        assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 1);
        assert!(check_writable(&folder.path().join("none/m")).is_err());
        assert!(check_writable(folder.path()).is_err());
    }
}
