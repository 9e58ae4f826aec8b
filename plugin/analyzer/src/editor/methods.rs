//! The views of the further methods.

use egui::{Color32, Rect, Ui};
use myobench_dsp::Flags;
use myobench_results::{EvokedRow, WarningCode, figure};
use myobench_ui::theme::{DIM, GREEN, ORANGE, PURPLE, SKY, TEXT};
use myobench_ui::{banner, button, card, chart, readout, split_across, split_down};

use super::scopes;
use super::widgets::Column;
use myobench_live::message::Request;
use myobench_live::view::{Findings, Series};

const ORDERS: [(&str, Color32); 5] =
    [("1", SKY), ("2", ORANGE), ("3", GREEN), ("4", PURPLE), ("5", TEXT)];

/// A titled plot of lines, scaled to fit them.
fn lines(
    ui: &mut Ui,
    title: &str,
    units: [&str; 2],
    least_height: f64,
    lines: &[(&str, Color32, &Series)],
) {
    let key: Vec<_> = lines
        .iter()
        .filter(|it| !it.0.is_empty())
        .map(|&(name, colour, _)| (name, colour))
        .collect();
    chart::title(ui, title, &key);
    let values = |axis: usize| {
        lines.iter().flat_map(move |line| line.2.iter().map(move |point| point[axis]))
    };
    let x = values(0)
        .reduce(f64::min)
        .zip(values(0).reduce(f64::max))
        .map_or([0.0, 1.0], |(a, b)| [a, b.max(a + 1.0)]);
    let y = chart::range_of(values(1), least_height).unwrap_or([0.0, 1.0]);
    chart::show(ui, units, [x, y], |plot| {
        lines.iter().for_each(|&(_, colour, points)| chart::line(plot, colour, 1.8, points))
    });
}

pub fn amplitude(ui: &mut Ui, place: Rect, column: &Column) {
    let has_force = column.settings.force_channel.is_some();
    let [over_time, against_force] = split_across(place, [1.0, f32::from(has_force)]);
    let (_, unit) = column.amplitude_scale();
    let [rms, whitened] = [&column.series.rms, &column.series.whitened].map(|it| column.scaled(it));
    let estimates = [("RMS", DIM, &rms), ("whitened", SKY, &whitened)];
    let shown = &estimates[..1 + usize::from(column.settings.whitening)];
    card(ui, "amplitude", over_time, |ui| {
        lines(ui, &format!("Amplitude, {unit}"), ["s", unit], 1e-6, shown)
    });
    if has_force {
        let curve = column
            .findings
            .force_curve
            .iter()
            .map(|it| [it.force_percent, it.rms_percent])
            .collect();
        let both =
            [("proportional", DIM, &vec![[0.0, 0.0], [100.0, 100.0]]), ("measured", SKY, &curve)];
        card(ui, "force", against_force, |ui| {
            lines(ui, "RMS against force, %", ["%", "%"], 1.0, &both)
        });
    }
}

pub fn ar(ui: &mut Ui, place: Rect, column: &Column) {
    let rows = &column.series.ar;
    let [top, bottom] = split_down(place, [1.0, 1.0]);
    let [reflections, spectrum] = split_across(top, [1.0, 1.0]);
    let orders = |ui: &mut Ui,
                  title: &str,
                  value: &dyn Fn(&myobench_results::ArRow, usize) -> Option<f32>| {
        let of_order = |order: usize| {
            rows.iter()
                .map(|row| [row.time_s, value(row, order).map_or(f64::NAN, f64::from)])
                .collect()
        };
        let series: Vec<Series> = (0..ORDERS.len()).map(of_order).collect();
        let named: Vec<_> = ORDERS
            .iter()
            .zip(&series)
            .map(|(&(name, colour), points)| (name, colour, points))
            .collect();
        lines(ui, title, ["s", ""], 0.2, &named);
    };
    card(ui, "reflections", reflections, |ui| {
        orders(ui, "Coefficients", &|row, order| Some(row.reflections()[order]))
    });
    card(ui, "model", spectrum, |ui| {
        let title = rows
            .last()
            .map_or("AR spectrum".into(), |row| format!("AR spectrum, MDF {:.0} Hz", row.mdf_hz));
        lines(
            ui,
            &title,
            ["Hz", "% per Hz"],
            0.5,
            &[("", SKY, &scopes::shape(&column.live.ar_spectrum, column.settings.band_hz))],
        );
    });
    card(ui, "indexes", bottom, |ui| {
        ui.horizontal(|ui| {
            if button(
                ui,
                "Mark reference",
                "Takes the last second as the steady stretch that the indexes compare with.",
            ) {
                column.link.request(Request::MarkReference);
            }
            ui.weak(if column.status.has_reference {
                "Near 1, the signal is like it."
            } else {
                "Hold steady, then mark it."
            });
        });
        orders(ui, "Prediction-error indexes", &|row, order| row.indexes()[order]);
    });
}

pub fn velocity(ui: &mut Ui, place: Rect, findings: &Findings) {
    let holder = findings.channels.iter().position(|it| it.last_velocity.is_some()).unwrap_or(0);
    let Some((series, channel)) =
        findings.channels.iter().zip(&findings.summary.channels).nth(holder)
    else {
        return;
    };
    let last = series.last_velocity.unwrap_or_default();
    let [top, bottom] = split_down(place, [1.0, 2.6]);
    let fixed = |value: Option<f32>| value.map(|value| format!("{value:.2}"));
    card(ui, "velocity", top, |ui| {
        let [now, median, delay, correlation] = split_across(ui.max_rect(), [1.0; 4]);
        readout(
            ui,
            now,
            ["Velocity", "m/s"],
            fixed(last.velocity_m_s),
            SKY,
            "Spacing over delay, in the last second.",
        );
        let of_take = fixed(findings.summary.velocity_m_s.map(|m_s| m_s as f32));
        readout(ui, median, ["Median", "m/s"], of_take, TEXT, "Over the whole take.");
        readout(
            ui,
            delay,
            ["Delay", "ms"],
            fixed(last.delay_ms),
            TEXT,
            "How much later each pick-up is than the one before it.",
        );
        readout(
            ui,
            correlation,
            ["Correlation", ""],
            fixed(last.correlation),
            TEXT,
            "How alike they are once aligned.",
        );
    });
    card(ui, "trend", bottom, |ui| {
        let codes = [WarningCode::NotTravelling, WarningCode::PoorCorrelation];
        if let Some(warning) =
            channel.warnings.iter().find(|it| codes.iter().any(|&code| it.is(code)))
        {
            banner(ui, ORANGE, &warning.message);
        } else if last.flags.intersects(Flags::POOR_CORRELATION | Flags::NOT_TRAVELLING) {
            banner(ui, DIM, "Blank for now: the two signals are too unlike, or arrive at once.");
        }
        let trend = findings.summary.velocity.as_ref().and_then(|velocity| velocity.trend);
        let title = trend.map_or("Velocity, m/s".into(), |it| {
            format!("Velocity, m/s: {:+.3} per second", it.slope)
        });
        lines(ui, &title, ["s", "m/s"], 1.0, &[("", SKY, &series.velocity)]);
    });
}

pub fn evoked(ui: &mut Ui, place: Rect, column: &Column) {
    let rows = &column.series.evoked;
    let unit = column.findings.info.unit.as_str();
    let last = rows.last();
    let [top, middle, bottom] = split_down(place, [0.52, 1.2, 1.0]);
    card(ui, "response", top, |ui| {
        let area_unit = format!("{unit}·ms");
        let values = [
            (
                ["Peak to peak", unit],
                last.map(|it| it.peak_to_peak),
                "The highest value less the lowest.",
            ),
            (["Area", &area_unit], last.map(|it| it.area_unit_ms), "Of the rectified response."),
            (
                ["Latency", "ms"],
                last.and_then(|it| it.latency_ms),
                "To 5 % of the peak. Blank if that is unclear.",
            ),
            (
                ["Duration", "ms"],
                last.and_then(|it| it.duration_ms),
                "From there to the end of the last phase.",
            ),
        ];
        for (place, (name, value, tip)) in
            split_across(ui.max_rect(), [1.2, 1.0, 0.9, 0.9]).into_iter().zip(values)
        {
            readout(ui, place, name, value.map(|value| figure(value.into())), TEXT, tip);
        }
    });
    let end_ms = column.settings.evoked.as_ref().map_or(0.0, |setup| setup.window_ms[1]);
    let spread = |wave: &[f32]| -> Series {
        wave.iter()
            .zip(0..)
            .map(|(&it, at)| [end_ms * f64::from(at) / (wave.len() - 1) as f64, it.into()])
            .collect()
    };
    let waves = column
        .findings
        .evoked
        .as_ref()
        .map(|it| [&it.waves.first, &it.waves.last].map(|it| spread(it)));
    let [first, latest] = waves.unwrap_or_default();
    let both = [("first", DIM, &first), ("latest", SKY, &latest)];
    card(ui, "waves", middle, |ui| {
        lines(ui, &format!("Average response, {unit}"), ["ms", unit], 1e-6, &both)
    });
    let series = |value: fn(&EvokedRow) -> Option<f32>| -> Series {
        rows.iter().map(|row| [row.time_s, value(row).map_or(f64::NAN, f64::from)]).collect()
    };
    let [sizes, frequencies] = split_across(bottom, [1.0, 1.0]);
    let least = last.map_or(1.0, |row| 0.2 * f64::from(row.peak_to_peak)).max(1e-6);
    card(ui, "sizes", sizes, |ui| {
        lines(
            ui,
            "Peak to peak",
            ["s", unit],
            least,
            &[("", SKY, &series(|it| Some(it.peak_to_peak)))],
        )
    });
    let both = [("MDF", SKY, &series(|it| it.mdf_hz)), ("MNF", ORANGE, &series(|it| it.mnf_hz))];
    card(ui, "frequencies", frequencies, |ui| lines(ui, "Frequency, Hz", ["s", "Hz"], 10.0, &both));
}
