use std::sync::Arc;

/// The rows of a take in bounded memory: when it is full, neighbours are merged two into one.
/// The files keep every row.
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

    pub fn push(&mut self, row: T) {
        if Arc::strong_count(&self.rows) > 1 {
            // With the same room, so that copies fit where the last ones were. Those of ever new
            // sizes would leave the heap of a long take full of holes.
            let mut copy = Vec::with_capacity(self.rows.capacity());
            copy.extend_from_slice(&self.rows);
            self.rows = Arc::new(copy);
        }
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

#[cfg(test)]
mod tests {
    use super::History;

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
    fn rows_that_were_shared_keep_their_room() {
        let mut history = History::new(64);
        (0..20).for_each(|index| history.push(index));
        let snapshot = history.clone();
        history.push(20);
        assert_eq!(history.rows.capacity(), snapshot.rows.capacity());
    }
}
