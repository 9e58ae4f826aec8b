//! Warnings about what the review found.

use super::code::{Warning, WarningCode};
use super::evidence::{Check, Evidence};
use crate::{Reason, figure};

/// The noise's part in a trend is worth a warning from this share of the change, of the initial
/// value, and of the change's own margin of error.
const LEAST_SHARE_OF_CHANGE: f64 = 0.15;
const LEAST_SHARE_OF_INITIAL: f64 = 0.02;
const LEAST_SHARE_OF_DOUBT: f64 = 0.5;

pub(super) const CHECKS: &[Check] =
    &[not_reviewed, heartbeat, artefacts, noise_floor, no_noise_to_subtract];

fn not_reviewed(evidence: &Evidence) -> Option<Warning> {
    let remedy = match evidence.keeps_signal {
        true => "`myobench report` on this folder finishes the job.",
        false => "No signal was kept, so analyze the recorded file.",
    };
    (evidence.settings.review.is_some() && evidence.review.is_none()).then(|| {
        WarningCode::NotReviewed.with(format!(
            "These results are provisional: the take has not been reviewed, so a heartbeat or an \
             artefact may be in its trend. {remedy}"
        ))
    })
}

fn heartbeat(Evidence { review, channel, .. }: &Evidence) -> Option<Warning> {
    let found = (*review)?.heartbeat?;
    let fate = match found.subtracted {
        true => "was subtracted. To have less of it,",
        false => {
            "was left in. It lowers the frequencies, can hide or reverse their trend, and may be \
             counted as bursts. Have it subtracted, or"
        }
    };
    Some(WarningCode::Heartbeat.with(format!(
        "A heartbeat ({}, RMS {} {}) {fate} put the electrodes closer together, and across the line \
         to the heart.",
        found.pace(),
        figure(found.rms),
        channel.info.unit
    )))
}

fn artefacts(evidence: &Evidence) -> Option<Warning> {
    let review = evidence.review?;
    let found = Some(review.artefacts_in_words()).filter(|found| !found.is_empty())?;
    // Missing samples have a warning of their own.
    let has_frozen = review.gaps_bridged > review.missing_gaps_bridged;
    let has = |reason| review.total(reason).0 > 0;
    let remedies = [
        (has(Reason::Knock), " Tape the cables down."),
        (
            has(Reason::Spike) || review.spikes_repaired > 0,
            " Check the contacts, and keep static and switched loads away.",
        ),
        (
            has(Reason::DropOut) || has_frozen,
            " Use a larger buffer, or bring a wireless receiver closer.",
        ),
        (has(Reason::Stimuli), " Measure a stimulated muscle by its evoked responses."),
    ];
    let remedies: String = remedies.into_iter().filter(|it| it.0).map(|it| it.1).collect();
    (!remedies.is_empty()).then(|| WarningCode::Artefacts.with(format!("{found}{remedies}")))
}

fn noise_floor(Evidence { channel, settings, fatigue, spectra, .. }: &Evidence) -> Option<Warning> {
    let fatigue = (*fatigue)?;
    let noise_hz = channel.change_from_noise_hz(fatigue, spectra, settings)?;
    let change_hz = fatigue.final_mdf_hz - fatigue.initial_mdf_hz;
    let [from_s, to_s] = fatigue.span_s;
    let doubt_hz = fatigue.line.slope_margin * (to_s - from_s);
    let least_hz = (LEAST_SHARE_OF_CHANGE * change_hz.abs())
        .max(LEAST_SHARE_OF_INITIAL * fatigue.initial_mdf_hz)
        .max(LEAST_SHARE_OF_DOUBT * doubt_hz);
    (noise_hz.abs() > least_hz).then(|| {
        WarningCode::NoiseFloor.with(format!(
            "MDF changed by {change_hz:+.1} Hz, and the noise floor could account for {noise_hz:+.1} Hz \
             of that, since its share of the signal changes. Have the noise subtracted, or record \
             with less of it."
        ))
    })
}

fn no_noise_to_subtract(Evidence { review, settings, .. }: &Evidence) -> Option<Warning> {
    (settings.review?.subtract_noise && !(*review)?.noise_subtracted).then(|| {
        WarningCode::NoiseFloor.with(
            "No noise was subtracted, since the take has no rest to measure it in. Start with two \
             seconds of rest.",
        )
    })
}
