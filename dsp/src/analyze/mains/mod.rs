//! Finds mains hum, follows its phase, and subtracts its harmonics. Notches would take EMG too.

mod harmonic;
mod phase;
mod search;
mod tracker;

use super::grid::Grid;
use super::signal::Signal;
use super::{Mains, MainsMode, samples};
use crate::Band;
use search::{HumPeak, Search};
use tracker::Tracker;

/// Just under a second, so that the first search comes before the first frame and no later one
/// falls in the same block as a frame.
const SEARCH_WINDOW_S: f64 = 0.98;
const SEARCH_HOP_S: f64 = 0.25;
const SEARCHES_PER_REPORT: u32 = 4;
/// A line within this of the tracked frequency is the hum that is already followed.
const SAME_LINE_HZ: f64 = 0.3;
/// A new tracker learns on this much of the past, so that it cancels from its first sample.
const REPLAY_S: f64 = 0.4;
/// It catches up by this many samples for each new one, to spread the work.
const REPLAY_SPEED: u64 = 100;

#[derive(Clone, Copy)]
pub(super) struct HumReport {
    pub mains: Mains,
    pub is_new: bool,
}

struct Lock {
    tracker: Tracker,
    nominal_hz: f64,
    removes: bool,
    /// The next sample to learn from, while the tracker is still catching up.
    replay: Option<u64>,
    searches: u32,
}

pub(super) struct Canceller {
    mode: MainsMode,
    band: Band,
    grid: Grid,
    search: Search,
    lock: Option<Lock>,
    pub report: Option<HumReport>,
}

impl Canceller {
    pub fn new(rate_hz: f64) -> Self {
        Self {
            mode: MainsMode::Off,
            band: Band::default(),
            grid: Grid::new(SEARCH_WINDOW_S, SEARCH_HOP_S, rate_hz),
            search: Search::new(samples(SEARCH_WINDOW_S, rate_hz) as usize, rate_hz),
            lock: None,
            report: None,
        }
    }

    pub fn restart(&mut self, mode: MainsMode, band: Band) {
        self.mode = mode;
        self.band = band;
        self.lock = None;
        self.report = None;
        self.grid = Grid::new(SEARCH_WINDOW_S, SEARCH_HOP_S, self.search.rate_hz);
        self.search.forget();
    }

    /// Whether [`Self::cancel`] has anything to do.
    #[inline]
    pub fn is_tracking(&self) -> bool {
        self.lock.as_ref().is_some_and(|lock| lock.replay.is_none())
    }

    /// Returns the next sample without the hum that is to be removed.
    #[inline]
    pub fn cancel(&mut self, sample: f32) -> f32 {
        let Some(lock @ Lock { replay: None, .. }) = &mut self.lock else { return sample };
        let clean = lock.tracker.process(sample);
        if lock.removes { clean } else { sample }
    }

    /// How many samples may be cancelled before [`Self::follow`] has to be called.
    #[inline]
    pub fn samples_until_due(&self, signal: &Signal) -> usize {
        match self.lock {
            Some(Lock { replay: Some(_), .. }) => 1,
            _ => self.grid.next_end().saturating_sub(signal.count()) as usize,
        }
    }

    /// Marks the hum and searches for it, once the cancelled samples have joined `signal`.
    #[inline]
    pub fn follow(&mut self, signal: &mut Signal) {
        let count = signal.count();
        match &self.lock {
            Some(Lock { replay: Some(_), .. }) => self.catch_up(signal),
            Some(lock) if !lock.removes => {
                signal.marks.hum = count;
                signal.marks.hum_power = lock.tracker.power();
            }
            Some(_) => signal.marks.cancelled = count,
            None => {}
        }
        if let Some(span) = self.grid.take(count) {
            self.review(signal.uncancelled.slices(span.start, span.end), count);
        }
    }

    #[inline(never)]
    fn catch_up(&mut self, signal: &mut Signal) {
        let Some(lock) = &mut self.lock else { return };
        let from = lock.replay.unwrap_or(0);
        let count = signal.count();
        let to = (from + REPLAY_SPEED).min(count);
        for sample in signal.uncancelled.iter(from, to) {
            lock.tracker.process(sample);
        }
        lock.replay = (to < count).then_some(to);
        if lock.replay.is_none() {
            signal.marks.hum = count;
            signal.marks.hum_power = lock.tracker.power();
            self.report = lock.report(true);
        }
    }

    #[inline(never)]
    fn review(&mut self, window: [&[f32]; 2], count: u64) {
        if let Some(lock) = &mut self.lock {
            lock.searches += 1;
            if !lock.searches.is_multiple_of(SEARCHES_PER_REPORT) {
                return;
            }
            self.report = lock.report(false);
            if lock.tracker.is_lost(lock.nominal_hz) {
                self.lock = None;
            }
            // Only a plain line at another frequency may take a lock over.
            self.search.forget();
        }
        let Some(line) = self.search.look(window, self.band) else { return };
        if self.lock.as_ref().is_none_or(|lock| (lock.tracker.hz() - line.hz).abs() > SAME_LINE_HZ)
        {
            self.lock_to(line, count);
        }
    }

    fn lock_to(&mut self, line: HumPeak, count: u64) {
        let rate_hz = self.search.rate_hz;
        let removes = match self.mode {
            MainsMode::Auto => true,
            MainsMode::Hz50 => line.nominal_hz == 50.0,
            MainsMode::Hz60 => line.nominal_hz == 60.0,
            MainsMode::Off => false,
        };
        self.lock = Some(Lock {
            tracker: Tracker::new(line.hz, rate_hz, self.band),
            nominal_hz: line.nominal_hz,
            removes,
            replay: Some(count.saturating_sub(samples(REPLAY_S, rate_hz))),
            searches: 0,
        });
    }
}

impl Lock {
    fn report(&self, is_new: bool) -> Option<HumReport> {
        let rms = self.tracker.power().sqrt();
        let mains = Mains { hz: self.tracker.hz(), rms, removed: self.removes };
        (rms > 0.0).then_some(HumReport { mains, is_new })
    }
}
