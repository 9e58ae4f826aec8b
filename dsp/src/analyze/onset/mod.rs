//! Finds where activity begins and ends. Positions are indices into the clean signal.

mod adaptive;
mod cusum;
mod edge;
mod known;
mod learner;
mod rank;
mod rest;
mod two_sd;

pub(super) use known::Known;
pub use rest::Rest;

use super::conditioner::Skimmer;
use super::signal::Signal;
use super::{Detector, Flags, OnsetSettings};
use adaptive::Adaptive;
use two_sd::TwoSd;

#[derive(Clone, Copy)]
pub(super) struct Stretch {
    pub onset: u64,
    pub offset: u64,
    pub detected: u64,
    pub flags: Flags,
}

#[derive(Clone, Copy)]
pub(super) enum Decision {
    Began { onset: u64, detected: u64 },
    Withdrawn,
    Ended(Stretch),
}

#[expect(clippy::large_enum_variant, reason = "a box would allocate when the setting changes")]
pub(super) enum Detectors {
    Adaptive(Adaptive),
    TwoSd(TwoSd),
    Known(Known),
}

impl Detectors {
    pub fn new(settings: &OnsetSettings, rate_hz: f64, marked: Option<Rest>) -> Self {
        let mut detectors = match settings.detector {
            Detector::Adaptive => Self::Adaptive(Adaptive::new(settings, rate_hz)),
            Detector::TwoSd => Self::TwoSd(TwoSd::new(rate_hz)),
        };
        detectors.set_rest(marked);
        detectors
    }

    /// Starts a new take.
    pub fn restart(&mut self, settings: &OnsetSettings, rate_hz: f64, marked: Option<Rest>) {
        match self {
            Self::Known(known) => known.rewind(),
            _ => *self = Self::new(settings, rate_hz, marked),
        }
    }

    pub fn set_rest(&mut self, marked: Option<Rest>) {
        match self {
            Self::Adaptive(detector) => detector.set_rest(marked),
            Self::TwoSd(detector) => detector.set_rest(marked),
            Self::Known(known) => known.rest = marked,
        }
    }

    /// The resting level, once there is reason to believe that it is rest.
    pub fn rest(&self) -> Option<Rest> {
        match self {
            Self::Adaptive(detector) => detector.rest(),
            Self::TwoSd(detector) => detector.rest(),
            Self::Known(known) => known.rest,
        }
    }

    /// `sample` is the newest of the clean signal.
    #[inline]
    pub fn process(&mut self, sample: f32, signal: &Signal) -> Option<Decision> {
        match self {
            Self::Adaptive(detector) => detector.process(sample, signal),
            Self::TwoSd(detector) => detector.process(signal),
            Self::Known(known) => known.process(signal.count()),
        }
    }

    /// The length of the signal before which its samples may be skimmed instead of processed.
    #[inline]
    pub fn next_due(&self, signal: &Signal) -> u64 {
        match self {
            Self::Adaptive(detector) => detector.next_due(signal),
            Self::TwoSd(_) => 0,
            Self::Known(known) => known.next_due(),
        }
    }

    /// Reads ahead of a signal of `count` samples.
    pub fn skimmer(&mut self, count: u64) -> impl Skimmer {
        Ahead { detectors: self, count }
    }

    /// The level is about to fall because hum is subtracted, and not because the muscle rests.
    pub fn hum_went(&mut self, hum_power: f32, signal: &Signal) {
        match self {
            Self::Adaptive(detector) => detector.hum_went(hum_power, signal),
            Self::TwoSd(detector) => detector.hum_went(hum_power, signal),
            Self::Known(_) => {}
        }
    }

    pub fn finish(&mut self, signal: &Signal) -> Option<Decision> {
        match self {
            Self::Adaptive(detector) => detector.finish(signal),
            Self::TwoSd(detector) => detector.finish(signal),
            Self::Known(known) => known.finish(signal.count()),
        }
    }
}

struct Ahead<'a> {
    detectors: &'a mut Detectors,
    count: u64,
}

impl Skimmer for Ahead<'_> {
    #[inline]
    fn skim(self, samples: impl Iterator<Item = f32>) -> usize {
        match self.detectors {
            Detectors::Adaptive(detector) => detector.skim(samples, self.count),
            Detectors::TwoSd(_) => 0,
            Detectors::Known(_) => samples.fold(0, |count, _| count + 1),
        }
    }

    #[inline]
    fn skim_slice(self, samples: &[f32]) -> usize {
        match self.detectors {
            Detectors::Adaptive(detector) => detector.skim_slice(samples, self.count),
            Detectors::TwoSd(_) => 0,
            Detectors::Known(_) => samples.len(),
        }
    }
}

impl Rest {
    /// The numbers that describe it, to be stored with a take.
    pub fn to_array(self) -> [f32; 4] {
        [self.power, self.high_power, self.bandwidth_hz, self.two_sd_rms]
    }

    /// What [`Self::to_array`] was called on. `None` unless all are finite and above zero.
    pub fn from_array(numbers: [f32; 4]) -> Option<Self> {
        let [power, high_power, bandwidth_hz, two_sd_rms] = numbers;
        let is_sound = numbers.iter().all(|number| number.is_normal() && *number > 0.0);
        is_sound.then_some(Self { power, high_power, bandwidth_hz, two_sd_rms })
    }
}
