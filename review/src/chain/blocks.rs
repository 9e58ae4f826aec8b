//! Blocks of samples that were written several times, as by a program that saves its buffer faster
//! than that is filled. Noise never repeats exactly, so a few probes tell.

use myobench_results::{Level, Warning, WarningCode};

const PROBES: usize = 16;
/// A probe is this many samples, of which this many must differ from the one before.
const PROBE_LEN: usize = 32;
const LEAST_CHANGES: usize = 20;
const LONGEST_BLOCK_S: f64 = 1.0;
/// Of the probes. Each copy is fitted as new, so intervals are too narrow and time is stretched.
const REPEATED_SHARES: [f64; 2] = [0.15, 0.5];

pub(super) struct RepeatedBlocks {
    longest: usize,
    probes: u32,
    repeated: u32,
    block_len: usize,
}

impl RepeatedBlocks {
    pub fn new(rate_hz: f64) -> Self {
        Self { longest: (LONGEST_BLOCK_S * rate_hz) as usize, probes: 0, repeated: 0, block_len: 0 }
    }

    pub fn add(&mut self, samples: &[f32]) {
        for start in (0..PROBES).map(|probe| probe * samples.len() / PROBES) {
            let ahead = &samples[start..];
            let Some(probe) = ahead.first_chunk::<PROBE_LEN>() else { return };
            if probe.array_windows().filter(|[a, b]| a != b).count() < LEAST_CHANGES {
                continue;
            }
            self.probes += 1;
            let mut later = ahead.array_windows().take(self.longest + 1).skip(1);
            let Some(len) = later.position(|it| it[0] == probe[0] && it == probe).map(|it| it + 1)
            else {
                continue;
            };
            // A test signal that is periodic never moves on.
            if ahead.iter().zip(&ahead[len..]).any(|(a, b)| a != b) {
                self.repeated += 1;
                self.block_len = len;
            }
        }
    }

    pub fn warning(&self) -> Option<Warning> {
        let share = f64::from(self.repeated) / f64::from(self.probes.max(1));
        (share >= REPEATED_SHARES[0]).then(|| {
            let warning = WarningCode::RepeatedSamples.with(format!(
                "Blocks of {} samples are written several times over, in about {:.0} % of the take. \
                 Its times and its trend are then not the muscle's. Save each block once.",
                self.block_len,
                100.0 * share
            ));
            warning.at(Level::of(share, REPEATED_SHARES))
        })
    }
}
