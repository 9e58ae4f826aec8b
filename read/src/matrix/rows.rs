//! Goes through a matrix, and fetches a batch of its rows at a time.

use std::sync::Arc;

use super::{Matrix, Numbers};
use crate::error::{Result, require};
use crate::grid::damage::LONGEST_FOOTER;
use crate::grid::{Batch, Rows};

pub struct MatrixRows {
    numbers: Arc<dyn Numbers>,
    /// How many are read.
    pub rows: usize,
    /// What is taken off each column.
    pub offsets: Vec<f64>,
    rows_read: usize,
}

impl MatrixRows {
    pub fn new(matrix: &Matrix) -> Self {
        Self {
            numbers: matrix.numbers.clone(),
            rows: matrix.rows,
            offsets: vec![0.0; matrix.headings.len()],
            rows_read: 0,
        }
    }

    /// Damaged rows at the end are a footer. Returns the others.
    pub fn end_before_text<'a>(&mut self, mut damaged_rows: &'a [u64]) -> &'a [u64] {
        let least_rows = self.rows.saturating_sub(LONGEST_FOOTER).max(1);
        while let [others @ .., last] = damaged_rows
            && *last == self.rows as u64
            && self.rows > least_rows
        {
            damaged_rows = others;
            self.rows -= 1;
        }
        damaged_rows
    }
}

impl Rows for MatrixRows {
    fn width(&self) -> usize {
        self.offsets.len()
    }

    fn place_name(&self) -> &'static str {
        "sample"
    }

    fn rewind(&mut self) -> Result<()> {
        self.rows_read = 0;
        Ok(())
    }

    fn read(&mut self, batch: &mut Batch) -> Result<bool> {
        let width = self.width();
        let wanted = self.rows_read..self.rows.min(self.rows_read + Batch::most_rows(width));
        if wanted.is_empty() {
            return Ok(false);
        }
        let numbers = self.numbers.fetch(wanted.clone())?;
        require!(
            numbers.len() == wanted.len() * width,
            Malformed,
            "its shape changed as it was read"
        );
        batch.reset(width, wanted.len());
        for row in numbers.chunks_exact(width) {
            for (column, (value, offset)) in row.iter().zip(&self.offsets).enumerate() {
                batch.set(column, Some(value - offset));
            }
            self.rows_read += 1;
            batch.end_row(self.rows_read as u64);
        }
        Ok(true)
    }
}
