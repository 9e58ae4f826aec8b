//! The bursts, the hold and the markers, as Audacity's labels and Reaper's regions.

use std::fs;
use std::path::Path;

use super::{LABELS, REGIONS, replace};
use crate::text::table_writer;
use crate::{Error, Summary, Take, spreadsheet_text};

struct Region {
    name: String,
    start_s: f64,
    /// `None` for a marker.
    end_s: Option<f64>,
}

/// In project time where there is one, so that they land on the recording.
fn regions(take: &Take, summary: &Summary) -> Vec<Region> {
    let zero_s = take.setup.project_start_s.unwrap_or(0.0);
    let region = |name: &str, start_s: f64, end_s: Option<f64>| Region {
        name: spreadsheet_text(name),
        start_s: zero_s + start_s,
        end_s: end_s.map(|end_s| zero_s + end_s),
    };
    let mut regions = Vec::new();
    for channel in &take.channels {
        regions.extend(channel.bursts().iter().zip(1..).map(|(burst, number)| {
            let name = format!("{} {number}", channel.info.name);
            region(&name, burst.onset_s, Some(burst.offset_s))
        }));
    }
    regions.extend(summary.hold.map(|hold| region("Hold", hold.span_s[0], Some(hold.span_s[1]))));
    regions.extend(take.markers.iter().map(|marker| region(&marker.text(), marker.time_s, None)));
    regions.sort_by(|a, b| a.start_s.total_cmp(&b.start_s));
    regions
}

pub(super) fn write(folder: &Path, take: &Take, summary: &Summary) -> Result<(), Error> {
    let regions = regions(take, summary);
    let label = |Region { name, start_s, end_s }: &Region| {
        format!("{start_s:.6}\t{:.6}\t{name}\n", end_s.unwrap_or(*start_s))
    };
    let labels: String = regions.iter().map(label).collect();
    replace(&folder.join(LABELS), |path| fs::write(path, &labels))?;
    replace(&folder.join(REGIONS), |path| {
        let mut writer = table_writer().from_path(path)?;
        writer.write_record(["#", "Name", "Start", "End", "Length"])?;
        // Reaper numbers its markers apart from its regions.
        let mut counts = [0, 0];
        for Region { name, start_s, end_s } in &regions {
            let kind = usize::from(end_s.is_some());
            counts[kind] += 1;
            writer.write_record([
                format!("{}{}", ["M", "R"][kind], counts[kind]),
                name.clone(),
                clock(*start_s),
                end_s.map(clock).unwrap_or_default(),
                end_s.map(|end_s| clock(end_s - start_s)).unwrap_or_default(),
            ])?;
        }
        writer.flush()
    })
}

/// Minutes and seconds. A project may begin before zero.
fn clock(seconds: f64) -> String {
    let signed_ms = (seconds * 1000.0).round() as i64;
    let sign = if signed_ms < 0 { "-" } else { "" };
    let ms = signed_ms.unsigned_abs();
    format!("{sign}{}:{:02}.{:03}", ms / 60_000, ms / 1000 % 60, ms % 1000)
}
