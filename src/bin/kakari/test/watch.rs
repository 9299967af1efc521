//! Waiting for a file to change, by looking at its time and its size now and then.

use std::path::{Path, PathBuf};
use std::thread;
use std::time::{Duration, SystemTime};

use crate::output::outcome;

/// The time between two looks at the files.
const POLL_INTERVAL: Duration = Duration::from_millis(150);
/// Files are stamped by a coarse clock, which is up to this much behind.
const STAMP_LAG: Duration = Duration::from_millis(20);

/// What shows that a file has changed.
#[derive(PartialEq)]
struct Stamp {
    modified: SystemTime,
    len_byte: u64,
}

impl Stamp {
    /// The stamp of a file, or `None` while there is no such file.
    fn of(path: &Path) -> Option<Stamp> {
        let metadata = path.metadata().ok()?;
        Some(Stamp { modified: metadata.modified().ok()?, len_byte: metadata.len() })
    }
}

fn stamps(files: &[PathBuf]) -> Vec<Option<Stamp>> {
    files.iter().map(|path| Stamp::of(path)).collect()
}

/// Returns once a file has changed since `run_began` and has then been left alone for a moment,
/// since editors save in several steps.
pub fn wait_for_change(files: &[PathBuf], run_began: SystemTime) {
    let mut last = stamps(files);
    let during_run = run_began - STAMP_LAG..=SystemTime::now();
    let mut has_changed = last.iter().flatten().any(|stamp| during_run.contains(&stamp.modified));
    outcome::say("watching for changes; Ctrl-C ends\n\n");

    loop {
        thread::sleep(POLL_INTERVAL);
        let now = stamps(files);
        if now != last {
            has_changed = true;
            last = now;
        } else if has_changed {
            return;
        }
    }
}
