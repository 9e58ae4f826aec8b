use crate::Band;
use crate::error::{Error, check_range};

/// Which mains hum is subtracted. Hum is looked for, and reported, in every mode.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum MainsMode {
    /// Whichever of 50 and 60 Hz is found.
    #[default]
    Auto,
    /// Only 50 Hz.
    Hz50,
    /// Only 60 Hz.
    Hz60,
    /// None.
    Off,
}

/// The ways of finding onset and offset.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Detector {
    /// A likelihood-ratio test on the variance that learns the resting level and back-dates edges.
    #[default]
    Adaptive,
    /// The 25 ms RMS stays above the resting mean + 2 SD for 20 ms (De Luca 1997). Rest is the
    /// first half second unless it is marked. The other onset settings do not apply.
    TwoSd,
}

/// How bursts are found.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct OnsetSettings {
    /// The method.
    pub detector: Detector,
    /// From 0 to 1. The power must pass 5 times that of rest at 0, twice at 0.5, 1.25 times at 1.
    pub sensitivity: f64,
    /// Shorter activity is not a burst.
    pub shortest_burst_s: f64,
    /// A shorter pause does not end a burst.
    pub shortest_gap_s: f64,
}

impl Default for OnsetSettings {
    fn default() -> Self {
        Self {
            detector: Detector::default(),
            sensitivity: 0.5,
            shortest_burst_s: 0.05,
            shortest_gap_s: 0.1,
        }
    }
}

/// What an [`Analyzer`](super::Analyzer) measures. Start from `default()` and change fields.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct AnalyzerSettings {
    /// The length of a frame, from 0.1 to 8 s.
    pub window_s: f64,
    /// The time from one frame to the next, from 0.01 to 8 s.
    pub hop_s: f64,
    /// The band. Its upper edge is at most 900 Hz, and is lowered to 45 % of the sample rate.
    pub band: Band,
    /// Where the low-to-high power ratio divides the band.
    pub split_hz: f64,
    /// Which hum is subtracted.
    pub mains: MainsMode,
    /// The corner of a first-order high-pass in the signal's path, to be undone. 0 is none.
    pub interface_high_pass_hz: f64,
    /// Whether 1.0 is the recorder's full scale, as it is in audio. If not, clipping shows only by
    /// its flat tops, and only a constant counts as silence.
    pub full_scale_known: bool,
    /// How bursts are found.
    pub onset: OnsetSettings,
    /// Where the measured part of a burst starts and ends, as shares of its length.
    pub burst_part: (f64, f64),
    /// The length of one exercise cycle, for the long [`Epoch`](super::Epoch)s.
    pub cycle_s: f64,
    /// Turns the servo tracker on, with this time constant for EMG-like noise.
    pub servo_time_constant_s: Option<f64>,
    /// Turns the whitened amplitude estimate on.
    pub whitening: bool,
}

impl Default for AnalyzerSettings {
    fn default() -> Self {
        Self {
            window_s: 1.0,
            hop_s: 0.1,
            band: Band::default(),
            split_hz: 80.0,
            mains: MainsMode::default(),
            interface_high_pass_hz: 0.0,
            full_scale_known: true,
            onset: OnsetSettings::default(),
            burst_part: (0.25, 0.75),
            cycle_s: 2.4,
            servo_time_constant_s: None,
            whitening: false,
        }
    }
}

pub(super) const LONGEST_WINDOW_S: f64 = 8.0;
pub(super) const HIGHEST_BAND_HZ: f64 = 900.0;

impl AnalyzerSettings {
    /// Names the first setting that is out of range.
    pub fn check(&self) -> Result<(), Error> {
        check_range("the window", self.window_s, 0.1..=LONGEST_WINDOW_S, "s")?;
        check_range("the hop", self.hop_s, 0.01..=LONGEST_WINDOW_S, "s")?;
        self.band.check(HIGHEST_BAND_HZ)?;
        check_range("the band ratio's split", self.split_hz, 10.0..=500.0, "Hz")?;
        check_range("the interface's high-pass", self.interface_high_pass_hz, 0.0..=100.0, "Hz")?;
        check_range("the sensitivity", self.onset.sensitivity, 0.0..=1.0, "")?;
        check_range("the shortest burst", self.onset.shortest_burst_s, 0.01..=2.0, "s")?;
        check_range("the shortest gap", self.onset.shortest_gap_s, 0.02..=2.0, "s")?;
        let (from, to) = self.burst_part;
        check_range("the start of a burst's measured part", from * 100.0, 0.0..=90.0, "%")?;
        let least_end = (from * 100.0).floor() + 5.0;
        check_range("the end of a burst's measured part", to * 100.0, least_end..=100.0, "%")?;
        check_range("the exercise cycle", self.cycle_s, 0.5..=LONGEST_WINDOW_S, "s")?;
        let servo_s = self.servo_time_constant_s.unwrap_or(1.0);
        check_range("the servo's time constant", servo_s, 0.2..=10.0, "s")
    }

    pub(super) fn at_rate(self, rate_hz: f64) -> Self {
        Self { band: self.band.below(0.45 * rate_hz), ..self }
    }
}
