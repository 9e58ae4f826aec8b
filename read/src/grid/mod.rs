//! Makes signals of rows and columns of numbers, from text, a sheet or a matrix.

mod batch;
mod clock;
pub mod damage;
mod rate;
mod samples;
mod shape;
mod source;
mod stream;
mod survey;
mod texture;
mod timing;
pub mod totals;

pub use batch::Batch;
pub use samples::Spool;
pub use shape::check_width;
pub use source::{Header, Heading, Rows};
pub use survey::Survey;
pub use texture::Texture;

use crate::caution::{Caution, CautionKind};
use crate::error::{Error, Result};
use crate::names::{filters, rates};
use crate::recording::Recording;
use crate::role::Role;
use crate::second_look::{self, Evidence};
use crate::signal::{Address, Signal};
use stream::{ColumnReader, Stream, Supply};

/// Rows, and what is known about each of their columns.
pub struct Grid {
    pub rows: Box<dyn Rows>,
    /// The samples of the rows, if they were kept.
    pub spool: Option<Spool>,
    pub header: Header,
    pub surveys: Vec<Survey>,
    /// `None` for a column that holds no numbers.
    pub addresses: Vec<Option<Address>>,
}

impl Grid {
    /// With `given_hz`, the rows are taken as evenly spaced, whatever the file says.
    pub fn open(mut self, given_hz: Option<f64>) -> Result<Recording> {
        let columns = self.header.columns.iter().zip(&self.surveys);
        let roles: Vec<_> = columns.map(|(heading, survey)| survey.role(heading)).collect();
        let indices: Vec<_> = (0..roles.len()).filter(|&it| self.addresses[it].is_some()).collect();
        let candidates: Vec<_> =
            indices.iter().copied().filter(|&it| roles[it].is_none()).collect();
        shape::check_width(&self.header.columns, &self.surveys)?;
        shape::check_order(&self.header.columns, &self.surveys, &roles)?;
        self.mention_rates_in_columns();
        let shape_doubt = shape::doubt(&mut *self.rows, &candidates)?;
        let timings = timing::of_columns(
            &mut *self.rows,
            &self.header,
            &self.surveys,
            &roles,
            &indices,
            given_hz,
        )
        .map_err(|error| with_doubt(error, shape_doubt.as_deref()))?;

        let mut signals = Vec::new();
        let mut column_readers = Vec::new();
        let mut evidence = Vec::new();
        for (index, timing) in indices.into_iter().zip(timings) {
            let heading = &self.header.columns[index];
            let survey = &self.surveys[index];
            let is_counts = heading.unit.is_empty() && !survey.has_fractions;
            let unit = if is_counts { "counts" } else { &heading.unit };
            let mut signal = Signal::new(heading.name_at(index), unit, timing.rate_hz);
            signal.left_out = roles[index].or(Role::by_rate(timing.rate_hz));
            signal.address = self.addresses[index].take().unwrap_or(Address::Free);
            signal.cautions = filters::cautions(&heading.filters, timing.rate_hz);
            signal.cautions.extend(timing.remark.map(|remark| Caution {
                is_harmless: timing.is_harmless,
                ..Caution::new(CautionKind::UnevenClock, remark)
            }));
            let rows = survey.rows.min(timing.stamped_rows.unwrap_or(u64::MAX));
            signal.cautions.extend(unstamped_rows(survey, rows));
            signals.push(signal);
            column_readers.push(ColumnReader::new(index, rows, timing.gaps));
            evidence.push(Evidence { heading, texture: &survey.texture });
        }
        second_look::at_names_and_values(&mut signals, &evidence);
        let kept =
            signals.iter().zip(&column_readers).find(|(signal, _)| signal.left_out.is_none());
        let duration_s =
            kept.map(|(signal, column_reader)| column_reader.samples() as f64 / signal.rate_hz);
        let supply = match self.spool {
            Some(spool) => Supply::Spool(spool),
            None => {
                Supply::Rows { rows: self.rows, surveys: self.surveys, batch: Batch::default() }
            }
        };
        let stream = Stream::new(supply, column_readers)?;
        let mut recording = Recording::new(signals, duration_s, Box::new(stream));
        recording.cautions = self.header.cautions;
        recording.cautions.extend(shape_doubt.map(|doubt| {
            let message =
                format!("{doubt}. Each column was read as a channel, and each row as a sample.");
            Caution::new(CautionKind::DoubtfulLayout, message)
        }));
        Ok(recording)
    }

    /// A column may say the rate in every row.
    fn mention_rates_in_columns(&mut self) {
        let constants = self
            .header
            .columns
            .iter()
            .zip(&self.surveys)
            .filter(|(_, survey)| survey.count > 0 && survey.texture.changes() == 0);
        let notes: Vec<_> = constants
            .map(|(heading, survey)| rates::statement(&heading.name, &heading.unit, survey.first))
            .collect();
        self.header.mentioned_hz.extend(rates::mentioned(notes.iter().map(String::as_str)));
    }
}

/// For a column of which only `rows` are read.
fn unstamped_rows(survey: &Survey, rows: u64) -> Option<Caution> {
    /// More than this share of a take may have been what it was recorded for.
    const MOST_HARMLESS_SHARE: f64 = 0.05;
    let count = survey.rows - rows;
    let message = format!("The last {count} rows have a time stamp of zero, and were left out.");
    (count > 0).then(|| Caution {
        is_harmless: survey.tail.is_zeros() || count as f64 <= MOST_HARMLESS_SHARE * rows as f64,
        ..Caution::new(CautionKind::UnevenClock, message)
    })
}

/// A rate would not mend a table that lies the wrong way, so the refusal says both.
fn with_doubt(mut error: Error, doubt: Option<&str>) -> Error {
    if let (Error::NoRate { problem, .. }, Some(doubt)) = (&mut error, doubt) {
        *problem = format!("{problem}. {doubt}; transpose it if so. Otherwise it needs a rate");
    }
    error
}
