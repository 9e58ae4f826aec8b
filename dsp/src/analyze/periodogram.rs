//! The spectrum of a stretch of the clean signal, with the band-pass filter's droop taken out.

use std::ops::Range;

use super::conditioner::Edges;
use super::settings::LONGEST_WINDOW_S;
use super::signal::Signal;
use super::{Measures, samples};
use crate::Band;
use crate::band_power::BandPower;
use crate::filter::{Fourier, taper, warp};

const PEAK_WIDTH_HZ: f64 = 5.0;

/// A sum of periodograms of equal length.
pub(super) struct Average {
    pub power: BandPower,
    pub is_empty: bool,
}

impl Average {
    pub fn new(longest: usize) -> Self {
        Self { power: BandPower::new(Fourier::len_for(longest) / 2 + 1), is_empty: true }
    }

    /// Fills in the frequencies. Returns whether there was any power to take them from.
    pub fn describe(&self, split_hz: f64, measures: &mut Measures) -> bool {
        if self.is_empty || !self.power.total().is_normal() {
            return false;
        }
        measures.mdf_hz = Some(self.power.median_hz());
        measures.mnf_hz = Some(self.power.mean_hz());
        measures.peak_hz = Some(self.power.peak_hz(PEAK_WIDTH_HZ));
        measures.low_high_ratio = self.power.low_high_ratio(split_hz);
        true
    }
}

pub(super) struct Periodogram {
    rate_hz: f64,
    band: Option<Band>,
    fourier: Fourier,
    /// The inverse of the filter's power gain. The bins of an FFT of length `n` start at `n / 2`.
    corrections: Box<[f32]>,
}

impl Periodogram {
    pub fn longest(rate_hz: f64) -> usize {
        samples(LONGEST_WINDOW_S, rate_hz) as usize
    }

    pub fn new(rate_hz: f64) -> Self {
        let len = Fourier::len_for(Self::longest(rate_hz));
        Self { rate_hz, band: None, fourier: Fourier::new(len), corrections: vec![0.0; len].into() }
    }

    pub fn tune(&mut self, band: Band) {
        if self.band.replace(band) == Some(band) {
            return;
        }
        let (edges, len) = (Edges::new(band, self.rate_hz), self.corrections.len());
        for (bin, correction) in self.corrections[len / 2..].iter_mut().enumerate() {
            let hz = (bin as f64 * self.rate_hz / len as f64).clamp(band.low_hz, band.high_hz);
            *correction = edges.power_gain(warp(hz, self.rate_hz)).recip() as f32;
        }
        // Bin k of one length is bin 2k of the next.
        for index in (1..len / 2).rev() {
            self.corrections[index] = self.corrections[2 * index];
        }
    }

    /// Adds the spectrum of `span` to `average`, scaled so that it sums to the mean square.
    pub fn add(&mut self, signal: &Signal, span: &Range<u64>, average: &mut Average) {
        let mut window_power = 1.0;
        let slices = signal.clean.slices(span.start, span.end);
        let bins = self.fourier.transform(slices, 0, |samples| window_power = taper(samples));
        let len = 2 * (bins.len() - 1);
        if std::mem::take(&mut average.is_empty) {
            average.power.clear(self.band.unwrap_or_default(), self.rate_hz / len as f64);
        }
        let scale = 2.0 / (window_power.max(1.0) * len as f32);
        let corrected = bins.iter().zip(&self.corrections[len / 2..len]);
        let powers = corrected.skip(average.power.bins().start);
        average.power.add(powers.map(|(bin, correction)| bin.norm_sqr() * correction * scale));
    }
}
