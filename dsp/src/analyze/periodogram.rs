//! The spectrum of a stretch of the clean signal, with the band-pass filter's droop taken out.

use std::ops::Range;

use super::conditioner::Edges;
use super::settings::LONGEST_WINDOW_S;
use super::signal::Signal;
use super::{Measures, Spectrum, samples};
use crate::Band;
use crate::band_power::BandPower;
use crate::numerics::{Fourier, Taper, warp};

/// With less left than this share of the noise that was taken off, the rest is mostly chance.
const LEAST_SHARE_OF_NOISE: f32 = 1.0;

/// A sum of periodograms of equal length.
pub(super) struct Average {
    pub power: BandPower,
    pub is_empty: bool,
    /// How much noise was taken off `power`.
    noise_power: f32,
    taper: Taper,
}

impl Average {
    pub fn new(longest: usize) -> Self {
        Self {
            power: BandPower::new(Fourier::len_for(longest) / 2 + 1),
            is_empty: true,
            noise_power: 0.0,
            taper: Taper::new(longest),
        }
    }

    /// Whether there is any power to take frequencies from.
    pub fn has_power(&self) -> bool {
        let is_enough =
            |total: f32| total.is_normal() && total > LEAST_SHARE_OF_NOISE * self.noise_power;
        !self.is_empty && is_enough(self.power.total())
    }

    /// Fills in the frequencies. Returns whether there was any power to take them from.
    pub fn describe(&mut self, split_hz: f64, measures: &mut Measures) -> bool {
        if !self.has_power() {
            return false;
        }
        self.power.describe(split_hz, measures);
        true
    }
}

/// The spectrum of a stretch of any length, worked out one segment at a time so that no block of
/// audio bears the whole cost.
pub(super) struct Segments {
    pub average: Average,
    left: Range<u64>,
    len: u64,
}

impl Segments {
    const LONGEST: u64 = 2048;

    pub fn new() -> Self {
        Self { average: Average::new(Self::LONGEST as usize), left: 0..0, len: 1 }
    }

    pub fn count_for(span: &Range<u64>) -> u64 {
        (span.end - span.start).div_ceil(Self::LONGEST).max(1)
    }

    pub fn begin(&mut self, span: Range<u64>) {
        self.len = ((span.end - span.start) / Self::count_for(&span)).max(1);
        self.left = span;
        self.average.is_empty = true;
    }

    /// Returns false, and does nothing, once all segments are in the average.
    pub fn step(&mut self, signal: &Signal, periodogram: &mut Periodogram) -> bool {
        let segment = self.left.start..self.left.start + self.len;
        if segment.end > self.left.end {
            return false;
        }
        periodogram.add(signal, &segment, &mut self.average);
        self.left.start = segment.end;
        true
    }
}

pub(super) struct Periodogram {
    rate_hz: f64,
    band: Option<Band>,
    fourier: Fourier,
    /// The inverse of the filter's power gain. The bins of an FFT of length `n` start at `n / 2`.
    corrections: Box<[f32]>,
    noise: Option<Noise>,
}

impl Periodogram {
    pub fn longest(rate_hz: f64) -> usize {
        samples(LONGEST_WINDOW_S, rate_hz) as usize
    }

    pub fn new(rate_hz: f64) -> Self {
        let len = Fourier::len_for(Self::longest(rate_hz));
        Self {
            rate_hz,
            band: None,
            fourier: Fourier::new(len),
            corrections: vec![0.0; len].into(),
            noise: None,
        }
    }

    /// Takes this power in equal slices of the band off every spectrum. Allocates.
    pub fn subtract(&mut self, slices: [f32; Spectrum::SLICES]) {
        let in_bins = vec![0.0; self.corrections.len()].into();
        let noise = self.noise.insert(Noise { slices, total: slices.iter().sum(), in_bins });
        noise.spread_over_bins(self.band.unwrap_or_default(), self.rate_hz);
    }

    pub fn tune(&mut self, band: Band) {
        if self.band.replace(band) == Some(band) {
            return;
        }
        self.noise.iter_mut().for_each(|noise| noise.spread_over_bins(band, self.rate_hz));
        let edges = Edges::new(band, self.rate_hz);
        let len = self.corrections.len();
        let correction_at = |hz: f64| edges.power_gain(warp(hz, self.rate_hz)).recip() as f32;
        let above_band = correction_at(band.high_hz);
        for (bin, correction) in self.corrections[len / 2..].iter_mut().enumerate() {
            let hz = (bin as f64 * self.rate_hz / len as f64).max(band.low_hz);
            *correction = if hz < band.high_hz { correction_at(hz) } else { above_band };
        }
        // Bin k of one length is bin 2k of the next.
        for index in (1..len / 2).rev() {
            self.corrections[index] = self.corrections[2 * index];
        }
    }

    /// Adds the spectrum of `span` to `average`, scaled so that it sums to the mean square.
    pub fn add(&mut self, signal: &Signal, span: &Range<u64>, average: &mut Average) {
        let slices = signal.clean.slices(span.start, span.end);
        let (window, window_power) = average.taper.weights(slices[0].len() + slices[1].len());
        let bins = self.fourier.transform_under(window, slices);
        let len = bins.fft_len();
        let band = self.band.unwrap_or_default();
        let bin_hz = self.rate_hz / len as f64;
        if std::mem::take(&mut average.is_empty) {
            average.power.clear(band, bin_hz);
            average.noise_power = 0.0;
        }
        let scale = 2.0 / (window_power.max(1.0) * len as f32);
        let wanted = average.power.bins();
        let corrections = self.corrections[len / 2..len].get(wanted.start..).unwrap_or_default();
        let corrected = bins.powers(wanted.clone()).iter().zip(corrections);
        let powers = corrected.map(|(power, correction)| power * correction * scale);
        if let Some(noise) = &self.noise {
            // Bins may go negative. Clipping them at zero would leave much of the noise in.
            average.power.add_less(powers, &noise.in_bins[len / 2 + wanted.start..]);
            average.noise_power += noise.total;
        } else {
            average.power.add(powers);
        }
    }
}

/// The power that is taken off every spectrum.
struct Noise {
    /// In equal slices of the band.
    slices: [f32; Spectrum::SLICES],
    total: f32,
    /// Laid out as the corrections are.
    in_bins: Box<[f32]>,
}

impl Noise {
    fn spread_over_bins(&mut self, band: Band, rate_hz: f64) {
        let slice_hz = (band.high_hz - band.low_hz) / Spectrum::SLICES as f64;
        for (index, power) in self.in_bins.iter_mut().enumerate().skip(1) {
            let half_len = 1 << index.ilog2();
            let bin_hz = rate_hz / (2 * half_len) as f64;
            let slice = (((index - half_len) as f64 * bin_hz - band.low_hz) / slice_hz) as usize;
            *power = self.slices[slice.min(Spectrum::SLICES - 1)] * (bin_hz / slice_hz) as f32;
        }
    }
}
