//! `report.html`: one self-contained page for a take.

mod findings;
mod methods;
mod page;
mod plot;
mod plots;

use std::path::Path;

pub use page::{Page, figure};
pub use plot::{Colour, Plot};

use crate::files::{REPORT, replace};
use crate::{ChannelInfo, Error, Summary, Take};

/// Further channels are in the tables only, so that the page stays small.
const MOST_PLOTTED_CHANNELS: usize = 24;
/// For all channels together.
const PLOT_POINTS: usize = 9600;
const REPETITION_ROWS: usize = 600;

/// Writes or replaces the report in a results folder.
pub fn write_report(folder: &Path, take: &Take, summary: &Summary) -> Result<(), Error> {
    replace(&folder.join(REPORT), |path| std::fs::write(path, render(take, summary)))
}

fn title(info: &ChannelInfo) -> String {
    let plain = format!("Channel {}", info.channel);
    if info.name == plain || info.name == info.channel.to_string() {
        plain
    } else {
        format!("{} (channel {})", info.name, info.channel)
    }
}

fn render(take: &Take, summary: &Summary) -> String {
    let mut page = Page::new(&format!("EMG report: {}", summary.setup.source));
    page.note(&format!(
        "{:.1} s at {} samples/s. Myobench {}. Not a medical device.",
        summary.duration_s,
        methods::number(summary.setup.sample_rate_hz),
        summary.version
    ));
    findings::warnings(&mut page, summary);
    findings::overview(&mut page, summary);
    findings::velocity(&mut page, take, summary);
    let is_worth_plotting = |(channel, _): &(&crate::Channel, _)| {
        let is_live = |row: &crate::EnvelopeRow| row.rms > Some(0.0);
        channel.envelope.rows().iter().any(is_live) || !channel.evoked().is_empty()
    };
    let channels: Vec<_> =
        take.channels.iter().zip(&summary.channels).filter(is_worth_plotting).collect();
    let shown = channels.len().clamp(1, MOST_PLOTTED_CHANNELS);
    for &(channel, findings) in channels.iter().take(shown) {
        let plots = plots::Plots {
            channel,
            findings,
            summary,
            most_points: (PLOT_POINTS / shown).min(1600),
        };
        page.heading(&title(&findings.info));
        plots.signal(&mut page);
        plots.trend(&mut page);
        findings::trends(&mut page, findings);
        plots.spectra(&mut page);
        findings::repetitions(&mut page, channel, findings, REPETITION_ROWS / shown);
        plots.amplitude(&mut page);
        plots.ar(&mut page);
        plots.evoked(&mut page);
    }
    if channels.len() > shown {
        page.note(&format!(
            "Only the first {shown} channels with signal are plotted. The tables hold all."
        ));
    }
    page.heading("Methods");
    page.paragraph(&methods::paragraph(summary));
    if !summary.setup.left_out.is_empty() {
        page.note(&format!("Left out: {}.", summary.setup.left_out.join("; ")));
    }
    page.finish()
}
