//! Writes a take's results, each file once, from its typed rows.

use std::fmt::Write as _;
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::Path;

use super::{
    AR, BURSTS, ENVELOPE, EPOCHS, EVOKED, FORCE, FRAMES, REFERENCE, SUMMARY, TREND, VELOCITY,
    markers, regions, replace, tables,
};
use crate::error::Context;
use crate::threads::{map_side_by_side, side_by_side};
use crate::time::tidy_s;
use crate::{Error, ForceRow, FrameRow, ReferenceRow, Row, Summary, Take, write_report};

/// Writes all files into an empty folder.
pub(super) fn write_all(folder: &Path, take: &Take) -> Result<Summary, Error> {
    let write_tables = || {
        let all: Vec<_> = tables(&take.setup.settings).collect();
        let outcomes = map_side_by_side(&all, |&(name, columns)| {
            write_table(&folder.join(name), name, columns, take).cannot("write", &folder.join(name))
        });
        outcomes.into_iter().collect::<Result<(), _>>()
    };
    let (written, summary) = side_by_side(write_tables, || {
        let summary = take.summary();
        write_findings(folder, take, &summary).map(|()| summary)
    });
    let summary = written.and(summary)?;
    if !take.markers.is_empty() {
        markers::write(folder, &take.markers)?;
    }
    write_summary(folder, &summary).map(|()| summary)
}

fn write_table(path: &Path, name: &str, columns: &[&str], take: &Take) -> io::Result<()> {
    const BUFFER_BYTES: usize = 1 << 18;
    let mut file = BufWriter::with_capacity(BUFFER_BYTES, File::create(path)?);
    writeln!(file, "{}", columns.join(","))?;
    let mut line = Vec::new();
    for_each_row(name, take, |row| {
        line.clear();
        row.write_line(&mut line);
        file.write_all(&line)
    })?;
    file.flush()
}

/// The rows of one table, channel by channel, with all that is known of them by now.
pub(super) fn for_each_row(
    table: &str,
    take: &Take,
    mut visit: impl FnMut(Row) -> io::Result<()>,
) -> io::Result<()> {
    for (index, channel) in take.channels.iter().enumerate() {
        match table {
            FRAMES => {
                let settings = take.fit_settings();
                let choice = channel.choice(&settings);
                let reference = channel.reference.whole()?;
                channel.frames.try_for_each(|row| {
                    let truth = of_window(&reference, row.time_s, settings.hop_s);
                    visit(Row::Frame(FrameRow {
                        active: channel.is_active(row.time_s).into(),
                        percent_mvc: channel.percent_mvc(row.rms),
                        left_out: choice.reason_against(row),
                        true_mdf_hz: truth.and_then(|truth| truth.true_mdf_hz),
                        true_rms: truth.map(|truth| channel.scaled(truth.true_rms)),
                        ..*row
                    }))
                })
            }
            BURSTS => channel.marked_bursts().map(Row::Burst).try_for_each(&mut visit),
            ENVELOPE => channel.envelope.try_for_each(|&row| visit(Row::Envelope(row))),
            AR => channel.ar.try_for_each(|&row| visit(Row::Ar(row))),
            VELOCITY => channel.velocity.try_for_each(|&row| visit(Row::Velocity(row))),
            EVOKED => channel.evoked.try_for_each(|&row| visit(Row::Evoked(row))),
            // Every muscle holds the one force, and the one reference.
            _ if index > 0 => Ok(()),
            REFERENCE => channel.reference.try_for_each(|&row| visit(Row::Reference(row))),
            _ => channel.force.try_for_each(|&[time_s, force]| {
                visit(Row::Force(ForceRow { time_s, force: force as f32 }))
            }),
        }?;
    }
    Ok(())
}

/// The row of the window around `time_s`, which each input has rounded to its own samples.
fn of_window(rows: &[ReferenceRow], time_s: f64, hop_s: f64) -> Option<&ReferenceRow> {
    let next = rows.partition_point(|row| row.time_s < time_s - hop_s / 2.0);
    rows.get(next).filter(|row| row.time_s < time_s + hop_s / 2.0)
}

/// Writes or replaces the report, the regions and the tables that follow from the rows.
pub(super) fn write_findings(folder: &Path, take: &Take, summary: &Summary) -> Result<(), Error> {
    let write_exports = || {
        let texts = derived_tables(take, summary).cannot("write", &folder.join(EPOCHS))?;
        for (name, text) in texts {
            replace(&folder.join(name), |path| fs::write(path, &text))?;
        }
        regions::write(folder, take, summary)
    };
    let (exported, reported) = side_by_side(write_exports, || write_report(folder, take, summary));
    exported.and(reported)
}

pub(super) fn write_summary(folder: &Path, summary: &Summary) -> Result<(), Error> {
    replace(&folder.join(SUMMARY), |path| {
        fs::write(path, serde_json::to_string_pretty(summary)? + "\n")
    })
}

fn derived_tables(take: &Take, summary: &Summary) -> io::Result<Vec<(&'static str, String)>> {
    let mut epochs = String::from("channel,time_s,length_s,mdf_hz\n");
    let mut trend = String::from("channel,time_s,mdf_hz\n");
    let mut force = String::from("channel,force_percent,rms_percent,frames\n");
    let settings = &summary.fit_settings();
    for (channel, findings) in take.channels.iter().zip(&summary.channels) {
        let number = channel.info.channel;
        let [short, cycles] = [channel.epochs[0].whole()?, channel.epochs[1].whole()?];
        for (series, length_s) in [(&short, 0.5), (&cycles, settings.cycle_s)] {
            for &[time_s, mdf_hz] in series {
                _ = writeln!(epochs, "{number},{},{length_s},{}", tidy_s(time_s), mdf_hz as f32);
            }
        }
        for [time_s, mdf_hz] in channel.smoothed_from([&short, &cycles], settings) {
            _ = writeln!(trend, "{number},{},{}", tidy_s(time_s), mdf_hz as f32);
        }
        for point in &findings.force_curve {
            let [force_percent, rms_percent] = [point.force_percent, point.rms_percent];
            _ = writeln!(force, "{number},{force_percent:.2},{rms_percent:.2},{}", point.frames);
        }
    }
    let force = settings.force_channel.as_ref().map(|_| (FORCE, force));
    Ok([(EPOCHS, epochs), (TREND, trend)].into_iter().chain(force).collect())
}
