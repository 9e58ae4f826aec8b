//! A table as the plain rules read it, and the channel addresses that follow from that.

use std::collections::BTreeMap;

use super::header;
use super::layout::Layout;
use super::rewrites::RewrittenText;
use super::rows::TextRows;
use crate::error::Result;
use crate::grid::{Header, Rows, Spool, Survey};
use crate::hints::Decimal;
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
}

impl Reading {
    /// With `keeps_samples`, they are spooled for the rows to be streamed.
    pub fn of(text: &RewrittenText, decimal: Option<Decimal>, keeps_samples: bool) -> Result<Self> {
        let layout = Layout::detect(&text.sample()?, decimal)?;
        let header = header::read(&layout)?;
        let mut rows = TextRows::open(text, &layout)?;
        let (surveys, spool) = if keeps_samples {
            Survey::with_spool(&mut rows)?
        } else {
            (Survey::of_all(&mut rows)?, None)
        };
        Ok(Self { layout, header, rows, surveys, spool, text: text.clone() })
    }

    /// Each column's address, or `None` if it holds no numbers.
    pub fn addresses(&self) -> Vec<Option<Address>> {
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
            self.addresses().iter().map(|it| it.as_ref().map(|_| unknown.clone())).collect();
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
        for (original, address) in written.addresses().into_iter().enumerate().rev() {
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
        let mut rows = TextRows::open(&self.text, &self.layout)?;
        Ok(rows.first(ROWS_COMPARED)?.into_iter().collect())
    }
}
