//! Warnings about the signal as it came in.

use super::code::{Warning, WarningCode};
use super::evidence::{Check, Evidence};
use crate::figure;

const LEAST_GOOD_RATE_HZ: f64 = 1000.0;
const LEAST_USEFUL_TOP_HZ: f64 = 150.0;
const TRACES_PER_SECOND: f64 = 10.0;

pub(super) const CHECKS: &[Check] =
    &[silent, clipping, invalid_samples, out_of_band, rectified, mains, low_sample_rate];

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
    let when = match seen.clipped_traces {
        0 if seen.clipped_responses => "during responses".into(),
        0 => return None,
        traces => format!("in stretches that add up to {}", seconds(traces)),
    };
    Some(WarningCode::Clipping.with(format!(
        "The input clipped {when}, which raises the frequencies and lowers the RMS. Turn the gain down."
    )))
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
            "About {} held samples that are missing or not numbers. Windows that touch them are blank.",
            seconds(traces)
        ),
    };
    let remedy = "Check the recording, and whatever the signal passed through.";
    Some(WarningCode::InvalidSamples.with(format!("{found} {remedy}")))
}

fn out_of_band(evidence: &Evidence) -> Option<Warning> {
    let seen = &evidence.channel.conditions;
    let [low_hz, high_hz] = evidence.band_hz();
    (seen.out_of_band_energy > seen.input_energy / 2.0).then(|| {
        WarningCode::OutOfBand.with(format!(
            "Most of the power lies outside {low_hz:.0}–{high_hz:.0} Hz, so this may not be EMG. \
             Check the electrodes' contact, loose cables and the amplifier's filters."
        ))
    })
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

fn mains(evidence: &Evidence) -> Option<Warning> {
    let seen = &evidence.channel.conditions;
    let info = &evidence.channel.info;
    let hz = seen.mains_hz()?;
    let fate = match seen.hum_stayed {
        true => "was left in, and pulls the frequencies toward it. Have it subtracted, and check",
        false => "was subtracted. To have less of it, check",
    };
    Some(WarningCode::Mains.with(format!(
        "Mains hum at {hz:.0} Hz (RMS up to {} {}) {fate} the reference electrode and keep \
         power cables away.",
        figure(f64::from(seen.hum_rms) * info.scale),
        info.unit
    )))
}

fn low_sample_rate(evidence: &Evidence) -> Option<Warning> {
    let rate_hz = evidence.channel.info.sample_rate_hz;
    let [_, high_hz] = evidence.band_hz();
    let effect = match high_hz < LEAST_USEFUL_TOP_HZ {
        true => {
            "which is about where a muscle's median lies. Half the spectrum is cut off or folded \
             down, so MDF reads far too low and shows only a part of any fatigue"
        }
        false => "so frequencies read lower than in other studies",
    };
    (rate_hz < LEAST_GOOD_RATE_HZ).then(|| {
        WarningCode::LowSampleRate.with(format!(
            "At {} samples/s the band ends at {high_hz:.0} Hz, {effect}. Record at 1,000 samples/s \
             or more.",
            figure(rate_hz)
        ))
    })
}
