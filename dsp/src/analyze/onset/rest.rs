//! Describes a stretch of rest by the statistics of its short blocks.

use std::f32::consts::PI;
use std::ops::Range;

use super::rank::ranked;
use crate::analyze::samples;
use crate::analyze::signal::Signal;

pub(super) const BLOCK_S: f64 = 0.05;
pub(super) const LEAST_BLOCKS: usize = 4;
pub(super) const MOST_BLOCKS: usize = 128;
/// The high power is the one that this share of the blocks stay under.
const HIGH_PERCENTILE: usize = 90;
/// The bandwidth is the RMS frequency times a factor, which is 1 at this frequency and grows with
/// it up to a limit. Fitted to low-pass spectra above a 20 Hz edge, from 35 Hz EMG to white noise.
const UNIT_FACTOR_HZ: f32 = 70.0;
const LARGEST_FACTOR: f32 = 1.4;
/// Rest with less than this share of a hum's power was measured before the hum began.
const LEAST_REST_OVER_HUM: f32 = 0.5;

/// The signal of a resting muscle.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Rest {
    /// The median and the 90th percentile of the blocks' mean squares.
    pub(super) power: f32,
    pub(super) high_power: f32,
    /// Half the number of independent samples per second.
    pub(super) bandwidth_hz: f32,
    /// The mean + 2 SD of the 25 ms RMS.
    pub(super) two_sd_rms: f32,
}

/// The RMS of a block's halves, and the mean square of the block and of its steps.
#[derive(Clone, Copy, Default)]
pub(super) struct Block {
    pub end: u64,
    pub power: f32,
    step_power: f32,
    halves_rms: [f32; 2],
}

impl Block {
    pub fn scale_power(&mut self, share: f32) {
        self.power *= share;
        self.step_power *= share;
        self.halves_rms = self.halves_rms.map(|rms| share.sqrt() * rms);
    }

    pub fn of(signal: &Signal, span: Range<u64>) -> Self {
        let middle = (span.start + span.end) / 2;
        let halves = [span.start..middle, middle..span.end].map(|half| signal.power(&half));
        let mut previous = signal.clean.get(span.start);
        let mut steps = 0.0;
        for samples in signal.clean.slices(span.start, span.end) {
            for &sample in samples {
                steps += (sample - previous) * (sample - previous);
                previous = sample;
            }
        }
        Self {
            end: span.end,
            power: (halves[0] + halves[1]) / 2.0,
            step_power: steps / (span.end - span.start - 1) as f32,
            halves_rms: halves.map(f32::sqrt),
        }
    }
}

impl Rest {
    /// The typical RMS.
    pub fn rms(&self) -> f32 {
        self.power.sqrt()
    }

    pub(super) fn may_hold_hum(&self, hum_power: f32) -> bool {
        self.power > LEAST_REST_OVER_HUM * hum_power
    }

    pub(in crate::analyze) fn snr_db(&self, rms: f32) -> Option<f32> {
        Some(20.0 * (rms / self.rms()).log10()).filter(|db| db.is_finite())
    }

    pub(in crate::analyze) fn measure(signal: &Signal, span: Range<u64>) -> Option<Self> {
        let len = samples(BLOCK_S, signal.rate_hz);
        let count = (((span.end - span.start) / len) as usize).min(MOST_BLOCKS);
        let mut blocks = [Block::default(); MOST_BLOCKS];
        for (block, back) in blocks[..count].iter_mut().zip(0..) {
            *block = Block::of(signal, span.end - (back + 1) * len..span.end - back * len);
        }
        Self::of(&blocks[..count], signal.rate_hz, None)
            .filter(|_| signal.marks.invalid <= span.start)
    }

    /// A `similar` one saves time, and changes nothing.
    pub(super) fn of(blocks: &[Block], rate_hz: f64, similar: Option<Self>) -> Option<Self> {
        if blocks.len() < LEAST_BLOCKS {
            return None;
        }
        let mut all = [f32::INFINITY; MOST_BLOCKS];
        all.iter_mut().zip(blocks).for_each(|(power, block)| *power = block.power);
        let count = blocks.len().min(MOST_BLOCKS);
        let power = ranked(&all, count / 2, similar.map_or(all[0], |it| it.power));
        let high_rank = count * HIGH_PERCENTILE / 100;
        let high_power = ranked(&all, high_rank, similar.map_or(power, |it| it.high_power));
        let [mut powers, mut steps, mut amplitudes] = [0.0; 3];
        for block in blocks {
            powers += block.power;
            steps += block.step_power;
            amplitudes += block.halves_rms[0] + block.halves_rms[1];
        }

        let mean_rms = amplitudes / (2 * count) as f32;
        let variance = (powers / count as f32 - mean_rms * mean_rms).max(0.0);
        power.is_normal().then(|| Self {
            power,
            high_power,
            bandwidth_hz: bandwidth_hz(steps / powers, rate_hz as f32),
            two_sd_rms: mean_rms + 2.0 * variance.sqrt(),
        })
    }
}

/// From the power of the steps between samples over that of the samples.
fn bandwidth_hz(step_share: f32, rate_hz: f32) -> f32 {
    // The steps of a sine at f are 2 sin(π f / rate) times its size.
    let rms_hz = rate_hz / PI * (step_share.sqrt() / 2.0).min(1.0).asin();
    let factor = (rms_hz / UNIT_FACTOR_HZ).min(LARGEST_FACTOR);
    (rms_hz * factor).min(rate_hz / 2.0)
}
