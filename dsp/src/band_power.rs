//! A power spectrum cut to a band, and the frequencies that describe it.

use std::ops::Range;

use multiversion::multiversion;

use crate::numerics::vector;
use crate::{Band, Measures, Spectrum};

/// Bins are summed in runs of this many, since in one long sum each would wait for the last.
const RUN: usize = 8;
const PEAK_WIDTH_HZ: f64 = 5.0;

/// Bin `k` stands for the frequencies within half a bin of `k * bin_hz`. The band's edges cut
/// through its outer bins, which then count in part.
pub(crate) struct BandPower {
    band: Band,
    bin_hz: f64,
    bins: Range<usize>,
    most_bins: usize,
    powers: Box<[f32]>,
    /// The power below each run.
    below_runs: Box<[f32]>,
    /// Room for the power of each stretch that may be the peak.
    stretches: Box<[f32]>,
    /// The band's edges, and the power below each.
    edges: [Cut; 2],
    below_edges: [f32; 2],
    /// The top of each of the band's equal slices.
    slice_tops: [Cut; Spectrum::SLICES],
}

/// A frequency as a bin of those held, and the share of that bin which lies below it.
#[derive(Clone, Copy, Default)]
struct Cut {
    bin: u32,
    share: f32,
}

impl BandPower {
    pub fn new(most_bins: usize) -> Self {
        Self {
            band: Band::default(),
            bin_hz: f64::NAN,
            bins: 0..0,
            most_bins,
            powers: vec![0.0; most_bins].into(),
            below_runs: vec![0.0; most_bins / RUN + 1].into(),
            stretches: vec![0.0; most_bins].into(),
            edges: Default::default(),
            below_edges: [0.0; 2],
            slice_tops: [Cut::default(); _],
        }
    }

    /// Zeroes the spectrum and gives it a new scale.
    pub fn clear(&mut self, band: Band, bin_hz: f64) {
        if (band, bin_hz) != (self.band, self.bin_hz) {
            self.rescale(band, bin_hz);
        }
        self.powers[..self.bins.len()].fill(0.0);
    }

    fn rescale(&mut self, band: Band, bin_hz: f64) {
        let Band { low_hz, high_hz } = band;
        let bin = |hz: f64| ((hz / bin_hz + 0.5) as usize).min(self.most_bins - 1);
        self.band = band;
        self.bin_hz = bin_hz;
        self.bins = bin(low_hz)..bin(high_hz) + 1;
        self.edges = [self.cut(low_hz), self.cut(high_hz)];
        self.slice_tops = std::array::from_fn(|slice| {
            self.cut(low_hz + (high_hz - low_hz) * (slice + 1) as f64 / Spectrum::SLICES as f64)
        });
    }

    /// The numbers of the bins that the band touches.
    pub fn bins(&self) -> Range<usize> {
        self.bins.clone()
    }

    /// Adds a power to each of [`Self::bins`].
    #[inline]
    pub fn add(&mut self, powers: impl Iterator<Item = f32>) {
        update(&mut self.powers[..self.bins.len()], powers, |held, power| held + power);
        self.sum_runs();
    }

    /// Like [`Self::add`], and takes `noise` off.
    #[inline]
    pub fn add_less(&mut self, powers: impl Iterator<Item = f32>, noise: &[f32]) {
        let held = &mut self.powers[..self.bins.len()];
        update(held, powers.zip(noise), |held, (power, noise)| held + power - noise);
        self.sum_runs();
    }

    fn sum_runs(&mut self) {
        let runs = self.powers[..self.bins.len()].as_chunks::<RUN>().0;
        let mut sum = 0.0;
        for (below, run) in self.below_runs[1..].iter_mut().zip(runs) {
            sum += run.iter().sum::<f32>();
            *below = sum;
        }
        self.below_edges = [self.below(self.edges[0]), self.below(self.edges[1])];
    }

    fn held(&self) -> &[f32] {
        &self.powers[..self.bins.len()]
    }

    /// A frequency as a position in `held`, where bin `i` reaches from `i` to `i + 1`.
    fn position(&self, hz: f64) -> f32 {
        (hz / self.bin_hz + 0.5 - self.bins.start as f64) as f32
    }

    fn hz(&self, position: f32) -> f32 {
        (position - 0.5 + self.bins.start as f32) * self.bin_hz as f32
    }

    fn cut(&self, hz: f64) -> Cut {
        let position = self.position(hz);
        let bin = (position as u32).min(self.bins.len() as u32 - 1);
        Cut { bin, share: position - bin as f32 }
    }

    #[inline(always)]
    fn below(&self, Cut { bin, share }: Cut) -> f32 {
        let bin = bin as usize;
        let in_run: f32 = self.powers[bin / RUN * RUN..bin].iter().sum();
        self.below_runs[bin / RUN] + in_run + self.powers[bin] * share
    }

    /// Fills in every measure of the spectrum. There must be some power.
    pub fn describe(&mut self, split_hz: f64, measures: &mut Measures) {
        measures.mdf_hz = Some(self.median_hz());
        measures.mnf_hz = Some(self.mean_hz());
        measures.peak_hz = Some(self.peak_hz(PEAK_WIDTH_HZ));
        measures.low_high_ratio = self.low_high_ratio(split_hz);
    }

    pub fn total(&self) -> f32 {
        self.below_edges[1] - self.below_edges[0]
    }

    pub fn median_hz(&self) -> f32 {
        let half = (self.below_edges[1] + self.below_edges[0]) / 2.0;
        let runs = &self.below_runs[..=self.bins.len() / RUN];
        let run = runs.partition_point(|&below| below < half).saturating_sub(1);
        let mut left = half - runs[run];
        for (bin, &power) in self.held().iter().enumerate().skip(run * RUN) {
            if power >= left && power > 0.0 {
                return self.hz(bin as f32 + left / power);
            }
            left -= power;
        }
        self.band.high_hz as f32
    }

    pub fn mean_hz(&self) -> f32 {
        let held = self.held();
        let low = self.position(self.band.low_hz);
        let high = self.position(self.band.high_hz);
        let end = held.len() as f32;
        let outside = held[0] * low * low + held[held.len() - 1] * (end - high) * (end + high);
        self.hz((moment(held) - outside / 2.0) / self.total())
    }

    /// The middle of the strongest stretch of `width_hz`. One bin alone would be mostly chance.
    pub fn peak_hz(&mut self, width_hz: f64) -> f32 {
        let held = &self.powers[..self.bins.len()];
        let width = ((width_hz / self.bin_hz) as usize | 1).min(held.len());
        let start = first_strongest(held, &mut self.stretches[..=held.len() - width]);
        let stretch = held[start..start + width].iter().zip(start..);
        let moment: f32 = stretch.clone().map(|(power, bin)| power * (bin as f32 + 0.5)).sum();
        let centre_hz = self.hz(moment / stretch.map(|(power, _)| power).sum::<f32>());
        centre_hz.max(self.band.low_hz as f32).min(self.band.high_hz as f32)
    }

    /// `None` if the split is outside the band.
    pub fn low_high_ratio(&self, split_hz: f64) -> Option<f32> {
        let Band { low_hz, high_hz } = self.band;
        let [low, high] = self.below_edges;
        let split = self.below(self.cut(split_hz.clamp(low_hz, high_hz)));
        (split > low && high > split).then(|| (split - low) / (high - split))
    }

    /// The power in equal slices of the band.
    pub fn slices(&self) -> [f32; Spectrum::SLICES] {
        let mut below = self.below_edges[0];
        let mut slices = [0.0; Spectrum::SLICES];
        for (slice, &top) in slices.iter_mut().zip(&self.slice_tops) {
            let top = self.below(top);
            *slice = vector::greater(top - std::mem::replace(&mut below, top), 0.0);
        }
        slices
    }

    /// The width of the flat spectrum whose power would scatter as much. The square of a raw
    /// periodogram is twice that of its expectation.
    pub fn statistical_bandwidth_hz(&self) -> f32 {
        2.0 * self.bin_hz as f32 / vector::sum(&scaled_squares(self.held(), 1.0 / self.total()))
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn update<Values: Iterator, Change: Fn(f32, Values::Item) -> f32>(
    held: &mut [f32],
    values: Values,
    change: Change,
) {
    for (held, value) in held.iter_mut().zip(values) {
        *held = change(*held, value);
    }
}

/// Where the first of the strongest stretches starts, if there are as many as `sums`.
#[multiversion(targets("x86_64+avx2"))]
fn first_strongest(powers: &[f32], sums: &mut [f32]) -> usize {
    sums.fill(0.0);
    for shifted in powers.windows(sums.len()) {
        sums.iter_mut().zip(shifted).for_each(|(sum, power)| *sum += power);
    }
    let most = vector::greatest(sums);
    // Unlike a search, the least of all places runs in vectors.
    let places =
        sums.iter().zip(0_u32..).map(|(&sum, place)| if sum == most { place } else { u32::MAX });
    places.min().filter(|&place| place < u32::MAX).unwrap_or(0) as usize
}

/// The sum of each power times the position of its bin's centre.
#[multiversion(targets("x86_64+avx2"))]
fn moment(powers: &[f32]) -> f32 {
    let mut moments = [0.0; RUN];
    let mut centres: [f32; RUN] = std::array::from_fn(|bin| bin as f32 + 0.5);
    let (runs, tail) = powers.as_chunks::<RUN>();
    for run in runs {
        vector::add_products(&mut moments, run, &centres);
        centres.iter_mut().for_each(|centre| *centre += RUN as f32);
    }
    moments.iter().sum::<f32>()
        + tail.iter().zip(centres).map(|(power, centre)| power * centre).sum::<f32>()
}

/// Their sum for each place in a whole run.
#[multiversion(targets("x86_64+avx2"))]
fn scaled_squares(powers: &[f32], scale: f32) -> [f32; RUN] {
    let mut squares = [0.0; RUN];
    for run in powers.as_chunks::<RUN>().0 {
        squares.iter_mut().zip(run).for_each(|(sum, power)| *sum += (power * scale).powi(2));
    }
    squares
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_power_below_a_bin_is_the_sum_of_those_before_it() {
        for bins in [1, 8, 127, 128, 129, 493] {
            let powers: Vec<_> = (0..bins).map(|bin| (bin * bin % 23) as f32).collect();
            let mut spectrum = BandPower::new(500);
            spectrum.clear(Band { low_hz: 0.0, high_hz: bins as f64 - 0.6 }, 1.0);
            spectrum.add(powers.iter().copied());
            for bin in 0..bins {
                let below = spectrum.below(Cut { bin: bin as u32, share: 0.0 });
                assert_eq!(below, powers[..bin].iter().sum::<f32>());
            }
        }
    }

    #[test]
    fn the_peak_is_the_first_of_the_strongest_stretches() {
        for (bins, width) in [(5, 5), (16, 1), (17, 3), (100, 5), (333, 41)] {
            // Whole numbers, whose sums are exact. A short period gives stretches that tie.
            for period in [3, 16, 1009] {
                let powers: Vec<_> = (0..bins)
                    .map(|bin: usize| ((bin % period).pow(2) * 31 % 97 + 1) as f32)
                    .collect();
                let sums: Vec<f32> = powers.windows(width).map(|it| it.iter().sum()).collect();
                let most = sums.iter().copied().fold(0.0, f32::max);
                let wanted = sums.iter().position(|&sum| sum == most);
                assert_eq!(Some(first_strongest(&powers, &mut vec![0.0; sums.len()])), wanted);
            }
        }
    }
}
