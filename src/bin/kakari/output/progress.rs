//! Progress bars for long work. They go to standard error, and only if that is a terminal.

use indicatif::{ProgressFinish, ProgressStyle};
use kakari::train::Progress;

/// A bar, or a counter. It is wiped when it is dropped.
pub struct ProgressBar(indicatif::ProgressBar);

impl ProgressBar {
    /// A bar for work of so many parts. [`show`](Self::show) can correct that number.
    pub fn new(task: &str, total: usize) -> ProgressBar {
        let bar = indicatif::ProgressBar::new(total as u64);
        ProgressBar::styled(bar, task, "{msg} {wide_bar} {percent}% {eta}")
    }

    /// A counter, for work whose size is not known.
    pub fn counter(task: &str) -> ProgressBar {
        ProgressBar::styled(
            indicatif::ProgressBar::no_length(),
            task,
            "{msg} {human_pos} {elapsed}",
        )
    }

    fn styled(bar: indicatif::ProgressBar, task: &str, template: &str) -> ProgressBar {
        if let Ok(style) = ProgressStyle::with_template(template) {
            bar.set_style(style);
        }
        ProgressBar(bar.with_message(task.to_owned()).with_finish(ProgressFinish::AndClear))
    }

    /// Counts one more part as done.
    pub fn advance(&self) {
        self.0.inc(1);
    }

    /// Shows what a trainer has reported.
    pub fn show(&self, progress: Progress) {
        self.0.set_length(progress.total as u64);
        self.0.set_position(progress.done as u64);
    }

    /// Runs `print` with the bar out of the way.
    pub fn suspend<T>(&self, print: impl FnOnce() -> T) -> T {
        self.0.suspend(print)
    }
}
