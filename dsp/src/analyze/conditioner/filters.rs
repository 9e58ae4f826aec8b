//! The band's edges, and the shelf that undoes the interface's high-pass.

use fearless_simd::Level;
use multiversion::multiversion;

use super::Edges;
use crate::analyze::AnalyzerSettings;
use crate::numerics::{Cascade, OnePole, warp};

/// Undoing a high-pass takes an integrator, which has to leak somewhere far below the band.
const LEAK_HZ: f64 = 1.0;
/// The square of anything smaller would be subnormal, and slow.
const LEAST_SAMPLE: f64 = 1e-16;
/// Tiny states are flushed to zero once in this many samples.
pub(super) const FLUSH_PERIOD: usize = 32;

pub(super) struct Filters {
    edges: Cascade,
    delay_samples: u64,
    shelf: Shelf,
    samples_since_flush: usize,
}

struct Shelf {
    leak: OnePole,
    /// The weight of the leaky integral.
    gain: f64,
}

impl Filters {
    pub fn new(settings: &AnalyzerSettings, rate_hz: f64) -> Self {
        let mut leak = OnePole::default();
        leak.tune(warp(LEAK_HZ, rate_hz));
        let gain = (settings.interface_high_pass_hz / LEAK_HZ - 1.0).max(0.0);
        let edges = Edges::new(settings.band, rate_hz);
        Self {
            edges: Cascade::new(&edges),
            delay_samples: edges.delay_samples().round() as u64,
            shelf: Shelf { leak, gain },
            samples_since_flush: 0,
        }
    }

    pub fn delay_samples(&self) -> u64 {
        self.delay_samples
    }

    pub fn samples_since_flush(&self) -> usize {
        self.samples_since_flush
    }

    #[inline(always)]
    pub fn process(&mut self, input: f32) -> f32 {
        let mut output = [self.edges.process(input.into())];
        self.shelf.process(&mut output);
        self.samples_since_flush = (self.samples_since_flush + 1) % FLUSH_PERIOD;
        if self.samples_since_flush == 0 {
            self.edges.flush_tiny_state();
            self.shelf.leak.flush_tiny_state();
        }
        rounded(output[0])
    }

    /// Like [`Self::process`] for each sample, and faster for whole periods between flushes. It
    /// needs `room` for those.
    pub fn process_all(&mut self, input: &[f32], room: &mut Room, output: &mut [f32]) {
        let until_flush = (FLUSH_PERIOD - self.samples_since_flush) % FLUSH_PERIOD;
        let (head, rest) = input.split_at(until_flush.min(input.len()));
        let periods = &mut room.periods[..rest.len() / FLUSH_PERIOD];
        let (middle, tail) = rest.split_at(periods.len() * FLUSH_PERIOD);
        let (head_output, rest) = output[..input.len()].split_at_mut(head.len());
        let (middle_output, tail_output) = rest.split_at_mut(middle.len());
        self.process_each(head, head_output);
        convert(middle, periods.as_flattened_mut(), f64::from);
        self.edges.process_blocks(room.level, periods);
        for period in periods.iter_mut() {
            self.shelf.process(period);
            self.shelf.leak.flush_tiny_state();
        }
        convert(periods.as_flattened(), middle_output, rounded);
        self.process_each(tail, tail_output);
    }

    fn process_each(&mut self, input: &[f32], output: &mut [f32]) {
        output.iter_mut().zip(input).for_each(|(output, &input)| *output = self.process(input));
    }
}

/// What it takes to filter many samples at once.
pub(super) struct Room {
    periods: Box<[[f64; FLUSH_PERIOD]]>,
    /// The processor's instructions. Finding them out may lock, so it is done beforehand.
    level: Level,
}

impl Room {
    pub fn new(most_samples: usize) -> Self {
        let periods = vec![[0.0; FLUSH_PERIOD]; most_samples / FLUSH_PERIOD].into();
        Self { periods, level: Level::new() }
    }
}

#[multiversion(targets("x86_64+avx512vbmi2+avx512vl", "x86_64+avx2"))]
fn convert<From: Copy, To, Change: Fn(From) -> To>(from: &[From], to: &mut [To], change: Change) {
    for (to, &from) in to.iter_mut().zip(from) {
        *to = change(from);
    }
}

#[inline(always)]
fn rounded(sample: f64) -> f32 {
    (if sample.abs() < LEAST_SAMPLE { 0.0 } else { sample }) as f32
}

impl Shelf {
    #[inline(always)]
    fn process(&mut self, samples: &mut [f64]) {
        if self.gain > 0.0 {
            samples.iter_mut().for_each(|it| *it += self.gain * self.leak.low_pass(*it));
        }
    }
}
