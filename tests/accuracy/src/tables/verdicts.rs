//! How often a wrong result is called sound, and a good take is not.

use myobench_reference::{filtered, hum, resampled, scaled, sine};
use rayon::prelude::*;

use super::chain::{low_passed, notched, rectified, repeated};
use crate::hold::sum;
use crate::people::{RealTake, TAKES};
use crate::table::{Table, how_many};
use crate::trial::{Measured, RATE_HZ, analyze, gain};

/// A result is wrong if a fault has moved its fatigue index by this much, or its initial MDF by this
/// share.
const WRONG_INDEX: f64 = 0.05;
const WRONG_INITIAL_SHARE: f64 = 0.1;
const RMS: f64 = 0.02;

type Fault = fn(&[f32]) -> Vec<f32>;

fn seconds(samples: &[f32]) -> f64 {
    samples.len() as f64 / RATE_HZ
}

fn rounded(samples: &[f32], step_rms: f64) -> Vec<f32> {
    let step = (step_rms * RMS) as f32;
    samples.iter().map(|sample| step * (sample / step).round()).collect()
}

const FAULTS: [(&str, Fault); 12] = [
    ("Hum as strong as the muscle", |it| sum(it, &hum(50.0, &[1.0, 0.1, 0.3], seconds(it), RMS))),
    ("A low-pass of order 3 at 60 Hz", |it| low_passed(it, 60.0, 3)),
    ("A low-pass of order 3 at 100 Hz", |it| low_passed(it, 100.0, 3)),
    ("A low-pass of order 1 at 80 Hz", |it| low_passed(it, 80.0, 1)),
    ("A low cut of order 2 at 80 Hz", |it| {
        filtered(it, RATE_HZ, |hz| (1.0 + (80.0 / hz).powi(4)).sqrt().recip())
    }),
    ("A notch at 50 Hz with a Q of 2", |it| notched(it, 50.0, 2.0)),
    ("A tone at 37 Hz, -6 dB", |it| sum(it, &sine(37.0, RATE_HZ, seconds(it), RMS * gain(-6.0)))),
    ("Values rounded to twice the RMS", |it| rounded(it, 2.0)),
    ("250 samples/s, each written 8 times", |it| repeated(it, 8)),
    ("An envelope", |it| low_passed(&it.iter().map(|x| x.abs()).collect::<Vec<_>>(), 10.0, 2)),
    ("Rectified, then a high-pass at 5 Hz", |it| rectified(it, 5.0)),
    ("Rectified, then a high-pass at 20 Hz", |it| rectified(it, 20.0)),
];

fn is_sound(got: &Measured) -> bool {
    got.of_channels("verdict")[0] == "sound"
}

/// Whether each is sound. Hum is no fault of a take, since it is subtracted.
fn good_takes(takes: &[RealTake]) -> Vec<bool> {
    let is_good =
        |it: &&RealTake| !it.spans_s().is_empty() && ["", "hum"].contains(&it.label("faults"));
    takes.iter().filter(is_good).map(|take| is_sound(&take.results[0])).collect()
}

/// Of the takes that are rest or no raw EMG.
fn claims(takes: &[RealTake]) -> Vec<bool> {
    let readings = takes.iter().filter(|take| take.spans_s().is_empty());
    let readings = readings.map(|take| take.results[0].of_channels("reading")[0]);
    readings.map(|reading| !reading.is_null() && reading != "no clear change").collect()
}

/// For each fault and hold: whether the result is wrong, and whether it is called sound.
fn spoil(take: &RealTake) -> [[bool; 2]; FAULTS.len()] {
    let (samples, rate_hz) = take.samples();
    let samples = scaled(resampled(&samples, rate_hz, RATE_HZ), RMS);
    let trend = |got: &Measured| {
        ["fatigue_index", "initial_mdf_hz"]
            .map(|it| got.figure(&format!("/channels/0/fatigue/{it}")))
    };
    let [true_index, true_hz] = trend(&analyze(&samples, ""));
    FAULTS.map(|(_, fault)| {
        let got = analyze(&fault(&samples), "");
        let [index, hz] = trend(&got);
        let is_wrong = (index - true_index).abs() > WRONG_INDEX
            || (hz / true_hz - 1.0).abs() > WRONG_INITIAL_SHARE;
        [is_wrong, is_sound(&got)]
    })
}

pub fn table() -> Option<Table> {
    let takes = TAKES.as_ref()?;
    let holds: Vec<_> =
        takes.par_iter().filter(|it| it.label("kind") == "hold").map(spoil).collect();
    let mut table = Table::new(&["Fault", "Wrong results", "Of those, called sound"]);
    let passed =
        |outcomes: &[[bool; 2]]| how_many(outcomes.iter().filter(|it| it[0]).map(|it| it[1]));
    for (index, (name, _)) in FAULTS.iter().enumerate() {
        let outcomes: Vec<_> = holds.iter().map(|hold| hold[index]).collect();
        table.row(&[name, &how_many(outcomes.iter().map(|it| it[0])), &passed(&outcomes)]);
    }
    table.headline = Some(format!(
        "Of the wrong results that twelve faults made of real holds, {} [were called \
         sound](#the-verdict). Of real takes with no fault but hum, {} were not. Of real takes of \
         rest or of no raw EMG, {} got a reading of a change.",
        passed(&holds.concat()),
        how_many(good_takes(takes).into_iter().map(|is_sound| !is_sound)),
        how_many(claims(takes))
    ));
    Some(table)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn good_real_takes_are_sound_and_nothing_is_claimed_of_what_is_no_contraction() {
        let Some(takes) = TAKES.as_ref() else { return };
        let good = good_takes(takes);
        assert!(
            good.len() > 10 && good.iter().filter(|&&is_sound| !is_sound).count() <= 1,
            "{good:?}"
        );
        assert_eq!(claims(takes), [false; 6]);
    }

    /// So every warning is known to stay quiet, or to be a note, where its fault is absent.
    #[test]
    fn no_real_take_is_cautioned_of_a_fault_that_it_does_not_have() {
        let Some(takes) = TAKES.as_ref() else { return };
        for take in takes.iter().filter(|take| !take.spans_s().is_empty()) {
            // What subtraction leaves of hum that swells with each burst is a tone.
            let faults = take.label("faults").replace("hum", "tone");
            for warning in take.results[0].of_channels("warnings")[0].as_array().unwrap() {
                let is_due = faults.contains(warning["code"].as_str().unwrap());
                assert!(warning["level"] == "note" || is_due, "{}: {warning}", take.label("name"));
            }
        }
    }
}
