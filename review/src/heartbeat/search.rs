//! Finds the beats, at a low rate. On a signal without a heart it gives up early.

use super::beat::{Beat, Oddity, SHORTEST_INTERVAL_S};
use super::rhythm::Rhythm;
use super::template::Template;
use super::whitened::Whitened;
use super::{average, ectopic, lookalikes, misfit, octaves, seed};
use crate::series::{Series, median};
use crate::sinc::low_pass_taps;
use crate::vector::add_scaled;

/// The search runs at no less than this rate, on what lies above the drift.
const SEARCH_RATE_HZ: f64 = 400.0;
const DRIFT_HZ: f64 = 5.0;
/// Fewer beats in a row show no rhythm.
pub(super) const FEWEST_BEATS: usize = 5;
/// The log-likelihood ratio that the beats must reach, with a template from a few events, and then
/// from all that this one led to. A template fits the noise that it was made of, so these are high.
const LEAST_EVIDENCE: [f64; 3] = [10.0, 25.0, 35.0];
/// About what the uncertainty of the rhythm costs, so that a known heart is followed through EMG.
const REWARD_PER_S: f64 = 3.0;
/// A little under 40 a minute.
const LONGEST_USUAL_INTERVAL_S: f32 = 1.7;

pub(super) struct Found {
    /// Those of the usual shape, in order.
    pub beats: Vec<Beat>,
    pub oddities: Vec<Oddity>,
    /// Between all beats, whatever their shape.
    pub intervals_s: Vec<f32>,
}

pub(super) fn beats_in(signal: &Series) -> Option<Found> {
    let searched = for_search(signal);
    let whitened = Whitened::new(&searched, None);
    (seed::groups(&whitened).into_iter())
        .filter_map(|times_s| suspect(&searched, &whitened, times_s))
        .find_map(|beats| confirm(&searched, &beats))
}

fn for_search(signal: &Series) -> Series {
    /// The filter's cutoff as a share of the new rate, and its reach in the new samples.
    const CUTOFF_SHARE: f64 = 0.45;
    const REACH: usize = 3;
    let factor = ((signal.rate_hz / SEARCH_RATE_HZ) as usize).max(1);
    let taps = low_pass_taps(CUTOFF_SHARE / factor as f64, REACH * factor);
    signal.decimated(factor, &taps).high_passed(DRIFT_HZ)
}

/// The beats that these events lead to, if they could be a heart's.
fn suspect(searched: &Series, whitened: &Whitened, mut times_s: Vec<f64>) -> Option<Vec<Beat>> {
    let mut last = None;
    for least_evidence in LEAST_EVIDENCE {
        let template = Template::learn(whitened, times_s);
        let rhythm = Rhythm::follow(&template.matches(), 0.0);
        if rhythm.evidence < least_evidence {
            return None;
        }
        let lag_s = qrs_lag_s(searched, &rhythm);
        times_s = rhythm.times_s().map(|it| it + lag_s).collect();
        last = Some((rhythm, template));
    }
    let (rhythm, template) = last?;
    let is_refused = rhythm.longest_run() < FEWEST_BEATS
        || lookalikes::fires_between_beats(&rhythm, template)
        || lookalikes::is_erratic(&rhythm);
    (!is_refused).then(|| rhythm.matches().map(|it| it.beat).collect())
}

/// All the beats, if the suspected ones are a heart's.
fn confirm(searched: &Series, suspected: &[Beat]) -> Option<Found> {
    let mean_wave = |beats: &[Beat]| octaves::map(searched, &|octave| average::of(&octave, beats));
    let wave = mean_wave(suspected);
    let rest = searched.minus(&wave);
    if lookalikes::is_too_sharp(&wave, suspected)
        || lookalikes::is_a_knock(&wave, suspected, DRIFT_HZ)
        || lookalikes::keeps_time_with_the_emg(&rest, &wave, suspected)
    {
        return None;
    }
    let whitened = Whitened::new(searched, Some(&rest));
    let template = Template::learn(&whitened, suspected.iter().map(|it| it.time_s));
    let matches = template.matches();
    let rhythm = Rhythm::follow(&matches, REWARD_PER_S);
    if rhythm.longest_run() < FEWEST_BEATS
        || lookalikes::pauses(&Rhythm::follow(&matches, 0.0), &template, searched.seconds())
    {
        return None;
    }
    let mut beats: Vec<Beat> = rhythm.matches().map(|it| it.beat).collect();
    template.refine(&mut beats);
    let wave = mean_wave(&beats);
    let rest = searched.minus(&wave);
    let ectopics_s = ectopic::times_s(&rest, &wave, &beats);
    let intervals_s = intervals_s(&beats, &ectopics_s);
    let mut oddities = misfit::all(&rest, &wave, &beats);
    oddities.extend(ectopic::oddities(&rest, &ectopics_s));
    let is_fast_enough = median(intervals_s.iter().copied()) < LONGEST_USUAL_INTERVAL_S;
    is_fast_enough.then_some(Found { beats, oddities, intervals_s })
}

/// How long after these beats' times their QRS complex has most power. The events that stood out
/// may have been its flank, or the T wave.
fn qrs_lag_s(searched: &Series, rhythm: &Rhythm) -> f64 {
    /// Above the T wave.
    const FROM_HZ: f64 = 15.0;
    const CORE_S: f64 = 0.04;
    /// A peak is looked for this near. One that is farther off must be this many times as strong.
    const NEAR_S: f64 = 0.1;
    const FAR_S: f64 = 0.45;
    const FAR_RATIO: f32 = 4.0;
    let len = searched.count(2.0 * FAR_S);
    let mut sums = vec![0.0; len];
    for beat in rhythm.matches().map(|it| it.beat) {
        add_scaled(&mut sums, beat.clarity, &searched.rough_piece(beat.time_s - FAR_S, len));
    }
    let powers = searched.with(sums).high_passed(FROM_HZ).local_power(CORE_S).values;
    let lag_s = |index: usize| index as f64 / searched.rate_hz - FAR_S;
    let merit = |at: usize| powers[at] * if lag_s(at).abs() < NEAR_S { FAR_RATIO } else { 1.0 };
    (0..len).max_by(|&a, &b| merit(a).total_cmp(&merit(b))).map_or(0.0, lag_s)
}

fn intervals_s(beats: &[Beat], ectopics_s: &[f64]) -> Vec<f32> {
    let mut times_s: Vec<f64> = beats.iter().map(|it| it.time_s).collect();
    times_s.extend(ectopics_s);
    times_s.sort_by(f64::total_cmp);
    times_s.dedup_by(|later, earlier| *later - *earlier < SHORTEST_INTERVAL_S / 2.0);
    times_s.array_windows().map(|[a, b]| (b - a) as f32).collect()
}
