//! What the analyzers report. Times are seconds since the last reset, with filter delays taken
//! out. Amplitudes are in the input's unit.

use super::{ArBlock, ForceLevel, Kept, Response, Rest, Velocity};
use crate::reference::TrueFrame;

/// One result, as a plain value that can cross a lock-free queue.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Event {
    /// A window was measured.
    Frame(Frame),
    /// The spectrum of the frame just reported, at most ten times a second.
    Spectrum(Spectrum),
    /// A stretch that overlaps no other of its length was measured.
    Epoch(Epoch),
    /// A tenth of a second of the cleaned signal, in outline.
    Trace(Trace),
    /// A burst may have begun. A `Burst` or a `Withdrawn` follows. A second `Onset` before that
    /// corrects the time of the first.
    Onset(Onset),
    /// The last onset was no burst after all.
    Withdrawn,
    /// A burst ended.
    Burst(Burst),
    /// Mains hum is present. Repeated every second while it lasts.
    Mains(Mains),
    /// The level that counts as rest, with the end of each burst.
    Rest(Rest),
    /// From an [`ArTracker`](super::ArTracker).
    Ar(ArBlock),
    /// From a [`VelocityMeter`](super::VelocityMeter).
    Velocity(Velocity),
    /// From an [`EvokedMeter`](super::EvokedMeter).
    Response(Response),
    /// From a [`ForceMeter`](super::ForceMeter).
    Force(ForceLevel),
    /// From a [`Rig`](super::Rig) that keeps the signal.
    Kept(Kept),
    /// From a rig's [`ReferenceMeter`](crate::reference::ReferenceMeter).
    Reference(TrueFrame),
}

bitflags::bitflags! {
    /// What may be wrong with a measurement.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub struct Flags: u16 {
        /// There is no signal, so frequencies are blank.
        const SILENT = 1;
        /// The input touched full scale or has flat tops.
        const CLIPPING = 1 << 1;
        /// Hum that was not subtracted holds over 2 % of the power.
        const MAINS = 1 << 2;
        /// Over half of the input's power lies outside the band.
        const OUT_OF_BAND = 1 << 3;
        /// The input held NaN, infinite or absurd values, so everything is blank.
        const INVALID_SAMPLES = 1 << 4;
        /// The level changed within the window by more than chance explains.
        const NON_STATIONARY = 1 << 5;
        /// The burst was under way when the take began.
        const CUT_AT_START = 1 << 6;
        /// The burst was under way when the take ended.
        const CUT_AT_END = 1 << 7;
        /// The burst outlasted the signal that is kept, so its measures must come from frames.
        const FROM_FRAMES = 1 << 8;
        /// The two channels are too unlike to give a velocity.
        const POOR_CORRELATION = 1 << 9;
        /// The signal reaches both channels nearly at once.
        const NOT_TRAVELLING = 1 << 10;
        /// The next stimulus came inside an evoked response's window, which ends before it.
        const WINDOW_SHORTENED = 1 << 11;
        /// An evoked response reaches past its window or into noise, so its times are blank.
        const UNCLEAR_EDGES = 1 << 12;
        /// The input comes close to zero and never passes it.
        const RECTIFIED = 1 << 13;
    }
}

/// The measures of one stretch of signal. `None` is undefined.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Measures {
    /// The frequency that halves the power inside the band.
    pub mdf_hz: Option<f32>,
    /// The power-weighted mean frequency inside the band.
    pub mnf_hz: Option<f32>,
    /// The middle of the strongest 5 Hz of the spectrum.
    pub peak_hz: Option<f32>,
    /// The power below the split over the power above it.
    pub low_high_ratio: Option<f32>,
    /// Root mean square.
    pub rms: Option<f32>,
    /// Average rectified value.
    pub arv: Option<f32>,
    /// The power over that of rest, once rest is known.
    pub snr_db: Option<f32>,
    /// What may be wrong.
    pub flags: Flags,
}

/// One window.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Frame {
    /// The window's centre.
    pub time_s: f64,
    /// The window's own values, unsmoothed.
    pub measures: Measures,
    /// The RMS of the input about its mean, at all frequencies.
    pub input_rms: Option<f32>,
    /// What the servo tracker showed at `time_s`, if it is on.
    pub servo_mdf_hz: Option<f32>,
    /// The whitened estimate of the RMS, if it is on.
    pub whitened_rms: Option<f32>,
}

/// A coarse spectrum.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Spectrum {
    /// The centre of its window.
    pub time_s: f64,
    /// The power in equal slices of the band, from its lower edge up.
    pub power: [f32; Self::SLICES],
}

impl Spectrum {
    /// How many slices the band is cut into.
    pub const SLICES: usize = 48;
}

/// The median frequency of half a second, or of one exercise cycle (Cho's series A and B).
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Epoch {
    /// The centre.
    pub time_s: f64,
    /// Whether it is a cycle long.
    pub is_cycle: bool,
    /// The median frequency.
    pub mdf_hz: f32,
}

/// A hundredth of a second of the cleaned signal.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct TraceCell {
    /// The lowest sample.
    pub min: f32,
    /// The highest sample.
    pub max: f32,
    /// Root mean square.
    pub rms: f32,
}

/// The outline of the cleaned signal.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Trace {
    /// The start of the first cell.
    pub time_s: f64,
    /// One cell after another.
    pub cells: [TraceCell; 10],
    /// The largest magnitude in the input, before any filter.
    pub input_peak: f32,
    /// Whether the input clipped or was invalid.
    pub flags: Flags,
}

impl Trace {
    /// The length of a cell.
    pub const CELL_S: f64 = 0.01;
}

/// The start of a burst.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Onset {
    /// The best estimate of the start so far.
    pub onset_s: f64,
    /// When the detector decided.
    pub detected_s: f64,
}

/// One period of activity.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Burst {
    /// The best estimate of the start.
    pub onset_s: f64,
    /// The best estimate of the end.
    pub offset_s: f64,
    /// When the detector decided that it had begun.
    pub detected_s: f64,
    /// The measures of the part that the settings name.
    pub measures: Measures,
}

/// Mains hum.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Mains {
    /// The fundamental.
    pub hz: f64,
    /// The RMS of all harmonics inside the band.
    pub rms: f32,
    /// Whether it is being subtracted.
    pub removed: bool,
}
