//! One take in memory, shared by the worker and the threads that log and review it. Nobody touches
//! the take's folder while holding it.

use std::path::PathBuf;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use myobench_dsp::{Kept, Velocity};
use myobench_results::{Row, Structure, Take};
use myobench_take::Array;

use crate::snapshot::{Signal, Snapshot};

/// Rows wait for a failing disk up to here, which is over three hours of two muscles.
const MOST_WAITING_ROWS: usize = 1 << 19;
/// A disk that takes longer than this for one write is taken to have stalled.
pub const STALL: Duration = Duration::from_secs(3);
/// Past this, a signal that is logged goes on in a temporary file, and any other is dropped.
pub const SIGNAL_IN_MEMORY_S: f64 = 1800.0;

pub type SharedRecord = Arc<Mutex<Record>>;

pub struct Record {
    /// The live results.
    pub take: Take,
    pub signal: Option<Signal>,
    /// Until the take ends, and gets its velocity from this.
    pub array: Option<Array>,
    pub is_over: bool,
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

impl Record {
    pub fn new(take: Take, signal: Signal, is_logged: bool) -> Self {
        let log = is_logged.then(LogState::default);
        Self {
            take,
            signal: Some(signal),
            array: None,
            is_over: false,
            log,
            review: None,
            revision: 0,
        }
    }

    /// Passes a row that the take has made on to its log.
    pub fn log_row(&mut self, row: Row) {
        match &mut self.log {
            Some(log) if log.waiting_rows.len() < MOST_WAITING_ROWS => log.waiting_rows.push(row),
            Some(_) => self.take.dropped_frames += 1,
            None => {}
        }
    }

    pub fn keep(&mut self, input: usize, piece: &Kept) {
        let Some(signal) = &mut self.signal else { return };
        let is_bounded = self.log.is_none() || !signal.is_written;
        if is_bounded && signal.kept.duration_s() > SIGNAL_IN_MEMORY_S {
            // A part of the signal would pass for the take, and replace its results.
            self.signal = None;
            self.review = None;
        } else {
            // What the temporary file does not take stays in memory.
            _ = signal.kept.push(input, piece);
        }
    }

    pub fn note_delay(&mut self, pair: usize, window: Velocity) {
        self.array.iter_mut().for_each(|array| array.push(pair, window));
        self.revision += 1;
    }

    /// The live take with its array's velocity so far, if it has one that is still to be added.
    pub fn take_with_array(&self) -> Option<Take> {
        let array = self.array.as_ref()?;
        let mut take = self.take.clone();
        add_velocity(array, &mut take);
        Some(take)
    }

    pub fn end(&mut self) {
        let rows = self.array.take().map(|array| add_velocity(&array, &mut self.take));
        rows.into_iter().flatten().for_each(|row| self.log_row(row));
        self.is_over = true;
    }

    /// For results that end here, though the take may go on.
    pub fn closing_snapshot(&self) -> Snapshot {
        let take = self.take_with_array().unwrap_or_else(|| self.take.clone());
        Snapshot { take, signal: self.signal.clone(), is_over: self.is_over }
    }

    pub fn snapshot(&self) -> Snapshot {
        Snapshot { take: self.take.clone(), signal: self.signal.clone(), is_over: self.is_over }
    }

    /// Whether a review would see more than the last did.
    pub fn awaits_review(&self) -> bool {
        let is_behind = |review: &Review| {
            review.up_to_s.is_some_and(|up_to_s| self.is_over || up_to_s < self.take.duration_s)
                || review.structure != self.take.setup.settings.structure()
        };
        self.signal.is_some() && self.review.as_ref().is_none_or(is_behind)
    }

    /// Whether its log is about to do that.
    pub fn is_reviewed_by_log(&self) -> bool {
        let is_well = |log: &LogState| log.problem().is_none() && log.review_error.is_none();
        let is_done = self.review.as_ref().is_some_and(|review| review.up_to_s.is_none());
        self.is_over && !is_done && self.log.as_ref().is_some_and(is_well)
    }

    pub fn note_review(&mut self, of: &Snapshot, outcome: Result<Take, String>) {
        if self.awaits_review() {
            let up_to_s = (!of.is_over).then_some(of.take.duration_s);
            let structure = of.take.setup.settings.structure();
            self.review = Some(Review { outcome, up_to_s, structure });
            self.revision += 1;
        }
    }

    /// The live take, and the reviewed one with all that was chosen since.
    pub fn live_and_reviewed(&mut self) -> (&Take, Option<&Take>) {
        let live = &self.take;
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
            _ if self.signal.is_none() => Some(format!(
                "This take is too long to review: memory keeps {minutes} minutes of a signal that \
                 is not logged. A heartbeat or an artefact may be in its trend. Start a new take."
            )),
            (Some(error), _) => Some(format!(
                "The review failed ({error}), so a heartbeat or an artefact may be in the trend."
            )),
            (None, Some(error)) => Some(format!(
                "The logged results are provisional ({error}). Save take writes reviewed ones."
            )),
            (None, None) => None,
        }
    }
}

/// To the first muscle of the row, which then has the warnings about it too.
fn add_velocity(array: &Array, take: &mut Take) -> Vec<Row> {
    let first = take.channels.iter().position(|it| it.info.channel == array.first_channel());
    array.add_to(take, first.unwrap_or(0))
}
