//! The default, range and unit of every number that the generator can be given.
//!
//! Its settings, their checks, the command's flags and the plugin's parameters read them from here.

use std::ops::RangeInclusive;

use crate::setting::Setting;

const fn of(
    what: &'static str,
    default: f64,
    range: RangeInclusive<f64>,
    unit: &'static str,
) -> Setting {
    Setting { what, default, lowest: *range.start(), highest: *range.end(), unit }
}

/// The median or mean frequency that is aimed at.
pub const FREQUENCY_HZ: Setting = of("the target frequency", 100.0, 10.0..=600.0, "Hz");
/// The muscle's RMS. A fault's level has the same range.
pub const LEVEL_DBFS: Setting = of("the level", -24.0, -200.0..=0.0, "dBFS");
/// When a trajectory begins.
pub const START_S: Setting = of("a trajectory's start", 0.0, 0.0..=86_400.0, "s");
/// How long a ramp or a decay takes.
pub const DURATION_S: Setting = of("a trajectory's duration", 30.0, 1e-6..=86_400.0, "s");
/// Where a trajectory of the frequency ends.
pub const END_RATIO: Setting = of("the end frequency", 0.6, 0.01..=100.0, "times the target");
/// The low end of a trajectory of the amplitude.
pub const LOW_RATIO: Setting = of("the low amplitude", 0.25, 0.0..=1.0, "times the level");
/// Cycles of a sine, or bursts.
pub const CYCLE_HZ: Setting = of("the cycle rate", 0.5, 0.001..=20.0, "Hz");
/// From a burst's onset to its offset.
pub const DUTY: Setting = of("a burst's share", 0.5, 0.01..=0.99, "of a cycle");
/// A burst's rise, and its fall.
pub const RISE_S: Setting = of("the rise time", 0.01, 0.0..=10.0, "s");
/// What drives the motor units.
pub const FORCE: Setting = of("the force", 0.5, 0.0..=1.0, "times full force");
/// How much a unit's potential shortens after its recruitment.
pub const SHORTENING: Setting = of("the shortening", 0.23, 0.0..=0.5, "of an action potential");
/// How often an M-wave comes.
pub const STIMULUS_HZ: Setting = of("the stimulation rate", 20.0, 0.1..=50.0, "Hz");
/// How fast the signal travels to a second electrode.
pub const VELOCITY_M_S: Setting = of("the conduction velocity", 4.0, 1.0..=10.0, "m/s");
/// How far that is.
pub const SPACING_MM: Setting = of("the electrode spacing", 10.0, 4.0..=50.0, "mm");
/// The hum's fundamental.
pub const HUM_HZ: Setting = of("the hum frequency", 50.0, 40.0..=70.0, "Hz");
/// The mean pace of a heartbeat.
pub const HEARTBEATS_PER_MIN: Setting = of("the heart rate", 72.0, 40.0..=180.0, "a minute");
/// How often a spike comes.
pub const SPIKES_PER_MIN: Setting = of("the rate of spikes", 12.0, 1.0..=600.0, "a minute");
/// How often the signal is lost.
pub const DROP_OUTS_PER_MIN: Setting = of("the rate of drop-outs", 0.0, 0.0..=30.0, "a minute");
/// How long it is lost for.
pub const DROP_OUT_S: Setting = of("a drop-out's length", 0.2, 0.001..=1.0, "s");
/// The time of a point of a drawn course.
pub const POINT_S: Setting = of("the time of each next point", 0.0, 0.0..=86_400.0, "s");
/// How far a person's level strays. With the noise's own 0.6 dB, it is the 1.6 dB of real holds.
pub const LEVEL_WANDER_DB: Setting = of("the level's wander", 1.5, 0.0..=6.0, "dB");
/// How far a person's frequency strays.
pub const FREQUENCY_WANDER: Setting =
    of("the frequency's wander", 0.02, 0.0..=0.1, "times the frequency");
