//! The row of `summary.csv` for a take and channel, in a comparison and in a batch.

use super::Entry;
use super::cells::{Cells, number, text};
use super::differences::{is_reviewed, span};
use crate::{ChannelSummary, Fatigue, Hold, Reading, Side, Trend};

pub(super) fn identity(take: &Entry, channel: &ChannelSummary) -> Cells {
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
        of("initial_mdf_hz", |trend| Some(trend.initial_mdf_hz)),
        of("final_mdf_hz", |trend| Some(trend.final_mdf_hz)),
        of("slope_hz_per_s", |trend| Some(trend.slope_hz_per_s)),
        of("slope_ci95_low", |trend| Some(trend.slope_ci95[0])),
        of("slope_ci95_high", |trend| Some(trend.slope_ci95[1])),
        of("slope_percent_per_min", |trend| trend.slope_percent_per_min),
        of("slope_percent_per_min_ci95_low", |trend| Some(trend.slope_percent_per_min_ci95?[0])),
        of("slope_percent_per_min_ci95_high", |trend| Some(trend.slope_percent_per_min_ci95?[1])),
        of("r2", |trend| Some(trend.r2)),
        of("fatigue_index", |trend| trend.fatigue_index),
        of("fatigue_index_ci95_low", |trend| Some(trend.fatigue_index_ci95?[0])),
        of("fatigue_index_ci95_high", |trend| Some(trend.fatigue_index_ci95?[1])),
        of("fit_from_s", |trend| Some(trend.span_s[0])),
        of("fit_to_s", |trend| Some(trend.span_s[1])),
        of("initial_mnf_hz", |trend| Some(trend.mnf?.initial)),
        of("mnf_slope_hz_per_s", |trend| Some(trend.mnf?.slope)),
    ]
}

fn amplitude(channel: &ChannelSummary) -> Cells {
    let fatigue = channel.fatigue.as_ref();
    let rms: Option<Trend> = fatigue.and_then(|trend| trend.rms);
    let percent_mvc = fatigue.and_then(|trend| trend.percent_mvc);
    vec![
        text("unit", &channel.info.unit),
        number("mvc_rms", channel.info.mvc_rms),
        number("initial_rms", rms.map(|trend| trend.initial)),
        number("final_rms", rms.map(|trend| trend.last)),
        number("rms_slope_percent_per_min", rms.and_then(|trend| trend.slope_percent_per_min)),
        number("initial_percent_mvc", percent_mvc.map(|trend| trend.initial)),
        number("final_percent_mvc", percent_mvc.map(|trend| trend.last)),
        text("reading", channel.reading().map_or("", Reading::name)),
    ]
}

fn task(take: &Entry, channel: &ChannelSummary) -> Cells {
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
        number("repetitions", repetitions.map(|all| all.count as f64)),
        number("slope_hz_per_repetition", repetitions.map(|all| all.mdf.slope)),
    ]
}

fn circumstances(take: &Entry, channel: &ChannelSummary) -> Cells {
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

fn judgement(channel: &ChannelSummary) -> Cells {
    let fatigue = channel.fatigue.as_ref();
    let curve = fatigue.and_then(|trend| trend.curve);
    let headline = channel.sets.iter().find(|set| set.is_headline);
    vec![
        text("verdict", channel.verdict.name()),
        number("sets", headline.map(|_| channel.sets.len() as f64)),
        text("set_kind", headline.map_or("", |set| set.kind.name())),
        number("area_ratio", fatigue.and_then(|trend| trend.area_ratio)),
        number("curve_initial_mdf_hz", curve.map(|curve| curve.initial_mdf_hz)),
        number("curve_final_mdf_hz", curve.map(|curve| curve.final_mdf_hz)),
        number("time_constant_s", curve.and_then(|curve| curve.time_constant_s)),
    ]
}

fn plain_means(channel: &ChannelSummary, [mdf_hz, mnf_hz, rms]: [Option<f64>; 3]) -> Cells {
    vec![
        number("mean_mdf_hz", mdf_hz),
        number("mean_mnf_hz", mnf_hz),
        number("mean_rms", rms),
        number("mean_percent_mvc", percent_mvc(channel, rms)),
    ]
}

pub(super) fn percent_mvc(channel: &ChannelSummary, rms: Option<f64>) -> Option<f64> {
    Some(100.0 * rms? / channel.info.mvc_rms?)
}

fn paced_repetitions(take: &Entry) -> Cells {
    let rule = take.summary.setup.settings.repetition_target;
    let paced = take.summary.paced_repetitions;
    vec![
        number("repetition_target", rule.map(|rule| rule.target)),
        text("repetition_unit", rule.map_or("", |rule| rule.unit())),
        number("repetitions_cued", paced.map(|paced| paced.cued.into())),
        number(
            "repetitions_at_target",
            paced.and_then(|paced| paced.reached_target).map(f64::from),
        ),
    ]
}

fn study(take: &Entry, channel: &ChannelSummary) -> Cells {
    let setup = &take.summary.setup;
    let mvc = setup.mvc.clone().unwrap_or_default();
    vec![
        number("excluded", Some(u8::from(setup.trial.excluded).into())),
        number("rest_before_s", setup.trial.rest_before_s.map(f64::from)),
        number("last_effort", take.last_effort()),
        text("mvc_participant", &mvc.participant),
        text("mvc_captured_at", &mvc.captured_at.unwrap_or_default()),
        text("side", channel.info.side.map_or("", Side::name)),
        text("place", &channel.info.place),
        number("spacing_mm", channel.info.spacing_mm),
        text("amplifier", &setup.amplifier),
        text("electrodes", &setup.electrodes),
        number("mains_hz", channel.mains_hz),
        text("file", &take.file),
    ]
}

fn cells(take: &Entry, channel: &ChannelSummary, means: [Option<f64>; 3]) -> Cells {
    let parts = [
        identity(take, channel),
        frequency(channel),
        amplitude(channel),
        task(take, channel),
        circumstances(take, channel),
        judgement(channel),
        plain_means(channel, means),
        paced_repetitions(take),
        study(take, channel),
    ];
    parts.concat()
}

/// One for each channel.
pub(super) fn rows(take: &Entry) -> impl Iterator<Item = Cells> {
    let channels = take.summary.channels.iter().zip(&take.details);
    channels.map(|(channel, details)| cells(take, channel, details.means))
}

/// In the comparison's order. New ones go last, so that no released column moves.
pub(super) fn columns() -> Vec<&'static str> {
    let blank = cells(&Entry::default(), &ChannelSummary::default(), [None; 3]);
    blank.into_iter().map(|(name, _)| name).collect()
}
