//! The findings and the warnings of a take, in a few lines of text.

use std::cmp::Reverse;

use myobench_results::{ChannelSummary, Level, SetKind, SetSummary, Summary, figure};

/// One warning for all the channels that it applies to.
pub struct SharedWarning {
    /// As in `summary.json`.
    pub code: String,
    /// How much it matters.
    pub level: Level,
    /// Their numbers.
    pub channels: Vec<u32>,
    /// The code, the source, the channels and the message.
    pub text: String,
}

/// A line for the take, and a few for each channel.
pub fn findings(summary: &Summary) -> String {
    let summary = &summary.as_shown();
    let mut lines = Vec::new();
    let setup = &summary.setup;
    lines.push(format!(
        "{}: {:.1} s at {} samples/s",
        setup.source, summary.duration_s, setup.sample_rate_hz
    ));
    let trial = setup.trial.title();
    let hold = summary.hold_in_words();
    for line in Some(trial).filter(|title| !title.is_empty()).into_iter().chain(hold) {
        lines.push(format!("  {line}"));
    }
    if let Some(velocity) = &summary.velocity {
        let measured = velocity.measured_windows;
        let all = velocity.windows;
        lines.push(summary.velocity_m_s.map_or(
            "  conduction velocity: none could be measured".into(),
            |m_s| {
                format!(
                    "  conduction velocity {m_s:.2} m/s (median of {measured} of {all} windows)"
                )
            },
        ));
        let zone = velocity
            .array
            .as_ref()
            .and_then(|it| it.innervation_zone_mm.zip(it.innervation_zone_channel));
        zone.inspect(|(mm, channel)| {
            lines.push(format!("  innervation zone at {mm:.0} mm, near channel {channel}"))
        });
    }
    for channel in &summary.channels {
        let is_evoked_only = setup.settings.evoked.is_some() && channel.spectra.first.is_empty();
        let findings = if is_evoked_only { evoked(channel) } else { fatigue(channel) };
        let ChannelSummary { info, verdict, .. } = channel;
        lines.push(format!("  {} {}: {}; {findings}", info.channel, info.name, verdict.name()));
        if !is_evoked_only {
            lines.push(format!("    {}", channel.finding_with_reading()));
        }
        lines.extend(sets(channel));
        if let Some(review) = channel.review.as_ref().filter(|it| it.frames_left_out > 0) {
            let all = review.frames_left_out + review.frames_fitted;
            lines.push(format!(
                "    the review left out {} of {all} windows of activity",
                review.frames_left_out
            ));
        }
        if let Some(slope) = channel.slope_without_review_hz_per_s() {
            lines.push(format!("    without the review the slope would be {slope:+.3} Hz/s"));
        }
    }
    if !setup.left_out.is_empty() {
        lines.push(format!("  left out: {}", setup.left_out.join("; ")));
    }
    lines.join("\n")
}

fn fatigue(channel: &ChannelSummary) -> String {
    let mut bursts =
        format!("{} burst{}", channel.bursts, if channel.bursts == 1 { "" } else { "s" });
    if let [only] = &channel.sets[..]
        && only.kind == SetKind::Hold
    {
        bursts = if channel.bursts > 0 { format!("one hold, {bursts}") } else { "one hold".into() };
    }
    if let Some(whole) = channel.repetitions.as_ref().filter(|it| it.count < channel.bursts) {
        bursts += &format!(" ({} whole repetitions)", whole.count);
    }
    if let Some(agreement) = &channel.agreement {
        return format!("{}, {bursts}", agreement.in_brief());
    }
    let Some(fatigue) = &channel.fatigue else { return bursts };
    let [low, high] = fatigue.slope_ci95;
    format!(
        "initial MDF {:.1} Hz, slope {:+.3} Hz/s (95 %: {low:+.3} to {high:+.3}), fatigue index {}, {bursts}",
        fatigue.initial_mdf_hz,
        fatigue.slope_hz_per_s,
        fatigue.index_text()
    )
}

/// A line for each, if there are several.
fn sets(channel: &ChannelSummary) -> Vec<String> {
    const MOST_SETS: usize = 12;
    let sets = if channel.sets.len() > 1 { &channel.sets[..] } else { &[] };
    let line = |(set, number): (&SetSummary, u32)| format!("    set {number}: {}", set.in_words());
    let more =
        (sets.len() > MOST_SETS).then(|| format!("    the report has all {} sets", sets.len()));
    sets.iter().zip(1..).take(MOST_SETS).map(line).chain(more).collect()
}

fn evoked(channel: &ChannelSummary) -> String {
    channel.evoked.as_ref().map_or("no responses".into(), |evoked| {
        let averages = evoked.averages;
        let largest = figure(evoked.largest_peak_to_peak);
        format!("{averages} averages, largest peak to peak {largest} {}", channel.info.unit)
    })
}

/// Each kind once, the worst first, with the channels that it applies to.
pub fn warnings(summary: &Summary) -> Vec<SharedWarning> {
    /// With more texts of one kind than this, the first stands for all.
    const MOST_TEXTS: usize = 2;
    let mut grouped = summary.grouped_warnings();
    let codes: Vec<_> = grouped.iter().map(|(warning, _)| warning.code.as_str()).collect();
    grouped
        .sort_by_key(|(it, _)| (Reverse(it.level), codes.iter().position(|code| *code == it.code)));
    let mut shared = Vec::new();
    for kind in grouped.chunk_by(|a, b| a.0.code == b.0.code && a.0.level == b.0.level) {
        for texts in kind.chunks(if kind.len() > MOST_TEXTS { kind.len() } else { 1 }) {
            let (warning, first_channels) = &texts[0];
            let mut channels: Vec<_> =
                texts.iter().flat_map(|it| &it.1).map(|it| it.channel).collect();
            channels.sort_unstable();
            let numbers: Vec<_> = channels.iter().map(u32::to_string).collect();
            let whose = match texts.len() {
                1 => String::new(),
                _ => format!(
                    " (That is channel {}; the report has each.)",
                    first_channels[0].channel
                ),
            };
            let text = format!(
                "[{}] {}, channel {}: {}{whose}",
                warning.code,
                summary.setup.source,
                numbers.join(", "),
                warning.message
            );
            shared.push(SharedWarning {
                code: warning.code.clone(),
                level: warning.level,
                channels,
                text,
            });
        }
    }
    shared
}
