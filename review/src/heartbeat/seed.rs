//! First guesses at the beat: groups of slow events that stand out and look alike.

use std::collections::BinaryHeap;

use super::beat::SHORTEST_INTERVAL_S;
use super::whitened::Whitened;
use crate::correlate::correlated_by_column;
use crate::series::Series;
use crate::vector::{combined, dot, peaks};

/// A QRS complex has most of its power below this, and most of its energy within this time.
const TOP_HZ: f64 = 45.0;
const CORE_S: f64 = 0.06;
/// So many of the strongest events are compared, over this long, and shifted by up to this.
const EVENTS: usize = 40;
const COMPARED_S: f64 = 0.16;
const LARGEST_SHIFT_S: f64 = 0.04;
/// A group is an event and those most like it, which must correlate with it at least so well.
const GROUP_SIZES: [usize; 2] = [3, 8];
const LEAST_LIKENESS: f32 = 0.7;
/// Knocks or ectopic beats may stand out more than the usual beat does.
const GROUPS: usize = 3;

/// One event as seen from another.
#[derive(Clone, Copy)]
struct Likeness {
    event: usize,
    correlation: f32,
    /// Where it fits the other best.
    time_s: f64,
}

/// The times of each group's events, the most promising group first.
pub(super) fn groups(whitened: &Whitened) -> Vec<Vec<f64>> {
    let Whitened { signal, weights, .. } = whitened;
    let levelled = combined(&signal.values, &weights.values, |value, weight| value * weight.sqrt());
    let slow = signal.with(levelled).low_passed(TOP_HZ);
    let events_s = strongest_events_s(&slow);
    let events: Vec<_> = events_s.iter().map(|&time_s| Event::at(&slow, time_s)).collect();
    let rows = 0..events.first().map_or(0, |it| it.surroundings.len());
    let table: Vec<_> =
        rows.flat_map(|row| events.iter().map(move |it| it.surroundings[row])).collect();
    let mut likes: Vec<_> =
        events.iter().map(|it| it.likes(&events, &table, slow.rate_hz)).collect();
    let mut groups = Vec::new();
    while groups.len() < GROUPS {
        let merit = |likes: &[Likeness]| -> f32 {
            likes.iter().take(GROUP_SIZES[1]).map(|it| it.correlation - LEAST_LIKENESS).sum()
        };
        let large_enough = likes.iter().filter(|it| it.len() >= GROUP_SIZES[0]);
        let Some(best) = large_enough.max_by(|a, b| merit(a).total_cmp(&merit(b))).cloned() else {
            break;
        };
        groups.push(best.iter().take(GROUP_SIZES[1]).map(|it| it.time_s).collect());
        for member in &best {
            likes[member.event].clear();
            likes.iter_mut().for_each(|likes| likes.retain(|it| it.event != member.event));
        }
    }
    groups
}

fn strongest_events_s(slow: &Series) -> Vec<f64> {
    let power = slow.local_power(CORE_S).values;
    // A heap sorts only as far as it is emptied. The bits of positive floats are in their order.
    let mut peaks: BinaryHeap<_> =
        peaks(&power).iter().map(|&at| (power[at].to_bits(), at)).collect();
    let mut events_s: Vec<f64> = Vec::new();
    while let Some((_, at)) = peaks.pop() {
        let time_s = at as f64 / slow.rate_hz;
        if events_s.iter().all(|it| (it - time_s).abs() > SHORTEST_INTERVAL_S) {
            events_s.push(time_s);
        }
        // In a short signal, more events than seconds would be mostly noise.
        if events_s.len() == EVENTS.min(slow.seconds() as usize + GROUP_SIZES[0]) {
            break;
        }
    }
    events_s
}

struct Event {
    /// What is compared.
    samples: Vec<f32>,
    /// The same with room for every shift, and the event's time at the first of them.
    surroundings: Vec<f32>,
    earliest_s: f64,
    /// The energy of what is compared at each shift.
    energies: Vec<f32>,
}

impl Event {
    fn at(slow: &Series, time_s: f64) -> Self {
        let len = slow.count(COMPARED_S);
        let reach = slow.count(LARGEST_SHIFT_S);
        let earliest_s = time_s - reach as f64 / slow.rate_hz;
        let surroundings = slow.rough_piece(earliest_s - COMPARED_S / 2.0, len + 2 * reach);
        Self {
            samples: slow.rough_piece(time_s - COMPARED_S / 2.0, len),
            energies: surroundings.windows(len).map(|it| dot(it, it)).collect(),
            surroundings,
            earliest_s,
        }
    }

    /// The `events` that are like this one, itself among them, the likest first. The `table` has a
    /// column with the surroundings of each, so that all are compared at once.
    fn likes(&self, events: &[Self], table: &[f32], rate_hz: f64) -> Vec<Likeness> {
        let energy = dot(&self.samples, &self.samples);
        let products = correlated_by_column(table, events.len(), &self.samples);
        let mut best_products = [f32::MIN; EVENTS];
        let mut best_shifts = [0; EVENTS];
        for (shift, products) in (0_u32..).zip(products.chunks_exact(events.len())) {
            let bests = best_products.iter_mut().zip(&mut best_shifts);
            for ((best, best_shift), &product) in bests.zip(products) {
                *best_shift = if product >= *best { shift } else { *best_shift };
                *best = best.max(product);
            }
        }
        let compare = |(event, other): (usize, &Self)| {
            let (shift, product) = (best_shifts[event] as usize, best_products[event]);
            let correlation = product / (energy * other.energies[shift]).sqrt();
            let time_s = other.earliest_s + shift as f64 / rate_hz;
            (correlation > LEAST_LIKENESS).then_some(Likeness { event, correlation, time_s })
        };
        let mut likes: Vec<_> = events.iter().enumerate().filter_map(compare).collect();
        likes.sort_by(|a, b| b.correlation.total_cmp(&a.correlation));
        likes
    }
}
