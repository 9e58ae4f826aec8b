//! What meters read on the tracks, from their files.

use std::path::Path;

use myobench_read::read_columns;
use myobench_results::{Channel, load};

use super::tracks::{Kind, Test};
use crate::Result;
use crate::error::{About, unsuitable};
use crate::score::{medians_in, onsets_in};

/// Times that run past this many times a track's length are in another unit.
const LATEST_SHARE: f64 = 1.5;
/// An answer needs this many readings, over this share of its track.
const LEAST_READINGS: usize = 8;
const LEAST_COVERED_SHARE: f64 = 0.5;

/// Time and median frequency in order of time; for bursts, each onset twice.
pub type Series = Vec<[f64; 2]>;

pub struct Meter {
    pub name: String,
    /// One for each test.
    pub answers: Vec<Option<Series>>,
    pub problems: Vec<String>,
}

pub fn truth(test: &Test, folder: &Path) -> Result<Series> {
    let paths = test.paths(folder);
    let path = if test.kind == Kind::Bursts { paths.bursts } else { paths.truth };
    let series = read_series(&path, test)
        .and_then(|it| if it.is_empty() { Err(unsuitable("it is empty")) } else { Ok(it) });
    series.about(|| format!("{} is not as `myobench protocol write` leaves it", path.display()))
}

/// The answer in a results folder. Where a meter must keep every effort, only what it fitted counts.
pub fn read_results(folder: &Path, test: &Test) -> Result<Series> {
    match test.kind {
        Kind::Bursts => read_series(&folder.join("bursts.csv"), test),
        Kind::Efforts => {
            let (take, _) = load(folder)?;
            let frames = take.channels.first().map_or(&[][..], Channel::frames).iter();
            // Before a frame had a reason for being left out, it was fitted if it was active.
            let has_activity = frames.clone().any(|frame| frame.active == 1);
            let fitted = frames
                .filter(|frame| frame.left_out.is_none() && (frame.active == 1 || !has_activity));
            Ok(fitted.filter_map(|frame| Some([frame.time_s, frame.mdf_hz?.into()])).collect())
        }
        _ => read_series(&folder.join("frames.csv"), test),
    }
}

fn read_series(path: &Path, test: &Test) -> Result<Series> {
    let columns = read_columns(path)?;
    let series = match test.kind {
        Kind::Bursts => onsets_in(&columns).into_iter().map(|onset_s| [onset_s; 2]).collect(),
        _ => medians_in(&columns)?,
    };
    let last_s = series.last().map_or(0.0, |point| point[0]);
    let seconds = test.track.seconds;
    if last_s > LATEST_SHARE * seconds {
        return Err(unsuitable(format!(
            "its times run to {last_s}, and the track lasts {seconds} s. If they are milliseconds, \
             head the column \"time (ms)\""
        )));
    }
    let covered_s = last_s - series.first().map_or(0.0, |point| point[0]);
    // Of bursts and efforts, what is missing is itself scored.
    let is_enough = matches!(test.kind, Kind::Bursts | Kind::Efforts)
        || (series.len() >= LEAST_READINGS && covered_s >= LEAST_COVERED_SHARE * seconds);
    if !is_enough {
        return Err(unsuitable(format!(
            "its {} readings cover {covered_s:.1} of the track's {seconds} s",
            series.len()
        )));
    }
    Ok(series)
}

impl Meter {
    /// Each answer is a table, or a results folder, with the track's name.
    pub fn read(folder: &Path, tests: &[Test]) -> Result<Self> {
        let entries = folder
            .read_dir()
            .about(|| format!("cannot read the answers in {}", folder.display()))?;
        let paths: Vec<_> = entries.flatten().map(|entry| entry.path()).collect();
        let name = std::path::absolute(folder)?
            .file_name()
            .map_or("answers".into(), |it| it.to_string_lossy().into());
        let mut meter = Self { name, answers: Vec::new(), problems: Vec::new() };
        for test in tests {
            let find = |ending: &str| {
                let wanted = format!("{}{ending}", test.name);
                paths.iter().find(|path| {
                    path.file_name().is_some_and(|name| name.eq_ignore_ascii_case(&wanted))
                })
            };
            let answer = match ([".csv", ".txt", ".tsv"].into_iter().find_map(find), find("")) {
                (Some(table), _) => read_series(table, test).about_file(table),
                (None, Some(results)) => read_results(results, test).about_file(results),
                (None, None) => Err(unsuitable(format!("{}.csv is missing", test.name))),
            };
            meter.problems.extend(answer.as_ref().err().map(ToString::to_string));
            meter.answers.push(answer.ok());
        }
        Ok(meter)
    }
}
