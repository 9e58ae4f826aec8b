//! `markers.csv`, which is small and is replaced whole.

use std::path::Path;

use super::{MARKERS, replace};
use crate::text::{from_spreadsheet, table_writer};
use crate::{Error, Marker, spreadsheet_text};

const COLUMNS: [&str; 3] = ["time_s", "label", "effort"];

pub(super) fn write(folder: &Path, markers: &[Marker]) -> Result<(), Error> {
    replace(&folder.join(MARKERS), |path| {
        let mut writer = table_writer().from_path(path)?;
        writer.write_record(COLUMNS)?;
        for Marker { time_s, label, effort } in markers {
            writer.serialize((time_s, spreadsheet_text(label), effort))?;
        }
        writer.flush()
    })
}

/// In order of time. `None` if the folder has no such table. Unless one `is_expected`, a file with
/// other columns is the user's own.
pub(super) fn read(folder: &Path, is_expected: bool) -> Result<Option<Vec<Marker>>, Error> {
    let path = folder.join(MARKERS);
    if !path.exists() {
        return Ok(None);
    }
    let damaged = |cause: &dyn ToString| Error::damaged(&path, cause.to_string());
    let mut reader = csv::Reader::from_path(&path).map_err(|error| damaged(&error))?;
    let header = reader.byte_headers().map_err(|error| damaged(&error))?;
    if !is_expected && *header != COLUMNS[..] {
        return Ok(None);
    } else if header.get(0) != Some(COLUMNS[0].as_bytes()) {
        return Err(damaged(&"its header was changed, as by saving it from a spreadsheet"));
    }
    let mut markers = Vec::new();
    for row in reader.deserialize() {
        let Marker { time_s, label, effort } = row.map_err(|error| damaged(&error))?;
        if markers.len() == Marker::MOST {
            return Err(damaged(&format!("it has over {} markers", Marker::MOST)));
        } else if !time_s.is_finite() {
            return Err(damaged(&"a time is no number"));
        }
        markers.push(Marker::new(time_s, &from_spreadsheet(&label), effort));
    }
    markers.sort_by(|a, b| a.time_s.total_cmp(&b.time_s));
    Ok(Some(markers))
}
