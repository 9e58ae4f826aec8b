//! The generator's reference, on its way through the analyzer and a bounce.

use myobench_reference::{Welch, assert_near, db, rms};
use myobench_tests::{generator, logged_take};

use super::{TRUE_RMS, stairs, stairs_hz};

#[test]
fn the_reference_follows_automation_and_notes_and_overrules_a_delayed_channel() {
    let settings = [("Run", "MIDI Notes"), ("Second Channel", "Delayed"), ("Reference", "On")];
    let mut plugin = generator(8000.0, 2, &settings);
    for (mdf_hz, level_dbfs, velocity) in
        [(140.0, -20.0, 1.0), (55.0, -40.0, 0.5), (220.0, -12.0, 1.0)]
    {
        plugin.set("Median Frequency", &mdf_hz.to_string()).unwrap();
        plugin.set("Level", &level_dbfs.to_string()).unwrap();
        plugin.note(2000, 60, velocity);
        plugin.note(7000, 60, 0.0);
        let mut stereo = [vec![f32::NAN; 8000], vec![f32::NAN; 8000]];
        plugin.run(&mut stereo, 8000).unwrap();
        let tone = &stereo[1];
        assert_near!(tone.iter().position(|sample| *sample != 0.0).unwrap() as f64, 2000.0, 16.0);
        assert_eq!(rms(&tone[7200..]), 0.0);
        let held = &tone[2200..7000];
        assert_near!(Welch::of(held, 8000.0).median_between(20.0, 2000.0), 500.0 + mdf_hz, 0.3);
        assert_near!(db(rms(held)), level_dbfs + db(velocity), 0.1);
    }
}

#[test]
fn the_plugin_plays_the_commands_person_with_the_commands_reference() {
    let scratch = myobench_tests::Scratch::default();
    scratch.run("generate a.wav --person --reference --shape motor-units --seconds 2 --rate 8000");
    let settings = [("Person", "On"), ("Reference", "On"), ("Signal", "Motor Units")];
    let mut stereo = [vec![0.0; 16_000], vec![0.0; 16_000]];
    generator(8000.0, 2, &settings).run(&mut stereo, 333).unwrap();
    let interleaved = stereo[0].iter().zip(&stereo[1]).flat_map(|(&left, &right)| [left, right]);
    assert!(interleaved.eq(scratch.samples("a.wav")));
}

#[test]
fn the_analyzer_logs_the_truth_and_its_take_scores_with_no_other_file() {
    let settings = [("Input 2", "Along the Fibres"), ("Reference", "On")];
    let take = logged_take(&mut stairs(1), &settings, |_| {});
    assert_eq!(take.of_channels("channel"), [1]);
    let [times_s, true_hz, true_rms] =
        ["time_s", "true_mdf_hz", "true_rms"].map(|name| take.column("frames", name));
    for row in [40, 150, 250, 590] {
        assert_near!(true_hz[row], stairs_hz(times_s[row]), 0.3);
        assert_near!(db(true_rms[row]), db(TRUE_RMS), 0.1);
    }
    let bias_hz = take.number("/channels/0/agreement/bias_hz");
    let folder = take.path.display();
    let again = take.scratch.measure(&format!("analyze {folder}"));
    assert_near!(again.number("/channels/0/agreement/bias_hz"), bias_hz, 0.01);
    assert!(take.scratch.run(&format!("score {folder}")).output.contains("MDF: bias"));
}
