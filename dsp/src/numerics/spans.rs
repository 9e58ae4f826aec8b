//! Stretches of time or of samples.

use std::ops::Range;

/// Something with a start and an end.
pub trait Span {
    /// Makes it end no sooner than `next` does.
    fn reach_to(&mut self, next: &Self);
}

impl Span for [f64; 2] {
    fn reach_to(&mut self, next: &Self) {
        self[1] = self[1].max(next[1]);
    }
}

impl Span for Range<usize> {
    fn reach_to(&mut self, next: &Self) {
        self.end = self.end.max(next.end);
    }
}

/// Joins each of the `spans`, which are in order, to the last one that it `goes_on` from.
pub fn join<T: Span>(spans: &mut Vec<T>, goes_on: impl Fn(&T, &T) -> bool) {
    spans.dedup_by(|next, last| {
        let is_joined = goes_on(last, next);
        if is_joined {
            last.reach_to(next);
        }
        is_joined
    });
}
