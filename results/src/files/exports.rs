//! The files that are written once, when a take is over.

use std::fmt::Write;
use std::fs;
use std::path::Path;

use super::{EPOCHS, FORCE, LABELS, REGIONS, TREND, replace};
use crate::rows::tidy_s;
use crate::{Error, Summary, Take};

/// Keeps a spreadsheet from running a user's text as a formula, and a table from breaking on it.
pub fn spreadsheet_text(text: &str) -> String {
    let text = one_line(text);
    if text.trim_start().starts_with(['=', '+', '-', '@']) { format!("'{text}") } else { text }
}

fn one_line(text: &str) -> String {
    text.replace(char::is_control, " ")
}

pub(super) fn write(folder: &Path, take: &Take, summary: &Summary) -> Result<(), Error> {
    let mut epochs = String::from("channel,time_s,length_s,mdf_hz\n");
    let mut trend = String::from("channel,time_s,mdf_hz\n");
    let mut force = String::from("channel,force_percent,rms_percent,frames\n");
    let settings = &take.setup.settings;
    for (channel, findings) in take.channels.iter().zip(&summary.channels) {
        let number = channel.info.channel;
        for (series, length_s) in channel.epochs.iter().zip([0.5, settings.cycle_s]) {
            for &[time_s, mdf_hz] in series.rows() {
                _ = writeln!(epochs, "{number},{},{length_s},{}", tidy_s(time_s), mdf_hz as f32);
            }
        }
        for [time_s, mdf_hz] in channel.smoothed(settings) {
            _ = writeln!(trend, "{number},{},{}", tidy_s(time_s), mdf_hz as f32);
        }
        for point in &findings.force_curve {
            _ = writeln!(
                force,
                "{number},{:.2},{:.2},{}",
                point.force_percent, point.rms_percent, point.frames
            );
        }
    }
    let has_force = settings.force_channel.is_some();
    let texts =
        [(EPOCHS, epochs), (TREND, trend)].into_iter().chain(has_force.then_some((FORCE, force)));
    for (name, text) in texts {
        replace(&folder.join(name), |path| fs::write(path, text))?;
    }
    write_bursts(folder, take)
}

/// In project time where there is one, so that they land on the recording.
fn write_bursts(folder: &Path, take: &Take) -> Result<(), Error> {
    let start_s = take.setup.project_start_s.unwrap_or(0.0);
    let mut bursts = Vec::new();
    for channel in &take.channels {
        bursts.extend(channel.bursts().iter().zip(1..).map(|(burst, number)| {
            (
                start_s + burst.onset_s,
                start_s + burst.offset_s,
                format!("{} {number}", channel.info.name),
            )
        }));
    }
    bursts.sort_by(|a, b| a.0.total_cmp(&b.0));
    let labels = bursts
        .iter()
        .map(|(on_s, off_s, name)| format!("{on_s:.6}\t{off_s:.6}\t{}\n", spreadsheet_text(name)));
    replace(&folder.join(LABELS), |path| fs::write(path, labels.collect::<String>()))?;
    replace(&folder.join(REGIONS), |path| {
        let mut writer = csv::Writer::from_path(path)?;
        writer.write_record(["#", "Name", "Start", "End", "Length"])?;
        for ((on_s, off_s, name), number) in bursts.iter().zip(1..) {
            let [start, end, length] = [*on_s, *off_s, off_s - on_s].map(clock);
            writer.write_record([
                format!("R{number}"),
                spreadsheet_text(name),
                start,
                end,
                length,
            ])?;
        }
        writer.flush()
    })
}

fn clock(seconds: f64) -> String {
    let ms = (seconds * 1000.0).round() as u64;
    format!("{}:{:02}.{:03}", ms / 60_000, ms / 1000 % 60, ms % 1000)
}
