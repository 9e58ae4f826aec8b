//! A study: every row of a table is measured, and all are compared.

mod ledger;
mod row;

use std::path::Path;
use std::sync::{Mutex, PoisonError};

pub use ledger::LEDGER;
use ledger::{Ledger, Origin, Receipt, checksum};
use myobench_results::internal::{CLEANED_FILE, Entry, Missing, holds_results};
use myobench_results::{Comparison, Summary};
use myobench_review::threads::on_all_cores;
use rayon::prelude::*;
pub use row::Row;

use crate::error::unsuitable;
use crate::folders::{folder_names, set_aside};
use crate::{Destination, Error, Result, claim_tables};

/// Is told how a study goes.
pub trait Observer: Sync {
    /// So many of so many rows are to be measured.
    fn begin(&self, to_do: usize, rows: usize);
    /// For one of them, to be told the share that is done.
    fn of_row(&self) -> impl Fn(f64) + Sync;
    /// That row is done, with results or without.
    fn measured(&self, row: &Row, summary: Option<&Summary>);
    /// A row has no results. Returns the cause in the front end's words.
    fn failed(&self, row: &Row, error: Error) -> String;
    /// Results that no row has any more were moved to this place.
    fn set_aside(&self, place: &Path);
}

/// The rows of a table, and what an earlier run has left of them.
pub struct Study {
    rows: Vec<Row>,
    destination: Destination,
    ledger: Ledger,
    /// For each row that is measured.
    plans: Vec<Option<Plan>>,
}

struct Plan {
    /// Of its results folder.
    name: String,
    origin: Origin,
    is_done: bool,
}

/// What a study came to.
pub struct Outcome {
    /// Of all rows.
    pub comparison: Comparison,
    /// How many rows were measured in this run.
    pub measured: usize,
    /// The rows that have no results, and are not excluded.
    pub failures: Vec<Failure>,
}

/// A row that has no results.
pub struct Failure {
    /// Its number.
    pub row: usize,
    /// As it names it.
    pub file: String,
    /// In the front end's words.
    pub cause: String,
}

impl Study {
    /// Writes nothing. What the same `table` has made before is replaced without being asked.
    pub fn plan(table: &Path, rows: Vec<Row>, destination: &Destination) -> Result<Self> {
        let title = Ledger::title(table, &destination.folder)?;
        let earlier = Ledger::read(&destination.folder)?;
        let is_own = earlier.as_ref().is_some_and(|ledger| ledger.myobench_study == title);
        if earlier.is_some() && !is_own && !destination.replaces {
            return Err(Error::Exists(destination.folder.join(LEDGER)));
        }
        let ledger = Ledger { myobench_study: title, ..earlier.unwrap_or_default() };

        let measured = rows.iter().filter(|row| row.is_measured);
        let recordings: Vec<_> = measured.map(|row| (&*row.path, &row.analysis.trial)).collect();
        let mut names = folder_names(&recordings).into_iter();
        let names: Vec<_> = rows.iter().map(|row| row.is_measured.then(|| names.next())?).collect();
        let plan = |(row, name): (&Row, Option<String>)| {
            row.analysis.cancel().check().ok()?;
            let (name, origin) = (name?, Origin::of(&row.cells, &row.inputs()));
            let is_done = ledger.results.get(&name).into_iter().flatten().any(|receipt| {
                let folder = destination.folder.join(&name);
                let has_cleaned = folder.join(CLEANED_FILE).exists();
                receipt.made_from == origin
                    && receipt.made == checksum(&folder)
                    && (has_cleaned || !row.analysis.writes_cleaned)
            });
            Some(Plan { name, origin, is_done })
        };
        let plans = on_all_cores(|| rows.par_iter().zip(names).map(plan).collect())?;
        rows.iter().try_for_each(|row| row.analysis.cancel().check())?;
        Ok(Self { rows, destination: destination.clone(), ledger, plans })
    }

    /// The rows that the table has wrong, each with the fault. An excluded row is never wrong.
    pub fn mistakes(&self) -> Result<Vec<(&Row, Error)>> {
        let rows = self.rows.par_iter().zip(&self.plans).filter(|(row, plan)| {
            let is_wanted = !row.analysis.trial.excluded && row.analysis.cancel().check().is_ok();
            is_wanted && plan.as_ref().is_none_or(|plan| !plan.is_done)
        });
        let mistakes =
            on_all_cores(|| rows.filter_map(|(row, _)| Some((row, row.mistake()?))).collect())?;
        self.rows.iter().try_for_each(|row| row.analysis.cancel().check())?;
        Ok(mistakes)
    }

    /// Measures what is not done, and writes the comparison. A row that fails stops no other.
    pub fn run(mut self, observer: &impl Observer) -> Result<Outcome> {
        let out = self.destination.folder.clone();
        let replaces = self.destination.replaces || out.join(LEDGER).exists();
        let staging =
            claim_tables(&Destination { folder: out.clone(), replaces }, Comparison::FILES)?;
        self.make_room(observer)?;
        let ledger = Mutex::new(std::mem::take(&mut self.ledger));
        let measured = self.plans.iter().flatten().filter(|plan| !plan.is_done).count();
        observer.begin(measured, self.rows.len());

        let entry = |(row, plan): (&Row, &Option<Plan>)| -> Result<Result<Entry, String>> {
            row.analysis.cancel().check()?;
            let entry = match plan {
                Some(plan) => self.results_of(row, plan, &ledger, observer),
                None => row
                    .relabelled()
                    .and_then(|labels| Ok(Entry::load(&row.path)?.with_labels(labels))),
            };
            row.analysis.cancel().check()?;
            Ok(entry.map_err(|error| observer.failed(row, error)))
        };
        // One after another, so that they finish about in the table's order.
        let mut entries: Vec<_> = on_all_cores(|| {
            let rows = self.rows.iter().zip(&self.plans).enumerate().par_bridge();
            rows.map(|(index, both)| Ok((index, entry(both)?))).collect::<Result<_>>()
        })??;
        entries.sort_by_key(|&(index, _)| index);

        let (mut takes, mut missing, mut failures) = (Vec::new(), Vec::new(), Vec::new());
        for (row, (_, entry)) in self.rows.iter().zip(entries) {
            let (file, trial) = (row.file.clone(), row.analysis.trial.clone());
            match entry {
                Ok(entry) => takes.push(entry.with_file(file)),
                Err(cause) => {
                    let failure =
                        Failure { row: row.number, file: file.clone(), cause: cause.clone() };
                    failures.extend((!trial.excluded).then_some(failure));
                    missing.push(Missing { file, trial, cause });
                }
            }
        }
        if takes.is_empty() {
            return Err(unsuitable("no row has results"));
        }
        let comparison = Comparison::of_study(takes, missing);
        comparison.write(&staging.path())?;
        staging.commit()?;
        Ok(Outcome { comparison, measured, failures })
    }

    /// Sets aside the results that no row has any more, and lists those that are to be made.
    fn make_room(&mut self, observer: &impl Observer) -> Result<()> {
        let Self { destination, ledger, plans, rows } = self;
        let out = &destination.folder;
        for plan in plans.iter().flatten().filter(|_| !destination.replaces) {
            let mut own = ledger.results.keys();
            if holds_results(&out.join(&plan.name))
                && !own.any(|name| name.to_lowercase() == plan.name.to_lowercase())
            {
                return Err(Error::Exists(out.join(&plan.name)));
            }
        }
        let is_a_row = |folder: &Path| {
            let mut taken = rows.iter().filter(|row| row.path.is_dir());
            taken.any(|row| row.path.canonicalize().ok() == folder.canonicalize().ok())
        };
        let earlier = std::mem::take(&mut ledger.results);
        for plan in plans.iter().flatten() {
            let receipt = earlier.get(&plan.name).filter(|_| plan.is_done);
            ledger.results.insert(plan.name.clone(), receipt.cloned().flatten());
        }
        let outdated = earlier.keys().filter(|&name| {
            let folder = out.join(name);
            let is_inside = folder.file_name().is_some_and(|last| last == name.as_str());
            is_inside
                && !ledger.results.contains_key(name)
                && holds_results(&folder)
                && !is_a_row(&folder)
        });
        for name in outdated {
            observer.set_aside(&set_aside(out, name)?);
        }
        ledger.write(out)
    }

    /// Each receipt is written at once, so that a run that is interrupted can go on.
    fn results_of(
        &self,
        row: &Row,
        plan: &Plan,
        ledger: &Mutex<Ledger>,
        observer: &impl Observer,
    ) -> Result<Entry> {
        let out = &self.destination.folder;
        let folder = out.join(&plan.name);
        if !plan.is_done {
            let destination = Destination { folder: folder.clone(), replaces: true };
            let summary = row.measure(&destination, &observer.of_row());
            row.analysis.cancel().check()?;
            observer.measured(row, summary.as_ref().ok());
            if let Err(error) = summary {
                // Earlier results are no longer this row's. A take in their place is left alone.
                if holds_results(&folder) && !matches!(error, Error::Results(_)) {
                    observer.set_aside(&set_aside(out, &plan.name)?);
                }
                return Err(error);
            }
            let receipt = Receipt { made_from: plan.origin.clone(), made: checksum(&folder) };
            let mut ledger = ledger.lock().unwrap_or_else(PoisonError::into_inner);
            ledger.results.insert(plan.name.clone(), Some(receipt));
            ledger.write(out)?;
        }
        Ok(Entry::load(&folder)?)
    }
}
