//! Looks for lines at the harmonics of 50 and 60 Hz, in spectra over a second and over longer spans.

use std::collections::BTreeSet;
use std::f32::consts::PI;
use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f32x16};
use multiversion::multiversion;
use myobench_dsp::Band;
use myobench_dsp::internal::{Fourier, last_strongest};

use crate::series::{Series, median, top_of};
use crate::vector::{add_scaled, dot, product};

const NOMINALS_HZ: [f64; 2] = [50.0, 60.0];
const HARMONICS: usize = 9;
/// Recorders have lines of their own at round frequencies such as 200 and 400 Hz. Hum shows in one of
/// its first harmonics, or else in two odd ones.
const HIGHEST_LOW_HARMONIC: usize = 3;
/// This harmonic belongs to both, so it cannot tell them apart.
const SHARED_HZ: f64 = 300.0;
const LARGEST_DRIFT_HZ: f64 = 0.6;
/// Hann windows of this length overlap by half.
const WINDOW_S: f64 = 0.98;
/// The signal is levelled in blocks of this length, so that rest counts as much as a contraction.
const LEVEL_S: f64 = 0.1;
/// A line is compared with the spectrum between these distances from it.
const FLOOR_HZ: [f64; 2] = [3.0, 16.0];
/// How many windows are averaged, and how far above the floor a line must then be. Noise reaches
/// none of these in many hours, and the last leaves room for the ripple of a real spectrum.
const SPANS: [(usize, f32); 5] = [(1, 36.0), (3, 13.0), (9, 6.0), (27, 3.4), (81, 2.3)];
/// Stimuli make a comb of lines. Their spacing is looked for from here up; closer ones raise the
/// floor. A neighbour in the comb has this share of the line's power, and this many times the floor.
const CLOSEST_COMB_HZ: f64 = 8.0;
const NEIGHBOUR_SHARE: f32 = 0.03;
const NEIGHBOUR_OVER_FLOOR: f32 = 0.25;

#[derive(Clone, Copy, Debug)]
pub(super) struct HumLine {
    pub nominal_hz: f64,
    /// The fundamental.
    pub hz: f64,
    /// The harmonic that was seen.
    pub number: usize,
    /// Its power over the floor, times the number of windows.
    pub strength: f32,
}

struct Spectrum {
    powers: Vec<f32>,
    bin_hz: f64,
}

/// Where a harmonic is looked for, which is the same in every spectrum.
struct Place {
    nominal_hz: f64,
    number: usize,
    /// The bins that it may have drifted to.
    reach: Range<usize>,
}

/// The line that is most plainly hum.
pub(super) fn strongest_line(signal: &Series, band: Band) -> Option<HumLine> {
    let mut spectra = spectra(signal, band);
    let places = spectra.first()?.places(band);
    let mut lines = Vec::new();
    let mut windows = 1;
    for (span, least_ratio) in SPANS {
        let merged = span / windows;
        if merged > 1 {
            if spectra.len() < merged {
                break;
            }
            // The last span overlaps the one before, so that it is whole.
            let starts =
                (0..spectra.len()).step_by(merged).map(|it| it.min(spectra.len() - merged));
            spectra = starts.map(|it| Spectrum::sum(&spectra[it..it + merged])).collect();
        }
        windows = span;
        for spectrum in &spectra {
            let suspects =
                dispatch!(Level::new(), simd => spectrum.suspects(simd, &places, least_ratio));
            let seen = suspects.into_iter().filter_map(|place| spectrum.line(place, least_ratio));
            lines.extend(seen.map(|it| HumLine { strength: it.strength * span as f32, ..it }));
        }
    }
    for nominal_hz in NOMINALS_HZ {
        let own = lines.iter().filter(|line| line.nominal_hz == nominal_hz);
        let numbers: BTreeSet<_> = own.map(|line| line.number).collect();
        let is_hum = numbers.first().is_some_and(|&lowest| lowest <= HIGHEST_LOW_HARMONIC)
            || numbers.iter().filter(|&number| number % 2 == 1).count() > 1;
        lines.retain(|line| is_hum || line.nominal_hz != nominal_hz);
    }
    lines.into_iter().max_by(|a, b| a.strength.total_cmp(&b.strength))
}

fn spectra(signal: &Series, band: Band) -> Vec<Spectrum> {
    let levelled = levelled(signal);
    let len = signal.count(WINDOW_S);
    let hann: Vec<f32> =
        (0..len).map(|it| (PI * (it as f32 + 0.5) / len as f32).sin().powi(2)).collect();
    let fft_len = Fourier::len_for(len);
    let mut fourier = Fourier::new(fft_len);
    let bin_hz = signal.rate_hz / fft_len as f64;
    // Far enough for the comb's neighbour above the highest harmonic.
    let kept_bins = (1.5 * band.high_hz / bin_hz) as usize;
    // Undoes the differencing's tilt. The lowest bins hold the drift, and are of no use.
    let gains: Vec<f32> = (0..kept_bins)
        .map(|bin| (PI * bin.max(1) as f32 / fft_len as f32).sin().powi(-2))
        .collect();
    let transform = |window: &[f32]| {
        let bins = fourier.transform_under(&hann, [window, &[]]);
        Spectrum { powers: product(bins.powers(0..kept_bins), &gains), bin_hz }
    };
    levelled.windows(len).step_by(len / 2).map(transform).collect()
}

/// The differences of the samples, which hold no drift, at about unit power throughout.
#[multiversion(targets("x86_64+avx512vbmi2+avx512vl", "x86_64+avx2"))]
fn levelled(signal: &Series) -> Vec<f32> {
    let mut steps = vec![0.0; signal.values.len()];
    for (step, [before, after]) in steps.iter_mut().zip(signal.values.array_windows()) {
        *step = after - before;
    }
    let block_len = signal.count(LEVEL_S);
    let mut powers = Vec::new();
    for block in steps.chunks(block_len) {
        powers.push(dot(block, block) / block.len() as f32);
    }
    // The gain at each border suits the louder block, and runs straight from border to border.
    let gain_before = |block: usize| {
        let power = powers[block.saturating_sub(1)].max(powers[block.min(powers.len() - 1)]);
        if power.is_normal() { power.sqrt().recip() } else { 0.0 }
    };
    for (index, block) in steps.chunks_mut(block_len).enumerate() {
        let first = gain_before(index);
        let change = (gain_before(index + 1) - first) / block_len as f32;
        for (at, step) in (0..block.len() as i32).zip(block) {
            *step *= first + change * at as f32;
        }
    }
    steps
}

impl Spectrum {
    fn sum(spectra: &[Self]) -> Self {
        let mut powers = vec![0.0; spectra[0].powers.len()];
        spectra.iter().for_each(|it| add_scaled(&mut powers, 1.0, &it.powers));
        Self { powers, bin_hz: spectra[0].bin_hz }
    }

    fn bin(&self, hz: f64) -> usize {
        ((hz / self.bin_hz + 0.5) as u32 as usize).min(self.powers.len() - 1)
    }

    fn bins(&self, from_hz: f64, to_hz: f64) -> Range<usize> {
        self.bin(from_hz)..self.bin(to_hz) + 1
    }

    fn between(&self, from_hz: f64, to_hz: f64) -> &[f32] {
        &self.powers[self.bins(from_hz, to_hz)]
    }

    fn places(&self, band: Band) -> Vec<Place> {
        let top_hz =
            band.high_hz.min((self.powers.len() - 1) as f64 * self.bin_hz - FLOOR_HZ[0] * 2.0);
        let is_searched = |&(nominal_hz, number): &(f64, usize)| {
            let hz = nominal_hz * number as f64;
            (band.low_hz..=top_hz).contains(&hz) && hz != SHARED_HZ
        };
        let place = |(nominal_hz, number): (f64, usize)| {
            let [lowest_hz, highest_hz] = [-LARGEST_DRIFT_HZ, LARGEST_DRIFT_HZ]
                .map(|drift_hz| (nominal_hz + drift_hz) * number as f64);
            Place { nominal_hz, number, reach: self.bins(lowest_hz, highest_hz) }
        };
        let harmonics =
            NOMINALS_HZ.into_iter().flat_map(|hz| (1..=HARMONICS).map(move |it| (hz, it)));
        harmonics.filter(is_searched).map(place).collect()
    }

    /// A cheap first look, at all bins of a place at once. It leaves out the places where none stands
    /// out of the floor below it, even if that lacked a bin at each end.
    #[inline(always)]
    fn suspects<'a, S: Simd>(
        &self,
        simd: S,
        places: &'a [Place],
        least_ratio: f32,
    ) -> Vec<&'a Place> {
        const LANES: usize = 16;
        let [near, far] = FLOOR_HZ.map(|hz| hz / self.bin_hz);
        let [near, far] = [near.ceil() as usize, far as usize];
        let least_per_sum = least_ratio / (far + 3 - near) as f32;
        let mut suspects = Vec::new();
        for place in places {
            let mut is_suspect = false;
            for first in place.reach.clone().step_by(LANES) {
                let Some(powers) = self.powers.get(first.wrapping_sub(far)..first + LANES) else {
                    is_suspect = true;
                    break;
                };
                let mut sums = f32x16::splat(simd, 0.0);
                for floors in powers[..far - near + LANES].array_windows() {
                    sums += f32x16::load_array_ref(simd, floors);
                }
                let stands_out =
                    f32x16::from_slice(simd, &powers[far..]).simd_gt(sums * least_per_sum);
                is_suspect |= (stands_out.to_bitmask().trailing_zeros() as usize)
                    < LANES.min(place.reach.end - first);
            }
            if is_suspect {
                suspects.push(place);
            }
        }
        suspects
    }

    fn line(&self, place: &Place, least_ratio: f32) -> Option<HumLine> {
        /// Rounding in the transform leaves about this share of a line around it.
        const LEAST_FLOOR_SHARE: f32 = 1e-9;
        let &Place { nominal_hz, number, ref reach } = place;
        let peak = last_strongest(&self.powers, reach.clone());
        let mean = |powers: &[f32]| powers.iter().sum::<f32>() / powers.len() as f32;
        let around = *self.powers[peak - 1..].first_chunk::<3>()?;
        let peak_hz = peak as f64 * self.bin_hz;
        let below = mean(self.between(peak_hz - FLOOR_HZ[1], peak_hz - FLOOR_HZ[0]));
        if around[1] <= least_ratio * below {
            return None;
        }
        let above = mean(self.between(peak_hz + FLOOR_HZ[0], peak_hz + FLOOR_HZ[1]));
        // The higher side, since the spectrum may slope steeply.
        let floor = below.max(above).max(LEAST_FLOOR_SHARE * around[1]);
        if around[1] <= least_ratio * floor || around[1] < around[0].max(around[2]) {
            return None;
        }
        let line_hz =
            peak_hz + self.bin_hz * top_of(around.map(|it| it.max(f32::MIN_POSITIVE).ln()));
        let strength = around[1] / floor;
        let line = HumLine { nominal_hz, hz: line_hz / number as f64, number, strength };
        (!self.is_in_comb(line, around[1], least_ratio)).then_some(line)
    }

    /// Whether the line is a harmonic of something else, as 120 and 200 Hz are of 40 Hz.
    fn is_in_comb(&self, line: HumLine, power: f32, least_ratio: f32) -> bool {
        let line_hz = line.hz * line.number as f64;
        let is_neighbour = |hz: f64| {
            let own = self.between(hz - self.bin_hz, hz + self.bin_hz).iter().copied();
            let own = own.fold(0.0, f32::max);
            let floor = median(self.between(hz - FLOOR_HZ[1], hz + FLOOR_HZ[1]).iter().copied());
            own > NEIGHBOUR_SHARE * power
                && own > (1.0 + NEIGHBOUR_OVER_FLOOR * least_ratio) * floor
        };
        let is_other = |rank: &usize| !line.number.is_multiple_of(*rank);
        (2..=(line_hz / CLOSEST_COMB_HZ) as usize).filter(is_other).any(|rank| {
            let spacing_hz = line_hz / rank as f64;
            let is_mains = |hz: f64| ((hz / line.hz).round() * line.hz - hz).abs() < self.bin_hz;
            // The two nearest teeth on one side that hum would not explain.
            let teeth = |step_hz: f64| {
                let places_hz = [1.0, 2.0, 3.0].map(|it| line_hz + it * step_hz).into_iter();
                let mut teeth = places_hz.filter(|&hz| !is_mains(hz));
                [(); 2]
                    .map(|()| teeth.next().is_some_and(|hz| hz > FLOOR_HZ[1] && is_neighbour(hz)))
            };
            // The stimulus's own spectrum may end on either side.
            matches!(
                [teeth(-spacing_hz), teeth(spacing_hz)],
                [[true, _], [true, _]] | [[true, true], _] | [_, [true, true]]
            )
        })
    }
}
