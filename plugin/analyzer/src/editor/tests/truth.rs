//! A test track with its reference tone on input 2.

use myobench_reference::{assert_near, sine, steady};

use super::*;

const OFFER: &str = "Input 2 carries the generator's reference tone. Click here to show its truth from the next take on.";
const MISSING: &str =
    "Reference is on, but input 2 has no reference tone. Click here to turn it off.";

impl<const INPUTS: usize> Bench<INPUTS> {
    /// The reference says 5 Hz less than the signal has.
    fn play_track(&mut self, mdf_hz: f64, seconds: f64) {
        let mut inputs = vec![vec![0.0; (2000.0 * seconds) as usize]; INPUTS];
        inputs[0] = steady(1, mdf_hz, seconds, 0.05);
        inputs[1] = sine(495.0 + mdf_hz, 2000.0, seconds, 0.05);
        self.play_all(&inputs.iter().map(Vec::as_slice).collect::<Vec<_>>());
    }
}

fn takes_the_offer<const INPUTS: usize>() {
    let mut bench = Bench::<INPUTS>::open(INPUTS, AnalyzerEditor::SIZE);
    bench.play_track(100.0, 2.0);
    bench.click(OFFER);
    for mdf_hz in [120.0, 60.0, 110.0] {
        bench.play_track(mdf_hz, 15.0);
    }
    assert_eq!(bench.summary().channels.len(), 1);
    assert_near!(bench.findings().agreement.unwrap().bias_hz, 5.0, 2.0);
    let view = bench.view();
    let truth = &view.findings.as_ref().unwrap().channels[0].truth;
    assert_near!(truth[truth.len() / 2][1], 55.0, 0.3);
    ["white: truth", "Bias +", "Scatter", "Lag"].into_iter().for_each(|text| bench.sees(text));
    for gone in ["Fatigue index", OFFER, MISSING] {
        assert_eq!(bench.user.read(gone), None);
    }
}

#[test]
fn a_reference_that_is_heard_is_offered_and_its_errors_take_the_place_of_the_fit() {
    takes_the_offer::<2>();
    takes_the_offer::<8>();
}

#[test]
fn the_offer_outlasts_a_stop_but_not_a_muscle_on_that_input() {
    let mut bench = Bench::new(2, AnalyzerEditor::SIZE);
    bench.play_track(100.0, 2.0);
    bench.is_playing = false;
    bench.play(&[0.0; 10_000]);
    bench.sees(OFFER);
    bench.play_pair(&steady(1, 80.0, 10.0, 0.05), &steady(2, 150.0, 10.0, 0.05));
    assert_eq!(bench.user.read(OFFER), None);
}

#[test]
fn a_muscle_that_is_taken_for_the_reference_is_pointed_out() {
    let mut bench = Bench::new(2, AnalyzerEditor::SIZE);
    bench.clicks(&["Settings", "Reference"]);
    let [first, second] = [1, 2].map(|seed| steady(seed, 80.0, 10.0, 0.05));
    bench.play_pair(&first, &second);
    bench.sees("Fatigue index");
    bench.click(MISSING);
    bench.play_pair(&first, &second);
    assert_eq!(bench.summary().channels.len(), 2);
}
