//! The contents of `summary.json`.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::{
    Agreement, ChannelInfo, Curve, ForcePoint, Hold, Line, Marker, PacedRepetitions, Reason,
    Review, SetKind, Setup, Spectra, Verdict, Warning,
};

pub(crate) const FORMAT: u64 = 1;
/// From a share in a second to percent in a minute.
pub(crate) const PERCENT_PER_MIN: f64 = 100.0 * 60.0;

/// The findings of a take.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Summary {
    /// The version of the folder's layout.
    pub format: u64,
    /// The release that wrote it.
    pub version: String,
    /// False while the take goes on, and in a folder that a crash left.
    pub complete: bool,
    /// Whether these are the live results of a take that is still to be reviewed.
    pub provisional: bool,
    /// The take's length.
    pub duration_s: f64,
    /// The median conduction velocity of all windows that have one.
    pub velocity_m_s: Option<f64>,
    /// The origin and the settings.
    #[serde(flatten)]
    pub setup: Setup,
    /// More on conduction velocity, if it was measured.
    pub velocity: Option<VelocitySummary>,
    /// The hold, if there is a rule for one and it began.
    pub hold: Option<Hold>,
    /// Why there is none, though there is a rule.
    pub no_hold: Option<String>,
    /// What came of the repetitions, if a cue paced them.
    pub paced_repetitions: Option<PacedRepetitions>,
    /// What the user marked, in order of time.
    pub markers: Vec<Marker>,
    /// The findings of each channel.
    pub channels: Vec<ChannelSummary>,
}

impl Summary {
    /// Each warning once, the worst first, with the channels that it applies to.
    pub fn grouped_warnings(&self) -> Vec<(&Warning, Vec<&ChannelInfo>)> {
        let mut grouped: Vec<(&Warning, Vec<&ChannelInfo>)> = Vec::new();
        for channel in &self.channels {
            for warning in &channel.warnings {
                match grouped.iter_mut().find(|(other, _)| *other == warning) {
                    Some((_, channels)) => channels.push(&channel.info),
                    None => grouped.push((warning, vec![&channel.info])),
                }
            }
        }
        grouped.sort_by_key(|(warning, _)| std::cmp::Reverse(warning.level));
        grouped
    }
}

/// The findings of one channel.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct ChannelSummary {
    /// Its identity and calibration.
    #[serde(flatten)]
    pub info: ChannelInfo,
    /// The frequency of the hum, if any was found.
    pub mains_hz: Option<f64>,
    /// Whether its numbers can be used.
    pub verdict: Verdict,
    /// What to know before trusting them.
    pub warnings: Vec<Warning>,
    /// The take's parts, in order.
    pub sets: Vec<SetSummary>,
    /// The trend over time of the longest set, or across the sets if all are brief. `None` if there
    /// is too little to fit.
    pub fatigue: Option<Fatigue>,
    /// The name of its [`Reading`](crate::Reading), if it has one.
    pub reading: Option<String>,
    /// How the frames agree with the reference tone, if the take has one.
    pub agreement: Option<Agreement>,
    /// Why there is no trend.
    pub no_trend: Option<String>,
    /// In its place, the median frequency of each of the first twelve bursts.
    pub first_bursts_mdf_hz: Vec<Option<f32>>,
    /// The seconds of the take whose windows are in no trend, for each reason.
    pub left_out_s: BTreeMap<Reason, f64>,
    /// What the review found, if there was one.
    pub review: Option<Review>,
    /// How many bursts there were.
    pub bursts: usize,
    /// The trend across the repetitions of those sets; `None` if there are under four.
    pub repetitions: Option<Repetitions>,
    /// The RMS at rest.
    pub rest_rms: Option<f64>,
    /// The median of the fitted frames' signal-to-noise ratios.
    pub snr_db: Option<f64>,
    /// The trends of evoked responses, if they were measured.
    pub evoked: Option<EvokedSummary>,
    /// Amplitude against force, if there was a force signal.
    pub force_curve: Vec<ForcePoint>,
    /// The spectrum at the start and at the end of activity, or of the hold if that is fitted.
    pub spectra: Spectra,
}

impl ChannelSummary {
    /// The trends of the holds and the sets of repetitions besides the channel's own.
    pub fn other_trends(&self) -> impl Iterator<Item = &Fatigue> {
        let others = self.sets.iter().filter(|set| !set.is_headline && set.kind != SetKind::Brief);
        others.flat_map(|set| &set.fatigue)
    }

    /// A series over time with NaN between the sets, so that no line is drawn across their pauses.
    pub fn broken_between_sets(&self, points: Vec<[f64; 2]>) -> Vec<[f64; 2]> {
        let set_of = |point: &[f64; 2]| self.sets.partition_point(|set| set.span_s[0] <= point[0]);
        let sets = points.chunk_by(|a, b| set_of(a) == set_of(b));
        let ended =
            sets.flat_map(|own| own.iter().copied().chain([[own[own.len() - 1][0], f64::NAN]]));
        ended.collect()
    }
}

/// The findings of one set.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct SetSummary {
    /// What it consists of.
    pub kind: SetKind,
    /// Its start and its end.
    pub span_s: [f64; 2],
    /// Whether the channel's own trend is this set's, or runs across it.
    pub is_headline: bool,
    /// Its trend over time; `None` if there is too little to fit.
    pub fatigue: Option<Fatigue>,
    /// The trend across its repetitions; `None` if there are under four.
    pub repetitions: Option<Repetitions>,
    /// The plain mean over its activity.
    pub mean_mdf_hz: Option<f64>,
    /// Likewise.
    pub mean_mnf_hz: Option<f64>,
    /// Likewise.
    pub mean_rms: Option<f64>,
    /// Of a brief set after a longer one: its mean MDF over the initial MDF of that one.
    pub mdf_share_of_start: Option<f64>,
}

/// The trend of median frequency over time, and likewise of mean frequency and RMS.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Fatigue {
    /// The line's value at the start of activity.
    pub initial_mdf_hz: f64,
    /// Its value at the end.
    pub final_mdf_hz: f64,
    /// Its slope.
    pub slope_hz_per_s: f64,
    /// The slope's 95 % interval.
    pub slope_ci95: [f64; 2],
    /// The slope over the initial value.
    pub slope_percent_per_min: Option<f64>,
    /// Its 95 % interval, which allows for the error of the initial value.
    pub slope_percent_per_min_ci95: Option<[f64; 2]>,
    /// The share of the unsmoothed frames' variance that the line explains.
    pub r2: f64,
    /// (initial − final) / initial.
    pub fatigue_index: Option<f64>,
    /// Its 95 % interval.
    pub fatigue_index_ci95: Option<[f64; 2]>,
    /// The start and the end of activity.
    pub span_s: [f64; 2],
    /// The line, for drawing.
    pub line: Line,
    /// The course, if it is plainly no line. The other fields are still those of the line.
    pub curve: Option<Curve>,
    /// 1 − mean / initial, with the curve's initial value if there is one.
    pub area_ratio: Option<f64>,
    /// Whether bursts were fitted, since they are shorter than a window.
    pub from_repetitions: bool,
    /// The same for mean frequency.
    pub mnf: Option<Trend>,
    /// The same for RMS.
    pub rms: Option<Trend>,
    /// The same for RMS in %MVC, if there is an MVC.
    pub percent_mvc: Option<Trend>,
}

/// The regression of some measure on time, or on the number of the repetition.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Trend {
    /// The line's value at the start.
    pub initial: f64,
    /// Its value at the end.
    #[serde(rename = "final")]
    pub last: f64,
    /// Its slope per second, or per repetition.
    pub slope: f64,
    /// The slope's 95 % interval.
    pub slope_ci95: [f64; 2],
    /// The slope over the initial value; only for trends over time.
    pub slope_percent_per_min: Option<f64>,
    /// The share of the variance that the line explains.
    pub r2: f64,
    /// (initial − final) / initial, if the initial value is positive.
    pub fatigue_index: Option<f64>,
    /// Its 95 % interval.
    pub fatigue_index_ci95: Option<[f64; 2]>,
}

impl Fatigue {
    /// The median frequency at the start and at the end: the curve's, or else the line's.
    pub fn ends_hz(&self) -> [f64; 2] {
        let of_line = [self.initial_mdf_hz, self.final_mdf_hz];
        self.curve.map_or(of_line, |curve| [curve.initial_mdf_hz, curve.final_mdf_hz])
    }

    /// Points to draw the curve by, or else the line.
    pub fn course(&self) -> Vec<[f64; 2]> {
        let line = || self.span_s.into_iter().zip(self.ends_hz()).map(Into::into).collect();
        self.curve.map_or_else(line, |curve| curve.points(self.span_s))
    }

    /// Whether both ends of the line are frequencies that could have been measured.
    pub(crate) fn stays_within(&self, [low_hz, high_hz]: [f64; 2]) -> bool {
        [self.initial_mdf_hz, self.final_mdf_hz].iter().all(|hz| (low_hz..=high_hz).contains(hz))
    }

    /// Fills in what follows from the rest, and what earlier releases did not store.
    pub(crate) fn derive_the_rest(&mut self, info: &ChannelInfo) {
        let [initial_hz, _] = self.ends_hz();
        self.fatigue_index_ci95 = self.line.fatigue_index_ci95(self.span_s);
        self.area_ratio = (initial_hz > 0.0).then(|| 1.0 - self.line.centre[1] / initial_hz);
        self.percent_mvc = self.rms.and_then(|rms| rms.in_percent_mvc(info));
    }
}

impl Trend {
    pub(crate) fn of(line: Line, [from, to]: [f64; 2]) -> Self {
        let initial = line.at(from);
        let last = line.at(to);
        let over_initial = |value: f64| (initial > 0.0).then(|| value / initial);
        Self {
            initial,
            last,
            slope: line.slope,
            slope_ci95: [line.slope - line.slope_margin, line.slope + line.slope_margin],
            slope_percent_per_min: over_initial(PERCENT_PER_MIN * line.slope),
            r2: line.r2,
            fatigue_index: over_initial(initial - last),
            fatigue_index_ci95: line.fatigue_index_ci95([from, to]),
        }
    }

    /// For a trend of RMS on that channel. `None` without an MVC.
    pub(crate) fn in_percent_mvc(self, info: &ChannelInfo) -> Option<Self> {
        let gain = 100.0 / info.mvc_rms?;
        Some(Self {
            initial: gain * self.initial,
            last: gain * self.last,
            slope: gain * self.slope,
            slope_ci95: self.slope_ci95.map(|slope| gain * slope),
            ..self
        })
    }

    /// From the first point to the last.
    pub(crate) fn through(
        points: impl Iterator<Item = (f64, Option<f32>)>,
        window: f64,
    ) -> Option<Self> {
        let points: Vec<_> = points.filter_map(|(x, y)| Some([x, y?.into()])).collect();
        Some(Self::of(Line::fit(&points, window)?, [points.first()?[0], points.last()?[0]]))
    }
}

/// The trends across repetitions.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Repetitions {
    /// How many bursts count as repetitions.
    pub count: usize,
    /// Median frequency.
    pub mdf: Trend,
    /// Mean frequency.
    pub mnf: Option<Trend>,
    /// RMS.
    pub rms: Option<Trend>,
}

/// The trends of averaged evoked responses over time.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct EvokedSummary {
    /// How many averages there are.
    pub averages: usize,
    /// The largest peak-to-peak value of any.
    pub largest_peak_to_peak: f64,
    /// The trend of each column of `evoked.csv`, by name. `None` if it has too few values.
    pub trends: BTreeMap<String, Option<Trend>>,
    /// The first and the last average, from the stimulus to the window's end.
    pub waves: Spectra,
}

/// Conduction velocity over a take.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct VelocitySummary {
    /// How many windows there are.
    pub windows: usize,
    /// How many of them have a velocity.
    pub measured_windows: usize,
    /// Their median correlation.
    pub correlation: Option<f64>,
    /// The trend over time.
    pub trend: Option<Trend>,
    /// What an array showed besides.
    pub array: Option<ArrayFindings>,
}

/// What three or more signals along the fibres show.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct ArrayFindings {
    /// Each neighbouring pair of signals.
    pub pairs: Vec<PairDelay>,
    /// Where the delay changes sign, from the first channel given.
    pub innervation_zone_mm: Option<f64>,
    /// The channel given that lies nearest to it.
    pub innervation_zone_channel: Option<u32>,
    /// De Luca's check, if both kinds of differential could be formed.
    pub crosstalk: Option<Crosstalk>,
}

/// The medians over all windows of one pair of signals.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct PairDelay {
    /// The pair's middle, from the first channel given.
    pub position_mm: f64,
    /// Positive if the signal travels in the order that the channels were given.
    pub delay_ms: Option<f64>,
    /// The correlation once aligned.
    pub correlation: Option<f64>,
    /// Whether the velocity rests on this pair.
    pub used: bool,
}

/// Single against double differential at the middle of an array.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Crosstalk {
    /// The double differential's level over the single's.
    pub double_over_single_db: f64,
    /// What that would be if all of the signal travelled, at the velocity found or else 4 m/s.
    pub expected_db: f64,
    /// The single differential's median frequency.
    pub single_mdf_hz: f64,
    /// The double differential's.
    pub double_mdf_hz: f64,
}
