//! A course of median frequency that no line describes.

use serde::{Deserialize, Serialize};

use super::line::{Line, student};

/// The bend is tested on the means of so many blocks, which the muscle's wander leaves nearly
/// independent. A straight course passes the test twice in 100 times.
pub(super) const TESTED_BLOCKS: usize = 12;
const UPPER_PROBABILITY: f64 = 0.99;
const FEWEST_BLOCKS: usize = 6;
/// A curve is worth showing if one of its ends is this share of the initial value off the line.
const LEAST_SHARE_OFF_LINE: f64 = 0.04;
const FITTED_BLOCKS: usize = 120;
/// The time constants that are tried, as shares of the span. A shorter one would rest on the first
/// few windows, and a longer one is a line.
const TIME_CONSTANT_SHARES: [f64; 2] = [0.05, 2.0];
const TIME_CONSTANTS: u8 = 80;
/// A decay is preferred unless a parabola fits better by this many of the blocks' variances, which
/// chance seldom brings about.
const CLEARLY_BETTER: f64 = 16.0;
const DRAWN_STEPS: u8 = 48;

/// An exponential decay to a plateau, or else a parabola.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Curve {
    /// Its value at the start of activity.
    pub initial_mdf_hz: f64,
    /// Halfway.
    pub middle_mdf_hz: f64,
    /// At the end.
    pub final_mdf_hz: f64,
    /// Of a decay: the time in which it goes 63 % of the way to its plateau.
    pub time_constant_s: Option<f64>,
}

impl Curve {
    /// `None` unless the `points` over a span bend plainly away from their `line`. `tested` are the
    /// means of their blocks.
    pub(super) fn fit(
        points: &[[f64; 2]],
        tested: &[[f64; 2]],
        line: &Line,
        span_s: [f64; 2],
    ) -> Option<Self> {
        let length_s = span_s[1] - span_s[0];
        let in_shares = |points: &[[f64; 2]]| -> Vec<_> {
            points.iter().map(|&[time_s, hz]| [(time_s - span_s[0]) / length_s, hz]).collect()
        };
        if tested.len() < FEWEST_BLOCKS || !is_bent(&in_shares(tested)) {
            return None;
        }
        let means = in_shares(&block_means(points, FITTED_BLOCKS));
        let [shortest, longest] = TIME_CONSTANT_SHARES;
        let decay = |step: u8| {
            let share =
                shortest * (longest / shortest).powf(f64::from(step) / f64::from(TIME_CONSTANTS));
            (Fit::of(&means, &[&|x| (-x / share).exp()]), share)
        };
        let decays = (0..=TIME_CONSTANTS).map(decay);
        let (decay, share) = decays.min_by(|a, b| a.0.unexplained.total_cmp(&b.0.unexplained))?;
        let parabola = parabola(&means);
        let is_decay = decay.heights[0] > decay.heights[2]
            && share < longest
            && decay.unexplained
                < (1.0 + CLEARLY_BETTER / means.len() as f64) * parabola.unexplained;
        let [initial_mdf_hz, middle_mdf_hz, final_mdf_hz] =
            if is_decay { decay.heights } else { parabola.heights };
        let off_hz = [initial_mdf_hz - line.at(span_s[0]), final_mdf_hz - line.at(span_s[1])];
        let time_constant_s = is_decay.then_some(share * length_s);
        (off_hz.iter().any(|hz| hz.abs() > LEAST_SHARE_OFF_LINE * initial_mdf_hz)).then_some(Self {
            initial_mdf_hz,
            middle_mdf_hz,
            final_mdf_hz,
            time_constant_s,
        })
    }

    /// Points to draw it by, over the span that it was fitted to.
    pub fn points(&self, [from_s, to_s]: [f64; 2]) -> Vec<[f64; 2]> {
        let Self { initial_mdf_hz: first, middle_mdf_hz: middle, final_mdf_hz: last, .. } = *self;
        let height = |x: f64| match self.time_constant_s {
            Some(constant_s) => {
                let gone = |x: f64| (-x * (to_s - from_s) / constant_s).exp_m1();
                first + (last - first) * gone(x) / gone(1.0)
            }
            None => {
                first + (last - first) * x + (4.0 * middle - 2.0 * (first + last)) * x * (1.0 - x)
            }
        };
        let shares = (0..=DRAWN_STEPS).map(|step| f64::from(step) / f64::from(DRAWN_STEPS));
        shares.map(|x| [from_s + x * (to_s - from_s), height(x)]).collect()
    }
}

pub(super) fn mean_of(points: impl ExactSizeIterator<Item = [f64; 2]>) -> [f64; 2] {
    let count = points.len() as f64;
    points.fold([0.0; 2], |[x, y], point| [x + point[0] / count, y + point[1] / count])
}

/// Of `count` blocks with as many points each, or the points themselves if they are fewer.
pub(super) fn block_means(points: &[[f64; 2]], count: usize) -> Vec<[f64; 2]> {
    let count = count.min(points.len());
    let start = |block: usize| block * points.len() / count;
    (0..count)
        .map(|block| mean_of(points[start(block)..start(block + 1)].iter().copied()))
        .collect()
}

fn parabola(points: &[[f64; 2]]) -> Fit {
    Fit::of(points, &[&|x| x, &|x| x * x])
}

/// Whether a square term explains more than chance would.
fn is_bent(means: &[[f64; 2]]) -> bool {
    let straight = Fit::of(means, &[&|x| x]).unexplained;
    let bent = parabola(means).unexplained;
    let freedom = means.len() as f64 - 3.0;
    student(freedom, UPPER_PROBABILITY).is_some_and(|t| (straight - bent) * freedom > t * t * bent)
}

/// Least squares of a constant and some shapes, for `x` from 0 to 1.
struct Fit {
    /// At 0, a half and 1.
    heights: [f64; 3],
    unexplained: f64,
}

impl Fit {
    /// By Gram and Schmidt's method. The three places ride along behind the points, with no weight.
    fn of(points: &[[f64; 2]], shapes: &[&dyn Fn(f64) -> f64]) -> Self {
        let count = points.len();
        let places = || points.iter().map(|point| point[0]).chain([0.0, 0.5, 1.0]);
        let dot = |a: &[f64], b: &[f64]| a[..count].iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
        let take_off = |from: &mut [f64], base: &[f64]| {
            let size = dot(from, base) / dot(base, base);
            from.iter_mut().zip(base).for_each(|(value, part)| *value -= size * part);
        };
        let mut bases = vec![vec![1.0; count + 3]];
        for shape in shapes {
            let mut base: Vec<_> = places().map(shape).collect();
            bases.iter().for_each(|earlier| take_off(&mut base, earlier));
            bases.push(base);
        }
        let mut rest: Vec<_> = points.iter().map(|point| point[1]).chain([0.0; 3]).collect();
        bases.iter().for_each(|base| take_off(&mut rest, base));
        Self { heights: [0, 1, 2].map(|at| -rest[count + at]), unexplained: dot(&rest, &rest) }
    }
}

#[cfg(test)]
mod tests {
    use myobench_reference::assert_near;

    use super::*;

    fn fitted(mdf_hz: impl Fn(f64) -> f64) -> Option<Curve> {
        let times_s = (5..=595).map(|step| 10.0 + f64::from(step) / 10.0);
        let ripple = |time_s: f64| 0.3 * (1.7 * time_s).sin();
        let points: Vec<_> = times_s.map(|it| [it, mdf_hz(it - 10.0) + ripple(it)]).collect();
        let line = Line::fit(&points, 1.0).unwrap();
        Curve::fit(&points, &block_means(&points, TESTED_BLOCKS), &line, [10.0, 70.0])
    }

    #[test]
    fn a_decay_and_a_late_fall_are_given_back_and_a_line_is_no_curve() {
        let decay = |time_s: f64| 60.0 + 40.0 * (-time_s / 15.0).exp();
        let late = |time_s: f64| 90.0 - time_s * time_s / 120.0;
        let cases: [(&dyn Fn(f64) -> f64, _); 2] = [(&decay, Some(15.0)), (&late, None)];
        for (mdf_hz, time_constant_s) in cases {
            let curve = fitted(mdf_hz).unwrap();
            assert_eq!(curve.time_constant_s.map(f64::round), time_constant_s);
            for [time_s, hz] in curve.points([10.0, 70.0]) {
                assert_near!(hz, mdf_hz(time_s - 10.0), 0.5);
            }
        }
        assert_eq!(fitted(|time_s| 100.0 - 0.5 * time_s), None);
        // Sure, but too slight to matter.
        assert_eq!(fitted(|time_s| 100.0 - 0.5 * time_s + time_s * time_s / 600.0), None);
    }
}
