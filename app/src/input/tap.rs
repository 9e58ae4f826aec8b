//! What runs in the driver's callback. It never allocates, locks or waits.

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, OnceLock};
use std::time::Instant;

use crossbeam_queue::ArrayQueue;
use myobench_live::config::{MOST_INPUTS, PerInput};

pub(super) const BLOCK_FRAMES: usize = 128;
/// About ten seconds at 48 kHz.
const MOST_BLOCKS: usize = 4096;

/// Part of what one callback gave.
pub(super) struct Block {
    pub samples: PerInput<[f32; BLOCK_FRAMES]>,
    pub len: usize,
    /// How many frames the driver had given before these.
    pub first_frame: u64,
    /// How many it had given at the end of this callback, and when that was.
    pub frames_given: u64,
    pub given_at: Instant,
    /// Whether the driver has said that it lost some before these.
    pub follows_overrun: bool,
}

pub(super) struct Pipe {
    pub blocks: ArrayQueue<Block>,
    has_overrun: AtomicBool,
    /// Why no more will come.
    pub failure: OnceLock<String>,
}

/// Takes a device's samples.
pub struct Tap {
    pipe: Arc<Pipe>,
    /// The device's channel for each input.
    channels: Vec<usize>,
    frames_given: u64,
}

/// Takes a device's troubles.
#[derive(Clone)]
pub struct Alarm(Arc<Pipe>);

impl Tap {
    pub(super) fn new(channels: Vec<usize>) -> (Self, Arc<Pipe>) {
        let pipe = Arc::new(Pipe {
            blocks: ArrayQueue::new(MOST_BLOCKS),
            has_overrun: AtomicBool::new(false),
            failure: OnceLock::new(),
        });
        (Self { pipe: pipe.clone(), channels, frames_given: 0 }, pipe)
    }

    /// For the driver's other callback.
    pub fn alarm(&self) -> Alarm {
        Alarm(self.pipe.clone())
    }

    /// Takes whole frames of `channels` samples each, which arrived `at` that time.
    pub fn push<Sample: Copy>(
        &mut self,
        interleaved: &[Sample],
        channels: usize,
        at: Instant,
        to_full_scale: impl Fn(Sample) -> f32,
    ) {
        let channels = channels.max(1);
        let mut first_frame = self.frames_given;
        self.frames_given += (interleaved.len() / channels) as u64;
        for piece in interleaved.chunks(BLOCK_FRAMES * channels) {
            let mut block = Block {
                samples: [[0.0; BLOCK_FRAMES]; MOST_INPUTS],
                len: piece.len() / channels,
                first_frame,
                frames_given: self.frames_given,
                given_at: at,
                follows_overrun: self.pipe.has_overrun.swap(false, Relaxed),
            };
            for (samples, &channel) in block.samples.iter_mut().zip(&self.channels) {
                for (sample, frame) in samples.iter_mut().zip(piece.chunks_exact(channels)) {
                    *sample = frame.get(channel).map_or(f32::NAN, |&own| to_full_scale(own));
                }
            }
            first_frame += block.len as u64;
            // If there is no room, the next block's first frame shows what is missing.
            _ = self.pipe.blocks.push(block);
        }
    }
}

impl Alarm {
    /// The driver has lost samples, and goes on.
    pub fn overrun(&self) {
        self.0.has_overrun.store(true, Relaxed);
    }

    /// It will give no more.
    pub fn fail(&self, cause: String) {
        _ = self.0.failure.set(cause);
    }
}
