//! The thread that keeps the take, writes its files and prepares the editor's view.

mod desk;
mod live;
mod logger;
mod mvc;
mod view;

use std::sync::Arc;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

pub use live::{Live, SCOPE_S};
pub use logger::{Listing, LogState};
pub use mvc::MvcView;
pub use view::{ChannelView, Findings, Series, View};

use crate::link::Link;
use crate::parameters::Parameters;
use desk::Desk;

/// The audio thread may not wake another, so the worker looks this often.
const POLL: Duration = Duration::from_millis(8);
/// A stalled disk must not hang the host for good.
const LONGEST_WAIT: Duration = Duration::from_secs(20);

#[derive(Default)]
struct Signals {
    must_stop: AtomicBool,
    /// How often the worker has found nothing left to do.
    idle_rounds: AtomicU64,
}

pub struct Worker {
    signals: Arc<Signals>,
    thread: Option<JoinHandle<()>>,
}

impl Worker {
    pub fn start(parameters: Arc<Parameters>, link: Arc<Link>) -> Option<Self> {
        let signals = Arc::new(Signals::default());
        let heard = signals.clone();
        let work = move || {
            let mut desk = Desk::new(parameters, link);
            loop {
                let is_last = heard.must_stop.load(Acquire);
                if desk.work() {
                    continue;
                }
                if is_last {
                    return desk.end_take(None);
                }
                heard.idle_rounds.fetch_add(1, Release);
                thread::park_timeout(POLL);
            }
        };
        let thread = thread::Builder::new().name("myobench-log".into()).spawn(work).ok()?;
        Some(Self { signals, thread: Some(thread) })
    }

    /// Returns once all that was sent so far has been dealt with.
    pub fn wait_until_written(&self) {
        let (Some(thread), since) = (&self.thread, Instant::now()) else { return };
        // The round under way may have looked at the queue already.
        let enough = self.signals.idle_rounds.load(Relaxed) + 2;
        while self.signals.idle_rounds.load(Acquire) < enough
            && !thread.is_finished()
            && since.elapsed() < LONGEST_WAIT
        {
            thread.thread().unpark();
            thread::sleep(Duration::from_micros(200));
        }
    }
}

impl Drop for Worker {
    /// The host may unload the library or exit next, so the files have to be finished.
    fn drop(&mut self) {
        self.signals.must_stop.store(true, Release);
        if let Some(thread) = self.thread.take() {
            thread.thread().unpark();
            _ = thread.join();
        }
    }
}
