//! Warnings about the frames that the trend is fitted to.

use myobench_dsp::Band;

use super::code::{Level, Warning, WarningCode};
use super::evidence::{Check, Evidence};
use crate::SetKind;
use crate::stats::{doubts, noise};

/// White noise this far down raises a median frequency of 80 Hz by about 1.5 Hz.
const LEAST_GOOD_SNR_DB: f64 = 15.0;
/// The share of MDF by which noise may raise it. Under the SNR, most of the signal is noise.
const NOISE_SHIFT_SHARES: [f64; 2] = [0.04, f64::MAX];
const LEAST_USABLE_SNR_DB: f64 = 3.0;
/// The mean frequency of white noise lies halfway up the band. That of the fastest of 29 real
/// muscles lies 0.37 of the way up. In a narrower band than this, a muscle's spectrum is flat too.
const NOISE_SHARE_OF_BAND: f64 = 0.41;
const LEAST_TELLING_TOP_HZ: f64 = 400.0;
/// A heart whose power is this many times all else's, where nothing contracts, is what was recorded.
const LEAST_HEART_OVER_MUSCLE: f64 = 2.0;

/// A quick movement can pass an isometric MVC, but not by this much on average.
const MOST_PERCENT_MVC: f64 = 150.0;

pub(super) const CHECKS: &[Check] =
    &[no_activity, no_rest, low_snr, missed_activity, mixed_levels, over_mvc, dropped_frames];

/// Whether a spectrum with this mean frequency is too flat to be a muscle's.
pub fn is_mean_of_noise(mnf_hz: f64, [low_hz, high_hz]: [f64; 2]) -> bool {
    // A wider band than the usual one holds only the amplifier's own edge besides.
    let noise_hz = low_hz + NOISE_SHARE_OF_BAND * (high_hz.min(Band::default().high_hz) - low_hz);
    high_hz >= LEAST_TELLING_TOP_HZ && mnf_hz > noise_hz
}

pub(super) fn is_as_flat_as_noise(evidence: &Evidence) -> bool {
    let mnf_hz = evidence.selection.mean(|it| it.mnf_hz);
    mnf_hz.is_some_and(|hz| is_mean_of_noise(hz, evidence.band_hz()))
}

/// A muscle that is not quite relaxed cannot be told from a weak hold, but these can.
fn no_activity(evidence: &Evidence) -> Option<Warning> {
    let heartbeat = evidence.review.and_then(|review| review.heartbeat);
    let is_heart =
        heartbeat.is_some_and(|it| evidence.power_share(it.rms) > LEAST_HEART_OVER_MUSCLE);
    // Bursts out of silence have no SNR.
    let mut sets = evidence.review.iter().flat_map(|review| review.sets.iter().flatten());
    let has_repetitions = sets.any(|set| set.kind == SetKind::Repetitions);
    let stands_out = evidence.snr_db.map_or(has_repetitions, |db| db >= LEAST_USABLE_SNR_DB);
    let what = match () {
        () if evidence.snr_db.is_some() && !stands_out => {
            "what is fitted is hardly over the level of rest"
        }
        () if stands_out => return None,
        () if is_heart && !evidence.has_bursts() => "most of the signal is a heartbeat",
        () if is_as_flat_as_noise(evidence) => "the spectrum is as flat as an amplifier's noise",
        () => return None,
    };
    Some(WarningCode::NoActivity.with(format!(
        "No contraction stands out, and {what}. Record two seconds of rest, and then a contraction."
    )))
}

fn no_rest(evidence @ Evidence { channel, settings, .. }: &Evidence) -> Option<Warning> {
    let has_signal = !channel.conditions.is_silent()
        && channel.frames().iter().any(|frame| frame.mdf_hz.is_some());
    (has_signal && !evidence.has_bursts() && !settings.rest_marked).then(|| {
        let covered =
            if settings.fit.span_s.is_some() { "all of its span" } else { "the whole take" };
        WarningCode::NoRest.with(format!(
            "No burst stands out, so the trend covers {covered}, and the level of noise is unknown."
        ))
    })
}

fn low_snr(evidence: &Evidence) -> Option<Warning> {
    let Evidence { channel, selection, spectra, settings, .. } = evidence;
    let snr_db = evidence.snr_db.filter(|&db| db < LEAST_GOOD_SNR_DB)?;
    if doubts::rests_on_weaker_activity(channel, &selection.points) || channel.has_signal_for_rest()
    {
        return None;
    }
    let shift = || {
        let rms = selection.mean(|point| point.rms)?;
        let [first, last] = [&spectra.first, &spectra.last]
            .map(|it| noise::noise_shift_hz(channel, it, rms, settings));
        Some((first? + last?) / 2.0 / selection.mean(|point| point.mdf_hz)?)
    };
    let (effect, level) = match shift() {
        _ if evidence.review.is_some_and(|review| review.noise_subtracted) => {
            ("the frequencies scatter more, though the noise was subtracted".into(), Level::Note)
        }
        Some(share) => {
            let effect = match 100.0 * share {
                percent if percent.abs() < 1.0 => "noise moves MDF by less than 1 %".into(),
                percent => format!("noise moves MDF by about {percent:+.0} %"),
            };
            (effect, Level::of(share.abs(), NOISE_SHIFT_SHARES))
        }
        None => ("noise can shift the frequencies and flatten their trend".into(), Level::Caution),
    };
    let found = format!("The activity is only {snr_db:.0} dB over rest, so {effect}.");
    Some(
        WarningCode::LowSnr
            .with(found)
            .at(level)
            .with_remedy("Record with less noise, or have it subtracted."),
    )
}

fn missed_activity(Evidence { channel, settings, selection, .. }: &Evidence) -> Option<Warning> {
    let missed_s = doubts::missed_activity_s(channel, &selection.points, settings)?;
    Some(WarningCode::MissedActivity.with(format!(
        "About {missed_s:.0} s outside the bursts is as strong as they are, and is not in the trend. \
         Mark a stretch as rest, raise the sensitivity, or fit all frames."
    )))
}

fn mixed_levels(Evidence { channel, settings, selection, .. }: &Evidence) -> Option<Warning> {
    let [length_s, off_hz] = doubts::weak_outliers(channel, &selection.points, settings)?;
    Some(WarningCode::MixedLevels.with(format!(
        "The trend includes about {length_s:.0} s of weak signal that lies {:.0} Hz off the line \
         of the strong signal, and may be rest or noise. Mark a stretch as rest, or choose \
         the span of the fit.",
        off_hz.abs()
    )))
}

fn over_mvc(evidence: &Evidence) -> Option<Warning> {
    let percent =
        100.0 * evidence.selection.mean(|point| point.rms)? / evidence.channel.info.mvc_rms?;
    (percent > MOST_PERCENT_MVC).then(|| {
        WarningCode::Mvc.with(format!(
            "The activity averages {percent:.0} %MVC, so the MVC was not maximal, or had another \
             muscle or gain. The frequencies do not depend on it. Record the MVC again."
        ))
    })
}

fn dropped_frames(&Evidence { dropped_frames, .. }: &Evidence) -> Option<Warning> {
    (dropped_frames > 0).then(|| {
        WarningCode::DroppedFrames.with(format!(
            "{dropped_frames} results were lost because the computer could not keep up. Close \
             other programs, or analyze the recorded file."
        ))
    })
}
