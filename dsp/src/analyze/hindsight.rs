//! What a survey of the whole take knows before the meters see its first sample.

use super::{Flags, Rest, Spectrum};
use crate::numerics::spans::Span;

/// What a [`Rig`](super::Rig) is told in place of finding it out as it goes. Start from `default()`
/// and change fields.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Hindsight {
    /// The bursts, in order and without overlap. With `None` the detector finds them.
    pub bursts: Option<Vec<KnownBurst>>,
    /// The resting level, if the take has any rest.
    pub rest: Option<Rest>,
    /// The power in equal slices of the band that is taken off every spectrum. Frequencies are
    /// blank where less than as much is left.
    pub noise: Option<[f32; Spectrum::SLICES]>,
}

/// A burst whose edges are settled.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct KnownBurst {
    /// Its start.
    pub onset_s: f64,
    /// Its end.
    pub offset_s: f64,
    /// When a live detector knew of it.
    pub detected_s: f64,
    /// Whether an end of the take cuts it.
    pub flags: Flags,
}

impl Span for KnownBurst {
    fn reach_to(&mut self, next: &Self) {
        self.offset_s = self.offset_s.max(next.offset_s);
        self.flags |= next.flags & Flags::CUT_AT_END;
    }
}

impl KnownBurst {
    /// One that no end of the take cuts.
    pub fn new(onset_s: f64, offset_s: f64, detected_s: f64) -> Self {
        Self { onset_s, offset_s, detected_s, flags: Flags::empty() }
    }
}
