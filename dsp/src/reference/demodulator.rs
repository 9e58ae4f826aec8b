//! Takes the tone out of its input as a rotating phasor, whose length is the tone's RMS.

use std::f64::consts::{SQRT_2, TAU};

use num_complex::Complex64;

use super::{CARRIER_HZ, HIGHEST_MDF_HZ, LEAST_RATE_HZ};
use crate::Error;
use crate::analyze::check_rate;
use crate::numerics::{Decimator, Kaiser, vector};

/// The filter is flat over the tone's range, and closes within this to either side. That keeps out
/// hum, most of any EMG that leaks in, and the tone's own image at the least rate.
const TRANSITION_HZ: f64 = 200.0;
const HIGHEST_TONE_HZ: f64 = CARRIER_HZ + HIGHEST_MDF_HZ;
/// Anything else counts as silence: it is no number, overflows, or is slow to multiply.
const SANE_SIZES: std::ops::Range<f32> = 1e-15..1e15;

/// One sample at about 2 kHz.
#[derive(Clone, Copy)]
pub(super) struct Sample {
    pub phasor: Complex64,
    /// The input at that moment, at all frequencies that this rate holds.
    pub input: f64,
}

pub(super) struct Demodulator {
    decimator: Decimator,
    /// The real and the imaginary part of a band-pass for positive frequencies only.
    taps: [Box<[f32]>; 2],
    /// Each sample is there twice, so that the latest always lie in a row.
    history: Box<[f32]>,
    oldest: usize,
    /// How many more outputs are centred before the first input sample.
    early_outputs: u64,
}

impl Demodulator {
    pub fn new(input_rate_hz: f64) -> Result<Self, Error> {
        check_rate(input_rate_hz)?;
        let decimator = Decimator::new(input_rate_hz, LEAST_RATE_HZ, HIGHEST_TONE_HZ);
        let rate_hz = decimator.output_rate_hz();
        let half_len = Kaiser::USUAL.half_len_for(TRANSITION_HZ / rate_hz);
        let cutoff = (HIGHEST_MDF_HZ + TRANSITION_HZ) / 2.0 / rate_hz;
        let centre = (CARRIER_HZ + HIGHEST_MDF_HZ / 2.0) / rate_hz;
        // A rate that cannot hold the tone would fold other things onto it.
        let gain = if input_rate_hz < LEAST_RATE_HZ { 0.0 } else { SQRT_2 };
        let tap = |index: usize| {
            let offset = index as f64 - half_len as f64;
            let size = gain * Kaiser::USUAL.sinc(offset, cutoff, half_len as f64);
            Complex64::from_polar(size, -TAU * centre * offset)
        };
        let taps: Vec<_> = (0..=2 * half_len).map(tap).collect();
        let mut demodulator = Self {
            decimator,
            history: vec![0.0; 2 * taps.len()].into(),
            taps: [
                taps.iter().map(|tap| tap.re as f32).collect(),
                taps.iter().map(|tap| tap.im as f32).collect(),
            ],
            oldest: 0,
            early_outputs: 0,
        };
        demodulator.reset();
        Ok(demodulator)
    }

    pub fn reset(&mut self) {
        self.decimator.restart(HIGHEST_TONE_HZ);
        self.history.fill(0.0);
        self.early_outputs = self.delay_outputs();
    }

    /// Of its outputs.
    pub fn rate_hz(&self) -> f64 {
        self.decimator.output_rate_hz()
    }

    fn delay_outputs(&self) -> u64 {
        self.decimator.delay_outputs() + self.taps[0].len() as u64 / 2
    }

    /// The first output is centred on the first input sample.
    pub fn process(&mut self, mut input: &[f32], mut emit: impl FnMut(Sample)) {
        let len = self.taps[0].len();
        while !input.is_empty() {
            let Some(chunk) = self.decimator.fill(&mut input) else { return };
            let insane = chunk.iter_mut().filter(|sample| !SANE_SIZES.contains(&sample.abs()));
            insane.for_each(|sample| *sample = 0.0);
            let output = self.decimator.output();
            self.history[self.oldest] = output;
            self.history[self.oldest + len] = output;
            self.oldest = (self.oldest + 1) % len;
            if self.early_outputs > 0 {
                self.early_outputs -= 1;
                continue;
            }
            let latest = &self.history[self.oldest..][..len];
            let [re, im] = self.taps.each_ref().map(|taps| f64::from(vector::dot(taps, latest)));
            emit(Sample { phasor: Complex64::new(re, im), input: latest[len / 2].into() });
        }
    }

    /// Gives what is still in the filters, and `extra` outputs of the silence that follows.
    pub fn flush(&mut self, extra: u64, mut emit: impl FnMut(Sample)) {
        let mut left = (self.delay_outputs() + extra) as usize * self.decimator.factor();
        let silence = [0.0; 256];
        while left > 0 {
            let piece = &silence[..left.min(silence.len())];
            self.process(piece, &mut emit);
            left -= piece.len();
        }
    }
}

/// Follows the tone's RMS from sample to sample, to time its edges by.
pub struct Envelope(Demodulator);

impl Envelope {
    /// A step takes this long to rise from 10 to 50 % in it.
    pub const OWN_RISE_S: f64 = 0.000_75;

    /// `rate_hz` is the input's.
    pub fn new(rate_hz: f64) -> Result<Self, Error> {
        Demodulator::new(rate_hz).map(Self)
    }

    /// That of the values. The first is of time 0.
    pub fn rate_hz(&self) -> f64 {
        self.0.rate_hz()
    }

    /// Takes the next samples.
    pub fn process(&mut self, input: &[f32], mut emit: impl FnMut(f32)) {
        self.0.process(input, |sample| emit(sample.phasor.norm_sqr().sqrt() as f32));
    }
}
