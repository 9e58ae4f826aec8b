//! A heartbeat in a hold.

use myobench_reference::{heartbeat, irregular_heartbeat, scaled_in_band};

use crate::hold::{Clean, FaultTable, RMS, TAKE_S, sum};
use crate::recordings::{Recording, looped};
use crate::table::{Table, worst};
use crate::trial::gain;

pub fn synthetic() -> Table {
    let mut faults = FaultTable::new("heartbeat");
    let mut worst_errors = Vec::new();
    for level_db in [10.0, 0.0, -10.0, -20.0, -30.0] {
        worst_errors.push(faults.row(
            &format!("Steady, 55 to 110 a minute, {level_db} dB"),
            |clean| {
                let per_min = 50.0 + 5.0 * clean.seed as f64;
                sum(&clean.samples, &heartbeat([per_min; 2], TAKE_S, RMS * gain(level_db)))
            },
        ));
    }
    worst_errors.push(faults.row("Speeding up from about 90 to 160, -5 dB", |clean| {
        let per_min = [84.0, 154.0].map(|it| it + clean.seed as f64);
        sum(&clean.samples, &heartbeat(per_min, TAKE_S, RMS * gain(-5.0)))
    }));
    worst_errors.push(faults.row("Irregular, 0.5 to 1.1 s apart, 0 dB", |clean| {
        sum(&clean.samples, &irregular_heartbeat(clean.seed, TAKE_S, RMS))
    }));
    let [reviewed, live] = [0, 1].map(|pass| worst(worst_errors.iter().map(|it| it[pass])));
    faults.table.headline = Some(format!(
        "In synthetic holds of 60 s with a slope of -0.5 Hz/s, a synthetic [heartbeat](#a-heartbeat) \
         up to 10 dB over the muscle moves the slope by {reviewed:.3} Hz/s at most. Without the \
         review that is {live:.2} Hz/s."
    ));
    faults.table
}

pub struct RealHeart(Vec<f32>);

impl RealHeart {
    /// Each seed starts at another place. The RMS is that from 20 to 500 Hz.
    pub fn stretch(&self, seed: u64, seconds: f64, wanted_rms: f64) -> Vec<f32> {
        scaled_in_band(&looped(&self.0, 3.1 * seed as f64, seconds), wanted_rms)
    }
}

/// Each with the name of its database.
pub fn real_hearts() -> Option<[(&'static str, RealHeart); 2]> {
    let open = |name| Recording::open(name).map(|it| RealHeart(it.channel(1)));
    Some([("MIT-BIH", open("heart_a.wav")?), ("PTB", open("heart_b.wav")?)])
}

pub fn real() -> Option<Table> {
    let hearts = real_hearts()?;
    let mut faults = FaultTable::new("heartbeat");
    for (source, heart) in hearts {
        for level_db in [0.0, -10.0, -20.0] {
            faults.row(&format!("{source}, {level_db} dB"), |Clean { seed, samples, .. }| {
                sum(samples, &heart.stretch(*seed, TAKE_S, RMS * gain(level_db)))
            });
        }
    }
    Some(faults.table)
}

#[cfg(test)]
mod tests {
    use myobench_reference::assert_near;

    use super::*;
    use crate::hold::HOLDS;
    use crate::trial::{analyze, analyze_file};

    #[test]
    fn a_real_heart_as_strong_as_the_muscle_is_found_and_barely_moves_the_trend() {
        let Some(hearts) = real_hearts() else { return };
        for (source, heart) in hearts {
            for clean in &HOLDS[..3] {
                let got =
                    analyze(&sum(&clean.samples, &heart.stretch(clean.seed, TAKE_S, RMS)), "");
                assert!(got.warns_of("heartbeat"), "{source}");
                assert_near!(clean.change_in(&got).slope_hz_per_s, 0.0, 0.04, "{source}");
                assert_near!(clean.change_in(&got).initial_percent, 0.0, 2.5, "{source}");
            }
        }
    }

    #[test]
    fn a_plain_heart_at_a_low_rate_is_found_and_footfalls_are_no_heart() {
        let Some(path) = myobench_tests::recording("tibialis_with_heart.wav") else { return };
        let got = analyze_file(&path, "");
        assert!(got.warns_of("heartbeat"));
        assert_eq!(got.column("bursts", "twitch").iter().filter(|&&it| it == 0.0).count(), 10);
        let Some(path) = myobench_tests::recording("exports/footfalls_as_heart.csv") else {
            return;
        };
        assert!(!analyze_file(&path, "").warns_of("heartbeat"));
    }

    #[test]
    fn a_heart_that_was_recorded_with_the_muscles_is_found_in_every_channel() {
        let Some(path) = myobench_tests::recording("emg_with_heart.wav") else { return };
        let got = analyze_file(&path, "");
        assert!(
            got.of_channels("review")
                .iter()
                .all(|review| review["heartbeat"]["subtracted"] == true)
        );
    }
}
