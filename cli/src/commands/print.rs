//! The short summary for the terminal.

use std::path::Path;

use anyhow::Result;
use myobench_results::{ChannelSummary, Summary, figure};

use crate::output::{show, tell};

pub fn results(summary: &Summary, folder: &Path, as_json: bool) -> Result<()> {
    if as_json {
        show(&serde_json::to_string_pretty(summary)?);
    } else {
        findings(summary, folder);
    }
    warnings(summary);
    Ok(())
}

pub fn findings(summary: &Summary, folder: &Path) {
    let setup = &summary.setup;
    show(&format!(
        "{}: {:.1} s at {} samples/s",
        setup.source, summary.duration_s, setup.sample_rate_hz
    ));
    if let Some(velocity) = &summary.velocity {
        let (measured, all) = (velocity.measured_windows, velocity.windows);
        show(&summary.velocity_m_s.map_or(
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
            show(&format!("  innervation zone at {mm:.0} mm, near channel {channel}"))
        });
    }
    for channel in &summary.channels {
        let is_evoked_only = setup.settings.evoked.is_some() && channel.spectra.first.is_empty();
        let findings = if is_evoked_only { evoked(channel) } else { fatigue(channel) };
        show(&format!("  {} {}: {findings}", channel.info.channel, channel.info.name));
    }
    if !setup.left_out.is_empty() {
        show(&format!("  left out: {}", setup.left_out.join("; ")));
    }
    show(&format!("  report: {}", folder.join("report.html").display()));
}

fn fatigue(channel: &ChannelSummary) -> String {
    let mut bursts =
        format!("{} burst{}", channel.bursts, if channel.bursts == 1 { "" } else { "s" });
    if let Some(whole) = channel.repetitions.as_ref().filter(|it| it.count < channel.bursts) {
        bursts += &format!(" ({} whole repetitions)", whole.count);
    }
    let Some(fatigue) = &channel.fatigue else {
        return format!("too little activity for a trend, {bursts}");
    };
    let [low, high] = fatigue.slope_ci95;
    format!(
        "initial MDF {:.1} Hz, slope {:+.3} Hz/s (95 %: {low:+.3} to {high:+.3}), fatigue index {}, {bursts}",
        fatigue.initial_mdf_hz,
        fatigue.slope_hz_per_s,
        fatigue.fatigue_index.map_or("undefined".into(), |index| format!("{index:.3}"))
    )
}

fn evoked(channel: &ChannelSummary) -> String {
    channel.evoked.as_ref().map_or("no responses".into(), |evoked| {
        let (averages, largest) = (evoked.averages, figure(evoked.largest_peak_to_peak));
        format!("{averages} averages, largest peak to peak {largest} {}", channel.info.unit)
    })
}

/// Each text once, with the channels that it applies to.
pub fn warnings(summary: &Summary) {
    for (warning, channels) in summary.grouped_warnings() {
        let numbers: Vec<_> = channels.iter().map(|info| info.channel.to_string()).collect();
        let source = &summary.setup.source;
        tell(&format!(
            "warning [{}] {source}, channel {}: {}",
            warning.code,
            numbers.join(", "),
            warning.message
        ));
    }
}
