//! One row of a study: a recording to measure, or results to take as they are.

use std::path::{Path, PathBuf};

use myobench_read::Hints;
use myobench_results::internal::holds_results;
use myobench_results::{Summary, load_summary};

use crate::error::unsuitable;
use crate::file::{Analysis, LoggedTake, Mvc, Recording, RepetitionSource, Source};
use crate::{Destination, Error, Result};

/// A row of the table, understood.
pub struct Row {
    /// As the spreadsheet shows it.
    pub number: usize,
    /// Its cell in the column `file`.
    pub file: String,
    /// Where that is.
    pub path: PathBuf,
    /// What the file leaves unsaid.
    pub hints: Hints,
    /// What is done with it. Of results that are taken as they are, only the trial and the
    /// description count.
    pub analysis: Analysis,
    /// Whether it is measured.
    pub is_measured: bool,
    /// What its cells ask for. If they stay the same, so do the results.
    pub cells: Vec<String>,
}

impl Row {
    /// What a row's cells are to change, and whether it is measured. Results keep their numbers
    /// unless the row `has_settings` that would move them.
    pub fn starting_point(path: &Path, has_settings: bool) -> Result<(Analysis, bool)> {
        if !path.is_dir() {
            Ok((Analysis::default(), true))
        } else if !holds_results(path) {
            Err(unsuitable("it is a folder, and no take. Give each recording in it a row"))
        } else if !has_settings {
            Ok((Analysis { trial: load_summary(path)?.setup.trial, ..Analysis::default() }, false))
        } else if LoggedTake::is_at(path) {
            Ok((Analysis::of_take(&LoggedTake::open(path)?)?, true))
        } else {
            Err(unsuitable(
                "these results have no signal to measure again, so the row can only label them",
            ))
        }
    }

    /// The files that its results are made from.
    pub(super) fn inputs(&self) -> Vec<PathBuf> {
        let mut inputs = vec![self.path.clone()];
        if let Some(Mvc::Recording(path)) = &self.analysis.mvc {
            inputs.push(path.clone());
        }
        if let Some(RepetitionSource::Table(path)) = &self.analysis.repetitions {
            inputs.push(path.clone());
        }
        inputs.extend(self.analysis.description.markers.clone());
        inputs
    }

    fn with_recording<T>(&self, work: impl FnOnce(Recording) -> Result<T>) -> Result<T> {
        match self.path.is_dir() {
            true => work(Recording::Take(&LoggedTake::open(&self.path)?)),
            false => work(Recording::File(&Source {
                path: self.path.clone(),
                hints: self.hints.clone(),
            })),
        }
    }

    /// A fault that is mended in the table. That of a damaged file is not, and waits for its turn.
    pub(super) fn mistake(&self) -> Option<Error> {
        use myobench_read::Error::{AmbiguousDecimal, Channel, Choice, NoRate, RateContradicted};
        match self.inputs().iter().position(|path| !path.exists()) {
            Some(0) => return Some(unsuitable("there is no such file")),
            Some(place) => {
                return Some(unsuitable(format!("there is no {}", self.inputs()[place].display())));
            }
            None => {}
        }
        let checked = match self.is_measured {
            true => self.with_recording(|recording| self.analysis.check(recording)),
            false => self.relabelled().map(drop),
        };
        checked.err().filter(|error| match error {
            Error::Read(
                AmbiguousDecimal(_)
                | Channel(_)
                | Choice { .. }
                | NoRate { .. }
                | RateContradicted { .. },
            ) => true,
            Error::Read(_) | Error::Results(_) | Error::Io(_) => false,
            _ => true,
        })
    }

    pub(super) fn measure(
        &self,
        destination: &Destination,
        progress: &(dyn Fn(f64) + Sync),
    ) -> Result<Summary> {
        self.with_recording(|recording| self.analysis.run(recording, destination, progress))
    }

    /// The summary of results that are taken as they are, with the row's labels.
    pub(super) fn relabelled(&self) -> Result<Summary> {
        let mut summary = load_summary(&self.path)?;
        summary.setup.trial = self.analysis.trial.clone();
        self.analysis.description.add_to_summary(&mut summary)?;
        Ok(summary)
    }
}
