//! What the review did, in words.

use super::Page;
use super::page::figure;
use crate::{ChannelSummary, Reason, Review, Summary};

/// Slopes differ if they are more than this share of the interval's half apart.
const LEAST_SHARE_OF_MARGIN: f64 = 0.2;
/// The methods paragraph names no more channels than this one by one.
const MOST_CHANNELS_IN_METHODS: usize = 8;

impl ChannelSummary {
    /// The slope that the live pass alone gave, if the review changed it by enough to matter.
    pub fn slope_without_review_hz_per_s(&self) -> Option<f64> {
        let live = self.review.as_ref()?.unreviewed_slope_hz_per_s?;
        let differs = self.fatigue.as_ref().is_none_or(|it| {
            (it.slope_hz_per_s - live).abs() > LEAST_SHARE_OF_MARGIN * it.line.slope_margin
        });
        (differs && self.agreement.is_none()).then_some(live)
    }
}

/// A sentence for each thing that was done to a channel.
fn deeds(review: &Review, unit: &str) -> Vec<String> {
    let heartbeat = review.heartbeat.map(|it| {
        let fate = if it.subtracted { "subtracted" } else { "found and left in" };
        let rms = figure(it.rms);
        format!("A heartbeat ({} beats, {}, RMS {rms} {unit}) was {fate}.", it.beats, it.pace())
    });
    let hum = review.hum.filter(|hum| hum.subtracted).map(|hum| {
        let hz = hum.hz;
        let rms = figure(hum.rms);
        format!("Hum at {hz:.0} Hz (RMS up to {rms} {unit}) was subtracted from the first sample.")
    });
    let artefacts = Some(review.artefacts_in_words()).filter(|text| !text.is_empty());
    let lengths = [
        (Reason::MissingSamples, "The windows that touch", "s of missing samples were left out."),
        (Reason::Weak, "Weak ends and lapses of", "s in all were left out of the trend."),
    ];
    let lengths = lengths.into_iter().filter_map(|(reason, before, after)| {
        let (count, length_s) = review.total(reason);
        (count > 0).then(|| format!("{before} {length_s:.1} {after}"))
    });
    let bursts = (review.bursts_revised > 0).then(|| match review.bursts_revised {
        1 => "1 burst was added or had its edges moved in hindsight.".into(),
        count => format!("{count} bursts were added or had their edges moved in hindsight."),
    });
    let whole =
        review.whole_bursts.then(|| "The bursts are so short that each was measured whole.".into());
    let noise = review.noise_subtracted.then(|| {
        let rms = figure(f64::from(review.rest_spectrum.iter().sum::<f32>()).sqrt());
        format!(
            "The spectrum of rest (RMS {rms} {unit}) was subtracted before frequencies were taken."
        )
    });
    let share = (review.frames_left_out > 0).then(|| {
        let all = review.frames_left_out + review.frames_fitted;
        format!("In all, {} of {all} windows of activity were left out.", review.frames_left_out)
    });
    let cleaning = [heartbeat, hum, artefacts].into_iter().flatten();
    cleaning.chain(lengths).chain([bursts, whole, noise, share].into_iter().flatten()).collect()
}

/// `None` if the review changed nothing.
fn account(channel: &ChannelSummary) -> Option<String> {
    let mut sentences = deeds(channel.review.as_ref()?, &channel.info.unit);
    sentences.extend(channel.slope_without_review_hz_per_s().map(|live| {
        let reviewed = channel.fatigue.as_ref().map(|it| figure(it.slope_hz_per_s));
        let beside = reviewed.map_or(String::new(), |slope| format!(" in place of {slope}"));
        format!("Without the review the slope would be {} Hz/s{beside}.", figure(live))
    }));
    Some(sentences.join(" ")).filter(|text| !text.is_empty())
}

pub(super) fn of_channel(page: &mut Page, channel: &ChannelSummary) {
    account(channel).inspect(|text| page.paragraph(&format!("Review: {text}")));
    channel.left_out_in_words().inspect(|text| page.note(&format!("Windows in no trend: {text}.")));
}

pub(super) fn methods(summary: &Summary) -> Vec<String> {
    if summary.channels.iter().all(|channel| channel.review.is_none()) {
        return vec!["The results are those of one causal pass, without review.".into()];
    }
    let mut sentences = vec![
        "The whole recording was surveyed for heartbeat, hum, spikes, knocks, stimuli and drop-outs, \
         and was then divided into sets, each a hold, repetitions or one brief contraction, by the \
         course of its level."
            .to_string(),
    ];
    let accounts = summary.channels.iter().filter_map(|it| Some((it.info.channel, account(it)?)));
    let accounts: Vec<_> = accounts.collect();
    for (number, text) in accounts.iter().take(MOST_CHANNELS_IN_METHODS) {
        let is_alone = summary.channels.len() == 1;
        sentences.push(if is_alone { text.clone() } else { format!("Channel {number}: {text}") });
    }
    match accounts.len() {
        0 => sentences.push("Nothing was removed or changed.".into()),
        count if count > MOST_CHANNELS_IN_METHODS => sentences.push(format!(
            "What was done to {} more channels is in summary.json.",
            count - MOST_CHANNELS_IN_METHODS
        )),
        _ => {}
    }
    sentences
}
