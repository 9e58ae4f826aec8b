//! The cells of a batch as samples, and a spool that spares their text a second reading.

use std::io::{self, Read, Seek, Write};

use tempfile::SpooledTempFile;

use super::batch::Batch;

/// Above this an `f32` no longer holds every whole number.
const LARGEST_EXACT: f64 = 16_777_216.0;
/// A longer spool is a temporary file.
const MOST_BYTES_IN_MEMORY: usize = 1 << 20;

/// Some rows, column by column.
#[derive(Default)]
pub struct Samples {
    values: Vec<f32>,
    rows: usize,
}

impl Samples {
    /// `firsts` are the first value of each column.
    pub fn replace_with(&mut self, batch: &Batch, firsts: impl Iterator<Item = f64>) {
        self.rows = batch.len();
        self.values.clear();
        for (column, first) in firsts.enumerate() {
            // It is taken off, so that small changes of a large value survive.
            let offset = if first.abs() > LARGEST_EXACT { first } else { 0.0 };
            self.values.extend(batch.values(column).iter().map(|value| (value - offset) as f32));
        }
    }

    pub fn rows(&self) -> usize {
        self.rows
    }

    pub fn column(&self, column: usize) -> &[f32] {
        &self.values[column * self.rows..][..self.rows]
    }
}

/// The samples of all rows. They are written first, and then read in the same order.
pub struct Spool {
    file: SpooledTempFile,
    width: usize,
    rows_left: u64,
}

impl Spool {
    pub fn new(width: usize) -> Self {
        Self { file: SpooledTempFile::new(MOST_BYTES_IN_MEMORY), width, rows_left: 0 }
    }

    /// After a failure, the spool is of no more use.
    pub fn write(&mut self, samples: &Samples) -> io::Result<()> {
        if samples.rows > 0 {
            self.file.write_all(&samples.rows.to_ne_bytes())?;
            self.file.write_all(bytemuck::cast_slice(&samples.values))?;
            self.rows_left += samples.rows as u64;
        }
        Ok(())
    }

    pub fn rewind(&mut self) -> io::Result<()> {
        self.file.rewind()
    }

    /// Replaces `samples` with the next. Returns false at the end.
    pub fn read(&mut self, samples: &mut Samples) -> io::Result<bool> {
        if self.rows_left == 0 {
            return Ok(false);
        }
        let mut count = [0; size_of::<usize>()];
        self.file.read_exact(&mut count)?;
        samples.rows = usize::from_ne_bytes(count);
        samples.values.resize(samples.rows * self.width, 0.0);
        self.file.read_exact(bytemuck::cast_slice_mut(&mut samples.values))?;
        self.rows_left -= samples.rows as u64;
        Ok(true)
    }
}
