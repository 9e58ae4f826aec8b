//! One bar for all files. It is drawn only on a terminal.

use std::sync::atomic::{AtomicU64, Ordering};

use indicatif::{ProgressBar, ProgressStyle};

const STEPS_PER_FILE: u64 = 100;

pub struct Progress(ProgressBar);

impl Progress {
    pub fn new(files: usize) -> Self {
        let style = ProgressStyle::with_template("{wide_bar} {percent} %, {eta} left");
        let style = style.unwrap_or_else(|_| ProgressStyle::default_bar());
        Self(ProgressBar::new(STEPS_PER_FILE * files as u64).with_style(style))
    }

    /// For when the number of files is known only later.
    pub fn expect(&self, files: usize) {
        self.0.set_length(STEPS_PER_FILE * files as u64);
        self.0.reset_eta();
    }

    /// Lets `print` write its lines where the bar was.
    pub fn above(&self, print: impl FnOnce()) {
        self.0.suspend(print);
    }

    /// To be told the share of one file that is done.
    pub fn of_file(&self) -> impl Fn(f64) + Sync {
        let shown = AtomicU64::new(0);
        move |share| {
            let done = (share * STEPS_PER_FILE as f64) as u64;
            self.0.inc(done.saturating_sub(shown.fetch_max(done, Ordering::Relaxed)));
        }
    }

    pub fn clear(&self) {
        self.0.finish_and_clear();
    }
}
