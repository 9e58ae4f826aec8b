//! Looks for lines at the harmonics of 50 and 60 Hz that stand out from the spectrum around them.

use std::f32::consts::PI;
use std::ops::Range;

use crate::Band;
use crate::numerics::{Fourier, vector};

const NOMINALS_HZ: [f64; 2] = [50.0, 60.0];
const HARMONICS: usize = 9;
/// This harmonic belongs to both, so it cannot tell them apart.
const SHARED_HZ: f64 = 300.0;
/// Lines are looked for within the first of these, and a line's top may lie out to the second.
const LARGEST_DRIFT_HZ: f64 = 0.6;
const FARTHEST_TOP_HZ: f64 = 1.5 * LARGEST_DRIFT_HZ;
const FLOOR_NEAREST_HZ: f64 = 3.0;
const FLOOR_FARTHEST_HZ: f64 = 16.0;
/// Keeps the ratio finite for hum with nothing around it.
const LEAST_FLOOR_SHARE: f32 = 1e-6;
/// A line this far above the floor is hum at first sight.
const PLAIN_RATIO: f32 = 40.0;
/// Weaker lines must last: the weight of each look in a running mean, and the mean's limit.
const MEMORIES: [(f32, f32); 2] = [(1.0 / 16.0, 8.0), (1.0 / 120.0, 3.0)];

#[derive(Clone, Copy)]
pub(super) struct HumPeak {
    pub nominal_hz: f64,
    /// The fundamental, as well as it is known.
    pub hz: f64,
}

/// A harmonic of 50 or 60 Hz.
struct Place {
    nominal_hz: f64,
    number: f64,
    bin: usize,
    /// The bins that it may have drifted to.
    reach: Range<usize>,
    mean_ratios: [f32; MEMORIES.len()],
}

pub(super) struct Search {
    pub rate_hz: f64,
    bin_hz: f64,
    hann: Box<[f32]>,
    fourier: Fourier,
    places: Box<[Place]>,
}

impl Search {
    pub fn new(len: usize, rate_hz: f64) -> Self {
        let hann = (0..len).map(|n| (PI * (n as f32 + 0.5) / len as f32).sin().powi(2)).collect();
        let bin_hz = rate_hz / Fourier::len_for(len) as f64;
        let place = |nominal_hz: f64, number: f64| {
            let hz = number * nominal_hz;
            let [lowest, bin, highest] =
                [-1.0, 0.0, 1.0].map(|side| bin_of(hz + side * number * LARGEST_DRIFT_HZ, bin_hz));
            let mean_ratios = Default::default();
            let place = Place { nominal_hz, number, bin, reach: lowest..highest + 1, mean_ratios };
            (hz != SHARED_HZ).then_some(place)
        };
        let of = |nominal_hz| (1..=HARMONICS).filter_map(move |it| place(nominal_hz, it as f64));
        let places = NOMINALS_HZ.into_iter().flat_map(of).collect();
        Self { rate_hz, bin_hz, hann, fourier: Fourier::new(len), places }
    }

    pub fn forget(&mut self) {
        self.places.iter_mut().for_each(|place| place.mean_ratios = Default::default());
    }

    /// The strongest line that counts as hum.
    pub fn look(&mut self, window: [&[f32]; 2], band: Band) -> Option<HumPeak> {
        let bins = self.fourier.transform_under(&self.hann, window);
        let top_hz = band.high_hz + HARMONICS as f64 * LARGEST_DRIFT_HZ;
        let [near, far, top] =
            [FLOOR_NEAREST_HZ, FLOOR_FARTHEST_HZ, top_hz].map(|hz| bin_of(hz, self.bin_hz));
        let powers = bins.powers(0..top + far + 1);
        let power = |bin: usize| powers.get(bin).copied().unwrap_or(0.0);
        let side = |from: usize| {
            let held = powers.get(from..powers.len().min(from + far - near)).unwrap_or_default();
            held.iter().sum::<f32>() / (far - near) as f32
        };
        let mut strongest: Option<(f32, HumPeak)> = None;
        for &mut Place { nominal_hz, number, bin, ref reach, ref mut mean_ratios } in
            &mut self.places
        {
            if !(band.low_hz..=band.high_hz).contains(&(number * nominal_hz)) {
                continue;
            }
            let peak = vector::last_strongest(powers, reach.clone());
            // The higher side, since the spectrum may slope steeply.
            let floor =
                side(peak + 1 - far).max(side(peak + near)).max(LEAST_FLOOR_SHARE * power(peak));
            if !floor.is_normal() {
                continue;
            }
            let mut lasts = false;
            for (mean, (weight, limit)) in mean_ratios.iter_mut().zip(MEMORIES) {
                *mean += weight * ((power(bin) / floor).min(PLAIN_RATIO) - *mean);
                lasts |= *mean > limit;
            }
            let is_plain = power(peak) > PLAIN_RATIO * floor;
            if (is_plain || lasts) && strongest.is_none_or(|(most, _)| power(peak) > most) {
                let top = peak as f64 + top_of([peak - 1, peak, peak + 1].map(power));
                let hz = if is_plain { top * self.bin_hz / number } else { nominal_hz };
                strongest = Some((power(peak), HumPeak { nominal_hz, hz }));
            }
        }
        let drift_hz = |line: &HumPeak| (line.hz - line.nominal_hz).abs();
        strongest.map(|(_, line)| line).filter(|line| drift_hz(line) < FARTHEST_TOP_HZ)
    }
}

fn bin_of(hz: f64, bin_hz: f64) -> usize {
    (hz / bin_hz + 0.5) as usize
}

/// Where a parabola through three log powers peaks, in bins from the middle one.
fn top_of(powers: [f32; 3]) -> f64 {
    let [left, middle, right] = powers.map(|power| f64::from(power.max(f32::MIN_POSITIVE)).ln());
    let curvature = 2.0 * middle - left - right;
    if curvature > 0.0 { (0.5 * (right - left) / curvature).clamp(-1.0, 1.0) } else { 0.0 }
}
