//! The thread that keeps the takes and prepares the editor's view. It never waits for a disk.

mod entry;
mod labels;
mod levels;
mod mvc;
mod previewer;
mod progress;
mod publisher;
mod recent;
mod reopened;
mod rest_check;
mod rest_clock;
mod running;
mod session;
mod task;
mod tone_watch;

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::sync::{Arc, Mutex};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use crate::Project;
use crate::disk::LogRoot;
use crate::keep_loaded::keep_loaded;
use crate::link::{Link, lock};
use session::Session;

/// The audio thread may not wake another, so the worker looks this often.
const POLL: Duration = Duration::from_millis(8);
/// A plugin that stays switched off for this long has seen the end of what was played.
const LONGEST_PAUSE: Duration = Duration::from_secs(1);
/// For the end of a render and unloading together. What is not done by then goes on without the host.
const LONGEST_WAIT: Duration = Duration::from_secs(5);
/// Enough for a worker with nothing to do to notice that it should end.
const SHORTEST_WAIT: Duration = Duration::from_millis(500);

/// What holds an engine, while its host has it switched off.
pub trait Paused: Any + Send {
    fn end_take_unless_trial(&mut self);
}

#[derive(Default)]
struct Signals {
    /// With the time of the pause. No audio thread has it then, so it may be locked.
    paused: Mutex<Option<(Box<dyn Paused>, Instant)>>,
    must_stop: AtomicBool,
    /// How often the worker has found nothing left that is worth waiting for.
    settled_rounds: AtomicU64,
}

pub struct Worker {
    signals: Arc<Signals>,
    thread: Option<JoinHandle<()>>,
    /// How long the host has been kept waiting since it activated the plugin.
    waited: Duration,
}

impl Worker {
    /// With a `log_folder`, takes go there whatever the project says.
    pub fn start(
        project: Arc<dyn Project>,
        link: Arc<Link>,
        log_folder: Option<PathBuf>,
    ) -> Option<Self> {
        let signals = Arc::new(Signals::default());
        let session = Session::new(LogRoot::new(project.clone(), log_folder), project, link);
        let heard = signals.clone();
        let builder = thread::Builder::new().name("myobench-takes".into());
        let thread = builder.spawn(move || run(session, &heard)).ok()?;
        Some(Self { signals, thread: Some(thread), waited: Duration::ZERO })
    }

    pub fn note_activation(&mut self) {
        self.waited = Duration::ZERO;
    }

    /// Looks after an engine until [`Self::resume`]. Its take goes on if that comes soon, or if it
    /// is a trial.
    pub fn pause(&self, holder: Box<dyn Paused>) {
        *lock(&self.signals.paused) = Some((holder, Instant::now()));
    }

    /// Gives it back, with the length of its pause.
    pub fn resume<T: Paused>(&self) -> Option<(Box<T>, Duration)> {
        let (holder, since) = lock(&self.signals.paused).take()?;
        Some(((holder as Box<dyn Any>).downcast().ok()?, since.elapsed()))
    }

    /// Waits until all that was sent so far has been dealt with, and ended takes are on disk.
    /// Returns whether that came about in time.
    pub fn wait_until_written(&mut self) -> bool {
        let Some(thread) = &self.thread else { return true };
        let since = Instant::now();
        let patience = LONGEST_WAIT.saturating_sub(self.waited).max(SHORTEST_WAIT);
        // The round under way may have looked at the queue already.
        let enough = self.signals.settled_rounds.load(Relaxed) + 2;
        while self.signals.settled_rounds.load(Acquire) < enough
            && !thread.is_finished()
            && since.elapsed() < patience
        {
            thread.thread().unpark();
            thread::sleep(Duration::from_millis(1));
        }
        self.waited += since.elapsed();
        since.elapsed() < patience
    }
}

fn run(mut session: Session, signals: &Signals) {
    loop {
        let must_stop = signals.must_stop.load(Acquire);
        if let Some((holder, since)) = &mut *lock(&signals.paused)
            && since.elapsed() > LONGEST_PAUSE
        {
            holder.end_take_unless_trial();
        }
        match catch_unwind(AssertUnwindSafe(|| session.work())) {
            Ok(true) => continue,
            Ok(false) => {}
            Err(_) => session.note_fault(),
        }
        if must_stop && session.close() {
            return;
        }
        if session.is_settled() {
            signals.settled_rounds.fetch_add(1, Release);
        }
        thread::park_timeout(POLL);
    }
}

impl Drop for Worker {
    /// The host may unload the library or exit next, so the files have to be finished.
    fn drop(&mut self) {
        self.signals.must_stop.store(true, Release);
        self.wait_until_written();
        match self.thread.take() {
            Some(thread) if thread.is_finished() => _ = thread.join(),
            // It lives on for as long as the disk needs. Should the host exit first, the folder is
            // as a crash leaves it.
            _ => keep_loaded(),
        }
    }
}

#[cfg(test)]
mod tests {
    use myobench_dsp::{Event, RigSettings, Role};
    use myobench_results::{FitOptions, WarningCode, load};

    use super::*;
    use crate::config::Config;
    use crate::stored::Stored;
    use crate::study::{Study, TakeList};
    use crate::{Engine, Listener, Timeline};

    #[derive(Default)]
    struct Faulty {
        panics_next: AtomicBool,
        saved: (Mutex<Stored>, Mutex<Study>, Mutex<TakeList>),
    }

    impl Project for Faulty {
        fn source(&self) -> &str {
            "a test"
        }

        fn stored(&self) -> &Mutex<Stored> {
            &self.saved.0
        }

        fn study(&self) -> &Mutex<Study> {
            &self.saved.1
        }

        fn takes(&self) -> &Mutex<TakeList> {
            &self.saved.2
        }

        fn keeps_efforts(&self) -> bool {
            false
        }

        fn fit(&self, fit: FitOptions) -> FitOptions {
            assert!(!self.panics_next.swap(false, Relaxed), "on purpose");
            fit
        }
    }

    impl Listener for () {
        fn hear(&mut self, _: usize, _: &Event) {}
    }

    #[test]
    fn a_panic_on_the_worker_is_told_and_the_take_is_still_logged_whole() {
        let logs = tempfile::tempdir().unwrap();
        let (project, link) = (Arc::new(Faulty::default()), Arc::new(Link::default()));
        link.prepare();
        let mut worker =
            Worker::start(project.clone(), link.clone(), Some(logs.path().into())).unwrap();
        let mut rig = RigSettings::default();
        rig.keeps_signal = true;
        let config = Config {
            rig,
            roles: std::array::from_fn(
                |input| if input == 0 { Role::Muscle } else { Role::Unused },
            ),
            array: None,
            review: Default::default(),
            writes_signal: true,
            full_scale_uv: Default::default(),
            round_trip_s: 0.0,
        };
        let mut engine = Engine::new(2000.0, 1, config, None, link.clone(), ()).unwrap();
        for (index, piece) in
            myobench_reference::steady(1, 80.0, 10.0, 0.05).chunks_mut(1000).enumerate()
        {
            engine.follow(Timeline::default(), true, None, piece.len());
            engine.measure(&mut [piece], false);
            while !worker.wait_until_written() {}
            project.panics_next.store(index == 10, Relaxed);
            while !worker.wait_until_written() {}
        }
        while lock(&link.view).status.notice.is_none() {
            link.is_watched.store(true, Relaxed);
            thread::sleep(POLL);
        }
        engine.end_take();
        worker.note_activation();
        while !worker.wait_until_written() {}

        let folder = logs.path().read_dir().unwrap().next().unwrap().unwrap().path();
        let (take, summary) = load(&folder).unwrap();
        assert!(summary.complete && !summary.provisional);
        assert_eq!(take.channels[0].frames().len(), 91);
        assert!(summary.channels[0].warnings.iter().any(|it| it.is(WarningCode::DroppedFrames)));
    }
}
