//! One take among many, with what is needed of its rows.

use std::path::{Path, PathBuf};

use super::key;
use crate::report::overlay::Course;
use crate::stats::{Point, Selection, length_s};
use crate::text::shortened;
use crate::{
    BurstRow, Channel, ChannelSummary, Error, Fatigue, SetKind, Settings, Summary, Trial, Verdict,
    load,
};

/// A course over normalized time has a value for each of so many equal parts of the fit.
pub(super) const STEPS: usize = 20;

/// A results folder that has been read.
#[derive(Default)]
pub struct Entry {
    /// Counted from 1, in the order of the table.
    pub(super) number: usize,
    pub(super) folder: PathBuf,
    /// The recording, as a study's table or a batch named it.
    pub(super) file: String,
    pub(super) summary: Summary,
    /// Of each channel.
    pub(super) details: Vec<Details>,
}

/// A recording of a study that has no results.
pub struct Missing {
    /// As the table names it.
    pub file: String,
    /// Whose it is.
    pub trial: Trial,
    /// Why it has none.
    pub cause: String,
}

/// What a channel's summary does not hold.
pub(super) struct Details {
    /// The name under which it meets the channels of other takes.
    pub muscle: String,
    /// MDF, MNF and RMS over what the trend is fitted to.
    pub means: [Option<f64>; 3],
    pub course: Option<Course>,
    pub normalized_hz: Option<[f64; STEPS]>,
    /// Each with the number of its set, and its own in that.
    pub repetitions: Vec<([usize; 2], BurstRow)>,
}

impl Entry {
    /// Reads a results folder.
    pub fn load(folder: &Path) -> Result<Self, Error> {
        let (take, summary) = load(folder).map_err(|error| match error {
            Error::NewerFormat(format) => Error::NewerFolder { folder: folder.into(), format },
            other => other,
        })?;
        let settings = summary.fit_settings();
        let channels = take.channels.iter().zip(&summary.channels);
        let details = channels.map(|(channel, findings)| Details::of(channel, findings, &settings));
        let details = details.collect();
        Ok(Self { number: 0, folder: folder.into(), file: String::new(), summary, details })
    }

    /// Its findings.
    pub fn summary(&self) -> &Summary {
        &self.summary
    }

    /// With the name of its recording.
    pub fn with_file(self, file: String) -> Self {
        Self { file, ..self }
    }

    /// With all that `labelled`, a copy of its summary, says of the take and changes no number.
    pub fn with_labels(mut self, labelled: Summary) -> Self {
        self.summary.setup = labelled.setup;
        self.summary.markers = labelled.markers;
        for (findings, labelled) in self.summary.channels.iter_mut().zip(labelled.channels) {
            findings.info = labelled.info;
        }
        self
    }

    pub(super) fn trial(&self) -> &Trial {
        &self.summary.setup.trial
    }

    /// Whether any of its channels is in a mean.
    pub(super) fn counts(&self) -> bool {
        let mut channels = self.summary.channels.iter();
        !self.trial().excluded && channels.any(|channel| channel.verdict != Verdict::Unusable)
    }

    /// A take without a participant is a person of its own.
    pub(super) fn person(&self) -> String {
        match key(&self.trial().participant) {
            code if code.is_empty() => format!("\0{}", self.number),
            code => code,
        }
    }

    /// The trial, with the folder's name if that does not say whose it is.
    pub(super) fn title(&self) -> String {
        let name = self.folder.file_name().unwrap_or(self.folder.as_os_str()).to_string_lossy();
        let name = if self.file.is_empty() { &*name } else { &self.file };
        let name = shortened(name, Trial::MOST_NAME_CHARS);
        match self.trial().title() {
            title if title.is_empty() => name,
            title if key(&self.trial().participant).is_empty() => format!("{title}, {name}"),
            title => title,
        }
    }

    pub(super) fn numbered_title(&self) -> String {
        format!("{}. {}", self.number, self.title())
    }

    pub(super) fn last_effort(&self) -> Option<f64> {
        self.summary.markers.iter().rev().find_map(|marker| marker.effort)
    }
}

impl Details {
    fn of(channel: &Channel, findings: &ChannelSummary, settings: &Settings) -> Self {
        let choice = channel.choice(settings);
        let selection = choice.headline();
        let measures: [fn(&Point) -> Option<f32>; 3] =
            [|point| point.mdf_hz, |point| point.mnf_hz, |point| point.rms];
        let headlines: Vec<_> = findings.sets.iter().filter(|set| set.is_headline).collect();
        // The set's own are taken, so that two files do not differ in a last digit.
        let means = match headlines[..] {
            [set] => [set.mean_mdf_hz, set.mean_mnf_hz, set.mean_rms],
            _ => measures.map(|measure| selection.mean(measure)),
        };
        let sets = choice.plan.sets.iter().zip(1..);
        let repetitions = sets.filter(|(set, _)| set.kind == SetKind::Repetitions).flat_map(
            |(set, set_number)| {
                let bursts = channel.repetitions_of(set, settings).into_iter().zip(1..);
                bursts.map(move |(burst, number)| ([set_number, number], *burst))
            },
        );
        let fatigue = findings.fatigue.as_ref();
        Self {
            muscle: String::new(),
            means,
            course: fatigue.map(|fatigue| Course::of(channel, fatigue, settings)),
            normalized_hz: fatigue.and_then(|fatigue| normalized_hz(&selection, fatigue)),
            repetitions: repetitions.collect(),
        }
    }
}

/// The mean MDF in each part of the fit. A part with no window lies on the line between its
/// neighbours, or at the ends level with the one that it has.
fn normalized_hz(selection: &Selection, fatigue: &Fatigue) -> Option<[f64; STEPS]> {
    let step_of = |&[time_s, _]: &[f64; 2]| {
        let share = (time_s - fatigue.span_s[0]) / length_s(fatigue.span_s);
        ((share * STEPS as f64) as usize).min(STEPS - 1)
    };
    let series = selection.series(|point| point.mdf_hz);
    let mean = |own: &[[f64; 2]]| {
        (step_of(&own[0]), own.iter().map(|point| point[1]).sum::<f64>() / own.len() as f64)
    };
    let known: Vec<_> = series.chunk_by(|a, b| step_of(a) == step_of(b)).map(mean).collect();
    let last = known.len().checked_sub(1)?;
    Some(std::array::from_fn(|step| {
        let next = known.partition_point(|&(at, _)| at < step);
        let ((from, from_hz), (to, to_hz)) = (known[next.saturating_sub(1)], known[next.min(last)]);
        match from == to {
            true => to_hz,
            false => from_hz + (to_hz - from_hz) * (step - from) as f64 / (to - from) as f64,
        }
    }))
}
