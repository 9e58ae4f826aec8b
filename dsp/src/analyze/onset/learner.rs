//! Learns the resting level from the blocks that lie outside bursts.

use super::Rest;
use super::rest::{Block, MOST_BLOCKS};

/// A block counts as rest only after this many more, so that a slow rise does not teach itself.
const WAITING_BLOCKS: usize = 20;
/// Once there are this many blocks, one more changes little and the level is renewed less often.
const SETTLED_BLOCKS: usize = 20;
/// The floor may rise by 1 dB a minute, as electrodes dry.
const FLOOR_RISE_PER_BLOCK: f32 = 1.000_19;

pub(super) struct Learner {
    rate_hz: f64,
    blocks: [Block; MOST_BLOCKS],
    admitted: usize,
    waiting: [Block; WAITING_BLOCKS],
    waiting_count: usize,
    pub rest: Option<Rest>,
    /// The lowest resting power that has been settled on.
    floor: f32,
}

impl Learner {
    pub fn new(rate_hz: f64) -> Self {
        Self {
            rate_hz,
            blocks: [Block::default(); MOST_BLOCKS],
            admitted: 0,
            waiting: [Block::default(); WAITING_BLOCKS],
            waiting_count: 0,
            rest: None,
            floor: f32::MAX,
        }
    }

    pub fn forget(&mut self) {
        *self = Self::new(self.rate_hz);
    }

    pub fn floor(&self) -> f32 {
        self.floor.min(self.rest.map_or(0.0, |rest| rest.power))
    }

    /// What was learned since the level left the floor was activity that rose very slowly.
    pub fn go_back_to_floor(&mut self) {
        let Some(rest) = self.rest else { return };
        let share = self.floor() / rest.power;
        self.blocks.iter_mut().for_each(|block| block.scale_power(share));
        self.waiting_count = 0;
        self.renew();
    }

    pub fn is_settled(&self) -> bool {
        self.admitted >= SETTLED_BLOCKS
    }

    pub fn offer(&mut self, block: Block) {
        if !self.is_settled() {
            self.admit(block);
            return self.renew();
        }
        if self.waiting_count == WAITING_BLOCKS {
            self.admit(self.waiting[0]);
            self.waiting.rotate_left(1);
            self.waiting_count -= 1;
            if self.admitted.is_multiple_of(4) {
                self.renew();
            }
        }
        self.waiting[self.waiting_count] = block;
        self.waiting_count += 1;
    }

    /// Activity began at `index`: what came before is rest, and what came after is not.
    pub fn rest_ended(&mut self, index: u64) {
        for slot in 0..std::mem::take(&mut self.waiting_count) {
            if self.waiting[slot].end <= index {
                self.admit(self.waiting[slot]);
            }
        }
        self.renew();
    }

    fn admit(&mut self, block: Block) {
        self.blocks[self.admitted % MOST_BLOCKS] = block;
        self.admitted += 1;
        self.floor = (self.floor * FLOOR_RISE_PER_BLOCK).min(f32::MAX);
    }

    fn renew(&mut self) {
        self.rest = Rest::of(&self.blocks[..self.admitted.min(MOST_BLOCKS)], self.rate_hz);
        if let Some(rest) = self.rest.filter(|_| self.is_settled()) {
            self.floor = self.floor.min(rest.power);
        }
    }
}
