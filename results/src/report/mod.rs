//! `report.html`: one self-contained page for a take.

pub(crate) mod equipment;
mod findings;
mod lettering;
pub(crate) mod methods;
mod opening;
pub(crate) mod overlay;
mod page;
mod plot;
mod plots;
mod review;
pub(crate) mod tables;
mod task;

use std::path::Path;

pub(crate) use page::Bar;
pub use page::{Page, figure};
pub use plot::{Colour, Plot};

use crate::files::{REPORT, replace};
use crate::text::shortened;
use crate::threads::map_side_by_side;
use crate::{Channel, ChannelInfo, ChannelSummary, Error, Summary, Take};

/// Further channels are in the tables only, so that the page stays small.
const MOST_PLOTTED_CHANNELS: usize = 24;
/// For all channels together.
const PLOT_POINTS: usize = 9600;
const REPETITION_ROWS: usize = 600;
const MOST_NAME_CHARS: usize = 80;

/// Writes or replaces the report in a results folder.
pub fn write_report(folder: &Path, take: &Take, summary: &Summary) -> Result<(), Error> {
    replace(&folder.join(REPORT), |path| std::fs::write(path, render(take, summary)))
}

fn title(info: &ChannelInfo) -> String {
    let name = shortened(&info.name, MOST_NAME_CHARS);
    let plain = format!("Channel {}", info.channel);
    if name.is_empty() || name == plain || name == info.channel.to_string() {
        plain
    } else {
        format!("{name} (channel {})", info.channel)
    }
}

fn render(take: &Take, summary: &Summary) -> String {
    let summary = &summary.as_shown();
    let mut page = opening::page(summary);
    let settings = &summary.fit_settings();
    findings::warnings(&mut page, summary);
    findings::overview(&mut page, take, summary);
    task::hold(&mut page, take, summary);
    task::markers(&mut page, summary);
    findings::velocity(&mut page, take, summary);
    let is_worth_plotting = |(channel, _): &(&Channel, _)| {
        let is_live = |row: &crate::EnvelopeRow| row.rms > Some(0.0);
        channel.envelope.rows().iter().any(is_live) || !channel.evoked().is_empty()
    };
    let channels: Vec<_> =
        take.channels.iter().zip(&summary.channels).filter(is_worth_plotting).collect();
    let shown = channels.len().clamp(1, MOST_PLOTTED_CHANNELS);
    let section = |&(channel, findings): &(&Channel, &ChannelSummary)| {
        let mut page = Page::section();
        let plots = plots::Plots {
            channel,
            findings,
            summary,
            settings,
            most_points: (PLOT_POINTS / shown).min(1600),
        };
        page.heading(&title(&findings.info));
        review::of_channel(&mut page, findings);
        plots.signal(&mut page);
        plots.trend(&mut page);
        plots.rms_trend(&mut page);
        findings::trends(&mut page, findings);
        findings::sets(&mut page, findings, REPETITION_ROWS / shown);
        plots.spectra(&mut page);
        findings::repetitions(&mut page, channel, findings, REPETITION_ROWS / shown);
        plots.amplitude(&mut page);
        plots.ar(&mut page);
        plots.evoked(&mut page);
        page
    };
    let sections = map_side_by_side(&channels[..shown.min(channels.len())], section);
    sections.into_iter().for_each(|section| page.append(section));
    if channels.len() > shown {
        page.note(&format!(
            "Only the first {shown} channels with signal are plotted. The tables hold all."
        ));
    }
    findings::notes(&mut page, summary);
    page.heading("Methods");
    page.paragraph(&methods::paragraph(summary));
    page.note(&equipment::still_to_state(&[summary]));
    if !summary.setup.left_out.is_empty() {
        page.note(&format!("Left out: {}.", summary.setup.left_out.join("; ")));
    }
    page.finish()
}
