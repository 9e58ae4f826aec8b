//! The contents of `summary.json`.

use serde::{Deserialize, Serialize};

use crate::{
    BurstRow, Channel, ChannelInfo, EvokedRow, ForcePoint, FrameRow, Line, Settings, Setup,
    Spectra, Take, Warning, median,
};

pub(crate) const FORMAT: u64 = 1;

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
    /// The take's length.
    pub duration_s: f64,
    /// The median conduction velocity of all windows that have one.
    pub velocity_m_s: Option<f64>,
    /// The origin and the settings.
    #[serde(flatten)]
    pub setup: Setup,
    /// More on conduction velocity, if it was measured.
    pub velocity: Option<VelocitySummary>,
    /// The findings of each channel.
    pub channels: Vec<ChannelSummary>,
}

impl Summary {
    /// Each warning once, with the channels that it applies to.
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
    /// What to know before trusting the numbers.
    pub warnings: Vec<Warning>,
    /// The trend over time; `None` if there is too little to fit.
    pub fatigue: Option<Fatigue>,
    /// How many bursts there were.
    pub bursts: usize,
    /// The trend across repetitions; `None` if there are under four.
    pub repetitions: Option<Repetitions>,
    /// The RMS at rest.
    pub rest_rms: Option<f64>,
    /// The median of the fitted frames' signal-to-noise ratios.
    pub snr_db: Option<f64>,
    /// The trends of evoked responses, if they were measured.
    pub evoked: Option<EvokedSummary>,
    /// Amplitude against force, if there was a force signal.
    pub force_curve: Vec<ForcePoint>,
    /// The spectrum at the start and at the end of activity.
    pub spectra: Spectra,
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
    /// The interval on the same scale.
    pub slope_percent_per_min_ci95: Option<[f64; 2]>,
    /// The share of the unsmoothed frames' variance that the line explains.
    pub r2: f64,
    /// (initial − final) / initial.
    pub fatigue_index: Option<f64>,
    /// The start and the end of activity.
    pub span_s: [f64; 2],
    /// The line, for drawing.
    pub line: Line,
    /// The same for mean frequency.
    pub mnf: Option<Trend>,
    /// The same for RMS.
    pub rms: Option<Trend>,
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
}

impl Trend {
    pub(crate) fn of(line: Line, [from, to]: [f64; 2]) -> Self {
        let (initial, last) = (line.at(from), line.at(to));
        let over_initial = |value: f64| (initial > 0.0).then(|| value / initial);
        Self {
            initial,
            last,
            slope: line.slope,
            slope_ci95: [line.slope - line.slope_margin, line.slope + line.slope_margin],
            slope_percent_per_min: over_initial(6000.0 * line.slope),
            r2: line.r2,
            fatigue_index: over_initial(initial - last),
        }
    }

    /// From the first point to the last.
    fn through(points: impl Iterator<Item = (f64, Option<f32>)>, window: f64) -> Option<Self> {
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
    pub trends: std::collections::BTreeMap<String, Option<Trend>>,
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

impl Take {
    /// The findings so far.
    pub fn summary(&self) -> Summary {
        let windows = self.channels.first().map_or(&[][..], Channel::velocity);
        let measured = windows.iter().filter(|row| row.velocity_m_s.is_some());
        let velocity = self.setup.settings.velocity.as_ref().map(|setup| VelocitySummary {
            windows: windows.len(),
            measured_windows: measured.clone().count(),
            correlation: median(measured.clone().filter_map(|row| row.correlation.map(f64::from))),
            trend: Trend::through(
                windows.iter().map(|row| (row.time_s, row.velocity_m_s)),
                setup.window_s,
            ),
            array: self.array.clone(),
        });
        Summary {
            format: FORMAT,
            version: env!("CARGO_PKG_VERSION").into(),
            complete: true,
            duration_s: self.duration_s,
            velocity_m_s: median(measured.filter_map(|row| row.velocity_m_s.map(f64::from))),
            setup: self.setup.clone(),
            velocity,
            channels: self.channels.iter().map(|channel| self.summarize(channel)).collect(),
        }
    }

    fn summarize(&self, channel: &Channel) -> ChannelSummary {
        let settings = &self.setup.settings;
        let selection = channel.select(settings);
        let snr_db =
            median(selection.frames.iter().filter_map(|frame| frame.snr_db.map(f64::from)));
        ChannelSummary {
            info: channel.info.clone(),
            mains_hz: channel.conditions.mains_hz(),
            warnings: self.warnings_of(channel, &selection.frames, snr_db),
            fatigue: fatigue(&selection.frames, selection.span_s, settings),
            bursts: channel.bursts.len(),
            repetitions: repetitions(&channel.repetitions(settings)),
            rest_rms: channel.rest_rms.map(f64::from),
            snr_db,
            evoked: evoked(channel),
            force_curve: channel.force_curve(),
            spectra: channel.spectra().clone(),
        }
    }
}

fn fatigue(frames: &[&FrameRow], span_s: [f64; 2], settings: &Settings) -> Option<Fatigue> {
    let fit = |value: fn(&FrameRow) -> Option<f32>| {
        let points: Vec<_> =
            frames.iter().filter_map(|it| Some([it.time_s, value(it)?.into()])).collect();
        Line::fit(&points, settings.window_s)
    };
    let line = fit(|frame| frame.mdf_hz)?;
    let mdf = Trend::of(line, span_s);
    Some(Fatigue {
        initial_mdf_hz: mdf.initial,
        final_mdf_hz: mdf.last,
        slope_hz_per_s: mdf.slope,
        slope_ci95: mdf.slope_ci95,
        slope_percent_per_min: mdf.slope_percent_per_min,
        slope_percent_per_min_ci95: mdf
            .slope_percent_per_min
            .map(|_| mdf.slope_ci95.map(|it| 6000.0 * it / mdf.initial)),
        r2: mdf.r2,
        fatigue_index: mdf.fatigue_index,
        span_s,
        line,
        mnf: fit(|frame| frame.mnf_hz).map(|line| Trend::of(line, span_s)),
        rms: fit(|frame| frame.rms).map(|line| Trend::of(line, span_s)),
    })
}

fn repetitions(bursts: &[&BurstRow]) -> Option<Repetitions> {
    let trend = |value: fn(&BurstRow) -> Option<f32>| {
        let trend =
            Trend::through((1..).map(f64::from).zip(bursts.iter().map(|it| value(it))), 1.0)?;
        Some(Trend { slope_percent_per_min: None, ..trend })
    };
    let (mdf, mnf, rms) = (trend(|it| it.mdf_hz)?, trend(|it| it.mnf_hz), trend(|it| it.rms));
    Some(Repetitions { count: bursts.len(), mdf, mnf, rms })
}

fn evoked(channel: &Channel) -> Option<EvokedSummary> {
    let rows = channel.evoked();
    let values = |row: &EvokedRow| {
        [
            Some(row.peak_to_peak),
            Some(row.area_unit_ms),
            row.latency_ms,
            row.duration_ms,
            row.mdf_hz,
            row.mnf_hz,
        ]
    };
    let names = ["peak_to_peak", "area_unit_ms", "latency_ms", "duration_ms", "mdf_hz", "mnf_hz"];
    let trends = names.into_iter().enumerate().map(|(column, name)| {
        // Averages share no response, so their windows have no length to overlap.
        let points = rows.iter().map(|row| (row.time_s, values(row)[column]));
        (name.into(), Trend::through(points, 1e-3))
    });
    Some(EvokedSummary {
        averages: rows.len(),
        largest_peak_to_peak: rows.iter().map(|row| row.peak_to_peak).reduce(f32::max)?.into(),
        trends: trends.collect(),
        waves: channel.waves.clone(),
    })
}
