//! `study`: a table in, and the comparison of all its rows out.

mod columns;
mod table;
mod template;

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use anyhow::{Context, Result, bail, ensure};
use myobench_results::Summary;
use myobench_take::study::{Observer, Outcome, Row, Study};
use myobench_take::{Destination, Error};

use super::print;
use crate::advice::in_words;
use crate::output::{show, tell};
use crate::progress::Progress;
use crate::remedies::with_flags;
pub use table::is_table;
pub use template::{is_template, write_template};

const MOST_LISTED: usize = 20;

#[derive(clap::Args)]
#[command(after_help = "The table has a row for each recording or logged take, and a column \
    \"file\", relative to the table. Every other column is a flag of analyze, such as participant, \
    condition, trial, channel, name, span or mvc. One whose heading begins with # is passed over.")]
pub struct Arguments {
    /// A table (CSV, XLSX, XLS or ODS), or a folder of recordings to write such a table for
    #[arg(value_name = "TABLE|FOLDER")]
    table: PathBuf,
    /// The folder for the results, or for the new table [default: beside the table, with "-results"]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Replace results that this table did not make
    #[arg(long)]
    force: bool,
}

pub fn run(Arguments { table, out, force }: &Arguments) -> Result<()> {
    if table.is_dir() {
        let (path, rows) = write_template(table, out.as_deref(), &tell)?;
        show(&format!("written: {}, with {rows} rows. Fill it in, and run it", path.display()));
        return Ok(());
    }
    let destination = destination(table, out.clone(), *force);
    let progress = Progress::new(0);
    let tell = |line: &str| progress.above(|| tell(line));
    let outcome = carry_out(table, &destination, &Arc::default(), &tell, Some(&progress));
    progress.clear();
    let Outcome { comparison, failures, .. } = outcome?;
    print::comparison(&comparison, &destination.folder);
    let rows: Vec<_> = failures.iter().map(|failure| failure.row.to_string()).collect();
    ensure!(rows.is_empty(), "these rows failed, and are in no table: {}", rows.join(", "));
    Ok(())
}

/// Where the results of `table` go.
pub fn destination(table: &Path, out: Option<PathBuf>, replaces: bool) -> Destination {
    let mut name = table.file_stem().unwrap_or_default().to_owned();
    name.push("-results");
    Destination { folder: out.unwrap_or_else(|| table.with_file_name(name)), replaces }
}

/// Checks every row, and runs the study unless one is wrong. `tell` gets a line for each step.
pub fn carry_out(
    path: &Path,
    destination: &Destination,
    cancel: &Arc<AtomicBool>,
    tell: &(dyn Fn(&str) + Sync),
    bar: Option<&Progress>,
) -> Result<Outcome> {
    let name = path.display();
    let table::Table { mut rows, mut mistakes, doubts } =
        table::read(path).with_context(|| name.to_string())?;
    rows.iter_mut().for_each(|row| row.analysis.cancel = cancel.clone());
    let study = Study::plan(path, rows, destination).map_err(with_flags)?;
    for (row, error) in study.mistakes().map_err(with_flags)? {
        mistakes.push((row.number, format!("{}: {}", row.file, in_words(error))));
    }
    if !mistakes.is_empty() {
        bail!("nothing was measured, since {name} needs mending:\n{}", listed(mistakes));
    }
    doubts.iter().for_each(|doubt| tell(&format!("warning: {doubt}")));
    let counts = [0; 2].map(AtomicUsize::new);
    let [done, to_do] = &counts;
    study.run(&Teller { tell, bar, done, to_do }).map_err(with_flags)
}

fn listed(mut mistakes: Vec<(usize, String)>) -> String {
    mistakes.sort();
    let line = |(row, mistake): &(usize, String)| format!("  row {row}: {mistake}");
    let mut lines: Vec<_> = mistakes.iter().take(MOST_LISTED).map(line).collect();
    if mistakes.len() > MOST_LISTED {
        lines.push(format!("  and {} more", mistakes.len() - MOST_LISTED));
    }
    if lines.iter().any(|line| line.contains(" --")) {
        lines.push("Each flag is a column of the same name".into());
    }
    lines.join("\n")
}

struct Teller<'a> {
    tell: &'a (dyn Fn(&str) + Sync),
    bar: Option<&'a Progress>,
    done: &'a AtomicUsize,
    to_do: &'a AtomicUsize,
}

impl Observer for Teller<'_> {
    fn begin(&self, to_do: usize, rows: usize) {
        self.to_do.store(to_do, Ordering::Relaxed);
        self.bar.inspect(|bar| bar.expect(to_do));
        (self.tell)(&format!("rows to measure: {to_do} of {rows}"));
    }

    fn of_row(&self) -> impl Fn(f64) + Sync {
        let of_file = self.bar.map(Progress::of_file);
        move |share| _ = of_file.as_ref().inspect(|advance| advance(share))
    }

    fn measured(&self, row: &Row, summary: Option<&Summary>) {
        let done = self.done.fetch_add(1, Ordering::Relaxed) + 1;
        let to_do = self.to_do.load(Ordering::Relaxed);
        let verdicts = summary.map_or("failed".into(), |summary| {
            let verdicts = summary.channels.iter().map(|channel| channel.verdict.name());
            verdicts.collect::<Vec<_>>().join(", ")
        });
        (self.tell)(&format!("[{done}/{to_do}] {}: {verdicts}", row.file));
    }

    fn failed(&self, row: &Row, error: Error) -> String {
        let cause = in_words(error);
        let lead = if row.analysis.trial.excluded { "note: excluded" } else { "error:" };
        (self.tell)(&format!("{lead} row {}: {}: {cause}", row.number, row.file));
        cause
    }

    fn set_aside(&self, place: &Path) {
        (self.tell)(&format!("note: results that no row has any more are in {}", place.display()));
    }
}
