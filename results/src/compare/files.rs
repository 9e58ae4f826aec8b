//! The files of many takes: what they are called, how they are told from the user's, and who
//! writes them.

use std::fs::{self, File};
use std::io::Read;
use std::path::Path;

use super::cells::{self, Cells, text};
use super::{Comparison, Entry, figure, group_tables, page, parts, table};
use crate::Error;
use crate::files::{REPORT, replace};

const SUMMARY: &str = "summary.csv";
const SETS: &str = "sets.csv";
const REPETITIONS: &str = "repetitions.csv";
const GROUPS: &str = "groups.csv";
const DIFFERENCES: &str = "differences.csv";
const TRIALS: &str = "trials.csv";
const COURSES: &str = "courses.csv";
const FIGURE: &str = "figure.svg";

pub(super) const COMPARISON_FILES: &[&str] =
    &[SUMMARY, REPORT, GROUPS, DIFFERENCES, TRIALS, COURSES, SETS, REPETITIONS, FIGURE];
/// The names of the files that [`write_batch`] writes.
pub const BATCH_FILES: &[&str] = &[SUMMARY, SETS, REPETITIONS];

/// A batch's table begins with these, and goes on with the comparison's other columns.
const BATCH_COLUMNS: &str = "file,folder,error,channel,name,unit,warnings,duration_s,bursts,\
    initial_mdf_hz,slope_hz_per_s,slope_ci95_low,slope_ci95_high,slope_percent_per_min,r2,\
    fatigue_index,mains_hz,verdict";
const BATCH_START: &str = "file,folder,error,";
const FIGURE_START: &str = "<!-- Myobench -->";

/// Whether a file was written by a comparison or a batch, as far as its name and its start tell.
pub fn is_of_many_takes(path: &Path) -> bool {
    let begins_with = |text: &str| {
        let mut start = vec![0; text.len()];
        let mut read = || File::open(path)?.read_exact(&mut start);
        path.is_file() && read().is_ok() && start == text.as_bytes()
    };
    match path.file_name().and_then(|name| name.to_str()).unwrap_or_default() {
        SUMMARY => begins_with(Comparison::TABLE_START) || begins_with(BATCH_START),
        REPORT => begins_with("<!DOCTYPE") && is_of_many_takes(&path.with_file_name(SUMMARY)),
        SETS => begins_with(parts::SET_COLUMNS),
        REPETITIONS => begins_with(parts::REPETITION_COLUMNS),
        GROUPS => begins_with(group_tables::GROUP_COLUMNS),
        DIFFERENCES => begins_with(group_tables::DIFFERENCE_COLUMNS),
        TRIALS => begins_with(group_tables::TRIAL_COLUMNS),
        COURSES => begins_with(group_tables::COURSE_COLUMNS),
        FIGURE => begins_with(FIGURE_START),
        _ => false,
    }
}

/// `columns` have commas between them.
fn write_table<Rows: Iterator<Item = Cells>>(
    path: &Path,
    columns: &str,
    rows: impl Fn() -> Rows,
) -> Result<(), Error> {
    replace(path, |path| cells::write(path, &columns.split(',').collect::<Vec<_>>(), rows()))
}

fn write_parts<'a>(
    folder: &Path,
    takes: impl Iterator<Item = &'a Entry> + Clone,
) -> Result<(), Error> {
    write_table(&folder.join(SETS), parts::SET_COLUMNS, || takes.clone().flat_map(parts::sets))?;
    let repetitions = || takes.clone().flat_map(parts::repetitions);
    write_table(&folder.join(REPETITIONS), parts::REPETITION_COLUMNS, repetitions)
}

pub(super) fn write_comparison(folder: &Path, comparison: &Comparison) -> Result<(), Error> {
    let takes = comparison.takes.iter();
    let columns = table::columns().join(",");
    write_table(&folder.join(SUMMARY), &columns, || takes.clone().flat_map(table::rows))?;
    write_parts(folder, takes)?;
    let muscles = comparison.muscles();
    for (name, columns, rows) in [
        (GROUPS, group_tables::GROUP_COLUMNS, group_tables::groups as fn(&_) -> _),
        (DIFFERENCES, group_tables::DIFFERENCE_COLUMNS, group_tables::differences),
        (TRIALS, group_tables::TRIAL_COLUMNS, group_tables::trials),
        (COURSES, group_tables::COURSE_COLUMNS, group_tables::courses),
    ] {
        write_table(&folder.join(name), columns, || muscles.iter().flat_map(rows))?;
    }
    let figure = format!("{FIGURE_START}\n{}", figure::for_a_paper(&muscles));
    replace(&folder.join(FIGURE), |path| fs::write(path, &figure))?;
    let page = page::render(comparison, &muscles);
    replace(&folder.join(REPORT), |path| fs::write(path, &page))
}

/// Writes [`BATCH_FILES`] in a folder that exists, from each recording's name with its results or
/// with why it has none.
pub fn write_batch(
    folder: &Path,
    recordings: Vec<(String, Result<Entry, String>)>,
) -> Result<(), Error> {
    let placed = |((file, outcome), number): ((String, Result<Entry, String>), usize)| match outcome
    {
        Ok(take) => {
            let folder = take.folder.file_name().unwrap_or_default().into();
            Ok(Entry { number, folder, file, ..take })
        }
        Err(cause) => Err(vec![text("file", &file), text("error", &cause)]),
    };
    let outcomes: Vec<_> = recordings.into_iter().zip(1..).map(placed).collect();
    let mut columns: Vec<_> = BATCH_COLUMNS.split(',').collect();
    let others: Vec<_> =
        table::columns().into_iter().filter(|name| !columns.contains(name)).collect();
    columns.extend(others);
    let rows_of = |outcome: &Result<Entry, Cells>| match outcome {
        Ok(take) => table::rows(take).collect(),
        Err(row) => vec![row.clone()],
    };
    write_table(&folder.join(SUMMARY), &columns.join(","), || outcomes.iter().flat_map(rows_of))?;
    write_parts(folder, outcomes.iter().flatten())
}
