//! Lowers the sample rate by a whole factor, and is true nearly up to half the new rate.
//!
//! One filter that steep would be fifty outputs long at the input's rate. Here a short one leads to
//! twice the output rate, and a steep half-band filter, of which every second tap is zero, does the
//! rest (Crochiere and Rabiner 1983). Both work on many outputs at a time.

use multiversion::multiversion;

use super::kaiser::Kaiser;
use super::vector::{LANES, add_products};

/// For 80 dB in all. The errors of both stages add up, and Kaiser's formula for the length
/// is a little optimistic.
const WINDOW: Kaiser = Kaiser { stop_band_db: 88.0 };
/// That formula falls furthest short for the shortest filters.
const LEAST_HALF_LEN: usize = 12;
/// Anything smaller, times a tap of each filter, may be subnormal, which is ten times as slow.
const LEAST_SAMPLE: f32 = 1e-16;

/// Gives `LEN` outputs at a time, which must be a multiple of [`LANES`].
pub(crate) struct SteepDecimator<const LEN: usize> {
    factor: usize,
    /// The short filter for the times of the outputs, and for those midway between. With an odd
    /// factor, the latter fall between two input samples.
    short_taps: [Box<[[f32; LANES]]>; 2],
    /// One side of the half-band filter, from its end to its centre, without the zeros.
    steep_taps: Box<[f32]>,
    input: Box<[f32]>,
    filled: usize,
    /// The short filter's outputs at both kinds of time. The last `LEN` of each are new.
    halfway: [Box<[f32]>; 2],
}

impl<const LEN: usize> SteepDecimator<LEN> {
    /// `pass` is in cycles per output sample, and under a half.
    pub fn new(factor: usize, pass: f64) -> Self {
        let short_taps =
            [0, 1].map(|half| short_taps(factor, pass, (half * (factor % 2)) as f64 / 2.0));
        let steep_taps = steep_taps(pass);
        let input_len = LEN * factor + factor.div_ceil(2) + LANES * short_taps[0].len();
        Self {
            factor,
            short_taps,
            input: vec![0.0; input_len].into(),
            filled: 0,
            halfway: [(); 2].map(|()| vec![0.0; 2 * steep_taps.len() + LEN].into()),
            steep_taps,
        }
    }

    /// Starts anew, as if the input had always been `sample`. Returns how many outputs come before
    /// the one that is centred on the next input sample.
    pub fn restart(&mut self, sample: f32) -> usize {
        let sample = without_tiny(sample);
        self.filled = LANES * self.short_taps[0].len() / 2;
        self.input[..self.filled].fill(sample);
        self.halfway.iter_mut().for_each(|halfway| halfway.fill(sample));
        self.steep_taps.len()
    }

    /// Takes samples off the front of `input`. Returns the next outputs once there are enough.
    #[inline]
    pub fn feed(&mut self, input: &mut &[f32]) -> Option<[f32; LEN]> {
        let room = &mut self.input[self.filled..];
        let (taken, rest) = input.split_at(room.len().min(input.len()));
        *input = rest;
        copy_without_tiny(taken, room);
        self.filled += taken.len();
        (self.filled == self.input.len()).then(|| self.outputs())
    }

    #[inline(never)]
    fn outputs(&mut self) -> [f32; LEN] {
        for (half, (halfway, taps)) in self.halfway.iter_mut().zip(&self.short_taps).enumerate() {
            halfway.copy_within(LEN.., 0);
            let input = &self.input[half * self.factor.div_ceil(2)..];
            apply_short(taps, input, self.factor, &mut halfway[2 * self.steep_taps.len()..]);
        }
        self.input.copy_within(LEN * self.factor.., 0);
        self.filled -= LEN * self.factor;
        let [on_time, between] = &self.halfway;
        apply_steep(&self.steep_taps, on_time, between)
    }
}

/// It stops what would fold, at twice the output rate, into the pass band. Its centre lies `shift`
/// samples before the middle tap.
fn short_taps(factor: usize, pass: f64, shift: f64) -> Box<[[f32; LANES]]> {
    let transition = (2.0 - 2.0 * pass) / factor as f64;
    let half_len = WINDOW.half_len_for(transition).max(LEAST_HALF_LEN);
    let half_len = half_len.next_multiple_of(LANES / 2) as f64;
    let tap =
        |index: usize| WINDOW.sinc(index as f64 - half_len + shift, 1.0 / factor as f64, half_len);
    let taps = with_sum((0..2 * half_len as usize).map(tap).collect(), 1.0);
    taps.as_chunks().0.into()
}

fn steep_taps(pass: f64) -> Box<[f32]> {
    let count = WINDOW.half_len_for(0.5 - pass).div_ceil(2);
    let tap = |index: usize| WINDOW.sinc((2 * index + 1) as f64, 0.25, 2.0 * count as f64);
    // The centre tap is a half, and each side a quarter.
    with_sum((0..count).rev().map(tap).collect(), 0.25)
}

fn with_sum(taps: Vec<f64>, wanted: f64) -> Box<[f32]> {
    let gain = wanted / taps.iter().sum::<f64>();
    taps.iter().map(|tap| (gain * tap) as f32).collect()
}

#[inline(always)]
fn without_tiny(sample: f32) -> f32 {
    if sample.abs() < LEAST_SAMPLE { 0.0 } else { sample }
}

#[multiversion(targets("x86_64+avx"))]
fn copy_without_tiny(from: &[f32], to: &mut [f32]) {
    for (to, &from) in to.iter_mut().zip(from) {
        *to = without_tiny(from);
    }
}

/// Four outputs at a time share the loads of the taps, and the additions across lanes.
#[multiversion(targets("x86_64+avx"))]
fn apply_short(taps: &[[f32; LANES]], input: &[f32], step: usize, outputs: &mut [f32]) {
    for (group, outputs) in outputs.as_chunks_mut::<4>().0.iter_mut().enumerate() {
        let stretch =
            |output: usize| &input[(4 * group + output) * step..].as_chunks().0[..taps.len()];
        let stretches = [stretch(0), stretch(1), stretch(2), stretch(3)];
        let mut sums = [[0.0; LANES]; 4];
        for (index, taps) in taps.iter().enumerate() {
            for (sums, stretch) in sums.iter_mut().zip(stretches) {
                add_products(sums, taps, &stretch[index]);
            }
        }
        *outputs = super::vector::sums_across(&sums);
    }
}

/// Each output has a lane of its own, so nothing is added across lanes.
#[multiversion(targets("x86_64+avx"))]
fn apply_steep<const LEN: usize>(taps: &[f32], on_time: &[f32], between: &[f32]) -> [f32; LEN] {
    let mut outputs = [0.0; LEN];
    for (index, tap) in taps.iter().enumerate() {
        let early = &between[index..][..LEN];
        let late = &between[2 * taps.len() - 1 - index..][..LEN];
        for lane in 0..LEN {
            outputs[lane] += tap * (early[lane] + late[lane]);
        }
    }
    for (output, centre) in outputs.iter_mut().zip(&on_time[taps.len()..][..LEN]) {
        *output += 0.5 * centre;
    }
    outputs
}
