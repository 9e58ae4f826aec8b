//! The limits of what recorded a signal: where it clips, and how coarse its values are.

use super::numbers::len_of;
use crate::Result;
use crate::kept::Spool;

/// A sample lies at a limit if it is within this share of the range from it. That allows for a
/// decimator's ripple on a flat top.
const NEAR_LIMIT_SHARE: f32 = 0.01;
/// The steps are looked at in so many pieces of this many samples.
const PIECES: usize = 32;
const PIECE_LEN: usize = 128;

/// Of the samples within `active_s`, for a signal that is known to have clipped.
pub fn clipped_share(signal: &Spool, rate_hz: f64, active_s: &[[f64; 2]]) -> Result<Option<f64>> {
    let blocks = || {
        let spans = active_s.iter().map(|span_s| span_s.map(|time_s| len_of(time_s, rate_hz)));
        spans.flat_map(|[start, end]| signal.blocks(start..end))
    };
    let [mut lowest, mut highest] = [f32::MAX, f32::MIN];
    for block in blocks() {
        for sample in block?.into_iter().filter(|sample| sample.is_finite()) {
            [lowest, highest] = [lowest.min(sample), highest.max(sample)];
        }
    }
    let margin = NEAR_LIMIT_SHARE * (highest - lowest);
    let [mut clipped, mut all] = [0; 2];
    for block in blocks() {
        let block = block?;
        clipped +=
            block.iter().filter(|&&it| it <= lowest + margin || it >= highest - margin).count();
        all += block.len();
    }
    Ok((all > 0).then(|| clipped as f64 / all as f64))
}

/// The smallest step between neighbouring samples, if they ever change.
pub fn least_step(signal: &Spool) -> Result<Option<f64>> {
    let mut least = f32::INFINITY;
    for start in (0..PIECES).map(|piece| piece * signal.len() / PIECES) {
        let samples = signal.read(start..start + PIECE_LEN)?;
        let steps = samples.array_windows().map(|[a, b]| (b - a).abs());
        least = steps.filter(|&step| step > 0.0).fold(least, f32::min);
    }
    Ok(least.is_finite().then_some(least.into()))
}
