//! The trends over time of what was selected.

use super::curve::{Curve, TESTED_BLOCKS, block_means, mean_of};
use super::plan::length_s;
use super::selection::{Point, Selection};
use crate::{Fatigue, Line, Trend};

/// A muscle's frequencies wander by a few percent over many seconds. Neighbouring windows hide that,
/// and the means of long blocks show it.
///
/// In simulated holds that wander by 3 % for 60 s, or by 6 % for 30 s, an interval from so many block
/// means leaves out a true zero 4 and 9 times in 100. Six blocks give 6 and 12, and four are far wider.
const INTERVAL_BLOCKS: usize = 5;

impl Selection {
    fn frequency_line(&self, value: fn(&Point) -> Option<f32>) -> Option<Line> {
        let series = self.series(value);
        let means =
            self.repetition_means(value).unwrap_or_else(|| block_means(&series, INTERVAL_BLOCKS));
        Some(Line::fit(&series, self.window_s)?.widened_by(&means))
    }

    pub fn mdf_line(&self) -> Option<Line> {
        self.frequency_line(|point| point.mdf_hz)
    }

    /// `None` if there are too few points.
    pub fn fatigue(&self) -> Option<Fatigue> {
        let span_s = self.span_s;
        let line = self.mdf_line()?;
        let mdf = Trend::of(line, span_s);
        let rms = Line::fit(&self.series(|point| point.rms), self.window_s);
        let mut fatigue = Fatigue {
            initial_mdf_hz: mdf.initial,
            final_mdf_hz: mdf.last,
            slope_hz_per_s: mdf.slope,
            slope_ci95: mdf.slope_ci95,
            slope_percent_per_min: mdf.slope_percent_per_min,
            r2: mdf.r2,
            fatigue_index: mdf.fatigue_index,
            span_s,
            line,
            curve: self.curve(&line),
            from_repetitions: self.is_of_bursts,
            mnf: self.frequency_line(|point| point.mnf_hz).map(|line| Trend::of(line, span_s)),
            rms: rms.map(|line| Trend::of(line, span_s)),
            ..Fatigue::default()
        };
        // That slope is the fatigue index over the length, so it has the same interval.
        let per_min = |index: f64| -crate::summary::PERCENT_PER_MIN * index / length_s(span_s);
        fatigue.slope_percent_per_min_ci95 =
            mdf.fatigue_index_ci95.map(|[low, high]| [high, low].map(per_min));
        Some(fatigue)
    }

    fn curve(&self, line: &Line) -> Option<Curve> {
        // Blocks that are shorter than a window would share their samples.
        let blocks = TESTED_BLOCKS.min((length_s(self.span_s) / (2.0 * self.window_s)) as usize);
        let series = self.series(|point| point.mdf_hz);
        // No block may be a part of a repetition, since those differ by chance.
        let means = self.repetition_means(|point| point.mdf_hz);
        let tested = block_means(means.as_ref().unwrap_or(&series), blocks);
        Curve::fit(&series, &tested, line, self.span_s)
    }

    pub fn mean(&self, value: fn(&Point) -> Option<f32>) -> Option<f64> {
        let series = self.series(value);
        let sum: f64 = series.iter().map(|point| point[1]).sum();
        (!series.is_empty()).then(|| sum / series.len() as f64)
    }

    /// The mean of each repetition, if there are enough for a line through them.
    fn repetition_means(&self, value: fn(&Point) -> Option<f32>) -> Option<Vec<[f64; 2]>> {
        let mean = |own: &[Point]| {
            let known: Vec<_> =
                own.iter().filter_map(|it| Some([it.time_s, value(it)?.into()])).collect();
            (!known.is_empty()).then(|| mean_of(known.into_iter()))
        };
        let repetitions = self.points.chunk_by(|a, b| a.contraction == b.contraction);
        Some(repetitions.filter_map(mean).collect::<Vec<_>>()).filter(|means| means.len() >= 3)
    }
}

#[cfg(test)]
mod tests {
    use myobench_reference::{mean, wander, white};

    use super::*;
    use crate::median;

    /// Windows of 1 s every 0.1 s, whose MDF falls from 70 Hz by `index` in a minute, wanders by
    /// `wander_share`, and scatters by 5 Hz.
    fn fitted(seed: u64, index: f64, wander_share: f64) -> Fatigue {
        let wander = wander(seed, 60.0, 5.0);
        let point = |(draws, step): (&[f32], u32)| {
            let time_s = 0.5 + f64::from(step) / 10.0;
            let true_hz = 70.0 * (1.0 - index * time_s / 60.0 + wander_share * wander(time_s));
            let mdf_hz = Some((true_hz + 5.0 * 10_f64.sqrt() * mean(draws.iter().copied())) as f32);
            Point { time_s, mdf_hz, ..Point::default() }
        };
        let points = white(seed, 600).windows(10).zip(0..).map(point).collect();
        let selection =
            Selection { points, span_s: [0.0, 60.0], window_s: 1.0, ..Selection::default() };
        selection.fatigue().unwrap()
    }

    /// A share of 500 has a standard error of 1 %.
    #[test]
    fn the_intervals_hold_the_truth_though_the_muscle_wanders() {
        let holds = |[low, high]: [f64; 2], truth: f64| u8::from((low..=high).contains(&truth));
        for (index, wander_share) in [(0.0, 0.03), (0.4, 0.03), (0.4, 0.0)] {
            let fits: Vec<_> = (0..500).map(|seed| fitted(seed, index, wander_share)).collect();
            let of_slope = fits.iter().map(|it| holds(it.slope_ci95, -70.0 * index / 60.0));
            let of_percent =
                fits.iter().map(|it| holds(it.slope_percent_per_min_ci95.unwrap(), -100.0 * index));
            for coverage in [mean(of_slope), mean(of_percent)] {
                assert!((0.92..0.995).contains(&coverage), "{coverage} at {index}, {wander_share}");
            }
            let width = median(fits.iter().map(|it| it.slope_ci95[1] - it.slope_ci95[0])).unwrap();
            // 60 independent windows would give 0.15 Hz/s.
            assert!(wander_share > 0.0 || width < 0.23, "{width} Hz/s");
            assert!(mean(fits.iter().map(|it| u8::from(it.curve.is_some()))) < 0.08);
        }
    }
}
