use std::fs::{self, File};
use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};

use serde::de::DeserializeOwned;

use super::{
    AR, BURSTS, ENVELOPE, EPOCHS, EVOKED, FORCE_LEVEL, FRAMES, REFERENCE, SUMMARY, Staging,
    VELOCITY, markers, tables,
};
use crate::error::Context;
use crate::summary::FORMAT;
use crate::{Error, FrameRow, Row, Summary, Take, Warning, WarningCode};

/// Reads a results folder. If a crash left it, the summary is worked out anew from its tables.
pub fn load(folder: &Path) -> Result<(Take, Summary), Error> {
    let mut summary = load_summary(folder)?;
    let mut take =
        Take::new(summary.setup.clone(), summary.channels.iter().map(|it| it.info.clone()));
    // A file with the name of a table that this take lacks is the user's own.
    let table = |name: &str| {
        let is_ours = name == EPOCHS || tables(&summary.setup.settings).any(|it| it.0 == name);
        let path = folder.join(name);
        ([FRAMES, BURSTS].contains(&name) || (is_ours && path.exists())).then_some(path)
    };
    let mut keep = |number: u32, row: Row| {
        take.lengthen(&row);
        if let Some(channel) = take.channels.iter_mut().find(|it| it.info.channel == number) {
            channel.keep(row);
        }
    };
    read_table(table(BURSTS), |row: crate::BurstRow| keep(row.channel, Row::Burst(row)))?;
    read_table(table(FRAMES), |row: FrameRow| keep(row.channel, Row::Frame(row)))?;
    read_table(table(ENVELOPE), |row: crate::EnvelopeRow| keep(row.channel, Row::Envelope(row)))?;
    read_table(table(AR), |row: crate::ArRow| keep(row.channel, Row::Ar(row)))?;
    read_table(table(VELOCITY), |row: crate::VelocityRow| keep(row.channel, Row::Velocity(row)))?;
    read_table(table(EVOKED), |row: crate::EvokedRow| keep(row.channel, Row::Evoked(row)))?;
    read_table(table(FORCE_LEVEL), |row: crate::ForceRow| {
        take.channels.iter_mut().for_each(|channel| channel.keep(Row::Force(row)))
    })?;
    read_table(table(REFERENCE), |row: crate::ReferenceRow| {
        take.channels.iter_mut().for_each(|channel| channel.keep(Row::Reference(row)))
    })?;
    let mut last_s = vec![f64::MIN; take.channels.len()];
    let mut is_cycle = vec![false; take.channels.len()];
    read_table(table(EPOCHS), |(number, time_s, length_s, mdf_hz): (u32, f64, f64, f64)| {
        if let Some(index) = take.channels.iter().position(|it| it.info.channel == number) {
            // The cycles follow the short epochs, and may be just as long.
            is_cycle[index] |= length_s != 0.5 || time_s <= last_s[index];
            last_s[index] = time_s;
            take.channels[index].epochs[usize::from(is_cycle[index])].push([time_s, mdf_hz]);
        }
    })?;
    // The table is ahead of a checkpoint's summary.
    summary.markers =
        markers::read(folder, !summary.markers.is_empty())?.unwrap_or(summary.markers);
    take.markers.clone_from(&summary.markers);
    take.duration_s = take.duration_s.max(summary.duration_s);
    for (channel, findings) in take.channels.iter_mut().zip(&mut summary.channels) {
        findings.derive_the_rest(channel);
        channel.review = findings.review.clone().map(|it| it.scaled(findings.info.scale.recip()));
        channel.waves = findings.evoked.as_ref().map(|it| it.waves.clone()).unwrap_or_default();
    }
    let summary = if summary.complete { summary } else { recover(&mut take, summary) };
    Ok((take, summary))
}

fn recover(take: &mut Take, checkpoint: Summary) -> Summary {
    for channel in &mut take.channels {
        let ended_s = channel.bursts().last().map_or(0.0, |burst| burst.offset_s);
        let is_open = |frame: &&FrameRow| frame.active == 1 && frame.time_s > ended_s;
        let open_s =
            channel.frames().iter().rev().take_while(is_open).last().map(|frame| frame.time_s);
        channel.move_onset(open_s);
        channel.cut_open_burst(&take.setup, take.duration_s);
        channel.conditions.recount(channel.frames.rows());
    }
    let message = "The take did not end in an orderly way. Its last second may be missing.";
    take.warnings.push(WarningCode::Truncated.with(message));
    let mut summary = Summary { complete: false, version: checkpoint.version, ..take.summary() };
    for (findings, earlier) in summary.channels.iter_mut().zip(checkpoint.channels) {
        findings.mains_hz = earlier.mains_hz;
        findings.rest_rms = earlier.rest_rms;
        findings.spectra = earlier.spectra;
        findings.force_curve = earlier.force_curve;
        // Only these two leave no trace in the tables.
        let is_unseen = |warning: &Warning| {
            warning.is(WarningCode::Mains) || warning.is(WarningCode::DroppedFrames)
        };
        findings.warnings.extend(earlier.warnings.into_iter().filter(is_unseen));
        findings.judge();
    }
    summary
}

/// Whether `folder` has a summary.
pub fn holds_results(folder: &Path) -> bool {
    _ = Staging::recover(folder);
    folder.join(SUMMARY).is_file()
}

/// Reads only `summary.json`, which in a folder that a crash left is some seconds behind.
pub fn load_summary(folder: &Path) -> Result<Summary, Error> {
    Staging::recover(folder)?;
    let path = &folder.join(SUMMARY);
    let bytes = fs::read(path).cannot("read", path)?;
    // Some editors add a byte-order mark.
    let json = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&bytes);
    let value: serde_json::Value =
        serde_json::from_slice(json).map_err(|error| Error::damaged(path, error))?;
    match value["format"].as_u64() {
        Some(FORMAT) => serde_json::from_value(value).map_err(|error| Error::damaged(path, error)),
        Some(format) if format > FORMAT => Err(Error::NewerFormat(format)),
        _ => Err(Error::damaged(path, "it states no format, so Myobench did not write it")),
    }
}

/// A last line without its line end was cut by a crash, and may hold half a number.
fn read_table<T: DeserializeOwned>(
    path: Option<PathBuf>,
    mut keep: impl FnMut(T),
) -> Result<(), Error> {
    let Some(path) = &path else { return Ok(()) };
    let mut reader = BufReader::new(File::open(path).cannot("read", path)?);
    let mut line = String::new();
    let mut header = None;
    for number in 1.. {
        line.clear();
        reader.read_line(&mut line).cannot("read", path)?;
        if !line.ends_with('\n') {
            break;
        }
        let record: csv::StringRecord =
            line.trim_start_matches('\u{feff}').trim_end().split(',').collect();
        if record.iter().all(str::is_empty) {
            continue;
        }
        let Some(header) = &header else {
            if !matches!(record.get(0), Some("channel" | "time_s")) || record.len() < 2 {
                return Err(Error::damaged(
                    path,
                    "its header was changed, as by saving it from a spreadsheet",
                ));
            }
            header = Some(record);
            continue;
        };
        let row = record.deserialize(Some(header)).ok().filter(|_| record.len() == header.len());
        keep(row.ok_or_else(|| {
            Error::damaged(path, format!("line {number} does not match the header"))
        })?);
    }
    Ok(())
}
