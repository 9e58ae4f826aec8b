//! Rows and columns that a caller holds in memory. They are read as a table of the same numbers is.

mod offset;
mod rows;
#[cfg(test)]
mod tests;

use std::io;
use std::ops::Range;
use std::sync::Arc;

use crate::error::{Error, RateFault, Result, require};
use crate::grid::{Grid, Header, Heading, Survey, damage, totals};
use crate::limits::{HIGHEST_RATE_HZ, LOWEST_RATE_HZ, check_channel_count};
use crate::names::plain;
use crate::recording::Recording;
use crate::signal::Address;
use rows::MatrixRows;

/// The unit of audio, in which 1 is full scale.
const FULL_SCALE: &str = "FS";

/// Where the numbers of a [`Matrix`] come from. They are fetched in blocks, and never copied whole.
pub trait Numbers: Send + Sync {
    /// The numbers of these rows, row after row. NaN is a missing sample.
    fn fetch(&self, rows: Range<usize>) -> io::Result<Vec<f64>>;

    /// The rows, in order and counted from 1, in which a column of numbers had text. It is NaN now.
    fn damaged_rows(&self) -> &[u64] {
        &[]
    }
}

/// A recording with a row for each sample, and a column for each signal.
#[derive(Clone)]
pub struct Matrix {
    /// It stands in the results where a file's name would.
    pub name: String,
    /// One for each column, as above a table: "Biceps (mV)". Any may be empty.
    pub headings: Vec<String>,
    /// The unit of the columns that state none and may be EMG. It may be empty. "FS" is audio.
    pub unit: String,
    /// Samples per second. Without it, a column must hold the time.
    pub rate_hz: Option<f64>,
    /// How many rows it has.
    pub rows: usize,
    /// Its content.
    pub numbers: Arc<dyn Numbers>,
}

impl Matrix {
    pub(crate) fn open(&self) -> Result<Recording> {
        if self.rows == 0 || self.headings.is_empty() {
            return Err(Error::NoSamples);
        }
        check_channel_count(self.headings.len())?;
        if let Some(rate_hz) = self.rate_hz {
            require!(
                (LOWEST_RATE_HZ..=HIGHEST_RATE_HZ).contains(&rate_hz),
                PastLimit,
                "its rate must be from {LOWEST_RATE_HZ} to {HIGHEST_RATE_HZ} samples/s, not {rate_hz}"
            );
        }
        let mut rows = MatrixRows::new(self);
        let damaged_rows = rows.end_before_text(self.numbers.damaged_rows());
        require!(
            damage::is_slight(damaged_rows.len(), self.rows as u64),
            Malformed,
            "it has text among its numbers, in {}. Mend it, or make it NaN",
            damage::named("row", damaged_rows)
        );
        let mut surveys = Survey::of_all(&mut rows)?;
        let mut columns = Vec::new();
        let mut addresses = Vec::new();
        let mut passed_over = Vec::new();
        for (index, survey) in surveys.iter().enumerate() {
            let heading = self.heading(index, survey);
            if survey.count == 0 {
                passed_over.push(format!("{} (no numbers)", heading.name_at(index)));
            }
            addresses.push((survey.count > 0).then(|| Address::Plain {
                heading: heading.name_at(index),
                is_emg: survey.plain_role(&heading).is_none(),
                has_own_rate: false,
            }));
            columns.push(heading);
        }
        if passed_over.len() == columns.len() {
            return Err(Error::NoSamples);
        }
        if let Some(first) = totals::first_row(&columns, &surveys) {
            rows.rows = first as usize;
            surveys = Survey::of_all(&mut rows)?;
        }
        if rows.rows < self.rows {
            passed_over.push(format!("the last rows, from row {}", rows.rows + 1));
        }
        offset::take_off(&mut rows, &columns, &mut surveys)?;
        let cautions = damage::caution("row", damaged_rows).into_iter().collect();
        let header = Header { columns, cautions, ..Header::default() };
        let grid = Grid { rows: Box::new(rows), spool: None, header, surveys, addresses };
        let recording = grid.open(self.rate_hz).map_err(without_talk_of_a_header)?;
        Ok(Recording { is_audio: self.unit == FULL_SCALE, passed_over, ..recording })
    }

    fn heading(&self, index: usize, survey: &Survey) -> Heading {
        let (name, unit) = plain::name_and_unit(&self.headings[index]);
        // Whoever gives bare columns takes each for a muscle.
        let is_channel = self.headings.iter().all(String::is_empty);
        let mut heading = Heading { name, unit, is_channel, ..Heading::default() };
        if heading.name.is_empty() && self.unit == FULL_SCALE {
            heading.name = format!("Channel {}", index + 1);
        }
        // A time or a force in millivolts would be taken for a muscle.
        if heading.unit.is_empty() && survey.role(&heading).is_none() {
            heading.unit = plain::tidy_unit(&self.unit);
        }
        heading
    }
}

fn without_talk_of_a_header(mut error: Error) -> Error {
    if let Error::NoRate { fault: RateFault::Unstated, problem, .. } = &mut error {
        *problem = "its sample rate is not known".into();
    }
    error
}
