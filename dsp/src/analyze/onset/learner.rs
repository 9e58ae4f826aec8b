//! Learns the resting level from the blocks that lie outside bursts.

use std::ops::Range;

use super::Rest;
use super::rest::{BLOCK_S, Block, LEAST_BLOCKS, MOST_BLOCKS};
use crate::analyze::samples;
use crate::analyze::signal::Signal;

/// A block counts as rest only after this many more, so that a slow rise does not teach itself.
const WAITING_BLOCKS: usize = 20;
/// While there are few blocks, each waits only as long as an onset may take to be found.
const EARLY_WAITING_BLOCKS: usize = 3;
/// Once there are this many blocks, one more changes little and the level is renewed less often.
const SETTLED_BLOCKS: usize = 20;
/// The floor may rise by 1 dB a minute, as electrodes dry.
const FLOOR_RISE_PER_BLOCK: f32 = 1.000_19;
/// The flanks of a gradual burst lie outside it, but are no rest. If they were learned, each
/// burst would be found later than the one before, and at last none. A block next to a burst is
/// its flank while it is this far above the quiet level.
const FLANK_OVER_QUIET: f32 = 10.0;
const LONGEST_TAIL_BLOCKS: usize = 20;
/// No steady signal spends this share of its time at this share of its high power.
const TROUGH_TIME_SHARE: f32 = 0.15;
const TROUGH_POWER_SHARE: f32 = 0.03;

pub(super) struct Learner {
    rate_hz: f64,
    blocks: [Block; MOST_BLOCKS],
    admitted: usize,
    waiting: [Block; WAITING_BLOCKS],
    waiting_count: usize,
    pub rest: Option<Rest>,
    /// The lowest resting power that has been settled on.
    floor: f32,
    /// Since the last burst: how many blocks were admitted, and the lowest power of two in a row.
    fresh: usize,
    trough: f32,
    last_power: f32,
    /// How many more blocks may be the last burst's tail.
    tail_blocks: usize,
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
            fresh: 0,
            trough: f32::MAX,
            last_power: f32::MAX,
            tail_blocks: 0,
        }
    }

    pub fn forget(&mut self) {
        *self = Self::new(self.rate_hz);
    }

    /// Starts anew from a quiet stretch, so that a burst right after it is not learned as rest.
    pub fn start_from(&mut self, signal: &Signal, quiet: Range<u64>) {
        self.forget();
        let len = samples(BLOCK_S, self.rate_hz);
        let step =
            len.min((quiet.end - quiet.start).saturating_sub(len) / (LEAST_BLOCKS as u64 - 1));
        for back in (0..LEAST_BLOCKS as u64).rev() {
            let end = quiet.end - back * step;
            self.offer(Block::of(signal, end.saturating_sub(len)..end));
        }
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
        self.trough = self.trough.min(self.last_power / 2.0 + block.power / 2.0);
        self.last_power = block.power;
        let is_loud = self.rest.is_some_and(|rest| block.power > FLANK_OVER_QUIET * rest.power);
        if is_loud && self.tail_blocks > 0 {
            self.tail_blocks -= 1;
            return;
        }
        self.tail_blocks = 0;
        if self.rest.is_none() {
            self.admit(block);
            return self.renew();
        }
        if self.waiting_count
            >= if self.is_settled() { WAITING_BLOCKS } else { EARLY_WAITING_BLOCKS }
        {
            self.admit(self.waiting[0]);
            self.waiting.rotate_left(1);
            self.waiting_count -= 1;
            if !self.is_settled() || self.admitted.is_multiple_of(4) {
                self.renew();
            }
        }
        self.waiting[self.waiting_count] = block;
        self.waiting_count += 1;
    }

    /// Activity began at `index`: what came before is rest, and what came after is not.
    pub fn rest_ended(&mut self, index: u64) {
        let most_power = FLANK_OVER_QUIET * self.trough;
        let is_rest = |block: &Block| block.end <= index && block.power <= most_power;
        let waiting = &self.waiting[..std::mem::take(&mut self.waiting_count)];
        if let Some(last) = waiting.iter().rposition(is_rest) {
            (0..=last).for_each(|slot| self.admit(self.waiting[slot]));
        } else if self.admitted <= MOST_BLOCKS {
            // The first blocks of a take hardly waited.
            let least = (self.admitted - self.fresh).max(LEAST_BLOCKS);
            while self.admitted > least && !is_rest(&self.blocks[self.admitted - 1]) {
                self.admitted -= 1;
            }
        }
        (self.fresh, self.trough, self.last_power) = (0, f32::MAX, f32::MAX);
        self.tail_blocks = LONGEST_TAIL_BLOCKS;
        self.renew();
    }

    fn admit(&mut self, block: Block) {
        self.blocks[self.admitted % MOST_BLOCKS] = block;
        (self.admitted, self.fresh) = (self.admitted + 1, self.fresh + 1);
        self.floor = (self.floor * FLOOR_RISE_PER_BLOCK).min(f32::MAX);
    }

    fn renew(&mut self) {
        self.rest = Rest::of(&self.blocks[..self.admitted.min(MOST_BLOCKS)], self.rate_hz);
        if let Some(rest) = self.rest.filter(|_| self.is_settled()) {
            self.floor = self.floor.min(rest.power);
            self.keep_only_troughs(TROUGH_POWER_SHARE * rest.high_power);
        }
    }

    /// In a take that starts in cyclic exercise, whole cycles are learned at first.
    fn keep_only_troughs(&mut self, most_power: f32) {
        let count = self.admitted.min(MOST_BLOCKS);
        let troughs = self.blocks[..count].iter().filter(|it| it.power < most_power).count();
        if troughs < LEAST_BLOCKS || (troughs as f32) < TROUGH_TIME_SHARE * count as f32 {
            return;
        }
        self.blocks[..count].sort_unstable_by(|a, b| a.power.total_cmp(&b.power));
        (self.admitted, self.fresh, self.waiting_count) = (troughs, 0, 0);
        self.rest = Rest::of(&self.blocks[..troughs], self.rate_hz);
    }
}
