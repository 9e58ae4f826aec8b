//! Cells and tables that several parts of the report share.

use super::{Page, figure};
use crate::{Line, Trend};

pub(crate) fn cell(value: Option<impl Into<f64>>) -> String {
    value.map_or("–".into(), |value| figure(value.into()))
}

/// Of a column of [`slope`]s. It breaks only before the bracket.
pub(crate) const SLOPE_HEADER: &str = "Slope (Hz/s,\u{a0}95\u{a0}%)";

/// With half of its 95 % interval, to the same decimal.
pub(crate) fn slope(line: &Line) -> String {
    let decimals = if line.slope.abs().max(line.slope_margin) < 0.1 { 4 } else { 3 };
    format!("{:+.decimals$} ± {:.decimals$}", line.slope, line.slope_margin)
}

fn interval([low, high]: [f64; 2]) -> String {
    format!("{} to {}", figure(low), figure(high))
}

pub(super) fn trend_table(
    page: &mut Page,
    per: &str,
    trends: impl Iterator<Item = (String, Option<Trend>)>,
) {
    let row = |(name, trend): (String, Option<Trend>)| {
        let Trend { initial, last, slope, slope_ci95, r2, fatigue_index, .. } = trend?;
        let r2 = format!("{r2:.2}");
        Some(vec![
            name,
            figure(initial),
            figure(last),
            figure(slope),
            interval(slope_ci95),
            r2,
            fatigue_index.map_or("–".into(), |fall| format!("{:+.1} %", -100.0 * fall)),
        ])
    };
    let rows: Vec<_> = trends.filter_map(row).collect();
    if !rows.is_empty() {
        page.table(
            "",
            &[
                "Trend",
                "Initial",
                "Final",
                &format!("Slope per {per}"),
                "95 % interval",
                "r²",
                "Change",
            ],
            rows,
        );
    }
}
