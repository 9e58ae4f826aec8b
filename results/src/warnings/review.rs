//! Warnings about what the review found.

use super::code::{Level, Warning, WarningCode};
use super::evidence::{Check, Evidence};
use super::input::LOST_SHARES;
use crate::stats::noise;
use crate::{Reason, figure};

/// The noise's part in a trend is worth a warning from this share of the change, of the initial
/// value, and of the change's own margin of error.
const LEAST_SHARE_OF_CHANGE: f64 = 0.15;
const LEAST_SHARE_OF_INITIAL: f64 = 0.02;
const LEAST_SHARE_OF_DOUBT: f64 = 0.5;

/// What is left of a subtracted heart with this many times the muscle's power moves MDF by 2 %. At
/// the second, it is most of what is measured.
const SUBTRACTED_HEART_SHARES: [f64; 2] = [12.0, 30.0];
/// One that stays lowers MDF by about 1 % at the first share of the power, and by a third at the second.
const HEART_SHARES: [f64; 2] = [0.01, 0.3];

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

fn heartbeat(evidence: &Evidence) -> Option<Warning> {
    let found = evidence.review?.heartbeat?;
    let share = evidence.power_share(found.rms);
    let unit = &evidence.channel.info.unit;
    let heart = format!("A heartbeat ({}, RMS {} {unit})", found.pace(), figure(found.rms));
    let (fate, level) = match (found.subtracted, Level::of(share, SUBTRACTED_HEART_SHARES)) {
        (true, Level::Note) => ("was subtracted.".into(), Level::Note),
        (true, level) => (
            format!(
                "was subtracted, but had {share:.0} times the power of all else, so what is left of it is measured too."
            ),
            level,
        ),
        (false, _) => {
            let fate = format!(
                "was left in, with about {:.0} % of the power. It lowers the frequencies, can hide \
                 or reverse their trend, and may be counted as bursts.",
                100.0 * share.min(1.0)
            );
            (fate, Level::of(share, HEART_SHARES))
        }
    };
    let remedy = match found.subtracted {
        true => "Put the electrodes closer together, and across the line to the heart.",
        false => "Have it subtracted.",
    };
    Some(WarningCode::Heartbeat.with(format!("{heart} {fate}")).at(level).with_remedy(remedy))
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
    let lost = evidence.lost_share();
    let cost = if lost > 0.0 {
        format!(" That is {:.0} % of the trend's.", 100.0 * lost)
    } else {
        "".into()
    };
    let warning = WarningCode::Artefacts.with(found + &cost).at(Level::of(lost, LOST_SHARES));
    (!remedies.is_empty()).then(|| warning.with_remedy(remedies.trim()))
}

fn noise_floor(Evidence { channel, settings, fatigue, spectra, .. }: &Evidence) -> Option<Warning> {
    let fatigue = fatigue.filter(|_| !channel.has_signal_for_rest())?;
    let noise_hz = noise::change_from_noise_hz(channel, fatigue, spectra, settings)?;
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
