//! Finds the lost samples among stamps that the converter itself made. Those lie on a grid, and are
//! never late, so each step of several counts is a loss, however short and frequent.

use super::gaps::{FEW_GAPS, Gap, LONG_GAP, steps};

/// Rounding moves a stamp off the grid by up to this share of a step.
const MOST_ROUNDING: f64 = 0.25;
/// A stamp that was mended is off the grid too. There may be one for so many losses.
const LOSSES_PER_STRAY: usize = 20;

/// The step and the gaps. `None` unless the stamps are such, and often skip a few samples.
pub fn find(stamps: &[f64]) -> Option<(f64, Vec<Gap>)> {
    let usual = usual_step(stamps)?;
    let mut gaps = Vec::new();
    let mut strays = 0;
    let [mut time, mut counts] = [0.0; 2];
    for (step, row) in steps(stamps).zip(1..) {
        let count = (step / usual).round();
        // After a pause, the converter may have started anew.
        if count <= LONG_GAP as f64 {
            strays += usize::from(count < 1.0 || (step / usual - count).abs() > MOST_ROUNDING);
            time += step;
            counts += count;
        }
        if count > 1.0 {
            gaps.push(Gap { row, missing: count as u64 - 1 });
        }
    }
    let short: Vec<_> = gaps.iter().filter(|gap| gap.missing < LONG_GAP).collect();
    let is_exact = short.len() > FEW_GAPS && strays * LOSSES_PER_STRAY <= short.len();
    (is_exact && !is_slower_clock(&short, usual)).then(|| (time / counts, gaps))
}

/// The mean of the steps that skip nothing, if those are most.
fn usual_step(stamps: &[f64]) -> Option<f64> {
    let mut all: Vec<_> = steps(stamps).collect();
    let middle = all.len().checked_sub(1)? / 2;
    let median = *all.select_nth_unstable_by(middle, f64::total_cmp).1;
    all.retain(|step| (step - median).abs() < 0.5 * median);
    Some(all.iter().sum::<f64>() / all.len() as f64).filter(|step| step.is_normal())
}

/// A clock that is slower than its tick skips single counts, and at a steady pace. The distances
/// need not be even, since an Arduino's `millis` adds skips of its own.
fn is_slower_clock(gaps: &[&Gap], step: f64) -> bool {
    const MOST_GAPS_PER_SPAN: usize = 8;
    /// Half of how much two spans of one gap differ, in the median, if losses come by chance.
    const MOST_DIFFERENCE: f64 = 0.45;
    let per_span = MOST_GAPS_PER_SPAN.min((gaps.len() - 1) / 2);
    let difference = |run: &[&Gap]| {
        let [start, middle, end] = [0, 1, 2].map(|span| run[span * per_span].row as f64);
        (2.0 * middle - start - end).abs() / ((end - start) / 2.0)
    };
    let mut differences: Vec<_> = gaps.windows(2 * per_span + 1).map(difference).collect();
    differences.sort_by(f64::total_cmp);
    let is_steady = differences[differences.len() / 2] < MOST_DIFFERENCE / (per_span as f64).sqrt();
    // Two clocks do not keep an exact ratio, but a link may drop every twentieth sample.
    let is_last_digit = (step.log10() - step.log10().round()).abs() < 1e-3;
    let is_periodic = !is_last_digit && differences.last() == Some(&0.0);
    let singles = gaps.iter().filter(|gap| gap.missing == 1).count();
    5 * singles > 4 * gaps.len() && is_steady && !is_periodic
}
