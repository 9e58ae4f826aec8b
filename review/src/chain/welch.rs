//! Averages the periodograms of half-overlapping segments (Welch 1967).
//!
//! Each is scaled to the same power in the band first. So a loud second counts no more than a quiet
//! one, as in the trend, and the mean's scatter is known.

use std::f32::consts::PI;
use std::ops::Range;

use multiversion::multiversion;
use myobench_dsp::Band;
use myobench_dsp::internal::Fourier;

use super::spectrum::Spectrum;
use crate::series::mean;
use crate::vector::{farthest_from, sum_of};

/// Segments are the power of two nearest to this, unless their piece is shorter.
const SEGMENT_S: f64 = 1.0;
const SHORTEST_PIECE_S: f64 = 0.09;
/// A signal is good up to this share of its rate, and a decimated one up to this frequency.
const GOOD_SHARE_OF_RATE: f64 = 0.45;
const HIGHEST_GOOD_HZ: f64 = 900.0;
/// A segment is one line if it has this share of its power this near to its strongest bin.
const LINE_SHARE: f32 = 0.9;
const LINE_REACH_HZ: f64 = 4.0;

pub(super) struct Welch {
    rate_hz: f64,
    band: Band,
    band_bins: Range<usize>,
    fourier: Fourier,
    /// The length of a whole segment, and of every transform.
    len: usize,
    window: Vec<f32>,
    /// Each segment's shares, weighted by its seconds.
    sums: Vec<f64>,
    seconds: f64,
    squared_seconds: f64,
    one_line_seconds: f64,
}

impl Welch {
    pub fn new(rate_hz: f64, band: Band) -> Self {
        let len = Fourier::len_for(1 << (SEGMENT_S * rate_hz).log2().round() as u32);
        let high_hz = band.high_hz.min(GOOD_SHARE_OF_RATE * rate_hz);
        let band = Band { low_hz: band.low_hz.min(high_hz), high_hz };
        let bin = |hz: f64| (hz * len as f64 / rate_hz).round() as usize;
        Self {
            rate_hz,
            band,
            band_bins: bin(band.low_hz)..bin(band.high_hz) + 1,
            fourier: Fourier::new(len),
            len,
            window: Vec::new(),
            sums: vec![0.0; len / 2 + 1],
            seconds: 0.0,
            squared_seconds: 0.0,
            one_line_seconds: 0.0,
        }
    }

    pub fn add(&mut self, piece: &[f32]) {
        if (piece.len() as f64) < SHORTEST_PIECE_S * self.rate_hz {
            return;
        }
        let len = piece.len().min(self.len);
        if self.window.len() != len {
            let hann = |index: usize| (PI * (index as f32 + 0.5) / len as f32).sin().powi(2);
            self.window = (0..len).map(hann).collect();
        }
        // As many as fit with no more than half of each shared, spread from end to end.
        let spare = piece.len() - len;
        let hops = spare / (len / 2);
        for hop in 0..=hops {
            let start = (hop * spare).checked_div(hops).unwrap_or(spare / 2);
            self.add_segment(&piece[start..start + len]);
        }
    }

    fn add_segment(&mut self, segment: &[f32]) {
        let seconds = segment.len() as f64 / self.rate_hz;
        let line_reach = (LINE_REACH_HZ.max(1.0 / seconds) / self.bin_hz()).round() as usize;
        let shape = |samples: &mut [f32]| centre_and_weigh(samples, &self.window);
        let bins = self.fourier.transform([segment, &[]], self.len, shape);
        let powers = bins.powers(0..self.sums.len());
        let in_band = &powers[self.band_bins.clone()];
        let Some(band_power) = add_shares(&mut self.sums, powers, in_band, seconds) else { return };
        self.seconds += seconds;
        self.squared_seconds += seconds * seconds;
        if has_near_peak(in_band, line_reach, LINE_SHARE * band_power) {
            self.one_line_seconds += seconds;
        }
    }

    fn bin_hz(&self) -> f64 {
        self.rate_hz / self.len as f64
    }

    /// Whether the signal is a sine. If its frequency moves, the mean spectrum does not show that.
    pub fn is_mostly_one_line(&self) -> bool {
        self.one_line_seconds > self.seconds / 2.0
    }

    pub fn spectrum(&self) -> Option<Spectrum> {
        (self.seconds > 0.0).then(|| Spectrum {
            shares: self.sums.iter().map(|sum| sum / self.seconds).collect(),
            bin_hz: self.bin_hz(),
            band: self.band,
            highest_hz: HIGHEST_GOOD_HZ.min(GOOD_SHARE_OF_RATE * self.rate_hz),
            segments: self.seconds * self.seconds / self.squared_seconds,
            segment_s: self.squared_seconds / self.seconds,
        })
    }
}

#[multiversion(targets("x86_64+avx512vbmi2+avx512vl", "x86_64+avx2"))]
fn centre_and_weigh(samples: &mut [f32], window: &[f32]) {
    let mean = mean(samples);
    for (sample, weight) in samples.iter_mut().zip(window) {
        *sample = (*sample - mean) * weight;
    }
}

/// Adds each power as a share of the band's, times `seconds`. Returns the band's power, if it has any.
#[multiversion(targets("x86_64+avx512vbmi2+avx512vl", "x86_64+avx2"))]
fn add_shares(sums: &mut [f64], powers: &[f32], in_band: &[f32], seconds: f64) -> Option<f32> {
    let band_power = Some(sum_of(in_band, |it| it) as f32).filter(|it| it.is_normal())?;
    let weight = seconds / f64::from(band_power);
    for (sum, &power) in sums.iter_mut().zip(powers) {
        *sum += weight * f64::from(power);
    }
    Some(band_power)
}

/// Whether the bins within `reach` of the strongest have more than `least` of the power.
#[multiversion(targets("x86_64+avx512vbmi2+avx512vl", "x86_64+avx2"))]
fn has_near_peak(powers: &[f32], reach: usize, least: f32) -> bool {
    let count = 2 * reach + 1;
    let strongest = farthest_from(powers, 0.0);
    let near_peak = || {
        let peak = powers.iter().rposition(|&it| it == strongest).unwrap_or(0);
        powers[peak.saturating_sub(reach)..].iter().take(count).sum::<f32>()
    };
    strongest * count as f32 > least && near_peak() > least
}
