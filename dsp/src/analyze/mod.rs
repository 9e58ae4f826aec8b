//! Measures EMG: guard, decimate, band-pass, cancel mains, then spectrum, amplitude and onset.

mod analyzer;
mod bursts;
mod conditioner;
mod epochs;
mod event;
mod frames;
mod grid;
mod guard;
mod hindsight;
mod keeper;
mod mains;
mod marks;
mod methods;
mod mvc;
mod onset;
mod periodogram;
mod rig;
mod settings;
mod signal;
mod trace;

pub use analyzer::{Analyzer, Design};
pub use event::{
    Burst, Epoch, Event, Flags, Frame, Mains, Measures, Onset, Spectrum, Trace, TraceCell,
};
pub use hindsight::{Hindsight, KnownBurst};
pub use keeper::Kept;
pub use methods::*;
pub use mvc::{MvcCapture, MvcStage};
pub use onset::Rest;
pub use rig::{Input, Lane, Rig, RigSettings, Role};
pub use settings::{AnalyzerSettings, Detector, MainsMode, OnsetSettings};

use crate::error::{Error, check_range};

pub(crate) fn check_rate(rate_hz: f64) -> Result<(), Error> {
    check_range("the sample rate", rate_hz, 200.0..=768_000.0, "samples/s")
}

fn samples(seconds: f64, rate_hz: f64) -> u64 {
    (seconds * rate_hz).round() as u64
}
