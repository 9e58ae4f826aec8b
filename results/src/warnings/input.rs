//! Warnings about the signal as it came in.

use super::code::{Level, Warning, WarningCode};
use super::evidence::{Check, Evidence};
use crate::figure;

const TRACES_PER_SECOND: f64 = 10.0;
/// Clipping takes about as large a share off RMS as it has of the samples, and less off MDF. It
/// gathers where the level is highest, so there it is several times this.
const CLIPPED_SHARES: [f64; 2] = [0.005, 0.3];
/// Without a review, only the tenths of a second that clipped are known.
const CLIPPED_TRACE_SHARES: [f64; 2] = [0.02, f64::MAX];
/// With this share of its windows gone, a trend may no longer stand for the whole.
pub(super) const LOST_SHARES: [f64; 2] = [0.2, f64::MAX];
/// Hum with this share of the power moves MDF by about 1 Hz. With the second it is the median.
const HUM_SHARES: [f64; 2] = [0.02, 0.5];
/// A median this near to the band's lower edge is that of a skirt from below. The most tired of 14
/// real holds has 48 Hz in a band from 20, and envelopes have 24 to 30.
const SKIRT_SHARE_OF_EDGE: f64 = 0.7;
const WIDEST_SKIRT_HZ: f64 = 14.0;
/// Rounding noise with this share of the power raises a median of 80 Hz by about 1.5 Hz.
const ROUNDING_SHARES: [f64; 2] = [0.03, 0.2];
const LEAST_NOTED_ROUNDING_SHARE: f64 = 0.01;
const LEAST_GOOD_RATE_HZ: f64 = 1000.0;
/// In a model of a tiring muscle, what a true fall of 25 % reads as at each rate.
const FALL_READ_AT_RATE: [[f64; 2]; 4] =
    [[200.0, 6.0], [250.0, 11.0], [500.0, 23.0], [1000.0, 25.0]];
const TRUE_FALL_PERCENT: f64 = 25.0;
const HIDDEN_SHARES: [f64; 2] = [0.15, 2.0 / 3.0];

pub(super) const CHECKS: &[Check] = &[
    silent,
    clipping,
    invalid_samples,
    rectified,
    envelope,
    out_of_band,
    coarse_values,
    mains,
    low_sample_rate,
];

fn seconds(traces: u64) -> String {
    format!("{:.1} s", traces as f64 / TRACES_PER_SECOND)
}

fn silent(evidence: &Evidence) -> Option<Warning> {
    evidence.channel.conditions.is_silent().then(|| {
        WarningCode::Silent.with(
            "There is almost no signal. Check that the amplifier is on, that this is the right input, \
             and that the gain is up.",
        )
    })
}

fn clipping(evidence: &Evidence) -> Option<Warning> {
    let seen = &evidence.channel.conditions;
    let traces = seen.clipped_traces();
    let trace_share = traces as f64 / seen.traces.max(traces).max(1) as f64;
    let (how, level) = match evidence.review.and_then(|review| review.clipped_share) {
        _ if traces == 0 && !seen.clipped_responses => return None,
        _ if seen.clipped_responses => {
            ("during responses, which makes them smaller".into(), Level::Caution)
        }
        Some(share) => {
            let percent = figure(100.0 * share);
            let how =
                format!("in {percent} % of the active samples, which lowers RMS by about as much");
            // A lower sample rate rounds off clipping that is mostly above the band.
            let least = if trace_share > 0.5 { Level::Caution } else { Level::Note };
            (how, Level::of(share, CLIPPED_SHARES).max(least))
        }
        None => {
            let how = format!("somewhere within {}, which lowers RMS there", seconds(traces));
            (how, Level::of(trace_share, CLIPPED_TRACE_SHARES))
        }
    };
    let warning = WarningCode::Clipping.with(format!("The input clipped {how}."));
    Some(warning.at(level).with_remedy("Turn the gain down."))
}

fn invalid_samples(evidence: &Evidence) -> Option<Warning> {
    let traces = evidence.channel.conditions.invalid_traces;
    let bridged = evidence.review.map_or(0, |review| review.missing_gaps_bridged);
    let found = match traces {
        0 if bridged == 0 => return None,
        0 => {
            "Some samples are missing or not numbers, but so few in a row that no window was lost."
                .into()
        }
        _ => format!(
            "About {} held samples that are missing or not numbers. Windows that touch them are \
             blank, and the trend lacks {:.0} % of its own.",
            seconds(traces),
            100.0 * evidence.lost_share()
        ),
    };
    let is_all_lost = evidence.selection.points.is_empty() && traces > 0;
    let level = Level::of(if is_all_lost { 1.0 } else { evidence.lost_share() }, LOST_SHARES);
    let warning = WarningCode::InvalidSamples.with(found).at(level);
    Some(warning.with_remedy("Check the recording, and whatever the signal passed through."))
}

fn rectified(evidence: &Evidence) -> Option<Warning> {
    let seen = &evidence.channel.conditions;
    (seen.rectified_energy > seen.input_energy / 2.0).then(|| {
        WarningCode::Rectified.with(
            "The signal never goes below zero, so it seems to be rectified, and its frequencies are \
             not the muscle's. Record or export the raw EMG.",
        )
    })
}

fn is_mostly_out_of_band(evidence: &Evidence) -> bool {
    let seen = &evidence.channel.conditions;
    seen.out_of_band_energy > seen.input_energy / 2.0
}

fn envelope(evidence: &Evidence) -> Option<Warning> {
    let [low_hz, _] = evidence.band_hz();
    let mdf_hz = evidence.selection.mean(|point| point.mdf_hz)?;
    let is_skirt = mdf_hz < low_hz + WIDEST_SKIRT_HZ.min(SKIRT_SHARE_OF_EDGE * low_hz);
    (is_skirt && is_mostly_out_of_band(evidence)).then(|| {
        WarningCode::Rectified.with(format!(
            "Most of the power lies under {low_hz:.0} Hz, and the band holds only the skirt of that. \
             This is an envelope, a heart or movement, and has no muscle's frequencies. Record or \
             export the raw EMG."
        ))
    })
}

/// A drifting baseline is gone after the band's filter. Hiss reaches into the band.
fn out_of_band(evidence: &Evidence) -> Option<Warning> {
    let [low_hz, high_hz] = evidence.band_hz();
    let (effect, level) = match super::activity::is_as_flat_as_noise(evidence) {
        true => ("and what is inside may be more of the same, and no muscle's", Level::Caution),
        false => ("as with a drifting baseline. It was filtered out", Level::Note),
    };
    is_mostly_out_of_band(evidence).then(|| {
        let found =
            format!("Most of the power lies outside {low_hz:.0}–{high_hz:.0} Hz, {effect}.");
        let warning = WarningCode::OutOfBand.with(found).at(level);
        warning.with_remedy("Check the input, and the amplifier's filters.")
    })
}

fn coarse_values(evidence: &Evidence) -> Option<Warning> {
    let step = evidence.review?.least_step?;
    let [low_hz, high_hz] = evidence.band_hz();
    // Rounding adds a twelfth of the step's square, spread evenly up to half the rate.
    let share_in_band = (high_hz - low_hz) / (evidence.channel.info.sample_rate_hz / 2.0);
    let share = evidence.power_share(step * (share_in_band / 12.0).sqrt());
    (share > LEAST_NOTED_ROUNDING_SHARE).then(|| {
        let warning = WarningCode::CoarseValues.with(format!(
            "The values are rounded to steps of {} {}, which adds noise with about {:.0} % of the \
             power. That raises the frequencies, most where the muscle is weak.",
            figure(step),
            evidence.channel.info.unit,
            100.0 * share.min(1.0)
        ));
        warning
            .at(Level::of(share, ROUNDING_SHARES))
            .with_remedy("Raise the gain, or export more decimals.")
    })
}

fn mains(evidence: &Evidence) -> Option<Warning> {
    let Evidence { channel, settings, .. } = evidence;
    let hz = channel.mains_hz()?;
    let rms = f64::from(channel.conditions.hum_rms) * channel.info.scale;
    let hum = format!("Mains hum at {hz:.0} Hz (RMS up to {} {})", figure(rms), channel.info.unit);
    if !channel.keeps_hum(settings) {
        return Some(WarningCode::Mains.with(format!("{hum} was subtracted.")).at(Level::Note));
    }
    let share = evidence.power_share(rms).min(1.0);
    let warning = WarningCode::Mains.with(format!(
        "{hum} was left in, since Mains is set to {}. It has up to {:.0} % of the power, and pulls \
         the frequencies toward its own.",
        settings.mains,
        100.0 * share
    ));
    Some(warning.at(Level::of(share, HUM_SHARES)).with_remedy("Set Mains to auto."))
}

/// What a signal with so many values a second makes of fatigue, and how much that matters.
#[doc(hidden)]
pub fn fatigue_at_rate(rate_hz: f64) -> (String, Level) {
    let pairs = FALL_READ_AT_RATE.array_windows();
    let read_percent = pairs.rev().find(|[slower, _]| slower[0] <= rate_hz).map_or(
        FALL_READ_AT_RATE[0][1],
        |[slower, faster]| {
            let share = (rate_hz / slower[0]).ln() / (faster[0] / slower[0]).ln();
            slower[1] + share.min(1.0) * (faster[1] - slower[1])
        },
    );
    let words = format!("a true fall of {TRUE_FALL_PERCENT} % reads as about {read_percent:.0} %");
    (words, Level::of(1.0 - read_percent / TRUE_FALL_PERCENT, HIDDEN_SHARES))
}

fn low_sample_rate(evidence: &Evidence) -> Option<Warning> {
    let rate_hz =
        Some(evidence.channel.info.sample_rate_hz).filter(|&hz| hz < LEAST_GOOD_RATE_HZ)?;
    let (effect, level) = fatigue_at_rate(rate_hz);
    let warning = WarningCode::LowSampleRate.with(format!(
        "At {} samples/s the band ends at {:.0} Hz, so frequencies read lower than in other studies, \
         and {effect}.",
        figure(rate_hz),
        evidence.band_hz()[1]
    ));
    Some(warning.at(level).with_remedy("Record at 1,000 samples/s or more."))
}
