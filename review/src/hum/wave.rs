//! From the phase and the amplitudes back to samples.

use std::f64::consts::TAU;
use std::ops::Range;

use num_complex::{Complex32, Complex64};

use super::levels::Level;
use super::phasors::Phasors;
use crate::series::{Series, mean};

/// A step in level is placed to the sample, within this many blocks of where it was seen. Hum that
/// is switched on would otherwise leave a burst behind.
const STEP_REACH: usize = 3;

pub(super) fn of(signal: &Series, phasors: &Phasors, phases: &[f64], levels: &[Level]) -> Vec<f32> {
    let len = signal.values.len();
    let oscillator = oscillator(signal, phasors, phases);
    let render = |level: &Level, indices: Range<usize>| harmonics(&oscillator[indices], level);
    let mut wave = Vec::with_capacity(len);
    for [earlier, later] in levels.array_windows() {
        let seen = later.blocks.start * phasors.hop + phasors.hop / 2;
        let around =
            |reach: usize| seen.saturating_sub(reach).max(wave.len())..(seen + reach).min(len);
        // A swell runs from the middle of the shorter level to as far on the other side.
        let swell = around(earlier.blocks.len().min(later.blocks.len()) * phasors.hop / 2);
        let step = around(STEP_REACH * phasors.hop);
        let span = swell.start.min(step.start)..swell.end.max(step.end);
        wave.extend(render(earlier, wave.len()..span.start));
        let change = Change {
            samples: &signal.values[span.clone()],
            before: render(earlier, span.clone()),
            after: render(later, span.clone()),
        };
        let within = |it: Range<usize>| it.start - span.start..it.end.max(it.start) - span.start;
        wave.extend(change.best(within(step), within(swell)));
    }
    if let Some(last) = levels.last() {
        wave.extend(render(last, wave.len()..len));
    }
    wave
}

/// The fundamental at each sample. Its phase runs straight from block to block, and on to the ends.
fn oscillator(signal: &Series, phasors: &Phasors, phases: &[f64]) -> Vec<Complex32> {
    let steady_step = TAU * phasors.hz / signal.rate_hz;
    let mut values = Vec::with_capacity(signal.values.len());
    for (hops, chunk) in signal.values.chunks(phasors.hop).enumerate() {
        let block = hops.saturating_sub(1).min(phases.len() - 2);
        let speed = phases[block + 1] - phases[block];
        let phase = phases[block] + speed * (hops as f64 - 1.0 - block as f64);
        let mut now = Complex64::cis(phase + steady_step * values.len() as f64);
        let step = Complex64::cis(steady_step + speed / phasors.hop as f64);
        for _ in chunk {
            values.push(Complex32::new(now.re as f32, now.im as f32));
            now *= step;
        }
    }
    values
}

/// The sum of the harmonics, by Horner's rule.
fn harmonics(oscillator: &[Complex32], level: &Level) -> Vec<f32> {
    /// So many sums stay in the processor's cache.
    const CHUNK: usize = 256;
    let highest_first = level.amplitudes.iter().rev().skip_while(|&&it| it == Complex64::ZERO);
    let amplitudes: Vec<_> =
        highest_first.map(|it| Complex32::new(it.re as f32, it.im as f32)).collect();
    let mut values = Vec::with_capacity(oscillator.len());
    for chunk in oscillator.chunks(CHUNK) {
        let mut sums = [Complex32::ZERO; CHUNK];
        for amplitude in &amplitudes {
            sums.iter_mut().zip(chunk).for_each(|(sum, now)| *sum = (*sum + amplitude) * now);
        }
        values.extend(sums[..chunk.len()].iter().map(|it| it.re));
    }
    values
}

/// The signal around a change of level, and the hum there at either level.
struct Change<'a> {
    samples: &'a [f32],
    before: Vec<f32>,
    after: Vec<f32>,
}

impl Change<'_> {
    /// The hum until the change is over: a step somewhere in `step`, or a straight swell through
    /// `swell`, whichever leaves the least squared error.
    fn best(&self, step: Range<usize>, swell: Range<usize>) -> Vec<f32> {
        let offset = mean(self.samples);
        let hum = |index: usize, share: f32| {
            self.before[index] + share * (self.after[index] - self.before[index])
        };
        // The error of a share of `after`, over that of all of it.
        let cost = |index: usize, share: f32| {
            let sample = self.samples[index] - offset;
            f64::from((sample - hum(index, share)).powi(2) - (sample - self.after[index]).powi(2))
        };
        let mut sum: f64 = (0..step.start).map(|index| cost(index, 0.0)).sum();
        let mut best_step = (step.start, sum);
        for index in step {
            sum += cost(index, 0.0);
            if sum < best_step.1 {
                best_step = (index + 1, sum);
            }
        }
        let share = |index: usize| index.saturating_sub(swell.start) as f32 / swell.len() as f32;
        if (0..swell.end).map(|index| cost(index, share(index))).sum::<f64>() < best_step.1 {
            (0..swell.end).map(|index| hum(index, share(index))).collect()
        } else {
            self.before[..best_step.0].to_vec()
        }
    }
}
