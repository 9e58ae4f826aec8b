//! Lowers the sample rate by a whole factor through a linear-phase FIR filter.

use super::{Kaiser, vector};

/// The history slides to the front of its buffer once in about this many samples.
const SLACK: usize = 4096;

pub(crate) struct Decimator {
    factor: usize,
    output_rate_hz: f64,
    /// The first tap is zero, which puts the centre a whole number of outputs back.
    taps: Box<[f32]>,
    len: usize,
    pass_hz: f64,
    history: Box<[f32]>,
    filled: usize,
    missing: usize,
}

impl Decimator {
    /// The output rate is `least_rate_hz` or up to twice that, unless the input's is lower.
    pub fn new(rate_hz: f64, least_rate_hz: f64, highest_pass_hz: f64) -> Self {
        let factor = ((rate_hz / least_rate_hz) as usize).max(1);
        let output_rate_hz = rate_hz / factor as f64;
        let longest = Self::len_for(factor, highest_pass_hz / output_rate_hz);
        let mut decimator = Self {
            factor,
            output_rate_hz,
            taps: vec![0.0; longest].into(),
            len: 0,
            pass_hz: f64::NAN,
            history: vec![0.0; 2 * longest + SLACK].into(),
            filled: 0,
            missing: 0,
        };
        decimator.restart(highest_pass_hz);
        decimator
    }

    /// Only what would fold into the pass band has to be stopped.
    fn len_for(factor: usize, pass: f64) -> usize {
        if factor == 1 { 1 } else { 2 * factor * Kaiser::USUAL.half_len_for(1.0 - 2.0 * pass) }
    }

    /// Forgets the past, and passes everything up to `pass_hz` unchanged.
    pub fn restart(&mut self, pass_hz: f64) {
        if pass_hz != self.pass_hz {
            self.pass_hz = pass_hz;
            self.len = Self::len_for(self.factor, pass_hz / self.output_rate_hz);
            self.len = self.len.min(self.taps.len());
            let centre = self.len / 2;
            let cutoff = 0.5 / self.factor as f64;
            let taps = &mut self.taps[..self.len];
            for (index, tap) in taps.iter_mut().enumerate() {
                let offset = index as f64 - centre as f64;
                *tap = Kaiser::USUAL.sinc(offset, cutoff, centre.max(1) as f64) as f32;
            }
            let gain = taps.iter().map(|&tap| f64::from(tap)).sum::<f64>() as f32;
            taps.iter_mut().for_each(|tap| *tap /= gain);
        }
        self.history[..self.len].fill(0.0);
        self.filled = self.len;
        self.missing = self.factor;
    }

    pub fn factor(&self) -> usize {
        self.factor
    }

    pub fn output_rate_hz(&self) -> f64 {
        self.output_rate_hz
    }

    pub fn taps(&self) -> &[f32] {
        &self.taps[..self.len]
    }

    /// How many outputs come before the one that is centred on the first input sample.
    pub fn delay_outputs(&self) -> u64 {
        (self.len / (2 * self.factor)).saturating_sub(1) as u64
    }

    /// How many more input samples complete a chunk.
    pub fn missing(&self) -> usize {
        self.missing
    }

    /// Takes samples off the front of `input`. Returns a chunk of `factor` samples once it is
    /// whole, for the caller to inspect and change before asking for the [`Self::output`].
    #[inline(always)]
    pub fn fill(&mut self, input: &mut &[f32]) -> Option<&mut [f32]> {
        self.make_room(self.missing);
        let (taken, rest) = input.split_at(self.missing.min(input.len()));
        *input = rest;
        self.history[self.filled..][..taken.len()].copy_from_slice(taken);
        self.filled += taken.len();
        self.missing -= taken.len();
        if self.missing > 0 {
            return None;
        }
        self.missing = self.factor;
        Some(&mut self.history[self.filled - self.factor..self.filled])
    }

    /// Like [`Self::fill`] between two chunks, for up to `most` whole ones.
    pub fn fill_chunks(&mut self, input: &mut &[f32], most: usize) -> &mut [f32] {
        let count = (input.len().min(SLACK) / self.factor).min(most);
        let (taken, rest) = input.split_at(count * self.factor);
        *input = rest;
        self.make_room(taken.len());
        let chunks = &mut self.history[self.filled..][..taken.len()];
        chunks.copy_from_slice(taken);
        self.filled += taken.len();
        chunks
    }

    #[inline]
    fn make_room(&mut self, len: usize) {
        if self.filled + len > self.history.len() {
            self.history.copy_within(self.filled - self.len..self.filled, 0);
            self.filled = self.len;
        }
    }

    /// One for each of the chunks that were last filled.
    pub fn outputs(&self, outputs: &mut [f32]) {
        let first_end = self.filled + self.factor - outputs.len() * self.factor;
        let samples = &self.history[first_end - self.len..self.filled];
        if self.factor == 1 {
            outputs.copy_from_slice(samples);
        } else {
            vector::sliding_dots(self.taps(), samples, self.factor, outputs);
        }
    }

    #[inline]
    pub fn output(&self) -> f32 {
        if self.factor == 1 {
            return self.history[self.filled - 1];
        }
        vector::dot(self.taps(), &self.history[self.filled - self.len..self.filled])
    }
}
