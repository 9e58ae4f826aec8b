//! The hold and the markers.

use super::{Colour, Page, Plot};
use crate::text::number;
use crate::{HoldTracker, Summary, Take, outline};

const MOST_POINTS: usize = 1600;
/// The plots of a hold show this much around it.
const BEFORE_HOLD_S: f64 = 5.0;
const AFTER_HOLD_S: f64 = 10.0;

/// What every plot over time shows, so that they can be read together. The minutes around a hold
/// would squeeze it.
pub(super) fn shown_s(summary: &Summary) -> [f64; 2] {
    let whole_s = summary.duration_s;
    match summary.hold.filter(|_| summary.is_fitted_over_hold()).map(|hold| hold.span_s) {
        Some([from_s, to_s]) => {
            [(from_s - BEFORE_HOLD_S).max(0.0), (to_s + AFTER_HOLD_S).min(whole_s)]
        }
        None => [0.0, whole_s],
    }
}

/// Those that lie in the time shown.
pub(super) fn shown_points(summary: &Summary, mut points: Vec<[f64; 2]>) -> Vec<[f64; 2]> {
    let [from_s, to_s] = shown_s(summary);
    points.retain(|point| (from_s..=to_s).contains(&point[0]));
    points
}

/// A plot of the time shown, with a line for each marker, numbered as in the table.
pub(super) fn over_time(summary: &Summary, y_label: &str) -> Plot {
    let [from_s, to_s] = shown_s(summary);
    let plot = Plot::new("Time (s)", y_label).only_within(from_s, to_s);
    let numbered = summary.markers.iter().zip(1..);
    plot.moments(numbered.map(|(it, number): (_, u32)| (it.time_s, number, it.text())).collect())
}

pub(super) fn hold(page: &mut Page, take: &Take, summary: &Summary) {
    let Some(rule) = summary.setup.settings.hold else { return };
    page.heading("Hold");
    let levels = outline(&shown_points(summary, HoldTracker::levels(take)), MOST_POINTS);
    if !levels.is_empty() {
        let changes = &summary.setup.settings.target_changes;
        let [from_s, to_s] = shown_s(summary);
        let between_s = changes.iter().map(|change| change.time_s.clamp(from_s, to_s));
        let edges_s: Vec<_> = [from_s].into_iter().chain(between_s).chain([to_s]).collect();
        let step = |ends_s: &[f64]| {
            let [low, high] = rule.at(ends_s[0], changes).band();
            [[ends_s[0], low, high], [ends_s[1], low, high]]
        };
        let band = edges_s.windows(2).flat_map(step).collect();
        let plot = over_time(summary, rule.unit())
            .spans("hold", Colour::Orange, summary.hold.iter().map(|hold| hold.span_s).collect())
            .band("target band", Colour::Green, 0.35, band)
            .line("level", Colour::Black, 3, levels);
        page.plot("Level", &plot);
    }
    if let Some(hold) = summary.hold {
        let header = [
            "Target",
            "Endurance (s)",
            "In the band (s)",
            "Above (s)",
            "Below (s)",
            "Task failure",
        ];
        let times_s = [hold.endurance_s, hold.in_band_s, hold.above_band_s, hold.below_band_s];
        let mut row = vec![rule.target_in_words()];
        row.extend(times_s.map(|seconds| format!("{seconds:.1}")));
        row.push(if hold.has_failed { "reached" } else { "not reached" }.into());
        page.table("", &header, [row]);
    }
    page.note(&rule.in_words());
    let [from_s, to_s] = shown_s(summary);
    if to_s - from_s < summary.duration_s {
        let whole_s = summary.duration_s;
        page.note(&format!(
            "The plots show {from_s:.0} to {to_s:.0} s of the take's {whole_s:.0} s."
        ));
    }
    page.note(match (summary.hold, summary.setup.settings.fit.span_s) {
        (_, Some(_)) => "The trends are fitted over the span that was chosen, not over the hold.",
        (Some(_), None) => "The trends of all muscles are fitted over the hold.",
        (None, None) => "Without a hold, the trends are fitted over the whole take.",
    });
}

pub(super) fn markers(page: &mut Page, summary: &Summary) {
    if summary.markers.is_empty() {
        return;
    }
    let rows = summary.markers.iter().zip(1..).map(|(marker, place): (_, u32)| {
        let mut row = vec![
            format!("{place}. {}", marker.label).trim_end_matches(". ").into(),
            marker.effort.map_or("–".into(), number),
            format!("{:.1}", marker.time_s),
        ];
        row.extend(summary.hold.map(|hold| match hold.span_s {
            [from_s, to_s] if (from_s..=to_s).contains(&marker.time_s) => {
                format!("{:.1}", marker.time_s - from_s)
            }
            _ => "–".into(),
        }));
        row
    });
    let header = ["Marker", "Effort", "Time (s)", "Into the hold (s)"];
    page.heading("Markers");
    page.table("", &header[..3 + usize::from(summary.hold.is_some())], rows);
}
