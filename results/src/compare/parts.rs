//! `sets.csv` and `repetitions.csv`: the parts of all takes.

use super::Entry;
use super::cells::{Cells, count, number, single, text};
use super::table::{identity, percent_mvc};
use crate::{ChannelSummary, Fatigue};

pub(super) const SET_COLUMNS: &str = "take,participant,condition,trial,channel,name,set,kind,\
    is_headline,from_s,to_s,mean_mdf_hz,mean_mnf_hz,mean_rms,mean_percent_mvc,initial_mdf_hz,\
    final_mdf_hz,slope_hz_per_s,fatigue_index,repetitions,mdf_share_of_start,unit,verdict,excluded,\
    folder";
pub(super) const REPETITION_COLUMNS: &str = "take,participant,condition,trial,channel,name,set,\
    repetition,onset_s,offset_s,mdf_hz,mnf_hz,rms,percent_mvc,unit,verdict,excluded,folder";

fn of_channel(take: &Entry, channel: &ChannelSummary) -> Cells {
    let mut cells = identity(take, channel);
    cells.extend([
        text("unit", &channel.info.unit),
        text("verdict", channel.verdict.name()),
        count("excluded", take.trial().excluded.into()),
        text("folder", &take.folder.to_string_lossy()),
    ]);
    cells
}

pub(super) fn sets(take: &Entry) -> impl Iterator<Item = Cells> {
    take.summary.channels.iter().flat_map(move |channel| {
        channel.sets.iter().zip(1..).map(move |(set, set_number)| {
            let of_trend = |name, value: fn(&Fatigue) -> Option<f64>| {
                number(name, set.fatigue.as_ref().and_then(value))
            };
            let mut cells = of_channel(take, channel);
            cells.extend([
                count("set", set_number),
                text("kind", set.kind.name()),
                count("is_headline", set.is_headline.into()),
                number("from_s", Some(set.span_s[0])),
                number("to_s", Some(set.span_s[1])),
                number("mean_mdf_hz", set.mean_mdf_hz),
                number("mean_mnf_hz", set.mean_mnf_hz),
                number("mean_rms", set.mean_rms),
                number("mean_percent_mvc", percent_mvc(channel, set.mean_rms)),
                of_trend("initial_mdf_hz", |trend| Some(trend.initial_mdf_hz)),
                of_trend("final_mdf_hz", |trend| Some(trend.final_mdf_hz)),
                of_trend("slope_hz_per_s", |trend| Some(trend.slope_hz_per_s)),
                of_trend("fatigue_index", |trend| trend.fatigue_index),
                number("repetitions", set.repetitions.as_ref().map(|all| all.count as f64)),
                number("mdf_share_of_start", set.mdf_share_of_start),
            ]);
            cells
        })
    })
}

pub(super) fn repetitions(take: &Entry) -> impl Iterator<Item = Cells> {
    take.summary.channels.iter().zip(&take.details).flat_map(move |(channel, details)| {
        details.repetitions.iter().map(move |&([set, repetition], burst)| {
            let mut cells = of_channel(take, channel);
            cells.extend([
                count("set", set),
                count("repetition", repetition),
                number("onset_s", Some(burst.onset_s)),
                number("offset_s", Some(burst.offset_s)),
                single("mdf_hz", burst.mdf_hz),
                single("mnf_hz", burst.mnf_hz),
                single("rms", burst.rms),
                single("percent_mvc", burst.percent_mvc),
            ]);
            cells
        })
    })
}
