//! One take in memory, shared by the worker and the threads that log and review it. Nobody touches
//! the take's folder while holding it.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use myobench_dsp::Event;
use myobench_results::internal::unshare_frames;
use myobench_results::{Row, Structure, Take};
use myobench_take::{Cancel, KeptSignal, Recorder, Staging};

/// Rows wait for a failing disk up to here, which is over three hours of two muscles.
const MOST_WAITING_ROWS: usize = 1 << 19;
/// A disk that takes longer than this for one write is taken to have stalled.
pub const STALL: Duration = Duration::from_secs(3);
/// Past this, a signal that is logged goes on in a temporary file, and any other is dropped.
pub const SIGNAL_IN_MEMORY_S: f64 = 1800.0;

pub type SharedRecord = Arc<Mutex<Record>>;

pub struct Record {
    pub recorder: Recorder,
    /// Whether the take's folder gets the signal. The review has it either way.
    writes_signal: bool,
    /// `None` for a take that is not logged.
    pub log: Option<LogState>,
    review: Option<Review>,
    /// Counts the changes to what the editor would show.
    pub revision: u64,
}

struct Review {
    outcome: Result<Take, String>,
    /// How long the take was then, unless it was over.
    up_to_s: Option<f64>,
    /// What its sets were taken for.
    structure: Structure,
}

#[derive(Default)]
pub struct LogState {
    /// Those that the log has not been handed yet.
    pub waiting_rows: Vec<Row>,
    pub folder: Option<PathBuf>,
    /// Why the last attempt to write failed.
    pub error: Option<String>,
    pub writing_since: Option<Instant>,
    /// Whether the folder holds the whole take.
    pub is_complete: bool,
    /// Whether finishing has been tried in every way. It is still tried again now and then.
    pub has_failed_to_finish: bool,
    /// Why the folder's results stay provisional.
    pub review_error: Option<String>,
    /// What the user has yet to be told.
    pub notice: Option<String>,
    /// Tells the log to try just once more.
    pub must_give_up: bool,
}

impl LogState {
    pub fn has_stalled(&self) -> bool {
        self.writing_since.is_some_and(|since| since.elapsed() > STALL)
    }

    /// What keeps the take from the disk, in words.
    pub fn problem(&self) -> Option<String> {
        if self.has_stalled() {
            Some("the disk does not answer".into())
        } else {
            self.error.clone()
        }
    }
}

/// A take at one moment, for a thread that writes or reviews it.
pub struct Snapshot {
    pub recorder: Recorder,
    /// The signal, if the take's folder is to have it.
    pub written_signal: Option<KeptSignal>,
}

impl Snapshot {
    pub fn reviewed(&self, cancel: Cancel) -> Result<Take, String> {
        guarded(|| self.recorder.reviewed(cancel))
    }

    /// Puts the `reviewed` results in `folder`. If the review failed, the live ones go there, and say
    /// that they are provisional.
    pub fn publish(&self, reviewed: &Result<Take, String>, folder: &Path) -> Result<(), String> {
        let take = reviewed.clone().unwrap_or_else(|_| self.recorder.live());
        guarded(|| Staging::for_own_take(folder)?.publish(&take)).map(drop)
    }
}

/// Whatever goes wrong in one step, the others must still be seen to.
pub fn guarded<T, E: ToString>(step: impl FnOnce() -> Result<T, E>) -> Result<T, String> {
    match catch_unwind(AssertUnwindSafe(step)) {
        Ok(outcome) => outcome.map_err(|error| error.to_string()),
        Err(_) => Err("it met a fault in Myobench".into()),
    }
}

impl Record {
    pub fn new(recorder: Recorder, writes_signal: bool, is_logged: bool) -> Self {
        let log = is_logged.then(LogState::default);
        Self { recorder, writes_signal, log, review: None, revision: 0 }
    }

    /// Returns the row that an event of `input` makes.
    pub fn push(&mut self, input: usize, event: &Event) -> Option<Row> {
        if let Event::Kept(_) = event {
            let is_bounded = self.log.is_none() || !self.writes_signal;
            // A part of the signal would pass for the take, and replace its results.
            let is_too_long =
                |kept: &mut KeptSignal| is_bounded && kept.duration_s() > SIGNAL_IN_MEMORY_S;
            if self.recorder.signal.take_if(is_too_long).is_some() {
                self.review = None;
            }
        } else {
            self.revision += 1;
        }
        self.recorder.record(input, event).inspect(|&row| self.log_row(row))
    }

    /// A row that finds no room is lost only to the journal. The final results have it.
    fn log_row(&mut self, row: Row) {
        if let Some(log) =
            self.log.as_mut().filter(|log| log.waiting_rows.len() < MOST_WAITING_ROWS)
        {
            log.waiting_rows.push(row);
        }
    }

    pub fn end(&mut self) {
        self.recorder.end().into_iter().for_each(|row| self.log_row(row));
    }

    pub fn written_signal(&self) -> Option<KeptSignal> {
        self.recorder.signal.clone().filter(|_| self.writes_signal)
    }

    pub fn snapshot(&self) -> Snapshot {
        let mut recorder = self.recorder.clone();
        if !recorder.is_over() {
            unshare_frames(&mut recorder.take);
        }
        Snapshot { recorder, written_signal: self.written_signal() }
    }

    /// Whether a review would see more than the last did.
    pub fn awaits_review(&self) -> bool {
        let is_behind = |review: &Review| {
            review.up_to_s.is_some_and(|up_to_s| {
                self.recorder.is_over() || up_to_s < self.recorder.take.duration_s
            }) || review.structure != self.recorder.take.setup.settings.structure()
        };
        self.recorder.signal.is_some() && self.review.as_ref().is_none_or(is_behind)
    }

    /// Whether its log is about to do that.
    pub fn is_reviewed_by_log(&self) -> bool {
        let is_well = |log: &LogState| log.problem().is_none() && log.review_error.is_none();
        let is_done = self.review.as_ref().is_some_and(|review| review.up_to_s.is_none());
        self.recorder.is_over() && !is_done && self.log.as_ref().is_some_and(is_well)
    }

    pub fn note_review(&mut self, of: &Snapshot, outcome: Result<Take, String>) {
        if self.awaits_review() {
            let up_to_s = (!of.recorder.is_over()).then_some(of.recorder.take.duration_s);
            let structure = of.recorder.take.setup.settings.structure();
            self.review = Some(Review { outcome, up_to_s, structure });
            self.revision += 1;
        }
    }

    /// The live take, and the reviewed one with all that was chosen since.
    pub fn live_and_reviewed(&mut self) -> (&Take, Option<&Take>) {
        let live = &self.recorder.take;
        let reviewed = self.review.as_mut().and_then(|review| review.outcome.as_mut().ok());
        // A muscle may have joined since.
        let mut reviewed = reviewed.filter(|take| take.channels.len() == live.channels.len());
        if let Some(take) = &mut reviewed {
            take.adopt_choices(live);
        }
        (live, reviewed.map(|take| &*take))
    }

    /// Why the take or its folder stays without a review, in words for the user.
    pub fn review_problem(&self) -> Option<String> {
        let in_memory = self.review.as_ref().and_then(|review| review.outcome.as_ref().err());
        let in_folder = self.log.as_ref().and_then(|log| log.review_error.as_ref());
        let minutes = SIGNAL_IN_MEMORY_S / 60.0;
        match (in_memory, in_folder) {
            _ if self.recorder.signal.is_none() => Some(format!(
                "This take is too long to review: memory keeps {minutes} minutes of a signal that \
                 is not logged. A heartbeat or an artefact may be in its trend. Start a new take."
            )),
            (Some(error), _) => Some(format!(
                "The review failed ({error}), so a heartbeat or an artefact may be in the trend."
            )),
            (None, Some(error)) => Some(format!(
                "The logged results are provisional ({error}). A saved copy gets reviewed ones."
            )),
            (None, None) => None,
        }
    }
}
