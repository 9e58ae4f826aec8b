//! The kept signal: every input in use at about 2 kHz, with its marks. Final results come from it.

mod marks;
mod spool;

use std::io;
use std::ops::Range;

use myobench_dsp::{Input, Kept, Role};
use myobench_results::internal::Spill;

pub use marks::Marks;
pub(crate) use spool::Spool;

/// One input of a [`KeptSignal`].
#[derive(Clone)]
pub struct KeptInput {
    /// What it carries. Its samples are kept whatever that is.
    pub role: Role,
    /// The rate that it is kept at.
    pub rate_hz: f64,
    /// What only the input as it came could show.
    pub marks: Marks,
    pub(crate) samples: Spool,
}

impl KeptInput {
    /// Adds a piece. Those that were lost before it become missing samples. If the temporary file
    /// cannot be written, the samples stay in memory until it can.
    pub fn push(&mut self, piece: &Kept) -> io::Result<()> {
        let padded = self.samples.pad_to(piece.start() as usize);
        padded.and(self.extend(piece.samples()))
    }

    /// Adds samples that are at its rate already.
    pub fn extend(&mut self, samples: &[f32]) -> io::Result<()> {
        self.samples.extend(samples)
    }

    /// How many samples it has.
    pub fn count(&self) -> usize {
        self.samples.len()
    }

    /// The part of `range` that there is.
    pub fn read(&self, range: Range<usize>) -> io::Result<Vec<f32>> {
        self.samples.read(range)
    }
}

/// A take's signal in bounded memory: what does not fit goes to a temporary file. A clone shares
/// the samples, so it is cheap, and it does not see what is added later.
#[derive(Clone)]
pub struct KeptSignal {
    /// One for each of the rig's.
    pub inputs: Vec<KeptInput>,
    full_scale_known: bool,
}

impl KeptSignal {
    /// For a rig with these `inputs`. The first `memory_s` of each stay in memory.
    pub fn new(inputs: &[Input], full_scale_known: bool, memory_s: f64) -> Self {
        let spill = Spill::default();
        let kept = |input: &Input| {
            let rate_hz = Kept::rate_hz(input.rate_hz);
            let samples = Spool::new((memory_s * rate_hz) as usize, spill.clone());
            let marks = Marks::new(rate_hz < input.rate_hz);
            KeptInput { role: input.role, rate_hz, marks, samples }
        };
        Self { inputs: inputs.iter().map(kept).collect(), full_scale_known }
    }

    /// The length of the longest input.
    pub fn duration_s(&self) -> f64 {
        self.inputs.iter().map(|input| input.count() as f64 / input.rate_hz).fold(0.0, f64::max)
    }

    pub(crate) fn muscles(&self) -> impl Iterator<Item = &KeptInput> {
        self.inputs.iter().filter(|input| input.role.is_muscle())
    }

    pub(crate) fn full_scale_known(&self) -> bool {
        self.full_scale_known
    }
}
