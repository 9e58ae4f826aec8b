//! The trends that are read together with MDF: RMS over time, and MDF by repetition.

use egui::{Align, Label, Layout, Rect, RichText, Ui};
use myobench_ui::theme::{DIM, ORANGE, SKY};
use myobench_ui::{card, chart, split_across, split_down};

use crate::editor::overlays::annotate;
use crate::editor::trend::Navigation;
use crate::editor::widgets::{Column, LEAST_HEIGHT_FOR_TWO_PLOTS};

pub fn show(ui: &mut Ui, place: Rect, column: &Column, navigation: &mut Navigation) {
    // Where there is no room for it, MDF is in the first tab.
    let has_mdf = place.height() > LEAST_HEIGHT_FOR_TWO_PLOTS;
    let [mdf, others] = split_down(place, [0.58 * f32::from(has_mdf), 0.42]);
    let x = match has_mdf {
        true => card(ui, "trend", mdf, |ui| navigation.show(ui, column)),
        false => navigation.in_view_s(column),
    };
    // In a hold, RMS lies right under MDF, second for second.
    let has_repetitions = column.settings.hold.is_none();
    let [over_time, by_number] = split_across(others, [1.0, f32::from(has_repetitions)]);
    card(ui, "rms", over_time, |ui| rms(ui, column, x));
    if has_repetitions {
        card(ui, "repetitions", by_number, |ui| repetitions(ui, column));
    }
}

/// The title, with the fit's figure beside it as far as there is room.
fn title(ui: &mut Ui, text: &str, figure: Option<String>, tip: &str) {
    ui.horizontal(|ui| {
        ui.label(text);
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            let figure = RichText::new(figure.unwrap_or_default()).color(ORANGE);
            ui.add(Label::new(figure).truncate()).on_hover_text(tip);
        });
    });
}

/// `x` is the time that the trend of MDF shows.
pub fn rms(ui: &mut Ui, column: &Column, x: [f64; 2]) {
    let (factor, unit) = column.amplitude_scale();
    let points = column.scaled(&column.series.rms);
    let fatigue = column.fatigue();
    let fit = fatigue.and_then(|fatigue| Some((fatigue.span_s, fatigue.rms?)));
    let slope = fit.and_then(|(_, rms)| rms.slope_percent_per_min);
    let tip = column.findings.reading_in_words();
    let tip = tip.as_deref().unwrap_or("The slope, as a share of the initial RMS.");
    title(ui, &format!("RMS, {unit}"), slope.map(|it| format!("{it:+.1} %/min")), tip);
    let in_view = points.iter().filter(|point| (x[0]..=x[1]).contains(&point[0]));
    let highest = in_view.map(|point| point[1]).fold(1e-9, f64::max);
    let y = [0.0, 1.15 * highest];
    chart::show(ui, ["s", unit], [x, y], |plot| {
        annotate(plot, column, [x, y], false);
        chart::line(plot, SKY, 1.5, &points);
        if let Some(([from_s, to_s], rms)) = fit {
            chart::line(
                plot,
                ORANGE,
                2.5,
                &[[from_s, factor * rms.initial], [to_s, factor * rms.last]],
            );
        }
    });
}

fn repetitions(ui: &mut Ui, column: &Column) {
    let points = &column.series.repetitions;
    let fit = column.findings.repetitions.as_ref().map(|it| it.mdf);
    let slope = fit.map(|mdf| format!("{:+.1} Hz each", mdf.slope));
    title(ui, "MDF by repetition", slope, "The slope from one repetition to the next.");
    let count = column.series.repetition_count as f64;
    if count < 2.0 {
        ui.label(RichText::new("Each burst gets a point here, from the second on.").color(DIM));
        return;
    }
    let y = chart::range_of(points.iter().map(|point| point[1]), 20.0).unwrap_or([20.0, 200.0]);
    chart::show(ui, ["", "Hz"], [[0.0, (count + 1.0).max(10.0)], y], |plot| {
        chart::points(plot, SKY, 3.0, points);
        let known = || points.iter().filter(|point| point[1].is_finite()).map(|point| point[0]);
        if let Some((mdf, (first, last))) = fit.zip(known().next().zip(known().next_back())) {
            chart::line(plot, ORANGE, 2.5, &[[first, mdf.initial], [last, mdf.last]]);
        }
    });
}
