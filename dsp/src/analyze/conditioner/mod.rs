//! From the input to the clean signal at about 2 kHz that every measure is taken from.

mod filters;

use std::ops::Range;

use super::guard::Findings;
use super::guard::Guard;
use super::mains::Canceller;
use super::marks::Mark;
use super::settings::HIGHEST_BAND_HZ;
use super::signal::LONGEST_BATCH;
use super::signal::Signal;
use super::{AnalyzerSettings, samples};
use crate::numerics::{BandPass, Decimator, vector};
use filters::{Filters, Room};

pub(super) type Edges = BandPass<2>;

pub(super) const LEAST_RATE_HZ: f64 = 2000.0;
/// How many of the edges' time constants a repaired stretch of input takes to die away.
const SETTLING_TIME_CONSTANTS: f64 = 5.0;

pub(super) struct Conditioner {
    guard: Guard,
    decimator: Decimator,
    /// The decimator's output waits one step, so that the processor can work on both filters at once.
    decimated: f32,
    filters: Filters,
    batch: Batch,
    /// The delay of both filters, in samples of the signal. That many first outputs are dropped.
    delay: u64,
    settling: u64,
    chunks: u64,
    /// The largest input magnitude since it was last taken.
    pub input_peak: f32,
    pub canceller: Canceller,
    pub signal: Signal,
}

/// Fewer samples are faster one at a time.
const SHORTEST: usize = 8;

/// Samples that have been filtered, and wait to join the signal.
pub(super) struct Batch {
    findings: Findings,
    /// The decimator's outputs, after the one that was waiting.
    decimated: Box<[f32]>,
    room: Room,
    uncancelled: Box<[f32]>,
    clean: Box<[f32]>,
    waiting: Range<usize>,
}

impl Batch {
    pub fn new() -> Self {
        Self {
            findings: Findings::new(LONGEST_BATCH),
            decimated: vec![0.0; LONGEST_BATCH + 1].into(),
            room: Room::new(LONGEST_BATCH),
            uncancelled: vec![0.0; LONGEST_BATCH].into(),
            clean: vec![0.0; LONGEST_BATCH].into(),
            waiting: 0..0,
        }
    }
}

/// Reads ahead in the clean signal, for as long as nothing happens in it.
pub(super) trait Skimmer {
    /// Returns how many of the samples it has dealt with. It takes at most one more than those.
    fn skim(self, samples: impl Iterator<Item = f32>) -> usize;

    /// The same for samples that are all there already.
    fn skim_slice(self, samples: &[f32]) -> usize;
}

impl Conditioner {
    /// Must be restarted before use.
    pub fn new(input_rate_hz: f64) -> Self {
        let decimator = Decimator::new(input_rate_hz, LEAST_RATE_HZ, HIGHEST_BAND_HZ);
        let rate_hz = decimator.output_rate_hz();
        Self {
            guard: Guard::default(),
            decimator,
            decimated: 0.0,
            filters: Filters::new(&AnalyzerSettings::default(), rate_hz),
            batch: Batch::new(),
            delay: 0,
            settling: 0,
            chunks: 0,
            input_peak: 0.0,
            canceller: Canceller::new(rate_hz),
            signal: Signal::new(rate_hz),
        }
    }

    pub fn restart(&mut self, settings: &AnalyzerSettings) {
        let rate_hz = self.signal.rate_hz;
        self.guard = Guard::new(settings.full_scale_known);
        self.decimator.restart(settings.band.high_hz);
        self.filters = Filters::new(settings, rate_hz);
        self.delay = self.decimator.delay_outputs() + 1 + self.filters.delay_samples();
        let settling_s = SETTLING_TIME_CONSTANTS * Edges::time_constant_s(settings.band);
        self.settling = samples(settling_s, rate_hz) + self.delay;
        self.chunks = 0;
        self.input_peak = 0.0;
        self.decimated = 0.0;
        self.canceller.restart(settings.mains, settings.band);
        self.signal.restart(settings.full_scale_known);
    }

    pub fn decimator(&self) -> &Decimator {
        &self.decimator
    }

    /// How many samples the signal is behind the input.
    pub fn delay(&self) -> u64 {
        self.delay
    }

    /// The length that the signal has once all input so far has come through.
    pub fn final_count(&self) -> u64 {
        self.chunks
    }

    /// Takes samples off the front of `input`, and returns whether the signal grew by one.
    #[inline(always)]
    pub fn feed(&mut self, input: &mut &[f32]) -> bool {
        let Some(chunk) = self.decimator.fill(input) else { return false };
        let sample = self.filters.process(self.decimated);
        let seen = self.guard.inspect(chunk);
        self.input_peak = vector::greater(self.input_peak, seen.peak);
        self.signal.input_means.push(seen.mean);
        self.signal.input_powers.push(seen.power);
        self.signal.input_offset = self.guard.offset();
        self.note_mark(seen.mark);
        self.decimated = self.decimator.output();
        if self.chunks <= self.delay {
            return false;
        }
        self.signal.uncancelled.push(sample);
        self.signal.clean.push(self.canceller.cancel(sample));
        self.canceller.follow(&mut self.signal);
        true
    }

    /// Repeats the last input sample to push the filters' content out, like [`Self::feed`].
    pub fn flush(&mut self) -> bool {
        let held = [self.guard.last_input(); 32];
        self.feed(&mut &held[..])
    }

    /// Counts a chunk, of which the guard has made `mark`.
    #[inline(always)]
    fn note_mark(&mut self, mut mark: Mark) {
        self.chunks += 1;
        let marks = &mut self.signal.marks;
        marks.input_was_negative |= mark.contains(Mark::NEGATIVE);
        if mark.contains(Mark::INVALID) {
            marks.invalid = self.chunks + self.settling;
        }
        if mark.contains(Mark::CHANGING) {
            marks.changing = self.chunks;
        }
        mark.set(Mark::INVALID, marks.invalid >= self.chunks);
        self.signal.track.push(mark);
    }

    /// Overwrites `output` with the clean signal at the input's rate. `missing` is what the
    /// decimator lacked before the matching input went in, which it must not have gone past.
    pub fn interpolate(&self, missing: usize, output: &mut [f32]) {
        let factor = self.decimator.factor();
        let taps = self.decimator.taps();
        let clean = &self.signal.clean;
        // A sample that this very input completed belongs to the next chunk of output.
        let count = clean.count().saturating_sub(u64::from(output.len() == missing));
        output.fill(0.0);
        for (index, taps) in (0..count).rev().zip(taps.chunks_exact(factor)) {
            let weight = clean.get(index) * factor as f32;
            for (sample, tap) in output.iter_mut().zip(&taps[factor - missing..]) {
                *sample += weight * tap;
            }
        }
    }

    /// How many input samples [`Self::interpolate`] is behind.
    pub fn interpolation_delay(&self) -> u64 {
        let factor = self.decimator.factor();
        let taps = self.decimator.taps();
        (self.delay + 1) * factor as u64 + taps.len() as u64 / 2
    }

    /// Whether `input_len` samples are enough for a batch, and the start of the take is over.
    #[inline]
    pub fn can_batch(&self, input_len: usize) -> bool {
        let factor = self.decimator.factor();
        input_len >= SHORTEST * factor
            && self.decimator.missing() == factor
            && self.chunks > self.delay
            && self.guard.has_offset()
    }

    /// Takes a batch off the front of `input`. All of it must be released before more is fed.
    pub fn feed_batch(&mut self, input: &mut &[f32]) {
        let factor = self.decimator.factor();
        // A batch that ends at a flush leaves the next one only whole periods.
        let most = LONGEST_BATCH - self.filters.samples_since_flush();
        let Batch { findings, decimated, room, uncancelled, .. } = &mut self.batch;
        decimated[0] = self.decimated;
        let mut len = 0;
        while len < most && input.len() >= factor {
            let chunks = self.decimator.fill_chunks(input, most - len);
            let count = chunks.len() / factor;
            self.guard.inspect_chunks(chunks, factor, findings, len);
            self.decimator.outputs(&mut decimated[1 + len..][..count]);
            len += count;
        }
        self.decimated = decimated[len];
        self.filters.process_all(&decimated[..len], room, uncancelled);
        // These are read by index, so they may run ahead.
        self.signal.uncancelled.extend(&uncancelled[..len]);
        self.signal.input_means.extend(&findings.means[..len]);
        self.signal.input_powers.extend(&findings.powers[..len]);
        self.batch.waiting = 0..len;
    }

    /// How many samples of the batch have yet to join the signal.
    pub fn waiting(&self) -> usize {
        self.batch.waiting.len()
    }

    /// Adds at least one sample of the batch to the signal, and at most `most`. `skimmer` has dealt
    /// with all but the last of them.
    #[inline]
    pub fn release(&mut self, most: usize, skimmer: impl Skimmer) -> &[f32] {
        let Batch { uncancelled, clean, waiting, .. } = &mut self.batch;
        let most = most.min(waiting.len()).min(self.canceller.samples_until_due(&self.signal));
        let start = waiting.start;
        let last = start + most.max(1) - 1;
        let skimmed = &uncancelled[start..last];
        let is_tracking = self.canceller.is_tracking();
        let len = if is_tracking {
            let mut cancelled = 0;
            let len =
                1 + skimmer.skim(skimmed.iter().zip(&mut clean[start..]).map(|(&it, clean)| {
                    *clean = self.canceller.cancel(it);
                    cancelled += 1;
                    *clean
                }));
            if cancelled < len {
                clean[start + cancelled] = self.canceller.cancel(uncancelled[start + cancelled]);
            }
            len
        } else {
            1 + skimmer.skim_slice(skimmed)
        };
        let released = start..start + len;
        waiting.start = released.end;

        self.note_findings(released.clone());
        let clean =
            &if is_tracking { &self.batch.clean } else { &self.batch.uncancelled }[released];
        self.signal.clean.extend(clean);
        self.canceller.follow(&mut self.signal);
        clean
    }

    fn note_findings(&mut self, released: Range<usize>) {
        let Findings { peaks, marks, .. } = &self.batch.findings;
        let marks = &marks[released.clone()];
        let (peak, all) = peak_and_marks(&peaks[released.clone()], marks);
        self.input_peak = vector::greater(self.input_peak, peak);
        if all.contains(Mark::INVALID) || self.signal.marks.invalid > self.chunks {
            // A repair rings on, which each of the samples after it has to be told.
            for index in released {
                self.note_mark(Mark::from_bits_retain(self.batch.findings.marks[index]));
            }
            return;
        }
        self.signal.marks.input_was_negative |= all.contains(Mark::NEGATIVE);
        if let Some(last) = marks.iter().rposition(|bits| bits & Mark::CHANGING.bits() != 0) {
            self.signal.marks.changing = self.chunks + last as u64 + 1;
        }
        self.signal.track.extend(marks);
        self.chunks += marks.len() as u64;
    }
}

#[multiversion::multiversion(targets("x86_64+avx2"))]
fn peak_and_marks(peaks: &[f32], marks: &[u8]) -> (f32, Mark) {
    (vector::greatest(peaks), Mark::union_of(marks))
}
