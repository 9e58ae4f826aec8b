//! Writes a table to fill in, with a row for each recording under a folder.

use std::fs::{self, File};
use std::io::{ErrorKind, Write};
use std::path::{self, MAIN_SEPARATOR, Path, PathBuf};

use anyhow::{Context, Result, ensure};
use myobench_results::internal::table_writer;
use myobench_results::{load_summary, spreadsheet_text};

use myobench_take::sheet::{Row, Sheet};

use crate::inputs::recordings_under;

const NAME: &str = "study.csv";
const HEADINGS: [&str; 16] = [
    "file",
    "participant",
    "condition",
    "trial",
    "exclude",
    "channel",
    "name",
    "side",
    "place",
    "spacing_mm",
    "amplifier",
    "electrodes",
    "mvc",
    "span",
    "markers",
    "notes",
];

/// Puts it in `out`, or else in `folder`. Returns its path and its number of rows. `tell` is told
/// what was passed over.
pub fn write_template(
    folder: &Path,
    out: Option<&Path>,
    tell: &dyn Fn(&str),
) -> Result<(PathBuf, usize)> {
    let home = out.unwrap_or(folder);
    let path = home.join(NAME);
    if path.exists() {
        let text = format!(
            "{} exists, and is never replaced. To run the study, name that file",
            path.display()
        );
        return Err(std::io::Error::new(ErrorKind::AlreadyExists, text).into());
    }
    let recordings = recordings_under(folder, tell)?;
    ensure!(!recordings.is_empty(), "there is no recording in {}", folder.display());
    let mut table = table_writer().from_writer(Vec::new());
    table.write_record(HEADINGS)?;
    for recording in &recordings {
        let mut cells = vec![file_cell(recording, home)?];
        cells.extend(labels(recording).into_iter().flatten());
        cells.resize(HEADINGS.len(), String::new());
        table.write_record(cells)?;
    }
    let text = table.into_inner()?;
    // Without the mark, Excel takes the text for its own system's code page.
    let mark = if text.is_ascii() { "" } else { "\u{feff}" };
    let write = || File::create_new(&path)?.write_all(&[mark.as_bytes(), &text].concat());
    let written = fs::create_dir_all(home).and_then(|()| write());
    written.with_context(|| format!("cannot write {}", path.display()))?;
    Ok((path, recordings.len()))
}

/// Whether it is such a table, filled in or not, in whatever form it was saved.
pub fn is_template(path: &Path) -> bool {
    let is_headings = |row: &Row| row.number == 1 && row.cell(0) == HEADINGS[0];
    path.file_stem() == Path::new(NAME).file_stem()
        && Sheet::read(path, is_headings).is_ok_and(|sheet| sheet.is_some())
}

/// From the table's folder if it lies in that, and never such that a spreadsheet would change it.
fn file_cell(recording: &Path, home: &Path) -> Result<String> {
    let [recording, home] = [path::absolute(recording)?, path::absolute(home)?];
    let path = recording.strip_prefix(home).unwrap_or(&recording);
    let text = path.to_str().with_context(|| format!("{} needs another name", path.display()))?;
    let text = text.replace(MAIN_SEPARATOR, "/");
    let is_plain = text.starts_with(char::is_alphanumeric) && text.parse::<f64>().is_err();
    Ok(if is_plain || path.is_absolute() { text } else { format!("./{text}") })
}

/// What a logged take knows. An empty cell leaves its own, so one that is no plain text stays empty.
fn labels(recording: &Path) -> Option<[String; 4]> {
    let trial = recording.is_dir().then(|| load_summary(recording).ok())??.setup.trial;
    let plain = |text: String| if spreadsheet_text(&text) == text { text } else { String::new() };
    Some([
        plain(trial.participant),
        plain(trial.condition),
        trial.number.map(|number| number.to_string()).unwrap_or_default(),
        if trial.excluded { "yes" } else { "" }.into(),
    ])
}
