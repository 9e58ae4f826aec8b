//! Checks the frames of a trend in hindsight. A detector that decides as it goes can take a weak
//! contraction for rest, or loud rest for a contraction.

use super::Point;
use crate::{Channel, FitFrames, FrameRow, Line, Settings, median};

/// Less than this, or than this share of the frames, moves no trend much.
const LEAST_S: f64 = 2.0;
const LEAST_SHARE: f64 = 0.05;
/// A frame is weak at 10 dB under the RMS that a tenth of the frames pass. A real hold swings by 6.
const WEAK_SHARE: f32 = 0.316;
const FURTHEST_OFF_SHARE: f64 = 0.15;
/// A frame is as strong as others within 3 dB of their median.
const AS_STRONG_SHARE: f64 = 0.7;
/// The middle of a burst is stronger than a window over all of it.
const BURST_OVER_WINDOW: f64 = 0.85;

/// A third of such a frame is the floor. If that were white noise, its MDF would be a third higher.
const NEAR_REST_DB: f32 = 5.0;
const SAME_SPECTRUM_SHARE: f64 = 0.1;

/// The time that `count` frames stand for, if it matters beside `fitted` others.
fn notable_s(count: usize, fitted: usize, step_s: f64) -> Option<f64> {
    let length_s = count as f64 * step_s;
    (length_s >= LEAST_S && count as f64 >= LEAST_SHARE * fitted as f64).then_some(length_s)
}

fn frame_step_s(channel: &Channel, settings: &Settings) -> f64 {
    settings.hop_s * channel.frames.stride() as f64
}

/// For how long windows clear of all bursts were as strong as the fitted ones.
pub(crate) fn missed_activity_s(
    channel: &Channel,
    fitted: &[Point],
    settings: &Settings,
) -> Option<f64> {
    let has_bursts = !channel.bursts.is_empty() || channel.open_onset_s().is_some();
    if !has_bursts || settings.fit.frames == FitFrames::All {
        return None;
    }
    let frames_rms = median(fitted.iter().filter_map(|it| it.rms.map(f64::from)))?;
    // The window around a short burst is mostly rest, so the bursts have a say too.
    let bursts_rms = median(channel.bursts.iter().filter_map(|it| it.rms.map(f64::from)));
    let least_rms = AS_STRONG_SHARE * frames_rms.max(BURST_OVER_WINDOW * bursts_rms.unwrap_or(0.0));
    let [from_s, to_s] = settings.fit.span_s.unwrap_or([0.0, f64::MAX]);
    let half_s = settings.window_s / 2.0;
    let choice = channel.choice(settings);
    let is_missed = |frame: &&FrameRow| {
        (from_s..to_s).contains(&frame.time_s)
            && choice.reason_against(frame).is_some()
            && frame.rms.is_some_and(|rms| f64::from(rms) >= least_rms)
            && !channel.has_passing_hum(frame.flags, settings)
            && channel
                .next_onset_s(frame.time_s - half_s)
                .is_none_or(|it| it > frame.time_s + half_s)
    };
    notable_s(
        channel.frames().iter().filter(is_missed).count(),
        fitted.len(),
        frame_step_s(channel, settings),
    )
}

/// Whether what counts as rest has the activity's own spectrum, as the troughs of cyclic effort
/// and muscle tone do. Such a floor cannot shift the frequencies.
pub(crate) fn rests_on_weaker_activity(channel: &Channel, fitted: &[Point]) -> bool {
    let near_rest =
        channel.frames().iter().filter(|it| it.snr_db.is_some_and(|db| db < NEAR_REST_DB));
    let over_nearest_fitted = |frame: &FrameRow| {
        let next = fitted.partition_point(|it| it.time_s < frame.time_s);
        let nearest = fitted.get(next).or(fitted.last())?;
        let is_apart = nearest.time_s != frame.time_s;
        is_apart.then_some(f64::from(frame.mdf_hz? / nearest.mdf_hz?))
    };
    let ratio = median(near_rest.filter_map(over_nearest_fitted));
    ratio.is_some_and(|ratio| (ratio - 1.0).abs() < SAME_SPECTRUM_SHARE)
}

/// For how long fitted frames were weak, and how far their median frequency is off the line
/// through the others, if that is far.
pub(crate) fn weak_outliers(
    channel: &Channel,
    fitted: &[Point],
    settings: &Settings,
) -> Option<[f64; 2]> {
    let mut levels: Vec<_> = fitted.iter().filter_map(|frame| frame.rms).collect();
    let high_at = levels.len().checked_sub(1)? * 9 / 10;
    let weak_rms = WEAK_SHARE * *levels.select_nth_unstable_by(high_at, f32::total_cmp).1;
    let points = |is_weak: bool| -> Vec<[f64; 2]> {
        let frames = fitted.iter().filter(|frame| (frame.rms < Some(weak_rms)) == is_weak);
        frames.filter_map(|frame| Some([frame.time_s, frame.mdf_hz?.into()])).collect()
    };
    let weak = points(true);
    let length_s = notable_s(weak.len(), fitted.len(), frame_step_s(channel, settings))?;
    let line = Line::fit(&points(false), settings.window_s)?;
    let off_hz = median(weak.iter().map(|&[time_s, hz]| hz - line.at(time_s)))?;
    let doubt_hz = median(weak.iter().map(|&[time_s, _]| line.margin_at(time_s)))?;
    (off_hz.abs() > FURTHEST_OFF_SHARE * line.centre[1] + doubt_hz).then_some([length_s, off_hz])
}
