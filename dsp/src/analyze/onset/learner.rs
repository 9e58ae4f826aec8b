//! Learns the resting level from the blocks that lie outside bursts.

use std::ops::Range;

use super::rest::{BLOCK_S, Block, LEAST_BLOCKS, MOST_BLOCKS, Rest};
use crate::analyze::samples;
use crate::analyze::signal::Signal;

/// A block counts as rest only after this many more, so that a slow rise does not teach itself.
const WAITING_BLOCKS: usize = 20;
/// While there are few blocks, each waits only as long as an onset may take to be found.
const EARLY_WAITING_BLOCKS: usize = 3;
/// Once there are this many blocks, one more changes little and the level is renewed less often.
const SETTLED_BLOCKS: usize = 20;
const BLOCKS_PER_RENEWAL: usize = 4;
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

/// What has been seen since the last burst.
#[derive(Default)]
struct Pause {
    admitted: usize,
    last_power: Option<f32>,
    /// The lowest mean power of two blocks in a row.
    quiet_power: Option<f32>,
    /// How many more blocks may be the burst's tail.
    tail_blocks: usize,
}

impl Pause {
    fn follow(&mut self, power: f32) {
        if let Some(last_power) = self.last_power.replace(power) {
            let pair_power = last_power / 2.0 + power / 2.0;
            self.quiet_power = Some(self.quiet_power.map_or(pair_power, |it| it.min(pair_power)));
        }
    }

    fn is_flank(&self, block: &Block) -> bool {
        self.quiet_power.is_some_and(|quiet_power| block.power > FLANK_OVER_QUIET * quiet_power)
    }
}

pub(super) struct Learner {
    rate_hz: f64,
    /// The newest of the blocks that count as rest, as a ring.
    blocks: [Block; MOST_BLOCKS],
    admitted: usize,
    waiting: [Block; WAITING_BLOCKS],
    waiting_count: usize,
    pub rest: Option<Rest>,
    /// The lowest resting power that has been settled on.
    floor: Option<f32>,
    pause: Pause,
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
            floor: None,
            pause: Pause::default(),
        }
    }

    pub fn forget(&mut self) {
        *self = Self::new(self.rate_hz);
    }

    /// Starts anew from a quiet stretch, so that a burst right after it is not learned as rest.
    pub fn start_from(&mut self, signal: &Signal, quiet: Range<u64>) {
        self.forget();
        let len = samples(BLOCK_S, self.rate_hz);
        // The blocks overlap if the stretch is too short for them.
        let step =
            len.min((quiet.end - quiet.start).saturating_sub(len) / (LEAST_BLOCKS as u64 - 1));
        for back in (0..LEAST_BLOCKS as u64).rev() {
            let end = quiet.end - back * step;
            self.offer(Block::of(signal, end.saturating_sub(len)..end));
        }
    }

    /// Zero while nothing is learned.
    pub fn floor(&self) -> f32 {
        self.rest.map_or(0.0, |rest| self.floor.map_or(rest.power, |floor| floor.min(rest.power)))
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
        self.pause.follow(block.power);
        let is_loud = self.rest.is_some_and(|rest| block.power > FLANK_OVER_QUIET * rest.power);
        if is_loud && self.pause.tail_blocks > 0 {
            self.pause.tail_blocks -= 1;
            return;
        }
        self.pause.tail_blocks = 0;
        if self.rest.is_none() {
            self.admit(block);
            return self.renew();
        }
        let most_waiting = if self.is_settled() { WAITING_BLOCKS } else { EARLY_WAITING_BLOCKS };
        if self.waiting_count >= most_waiting {
            self.admit(self.waiting[0]);
            self.waiting.rotate_left(1);
            self.waiting_count -= 1;
            if !self.is_settled() || self.admitted.is_multiple_of(BLOCKS_PER_RENEWAL) {
                self.renew();
            }
        }
        self.waiting[self.waiting_count] = block;
        self.waiting_count += 1;
    }

    /// Activity began at `index`: what came before is rest, and what came after is not.
    pub fn rest_ended(&mut self, index: u64) {
        let pause = std::mem::take(&mut self.pause);
        let is_rest = |block: &Block| block.end <= index && !pause.is_flank(block);
        let waiting = &self.waiting[..std::mem::take(&mut self.waiting_count)];
        if let Some(last) = waiting.iter().rposition(is_rest) {
            (0..=last).for_each(|slot| self.admit(self.waiting[slot]));
        } else if self.admitted <= MOST_BLOCKS {
            // The first blocks of a take hardly waited.
            let least = (self.admitted - pause.admitted).max(LEAST_BLOCKS);
            while self.admitted > least && !is_rest(&self.blocks[self.admitted - 1]) {
                self.admitted -= 1;
            }
        }
        self.pause = Pause { tail_blocks: LONGEST_TAIL_BLOCKS, ..Pause::default() };
        self.renew();
    }

    fn admit(&mut self, block: Block) {
        self.blocks[self.admitted % MOST_BLOCKS] = block;
        self.admitted += 1;
        self.pause.admitted += 1;
        self.floor = self.floor.map(|floor| floor * FLOOR_RISE_PER_BLOCK);
    }

    fn renew(&mut self) {
        self.rest =
            Rest::of(&self.blocks[..self.admitted.min(MOST_BLOCKS)], self.rate_hz, self.rest);
        if let Some(rest) = self.rest.filter(|_| self.is_settled()) {
            self.floor = Some(self.floor());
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
        self.admitted = troughs;
        self.pause.admitted = 0;
        self.waiting_count = 0;
        self.rest = Rest::of(&self.blocks[..troughs], self.rate_hz, None);
    }
}
