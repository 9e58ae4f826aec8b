//! Other things recur at a heart's pace too. Each test here tells one kind of them from a heart.

use std::f64::consts::TAU;

use num_complex::Complex64;

use super::beat::{Beat, QRS_S};
use super::rhythm::Rhythm;
use super::template::{Match, Template};
use crate::correlate::correlated;
use crate::numbers::quantile;
use crate::series::{Series, fade, median};
use crate::vector::dot;

/// A motor unit or a tremor fires between the supposed beats as well, and clicks and bursts of noise
/// match the template upside down as often as upright.
pub(super) fn fires_between_beats(rhythm: &Rhythm, template: Template) -> bool {
    /// The log-likelihood ratio of a match that chance seldom brings.
    const PLAIN_EVIDENCE: f32 = 4.0;
    /// A beat matches its own ringing too, but near by and smaller.
    const RINGING_S: f64 = 0.07;
    const RINGING_SIZE: f32 = 0.7;
    const MOST_PER_BEAT: f64 = 0.35;
    let is_plain = |it: &&Match| it.evidence > PLAIN_EVIDENCE && it.beat.size > RINGING_SIZE;
    let times_s: Vec<f64> = rhythm.times_s().collect();
    let is_between = |it: &&Match| {
        let next = times_s.partition_point(|&time_s| time_s < it.beat.time_s - RINGING_S);
        times_s.get(next).is_none_or(|&time_s| time_s > it.beat.time_s + RINGING_S)
    };
    let matches = [template.matches(), template.inverted().matches()].concat();
    let between = matches.iter().filter(is_plain).filter(is_between).count();
    let on = rhythm.matches().filter(is_plain).count();
    between as f64 > MOST_PER_BEAT * on as f64
}

/// Knocks come at any time. Even in atrial fibrillation, one interval is like the next; with
/// ectopic beats in a pattern, it is like the second or third next.
pub(super) fn is_erratic(rhythm: &Rhythm) -> bool {
    /// This share of the intervals change by less than this, as the log of their ratio. Intervals
    /// that scatter by 25 % give 0.16, and random ones twice that.
    const STEADY_SHARE: f64 = 0.35;
    const LARGEST_CHANGE: f32 = 0.21;
    /// A pattern takes this many intervals to show, for each of its own.
    const REPEATS: usize = 4;
    let times_s: Vec<f64> = rhythm.times_s().collect();
    let logs: Vec<f32> = times_s.array_windows().map(|[a, b]| (b - a).ln() as f32).collect();
    let change = |lag: usize| {
        quantile(logs.iter().zip(&logs[lag..]).map(|(a, b)| (a - b).abs()), STEADY_SHARE)
    };
    (1..=3).filter(|lag| logs.len() >= REPEATS * lag).all(|lag| change(lag) > LARGEST_CHANGE)
}

/// A heart never pauses, so a few beats do not count if they are missing where they would be plain.
pub(super) fn pauses(rhythm: &Rhythm, template: &Template, seconds: f64) -> bool {
    /// A run this long needs no more proof. The electrodes may have been put on late.
    const CONVINCING_RUN: usize = 20;
    const STEP_S: f64 = 0.25;
    const PLAIN_CLARITY: f32 = 25.0;
    /// A run accounts for this long before its first beat and after its last.
    const MARGIN_S: f64 = 0.5;
    const LEAST_SHARE: f64 = 0.6;
    let spans_s: Vec<_> = (rhythm.runs.iter().filter(|run| run.len() > 1))
        .map(|run| run[0].beat.time_s - MARGIN_S..run[run.len() - 1].beat.time_s + MARGIN_S)
        .collect();
    let times_s = (0..(seconds / STEP_S) as usize).map(|it| it as f64 * STEP_S);
    let is_covered = |time_s: &f64| spans_s.iter().any(|it| it.contains(time_s));
    let (covered, open): (Vec<f64>, Vec<f64>) = times_s.partition(is_covered);
    let missing = open.iter().filter(|&&it| template.clarity_at(it) > PLAIN_CLARITY).count();
    rhythm.longest_run() < CONVINCING_RUN
        && (covered.len() as f64) < LEAST_SHARE * (covered.len() + missing) as f64
}

/// Footfalls and the starts of bursts keep time with the muscle, and a heart does not. Both feet
/// land for each burst of a leg, so a cycle is two beats. `rest` is the signal without `wave`.
pub(super) fn keeps_time_with_the_emg(rest: &Series, wave: &Series, beats: &[Beat]) -> bool {
    const EMG_FROM_HZ: f64 = 30.0;
    /// The EMG's power is compared between so many parts of the cycle.
    const PARTS: usize = 16;
    const LARGEST_RATIO: f32 = 4.0;
    /// A real heart at 250 samples/s leaves 0.07 of its power, and brief bursts 0.7 or more.
    const LEFT_OF_A_BEAT: f32 = 0.25;
    let emg = rest.high_passed(EMG_FROM_HZ);
    let cycle_s =
        f64::from(median(beats.array_windows().map(|[a, _, c]| (c.time_s - a.time_s) as f32)));
    let part_s = cycle_s / PARTS as f64;
    let powers = |series: &Series, part: usize| -> Vec<f32> {
        let from_s = |beat: &Beat| beat.time_s + (part as f64 - 0.5) * part_s;
        let between = |from_s: f64| series.power_between(from_s, from_s + part_s);
        beats.iter().step_by(2).map(from_s).filter_map(between).collect()
    };
    // The loudest part is loud in nearly every cycle, and the quietest is quiet in most. A part
    // counts only if much is left in it beside what was taken off, which is not so of a true beat.
    let is_not_the_beat = |part: &usize| {
        quantile(powers(rest, *part), 0.25) > LEFT_OF_A_BEAT * median(powers(wave, *part))
    };
    let loud = |part: usize| quantile(powers(&emg, part), 0.25);
    let quiet = |part: usize| median(powers(&emg, part));
    (0..PARTS).filter(is_not_the_beat).map(loud).fold(0.0, f32::max)
        > LARGEST_RATIO * (0..PARTS).map(quiet).fold(f32::MAX, f32::min)
}

/// A knock on a cable is the impulse response of a damped resonance, which no QRS complex is.
pub(super) fn is_a_knock(wave: &Series, beats: &[Beat], drift_hz: f64) -> bool {
    const RESONANCES_HZ: std::ops::Range<u8> = 6..36;
    const QUALITIES: [f64; 6] = [1.5, 2.0, 2.7, 4.0, 6.0, 10.0];
    /// The share of the beat's energy that the response must explain, over this time.
    const LEAST_FIT: f32 = 0.975;
    const COMPARED_S: [f64; 2] = [-0.1, 0.25];
    const LARGEST_SHIFT_S: f64 = 0.1;
    let len = wave.count(COMPARED_S[1] - COMPARED_S[0]);
    let beat = wave.piece(clearest_s(beats) + COMPARED_S[0], len);
    let fit = |hz: f64, quality: f64| {
        let response = (0..len + wave.count(LARGEST_SHIFT_S)).map(|index| {
            let angle = TAU * hz * (index as f64 / wave.rate_hz + COMPARED_S[0]).max(0.0);
            (angle.sin() * (-angle / (2.0 * quality)).exp()) as f32
        });
        let response = wave.with(response.collect()).high_passed(drift_hz).values;
        let products = correlated(&response, &beat).into_iter().zip(response.windows(len));
        products.map(|(product, part)| product * product / dot(part, part)).fold(0.0, f32::max)
    };
    let fits = RESONANCES_HZ.flat_map(|hz| QUALITIES.map(|quality| fit(hz.into(), quality)));
    let best = fits.fold(0.0, f32::max) / dot(&beat, &beat);
    best > LEAST_FIT
}

/// An evoked response follows the spike of its stimulus, and a stimulator keeps perfect time.
pub(super) fn is_evoked(wave: &Series, rms_in_band: f64, intervals_s: &[f32]) -> bool {
    /// A heart has less than this share of its power so high.
    const FROM_HZ: f64 = 250.0;
    const LARGEST_SHARE: f64 = 0.002;
    const STEADY_S: f32 = 0.001;
    let has_spike = || {
        let high = wave.high_passed(FROM_HZ).power_between(0.0, wave.seconds()).unwrap_or(0.0);
        f64::from(high) > LARGEST_SHARE * rms_in_band.powi(2)
    };
    median(intervals_s.array_windows().map(|[a, b]| (a - b).abs())) < STEADY_S && has_spike()
}

fn clearest_s(beats: &[Beat]) -> f64 {
    // The first and the last may be cut.
    let inner = &beats[1..beats.len() - 1];
    inner.iter().max_by(|a, b| a.clarity.total_cmp(&b.clarity)).map_or(0.0, |it| it.time_s)
}

/// A motor unit's potential, an M-wave and a stimulus are all sharper than a QRS complex.
pub(super) fn is_too_sharp(wave: &Series, beats: &[Beat]) -> bool {
    /// Most amplifiers cut below this, so that only the power above it can be compared.
    const FROM_HZ: usize = 20;
    const STEP_HZ: usize = 2;
    const HIGHEST_MEDIAN_HZ: f64 = 46.0;
    const FADE_S: f64 = 0.04;
    let len = wave.count(QRS_S[1] - QRS_S[0]);
    let qrs = wave.rough_piece(clearest_s(beats) + QRS_S[0], len);
    let power_at = |hz: f64| {
        let terms = qrs.iter().enumerate().map(|(index, value)| {
            let faded = value * fade(index.min(len - 1 - index) as f64 / wave.rate_hz / FADE_S);
            Complex64::from_polar(faded.into(), TAU * hz * index as f64 / wave.rate_hz)
        });
        terms.sum::<Complex64>().norm_sqr()
    };
    let frequencies_hz = (FROM_HZ..wave.rate_hz as usize / 2).step_by(STEP_HZ).map(|it| it as f64);
    let [mut below, mut above] = [0.0; 2];
    for hz in frequencies_hz {
        *(if hz <= HIGHEST_MEDIAN_HZ { &mut below } else { &mut above }) += power_at(hz);
    }
    above >= below
}
