//! Finds the samples that a driver has lost. Few drivers say how many, and some do not say that they
//! have. But samples that are late catch up with the clock, and after lost ones the rest never do.

use std::collections::VecDeque;
use std::time::Instant;

use super::tap::Block;

/// A smaller step in the delay may be the driver's own change of buffers.
const LEAST_SILENT_LOSS_S: f64 = 0.03;
/// What is marked when the driver reports a loss that the clock cannot see.
const LEAST_LOSS_S: f64 = 0.001;
/// Late samples have this long to catch up.
const PATIENCE_S: f64 = 1.0;
/// A driver's first callbacks come unevenly, while its buffers fill.
const SETTLING_S: f64 = 1.0;
/// Several times what two crystals differ by.
const MOST_DRIFT: f64 = 5e-4;

/// What goes to the meter next.
pub enum Piece {
    Samples(Box<Block>),
    Missing { frames: u64 },
}

pub struct GapFinder {
    rate_hz: f64,
    began: Option<Instant>,
    /// The delay of a block that is on time, and when that was last set.
    usual: Delay,
    /// Those that may follow a loss, until it is known how long that was.
    held: VecDeque<Block>,
    next_frame: u64,
}

#[derive(Clone, Copy)]
struct Delay {
    at_s: f64,
    delay_s: f64,
}

impl GapFinder {
    pub fn new(rate_hz: f64) -> Self {
        let usual = Delay { at_s: 0.0, delay_s: 0.0 };
        Self { rate_hz, began: None, usual, held: VecDeque::new(), next_frame: 0 }
    }

    fn delay_of(&self, block: &Block) -> Delay {
        let at_s = self.began.map_or(0.0, |began| (block.given_at - began).as_secs_f64());
        Delay { at_s, delay_s: at_s - block.frames_given as f64 / self.rate_hz }
    }

    fn lateness_s(&self, block: &Block) -> f64 {
        let Delay { at_s, delay_s } = self.delay_of(block);
        delay_s - self.usual.delay_s - MOST_DRIFT * (at_s - self.usual.at_s)
    }

    pub fn push(&mut self, block: Block, emit: &mut impl FnMut(Piece)) {
        self.began.get_or_insert(block.given_at);
        let delay = self.delay_of(&block);
        if block.follows_overrun {
            self.release(self.loss_s(), emit);
        }
        let lateness_s = self.lateness_s(&block);
        let is_settling = block.frames_given as f64 <= SETTLING_S * self.rate_hz;
        self.held.push_back(block);
        let first = &self.held[0];
        let waited_s = delay.at_s - self.delay_of(first).at_s;
        if is_settling {
            self.release(0.0, emit);
            self.usual = delay;
        } else if lateness_s < LEAST_SILENT_LOSS_S && !first.follows_overrun {
            self.release(0.0, emit);
            self.usual = Delay { delay_s: delay.delay_s - lateness_s.max(0.0), ..delay };
        } else if waited_s >= PATIENCE_S {
            self.release(self.loss_s(), emit);
        }
    }

    /// The least that the held blocks are behind.
    fn loss_s(&self) -> f64 {
        let least_s = self.held.iter().map(|block| self.lateness_s(block)).reduce(f64::min);
        least_s.map_or(0.0, |least_s| least_s.max(LEAST_LOSS_S))
    }

    /// Passes on all that is held, when no more will come.
    pub fn finish(&mut self, emit: &mut impl FnMut(Piece)) {
        let has_overrun = self.held.front().is_some_and(|first| first.follows_overrun);
        self.release(if has_overrun { self.loss_s() } else { 0.0 }, emit);
    }

    fn release(&mut self, lost_s: f64, emit: &mut impl FnMut(Piece)) {
        self.usual.delay_s += lost_s;
        let mut lost = (lost_s * self.rate_hz).round() as u64;
        for block in self.held.drain(..) {
            let frames = std::mem::take(&mut lost) + block.first_frame - self.next_frame;
            if frames > 0 {
                emit(Piece::Missing { frames });
            }
            self.next_frame = block.first_frame + block.len as u64;
            emit(Piece::Samples(Box::new(block)));
        }
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use myobench_reference::assert_near;

    use super::super::Tap;
    use super::*;

    const RATE_HZ: f64 = 48_000.0;
    const CALLBACK_S: f64 = 0.01;

    /// Each gap's time and length, in `length_s` of callbacks. `fate` gives when the one that is due
    /// at a time comes, if it does, and whether an overrun is reported before it.
    fn gaps_s(length_s: f64, fate: impl Fn(f64) -> Option<(f64, bool)>) -> Vec<[f64; 2]> {
        let (mut tap, pipe) = Tap::new(vec![0]);
        let (mut finder, began) = (GapFinder::new(RATE_HZ), Instant::now());
        let (mut gaps_s, mut now_s) = (Vec::new(), 0.0);
        let mut note = |piece| match piece {
            Piece::Samples(block) => now_s += block.len as f64 / RATE_HZ,
            Piece::Missing { frames } => {
                gaps_s.push([now_s, frames as f64 / RATE_HZ]);
                now_s += frames as f64 / RATE_HZ;
            }
        };
        let samples = [0.0; (CALLBACK_S * RATE_HZ) as usize];
        let due_s = (0..(length_s / CALLBACK_S) as u32).map(|index| f64::from(index) * CALLBACK_S);
        for (at_s, has_overrun) in due_s.filter_map(fate) {
            if has_overrun {
                tap.alarm().overrun();
            }
            tap.push(&samples, 1, began + Duration::from_secs_f64(at_s), |sample| sample);
            std::iter::from_fn(|| pipe.blocks.pop())
                .for_each(|block| finder.push(block, &mut note));
        }
        finder.finish(&mut note);
        gaps_s
    }

    #[test]
    fn jitter_stalls_and_another_crystal_lose_nothing() {
        for speed in [0.9998, 1.0002] {
            let fate = |due_s: f64| {
                let jitter_s = 0.004 * (1.0 + (due_s * 977.0).sin());
                let stall_s = (0.7 - due_s % 20.0).max(0.0) * f64::from(due_s > 5.0);
                Some((speed * due_s + jitter_s.max(stall_s), false))
            };
            assert_eq!(gaps_s(600.0, fate), Vec::<[f64; 2]>::new());
        }
    }

    #[test]
    fn a_loss_is_marked_where_it_was_and_as_long_whether_or_not_the_driver_reports_it() {
        for (lost_s, is_reported) in [(0.25, false), (0.05, false), (0.25, true), (0.01, true)] {
            let back_s = 4.995 + lost_s;
            let fate = |due_s: f64| {
                let is_first_after = (back_s..back_s + CALLBACK_S).contains(&due_s);
                (!(4.995..back_s).contains(&due_s))
                    .then_some((due_s, is_reported && is_first_after))
            };
            let [[at_s, length_s]] = gaps_s(10.0, fate)[..] else { panic!("not one gap") };
            assert_near!(at_s, 5.0, 1e-6);
            assert_near!(length_s, lost_s, 0.001);
        }
    }

    #[test]
    fn blocks_that_found_no_room_are_counted_exactly() {
        let (mut tap, pipe) = Tap::new(vec![0]);
        let (mut finder, now) = (GapFinder::new(RATE_HZ), Instant::now());
        let (mut kept, mut missing) = (0, 0);
        for len in [600_000, 1000] {
            tap.push(&vec![0.0; len], 1, now, |sample| sample);
            while let Some(block) = pipe.blocks.pop() {
                finder.push(block, &mut |piece| match piece {
                    Piece::Samples(block) => kept += block.len as u64,
                    Piece::Missing { frames } => missing += frames,
                });
            }
        }
        assert!(missing > 0 && kept + missing == 601_000, "{kept} and {missing}");
    }
}
