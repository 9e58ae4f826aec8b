//! What a meter read, from its table or its results folder.

use std::path::Path;

use myobench_dsp::Flags;
use myobench_read::{Column, read_columns};
use myobench_results::internal::holds_results;
use myobench_results::{Channel, Take, load};

use crate::Result;
use crate::course::column_named;
use crate::error::unsuitable;

const MEDIAN_WORDS: [&str; 3] = ["mdf", "median", "fmed"];
const ONSET_WORDS: [&str; 2] = ["onset", "start"];

/// What a meter read, on its own clock.
pub struct Readings {
    pub(super) meter: String,
    /// Time and median frequency, in order of time.
    pub(super) medians: Vec<[f64; 2]>,
    /// In order, if the meter gives onsets.
    pub(super) onsets_s: Option<Vec<f64>>,
    /// Whether each is known to have the time of its window's centre.
    pub(super) is_centred: bool,
}

impl Readings {
    /// In a table, or a results folder.
    pub(super) fn at(path: &Path) -> Result<Self> {
        let absolute = std::path::absolute(path)?;
        let meter = absolute.file_name().unwrap_or_default().to_string_lossy();
        match path.is_dir() {
            true if holds_results(path) => Ok(Self::of_take(&meter, &load(path)?.0)),
            true => Err(unsuitable("the folder holds no results")),
            false => Self::of_table(&meter, &read_columns(path)?),
        }
    }

    fn of_table(meter: &str, columns: &[Column]) -> Result<Self> {
        let onsets = column_named(columns, &ONSET_WORDS);
        // The median frequency of a burst belongs to no moment, unless the table gives it one.
        let is_of_bursts =
            columns.len() == 1 || (onsets.is_some() && column_named(columns, &["time"]).is_none());
        let is_of_bursts =
            is_of_bursts || (onsets.is_some() && column_named(columns, &MEDIAN_WORDS).is_none());
        if columns.len() == 1 && column_named(columns, &MEDIAN_WORDS).is_some() {
            return Err(unsuitable("it needs a column of time beside that of MDF"));
        }
        let medians =
            if is_of_bursts || columns.is_empty() { Vec::new() } else { medians_in(columns)? };
        let onsets_s = (is_of_bursts || onsets.is_some()).then(|| onsets_in(columns));
        if medians.is_empty() && onsets_s.as_ref().is_none_or(Vec::is_empty) {
            return Err(unsuitable("it holds no readings"));
        }
        Ok(Self { meter: meter.into(), medians, onsets_s, is_centred: false })
    }

    /// Of its first channel.
    pub(super) fn of_take(meter: &str, take: &Take) -> Self {
        let channel = take.channels.first();
        let frames = channel.map_or(&[][..], Channel::frames).iter();
        let bursts = channel.map_or(&[][..], Channel::bursts).iter();
        let begun = bursts.filter(|burst| !burst.flags.contains(Flags::CUT_AT_START));
        Self {
            meter: meter.into(),
            medians: frames
                .filter_map(|frame| Some([frame.time_s, frame.mdf_hz?.into()]))
                .collect(),
            onsets_s: Some(begun.map(|burst| burst.onset_s).collect()),
            is_centred: true,
        }
    }

    pub(super) fn later_by(mut self, seconds: f64) -> Self {
        self.medians.iter_mut().for_each(|point| point[0] += seconds);
        self.onsets_s.iter_mut().flatten().for_each(|onset_s| *onset_s += seconds);
        self
    }
}

/// Time and median frequency, in order of time.
pub fn medians_in(columns: &[Column]) -> Result<Vec<[f64; 2]>> {
    let time = columns.iter().position(|column| column.is_time).unwrap_or(0);
    let only_other = (columns.len() == 2).then(|| &columns[1 - time]);
    let medians = column_named(columns, &MEDIAN_WORDS).or(only_other);
    let medians =
        medians.ok_or_else(|| unsuitable("it needs a column of time, and one named MDF"))?;
    let points =
        columns[time].values.iter().zip(&medians.values).map(|(&time_s, &hz)| [time_s, hz]);
    let mut points: Vec<_> =
        points.filter(|point| point.iter().all(|value| value.is_finite())).collect();
    points.sort_by(|a, b| a[0].total_cmp(&b[0]));
    Ok(points)
}

/// In order.
pub fn onsets_in(columns: &[Column]) -> Vec<f64> {
    let time = columns.iter().find(|column| column.is_time);
    let onsets = column_named(columns, &ONSET_WORDS).or(time).or(columns.first());
    let values = onsets.into_iter().flat_map(|column| &column.values);
    let mut onsets_s: Vec<_> = values.copied().filter(|value| value.is_finite()).collect();
    onsets_s.sort_by(f64::total_cmp);
    onsets_s
}
