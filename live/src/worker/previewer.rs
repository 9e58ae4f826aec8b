//! Reviews the take in view for the editor, also while it runs. Logs and saves review their own.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use myobench_take::Cancel;

use super::entry::Entry;
use crate::link::lock;
use crate::message::TakeId;

/// A shorter take has no trend yet.
const LEAST_RUNNING_S: f64 = 4.0;
const LEAST_REST: Duration = Duration::from_millis(700);
/// Reviews take longer as a take grows. Between two it rests this many times as long.
const REST_PER_WORK: u32 = 5;

struct Job {
    take: TakeId,
    since: Instant,
    cancel: Arc<AtomicBool>,
    thread: JoinHandle<()>,
}

#[derive(Default)]
pub struct Previewer {
    job: Option<Job>,
    /// The take that was last reviewed, and when its next turn is.
    resting: Option<(TakeId, Instant)>,
}

impl Previewer {
    /// Whether a review of it is due, or under way.
    pub fn is_behind(entry: &Entry) -> bool {
        let record = lock(&entry.record);
        let is_worth_it =
            record.recorder.is_over() || record.recorder.take.duration_s >= LEAST_RUNNING_S;
        entry.has_signal && is_worth_it && record.awaits_review()
    }

    /// Called only while an editor is watching.
    pub fn follow(&mut self, shown: &Entry) {
        if self.job.as_ref().is_some_and(|job| job.take != shown.id) {
            self.cancel();
        }
        if !self.reap() || !Self::is_behind(shown) {
            return;
        }
        let record = lock(&shown.record);
        let is_resting =
            self.resting.is_some_and(|(take, until)| take == shown.id && Instant::now() < until);
        if record.is_reviewed_by_log() || (is_resting && !record.recorder.is_over()) {
            return;
        }
        let snapshot = record.snapshot();
        drop(record);
        let cancel = Arc::new(AtomicBool::new(false));
        let review = {
            let record = shown.record.clone();
            let cancel = cancel.clone();
            move || {
                let outcome = snapshot.reviewed(Cancel(Some(&cancel)));
                if !cancel.load(Relaxed) {
                    lock(&record).note_review(&snapshot, outcome);
                }
            }
        };
        let thread = thread::Builder::new().name("myobench-review".into()).spawn(review).ok();
        self.job =
            thread.map(|thread| Job { take: shown.id, since: Instant::now(), cancel, thread });
    }

    pub fn cancel(&self) {
        self.job.iter().for_each(|job| job.cancel.store(true, Relaxed));
    }

    /// Returns whether no review is under way.
    pub fn reap(&mut self) -> bool {
        if let Some(job) = self.job.take_if(|job| job.thread.is_finished()) {
            let rest = LEAST_REST.max(REST_PER_WORK * job.since.elapsed());
            self.resting = Some((job.take, Instant::now() + rest));
            _ = job.thread.join();
        }
        self.job.is_none()
    }
}
