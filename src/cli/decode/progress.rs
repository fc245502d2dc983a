//! The progress bar.

use std::io::{self, IsTerminal};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

/// Work that is over sooner than this shows no bar.
const DELAY: Duration = Duration::from_millis(500);

/// A bar on standard error, if that is a terminal and the work is long. It goes when it is dropped.
pub(super) struct Progress {
    total_bytes: Option<u64>,
    start: Instant,
    bar: Option<ProgressBar>,
}

impl Progress {
    /// With no total there is never a bar.
    pub(super) fn new(total_bytes: Option<u64>) -> Self {
        Self {
            total_bytes: total_bytes.filter(|_| io::stderr().is_terminal()),
            start: Instant::now(),
            bar: None,
        }
    }

    pub(super) fn show(&mut self, bytes_done: u64) {
        if let Some(total_bytes) = self.total_bytes.filter(|_| self.start.elapsed() >= DELAY) {
            let bar = self.bar.get_or_insert_with(|| bar(total_bytes, bytes_done));
            bar.set_position(bytes_done);
        }
    }

    /// Takes the bar away while something else is written.
    pub(super) fn aside<T>(&self, write: impl FnOnce() -> T) -> T {
        match &self.bar {
            Some(bar) => bar.suspend(write),
            None => write(),
        }
    }
}

fn bar(total_bytes: u64, bytes_done: u64) -> ProgressBar {
    let style = ProgressStyle::with_template("decoding {wide_bar} {percent:>3} %, {eta} left");
    let bar = ProgressBar::new(total_bytes)
        .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
        .with_finish(ProgressFinish::AndClear)
        .with_position(bytes_done);
    // The estimate would otherwise count the bytes of the delay as done in no time.
    bar.reset_eta();
    bar
}
