//! The rows of a take, in bounded memory.

use std::io;
use std::sync::Arc;

use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::spill::Spill;

const ROWS_PER_CHUNK: usize = 1024;

/// Rows to fit and to draw. When it is full, neighbours are merged two into one.
#[derive(Clone)]
pub(crate) struct History<T> {
    /// Clones share them until one gets a row, so the review keeps the live results without a copy.
    rows: Arc<Vec<T>>,
    capacity: usize,
    merge: fn(&mut T, &T),
    /// How many pushed rows each kept row stands for, and how many the last does so far.
    stride: u64,
    in_last: u64,
}

impl<T: Copy> History<T> {
    /// Keeps the first of the rows that are merged. `capacity` must be even.
    pub fn new(capacity: usize) -> Self {
        Self::merging(capacity, |_, _| {})
    }

    pub fn merging(capacity: usize, merge: fn(&mut T, &T)) -> Self {
        Self { rows: Arc::default(), capacity, merge, stride: 1, in_last: 1 }
    }

    pub fn rows(&self) -> &[T] {
        &self.rows
    }

    pub fn stride(&self) -> u64 {
        self.stride
    }

    /// Gives it rows of its own.
    fn unshare(&mut self) {
        if Arc::strong_count(&self.rows) > 1 {
            // With the same room, so that copies fit where the last ones were. Those of ever new
            // sizes would leave the heap of a long take full of holes.
            let mut copy = Vec::with_capacity(self.rows.capacity());
            copy.extend_from_slice(&self.rows);
            self.rows = Arc::new(copy);
        }
    }

    pub fn push(&mut self, row: T) {
        self.unshare();
        let rows = Arc::make_mut(&mut self.rows);
        if let Some(last) = rows.last_mut().filter(|_| self.in_last < self.stride) {
            (self.merge)(last, &row);
            self.in_last += 1;
            return;
        }
        if rows.len() == self.capacity {
            for index in 0..self.capacity / 2 {
                let mut merged = rows[2 * index];
                (self.merge)(&mut merged, &rows[2 * index + 1]);
                rows[index] = merged;
            }
            rows.truncate(self.capacity / 2);
            self.stride *= 2;
        }
        rows.push(row);
        self.in_last = 1;
    }
}

/// A [`History`] that can also give every row, for a table. Once it has to merge them, the rows
/// themselves go to a temporary file.
#[derive(Clone)]
pub(crate) struct WholeHistory<T> {
    history: History<T>,
    spill: Spill,
    /// The offset and the length in bytes of each.
    chunks: Vec<(u64, usize)>,
    /// What follows the chunks. If the file cannot be written, the rows stay here.
    tail: Vec<T>,
}

impl<T: Copy + Serialize + DeserializeOwned> WholeHistory<T> {
    pub fn new(history: History<T>, spill: &Spill) -> Self {
        Self { history, spill: spill.clone(), chunks: Vec::new(), tail: Vec::new() }
    }

    pub fn rows(&self) -> &[T] {
        self.history.rows()
    }

    pub fn stride(&self) -> u64 {
        self.history.stride()
    }

    pub fn unshare(&mut self) {
        self.history.unshare();
    }

    pub fn push(&mut self, row: T) {
        if self.stride() == 1 && self.rows().len() == self.history.capacity {
            self.history.rows.clone().iter().for_each(|&row| self.add_to_tail(row));
        }
        self.history.push(row);
        if self.stride() > 1 {
            self.add_to_tail(row);
        }
    }

    fn add_to_tail(&mut self, row: T) {
        self.tail.push(row);
        if self.tail.len().is_multiple_of(ROWS_PER_CHUNK) {
            _ = self.store_tail();
        }
    }

    fn store_tail(&mut self) -> io::Result<()> {
        let bytes = postcard::to_stdvec(&self.tail).map_err(io::Error::other)?;
        self.chunks.push((self.spill.store(&bytes)?, bytes.len()));
        self.tail = Vec::new();
        Ok(())
    }

    /// Visits every row that was pushed, in order.
    pub fn try_for_each(&self, mut visit: impl FnMut(&T) -> io::Result<()>) -> io::Result<()> {
        for &(offset, len) in &self.chunks {
            let mut bytes = vec![0; len];
            self.spill.load(offset, &mut bytes)?;
            let rows: Vec<T> = postcard::from_bytes(&bytes).map_err(io::Error::other)?;
            rows.iter().try_for_each(&mut visit)?;
        }
        if self.stride() == 1 { self.rows() } else { &self.tail }.iter().try_for_each(visit)
    }

    pub fn whole(&self) -> io::Result<Vec<T>> {
        let mut rows = Vec::new();
        self.try_for_each(|row| {
            rows.push(*row);
            Ok(())
        })?;
        Ok(rows)
    }
}

#[cfg(test)]
mod tests {
    use myobench_dsp::Flags;

    use super::*;
    use crate::{FrameRow, Reason};

    #[test]
    fn every_row_comes_back_however_often_the_history_was_thinned() {
        let row = |index: u32| FrameRow {
            time_s: f64::from(index) / 10.0,
            mdf_hz: (!index.is_multiple_of(3)).then_some(index as f32),
            flags: Flags::from_bits_truncate(index as u16),
            left_out: Some(Reason::Knock),
            ..FrameRow::default()
        };
        for count in [0, 8, 9, 1025, 5000] {
            let mut history = WholeHistory::new(History::new(8), &Spill::default());
            (0..count).for_each(|index| history.push(row(index)));
            let snapshot = history.clone();
            (0..2000).for_each(|index| history.push(row(index)));
            assert!(snapshot.whole().unwrap().into_iter().eq((0..count).map(row)), "{count}");
            assert!(history.rows().len() <= 8 && history.tail.len() < ROWS_PER_CHUNK);
            // Memory holds the place of each chunk, so small ones would make it grow.
            assert_eq!(history.chunks.len(), (count as usize + 2000) / ROWS_PER_CHUNK);
        }
    }

    #[test]
    fn a_long_history_stays_evenly_spaced_and_loses_no_extreme() {
        let mut history =
            History::merging(8, |kept: &mut (u32, u32), next| kept.1 = kept.1.max(next.1));
        (0..100).for_each(|index| history.push((index, if index == 37 { 9 } else { 0 })));
        assert_eq!(history.rows(), [(0, 0), (16, 0), (32, 9), (48, 0), (64, 0), (80, 0), (96, 0)]);
    }

    #[test]
    fn a_clone_shares_the_rows_and_does_not_see_later_ones() {
        let mut history = History::new(4);
        (0..4).for_each(|index| history.push(index));
        let snapshot = history.clone();
        assert!(std::ptr::eq(snapshot.rows(), history.rows()));
        history.push(4);
        assert_eq!(snapshot.rows(), [0, 1, 2, 3]);
        assert_eq!(history.rows(), [0, 2, 4]);
    }

    #[test]
    fn rows_stay_where_they_are_beside_a_clone_that_has_its_own() {
        let mut history = History::new(64);
        (0..20).for_each(|index| history.push(index));
        let place = history.rows().as_ptr();
        let mut copy = history.clone();
        copy.unshare();
        history.push(20);
        assert_eq!(history.rows().as_ptr(), place);
        assert_eq!(copy.rows(), &history.rows()[..20]);
    }

    #[test]
    fn rows_that_were_shared_keep_their_room() {
        let mut history = History::new(64);
        (0..20).for_each(|index| history.push(index));
        let snapshot = history.clone();
        history.push(20);
        assert_eq!(history.rows.capacity(), snapshot.rows.capacity());
    }
}
