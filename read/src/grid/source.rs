//! What a format gives to have its rows and columns read.

use super::batch::Batch;
use crate::caution::Caution;
use crate::error::{Error, Result};
use crate::names::shortened;
use crate::role::Role;

/// Rows of numbers that can be gone through more than once.
pub trait Rows: Send {
    /// How many columns there are.
    fn width(&self) -> usize;

    /// What a message calls the place of a row: "line".
    fn place_name(&self) -> &'static str;

    /// Goes back to before the first row.
    fn rewind(&mut self) -> Result<()>;

    /// Replaces `batch` with the next rows, which may be none. Returns false at the end.
    fn read(&mut self, batch: &mut Batch) -> Result<bool>;

    /// Passes on every row from the first, in order.
    fn read_all(&mut self, take: &mut (dyn FnMut(&Batch) + Send)) -> Result<()> {
        self.rewind()?;
        let mut batch = Batch::default();
        while self.read(&mut batch)? {
            take(&batch);
        }
        Ok(())
    }

    /// The place of the row with this index.
    fn place_of(&mut self, mut row: usize) -> Result<u64> {
        self.rewind()?;
        let mut batch = Batch::default();
        while self.read(&mut batch)? {
            match batch.places().get(row) {
                Some(&place) => return Ok(place),
                None => row -= batch.len(),
            }
        }
        Err(Error::damaged("it changed while it was read"))
    }

    /// The places and the values of the first `count` rows.
    fn first(&mut self, count: usize) -> Result<Vec<(u64, Vec<f64>)>> {
        self.rewind()?;
        let width = self.width();
        let mut batch = Batch::default();
        let mut first = Vec::new();
        while first.len() < count && self.read(&mut batch)? {
            for (row, &place) in batch.places().iter().enumerate().take(count - first.len()) {
                first.push((place, (0..width).map(|column| batch.values(column)[row]).collect()));
            }
        }
        Ok(first)
    }
}

/// What a file states about a column. A name or a unit may be empty.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Heading {
    pub name: String,
    pub unit: String,
    pub rate_hz: Option<f64>,
    /// What the file calls it, apart from its name.
    pub role: Option<Role>,
    /// The file's words on the filters that were applied.
    pub filters: String,
    /// Whether it is known to be an input for EMG, so that its silence is worth a report.
    pub is_channel: bool,
}

impl Heading {
    /// The name that the column at `index` goes by.
    pub fn name_at(&self, index: usize) -> String {
        if self.name.is_empty() { format!("Column {}", index + 1) } else { shortened(&self.name) }
    }
}

/// What a file states about its columns.
#[derive(Clone, Debug, Default)]
pub struct Header {
    pub columns: Vec<Heading>,
    /// Every rate that is stated for all columns.
    pub rates_hz: Vec<f64>,
    /// Those that are named less plainly. They count only where nothing else settles the rate.
    pub mentioned_hz: Vec<f64>,
    pub cautions: Vec<Caution>,
}
