//! Many files at once, with one table for all of them.

use std::collections::{BTreeSet, HashSet};
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use myobench_results::internal::{BATCH_FILES, Entry, holds_results, write_batch};
use myobench_results::{Summary, Trial, spreadsheet_text};
use myobench_take::claim_tables;
use myobench_take::folders::{folder_names, set_aside};
use rayon::prelude::*;

use crate::arguments::Destination;
use crate::commands::print;
use crate::output::{show, tell};
use crate::progress::Progress;
use crate::remedies::with_flags;

const TABLE: &str = BATCH_FILES[0];

pub fn run(
    files: &[PathBuf],
    destination: &Destination,
    trial: &Trial,
    measure: impl Fn(&Path, &myobench_take::Destination) -> Result<Summary> + Sync,
    progress: &Progress,
) -> Result<()> {
    let out = destination.out.as_deref().unwrap_or(Path::new("myobench-results"));
    let place = myobench_take::Destination { folder: out.into(), replaces: destination.force };
    let staging = claim_tables(&place, BATCH_FILES).map_err(with_flags)?;
    ensure!(
        !files.iter().any(|file| staging.would_replace(file)),
        "the table of results would replace a file that is to be analyzed. Choose another --out"
    );
    let mut outdated = folders_in(&out.join(TABLE));
    let names = folder_names(&files.iter().map(|file| (&**file, trial)).collect::<Vec<_>>());
    let measure = |(file, name): (&PathBuf, &String)| -> Result<Entry> {
        let folder = out.join(name);
        measure(file, &myobench_take::Destination { folder: folder.clone(), ..place })?;
        Ok(Entry::load(&folder)?)
    };
    let outcomes: Vec<_> = files.par_iter().zip(&names).with_max_len(1).map(measure).collect();
    progress.clear();
    let mut recordings = Vec::new();
    let mut summaries = Vec::new();
    for ((file, name), outcome) in files.iter().zip(&names).zip(outcomes) {
        let file = file.display().to_string();
        let outcome = outcome.map_err(|error| crate::advice::explain(&error));
        match &outcome {
            Ok(entry) => {
                if !destination.json {
                    print::findings(entry.summary(), &out.join(name));
                }
                print::warnings(entry.summary());
                summaries.push(entry.summary().clone());
                outdated.retain(|folder| !name.eq_ignore_ascii_case(folder));
            }
            Err(cause) => tell(&format!("error: {file}: {cause}")),
        }
        recordings.push((file, outcome));
    }
    write_batch(&staging.path(), recordings)?;
    staging.commit()?;
    for folder in outdated {
        let to = set_aside(out, &folder)?;
        tell(&format!("note: results that this batch did not renew are now in {}", to.display()));
    }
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
