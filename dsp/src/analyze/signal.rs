//! The last seconds of the conditioned signal, and what was wrong with the input when.

use std::ops::Range;

use super::marks::{Mark, MarkTrack};
use super::settings::LONGEST_WINDOW_S;
use super::{Flags, Measures, samples};
use crate::numerics::vector;
use crate::ring::Ring;

/// Some rings run ahead by a batch. One of this many samples stays in the processor's nearest cache.
pub(super) const LONGEST_BATCH: usize = 1024;
/// -100 dBFS: a 16-bit converter's own noise inside the band, and below any live amplifier's.
const SILENT_POWER: f32 = 1e-10;
const LEAST_HUM_SHARE: f32 = 0.02;
/// Rectified noise has a mean of 1.3 SD. Raw EMG on so small an offset would go negative.
const RECTIFIED_MEAN_SD: f32 = 2.0;

/// Less than this share of the input's power in the band is drift, and less than that is no EMG.
const LEAST_IN_BAND_SHARE_OF_RECTIFIED: f32 = 0.2;
const LEAST_IN_BAND_SHARE: f32 = 0.5;

/// For each condition, the index just past the last sample that it touched. This is for those who
/// decide at the newest sample; a window asks [`Signal::track`].
#[derive(Clone, Copy, Default)]
pub(super) struct Marks {
    pub invalid: u64,
    pub changing: u64,
    pub hum: u64,
    pub hum_power: f32,
    pub cancelled: u64,
    /// At any time in the take, since a drifting baseline can stay positive for a whole window.
    pub input_was_negative: bool,
}

pub(super) struct Signal {
    pub rate_hz: f64,
    pub full_scale_known: bool,
    pub clean: Ring<f32>,
    /// The same before hum is subtracted. It and the next two run ahead by up to a batch.
    pub uncancelled: Ring<f32>,
    /// The mean and mean square of the input samples behind each sample, about the offset.
    pub input_means: Ring<f32>,
    pub input_powers: Ring<f32>,
    pub input_offset: f32,
    pub marks: Marks,
    pub track: MarkTrack,
}

impl Signal {
    pub fn new(rate_hz: f64) -> Self {
        let ring = || Ring::new(samples(LONGEST_WINDOW_S + 0.1, rate_hz) as usize + LONGEST_BATCH);
        Self {
            rate_hz,
            full_scale_known: true,
            clean: Ring::new(samples(2.0 * LONGEST_WINDOW_S, rate_hz) as usize),
            uncancelled: ring(),
            input_means: ring(),
            input_powers: ring(),
            input_offset: 0.0,
            marks: Marks::default(),
            // It runs ahead of the clean signal by the filters' delay.
            track: MarkTrack::new(samples(4.0 * LONGEST_WINDOW_S, rate_hz) as usize),
        }
    }

    pub fn restart(&mut self, full_scale_known: bool) {
        self.full_scale_known = full_scale_known;
        [&mut self.clean, &mut self.uncancelled, &mut self.input_means, &mut self.input_powers]
            .into_iter()
            .for_each(Ring::clear);
        self.marks = Marks::default();
        self.track.clear();
    }

    pub fn count(&self) -> u64 {
        self.clean.count()
    }

    pub fn seconds(&self, index: u64) -> f64 {
        index as f64 / self.rate_hz
    }

    pub fn power(&self, span: &Range<u64>) -> f32 {
        mean_of(&self.clean, span, vector::sum_of_squares)
    }

    /// Whether a span has a spectrum to take.
    pub fn has_signal(&self, span: &Range<u64>) -> bool {
        self.rms_and_flags(span, &self.marks).has_signal()
    }

    /// The amplitudes and flags of a span. `latest` are the marks at the time that it is judged for.
    pub fn amplitudes(&self, span: &Range<u64>, latest: &Marks) -> Measures {
        let measures = self.rms_and_flags(span, latest);
        let arv = measures.rms.map(|_| mean_of(&self.clean, span, vector::sum_of_magnitudes));
        Measures { arv, ..measures }
    }

    pub fn rms_and_flags(&self, span: &Range<u64>, latest: &Marks) -> Measures {
        let marks = self.track.within(span);
        let mut flags = marks.flags();
        if flags.contains(Flags::INVALID_SAMPLES) {
            return Measures { flags, ..Measures::default() };
        }
        let power = self.power(span);
        let least_power = if self.full_scale_known { SILENT_POWER } else { 1e-30 };
        flags.set(Flags::SILENT, !marks.contains(Mark::CHANGING) || power < least_power);
        let hum = latest.hum > span.start && latest.hum_power > LEAST_HUM_SHARE * power;
        flags.set(Flags::MAINS, hum && !flags.contains(Flags::SILENT));
        Measures { rms: Some(power.sqrt()), flags, ..Measures::default() }
    }

    /// The input's variance, and whether it is rectified or mostly outside the band. `rms` is that of
    /// the clean signal.
    pub fn input_variance(&self, span: &Range<u64>, rms: f32, latest: &Marks) -> (f32, Flags) {
        let [mean, power] =
            [&self.input_means, &self.input_powers].map(|ring| mean_of(ring, span, vector::sum));
        // Under a large offset, what is left of the difference may be rounding alone.
        let variance = (power - mean * mean - 1e-5 * power).max(0.0);
        let in_band = match latest.cancelled > span.start {
            true => mean_of(&self.uncancelled, span, vector::sum_of_squares),
            false => rms * rms,
        };
        let is_near_zero = mean + self.input_offset < RECTIFIED_MEAN_SD * variance.sqrt();
        let is_drift = in_band < LEAST_IN_BAND_SHARE_OF_RECTIFIED * variance;
        let mut flags = Flags::empty();
        flags.set(Flags::OUT_OF_BAND, in_band < LEAST_IN_BAND_SHARE * variance);
        flags.set(Flags::RECTIFIED, !latest.input_was_negative && is_near_zero && !is_drift);
        (variance, flags)
    }
}

impl Measures {
    /// Whether there is a spectrum to take.
    pub(super) fn has_signal(&self) -> bool {
        !self.flags.intersects(Flags::SILENT | Flags::INVALID_SAMPLES)
    }
}

fn mean_of(ring: &Ring<f32>, span: &Range<u64>, total: impl Fn(&[f32]) -> f32) -> f32 {
    let [first, second] = ring.slices(span.start, span.end);
    let wrapped = if second.is_empty() { 0.0 } else { total(second) };
    (total(first) + wrapped) / (first.len() + second.len()).max(1) as f32
}
