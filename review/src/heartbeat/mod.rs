//! Finds a heartbeat in the EMG, and the wave to subtract.
//!
//! `search` finds the beats:
//!
//! 1. `whitened`, `seed`: level and whiten the signal, and look for slow events that are alike.
//! 2. `template`, `rhythm`: match their mean everywhere, and pick the likeliest run of beats.
//! 3. `lookalikes`: refuse what is not a heart.
//! 4. Step 2 again, with the EMG's level and colour taken from the signal without the beats.
//! 5. `ectopic`, `misfit`: add the beats of other shapes, and note those that fit badly.
//!
//! The wave is then built in `octaves`: the `average` beat, each beat's `variation`, and the
//! `leftover` that no fit explains.

mod average;
mod beat;
mod ectopic;
mod leftover;
mod lookalikes;
mod misfit;
mod octaves;
mod rhythm;
mod search;
mod seed;
mod template;
#[cfg(test)]
mod tests;
mod variation;
mod whitened;

use std::ops::Range;

use myobench_dsp::internal::join;

use super::filter::Butterworth;
use super::series::{Series, Standardized, median};
use super::vector::{add_scaled, dot};
use beat::{QRS_S, SHORTEST_INTERVAL_S};
use search::{FEWEST_BEATS, Found};

/// The pace is taken over so many intervals.
const PACE_INTERVALS: usize = 8;

/// A heartbeat that was found in a signal.
#[derive(Clone, Debug)]
pub struct Heartbeat {
    /// What to subtract from the signal. It has the same length.
    pub wave: Vec<f32>,
    /// The samples of each beat's QRS complex, and of what residue it may leave, in order.
    pub beats: Vec<Range<usize>>,
    /// The lowest and the highest pace.
    pub per_minute: [f64; 2],
    /// Of the wave, within 20 to 500 Hz.
    pub rms: f64,
}

/// It takes five beats to find one.
pub(super) fn find(Standardized { signal, unit }: &Standardized) -> Option<Heartbeat> {
    if signal.seconds() < FEWEST_BEATS as f64 * SHORTEST_INTERVAL_S {
        return None;
    }
    let Found { beats, oddities, intervals_s } = search::beats_in(signal)?;
    let wave = octaves::map(signal, &|octave| {
        let mut wave = average::of(&octave, &beats);
        variation::add(&mut wave, &octave, &beats);
        let leftover = leftover::of(&octave.minus(&wave), &beats, &oddities);
        add_scaled(&mut wave.values, 1.0, &leftover.values);
        wave
    });
    let rms = rms_in_band(&wave);
    if lookalikes::is_evoked(&wave, rms, &intervals_s) {
        return None;
    }
    let usual = beats.iter().map(|it| QRS_S.map(|edge_s| it.time_s + edge_s));
    let all = usual.chain(oddities.iter().map(|it| it.qrs_s));
    Some(Heartbeat {
        beats: merged(all.map(|[from_s, to_s]| signal.indices(from_s, to_s))),
        per_minute: per_minute(&intervals_s),
        rms: unit * rms,
        wave: wave.values.iter().map(|&it| (unit * f64::from(it)) as f32).collect(),
    })
}

/// Medians, so that a missed beat is no slow pace.
fn per_minute(intervals_s: &[f32]) -> [f64; 2] {
    let spans = intervals_s.windows(PACE_INTERVALS.min(intervals_s.len()));
    let paces = spans.map(|it| 60.0 / f64::from(median(it.iter().copied())));
    paces.fold([f64::MAX, 0.0], |[lowest, highest], it| [lowest.min(it), highest.max(it)])
}

fn merged(ranges: impl Iterator<Item = Range<usize>>) -> Vec<Range<usize>> {
    let mut ranges: Vec<_> = ranges.filter(|it| !it.is_empty()).collect();
    ranges.sort_by_key(|it| it.start);
    join(&mut ranges, |last, next| next.start < last.end);
    ranges
}

/// The wave has next to nothing above the band.
fn rms_in_band(wave: &Series) -> f64 {
    /// Four high-passes with this cutoff are together 3 dB down at 20 Hz.
    const CUTOFF_HZ: f64 = 13.2;
    let one = || Butterworth::high_pass(2, CUTOFF_HZ, wave.rate_hz);
    let in_band = one().then(one()).then(one()).then(one()).apply(&wave.values);
    f64::from(dot(&in_band, &in_band) / in_band.len() as f32).sqrt()
}
