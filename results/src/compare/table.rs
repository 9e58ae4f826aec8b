//! The tidy table: a row for each take and channel, and a column for each variable.

use std::io;
use std::path::Path;

use super::Compared;
use super::differences::{is_reviewed, span};
use crate::{ChannelSummary, Fatigue, Hold, Reading, Trend, spreadsheet_text};

type Cells = Vec<(&'static str, String)>;

fn text(name: &'static str, text: &str) -> (&'static str, String) {
    (name, spreadsheet_text(text))
}

fn number(name: &'static str, value: Option<f64>) -> (&'static str, String) {
    (name, value.map(|value| value.to_string()).unwrap_or_default())
}

fn identity(take: &Compared, channel: &ChannelSummary) -> Cells {
    let trial = take.trial();
    vec![
        number("take", Some(take.number as f64)),
        text("participant", trial.participant.trim()),
        text("condition", trial.condition.trim()),
        number("trial", trial.number.map(f64::from)),
        text("recorded_at", trial.recorded_at.as_deref().unwrap_or_default()),
        number("channel", Some(channel.info.channel.into())),
        text("name", &channel.info.name),
    ]
}

fn frequency(channel: &ChannelSummary) -> Cells {
    let of = |name, value: fn(&Fatigue) -> Option<f64>| {
        number(name, channel.fatigue.as_ref().and_then(value))
    };
    vec![
        of("initial_mdf_hz", |it| Some(it.initial_mdf_hz)),
        of("final_mdf_hz", |it| Some(it.final_mdf_hz)),
        of("slope_hz_per_s", |it| Some(it.slope_hz_per_s)),
        of("slope_ci95_low", |it| Some(it.slope_ci95[0])),
        of("slope_ci95_high", |it| Some(it.slope_ci95[1])),
        of("slope_percent_per_min", |it| it.slope_percent_per_min),
        of("slope_percent_per_min_ci95_low", |it| Some(it.slope_percent_per_min_ci95?[0])),
        of("slope_percent_per_min_ci95_high", |it| Some(it.slope_percent_per_min_ci95?[1])),
        of("r2", |it| Some(it.r2)),
        of("fatigue_index", |it| it.fatigue_index),
        of("fatigue_index_ci95_low", |it| Some(it.fatigue_index_ci95?[0])),
        of("fatigue_index_ci95_high", |it| Some(it.fatigue_index_ci95?[1])),
        of("fit_from_s", |it| Some(it.span_s[0])),
        of("fit_to_s", |it| Some(it.span_s[1])),
        of("initial_mnf_hz", |it| Some(it.mnf?.initial)),
        of("mnf_slope_hz_per_s", |it| Some(it.mnf?.slope)),
    ]
}

fn amplitude(channel: &ChannelSummary) -> Cells {
    let fatigue = channel.fatigue.as_ref();
    let rms: Option<Trend> = fatigue.and_then(|it| it.rms);
    let percent_mvc = fatigue.and_then(|it| it.percent_mvc);
    vec![
        text("unit", &channel.info.unit),
        number("mvc_rms", channel.info.mvc_rms),
        number("initial_rms", rms.map(|it| it.initial)),
        number("final_rms", rms.map(|it| it.last)),
        number("rms_slope_percent_per_min", rms.and_then(|it| it.slope_percent_per_min)),
        number("initial_percent_mvc", percent_mvc.map(|it| it.initial)),
        number("final_percent_mvc", percent_mvc.map(|it| it.last)),
        text("reading", channel.reading().map_or("", Reading::name)),
    ]
}

fn task(take: &Compared, channel: &ChannelSummary) -> Cells {
    let rule = take.summary.setup.settings.hold;
    let of_hold = |name, value: fn(Hold) -> f64| number(name, take.summary.hold.map(value));
    let repetitions = channel.repetitions.as_ref();
    vec![
        number("hold_target", rule.map(|rule| rule.target)),
        text("hold_unit", rule.map_or("", |rule| rule.unit())),
        of_hold("endurance_s", |hold| hold.endurance_s),
        of_hold("task_failed", |hold| u8::from(hold.has_failed).into()),
        of_hold("in_band_s", |hold| hold.in_band_s),
        number("bursts", Some(channel.bursts as f64)),
        number("repetitions", repetitions.map(|it| it.count as f64)),
        number("slope_hz_per_repetition", repetitions.map(|it| it.mdf.slope)),
    ]
}

fn circumstances(take: &Compared, channel: &ChannelSummary) -> Cells {
    let summary = &take.summary;
    let settings = &take.summary.setup.settings;
    let [low_hz, high_hz] = channel.info.band_hz.unwrap_or(settings.band_hz);
    let codes: Vec<_> = channel.warnings.iter().map(|warning| warning.code.as_str()).collect();
    vec![
        number("velocity_m_s", summary.velocity_m_s),
        number("duration_s", Some(summary.duration_s)),
        number("snr_db", channel.snr_db),
        number("band_low_hz", Some(low_hz)),
        number("band_high_hz", Some(high_hz)),
        number("window_s", Some(settings.window_s)),
        number("reviewed", Some(u8::from(is_reviewed(summary)).into())),
        text("fitted_over", span(summary)),
        text("warnings", &codes.join(" ")),
        text("no_trend", if channel.fatigue.is_none() { channel.why_no_trend() } else { "" }),
        text("notes", &take.trial().notes),
        text("source", &summary.setup.source),
        text("folder", &take.folder.to_string_lossy()),
    ]
}

/// Last, so that no released column moves.
fn judgement(channel: &ChannelSummary) -> Cells {
    let fatigue = channel.fatigue.as_ref();
    let curve = fatigue.and_then(|it| it.curve);
    let headline = channel.sets.iter().find(|set| set.is_headline);
    vec![
        text("verdict", channel.verdict.name()),
        number("sets", headline.map(|_| channel.sets.len() as f64)),
        text("set_kind", headline.map_or("", |set| set.kind.name())),
        number("area_ratio", fatigue.and_then(|it| it.area_ratio)),
        number("curve_initial_mdf_hz", curve.map(|it| it.initial_mdf_hz)),
        number("curve_final_mdf_hz", curve.map(|it| it.final_mdf_hz)),
        number("time_constant_s", curve.and_then(|it| it.time_constant_s)),
    ]
}

fn row(take: &Compared, channel: &ChannelSummary) -> Cells {
    let parts = [
        identity(take, channel),
        frequency(channel),
        amplitude(channel),
        task(take, channel),
        circumstances(take, channel),
        judgement(channel),
    ];
    parts.concat()
}

pub(super) fn write(path: &Path, takes: &[Compared]) -> io::Result<()> {
    let mut writer = csv::Writer::from_path(path)?;
    let channels =
        takes.iter().flat_map(|take| take.summary.channels.iter().map(move |it| (take, it)));
    for (index, (take, channel)) in channels.enumerate() {
        let cells = row(take, channel);
        if index == 0 {
            writer.write_record(cells.iter().map(|(name, _)| name))?;
        }
        writer.write_record(cells.iter().map(|(_, cell)| cell))?;
    }
    writer.flush()
}
