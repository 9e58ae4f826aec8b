//! Two channels that carry one signal, as when a mono input is recorded to a stereo track.
//!
//! The steps between samples are compared, not the samples. Neighbouring electrodes share slow
//! waves, offsets and hum, but differ in detail. Short blocks vote, so that a shared knock decides
//! nothing.

const BLOCK_LEN: usize = 128;
/// A copy leaves less than this share of a block's power unexplained. Monopolar electrodes 8 mm
/// apart leave over ten times as much.
const MOST_UNEXPLAINED_SHARE: f64 = 0.002;
/// Rounding to a step `q` adds `q² / 6` to the power of the steps between samples. This is twice that.
const ROUNDING_POWER: f64 = 1.0 / 3.0;
/// A block in which rounding could hide this share of the power has no vote, unless it is a copy.
const MOST_ROUNDING_SHARE: f64 = 0.005;
/// While blocks keep differing, ever more are skipped and counted as different, up to this many.
const MOST_SKIPPED_BLOCKS: usize = 256;

/// Compares two channels as they stream by.
#[derive(Clone, Default)]
pub struct Likeness {
    block: Block,
    copied_blocks: u64,
    different_blocks: u64,
    /// How many blocks to skip after the next that differs.
    next_skip_blocks: usize,
    samples_to_skip: usize,
    skipped_samples: u64,
}

impl Likeness {
    /// Takes the next samples of both, as many as the shorter has.
    pub fn add(&mut self, first: &[f32], second: &[f32]) {
        let len = first.len().min(second.len());
        let mut at = 0;
        while at < len {
            let skipped = self.samples_to_skip.min(len - at);
            self.samples_to_skip -= skipped;
            self.skipped_samples += skipped as u64;
            at += skipped;
            let end = len.min(at + BLOCK_LEN - self.block.len);
            (at..end).for_each(|index| self.block.add([first[index], second[index]]));
            at = end;
            if self.block.len == BLOCK_LEN {
                self.end_block();
            }
        }
    }

    /// Whether one is a copy of the other, at any gain or sign, for most of the time that they move.
    pub fn is_one_signal(&self) -> bool {
        self.copied_blocks > self.different_blocks + self.skipped_samples / BLOCK_LEN as u64
    }

    fn end_block(&mut self) {
        match std::mem::take(&mut self.block).is_copy() {
            Some(true) => {
                self.copied_blocks += 1;
                self.next_skip_blocks = 0;
            }
            Some(false) => {
                self.different_blocks += 1;
                self.samples_to_skip = self.next_skip_blocks * BLOCK_LEN;
                self.next_skip_blocks = (2 * self.next_skip_blocks + 1).min(MOST_SKIPPED_BLOCKS);
            }
            None => {}
        }
    }
}

#[derive(Clone, Default)]
struct Block {
    len: usize,
    last: Option<[f32; 2]>,
    energies: [f64; 2],
    product: f64,
    /// Each channel's least step other than none, which is its converter's in a quiet block.
    least_steps: [Option<f64>; 2],
}

impl Block {
    fn add(&mut self, samples: [f32; 2]) {
        self.len += 1;
        let Some(last) = self.last.replace(samples) else { return };
        let steps = [0, 1].map(|side| f64::from(samples[side]) - f64::from(last[side]));
        self.product += steps[0] * steps[1];
        for (side, step) in steps.into_iter().enumerate() {
            self.energies[side] += step * step;
            if step != 0.0 && self.least_steps[side].is_none_or(|least| step.abs() < least) {
                self.least_steps[side] = Some(step.abs());
            }
        }
    }

    /// `None` if the block cannot tell.
    fn is_copy(&self) -> Option<bool> {
        let least_steps = match self.least_steps {
            [None, None] => return None,
            [Some(first), Some(second)] => [first, second],
            _ => return Some(false),
        };
        let unexplained = 1.0 - self.product * self.product / (self.energies[0] * self.energies[1]);
        let rounding_share = |side: usize| {
            ROUNDING_POWER * least_steps[side].powi(2) * self.len as f64 / self.energies[side]
        };
        let rounding = rounding_share(0) + rounding_share(1);
        if unexplained > MOST_UNEXPLAINED_SHARE + rounding {
            return Some(false);
        }
        (unexplained < MOST_UNEXPLAINED_SHARE || rounding < MOST_ROUNDING_SHARE).then_some(true)
    }
}
