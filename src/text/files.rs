//! Where files come from. The library opens no file except through [`Files`].

use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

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

    /// When a file was last changed, if that is known. A session reloads a file when this differs.
    fn modified(&self, _path: &Path) -> Option<SystemTime> {
        None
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

    fn modified(&self, path: &Path) -> Option<SystemTime> {
        std::fs::metadata(path).ok()?.modified().ok()
    }

    fn identity(&self, path: &Path) -> PathBuf {
        path.canonicalize().unwrap_or_else(|_| path.to_owned())
    }
}
