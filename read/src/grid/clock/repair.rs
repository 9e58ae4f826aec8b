//! Mends the stamps that say nothing about the samples: absent, wrapped around, or garbled.

/// Clocks start over at the hour, at midnight, and when 16, 24 or 32 bits are full.
const WRAPS: [f64; 5] = [3600.0, 86_400.0, 65_536.0, 16_777_216.0, 4_294_967_296.0];
/// A clock has wrapped if it lands within this share of its range from where it should.
const WRAP_SHARE: f64 = 1e-3;
/// A first or last stamp this many mean steps from its neighbour is from a line that was cut.
const CUT_STEPS: f64 = 100.0;

/// Leaves every stamp finite. Returns how many were garbled.
pub fn repair(stamps: &mut [f64]) -> usize {
    fill(stamps);
    let zeros = mend_zeros(stamps);
    unwrap(stamps);
    zeros + mend_lone(stamps) + mend_ends(stamps)
}

/// How many stamps there are before a last run of zeros. Exports pad their columns with those.
pub fn without_last_zeros(stamps: &[f64]) -> usize {
    match stamps.iter().rposition(|&stamp| stamp != 0.0) {
        Some(last) if last > 1 && stamps[last] > 0.0 && last + 2 < stamps.len() => last + 1,
        _ => stamps.len(),
    }
}

/// Runs of zeros where the clock gave no time, and went on after them.
fn mend_zeros(stamps: &mut [f64]) -> usize {
    let mut count = 0;
    let mut start = 0;
    while let Some(first) = stamps[start..].iter().position(|&stamp| stamp == 0.0) {
        start += first;
        let Some(len) = stamps[start..].iter().position(|&stamp| stamp != 0.0) else { break };
        let (end, last) = (start + len, stamps.len() - 1);
        let after = stamps[end];
        let step = match start.checked_sub(1).map(|row| stamps[row]) {
            Some(before) => {
                (0.0 < before && before <= after).then(|| (after - before) / (len + 1) as f64)
            }
            // A coarse clock begins with zeros too, but goes on from them.
            None => Some((stamps[last] - after) / (last - end) as f64).filter(|&step| {
                step > 0.0
                    && after > 2.0 * (len as f64 + CUT_STEPS) * step
                    && after > 2.0 * first_rise(&stamps[end..])
            }),
        };
        if let Some(step) = step.filter(|_| len > 1) {
            (start..end).for_each(|row| stamps[row] = after - (end - row) as f64 * step);
            count += len;
        }
        start = end;
    }
    count
}

fn first_rise(stamps: &[f64]) -> f64 {
    stamps.iter().find(|&&stamp| stamp != stamps[0]).map_or(0.0, |next| next - stamps[0])
}

/// A packet may have a stamp in its first row only.
fn fill(stamps: &mut [f64]) {
    let mut latest = stamps.iter().copied().find(|stamp| stamp.is_finite()).unwrap_or(0.0);
    for stamp in stamps {
        latest = if stamp.is_finite() { *stamp } else { latest };
        *stamp = latest;
    }
}

fn unwrap(stamps: &mut [f64]) {
    let mut added = 0.0;
    let mut previous = f64::MIN;
    for stamp in stamps {
        let wraps_at = |range: &f64| {
            previous <= *range && (0.0..WRAP_SHARE * range).contains(&(*stamp + range - previous))
        };
        added += WRAPS.into_iter().find(wraps_at).unwrap_or(0.0);
        previous = *stamp;
        *stamp += added;
    }
}

/// One stamp out of order, between two that are in order.
fn mend_lone(stamps: &mut [f64]) -> usize {
    let mut count = 0;
    for row in 1..stamps.len().saturating_sub(1) {
        let before = stamps[row - 1];
        let after = stamps[row + 1];
        // If the next stamp is the one that is too low, the one after it shows that.
        let next_is_low = stamps.get(row + 2).is_some_and(|&later| later >= stamps[row]);
        let is_lone = stamps[row] < before || (stamps[row] > after && !next_is_low);
        if before <= after && is_lone {
            stamps[row] = before.midpoint(after);
            count += 1;
        }
    }
    count
}

/// A capture from a serial port begins and ends in the middle of a line.
fn mend_ends(stamps: &mut [f64]) -> usize {
    let inner_steps = stamps.len().saturating_sub(3) as f64;
    let [first, second, .., last_but_one, last] = stamps else { return 0 };
    let step = (*last_but_one - *second) / inner_steps;
    let is_cut = |size: f64| step > 0.0 && !(-step..CUT_STEPS * step).contains(&size);
    let mut count = 0;
    if is_cut(*second - *first) {
        *first = *second - step;
        count += 1;
    }
    if is_cut(*last - *last_but_one) {
        *last = *last_but_one + step;
        count += 1;
    }
    count
}
