//! A test track's truth: the offer to read it, its course, and the errors against it.

use egui::{Label, Rect, RichText, Ui};
use egui_plot::PlotUi;
use myobench_dsp::Role;
use myobench_live::config::REFERENCE_INPUT;
use myobench_live::view::View;
use myobench_results::{Agreement, WarningCode};
use myobench_ui::theme::{ORANGE, SKY, TEXT};
use myobench_ui::{Controls, chart};

use super::notice;
use super::widgets::Column;
use crate::parameters::Parameters;

/// The tone needs a moment to be heard, and the take may have begun just before it.
const LEAST_WAIT_S: f64 = 3.0;

/// Offers to turn the reference on where it is heard, and off where it would hide a muscle.
pub fn offer(
    ui: &mut Ui,
    free: &mut Rect,
    controls: &Controls,
    parameters: &Parameters,
    view: &View,
) {
    let is_on = parameters.reference.value();
    let (colour, text) = match is_on {
        false if view.status.hears_reference_tone => (
            SKY,
            "Input 2 carries the generator's reference tone. Click here to show its truth from the next take on.",
        ),
        true if is_missing(view) => (
            ORANGE,
            "Reference is on, but input 2 has no reference tone. Click here to turn it off.",
        ),
        _ => return,
    };
    if notice(ui, free, colour, text) {
        controls.set(&parameters.reference, !is_on);
    }
}

fn is_missing(view: &View) -> bool {
    let Some(findings) = view.findings.as_ref().filter(|_| view.status.shown_ended().is_none())
    else {
        return false;
    };
    let is_mono = view.status.roles.is_some_and(|roles| roles[REFERENCE_INPUT] == Role::Unused);
    let mut warnings = findings.summary.channels.iter().flat_map(|channel| &channel.warnings);
    findings.summary.duration_s > LEAST_WAIT_S
        && (is_mono || warnings.any(|warning| warning.is(WarningCode::NoReference)))
}

pub fn draw(plot: &mut PlotUi, column: &Column) {
    chart::line(plot, TEXT, 2.0, &column.series.truth);
}

/// In place of the fit's figures.
pub fn figures(ui: &mut Ui, agreement: &Agreement) {
    let size = (ui.available_width() / 30.0).clamp(12.0, 26.0).floor();
    let text = format!(
        "Bias {:+.1} Hz     Scatter {:.1} Hz     Lag {}",
        agreement.bias_hz,
        agreement.scatter_hz,
        agreement.lag_text().unwrap_or("–".into())
    );
    let tip = "The mean and the standard deviation of the measured MDF less the true one, and how much \
        later it moves. A second of noise scatters by 4 to 8 Hz by itself. Only a course with bends \
        or steps can show a lag.";
    ui.add(Label::new(RichText::new(text).size(size).color(TEXT)).truncate()).on_hover_text(tip);
}
