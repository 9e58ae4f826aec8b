//! Where a response begins and ends.

/// A response lasts from where its first phase passes this share of the peak to where its last does.
const EDGE_SHARE: f32 = 0.05;
/// A phase reaches this share. Less may be noise.
const PHASE_SHARE: f32 = 0.1;
/// Only noise passes the edges' level more often than this.
const MOST_PHASES: usize = 8;

/// The first sample of the response, and the one after its last. An edge is `None` if it lies
/// outside `window`, or if noise hides it.
pub(super) fn find(window: &[f32], peak: f32) -> [Option<usize>; 2] {
    let is_quiet = |sample: &f32| sample.abs() <= EDGE_SHARE * peak;
    let is_phase = |sample: &f32| sample.abs() > PHASE_SHARE * peak;
    let rises = window.windows(2).filter(|pair| is_quiet(&pair[0]) && !is_quiet(&pair[1]));
    let phases = window.iter().position(is_phase).zip(window.iter().rposition(is_phase));
    let Some((first, last)) = phases.filter(|_| rises.count() <= MOST_PHASES) else {
        return [None; 2];
    };
    [
        window[..first].iter().rposition(is_quiet).map(|at| at + 1),
        window[last..].iter().position(is_quiet).map(|at| last + at),
    ]
}
