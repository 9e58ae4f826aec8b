//! A course for the generator to play: from a table of points, or from the results of a take.

use std::path::Path;

use myobench_dsp::DrawnCourse;
use myobench_dsp::generator_setting::{FREQUENCY_HZ, LEVEL_DBFS, POINT_S};
use myobench_dsp::setting::Setting;
use myobench_read::{Column, read_columns};
use myobench_results::internal::{holds_results, own_course};
use myobench_results::{ChannelInfo, Verdict, load};

use crate::Result;
use crate::error::{About, unsuitable};
use crate::file::muscle_named;

/// A take's course is followed this closely, by so few points that they can be edited by hand. Both
/// are well under what the take's own noise leaves unknown.
const TOLERANCE_HZ: f64 = 0.5;
const TOLERANCE_DB: f64 = 0.5;

/// A course with its length.
#[derive(Clone)]
pub struct Course {
    /// Its points.
    pub drawn: DrawnCourse,
    /// Where it ends.
    pub seconds: f64,
}

impl Course {
    /// `path` is a table, or a results folder. Of that it takes `channel`, or else the first that is
    /// usable.
    pub fn read(path: &Path, channel: Option<&str>) -> Result<Self> {
        let course = match channel {
            _ if holds_results(path) => Self::of_results(path, channel),
            _ if path.is_dir() => Err(unsuitable("the folder holds no results")),
            Some(_) => Err(unsuitable("a table has no channels to choose from")),
            None => Self::of_table(path),
        };
        course.about(|| format!("the course in {}", path.display()))
    }

    fn of_table(path: &Path) -> Result<Self> {
        let columns = read_columns(path)?;
        let is_bare = columns.iter().all(|column| column.name.is_empty());
        let column = |place: usize, words: &[&str]| {
            if is_bare { columns.get(place) } else { column_named(&columns, words) }
        };
        let time = columns.iter().find(|column| column.is_time).or(column(0, &["time"]));
        let found = [time, column(1, &["mdf", "median"]), column(2, &["level", "dbfs"])];
        let [Some(time), Some(mdf), Some(level)] = found else {
            let names: Vec<_> = columns.iter().map(|column| &column.name).collect();
            return Err(unsuitable(format!(
                "it needs numbers under time_s, mdf_hz and level_dbfs, and has them under {names:?}"
            )));
        };
        let mut down_to_silence = LEVEL_DBFS;
        down_to_silence.lowest = f64::NEG_INFINITY;
        let frequency = points(time, mdf, FREQUENCY_HZ)?;
        let level = points(time, level, down_to_silence)?;
        let seconds = frequency.iter().chain(&level).map(|point| point[0]).fold(0.0, f64::max);
        if seconds == 0.0 {
            return Err(unsuitable("it has no length. Add a row for its end"));
        }
        Ok(Self { drawn: DrawnCourse::new(&frequency, &level)?, seconds })
    }

    fn of_results(folder: &Path, wanted: Option<&str>) -> Result<Self> {
        let (take, summary) = load(folder)?;
        let unknown = |name: &str| unsuitable(format!("it has no channel {name:?}"));
        let number = wanted
            .map(|name| muscle_named(&take, name).ok_or_else(|| unknown(name)))
            .transpose()?;
        let mut channels = take.channels.iter().zip(&summary.channels);
        let (channel, _) = channels
            .find(|(channel, findings)| match number {
                Some(number) => channel.info.channel == number,
                None => findings.verdict != Verdict::Unusable,
            })
            .ok_or_else(|| unsuitable("it has no usable channel"))?;
        let [mut frequency, mut level] = own_course(channel, &take.setup.settings);
        if frequency.is_empty() || level.is_empty() {
            return Err(unsuitable("it holds too little activity to have a course"));
        }
        let gain_db = gain_to_dbfs(&channel.info, &level);
        level.iter_mut().for_each(|point| point[1] = (point[1] + gain_db).min(LEVEL_DBFS.highest));
        for point in &mut frequency {
            point[1] = point[1].clamp(FREQUENCY_HZ.lowest, FREQUENCY_HZ.highest);
        }
        let drawn = DrawnCourse::new(
            &simplified(&frequency, TOLERANCE_HZ),
            &simplified(&level, TOLERANCE_DB),
        )?;
        Ok(Self { drawn, seconds: take.duration_s })
    }
}

/// The first whose heading holds the first of the words that any does.
pub(crate) fn column_named<'a>(columns: &'a [Column], words: &[&str]) -> Option<&'a Column> {
    words
        .iter()
        .find_map(|word| columns.iter().find(|column| column.name.to_lowercase().contains(word)))
}

/// A blank cell is no point, so the line runs on through that row.
fn points(time: &Column, column: &Column, limits: Setting) -> Result<Vec<[f64; 2]>> {
    let mut points: Vec<[f64; 2]> = Vec::new();
    for ((&time_s, &value), number) in time.values.iter().zip(&column.values).zip(1..) {
        let earliest_s = points.last().map_or(POINT_S.lowest, |point| point[0]);
        let Setting { what, lowest, highest, unit, .. } = limits;
        let fault = match value {
            _ if value.is_nan() => continue,
            _ if time_s.is_nan() => "has no time".into(),
            _ if time_s < earliest_s => format!("goes back from {earliest_s} to {time_s} s"),
            _ if time_s > POINT_S.highest => {
                format!("is at {time_s} s, and the limit is {}", POINT_S.highest)
            }
            _ if value < lowest => {
                format!("has {value} {unit}, and {what} must be at least {lowest}")
            }
            _ if value > highest => {
                format!("has {value} {unit}, and {what} must be at most {highest}")
            }
            _ => {
                points.push([time_s, value]);
                continue;
            }
        };
        return Err(unsuitable(format!("point {number} {fault}")));
    }
    Ok(points)
}

/// Audio keeps its level. Volts and counts have no full scale, so their strongest moment gets the
/// generator's usual level.
fn gain_to_dbfs(info: &ChannelInfo, level: &[[f64; 2]]) -> f64 {
    if info.unit == "FS" || info.scale != 1.0 {
        return -20.0 * info.scale.log10();
    }
    LEVEL_DBFS.default - level.iter().map(|point| point[1]).fold(f64::MIN, f64::max)
}

/// Those of the points that keep the line within `tolerance` of all (Douglas and Peucker 1973).
pub(crate) fn simplified(points: &[[f64; 2]], tolerance: f64) -> Vec<[f64; 2]> {
    let Some(&first) = points.first() else { return Vec::new() };
    let mut kept = vec![first];
    let mut from = 0;
    let mut ends: Vec<_> = (points.len() > 1).then_some(points.len() - 1).into_iter().collect();
    while let Some(&to) = ends.last() {
        let chord = [points[from], points[to]];
        let distance = |index: usize| {
            (points[index][1] - myobench_dsp::internal::interpolate(&chord, points[index][0])).abs()
        };
        let farthest = (from + 1..to).max_by(|&a, &b| distance(a).total_cmp(&distance(b)));
        match farthest.filter(|&index| distance(index) > tolerance) {
            Some(index) => ends.push(index),
            None => {
                kept.push(points[to]);
                from = to;
                ends.pop();
            }
        }
    }
    kept
}
