//! The report's warnings and tables.

use super::overlay::{COLOURS, Course, Scale, Trace, overlay};
use super::plot::series;
use super::tables::{SLOPE_HEADER, cell, slope, trend_table};
use super::task::over_time;
use super::{Colour, Page, figure, title};
use crate::{
    Channel, ChannelInfo, ChannelSummary, Fatigue, Level, Reading, SetKind, SetSummary, Summary,
    Take, Trend, Warning, fatigue_index_text, flags_in_words,
};

/// Each with the channels that it applies to.
fn messages(summary: &Summary, are_notes: bool) -> Vec<String> {
    let message = |(Warning { message, .. }, channels): (&Warning, Vec<&ChannelInfo>)| {
        let numbers: Vec<_> = channels.iter().map(|it| it.channel.to_string()).collect();
        match channels[..] {
            _ if summary.channels.len() == 1 => message.into(),
            [only] => format!("{}: {message}", title(only)),
            _ => format!("Channels {}: {message}", numbers.join(", ")),
        }
    };
    let grouped = summary.grouped_warnings().into_iter();
    grouped
        .filter(|(warning, _)| (warning.level == Level::Note) == are_notes)
        .map(message)
        .collect()
}

pub(super) fn warnings(page: &mut Page, summary: &Summary) {
    let messages = messages(summary, false);
    if !messages.is_empty() {
        page.heading("Warnings");
    }
    messages.iter().for_each(|message| page.warning(message));
}

pub(super) fn notes(page: &mut Page, summary: &Summary) {
    let messages = messages(summary, true);
    if !messages.is_empty() {
        page.heading("Notes on the signal");
    }
    messages.iter().for_each(|message| page.note(message));
}

/// A test track's errors stand in place of the fit, which means nothing for a drawn course.
fn agreements(page: &mut Page, summary: &Summary) {
    let header =
        ["Channel", "Verdict", "Bias (Hz)", "Scatter (Hz)", "Lag", "Slope error (Hz/s)", "Bursts"];
    let row = |channel: &ChannelSummary| {
        let agreement = channel.agreement;
        vec![
            title(&channel.info),
            channel.verdict.name().into(),
            cell(agreement.map(|found| found.bias_hz)),
            cell(agreement.map(|found| found.scatter_hz)),
            agreement.and_then(|found| found.lag_text()).unwrap_or("–".into()),
            cell(agreement.and_then(|found| found.slope_error_hz_per_s)),
            channel.bursts.to_string(),
        ]
    };
    page.heading("Against the reference");
    page.table("", &header, summary.channels.iter().map(row));
}

pub(super) fn overview(page: &mut Page, take: &Take, summary: &Summary) {
    if summary
        .channels
        .iter()
        .all(|channel| channel.evoked.is_some() && channel.spectra.first.is_empty())
    {
        return;
    } else if summary.channels.iter().any(|channel| channel.agreement.is_some()) {
        return agreements(page, summary);
    }
    let header = [
        "Channel",
        "Verdict",
        "Initial MDF (Hz)",
        SLOPE_HEADER,
        "Slope (%/min)",
        "Fatigue index (95 %)",
        "Reading",
        "Bursts",
        "SNR (dB)",
    ];
    let row = |channel: &ChannelSummary| {
        let fatigue = channel.fatigue.as_ref();
        vec![
            title(&channel.info),
            channel.verdict.name().into(),
            cell(fatigue.map(|it| it.initial_mdf_hz)),
            fatigue.map_or("–".into(), |it| slope(&it.line)),
            cell(fatigue.and_then(|it| it.slope_percent_per_min)),
            fatigue.map_or("–".into(), Fatigue::index_text),
            channel.reading().map_or("–", Reading::name).into(),
            channel.bursts.to_string(),
            cell(channel.snr_db),
        ]
    };
    page.heading("Fatigue");
    page.table("", &header, summary.channels.iter().map(row));
    let mut blanks: Vec<(&str, Vec<String>)> = Vec::new();
    for channel in summary.channels.iter().filter(|channel| channel.fatigue.is_none()) {
        let reason = channel.why_no_trend();
        match blanks.iter_mut().find(|(other, _)| *other == reason) {
            Some((_, titles)) => titles.push(title(&channel.info)),
            None => blanks.push((reason, vec![title(&channel.info)])),
        }
    }
    for (reason, titles) in blanks {
        page.note(&format!("{}: no trend, since {reason}.", titles.join(", ")));
    }
    for channel in &summary.channels {
        if let Some(slope) = channel.slope_without_review_hz_per_s() {
            let title = title(&channel.info);
            let slope = figure(slope);
            page.note(&format!("{title}: without the review the slope would be {slope} Hz/s."));
        }
    }
    all_trends(page, take, summary);
}

/// If there are several, and few enough to tell apart.
fn all_trends(page: &mut Page, take: &Take, summary: &Summary) {
    let settings = summary.fit_settings();
    let courses = take.channels.iter().zip(&summary.channels).filter_map(|(channel, findings)| {
        Some((&findings.info, Course::of(channel, findings.fatigue.as_ref()?, &settings)))
    });
    let courses: Vec<_> = courses.take(COLOURS.len() + 1).collect();
    if (2..=COLOURS.len()).contains(&courses.len()) {
        let traces = courses.iter().zip(COLOURS).map(|((info, course), colour)| Trace {
            course,
            name: title(info),
            tag: info.channel.to_string(),
            colour,
        });
        page.plot("All trends", &overlay(&traces.collect::<Vec<_>>(), Scale::PercentOfInitial));
    }
}

/// RMS is in %MVC if there is an MVC.
fn named(
    mdf: Trend,
    mnf: Option<Trend>,
    rms: Option<Trend>,
    info: &ChannelInfo,
) -> impl Iterator<Item = (String, Option<Trend>)> {
    let rms = match rms.and_then(|rms| rms.in_percent_mvc(info)) {
        Some(percent) => ("RMS (%MVC)".into(), Some(percent)),
        None => (format!("RMS ({})", info.unit), rms),
    };
    [("MDF (Hz)".into(), Some(mdf)), ("MNF (Hz)".into(), mnf), rms].into_iter()
}

pub(super) fn trends(page: &mut Page, findings: &ChannelSummary) {
    if let Some(fatigue) = &findings.fatigue {
        let mdf = Trend::of(fatigue.line, fatigue.span_s);
        trend_table(page, "s", named(mdf, fatigue.mnf, fatigue.rms, &findings.info));
        if fatigue.area_ratio.is_some() {
            let ratio = fatigue_index_text(fatigue.area_ratio);
            page.note(&format!("The area ratio, 1 − mean MDF / initial MDF, is {ratio}."));
        }
    }
}

pub(super) fn sets(page: &mut Page, findings: &ChannelSummary, most_rows: usize) {
    let sets = &findings.sets;
    let has_probes = sets.iter().any(|set| set.mdf_share_of_start.is_some());
    let (unit, gain) =
        findings.info.mvc_rms.map_or((&*findings.info.unit, 1.0), |it| ("%MVC", 100.0 / it));
    let row = |(set, number): (&SetSummary, u32)| {
        let fatigue = set.fatigue.as_ref().filter(|_| set.kind != SetKind::Brief);
        let mut cells = vec![
            format!("{number}. {}", set.title()),
            format!("{:.1} to {:.1}", set.span_s[0], set.span_s[1]),
            cell(set.mean_mdf_hz),
            cell(set.mean_mnf_hz),
            cell(set.mean_rms.map(|rms| gain * rms)),
            fatigue.map_or("–".into(), |it| slope(&it.line)),
            fatigue.map_or("–".into(), Fatigue::index_text),
        ];
        cells.extend(has_probes.then(|| cell(set.mdf_share_of_start.map(|share| 100.0 * share))));
        cells
    };
    let header = [
        "Set",
        "Time (s)",
        "Mean MDF (Hz)",
        "Mean MNF (Hz)",
        &format!("Mean RMS ({unit})"),
        SLOPE_HEADER,
        "Fatigue index (95 %)",
        "MDF (% of the start)",
    ];
    if !sets.is_empty() {
        let header = &header[..header.len() - usize::from(!has_probes)];
        page.table("Sets", header, sets.iter().zip(1..).take(most_rows).map(row));
    }
    if sets.len() > most_rows {
        page.note(&format!(
            "The first {most_rows} of {} sets; summary.json holds all.",
            sets.len()
        ));
    }
}

pub(super) fn repetitions(
    page: &mut Page,
    channel: &Channel,
    findings: &ChannelSummary,
    most_rows: usize,
) {
    let bursts = channel.bursts();
    // The table of the sets says all that there is to say of single contractions.
    let are_single = |sets: &[SetSummary]| {
        !sets.is_empty() && sets.iter().all(|set| set.kind != SetKind::Repetitions)
    };
    if bursts.len() < 2 || (are_single(&findings.sets) && findings.repetitions.is_none()) {
        return;
    }
    let rms = format!("RMS ({})", findings.info.unit);
    let rows = channel.marked_bursts().take(most_rows).zip(1..).map(|(burst, number): (_, u32)| {
        let times =
            [burst.onset_s, burst.offset_s - burst.onset_s].map(|seconds| format!("{seconds:.3}"));
        let measures = [burst.mdf_hz, burst.mnf_hz, burst.rms, burst.percent_mvc].map(cell);
        let twitch = if burst.twitch == 1 { "twitch; " } else { "" };
        let flags =
            format!("{twitch}{}", flags_in_words(burst.flags)).trim_end_matches("; ").into();
        [&[number.to_string()], &times[..], &measures, &[flags]].concat()
    });
    page.table(
        if findings.repetitions.is_some() { "Repetitions" } else { "Bursts" },
        &["Burst", "Onset (s)", "Length (s)", "MDF (Hz)", "MNF (Hz)", &rms, "%MVC", "Remarks"],
        rows,
    );
    if bursts.len() > most_rows {
        page.note(&format!(
            "The first {most_rows} of {} bursts; bursts.csv holds all.",
            bursts.len()
        ));
    }
    if let Some(it) = &findings.repetitions {
        trend_table(page, "repetition", named(it.mdf, it.mnf, it.rms, &findings.info));
        page.note(&format!("Over {} repetitions, without twitches and cut bursts.", it.count));
    }
}

pub(super) fn velocity(page: &mut Page, take: &Take, summary: &Summary) {
    let (Some(velocity), Some(channel)) = (&summary.velocity, take.velocity_channel()) else {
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
    let plot = over_time(summary, "m/s").dots("", Colour::Blue, windows);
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
