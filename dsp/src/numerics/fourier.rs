//! Real FFTs of every power-of-two length up to a limit, planned once.
//!
//! Pairs of samples go through a complex FFT of half the length, from which the real signal's bins
//! are untangled (Press et al. 2007, section 12.3). `realfft` does so for every bin and
//! one at a time, which makes a whole run 14 % slower.

use std::f64::consts::PI;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

use multiversion::multiversion;
use num_complex::Complex32;
use rustfft::{Fft, FftPlanner};
use wide::f32x16;

use super::vector::weigh;

/// Shorter stretches are padded to this length, so that their bins are still close.
const SHORTEST: usize = 256;
const LANES: usize = 16;

struct Plan {
    fft: Arc<dyn Fft<f32>>,
    /// Half of each bin's twiddle factor, as real and imaginary parts.
    twiddles: [Box<[f32]>; 2],
}

impl Plan {
    /// For a length of two to this power. All share it, so it is made once and stays in the cache.
    fn shared(exponent: u32) -> &'static Self {
        static PLANS: [OnceLock<Plan>; usize::BITS as usize] = [const { OnceLock::new() }; _];
        PLANS[exponent as usize].get_or_init(|| Self::new(1 << exponent))
    }

    fn new(len: usize) -> Self {
        let quarter = len / 4;
        let mut re = vec![0.0; 2 * quarter + 1];
        let mut im = vec![-0.5; 2 * quarter + 1];
        for bin in 0..quarter {
            let angle = -2.0 * PI / len as f64 * bin as f64;
            re[bin] = 0.5 * angle.cos() as f32;
            im[bin] = 0.5 * angle.sin() as f32;
            re[2 * quarter - bin] = -re[bin];
            im[2 * quarter - bin] = im[bin];
        }
        let fft = FftPlanner::new().plan_fft_forward(len / 2);
        Self { fft, twiddles: [re.into(), im.into()] }
    }
}

/// Transforms with no allocation.
pub struct Fourier {
    plans: Box<[&'static Plan]>,
    /// Both are held in vectors, so that none lies across two lines of the cache.
    input: Box<[f32x16]>,
    output: Box<[f32x16]>,
    scratch: Box<[Complex32]>,
}

impl Fourier {
    /// For stretches of up to `longest` samples.
    pub fn new(longest: usize) -> Self {
        let longest = Self::len_for(longest);
        let plans: Box<[_]> = (SHORTEST.ilog2()..=longest.ilog2()).map(Plan::shared).collect();
        let scratch_len = plans.iter().map(|plan| plan.fft.get_outofplace_scratch_len()).max();
        Self {
            plans,
            input: vec![f32x16::ZERO; longest / LANES].into(),
            output: vec![f32x16::ZERO; longest / LANES + 1].into(),
            scratch: vec![Complex32::ZERO; scratch_len.unwrap_or(0)].into(),
        }
    }

    /// The transform's length for a stretch of `samples`.
    pub fn len_for(samples: usize) -> usize {
        samples.next_power_of_two().max(SHORTEST)
    }

    /// Joins the slices, lets `shape` change them, and pads to at least `least_len`.
    pub fn transform(
        &mut self,
        slices: [&[f32]; 2],
        least_len: usize,
        shape: impl FnOnce(&mut [f32]),
    ) -> Bins<'_> {
        let samples: &mut [f32] = bytemuck::cast_slice_mut(&mut self.input);
        let mut filled = 0;
        for slice in slices {
            let len = slice.len().min(samples.len() - filled);
            samples[filled..][..len].copy_from_slice(&slice[..len]);
            filled += len;
        }
        shape(&mut samples[..filled]);
        self.transform_input(self.plan_for(filled.max(least_len)), filled)
    }

    /// Joins the slices under a `window` of their length, in one pass over them.
    pub fn transform_under(&mut self, window: &[f32], [first, second]: [&[f32]; 2]) -> Bins<'_> {
        let filled = (first.len() + second.len()).min(window.len()).min(LANES * self.input.len());
        let samples: &mut [f32] = bytemuck::cast_slice_mut(&mut self.input);
        let joint = first.len().min(filled);
        weigh(first, window, &mut samples[..joint]);
        weigh(second, &window[joint..], &mut samples[joint..filled]);
        self.transform_input(self.plan_for(filled), filled)
    }

    fn plan_for(&self, samples: usize) -> &'static Plan {
        let index = (Self::len_for(samples) / SHORTEST).ilog2() as usize;
        self.plans[index.min(self.plans.len() - 1)]
    }

    fn transform_input(&mut self, plan: &'static Plan, filled: usize) -> Bins<'_> {
        let half = plan.twiddles[0].len() - 1;
        let samples = &mut bytemuck::cast_slice_mut::<_, f32>(&mut self.input)[..2 * half];
        let output: &mut [Complex32] = bytemuck::cast_slice_mut(&mut self.output);
        samples[filled..].fill(0.0);
        let pairs = bytemuck::cast_slice_mut(samples);
        plan.fft.process_outofplace_with_scratch(pairs, &mut output[..half], &mut self.scratch);
        // The spectrum is periodic.
        output[half] = output[0];
        // The FFT has used its input up, so the powers can go there.
        Bins { tangled: &output[..=half], plan, room: samples }
    }
}

/// The bins from zero to half the sample rate.
pub struct Bins<'a> {
    tangled: &'a [Complex32],
    plan: &'a Plan,
    room: &'a mut [f32],
}

impl<'a> Bins<'a> {
    /// The length of the transform.
    pub fn fft_len(&self) -> usize {
        2 * (self.tangled.len() - 1)
    }

    /// Every bin, from zero upwards.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Complex32> {
        self.within(0..self.tangled.len())
    }

    /// The squared magnitudes of those of `wanted` that there are.
    pub fn powers(mut self, wanted: Range<usize>) -> &'a [f32] {
        let end = wanted.end.min(self.tangled.len());
        let wanted = wanted.start.min(end)..end;
        let powers = &mut std::mem::take(&mut self.room)[..wanted.len()];
        write_powers(&self, wanted, powers);
        powers
    }

    #[inline(always)]
    fn within(&self, bins: Range<usize>) -> impl ExactSizeIterator<Item = Complex32> {
        let count = self.tangled.len();
        let mirrored = self.tangled[count - bins.end..count - bins.start].iter().rev();
        let [re, im] = &self.plan.twiddles;
        let twiddles = re[bins.clone()].iter().zip(&im[bins.clone()]);
        self.tangled[bins].iter().zip(mirrored).zip(twiddles).map(|((own, mirrored), (re, im))| {
            let sum = own + mirrored;
            let difference = own - mirrored;
            Complex32::new(
                0.5 * sum.re + (sum.im * re + difference.re * im),
                0.5 * difference.im + (sum.im * im - difference.re * re),
            )
        })
    }
}

#[multiversion(targets("x86_64+avx512vbmi2+avx512vl", "x86_64+avx2"))]
fn write_powers(bins: &Bins, wanted: Range<usize>, powers: &mut [f32]) {
    for (power, bin) in powers.iter_mut().zip(bins.within(wanted)) {
        *power = bin.norm_sqr();
    }
}

#[cfg(test)]
mod tests {
    use num_complex::Complex64;

    use super::*;

    fn samples(len: usize) -> Vec<f32> {
        (0..len).map(|index| (index * index % 37) as f32 / 18.0 - 0.9).collect()
    }

    fn assert_is_the_defining_sum(bins: Bins, samples: &[f32], len: usize) {
        assert_eq!(bins.iter().len(), len / 2 + 1);
        let wanted = |bin: usize| -> Complex64 {
            let turn = |index: usize| Complex64::cis(-2.0 * PI * (bin * index) as f64 / len as f64);
            samples.iter().enumerate().map(|(index, &it)| f64::from(it) * turn(index)).sum()
        };
        for (bin, got) in bins.iter().enumerate() {
            assert!((Complex64::new(got.re.into(), got.im.into()) - wanted(bin)).norm() < 1e-4);
        }
        let powers = bins.powers(100..9999);
        assert_eq!(powers.len(), len / 2 + 1 - 100);
        for (&power, bin) in powers.iter().zip(100..) {
            assert!((f64::from(power).sqrt() - wanted(bin).norm()).abs() < 1e-4);
        }
    }

    #[test]
    fn every_bin_is_that_of_the_defining_sum() {
        let mut fourier = Fourier::new(3000);
        for (count, len) in [(400, 512), (2000, 2048)] {
            let samples = samples(count);
            let bins = fourier.transform([&samples[..123], &samples[123..]], 0, |_| {});
            assert_is_the_defining_sum(bins, &samples, len);
        }
    }

    #[test]
    fn a_window_weighs_every_sample_wherever_the_slices_meet() {
        let mut fourier = Fourier::new(2048);
        for (count, joint, len) in
            [(700, 9, 1024), (2048, 2048, 2048), (2005, 777, 2048), (1100, 0, 2048)]
        {
            let samples = samples(count);
            let window: Vec<_> = (0..count).map(|index| (index % 11) as f32 / 10.0).collect();
            let weighed: Vec<_> = samples.iter().zip(&window).map(|(a, b)| a * b).collect();
            let bins = fourier.transform_under(&window, samples.split_at(joint).into());
            assert_is_the_defining_sum(bins, &weighed, len);
        }
    }
}
