//! What a study adds to a plot over time: the hold, the markers and an earlier trend.

use egui::Align2;
use egui_plot::PlotUi;
use myobench_ui::chart;
use myobench_ui::theme::{DIM, GREEN, YELLOW};

use super::widgets::Column;
use myobench_live::view::Series;

/// In points. Markers that lie closer are drawn as one.
const LEAST_MARKER_GAP: f64 = 4.0;
/// About that of a letter in a plot.
const LETTER_WIDTH: f64 = 7.0;
const MOST_LABEL_CHARS: usize = 16;

/// `bounds` are the plot's. Without labels there are only the lines and the shade.
pub fn annotate(plot: &mut PlotUi, column: &Column, [x, y]: [[f64; 2]; 2], has_labels: bool) {
    let per_point_s = (x[1] - x[0]) / f64::from(plot.response().rect.width().max(1.0));
    if let Some(hold) = &column.summary.hold {
        chart::shade(plot, GREEN.gamma_multiply(0.1), hold.span_s);
    }
    let mut drawn_to_s = f64::MIN;
    let mut written_to_s = f64::MIN;
    for marker in column.summary.markers.iter().filter(|it| (x[0]..=x[1]).contains(&it.time_s)) {
        if marker.time_s < drawn_to_s {
            continue;
        }
        chart::flag(plot, YELLOW, marker.time_s);
        drawn_to_s = marker.time_s + LEAST_MARKER_GAP * per_point_s;
        let label: String = marker.text().chars().take(MOST_LABEL_CHARS).collect();
        let width_s = (label.chars().count() + 1) as f64 * LETTER_WIDTH * per_point_s;
        // A marker that was just set lies at the plot's right edge.
        let (from_s, anchor) = match marker.time_s + width_s > x[1] {
            true => (marker.time_s - width_s, Align2::RIGHT_TOP),
            false => (marker.time_s, Align2::LEFT_TOP),
        };
        if has_labels && from_s >= written_to_s {
            chart::text(plot, YELLOW, [marker.time_s, y[1]], anchor, &format!(" {label} "));
            written_to_s = from_s + width_s;
        }
    }
}

/// An earlier take's trend, moved so that both fits start together.
pub struct Earlier<'a> {
    pub title: &'a str,
    smoothed: Series,
    line: [[f64; 2]; 2],
}

impl<'a> Earlier<'a> {
    pub fn under(column: &Column<'a>) -> Option<Self> {
        let underlay = column.underlay?;
        let Some((smoothed, fatigue)) = underlay.trend_for(&column.findings.info) else {
            let line = [[0.0, f64::NAN]; 2];
            return Some(Self {
                title: "no earlier trend of this muscle",
                smoothed: Vec::new(),
                line,
            });
        };
        let [from_s, to_s] = fatigue.span_s;
        let own_from_s = column.findings.fatigue.as_ref().map(|own| own.span_s[0]);
        let own_from_s = own_from_s.or(column.summary.hold.map(|hold| hold.span_s[0]));
        let shift_s = own_from_s.map_or(0.0, |own_from_s| own_from_s - from_s);
        Some(Self {
            title: &underlay.title,
            smoothed: smoothed.iter().map(|&[time_s, hz]| [time_s + shift_s, hz]).collect(),
            line: [
                [from_s + shift_s, fatigue.initial_mdf_hz],
                [to_s + shift_s, fatigue.final_mdf_hz],
            ],
        })
    }

    pub fn end_s(&self) -> f64 {
        self.line[1][0]
    }

    pub fn points(&self) -> impl Iterator<Item = &[f64; 2]> {
        self.smoothed.iter().chain(&self.line)
    }

    pub fn draw(&self, plot: &mut PlotUi) {
        chart::line(plot, DIM.gamma_multiply(0.55), 2.5, &self.smoothed);
        chart::line(plot, DIM, 1.5, &self.line);
    }
}
