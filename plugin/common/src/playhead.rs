use nice_plug::prelude::Transport;

/// Hosts round positions, and slip a little under varispeed. Neither is a jump.
const LEAST_JUMP_SAMPLES: i64 = 4;
const MOST_SLIP_SAMPLES: i64 = 256;

/// What the transport does during a block.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Motion {
    /// The host gives no position.
    Free,
    /// It has one, and stands still.
    Stopped,
    /// It moves on from the last block.
    Rolling(i64),
    /// It moves, and has just started or jumped here.
    Jumped(i64),
}

/// Tells steady playing from jumps.
#[derive(Default)]
pub struct Playhead {
    is_offline: bool,
    last: Option<Block>,
}

#[derive(Clone, Copy)]
struct Block {
    reported: i64,
    start: i64,
    len: i64,
}

impl Playhead {
    /// For a host that renders offline, or does not.
    pub fn new(is_offline: bool) -> Self {
        Self { is_offline, last: None }
    }

    /// Makes the next block that rolls a jump.
    pub fn forget(&mut self) {
        self.last = None;
    }

    /// Follows the transport over a block of `len` samples.
    pub fn advance(&mut self, transport: &Transport, len: usize) -> Motion {
        let last = self.last.take();
        // VST3 cannot say that there is no position. Hosts without one stand at zero, and either
        // give no tempo or render offline, which no host does with a transport that is stopped.
        let is_blank = !transport.playing && (self.is_offline || transport.tempo.is_none());
        let Some(reported) = transport.pos_samples().filter(|&position| position != 0 || !is_blank)
        else {
            return Motion::Free;
        };
        if !transport.playing {
            return Motion::Stopped;
        }
        let continued = last.and_then(|last| {
            let expected = last.start.saturating_add(last.len);
            let slack = (last.len / 2).clamp(LEAST_JUMP_SAMPLES, MOST_SLIP_SAMPLES) as u64;
            // Blocks that are split at automation may all carry the first one's position.
            let repeated = (reported == last.reported).then_some(expected);
            repeated.or((reported.abs_diff(expected) <= slack).then_some(reported))
        });
        self.last = Some(Block { reported, start: continued.unwrap_or(reported), len: len as i64 });
        continued.map_or(Motion::Jumped(reported), Motion::Rolling)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn motions(blocks: &[(bool, Option<i64>)]) -> Vec<Motion> {
        let mut playhead = Playhead::default();
        let advance = |&(playing, position): &(bool, Option<i64>)| {
            let mut transport = Transport::new(48_000.0);
            (transport.playing, transport.pos_samples) = (playing, position);
            playhead.advance(&transport, 100)
        };
        blocks.iter().map(advance).collect()
    }

    #[test]
    fn rounding_and_split_blocks_are_no_jumps_but_a_loop_is() {
        let positions = [0, 101, 101, 301, 50].map(|position| (true, Some(position)));
        let wanted = [
            Motion::Jumped(0),
            Motion::Rolling(101),
            Motion::Rolling(201),
            Motion::Rolling(301),
            Motion::Jumped(50),
        ];
        assert_eq!(motions(&positions), wanted);
    }

    #[test]
    fn a_blank_transport_is_no_transport() {
        let blocks = [(false, None), (false, Some(0)), (false, Some(500)), (true, Some(500))];
        assert_eq!(
            motions(&blocks),
            [Motion::Free, Motion::Free, Motion::Stopped, Motion::Jumped(500)]
        );
    }
}
