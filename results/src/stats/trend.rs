//! The trends over time of what was selected.

use super::curve::{Curve, TESTED_BLOCKS};
use super::plan::length_s;
use super::selection::{Point, Selection};
use crate::{Fatigue, Line, Trend};

/// With a wander of 3 and 6 %, an interval from so many block means leaves out a true zero about 4
/// and 8 times in 100. That from the windows alone does so 12 and 23 times.
const INTERVAL_BLOCKS: usize = 6;

impl Selection {
    fn frequency_line(&self, value: fn(&Point) -> Option<f32>) -> Option<Line> {
        let line = Line::fit(&self.series(value), self.window_s)?;
        Some(line.widened_by(&self.means(value, INTERVAL_BLOCKS)))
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
        let tested = self.means(|point| point.mdf_hz, blocks);
        Curve::fit(&self.series(|point| point.mdf_hz), &tested, line, self.span_s)
    }

    pub fn mean(&self, value: fn(&Point) -> Option<f32>) -> Option<f64> {
        let series = self.series(value);
        let sum: f64 = series.iter().map(|point| point[1]).sum();
        (!series.is_empty()).then(|| sum / series.len() as f64)
    }
}
