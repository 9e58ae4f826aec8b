//! The report's warnings and tables.

use super::plots::series;
use super::{Colour, Page, Plot, figure, title};
use crate::rows::flag_names;
use crate::{Channel, ChannelSummary, Summary, Take, Trend, Warning};

fn cell(value: Option<impl Into<f64>>) -> String {
    value.map_or("–".into(), |value| figure(value.into()))
}

fn interval([low, high]: [f64; 2]) -> String {
    format!("{} to {}", figure(low), figure(high))
}

pub(super) fn warnings(page: &mut Page, summary: &Summary) {
    let grouped = summary.grouped_warnings();
    page.heading("Warnings");
    if grouped.is_empty() {
        page.paragraph("None.");
    }
    for (Warning { message, .. }, channels) in grouped {
        let numbers: Vec<_> = channels.iter().map(|it| it.channel.to_string()).collect();
        page.warning(&match channels[..] {
            _ if summary.channels.len() == 1 => message.into(),
            [only] => format!("{}: {message}", title(only)),
            _ => format!("Channels {}: {message}", numbers.join(", ")),
        });
    }
}

pub(super) fn overview(page: &mut Page, summary: &Summary) {
    if summary
        .channels
        .iter()
        .all(|channel| channel.evoked.is_some() && channel.spectra.first.is_empty())
    {
        return;
    }
    let header = [
        "Channel",
        "Initial MDF (Hz)",
        "Slope (Hz/s)",
        "95 % interval",
        "Slope (%/min)",
        "r²",
        "Fatigue index",
        "Bursts",
        "SNR (dB)",
    ];
    let row = |channel: &ChannelSummary| {
        let fatigue = channel.fatigue.as_ref();
        vec![
            title(&channel.info),
            cell(fatigue.map(|it| it.initial_mdf_hz)),
            cell(fatigue.map(|it| it.slope_hz_per_s)),
            fatigue.map_or("–".into(), |it| interval(it.slope_ci95)),
            cell(fatigue.and_then(|it| it.slope_percent_per_min)),
            fatigue.map_or("–".into(), |it| format!("{:.2}", it.r2)),
            cell(fatigue.and_then(|it| it.fatigue_index)),
            channel.bursts.to_string(),
            cell(channel.snr_db),
        ]
    };
    page.heading("Fatigue");
    page.table("", &header, summary.channels.iter().map(row));
    if summary.channels.iter().any(|channel| channel.fatigue.is_none()) {
        page.note("A trend is blank where there are fewer than four windows' worth of activity.");
    }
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
            cell(fatigue_index),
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
                "Index",
            ],
            rows,
        );
    }
}

fn named(
    mdf: Trend,
    mnf: Option<Trend>,
    rms: Option<Trend>,
    unit: &str,
) -> impl Iterator<Item = (String, Option<Trend>)> {
    [("MDF (Hz)".into(), Some(mdf)), ("MNF (Hz)".into(), mnf), (format!("RMS ({unit})"), rms)]
        .into_iter()
}

pub(super) fn trends(page: &mut Page, findings: &ChannelSummary) {
    if let Some(fatigue) = &findings.fatigue {
        let mdf = Trend::of(fatigue.line, fatigue.span_s);
        trend_table(page, "s", named(mdf, fatigue.mnf, fatigue.rms, &findings.info.unit));
    }
}

pub(super) fn repetitions(
    page: &mut Page,
    channel: &Channel,
    findings: &ChannelSummary,
    most_rows: usize,
) {
    let bursts = channel.bursts();
    if bursts.is_empty() {
        return;
    }
    let rms = format!("RMS ({})", findings.info.unit);
    let rows = bursts.iter().take(most_rows).zip(1..).map(|(burst, number): (_, u32)| {
        let times =
            [burst.onset_s, burst.offset_s - burst.onset_s].map(|seconds| format!("{seconds:.3}"));
        let measures = [burst.mdf_hz, burst.mnf_hz, burst.rms, burst.percent_mvc].map(cell);
        [&[number.to_string()], &times[..], &measures, &[flag_names::text(burst.flags)]].concat()
    });
    page.table(
        "Repetitions",
        &["Burst", "Onset (s)", "Length (s)", "MDF (Hz)", "MNF (Hz)", &rms, "%MVC", "Flags"],
        rows,
    );
    if bursts.len() > most_rows {
        page.note(&format!(
            "The first {most_rows} of {} bursts; bursts.csv holds all.",
            bursts.len()
        ));
    }
    if let Some(it) = &findings.repetitions {
        trend_table(page, "repetition", named(it.mdf, it.mnf, it.rms, &findings.info.unit));
        page.note(&format!("Over {} repetitions, without twitches and cut bursts.", it.count));
    }
}

pub(super) fn velocity(page: &mut Page, take: &Take, summary: &Summary) {
    let (Some(velocity), Some(channel)) = (&summary.velocity, take.channels.first()) else {
        return;
    };
    page.heading("Conduction velocity");
    page.paragraph(&match summary.velocity_m_s {
        Some(m_s) => format!(
            "{m_s:.2} m/s, the median of {} of {} windows, with a median correlation of {:.2}.",
            velocity.measured_windows,
            velocity.windows,
            velocity.correlation.unwrap_or(0.0)
        ),
        None => "No window gave a velocity.".into(),
    });
    let windows = series(channel.velocity(), 400, |row| (row.time_s, row.velocity_m_s));
    let plot = Plot::new("Time (s)", "m/s").x_range(0.0, summary.duration_s).dots(
        "",
        Colour::Blue,
        windows,
    );
    page.plot("Velocity", &plot);
    trend_table(page, "s", [("Velocity (m/s)".into(), velocity.trend)].into_iter());
    let Some(array) = &velocity.array else { return };
    let pairs = array.pairs.iter().map(|pair| {
        let used = if pair.used { "yes" } else { "no" };
        vec![figure(pair.position_mm), cell(pair.delay_ms), cell(pair.correlation), used.into()]
    });
    page.table("Along the array", &["Position (mm)", "Delay (ms)", "Correlation", "Used"], pairs);
    page.paragraph(&match array.innervation_zone_mm.zip(array.innervation_zone_channel) {
        Some((mm, channel)) => {
            format!("The innervation zone is at {mm:.0} mm, near channel {channel}.")
        }
        None => "The delay does not change sign, so no innervation zone was found under the array."
            .into(),
    });
    if let Some(check) = &array.crosstalk {
        page.paragraph(&format!(
            "Crosstalk check: the double differential is at {:+.1} dB against the single ({:+.1} dB if all of \
             the signal travelled), and their median frequencies are {:.0} and {:.0} Hz. Crosstalk \
             makes the double differential much weaker than that, and the single's spectrum low.",
            check.double_over_single_db, check.expected_db, check.double_mdf_hz, check.single_mdf_hz
        ));
    }
}
