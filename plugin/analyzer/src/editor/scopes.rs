//! The raw trace, the scrolling signal and the live spectrum.

use egui::{Rect, Ui};
use myobench_dsp::Trace;
use myobench_results::outline;
use myobench_ui::theme::{DIM, GREEN, ORANGE, SKY, TEXT, YELLOW};
use myobench_ui::{card, chart, split_across, split_down};

use super::widgets::{Column, LEAST_HEIGHT_FOR_TWO_PLOTS, amplitude_scale};
use myobench_live::view::{RAW_S, SCOPE_S, Series};

/// The envelope is the RMS over this many cells.
const ENVELOPE_CELLS: usize = 10;

/// For checking the electrodes.
pub fn large(ui: &mut Ui, place: Rect, column: &Column) {
    let has_room = place.height() > LEAST_HEIGHT_FOR_TWO_PLOTS;
    let [above, below] = split_down(place, [0.66, 0.34 * f32::from(has_room)]);
    card(ui, "raw", above, |ui| {
        let unit = &column.live_info().unit;
        chart::title(ui, &format!("Raw signal of the last second, {unit}"), &[]);
        raw(ui, column);
    });
    if has_room {
        side_by_side(ui, below, column);
    }
}

pub fn side_by_side(ui: &mut Ui, place: Rect, column: &Column) {
    let [left, right] = split_across(place, [1.0, 1.0]);
    card(ui, "signal", left, |ui| signal(ui, column));
    card(ui, "spectrum", right, |ui| spectrum(ui, column));
}

/// The input as it comes, with its hum, its offset and its movement.
pub fn raw(ui: &mut Ui, column: &Column) {
    let (live, info) = (column.live, column.live_info());
    let point = |(&sample, age): (&f32, u32)| {
        [-f64::from(age) / live.raw_rate_hz, f64::from(sample) * info.scale]
    };
    let mut points: Series = live.raw.iter().rev().zip(0..).map(point).collect();
    points.reverse();
    let peak = points.iter().map(|point| point[1].abs()).fold(1e-4 * info.scale, f64::max);
    let height = steady_scale(peak);
    let points = outline(&points, 2 * ui.available_width() as usize + 2);
    chart::show(ui, ["s", &info.unit], [[-RAW_S, 0.0], [-height, height]], |plot| {
        let name = format!("Raw {}", column.input + 1);
        plot.response().widget_info(|| egui::WidgetInfo::labeled(egui::Role::Figure, true, &name));
        chart::line(plot, SKY, 1.0, &points);
    });
}

/// In steps of two, so that the scale stands still most of the time.
fn steady_scale(peak: f64) -> f64 {
    peak.log2().ceil().exp2()
}

fn signal(ui: &mut Ui, column: &Column) {
    let live = column.live;
    let info = column.live_info();
    let cells: Vec<_> = live.cells.iter().copied().collect();
    let age_s = |index: usize| (index as f64 - cells.len() as f64) * Trace::CELL_S;
    let (factor, unit) = amplitude_scale(info);
    let scaled = |value: f32| f64::from(value) * info.scale * factor;
    let outline: Vec<_> = cells
        .iter()
        .enumerate()
        .map(|(at, it)| [age_s(at), scaled(it.min), scaled(it.max)])
        .collect();
    let envelope = cells.windows(ENVELOPE_CELLS).enumerate().step_by(2).map(|(at, cells)| {
        let power =
            cells.iter().map(|cell| cell.rms * cell.rms).sum::<f32>() / ENVELOPE_CELLS as f32;
        [age_s(at + ENVELOPE_CELLS / 2), scaled(power.sqrt())]
    });
    let envelope: Series = envelope.collect();
    let peak = outline.iter().map(|point| point[2].max(-point[1])).fold(scaled(1e-4), f64::max);
    let height = steady_scale(peak);
    chart::title(ui, &format!("Signal, {unit}"), &[("envelope", TEXT), ("burst", GREEN)]);
    chart::show(ui, ["s", unit], [[-SCOPE_S, 0.0], [-height, height]], |plot| {
        for burst_s in
            live.bursts_s.iter().copied().chain(live.onset_s.map(|onset_s| [onset_s, live.now_s]))
        {
            chart::shade(
                plot,
                GREEN.gamma_multiply(0.2),
                burst_s.map(|time_s| time_s - live.now_s),
            );
        }
        chart::band(plot, SKY.gamma_multiply(0.85), &outline);
        chart::line(plot, TEXT, 1.5, &envelope);
        if column.status.shown_ended().is_none() {
            let ages_s = column.summary.markers.iter().map(|marker| marker.time_s - live.now_s);
            ages_s.filter(|&age_s| age_s > -SCOPE_S).for_each(|it| chart::flag(plot, YELLOW, it));
        }
    });
}

/// Slices of the band as percent of their power per hertz, so that only the shape shows.
pub fn shape(power: &[f32], [low_hz, high_hz]: [f64; 2]) -> Series {
    let width_hz = (high_hz - low_hz) / power.len() as f64;
    let total = f64::from(power.iter().sum::<f32>()) * width_hz;
    let point = |(&power, slice): (&f32, u32)| {
        [low_hz + (f64::from(slice) + 0.5) * width_hz, 100.0 * f64::from(power) / total]
    };
    power.iter().zip(0..).map(point).filter(|point| point[1].is_finite()).collect()
}

fn spectrum(ui: &mut Ui, column: &Column) {
    let band_hz = column.settings.band_hz;
    let now =
        if column.live.has_signal() { shape(&column.live.spectrum, band_hz) } else { Vec::new() };
    let start = shape(&column.findings.spectra.first, band_hz);
    let peak = now.iter().chain(&start).map(|point| point[1]).fold(0.4, f64::max);
    chart::title(ui, "Spectrum", &[("start", DIM), ("now", SKY), ("MDF", ORANGE)]);
    chart::show(
        ui,
        ["Hz", "% per Hz"],
        [[0.0, 1.06 * band_hz[1]], [0.0, (2.2 * peak).ceil() / 2.0]],
        |plot| {
            chart::shade(plot, TEXT.gamma_multiply(0.04), band_hz);
            let area: Vec<_> = start.iter().map(|&[hz, power]| [hz, 0.0, power]).collect();
            chart::band(plot, DIM.gamma_multiply(0.4), &area);
            chart::line(plot, SKY, 2.0, &now);
            if let Some(mdf_hz) = column.live.frame.and_then(|frame| frame.mdf_hz) {
                chart::mark(plot, ORANGE, mdf_hz.into());
            }
        },
    );
}
