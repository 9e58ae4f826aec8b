//! Edges that the detector found in what cleaning left behind.

use myobench_dsp::KnownBurst;
use myobench_dsp::internal::join;
use myobench_results::LeftOut;

use crate::spans::touching;

/// The filters take this long to fall silent in a gap, and to recover after it.
const SETTLING_S: f64 = 0.15;

/// What subtraction leaves of a heartbeat can still trip the detector.
pub fn drop_beats(bursts: &mut Vec<KnownBurst>, beats_s: &[[f64; 2]]) {
    bursts.retain(|burst| {
        let beat = touching(beats_s, [burst.onset_s, burst.offset_s]);
        !beat.is_some_and(|[from_s, to_s]| from_s <= burst.onset_s && burst.offset_s <= to_s)
    });
}

/// A burst that ends where samples are lost, and begins again where they return, is one burst.
pub fn join_across_gaps(bursts: &mut Vec<KnownBurst>, left_out: &[LeftOut]) {
    let gaps_s: Vec<_> = left_out.iter().map(|it| it.span_s).collect();
    join(bursts, |last, next| {
        touching(&gaps_s, [last.offset_s, next.onset_s]).is_some_and(|[from_s, to_s]| {
            (from_s - last.offset_s).abs() < SETTLING_S && (next.onset_s - to_s).abs() < SETTLING_S
        })
    });
}
