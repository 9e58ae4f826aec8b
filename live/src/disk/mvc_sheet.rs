//! The table that keeps one capture of an MVC, with its attempts.

use std::fs::File;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use myobench_results::spreadsheet_text;

use crate::study::{MvcRow, MvcSheet};

/// Below the logs' folder.
const FOLDER: &str = "MVCs";
const COLUMNS: [&str; 12] = [
    "participant",
    "captured_at",
    "after_trial",
    "channel",
    "name",
    "unit",
    "attempt_1",
    "attempt_2",
    "attempt_3",
    "mvc",
    "percent_of_first",
    "in_use",
];

/// Returns its path. It replaces no file.
pub fn write(sheet: &MvcSheet, logs: &Path) -> io::Result<PathBuf> {
    let folder = logs.join(FOLDER);
    std::fs::create_dir_all(&folder)?;
    let stem = sheet.file_stem();
    let mut path = folder.join(format!("{stem}.csv"));
    let mut number = 1;
    let file = loop {
        match File::create_new(&path) {
            Err(error) if error.kind() == ErrorKind::AlreadyExists => number += 1,
            outcome => break outcome?,
        }
        path = folder.join(format!("{stem}-{number}.csv"));
    };
    let mut table = csv::Writer::from_writer(&file);
    table.write_record(COLUMNS)?;
    sheet.rows.iter().try_for_each(|row| table.write_record(cells(sheet, row)))?;
    table.flush()?;
    file.sync_all().map(|()| path)
}

fn cells(sheet: &MvcSheet, row: &MvcRow) -> [String; COLUMNS.len()] {
    let number =
        |value: Option<f64>| value.map_or(String::new(), |value| (value as f32).to_string());
    let scale = row.full_scale_uv.unwrap_or(1.0);
    let [first, second, third] =
        row.attempts.map(|attempt| number(attempt.map(|attempt| scale * attempt.size)));
    [
        spreadsheet_text(&sheet.origin.participant),
        sheet.origin.captured_at.clone().unwrap_or_default(),
        number(sheet.after_trial.map(f64::from)),
        (row.input + 1).to_string(),
        spreadsheet_text(&row.name),
        if row.full_scale_uv.is_some() { "µV" } else { "FS" }.into(),
        first,
        second,
        third,
        number(Some(scale * row.size)),
        number(row.percent_of_first()),
        u8::from(sheet.is_used).to_string(),
    ]
}
