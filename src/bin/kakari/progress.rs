//! Progress bars for long work. They go to standard error, and only if that is a terminal.

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

/// A bar, or a counter if the total is unknown. It is wiped when it is dropped.
pub struct Progress(ProgressBar);

impl Progress {
    pub fn new(task: &str, total: Option<usize>) -> Progress {
        let (bar, template) = match total {
            Some(total) => (ProgressBar::new(total as u64), "{msg} {wide_bar} {percent}% {eta}"),
            None => (ProgressBar::no_length(), "{msg} {human_pos} {elapsed}"),
        };
        if let Ok(style) = ProgressStyle::with_template(template) {
            bar.set_style(style);
        }
        Progress(bar.with_message(task.to_owned()).with_finish(ProgressFinish::AndClear))
    }

    pub fn advance(&self, steps: usize) {
        self.0.inc(steps as u64);
    }

    /// For work that reports how much of its total is done.
    pub fn set(&self, done: usize, total: usize) {
        self.0.set_length(total as u64);
        self.0.set_position(done as u64);
    }

    /// Runs `print` with the bar out of the way.
    pub fn suspend<T>(&self, print: impl FnOnce() -> T) -> T {
        self.0.suspend(print)
    }
}
