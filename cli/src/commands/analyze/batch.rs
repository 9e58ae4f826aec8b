//! Many files at once, with one table for all of them.

use std::collections::{BTreeSet, HashSet};
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use myobench_results::internal::holds_results;
use myobench_results::{ChannelSummary, Summary, Trial, spreadsheet_text};
use myobench_take::claim_table;
use rayon::prelude::*;

use super::progress::Progress;
use crate::arguments::Destination;
use crate::commands::print;
use crate::output::{folder_name, show, tell};
use crate::remedies::with_flags;

const TABLE: &str = "summary.csv";
/// The folder for results of an earlier batch that the last did not renew.
const EARLIER: &str = "earlier-batches";
const COLUMNS: [&str; 18] = [
    "file",
    "folder",
    "error",
    "channel",
    "name",
    "unit",
    "warnings",
    "duration_s",
    "bursts",
    "initial_mdf_hz",
    "slope_hz_per_s",
    "slope_ci95_low",
    "slope_ci95_high",
    "slope_percent_per_min",
    "r2",
    "fatigue_index",
    "mains_hz",
    "verdict",
];

/// Unique also on systems that ignore letter case.
fn folder_names(files: &[PathBuf], trial: &Trial) -> Vec<String> {
    let mut taken = HashSet::from([TABLE, EARLIER].map(String::from));
    let unique = |file: &PathBuf| {
        let plain = folder_name(file, trial);
        let mut number = 1;
        let mut name = plain.clone();
        while !taken.insert(name.to_lowercase()) {
            number += 1;
            name = format!("{plain}-{number}");
        }
        name
    };
    files.iter().map(unique).collect()
}

pub fn run(
    files: &[PathBuf],
    destination: &Destination,
    trial: &Trial,
    measure: impl Fn(&Path, &myobench_take::Destination) -> Result<Summary> + Sync,
    progress: &Progress,
) -> Result<()> {
    let out = destination.out.as_deref().unwrap_or(Path::new("myobench-results"));
    let place = myobench_take::Destination { folder: out.into(), replaces: destination.force };
    let staging = claim_table(&place, &[TABLE]).map_err(with_flags)?;
    ensure!(
        !files.iter().any(|file| staging.would_replace(file)),
        "the table of results would replace a file that is to be analyzed. Choose another --out"
    );
    let earlier = folders_in(&out.join(TABLE));
    let names = folder_names(files, trial);
    let measure = |(file, name): (&PathBuf, &String)| {
        measure(
            file,
            &myobench_take::Destination { folder: out.join(name), replaces: destination.force },
        )
    };
    let outcomes: Vec<_> = files.par_iter().zip(&names).with_max_len(1).map(measure).collect();
    progress.clear();
    let mut table = csv::Writer::from_path(staging.path().join(TABLE))?;
    table.write_record(COLUMNS)?;
    for ((file, name), outcome) in files.iter().zip(&names).zip(&outcomes) {
        let file = file.display().to_string();
        let rows = match outcome {
            Ok(summary) => {
                if !destination.json {
                    print::findings(summary, &out.join(name));
                }
                print::warnings(summary);
                summary.channels.iter().map(|channel| row(&file, name, summary, channel)).collect()
            }
            Err(error) => {
                let explained = crate::advice::explain(error);
                tell(&format!("error: {file}: {explained}"));
                vec![[&file, "", &explained].map(spreadsheet_text).to_vec()]
            }
        };
        for mut row in rows {
            row.resize(COLUMNS.len(), String::new());
            table.write_record(row)?;
        }
    }
    table.flush()?;
    drop(table);
    staging.commit()?;
    let is_renewed = |folder: &String| {
        names
            .iter()
            .zip(&outcomes)
            .any(|(name, outcome)| name.eq_ignore_ascii_case(folder) && outcome.is_ok())
    };
    earlier
        .iter()
        .filter(|folder| !is_renewed(folder))
        .try_for_each(|folder| set_aside(out, folder))?;
    let summaries: Vec<_> = outcomes.iter().flatten().collect();
    show(&match destination.json {
        true => serde_json::to_string_pretty(&summaries)?,
        false => format!("table of all files: {}", out.join(TABLE).display()),
    });
    ensure!(
        summaries.len() == files.len(),
        "{} of {} files failed",
        files.len() - summaries.len(),
        files.len()
    );
    Ok(())
}

/// The results folders that the table of an earlier batch names.
fn folders_in(table: &Path) -> BTreeSet<String> {
    let rows = csv::Reader::from_path(table).into_iter().flat_map(|it| it.into_records().flatten());
    let cells: HashSet<_> = rows.filter_map(|row| row.get(1).map(String::from)).collect();
    let entries =
        table.parent().and_then(|out| out.read_dir().ok()).into_iter().flatten().flatten();
    let folders = entries.filter(|entry| holds_results(&entry.path()));
    let names = folders.filter_map(|entry| entry.file_name().into_string().ok());
    names.filter(|name| cells.contains(&spreadsheet_text(name))).collect()
}

/// They may be all that is left of a recording, so they are kept, where no comparison counts them.
fn set_aside(out: &Path, folder: &str) -> Result<()> {
    let place = out.join(EARLIER);
    let numbered = (2..).map(|number| format!("{folder}-{number}"));
    let mut paths =
        [folder.into()].into_iter().chain(numbered).map(|name: String| place.join(name));
    let to = paths.find(|path| !path.exists()).context("no name is free")?;
    let moved = fs::create_dir_all(&place).and_then(|()| fs::rename(out.join(folder), &to));
    moved.with_context(|| format!("cannot move earlier results to {}", to.display()))?;
    tell(&format!("note: results that this batch did not renew are now in {}", to.display()));
    Ok(())
}

fn row(file: &str, folder: &str, summary: &Summary, channel: &ChannelSummary) -> Vec<String> {
    let info = &channel.info;
    let fatigue = channel.fatigue.as_ref();
    let codes: Vec<_> = channel.warnings.iter().map(|warning| warning.code.as_str()).collect();
    let texts =
        [file, folder, "", &info.channel.to_string(), &info.name, &info.unit, &codes.join(" ")];
    let numbers = [
        Some(summary.duration_s),
        Some(channel.bursts as f64),
        fatigue.map(|it| it.initial_mdf_hz),
        fatigue.map(|it| it.slope_hz_per_s),
        fatigue.map(|it| it.slope_ci95[0]),
        fatigue.map(|it| it.slope_ci95[1]),
        fatigue.and_then(|it| it.slope_percent_per_min),
        fatigue.map(|it| it.r2),
        fatigue.and_then(|it| it.fatigue_index),
        channel.mains_hz,
    ];
    let numbers = numbers.map(|number| number.map_or(String::new(), |number| number.to_string()));
    texts
        .map(spreadsheet_text)
        .into_iter()
        .chain(numbers)
        .chain([channel.verdict.name().into()])
        .collect()
}
