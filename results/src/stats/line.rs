//! Least squares with an interval that allows for values that are not independent.
//!
//! # Where the interval comes from
//!
//! Take `n` points with `x` counted from its mean, `S = Σ x²`, and errors of variance `σ²` whose
//! correlations are `ρ(i, j)`. The fitted height `Σ y / n` and slope `Σ x y / S` are sums of the
//! errors, so their variances are
//!
//! ```text
//! height: σ² P / n²    with P = ΣΣ ρ(i, j)
//! slope:  σ² W / S²    with W = ΣΣ ρ(i, j) x(i) x(j)
//! ```
//!
//! 1. **Overlap.** Two windows correlate by the share of their samples that they have in common:
//!    `ρ = 1 - |x(i) - x(j)| / window`, or 0. That gives `P` and `W`, and the points are worth
//!    `n² / P` independent ones.
//! 2. **The errors' size.** The fit takes up some of the errors, so the expected sum of the squared
//!    residuals is `σ² (n - P / n - W / S)`, which is solved for `σ²`. Without overlap that is the
//!    usual `n - 2`.
//! 3. **Wander.** A muscle also strays from the line for longer than a window. If the residuals `k`
//!    windows apart correlate by `r f^(k-1)`, a long sum of them has `1 + 2 Σ ρ = 1 + 2 r / (1 - f)`
//!    times the variance, and their sum of squares `1 + 2 Σ ρ² = 1 + 2 r² / (1 - f²)` times fewer
//!    degrees of freedom (the effective numbers of Bayley and Hammersley 1946).
//!
//! The margins are Student's t for those degrees of freedom, times the two standard errors.

use serde::{Deserialize, Serialize};
use statrs::distribution::{ContinuousCDF, StudentsT};

/// A height and a slope.
const FITTED_PARAMETERS: f64 = 2.0;
/// Four independent points, with room for rounding.
const LEAST_DEGREES_OF_FREEDOM: f64 = 1.9;
/// Past this, Student's t is the normal distribution to a part in a thousand.
const MOST_DEGREES_OF_FREEDOM: f64 = 1000.0;
/// A 95 % interval leaves 2.5 % on either side.
const UPPER_PROBABILITY: f64 = 0.975;
/// Keeps the sums over all lags finite.
const HIGHEST_LAG_CORRELATION: f64 = 0.9;
/// A correlation is more than chance at this many standard errors.
const CLEAR_STANDARD_ERRORS: f64 = 2.0;
/// Points count as a distance apart at this share of it, since their times are rounded.
const NEARLY: f64 = 0.999;
const BAND_STEPS: u32 = 24;

/// A regression line and its uncertainty.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Line {
    /// The mean of the points, which the line passes through.
    pub centre: [f64; 2],
    /// The slope.
    pub slope: f64,
    /// Half the 95 % interval of the slope.
    pub slope_margin: f64,
    /// Half the 95 % interval of the line's height at the centre.
    pub centre_margin: f64,
    /// The share of the variance that the line explains.
    pub r2: f64,
    /// How many points were fitted.
    pub points: usize,
}

impl Line {
    /// Fits points in order of `x`, each measured over a window `window` long.
    ///
    /// Points are taken to correlate as much as their windows overlap. Slower wander is allowed
    /// for by the residuals' correlation one and two windows apart. `None` if they amount to
    /// fewer than four independent points.
    pub fn fit(points: &[[f64; 2]], window: f64) -> Option<Self> {
        let count = points.len() as f64;
        let centre = [0, 1].map(|axis| points.iter().map(|point| point[axis]).sum::<f64>() / count);
        let centred: Vec<_> = points.iter().map(|&[x, y]| [x - centre[0], y - centre[1]]).collect();
        let spread: f64 = centred.iter().map(|[x, _]| x * x).sum();
        let variation: f64 = centred.iter().map(|[_, y]| y * y).sum();
        let slope = centred.iter().map(|[x, y]| x * y).sum::<f64>() / spread;
        let residuals: Vec<_> = centred.iter().map(|[x, y]| y - slope * x).collect();
        let unexplained: f64 = residuals.iter().map(|residual| residual * residual).sum();

        let overlap = Overlap::of(&centred, window);
        let independent = count * count / overlap.plain;
        if !slope.is_finite() || independent - FITTED_PARAMETERS < LEAST_DEGREES_OF_FREEDOM {
            return None;
        }
        let wander = Wander::of(&centred, &residuals, window, independent);
        let variance = wander.variance_factor() * unexplained
            / (count - overlap.plain / count - overlap.weighted / spread);
        let freedom = ((independent - FITTED_PARAMETERS) / wander.freedom_divisor())
            .clamp(1.0, MOST_DEGREES_OF_FREEDOM);
        let quantile = student(freedom, UPPER_PROBABILITY)?;
        Some(Self {
            centre,
            slope,
            slope_margin: quantile * (variance * overlap.weighted).sqrt() / spread,
            centre_margin: quantile * (variance * overlap.plain).sqrt() / count,
            r2: if variation > 0.0 { 1.0 - unexplained / variation } else { 0.0 },
            points: points.len(),
        })
    }

    /// With the margins that a line through the independent `means` of its points has, where those
    /// are wider.
    pub(super) fn widened_by(mut self, means: &[[f64; 2]]) -> Self {
        let count = means.len() as f64;
        let centre = [0, 1].map(|axis| means.iter().map(|mean| mean[axis]).sum::<f64>() / count);
        let sum = |[a, b]: [usize; 2]| -> f64 {
            means.iter().map(|mean| (mean[a] - centre[a]) * (mean[b] - centre[b])).sum()
        };
        let [spread, product, variation] = [[0, 0], [0, 1], [1, 1]].map(sum);
        let freedom = count - FITTED_PARAMETERS;
        if let Some(quantile) = student(freedom, UPPER_PROBABILITY) {
            let margin = quantile * ((variation - product * product / spread) / freedom).sqrt();
            self.slope_margin = self.slope_margin.max(margin / spread.sqrt());
            self.centre_margin = self.centre_margin.max(margin / count.sqrt());
        }
        self
    }

    /// The line's height.
    pub fn at(&self, x: f64) -> f64 {
        self.centre[1] + self.slope * (x - self.centre[0])
    }

    /// The errors of the slope and of the height at the centre are taken as uncorrelated. They are
    /// so exactly for points that are independent, or evenly spaced.
    pub(crate) fn margin_at(&self, x: f64) -> f64 {
        self.centre_margin.hypot(self.slope_margin * (x - self.centre[0]))
    }

    /// The 95 % interval of (initial − final) / initial over a span, by Fieller's (1954) theorem.
    /// It holds zero exactly when the slope's interval does. `None` unless the initial value is
    /// surely positive, since the ratio has no bounds then.
    ///
    /// An index `r` is in the interval if `fall - r initial`, which is linear in the line's height
    /// and slope, is within its own margin of zero. Squared, that is a quadratic in `r`.
    pub(crate) fn fatigue_index_ci95(&self, span_s: [f64; 2]) -> Option<[f64; 2]> {
        let [from_s, to_s] = span_s;
        let initial = self.at(from_s);
        let initial_margin = self.margin_at(from_s);
        let fall = initial - self.at(to_s);
        let fall_margin = self.slope_margin * (to_s - from_s);
        // The covariance of the two, on the margins' scale: both hold the slope's error.
        let shared = fall_margin * self.slope_margin * (self.centre[0] - from_s);

        let quadratic = initial * initial - initial_margin * initial_margin;
        let half_linear = fall * initial - shared;
        let constant = fall * fall - fall_margin * fall_margin;
        let root = (half_linear * half_linear - quadratic * constant).max(0.0).sqrt();
        (initial > initial_margin)
            .then(|| [half_linear - root, half_linear + root].map(|end| end / quadratic))
    }

    /// Points `[x, lower, upper]` along the line's 95 % band.
    pub fn band(&self, from: f64, to: f64) -> Vec<[f64; 3]> {
        let point = |step: u32| {
            let x = from + (to - from) * f64::from(step) / f64::from(BAND_STEPS);
            let margin = self.margin_at(x);
            [x, self.at(x) - margin, self.at(x) + margin]
        };
        (0..=BAND_STEPS).map(point).collect()
    }
}

/// The quantile of Student's t, if there are any degrees of freedom.
pub(super) fn student(freedom: f64, probability: f64) -> Option<f64> {
    Some(StudentsT::new(0.0, 1.0, freedom).ok()?.inverse_cdf(probability))
}

/// Sums over all pairs of points of their overlap: plain (`P`), and weighted by both `x` (`W`).
struct Overlap {
    plain: f64,
    weighted: f64,
}

impl Overlap {
    fn of(points: &[[f64; 2]], window: f64) -> Self {
        let mut overlap = Self { plain: 0.0, weighted: 0.0 };
        // The overlap with an earlier point is linear in that point's `x`. So the count, sum and
        // sum of squares of the points within a window are enough, and this takes one pass.
        let mut first = 0;
        let mut count = 0.0;
        let mut sum = 0.0;
        let mut squares = 0.0;
        for (index, &[x, _]) in points.iter().enumerate() {
            while first < index && points[first][0] <= x - window {
                let gone = points[first][0];
                count -= 1.0;
                sum -= gone;
                squares -= gone * gone;
                first += 1;
            }
            // A point pairs once with itself, and both ways with each earlier one.
            overlap.plain += 1.0 + 2.0 * (count + (sum - count * x) / window);
            overlap.weighted += x * (x + 2.0 * (sum + (squares - sum * x) / window));
            count += 1.0;
            sum += x;
            squares += x * x;
        }
        overlap
    }
}

/// How the residuals of windows that do not overlap still correlate.
struct Wander {
    /// One window apart (`r`).
    correlation: f64,
    /// The factor on that for each further window (`f`).
    fade: f64,
}

impl Wander {
    fn of(points: &[[f64; 2]], residuals: &[f64], window: f64, independent: f64) -> Self {
        let [near, far] = [1.0, 2.0].map(|lag| lag_correlation(points, residuals, lag * window));
        let near = near.clamp(0.0, HIGHEST_LAG_CORRELATION);
        // Wander under noise fades more slowly than the first lag suggests, if it is there at all.
        let is_clear = near > CLEAR_STANDARD_ERRORS / independent.sqrt();
        let fade = if is_clear { (far / near).clamp(near, HIGHEST_LAG_CORRELATION) } else { near };
        Self { correlation: near, fade }
    }

    fn variance_factor(&self) -> f64 {
        1.0 + 2.0 * self.correlation / (1.0 - self.fade)
    }

    fn freedom_divisor(&self) -> f64 {
        1.0 + 2.0 * self.correlation * self.correlation / (1.0 - self.fade * self.fade)
    }
}

/// Of each residual with the next that is at least `distance` later.
fn lag_correlation(points: &[[f64; 2]], residuals: &[f64], distance: f64) -> f64 {
    let mut later = 0;
    let mut products = 0.0;
    for (index, point) in points.iter().enumerate() {
        while later < points.len()
            && (later <= index || points[later][0] < point[0] + NEARLY * distance)
        {
            later += 1;
        }
        products += residuals[index] * residuals.get(later).unwrap_or(&0.0);
    }
    products
        / residuals.iter().map(|residual| residual * residual).sum::<f64>().max(f64::MIN_POSITIVE)
}

#[cfg(test)]
mod tests {
    use myobench_reference::{assert_near, mean, white};

    use super::Line;

    /// A fall from 100 by `index` of that, in windows of 1 s that scatter by `scatter`.
    fn fitted(seed: u64, seconds: usize, overlap: usize, index: f64, scatter: f64) -> Line {
        let draws = white(seed, (seconds + 1) * overlap);
        let point = |(window, step): (&[f32], u32)| {
            let time_s = f64::from(step) / overlap as f64;
            let error = scatter * (overlap as f64).sqrt() * mean(window.iter().copied());
            [time_s, 100.0 * (1.0 - index * time_s / seconds as f64) + error]
        };
        Line::fit(&draws.windows(overlap).zip(0..).map(point).collect::<Vec<_>>(), 1.0).unwrap()
    }

    /// A share of 1,000 has a standard error of 0.7 %. The allowance for wander errs on the wide side.
    #[test]
    fn the_interval_of_the_fatigue_index_holds_the_truth_95_times_in_100() {
        for (seconds, overlap, index, scatter) in
            [(60, 10, 0.3, 6.0), (12, 10, 0.0, 6.0), (30, 1, 0.7, 20.0), (30, 4, -0.5, 20.0)]
        {
            let coverage = mean((0..1000).map(|seed| {
                let line = fitted(seed, seconds, overlap, index, scatter);
                let [low, high] = line.fatigue_index_ci95([0.0, seconds as f64]).unwrap();
                assert_eq!(low <= 0.0 && 0.0 <= high, line.slope.abs() <= line.slope_margin);
                u8::from((low..=high).contains(&index))
            }));
            assert_near!(coverage, 0.96, 0.025, "an index of {index} over {seconds} s");
        }
    }

    #[test]
    fn an_initial_value_that_may_be_zero_gives_no_interval() {
        let line = fitted(1, 10, 1, 0.3, 1000.0);
        assert!(line.at(0.0).abs() < line.margin_at(0.0));
        assert_eq!(line.fatigue_index_ci95([0.0, 10.0]), None);
    }
}
