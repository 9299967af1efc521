//! Where files come from. The library opens no file except through [`Files`].

use std::io::{self, Read};
use std::path::{Path, PathBuf};

/// A file system, as far as reading needs one.
///
/// [`Disk`] is the real one. An editor can put its unsaved buffers in front of that, and a program
/// that has no disk can serve texts from memory.
pub trait Files: Send + Sync {
    /// Opens a file for reading.
    fn open(&self, path: &Path) -> io::Result<Box<dyn Read + Send>>;

    /// The size of a file in bytes. It is `None` where there is no file, and for a stream such as a
    /// pipe, which can be read only once.
    fn size(&self, path: &Path) -> Option<u64>;

    /// Whether there is a stream at the path, rather than a file, a folder or nothing.
    fn is_stream(&self, _path: &Path) -> bool {
        false
    }

    /// One name for all the paths that lead to the same file, by which a file that is included
    /// twice is recognised.
    fn identity(&self, path: &Path) -> PathBuf {
        path.to_owned()
    }
}

/// The operating system's files.
#[derive(Clone, Copy, Debug, Default)]
pub struct Disk;

impl Files for Disk {
    fn open(&self, path: &Path) -> io::Result<Box<dyn Read + Send>> {
        Ok(Box::new(std::fs::File::open(path)?))
    }

    fn size(&self, path: &Path) -> Option<u64> {
        let metadata = std::fs::metadata(path).ok()?;
        metadata.is_file().then_some(metadata.len())
    }

    fn is_stream(&self, path: &Path) -> bool {
        std::fs::metadata(path).is_ok_and(|found| !found.is_file() && !found.is_dir())
    }

    fn identity(&self, path: &Path) -> PathBuf {
        path.canonicalize().unwrap_or_else(|_| path.to_owned())
    }
}
