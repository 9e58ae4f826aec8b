//! Samples that repeat because a slow converter was read too often.
//!
//! Values also repeat where a quiet signal stays on one step of its converter, where it clips, and
//! in drop-outs. So only short runs count, and only on a slope that is steep on both sides of them.

use std::ops::Range;

use multiversion::multiversion;
use myobench_results::internal::fatigue_at_rate;
use myobench_results::{Level, Warning, WarningCode};

/// The converter's step is taken anew from each stretch of this many runs, as the least change in it.
const STRETCH_RUNS: usize = 256;
/// Beside changes of this many steps, chance repeats fewer than one value in twenty.
const LEAST_STEPS: f32 = 8.0;
/// A longer run is a drop-out.
const LONGEST_RUN_S: f64 = 0.05;
const LEAST_RUNS: u64 = 100;
/// With fewer runs repeated, the true rate is so near the stated one that little changes.
const LEAST_REPEATED_SHARE: f64 = 0.15;

#[derive(Clone, Copy, Default)]
struct Tally {
    runs: u64,
    repeated_runs: u64,
    samples: u64,
}

pub(super) struct Repeats {
    rate_hz: f64,
    /// The value of each run of equal samples that is not yet in the tally. The last may still grow.
    values: Vec<f32>,
    /// Where each of them starts. Only differences matter, so the count may wrap.
    starts: Vec<u32>,
    position: u32,
    tally: Tally,
}

impl Repeats {
    pub fn new(rate_hz: f64) -> Self {
        Self {
            rate_hz,
            values: Vec::new(),
            starts: Vec::new(),
            position: 0,
            tally: Tally::default(),
        }
    }

    pub fn add(&mut self, samples: &[f32]) {
        for piece in samples.chunks(16 * STRETCH_RUNS) {
            // Usually no value repeats, and then there is nothing to look at.
            if piece.len() >= STRETCH_RUNS && always_changes(piece) {
                self.tally.runs += piece.len() as u64;
                self.tally.samples += piece.len() as u64;
                continue;
            }
            self.add_runs(piece);
            let whole = self.values.len().saturating_sub(1) / STRETCH_RUNS * STRETCH_RUNS;
            for first in (0..whole).step_by(STRETCH_RUNS) {
                self.tally = self.tally_with(first..first + STRETCH_RUNS);
            }
            self.values.drain(..whole);
            self.starts.drain(..whole);
        }
    }

    /// Every sample is written as a new run, which counts only if its value is new. Here and in the
    /// tally there is no branch, which noise would make the processor guess wrong half the time.
    fn add_runs(&mut self, samples: &[f32]) {
        let mut count = self.values.len();
        let mut last = self.values.last().copied().unwrap_or(f32::NAN);
        self.values.resize(count + samples.len(), 0.0);
        self.starts.resize(count + samples.len(), 0);
        let values = &mut self.values[..];
        let starts = &mut self.starts[..values.len()];
        for (offset, &value) in (0..).zip(samples) {
            values[count] = value;
            starts[count] = self.position.wrapping_add(offset);
            count += usize::from(value != last);
            last = value;
        }
        self.position = self.position.wrapping_add(samples.len() as u32);
        self.values.truncate(count);
        self.starts.truncate(count);
    }

    fn tally_with(&self, stretch: Range<usize>) -> Tally {
        let longest = (LONGEST_RUN_S * self.rate_hz) as u32;
        let [runs, repeated_runs, samples] =
            count_runs(&self.values[stretch.clone()], &self.starts[stretch], longest);
        Tally {
            runs: self.tally.runs + u64::from(runs),
            repeated_runs: self.tally.repeated_runs + u64::from(repeated_runs),
            samples: self.tally.samples + u64::from(samples),
        }
    }

    /// How many new values come a second, if that is clearly fewer than samples.
    pub fn true_rate_hz(&self) -> Option<f64> {
        let Tally { runs, repeated_runs, samples } = self.tally_with(0..self.values.len());
        let is_held =
            runs >= LEAST_RUNS && repeated_runs as f64 > LEAST_REPEATED_SHARE * runs as f64;
        is_held.then(|| self.rate_hz * runs as f64 / samples as f64)
    }
}

#[multiversion(targets("x86_64+avx512vbmi2+avx512vl", "x86_64+avx2"))]
fn always_changes(samples: &[f32]) -> bool {
    let mut repeats = 0;
    for [before, value] in samples.array_windows() {
        repeats += u32::from(before == value);
    }
    repeats == 0
}

/// How many runs lie on a steep slope, how many of those repeat, and how many samples they hold.
#[multiversion(targets("x86_64+avx2"))]
fn count_runs(values: &[f32], starts: &[u32], longest: u32) -> [u32; 3] {
    // The bits of positive floats are in their order, and integers are compared in vectors.
    let changes = values.array_windows().map(|[a, b]| (b - a).abs().to_bits());
    let least_change = LEAST_STEPS * f32::from_bits(changes.fold(f32::MAX.to_bits(), u32::min));
    let mut runs = 0;
    let mut repeated_runs = 0;
    let mut samples = 0;
    for (&[before, value, after], &[_, start, end]) in
        values.array_windows().zip(starts.array_windows())
    {
        let len = end.wrapping_sub(start);
        let into = value - before;
        let out_of = after - value;
        let rises = (into > least_change) & (out_of > least_change);
        let falls = (into < -least_change) & (out_of < -least_change);
        let counts = u32::from((rises | falls) & (len <= longest));
        runs += counts;
        repeated_runs += counts * u32::from(len > 1);
        samples += counts * len;
    }
    [runs, repeated_runs, samples]
}

pub(super) fn warning(true_rate_hz: f64) -> Warning {
    let (effect, level) = fatigue_at_rate(true_rate_hz);
    let warning = WarningCode::RepeatedSamples.with(format!(
        "Values are held for several samples, so the true rate is about {true_rate_hz:.0} \
         samples/s. Above {:.0} Hz the spectrum is a mirror image and not the muscle's, and below \
         it is tilted, so frequencies are off, and at best {effect}. Export each sample once, at the \
         converter's own rate, and record at 1,000 samples/s or more.",
        true_rate_hz / 2.0
    ));
    warning.at(level.max(Level::Caution))
}
