//! Fills damaged stretches with the signal beside them, mirrored.
//!
//! Zeros or a straight line would look like rest to the detector, and a step would make the filters
//! ring. A mirror image has the level and the spectrum of its surroundings, and joins on without a
//! step. No frame that is reported holds more than a few hundredths of a second of it.

use std::ops::Range;

use myobench_dsp::internal::join;

use super::Damage;

/// The images from both sides are faded into each other over this many samples.
const FADE_LEN: f32 = 16.0;

pub fn patch(samples: &mut [f32], damage: &[Damage]) {
    let mut gaps: Vec<_> = damage.iter().map(|damage| damage.samples.clone()).collect();
    gaps.sort_by_key(|gap| gap.start);
    join(&mut gaps, |last, next| next.start <= last.end);
    for (index, gap) in gaps.iter().enumerate() {
        let sound_end = gaps.get(index + 1).map_or(samples.len(), |next| next.start);
        fill(&mut samples[..sound_end], gap.clone());
    }
}

/// All of `samples` but the `gap` is sound.
fn fill(samples: &mut [f32], gap: Range<usize>) {
    let (before, rest) = samples.split_at_mut(gap.start);
    let (inside, after) = rest.split_at_mut(gap.len());
    let middle = (gap.len() as f32 - 1.0) / 2.0;
    let fade_len = FADE_LEN.min(gap.len() as f32 + 1.0);
    for (at, sample) in inside.iter_mut().enumerate() {
        let left = bounce(at, before.len()).map(|back| before[before.len() - 1 - back]);
        let right = bounce(gap.len() - 1 - at, after.len()).map(|ahead| after[ahead]);
        let share_of_right = (0.5 + (at as f32 - middle) / fade_len).clamp(0.0, 1.0);
        *sample = match (left, right) {
            (Some(left), Some(right)) => left + share_of_right * (right - left),
            _ => left.or(right).unwrap_or(0.0),
        };
    }
}

/// Where one is after `steps`, walking to and fro over `len` samples.
fn bounce(steps: usize, len: usize) -> Option<usize> {
    let place = steps.checked_rem(2 * len)?;
    Some(place.min(2 * len - 1 - place))
}

#[cfg(test)]
mod tests {
    use myobench_reference::{assert_near, db, rms};

    use super::super::test_signals::{RMS, hold};
    use super::*;

    #[test]
    fn one_sample_is_interpolated_and_a_long_gap_keeps_the_level() {
        let repaired =
            |samples: Range<usize>| Damage::left_out(samples, myobench_results::Reason::Spike);
        let mut short = [f32::NAN, 1.0, 99.0, 3.0, f32::NAN];
        patch(&mut short, &[repaired(4..5), repaired(2..3), repaired(0..1)]);
        assert_eq!(short, [1.0, 1.0, 2.0, 3.0, 3.0]);

        let mut samples = hold(1, 80.0);
        samples[20_000..22_000].fill(f32::NAN);
        patch(&mut samples, &[repaired(20_000..21_500), repaired(21_000..22_000)]);
        assert_near!(db(rms(&samples[20_000..22_000]) / RMS), 0.0, 1.0);
    }
}
