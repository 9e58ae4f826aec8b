//! Streams columns as signals, with NaN where the clock shows that samples are missing.

use std::sync::Arc;

use super::batch::Batch;
use super::clock::Gap;
use super::samples::{Samples, Spool};
use super::source::Rows;
use super::survey::Survey;
use crate::error::Result;
use crate::recording::{BLOCK_SAMPLES, Reader};

/// A column on its way to being a signal.
pub struct ColumnReader {
    index: usize,
    rows: u64,
    gaps: Arc<[Gap]>,
    gaps_passed: usize,
    /// Samples still to be given for the gap before the present row.
    missing: u64,
}

impl ColumnReader {
    pub fn new(index: usize, rows: u64, gaps: Arc<[Gap]>) -> Self {
        Self { index, rows, gaps, gaps_passed: 0, missing: 0 }
    }

    pub fn samples(&self) -> u64 {
        self.rows + self.gaps.iter().map(|gap| gap.missing).sum::<u64>()
    }

    fn next_gap(&self) -> Option<Gap> {
        self.gaps.get(self.gaps_passed).copied().filter(|gap| (gap.row as u64) < self.rows)
    }

    fn arrive_at(&mut self, row: u64) {
        if let Some(gap) = self.next_gap().filter(|gap| gap.row as u64 == row) {
            self.missing = gap.missing;
            self.gaps_passed += 1;
        }
    }
}

/// Where the samples come from.
pub enum Supply {
    Spool(Spool),
    /// The rows are read again.
    Rows {
        rows: Box<dyn Rows>,
        surveys: Vec<Survey>,
        batch: Batch,
    },
}

impl Supply {
    fn rewind(&mut self) -> Result<()> {
        match self {
            Self::Spool(spool) => Ok(spool.rewind()?),
            Self::Rows { rows, .. } => rows.rewind(),
        }
    }

    fn read(&mut self, samples: &mut Samples) -> Result<bool> {
        match self {
            Self::Spool(spool) => Ok(spool.read(samples)?),
            Self::Rows { rows, surveys, batch } => {
                let has_more = rows.read(batch)?;
                if has_more {
                    samples.replace_with(batch, surveys.iter().map(|survey| survey.first));
                }
                Ok(has_more)
            }
        }
    }
}

pub struct Stream {
    supply: Supply,
    columns: Vec<ColumnReader>,
    samples: Samples,
    /// The next row, among those of `samples` and among all.
    row_in_samples: usize,
    row: u64,
}

impl Stream {
    pub fn new(mut supply: Supply, columns: Vec<ColumnReader>) -> Result<Self> {
        supply.rewind()?;
        Ok(Self { supply, columns, samples: Samples::default(), row_in_samples: 0, row: 0 })
    }

    /// Gives up to `most` samples of a gap, or else as many rows. Returns how many, or 0 at the end.
    fn advance(&mut self, blocks: &mut [Vec<f32>], most: usize) -> Result<usize> {
        while self.row_in_samples == self.samples.rows() {
            if !self.supply.read(&mut self.samples)? {
                return Ok(0);
            }
            self.row_in_samples = 0;
        }
        self.columns.iter_mut().for_each(|reader| reader.arrive_at(self.row));
        let is_in_gap = self.columns.iter().any(|reader| reader.missing > 0);
        Ok(if is_in_gap { self.give_gaps(blocks, most) } else { self.give_rows(blocks, most) })
    }

    /// Columns without a gap wait for the others.
    fn give_gaps(&mut self, blocks: &mut [Vec<f32>], most: usize) -> usize {
        let mut longest = 0;
        for (reader, block) in self.columns.iter_mut().zip(blocks) {
            let count = reader.missing.min(most as u64) as usize;
            block.resize(block.len() + count, f32::NAN);
            reader.missing -= count as u64;
            longest = longest.max(count);
        }
        longest
    }

    /// Stops before the next gap of any column.
    fn give_rows(&mut self, blocks: &mut [Vec<f32>], most: usize) -> usize {
        let gaps = self.columns.iter().filter_map(ColumnReader::next_gap);
        let count = gaps
            .map(|gap| gap.row - self.row as usize)
            .fold(most.min(self.samples.rows() - self.row_in_samples), usize::min);
        for (reader, block) in self.columns.iter().zip(blocks) {
            let own_count = reader.rows.saturating_sub(self.row).min(count as u64) as usize;
            block.extend(&self.samples.column(reader.index)[self.row_in_samples..][..own_count]);
        }
        self.row_in_samples += count;
        self.row += count as u64;
        count
    }
}

impl Reader for Stream {
    fn read(&mut self, blocks: &mut [Vec<f32>]) -> Result<bool> {
        let wanted = BLOCK_SAMPLES / blocks.len().max(1);
        let mut given = 0;
        while given < wanted {
            match self.advance(blocks, wanted - given)? {
                0 => break,
                count => given += count,
            }
        }
        Ok(given > 0)
    }
}
