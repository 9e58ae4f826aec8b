//! A filter's edge well inside the band: a flank of the spectrum that is steeper than a muscle's.
//!
//! The flanks are described by where they are 6, 20 and 40 dB under the peak.

use myobench_dsp::Band;
use myobench_results::{Warning, WarningCode};

use super::spectrum::Spectrum;

const STEPS_PER_OCTAVE: f64 = 24.0;
/// Each level is the mean over this many octaves.
const SMOOTHING_OCTAVES: f64 = 1.0 / 3.0;
const LOWEST_HZ: f64 = 10.0;
/// Fewer segments scatter too much to show a flank's shape.
const LEAST_SEGMENTS: f64 = 3.0;
const SHOULDER_DB: f64 = 6.0;
const FLANK_DB: f64 = 20.0;
const FOOT_DB: f64 = 40.0;
/// A foot is the flank's own, and not a floor of noise, if the spectrum goes on down to this.
const UNDER_FOOT_DB: f64 = 45.0;

/// A muscle's spectrum rises by about 6 dB an octave, which takes 2.3 octaves from flank to
/// shoulder. A second-order high-pass takes 1.3.
const WIDEST_HIGH_PASS_OCTAVES: f64 = 1.35;
/// A high-pass matters if it is still 20 dB down at this many times the band's lower edge.
const LEAST_FLANK_OVER_EDGE: f64 = 1.3;
/// A muscle's spectrum falls by 10 to 25 dB an octave, so it is wider than this from shoulder to foot.
const WIDEST_LOW_PASS_OCTAVES: f64 = 1.35;
/// A low-pass matters if it is already 40 dB down at this share of the band's upper edge.
const MOST_FOOT_OVER_EDGE: f64 = 0.7;
/// A filter settles to one slope. Smooth pulses, as of simulated action potentials, fall ever faster:
/// for a Gaussian the upper part of the flank is 1.4 times as wide as the lower.
const MOST_UPPER_OVER_LOWER_WIDTH: f64 = 1.1;
/// Not even they fall from flank to foot in fewer octaves than this.
const WIDEST_CLIFF_OCTAVES: f64 = 0.36;

/// A gentle filter shows only against real muscles, and in a mean of this many segments.
const LEAST_SEGMENTS_FOR_GENTLE: f64 = 8.0;
/// The fall from 1.6–2 times the median to 3.2–4 times is under 17 dB in 98 % of 193 real holds, and
/// over 18.7 dB behind a third-order low-pass at 60 or 100 Hz.
const OCTAVE_OVER_MEDIAN: [f64; 2] = [1.6, 2.0];
const MOST_FALL_DB: f64 = 18.0;
/// In none of 282 real channels is the density at 20–30 Hz this far under the peak. Behind a low cut
/// it also rises faster than a muscle's to the octave above.
const LOWEST_OCTAVE_HZ: [f64; 2] = [20.0, 30.0];
const MOST_UNDER_PEAK_DB: f64 = 10.0;
const MOST_RISE_DB: f64 = 7.0;

pub(super) fn warning(spectrum: &Spectrum) -> Option<Warning> {
    if spectrum.segments < LEAST_SEGMENTS {
        return None;
    }
    // Ordinary amplifiers cut at the usual band, which is no fault if a wider one is measured.
    let usual = Band::default();
    let low_hz = spectrum.band.low_hz.max(usual.low_hz);
    let high_hz = spectrum.band.high_hz.min(usual.high_hz);
    let [lower, upper] = Flank::both(spectrum)?;
    let shows_gentle = spectrum.segments >= LEAST_SEGMENTS_FOR_GENTLE;
    let gentle_hz =
        |flank: &Flank, is_cut: bool| flank.hz_at(SHOULDER_DB).filter(|_| shows_gentle && is_cut);
    let from_hz = high_pass_hz(&lower, low_hz).or(gentle_hz(&lower, lacks_lows(spectrum, &lower)));
    let to_hz =
        low_pass_hz(&upper, high_hz).or(gentle_hz(&upper, lacks_highs(spectrum, &upper, high_hz)));
    let passed = match [from_hz, to_hz] {
        [Some(from_hz), Some(to_hz)] => format!("only about {from_hz:.0}–{to_hz:.0} Hz"),
        [Some(from_hz), None] => format!("little below {from_hz:.0} Hz"),
        [None, Some(to_hz)] => format!("little above {to_hz:.0} Hz"),
        [None, None] => return None,
    };
    Some(WarningCode::NarrowBand.with(
        format!(
            "A filter in the recording chain has passed {passed}. The frequencies are then partly the \
             filter's, and fatigue can read half as large as it is, or less. Set the amplifier, its firmware and \
             its software to pass {low_hz:.0}–{high_hz:.0} Hz, or record the unfiltered signal."
        ),
    ))
}

/// From the mean between two frequencies to that an octave higher.
fn rise_db(spectrum: &Spectrum, [from_hz, to_hz]: [f64; 2]) -> f64 {
    10.0 * (spectrum.mean(2.0 * from_hz, 2.0 * to_hz).power / spectrum.mean(from_hz, to_hz).power)
        .log10()
}

fn lacks_lows(spectrum: &Spectrum, lower: &Flank) -> bool {
    let [from_hz, to_hz] = LOWEST_OCTAVE_HZ;
    let lowest = lower.0.iter().find(|point| point.hz <= (from_hz + to_hz) / 2.0);
    spectrum.band.low_hz <= from_hz
        && lowest.is_some_and(|point| point.under_peak_db > MOST_UNDER_PEAK_DB)
        && rise_db(spectrum, LOWEST_OCTAVE_HZ) > MOST_RISE_DB
}

fn lacks_highs(spectrum: &Spectrum, upper: &Flank, band_edge_hz: f64) -> bool {
    let octave_hz = OCTAVE_OVER_MEDIAN.map(|times| times * spectrum.median_hz());
    // Any amplifier falls off at the band's own edge.
    2.0 * octave_hz[1] < MOST_FOOT_OVER_EDGE * band_edge_hz
        && -rise_db(spectrum, octave_hz) > MOST_FALL_DB
        && !upper.is_of_smooth_pulses()
}

fn high_pass_hz(flank: &Flank, band_edge_hz: f64) -> Option<f64> {
    let shoulder_hz = flank.hz_at(SHOULDER_DB)?;
    let flank_hz = flank.hz_at(FLANK_DB)?;
    let is_steep = (shoulder_hz / flank_hz).log2() < WIDEST_HIGH_PASS_OCTAVES;
    (is_steep && flank_hz > LEAST_FLANK_OVER_EDGE * band_edge_hz).then_some(shoulder_hz)
}

fn low_pass_hz(flank: &Flank, band_edge_hz: f64) -> Option<f64> {
    flank.hz_at(UNDER_FOOT_DB)?;
    let shoulder_hz = flank.hz_at(SHOULDER_DB)?;
    let foot_hz = flank.hz_at(FOOT_DB)?;
    let is_steep = (foot_hz / shoulder_hz).log2() < WIDEST_LOW_PASS_OCTAVES;
    let is_filter = is_steep && !flank.is_of_smooth_pulses();
    (is_filter && foot_hz < MOST_FOOT_OVER_EDGE * band_edge_hz).then_some(shoulder_hz)
}

#[derive(Clone, Copy)]
struct Point {
    hz: f64,
    under_peak_db: f64,
}

/// The smoothed spectrum from its peak outward.
struct Flank(Vec<Point>);

impl Flank {
    /// The lower and the upper.
    fn both(spectrum: &Spectrum) -> Option<[Self; 2]> {
        let steps_hz = (0..).map(|step| LOWEST_HZ * (f64::from(step) / STEPS_PER_OCTAVE).exp2());
        let steps_hz: Vec<_> = steps_hz.take_while(|&hz| hz < spectrum.highest_hz).collect();
        let reach = (SMOOTHING_OCTAVES / 2.0).exp2();
        let powers: Vec<_> =
            steps_hz.iter().map(|hz| spectrum.mean(hz / reach, hz * reach).power).collect();
        let band_hz = spectrum.band.low_hz..=spectrum.band.high_hz;
        let in_band = (0..powers.len()).filter(|&step| band_hz.contains(&steps_hz[step]));
        let peak = in_band.max_by(|&a, &b| powers[a].total_cmp(&powers[b]))?;
        let point = |step: usize| Point {
            hz: steps_hz[step],
            under_peak_db: 10.0 * (powers[peak] / powers[step]).log10(),
        };
        Some([
            Self((0..=peak).rev().map(point).collect()),
            Self((peak..powers.len()).map(point).collect()),
        ])
    }

    /// Whether an upper flank falls ever faster, but is no cliff.
    fn is_of_smooth_pulses(&self) -> bool {
        let [Some(shoulder_hz), Some(flank_hz), Some(foot_hz)] =
            [SHOULDER_DB, FLANK_DB, FOOT_DB].map(|under_peak_db| self.hz_at(under_peak_db))
        else {
            return false;
        };
        let upper_octaves = (flank_hz / shoulder_hz).log2();
        let lower_octaves = (foot_hz / flank_hz).log2();
        upper_octaves >= MOST_UPPER_OVER_LOWER_WIDTH * lower_octaves
            && lower_octaves >= WIDEST_CLIFF_OCTAVES
    }

    /// Where it goes this far under the peak for good, so that a hole is no edge.
    fn hz_at(&self, under_peak_db: f64) -> Option<f64> {
        let last_above = self.0.iter().rposition(|point| point.under_peak_db < under_peak_db)?;
        let above = self.0[last_above];
        let below = self.0.get(last_above + 1)?;
        let share =
            (under_peak_db - above.under_peak_db) / (below.under_peak_db - above.under_peak_db);
        Some(above.hz + share * (below.hz - above.hz))
    }
}
