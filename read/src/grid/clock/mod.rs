//! Reads a column of time stamps that does not step evenly.
//!
//! A converter samples evenly, but stamps are often made later, as samples arrive. They come in
//! packets, are rounded, jitter or stall. None of that loses a sample, and the rate is their
//! average. Samples are missing only where the stamps jump ahead and stay ahead.

mod gaps;
mod losses;
mod repair;
#[cfg(test)]
mod tests;

use gaps::Pace;
pub use gaps::{Gap, Jumps};
pub use repair::{repair, without_last_zeros};

/// A stamp may come this many steps early. More is a clock that started over.
const MOST_STEPS_BACK: usize = 25;
/// Stamps may stray from an even clock by this share of the recording, besides their packets.
/// A rate that changes halfway by a twelfth strays as far.
const MOST_WANDER: f64 = 0.02;
/// Gaps may be this many times as long as all that was recorded.
const MOST_MISSING_PER_ROW: u64 = 20;

/// The even clock that fits a column of stamps. Times are in the column's own unit.
#[derive(Clone, Debug)]
pub struct Clock {
    pub step: f64,
    /// The distance between the earliest and the latest stamp, each against the even clock.
    pub wander: f64,
    /// From the first stamp to the last.
    pub span: f64,
    pub gaps: Vec<Gap>,
}

/// Why no even clock fits. `step` is the usual one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Break {
    Still,
    Backward { row: usize, step: f64 },
    Pause { row: usize, size: f64, step: f64 },
    Unsteady { step: f64 },
}

impl Clock {
    /// `seconds` is the length of the stamps' unit, if it is known.
    pub fn fit(stamps: &[f64], seconds: Option<f64>, jumps: Jumps) -> Result<Self, Break> {
        let pace = Pace::of(stamps, seconds, jumps).ok_or(Break::Still)?;
        if let Some(row) = (1..stamps.len()).find(|&row| runs_backward(stamps, row, pace)) {
            return Err(Break::Backward { row, step: pace.step });
        }
        let (exact_step, gaps) = losses::find(stamps).filter(|_| jumps != Jumps::Packets).unzip();
        let gaps = gaps.or_else(|| gaps::find(stamps, pace, jumps));
        let gaps = gaps.ok_or(Break::Unsteady { step: pace.step })?;
        let missing = gaps.iter().fold(0, |sum: u64, gap| sum.saturating_add(gap.missing));
        if missing > MOST_MISSING_PER_ROW * stamps.len() as u64
            && let Some(&Gap { row, .. }) = gaps.iter().max_by_key(|gap| gap.missing)
        {
            return Err(Break::Pause { row, size: stamps[row] - stamps[row - 1], step: pace.step });
        }
        let step = exact_step.or_else(|| slope(stamps, &gaps, pace.wait)).unwrap_or(pace.step);
        let span = stamps[stamps.len() - 1] - stamps[0];
        if !(step.is_normal() && step > 0.0 && span > 0.0) {
            return Err(Break::Still);
        }
        let wander = pieces(stamps, &gaps).map(|piece| wander(piece, step)).fold(0.0, f64::max);
        // A stall that is caught up with strays by its own length, and changes no rate.
        let waits = pieces(stamps, &gaps).flat_map(|it| it.windows(2)).map(|it| it[1] - it[0]);
        if wander > 3.0 * waits.fold(0.0, f64::max) + MOST_WANDER * step * stamps.len() as f64 {
            return Err(Break::Unsteady { step });
        }
        Ok(Self { step, wander, span, gaps })
    }

    /// The share by which the rate differs between the quarters of the `stamps` that it was fitted to.
    pub fn drift(&self, stamps: &[f64]) -> f64 {
        const PARTS: usize = 4;
        let missing_before = self.gaps.iter().scan(0, |sum, gap| {
            *sum += gap.missing;
            Some(*sum)
        });
        let missing_before: Vec<_> = [0].into_iter().chain(missing_before).collect();
        let place = |row: usize| {
            row as f64 + missing_before[self.gaps.partition_point(|gap| gap.row <= row)] as f64
        };
        let delay = |row: usize| stamps[row] - stamps[0] - place(row) * self.step;
        // A stamp can be late but not early, so the least delay in a part is the true clock's.
        let earliest = |part: usize| {
            let rows =
                part * stamps.len() / (2 * PARTS + 1)..(part + 1) * stamps.len() / (2 * PARTS + 1);
            rows.map(|row| [place(row), delay(row)]).min_by(|a, b| a[1].total_cmp(&b[1]))
        };
        let marks: Vec<_> = (0..=PARTS).filter_map(|part| earliest(2 * part)).collect();
        let slownesses =
            marks.array_windows().map(|[a, b]| (b[1] - a[1]) / (b[0] - a[0]) / self.step);
        let [least, most] =
            slownesses.fold([f64::MAX, f64::MIN], |[a, b], it| [a.min(it), b.max(it)]);
        (most - least).max(0.0)
    }

    /// The share by which the rate is in doubt.
    pub fn doubt(&self) -> f64 {
        self.wander / self.span
    }
}

fn runs_backward(stamps: &[f64], row: usize, pace: Pace) -> bool {
    let fall = stamps[row - 1] - stamps[row];
    let starts_over = fall > 0.0 && row > MOST_STEPS_BACK && stamps[row] <= stamps[0];
    starts_over || fall > pace.wait.max(MOST_STEPS_BACK as f64 * pace.step)
}

/// The step of a broken clock, if all its stretches between restarts and pauses keep to one.
pub fn common_step(stamps: &[f64], seconds: Option<f64>) -> Option<f64> {
    /// The share by which a stretch's rate may be off, or be in doubt, or have lost samples.
    const TOLERANCE: f64 = 0.01;
    const LEAST_ROWS: usize = 20;
    let pace = Pace::of(stamps, seconds, Jumps::AsTheySeem)?;
    let pause = (3.0 * pace.wait).max(MOST_STEPS_BACK as f64 * pace.step);
    let is_break =
        |&row: &usize| runs_backward(stamps, row, pace) || stamps[row] - stamps[row - 1] > pause;
    let breaks: Vec<_> =
        (1..stamps.len()).filter(is_break).map(|row| Gap { row, missing: 0 }).collect();
    let mut fitted = Vec::new();
    for piece in pieces(stamps, &breaks).filter(|piece| piece.len() >= LEAST_ROWS) {
        let clock = Clock::fit(piece, seconds, Jumps::AsTheySeem).ok()?;
        let missing: u64 = clock.gaps.iter().map(|gap| gap.missing).sum();
        if clock.doubt().max(missing as f64 / piece.len() as f64) < TOLERANCE {
            fitted.push((piece.len() as f64, clock.step));
        }
    }
    let rows: f64 = fitted.iter().map(|(rows, _)| rows).sum();
    let step = fitted.iter().map(|(rows, step)| rows * step).sum::<f64>() / rows;
    let is_common = fitted.iter().all(|(_, own)| (own / step - 1.0).abs() < TOLERANCE / 2.0);
    (is_common && rows >= (1.0 - TOLERANCE) * stamps.len() as f64).then_some(step)
}

/// The stretches between gaps.
fn pieces<'a>(stamps: &'a [f64], gaps: &'a [Gap]) -> impl Iterator<Item = &'a [f64]> {
    let rows = || gaps.iter().map(|gap| gap.row);
    let starts = [0].into_iter().chain(rows());
    starts.zip(rows().chain([stamps.len()])).map(|(start, end)| &stamps[start..end])
}

/// The least-squares slope of stamp against row, with an intercept for each piece. Only the first
/// row of each packet counts, since the stamps within one say nothing of the rate.
fn slope(stamps: &[f64], gaps: &[Gap], wait: f64) -> Option<f64> {
    let mut products = 0.0;
    let mut squares = 0.0;
    for piece in pieces(stamps, gaps) {
        let firsts = || (1..piece.len()).filter(|&row| piece[row] - piece[row - 1] >= wait / 2.0);
        let middle = firsts().map(|row| row as f64).sum::<f64>() / firsts().count() as f64;
        for row in firsts() {
            products += (row as f64 - middle) * (piece[row] - piece[0]);
            squares += (row as f64 - middle).powi(2);
        }
    }
    (squares > 0.0).then(|| products / squares)
}

fn wander(piece: &[f64], step: f64) -> f64 {
    let delays =
        || piece.iter().enumerate().map(|(row, stamp)| stamp - piece[0] - row as f64 * step);
    delays().fold(0.0, f64::max) - delays().fold(0.0, f64::min)
}
