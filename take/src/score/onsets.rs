//! Compares a meter's onsets with the true ones.

use myobench_results::median;

/// An onset this near to a true one is a hit.
pub const TOLERANCE_S: f64 = 0.05;
/// A plot has at most this many onsets, and cuts their errors off here.
const MOST_DOTS: usize = 400;
const LARGEST_DOT_MS: f64 = 100.0;

#[derive(Clone, Copy)]
pub struct OnsetScore {
    pub hits: usize,
    pub misses: usize,
    pub false_onsets: usize,
    /// From each true onset to the nearest that was found.
    pub median_error_ms: Option<f64>,
}

impl OnsetScore {
    /// Both are in order.
    pub fn of(true_s: &[f64], found_s: &[f64]) -> Self {
        let nearest_s: Vec<_> = true_s
            .iter()
            .filter_map(|&onset_s| Some([onset_s, nearest(found_s, onset_s)?]))
            .collect();
        let errors_s = nearest_s.iter().map(|[true_s, found_s]| (found_s - true_s).abs());
        let near =
            nearest_s.iter().filter(|[true_s, found_s]| (found_s - true_s).abs() <= TOLERANCE_S);
        // Between two quick bursts, one onset is near to both.
        let mut hits_s: Vec<_> = near.map(|pair| pair[1]).collect();
        hits_s.dedup();
        Self {
            hits: hits_s.len(),
            misses: true_s.len() - hits_s.len(),
            false_onsets: found_s.len() - hits_s.len(),
            median_error_ms: median(errors_s.map(|error_s| 1000.0 * error_s)),
        }
    }

    pub fn f1(&self) -> f64 {
        2.0 * self.hits as f64 / (2 * self.hits + self.misses + self.false_onsets) as f64
    }
}

fn nearest(ordered_s: &[f64], time_s: f64) -> Option<f64> {
    let next = ordered_s.partition_point(|&other_s| other_s < time_s);
    let neighbours = ordered_s[next.saturating_sub(1)..].iter().take(2).copied();
    neighbours.min_by(|a, b| (a - time_s).abs().total_cmp(&(b - time_s).abs()))
}

/// The time of each onset that was found, and its error in milliseconds.
pub fn onset_error_dots(true_s: &[f64], found_s: &[f64]) -> Vec<[f64; 2]> {
    let dot = |&onset_s: &f64| {
        let error_ms = 1000.0 * (onset_s - nearest(true_s, onset_s)?);
        Some([onset_s, error_ms.clamp(-LARGEST_DOT_MS, LARGEST_DOT_MS)])
    };
    found_s.iter().take(MOST_DOTS).filter_map(dot).collect()
}
