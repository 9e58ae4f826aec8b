//! Tells lost samples from late ones.

/// A wait this many times the usual one may hide lost samples.
const JUMP: f64 = 1.85;
/// Rounding evens out over this many rows.
const ROUNDING_ROWS: usize = 8;
/// Even stamps at a higher rate are a packet being unpacked, not a converter sampling.
const FASTEST_CONVERTER_HZ: f64 = 20_000.0;
/// No link holds samples back for longer as a habit.
const LONGEST_PACKET_S: f64 = 2.0;
/// Late samples have caught up within this many rows, besides those that the wait held back.
const CATCH_UP_ROWS: f64 = 200.0;
/// These two bound the time that the search takes.
const MOST_CATCH_UP_ROWS: f64 = 20_000.0;
const MOST_GAPS: usize = 10_000;
/// So many lost samples are a gap however often it happens.
pub const LONG_GAP: u64 = 10;
/// Shorter losses are gaps only while they are this few.
pub const FEW_GAPS: usize = 3;
const ROWS_PER_RARE_GAP: usize = 1000;

/// Samples that are missing before a row.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Gap {
    pub row: usize,
    pub missing: u64,
}

/// How to take jumps that recur. Stamps alone cannot always tell, but a header's rate can.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Jumps {
    /// Long or rare jumps are gaps. Short and frequent ones are a slower clock.
    AsTheySeem,
    /// They are the waits between packets, though the stamps within each are even.
    Packets,
    /// Each is a gap, however short and frequent.
    Gaps,
}

/// How stamps usually advance.
#[derive(Clone, Copy)]
pub struct Pace {
    /// From one new stamp to the next: a step, a packet, or the stamps' last digit.
    pub wait: f64,
    /// For each row, on average, with the jumps left out.
    pub step: f64,
}

pub fn steps(stamps: &[f64]) -> impl Iterator<Item = f64> {
    stamps.windows(2).map(|pair| pair[1] - pair[0])
}

impl Pace {
    /// `None` if the stamps never rise.
    pub fn of(stamps: &[f64], seconds: Option<f64>, jumps: Jumps) -> Option<Self> {
        let mut rises: Vec<_> = steps(stamps).filter(|&step| step > 0.0).collect();
        rises.sort_unstable_by(f64::total_cmp);
        // Gaps must have no say in what is usual, even if they take most of the time.
        let by_converter = steady_step(stamps)
            .filter(|step| {
                jumps != Jumps::Packets
                    && step * seconds.unwrap_or(1.0) * FASTEST_CONVERTER_HZ >= 1.0
            })
            .map(|step| step * ROUNDING_ROWS as f64);
        let longest = by_converter.or(seconds.map(|seconds| LONGEST_PACKET_S / seconds));
        let usual_count = rises.partition_point(|&rise| longest.is_none_or(|it| rise <= it));
        let without_longest = rises.len() - FEW_GAPS.min(rises.len() / 4);
        let usual = rises.get(..usual_count.min(without_longest).max(1))?;
        // Half of the time passes in shorter waits, and half in longer ones.
        let mut time_left = usual.iter().sum::<f64>() / 2.0;
        let wait = *usual.iter().find(|&&rise| {
            time_left -= rise;
            time_left <= 0.0
        })?;
        let ordinary = steps(stamps).map(|step| if step.abs() < JUMP * wait { step } else { wait });
        let step = ordinary.sum::<f64>() / (stamps.len() - 1) as f64;
        (step > 0.0).then_some(Self { wait, step })
    }
}

/// The step of a clock that keeps it for most of the rows.
fn steady_step(stamps: &[f64]) -> Option<f64> {
    let runs = stamps.chunks_exact(ROUNDING_ROWS).map(|rows| rows[0]).collect::<Vec<_>>();
    let mut spans: Vec<_> = steps(&runs).collect();
    spans.sort_unstable_by(f64::total_cmp);
    let decile = |tenths: usize| spans.get(spans.len() * tenths / 10).copied();
    let is_steady = decile(1)? > 0.0 && decile(8)? < JUMP * decile(1)?;
    decile(5).filter(|_| is_steady).map(|span| span / ROUNDING_ROWS as f64)
}

/// `None` if there are too many.
pub fn find(stamps: &[f64], pace: Pace, jumps: Jumps) -> Option<Vec<Gap>> {
    let is_jump = |&row: &usize| stamps[row] - stamps[row - 1] >= JUMP * pace.wait;
    let jump_rows: Vec<_> = (1..stamps.len()).filter(is_jump).collect();
    // The usual step is too short by the stalls that were left out of it, since the rows that
    // caught up were counted. So the search is made again with the step that its result gives.
    let first = lasting(stamps, &jump_rows, pace, jumps)?;
    let lost: f64 = first.iter().map(|gap| gap.missing as f64 * pace.step).sum();
    let step = (stamps[stamps.len() - 1] - stamps[0] - lost) / (stamps.len() - 1) as f64;
    if step > 0.0 { lasting(stamps, &jump_rows, Pace { step, ..pace }, jumps) } else { Some(first) }
}

/// The jumps that the clock never makes up for.
fn lasting(stamps: &[f64], jump_rows: &[usize], pace: Pace, jumps: Jumps) -> Option<Vec<Gap>> {
    let mut gaps: Vec<Gap> = Vec::new();
    let mut long_count = 0;
    for &row in jump_rows {
        let jump = stamps[row] - stamps[row - 1];
        let rows_in =
            |time: f64| (CATCH_UP_ROWS + time / pace.step).min(MOST_CATCH_UP_ROWS) as usize;
        // A stamp can be late but not early, so the least delay on each side is the true clock.
        let delay = |at: usize| stamps[at] - stamps[row] - (at as f64 - row as f64) * pace.step;
        let least_delay = |rows: std::ops::Range<usize>| rows.map(delay).fold(f64::MAX, f64::min);
        let from =
            row.saturating_sub(rows_in(3.0 * pace.wait)).max(gaps.last().map_or(0, |it| it.row));
        let to = stamps.len().min(row + rows_in(3.0 * jump));
        let lost = (least_delay(row..to) - least_delay(from..row)).min(jump - pace.step);
        // What is lost is at least a packet, and explains most of the jump.
        if lost >= (0.75 * pace.wait).max(0.5 * (jump - pace.wait)) {
            let missing = ((lost / pace.step).round() as u64).max(1);
            gaps.push(Gap { row, missing });
            long_count += usize::from(missing >= LONG_GAP);
        }
        if long_count > MOST_GAPS {
            return None;
        }
    }
    if jumps != Jumps::Gaps {
        // Jumps that were made up for count too: among many of those, one that lasts is chance.
        let skipped =
            |&row: &usize| ((stamps[row] - stamps[row - 1]) / pace.step - 1.0).round() as u64;
        let count_under = |limit: u64| jump_rows.iter().filter(|row| skipped(row) < limit).count();
        let least_missing =
            if count_under(LONG_GAP) > FEW_GAPS.max(stamps.len() / ROWS_PER_RARE_GAP) {
                LONG_GAP
            } else if count_under(2) > FEW_GAPS {
                // A clock that is a little slower than its last digit skips a count now and then.
                2
            } else {
                1
            };
        gaps.retain(|gap| gap.missing >= least_missing);
    }
    Some(gaps)
}
