//! Least squares with an interval that allows for values that are not independent.

use serde::{Deserialize, Serialize};
use statrs::distribution::{ContinuousCDF, StudentsT};

const LEAST_DEGREES_OF_FREEDOM: f64 = 1.9;
const HIGHEST_LAG_CORRELATION: f64 = 0.9;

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
        let total =
            |a: usize, b: usize| centred.iter().map(|point| point[a] * point[b]).sum::<f64>();
        let (spread, variation) = (total(0, 0), total(1, 1));
        let slope = total(0, 1) / spread;
        let residuals: Vec<_> = centred.iter().map(|[x, y]| y - slope * x).collect();
        let unexplained: f64 = residuals.iter().map(|residual| residual * residual).sum();
        let overlap = Overlap::of(&centred, window);
        let independent = count * count / overlap.plain;
        if !slope.is_finite() || independent - 2.0 < LEAST_DEGREES_OF_FREEDOM {
            return None;
        }
        let [near, far] = [1.0, 2.0].map(|lag| lag_correlation(&centred, &residuals, lag * window));
        let near = near.clamp(0.0, HIGHEST_LAG_CORRELATION);
        // Wander under noise fades more slowly than the first lag suggests, if it is there at all.
        let is_clear = near > 2.0 / independent.sqrt();
        let fade = if is_clear { (far / near).clamp(near, HIGHEST_LAG_CORRELATION) } else { near };
        let wander = 1.0 + 2.0 * near / (1.0 - fade);
        let variance =
            wander * unexplained / (count - overlap.plain / count - overlap.weighted / spread);
        let freedom = ((independent - 2.0) / (1.0 + 2.0 * near * near / (1.0 - fade * fade)))
            .clamp(1.0, 1000.0);
        let quantile = StudentsT::new(0.0, 1.0, freedom).ok()?.inverse_cdf(0.975);
        Some(Self {
            centre,
            slope,
            slope_margin: quantile * (variance * overlap.weighted).sqrt() / spread,
            centre_margin: quantile * (variance * overlap.plain).sqrt() / count,
            r2: if variation > 0.0 { 1.0 - unexplained / variation } else { 0.0 },
            points: points.len(),
        })
    }

    /// The line's height.
    pub fn at(&self, x: f64) -> f64 {
        self.centre[1] + self.slope * (x - self.centre[0])
    }

    pub(crate) fn margin_at(&self, x: f64) -> f64 {
        self.centre_margin.hypot(self.slope_margin * (x - self.centre[0]))
    }

    /// Points `[x, lower, upper]` along the line's 95 % band.
    pub fn band(&self, from: f64, to: f64) -> Vec<[f64; 3]> {
        let point = |step: u32| {
            let x = from + (to - from) * f64::from(step) / 24.0;
            let margin = self.margin_at(x);
            [x, self.at(x) - margin, self.at(x) + margin]
        };
        (0..=24).map(point).collect()
    }
}

/// Sums over all pairs of points of their overlap: plain, and weighted by both points' `x`.
struct Overlap {
    plain: f64,
    weighted: f64,
}

impl Overlap {
    fn of(points: &[[f64; 2]], window: f64) -> Self {
        let (mut plain, mut weighted, mut first) = (0.0, 0.0, 0);
        // Of the earlier points within a window, so that this takes one pass.
        let (mut count, mut sum, mut squares) = (0.0, 0.0, 0.0);
        for (index, &[x, _]) in points.iter().enumerate() {
            while first < index && points[first][0] <= x - window {
                let gone = points[first][0];
                (count, sum, squares, first) =
                    (count - 1.0, sum - gone, squares - gone * gone, first + 1);
            }
            plain += 1.0 + 2.0 * (count + (sum - count * x) / window);
            weighted += x * (x + 2.0 * (sum + (squares - sum * x) / window));
            (count, sum, squares) = (count + 1.0, sum + x, squares + x * x);
        }
        Self { plain, weighted }
    }
}

/// Of each residual with the next that is at least `distance` later.
fn lag_correlation(points: &[[f64; 2]], residuals: &[f64], distance: f64) -> f64 {
    let (mut later, mut products) = (0, 0.0);
    for (index, point) in points.iter().enumerate() {
        while later < points.len()
            && (later <= index || points[later][0] < point[0] + 0.999 * distance)
        {
            later += 1;
        }
        products += residuals[index] * residuals.get(later).unwrap_or(&0.0);
    }
    products
        / residuals.iter().map(|residual| residual * residual).sum::<f64>().max(f64::MIN_POSITIVE)
}
