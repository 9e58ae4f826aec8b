use wide::f32x4;

use crate::numerics::vector::greater;

/// A sum that is held above zero, and the place where it last left zero.
#[derive(Clone, Copy, Default)]
pub(super) struct Cusum {
    sum: f32,
    pub since: u64,
}

impl Cusum {
    pub fn at(now: u64) -> Self {
        Self { sum: 0.0, since: now }
    }

    #[inline]
    pub fn add(&mut self, step: f32, now: u64) -> f32 {
        let sum = self.sum + step;
        // At rest the sum touches zero at random, and a branch would often be guessed wrong.
        self.since = std::hint::select_unpredictable(sum > 0.0, self.since, now);
        self.sum = greater(sum, 0.0);
        sum
    }
}

/// A test's sum, and what the test does with it until its threshold is next changed.
pub(super) struct Watch<'a> {
    pub sum: &'a mut Cusum,
    /// A sample's step is its power times the first, plus the second.
    pub step: [f32; 2],
    /// Up to this sum the test has nothing to say.
    pub most_sum: f32,
}

/// Adds the `samples` that follow the first `count` to both sums. If either would pass its limit on
/// the way, it changes nothing and returns false.
///
/// Each step waits for the last, so the second half of the samples runs beside the first, as if from
/// zero. The true sum is never the lower one, and so both are the same once that has touched zero.
#[inline]
pub(super) fn add_all(watches: [Watch; 2], samples: &[f32], count: u64) -> bool {
    let lanes = |of: fn(&Watch) -> f32| f32x4::from([0, 1, 0, 1].map(|at| of(&watches[at])));
    let (first, second) = samples.split_at(samples.len() / 2);
    let half = first.len() as u32 as f32;
    let mut run = Run {
        step: [lanes(|it| it.step[0]), lanes(|it| it.step[1])],
        sums: [watches[0].sum.sum, watches[1].sum.sum, 0.0, 0.0].into(),
        highest: f32x4::ZERO,
        number: [0.0, 0.0, half, half].into(),
        last_zero: f32x4::ZERO,
    };
    for (&early, &late) in first.iter().zip(second) {
        run.add([early, early, late, late].into());
    }
    let mut joined = run;
    let mut others = second.iter();
    let has_joined = |run: &Run| run.last_zero.simd_gt(f32x4::splat(half)).to_bitmask() & 3 == 3;
    while !has_joined(&joined)
        && let Some(&sample) = others.next()
    {
        joined.add([sample, sample, 0.0, 0.0].into());
    }
    if let Some(&odd) = second.get(first.len()) {
        run.add([0.0, 0.0, odd, odd].into());
    }
    let (last, first_lane) = if others.len() > 0 { (run, 2) } else { (joined, 0) };
    let [a, b, _, _] = joined.highest.to_array();
    let [_, _, c, d] = run.highest.to_array();
    if !f32x4::from([a, b, c, d]).simd_le(lanes(|it| it.most_sum)).all() {
        return false;
    }
    for (lane, Watch { sum, .. }) in (first_lane..).zip(watches) {
        let last_zero = last.last_zero.as_array()[lane] as u32;
        let since = if last_zero > 0 { count + u64::from(last_zero) } else { sum.since };
        *sum = Cusum { sum: last.sums.as_array()[lane], since };
    }
    true
}

/// [`Cusum::add`] in lanes.
#[derive(Clone, Copy)]
struct Run {
    step: [f32x4; 2],
    sums: f32x4,
    highest: f32x4,
    /// Of the last sample, counted from one, and of the last that left the sum at zero.
    number: f32x4,
    last_zero: f32x4,
}

impl Run {
    #[inline(always)]
    fn add(&mut self, samples: f32x4) {
        let step = samples * samples * self.step[0] + self.step[1];
        self.sums = (self.sums + step).fast_max(f32x4::ZERO);
        self.highest = self.highest.fast_max(self.sums);
        self.number += f32x4::ONE;
        self.last_zero = self.last_zero.fast_max(self.sums.simd_eq(f32x4::ZERO) & self.number);
    }
}

#[cfg(test)]
mod tests {
    use myobench_reference::white;

    use super::*;

    #[test]
    fn many_samples_at_once_give_what_one_at_a_time_gives() {
        let noise = white(1, 40_000);
        // Sums that are mostly at zero, that wander, and that never come back.
        let steps = [[0.3, -1.0], [-5.0, 1.0], [1.0, -1.0], [-0.1, 1.0], [0.0, f32::NEG_INFINITY]];
        let mut refusals = 0;
        for (case, samples) in noise.chunks(100).enumerate() {
            let samples = &samples[..case * 7 % 101];
            let steps = [steps[case % 5], steps[case / 5 % 5]];
            let before = [Cusum { sum: 3.0, since: 9 }, Cusum { sum: 0.5, since: 7 }];
            let mut wanted = before;
            let mut is_quiet = true;
            for (sum, [per_power, offset]) in wanted.iter_mut().zip(steps) {
                for (sample, now) in samples.iter().zip(51..) {
                    is_quiet &= sum.add(sample * sample * per_power + offset, now) <= 20.0;
                }
            }
            let mut got = before;
            let [first, second] = &mut got;
            let watches = [(first, steps[0]), (second, steps[1])];
            let watches = watches.map(|(sum, step)| Watch { sum, step, most_sum: 20.0 });
            assert_eq!(add_all(watches, samples, 50), is_quiet, "case {case}");
            let parts = |sums: [Cusum; 2]| sums.map(|it| (it.sum, it.since));
            assert_eq!(parts(got), parts(if is_quiet { wanted } else { before }), "case {case}");
            refusals += usize::from(!is_quiet);
        }
        assert!((50..350).contains(&refusals), "{refusals}");
    }
}
