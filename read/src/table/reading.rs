//! A table as the plain rules read it, and the channel addresses that follow from that.

use std::collections::BTreeMap;

use super::flaws::Mends;
use super::header;
use super::judge::Trailer;
use super::layout::Layout;
use super::rewrites::RewrittenText;
use super::rows::TextRows;
use crate::error::Result;
use crate::grid::{Header, Rows, Spool, Survey, check_width, totals};
use crate::hints::Decimal;
use crate::limits::MOST_CHANNELS;
use crate::role::Role;
use crate::signal::Address;

/// Columns that agree for so many rows are the same column.
const ROWS_COMPARED: usize = 200;

pub struct Reading {
    pub layout: Layout,
    pub header: Header,
    /// At the end of the table.
    pub rows: TextRows,
    pub surveys: Vec<Survey>,
    pub spool: Option<Spool>,
    text: RewrittenText,
    /// Each column's, or `None` if it holds no numbers.
    pub addresses: Vec<Option<Address>>,
}

impl Reading {
    /// Of the sound rows only. With `keeps_samples`, they are spooled for the rows to be streamed.
    pub fn of(text: &RewrittenText, decimal: Option<Decimal>, keeps_samples: bool) -> Result<Self> {
        let layout = Layout::detect(&text.sample()?, decimal)?;
        let header = header::read(&layout)?;
        let mut rows = TextRows::open(text, &layout, &Mends::default())?;
        if rows.width() > MOST_CHANNELS {
            check_width(&header.columns, &Survey::of_start(&mut rows)?)?;
        }
        let (surveys, spool) = survey(&mut rows, keeps_samples)?;
        let mut reading = Self {
            layout,
            header,
            rows,
            surveys,
            spool,
            text: text.clone(),
            addresses: Vec::new(),
        };
        reading.addresses = reading.plain_addresses();
        Ok(reading)
    }

    /// Reads it again if it has flawed rows or totals. Refuses flaws that cannot be mended.
    pub fn mend(&mut self) -> Result<()> {
        let mut mends =
            self.rows.flaws().mends(&self.layout, &self.header.columns, &self.surveys)?;
        if !mends.is_empty() {
            self.read_with(&mends)?;
            self.addresses = self.plain_addresses();
        }
        let first_row = totals::first_row(&self.header.columns, &self.surveys);
        if let Some(row) = first_row.filter(|_| self.rows.cut_line().is_none()) {
            let end = self.rows.trailer().map_or(u64::MAX, Trailer::line);
            mends.totals = self.rows.place_of(row as usize)?..end;
            self.read_with(&mends)?;
        }
        Ok(())
    }

    fn read_with(&mut self, mends: &Mends) -> Result<()> {
        self.rows = TextRows::open(&self.text, &self.layout, mends)?;
        let keeps_samples = self.spool.take().is_some();
        (self.surveys, self.spool) = survey(&mut self.rows, keeps_samples)?;
        self.rows.flaws().forbid()
    }

    fn plain_addresses(&self) -> Vec<Option<Address>> {
        let columns = self.header.columns.iter().zip(&self.surveys);
        let clocks = columns
            .filter(|(heading, survey)| survey.plain_role(heading) == Some(Role::Time))
            .count();
        let address = |index: usize| {
            let heading = &self.header.columns[index];
            let survey = &self.surveys[index];
            (self.layout.is_numeric[index] && survey.count > 0).then(|| Address::Plain {
                heading: heading.name_at(index),
                is_emg: survey.plain_role(heading).is_none(),
                has_own_rate: heading.rate_hz.is_some() || clocks > 1,
            })
        };
        (0..self.surveys.len()).map(address).collect()
    }

    /// The addresses of a rewritten table's columns: those that they have in the file as written.
    pub fn addresses_in(&self, written: Option<&Self>) -> Result<Vec<Option<Address>>> {
        let written = written.filter(|it| it.has_more_than_clocks());
        let unknown = if written.is_some() { Address::Overlooked } else { Address::Free };
        let mut addresses: Vec<_> =
            self.addresses.iter().map(|it| it.as_ref().map(|_| unknown.clone())).collect();
        let Some(written) = written else { return Ok(addresses) };
        let is_same_shape = self.layout.delimiter == written.layout.delimiter
            && self.surveys.len() == written.surveys.len();
        let rewritten_rows = self.first_rows()?;
        let written_rows = written.first_rows()?;
        let is_same = |rewritten: usize, original: usize| {
            let mut pairs = rewritten_rows.iter().filter_map(|(line, row)| {
                Some((row[rewritten], written_rows.get(line)?[original]))
            });
            if is_same_shape {
                rewritten == original
            } else {
                pairs.all(|(a, b)| a == b || b.is_nan())
            }
        };
        // From the right, since it is at the left of a line that cells were overlooked.
        let mut end = addresses.len();
        for (original, address) in written.addresses.iter().cloned().enumerate().rev() {
            let found = (0..end)
                .rfind(|&rewritten| addresses[rewritten].is_some() && is_same(rewritten, original));
            if let Some((rewritten, address)) = found.zip(address) {
                addresses[rewritten] = Some(address);
                end = rewritten;
            }
        }
        Ok(addresses)
    }

    fn has_more_than_clocks(&self) -> bool {
        let mut columns =
            self.header.columns.iter().zip(&self.surveys).zip(&self.layout.is_numeric);
        columns.any(|((heading, survey), &is_numeric)| {
            is_numeric && survey.plain_role(heading) != Some(Role::Time)
        })
    }

    /// By their line numbers.
    fn first_rows(&self) -> Result<BTreeMap<u64, Vec<f64>>> {
        let mut rows = TextRows::open(&self.text, &self.layout, self.rows.mends())?;
        Ok(rows.first(ROWS_COMPARED)?.into_iter().collect())
    }
}

fn survey(rows: &mut TextRows, keeps_samples: bool) -> Result<(Vec<Survey>, Option<Spool>)> {
    if keeps_samples { Survey::with_spool(rows) } else { Ok((Survey::of_all(rows)?, None)) }
}
