//! What meters read on the tracks: from their files, or from running our own.

use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use myobench_dsp::{Analyzer, AnalyzerSettings, ArTracker, Detector, Event};
use rayon::prelude::*;

use super::tracks::{Kind, Test};
use crate::commands::render;
use crate::read::{Hints, Selection, read_columns};

/// Time and median frequency in order of time; for bursts, each onset twice.
pub type Series = Vec<[f64; 2]>;

pub struct Meter {
    pub name: String,
    /// One for each test.
    pub answers: Vec<Option<Series>>,
    pub problems: Vec<String>,
}

pub fn truth(test: &Test, folder: &Path) -> Result<Series> {
    let [_, truth, bursts, _] = render::paths(&test.wav(folder));
    let path = if test.kind == Kind::Bursts { bursts } else { truth };
    let series = read_series(&path, test)
        .and_then(|it| if it.is_empty() { bail!("it is empty") } else { Ok(it) });
    series.with_context(|| {
        format!("{} is not as `myobench protocol write` leaves it", path.display())
    })
}

fn read_series(path: &Path, test: &Test) -> Result<Series> {
    let columns = read_columns(path)?;
    let named = |words: &[&str]| {
        words
            .iter()
            .find_map(|word| columns.iter().position(|it| it.name.to_lowercase().contains(word)))
    };
    let time = columns.iter().position(|column| column.is_time);
    let (time, value) = if test.kind == Kind::Bursts {
        let Some(onset) = named(&["onset", "start"]).or(time).or(columns.first().map(|_| 0)) else {
            return Ok(Series::new());
        };
        (onset, onset)
    } else {
        let time = time.unwrap_or(0);
        let only_other = (columns.len() == 2).then(|| 1 - time);
        let value = named(&["mdf", "median", "fmed"]).or(only_other);
        (time, value.context("it needs a column of time, and one named MDF")?)
    };
    let points = columns[time]
        .values
        .iter()
        .zip(&columns[value].values)
        .map(|(&time_s, &value)| [time_s, value]);
    let mut series: Series = points.filter(|point| point.iter().all(|it| it.is_finite())).collect();
    series.sort_by(|a, b| a[0].total_cmp(&b[0]));
    let (last_s, seconds) = (series.last().map_or(0.0, |point| point[0]), test.track.seconds);
    ensure!(
        last_s <= 1.5 * seconds,
        "its times run to {last_s}, and the track lasts {seconds} s. If they are milliseconds, head the column \"time (ms)\""
    );
    let covered_s = last_s - series.first().map_or(0.0, |point| point[0]);
    let is_enough = test.kind == Kind::Bursts || (series.len() >= 8 && covered_s >= seconds / 2.0);
    ensure!(
        is_enough,
        "its {} readings cover {covered_s:.1} of the track's {seconds} s",
        series.len()
    );
    Ok(series)
}

impl Meter {
    /// Each answer is a table, or a results folder, with the track's name.
    pub fn read(folder: &Path, tests: &[Test]) -> Result<Self> {
        let entries = folder
            .read_dir()
            .with_context(|| format!("cannot read the answers in {}", folder.display()))?;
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
            let table = if test.kind == Kind::Bursts { "bursts.csv" } else { "frames.csv" };
            let path = [".csv", ".txt", ".tsv"]
                .into_iter()
                .find_map(find)
                .cloned()
                .or_else(|| Some(find("")?.join(table)));
            let answer =
                path.with_context(|| format!("{}.csv is missing", test.name)).and_then(|path| {
                    read_series(&path, test).with_context(|| path.display().to_string())
                });
            meter.problems.extend(answer.as_ref().err().map(|error| format!("{error:#}")));
            meter.answers.push(answer.ok());
        }
        Ok(meter)
    }

    pub fn own(folder: &Path, tests: &[Test]) -> Result<Vec<Self>> {
        let measure = |test: &Test| {
            let path = test.wav(folder);
            own_answers(&path, test.kind).with_context(|| path.display().to_string())
        };
        let all = tests.par_iter().map(measure).collect::<Result<Vec<_>>>()?;
        let meter = |(index, name): (usize, &str)| Self {
            name: name.into(),
            answers: all.iter().map(|answers| answers[index].clone()).collect(),
            problems: Vec::new(),
        };
        Ok(["Default", "Servo", "AR model", "2 SD rule"]
            .into_iter()
            .enumerate()
            .map(meter)
            .collect())
    }
}

fn own_answers(path: &Path, kind: Kind) -> Result<[Option<Series>; 4]> {
    let mut selection = Selection::open(path, Hints::default())?;
    selection.choose(&["1".into()])?;
    let (rate_hz, mut settings) =
        (selection.picks[0].info.sample_rate_hz, AnalyzerSettings::default());
    settings.servo_time_constant_s = Some(1.0);
    let (mut analyzer, mut ar) =
        (Analyzer::new(rate_hz, settings)?, ArTracker::new(rate_hz, settings.band)?);
    settings.onset.detector = Detector::TwoSd;
    let mut two_sd = Analyzer::new(rate_hz, settings)?;
    let mut events = [Vec::new(), Vec::new()];
    selection.stream_until(f64::MAX, |blocks| {
        analyzer.process(&blocks[0], |event| events[0].push(event));
        match kind {
            Kind::Bursts => two_sd.process(&blocks[0], |event| events[1].push(event)),
            _ => ar.process(&blocks[0], |event| events[0].push(event)),
        }
    })?;
    analyzer.finish(|event| events[0].push(event));
    two_sd.finish(|event| events[1].push(event));
    let series = |source: usize, point: fn(&Event) -> Option<[f64; 2]>| {
        Some(events[source].iter().filter_map(point).collect())
    };
    let onset = |event: &Event| {
        if let Event::Burst(burst) = event { Some([burst.onset_s; 2]) } else { None }
    };
    if kind == Kind::Bursts {
        return Ok([series(0, onset), None, None, series(1, onset)]);
    }
    Ok([
        series(0, |event| {
            if let Event::Frame(it) = event {
                Some([it.time_s, it.measures.mdf_hz?.into()])
            } else {
                None
            }
        }),
        series(0, |event| {
            if let Event::Frame(it) = event {
                Some([it.time_s, it.servo_mdf_hz?.into()])
            } else {
                None
            }
        }),
        series(0, |event| {
            if let Event::Ar(it) = event { Some([it.time_s, it.mdf_hz.into()]) } else { None }
        }),
        None,
    ])
}
