use crate::setting::{self, choices};
use crate::{Band, Error};

choices! {
    /// Which mains hum is subtracted. Hum is looked for, and reported, in every mode.
    MainsMode {
        /// Whichever of 50 and 60 Hz is found.
        #[default]
        Auto = "auto",
        /// Only 50 Hz.
        Hz50 = "50",
        /// Only 60 Hz.
        Hz60 = "60",
        /// None.
        Off = "off",
    }
}

impl MainsMode {
    /// Whether hum of the mains at `nominal_hz`, which is 50 or 60, is subtracted.
    pub fn removes(self, nominal_hz: f64) -> bool {
        match self {
            Self::Auto => true,
            Self::Hz50 => nominal_hz == 50.0,
            Self::Hz60 => nominal_hz == 60.0,
            Self::Off => false,
        }
    }
}

choices! {
    /// The ways of finding onset and offset.
    Detector {
        /// A likelihood-ratio test on the variance that learns the resting level and back-dates
        /// edges.
        #[default]
        Adaptive = "adaptive",
        /// The 25 ms RMS stays above the resting mean + 2 SD for 20 ms (De Luca 1997). Rest is the
        /// first half second unless it is marked. The other onset settings do not apply.
        TwoSd = "2sd",
    }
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

impl OnsetSettings {
    /// How many times the power of rest that of activity is at least, at this sensitivity.
    pub fn least_power_over_rest(&self) -> f32 {
        /// A burst adds this many times the resting power at a sensitivity of 0, and the inverse at 1.
        const EXCESS_AT_LEAST_SENSITIVITY: f32 = 4.0;
        1.0 + EXCESS_AT_LEAST_SENSITIVITY.powf(1.0 - 2.0 * self.sensitivity as f32)
    }
}

impl Default for OnsetSettings {
    fn default() -> Self {
        Self {
            detector: Detector::default(),
            sensitivity: setting::SENSITIVITY.default,
            shortest_burst_s: setting::SHORTEST_BURST_S.default,
            shortest_gap_s: setting::SHORTEST_GAP_S.default,
        }
    }
}

/// What an [`Analyzer`](super::Analyzer) measures. Start from `default()` and change fields.
/// [`setting`] has their ranges.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct AnalyzerSettings {
    /// The length of a frame.
    pub window_s: f64,
    /// The time from one frame to the next.
    pub hop_s: f64,
    /// The band. Its upper edge is lowered to 45 % of the sample rate.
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
            window_s: setting::WINDOW_S.default,
            hop_s: setting::HOP_S.default,
            band: Band::default(),
            split_hz: setting::SPLIT_HZ.default,
            mains: MainsMode::default(),
            interface_high_pass_hz: setting::INTERFACE_HIGH_PASS_HZ.default,
            full_scale_known: true,
            onset: OnsetSettings::default(),
            burst_part: (
                setting::BURST_PART_FROM_PERCENT.default / 100.0,
                setting::BURST_PART_TO_PERCENT.default / 100.0,
            ),
            cycle_s: setting::CYCLE_S.default,
            servo_time_constant_s: None,
            whitening: false,
        }
    }
}

pub(super) const LONGEST_WINDOW_S: f64 = setting::WINDOW_S.highest;
pub(super) const HIGHEST_BAND_HZ: f64 = setting::BAND_HIGH_HZ.highest;
/// Filters need room between the band and half the sample rate.
const HIGHEST_SHARE_OF_RATE: f64 = 0.45;

impl AnalyzerSettings {
    /// Names the first setting that is out of range.
    pub fn check(&self) -> Result<(), Error> {
        setting::WINDOW_S.check(self.window_s)?;
        setting::HOP_S.check(self.hop_s)?;
        self.band.check(HIGHEST_BAND_HZ)?;
        setting::SPLIT_HZ.check(self.split_hz)?;
        setting::INTERFACE_HIGH_PASS_HZ.check(self.interface_high_pass_hz)?;
        setting::SENSITIVITY.check(self.onset.sensitivity)?;
        setting::SHORTEST_BURST_S.check(self.onset.shortest_burst_s)?;
        setting::SHORTEST_GAP_S.check(self.onset.shortest_gap_s)?;
        let (from, to) = self.burst_part;
        setting::BURST_PART_FROM_PERCENT.check(from * 100.0)?;
        let least_end = (from * 100.0).floor() + setting::BURST_PART_TO_PERCENT.lowest;
        setting::BURST_PART_TO_PERCENT.at_least(least_end).check(to * 100.0)?;
        setting::CYCLE_S.check(self.cycle_s)?;
        self.servo_time_constant_s.map_or(Ok(()), |it| setting::SERVO_TIME_CONSTANT_S.check(it))
    }

    /// For tests that no front end forgets a setting. Every field is away from its default, and a
    /// new field does not compile until it is here too.
    #[doc(hidden)]
    pub fn all_changed() -> Self {
        Self {
            window_s: 0.5,
            hop_s: 0.25,
            band: Band { low_hz: 30.0, high_hz: 400.0 },
            split_hz: 90.0,
            mains: MainsMode::Hz60,
            interface_high_pass_hz: 12.0,
            full_scale_known: false,
            onset: OnsetSettings {
                detector: Detector::TwoSd,
                sensitivity: 0.75,
                shortest_burst_s: 0.125,
                shortest_gap_s: 0.25,
            },
            burst_part: (0.5, 1.0),
            cycle_s: 3.0,
            servo_time_constant_s: Some(2.0),
            whitening: true,
        }
    }

    pub(super) fn at_rate(self, rate_hz: f64) -> Self {
        Self { band: self.band.below(HIGHEST_SHARE_OF_RATE * rate_hz), ..self }
    }
}
