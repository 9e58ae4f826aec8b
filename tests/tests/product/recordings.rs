//! Other people's recordings. These tests are skipped, and say so, where those are absent.

use myobench_reference::assert_near;
use myobench_tests::{Results, Scratch, recording};

fn measure(scratch: &Scratch, name: &str, command: &str) -> Option<Results> {
    scratch.copy(&recording(name)?, "a");
    Some(scratch.measure(command))
}

#[test]
fn repetitions_are_counted_and_a_hold_has_none() {
    for (name, count) in
        [("biceps_fatigue.wav", 30), ("biceps_bursts.wav", 9), ("vastus_array.wav", 0)]
    {
        let scratch = Scratch::default();
        let Some(results) = measure(&scratch, name, "analyze a --channel 1") else { return };
        let lengths_s = results
            .column("bursts", "offset_s")
            .into_iter()
            .zip(results.column("bursts", "onset_s"));
        assert_eq!(
            lengths_s.filter(|(offset_s, onset_s)| offset_s - onset_s > 0.7).count(),
            count,
            "{name}"
        );
    }
}

#[test]
fn a_bad_amplifier_is_warned_of() {
    let scratch = Scratch::default();
    for (name, code) in [
        ("soundcard_clipped.wav", "clipping"),
        ("soundcard_clipped.wav", "out_of_band"),
        ("soundcard_amp_off.wav", "silent"),
    ] {
        let Some(results) = measure(&scratch, name, "analyze a") else { return };
        assert!(results.warnings().contains(&code), "{name}");
    }
}

#[test]
fn exports_give_their_emg_channels_with_units() {
    let cases = [
        ("delsys_trigno.csv", 2, "Mini sensor 10: EMG 10", "V"),
        // Its first six columns are forces.
        ("vicon_devices.csv", 32, "EMG1", "V"),
        ("uci_lower_limb.txt", 4, "RF", "mV"),
        ("biosppy_simple.txt", 1, "EMG", "counts"),
        ("biosemi.bdf", 4, "EXG1", "µV"),
        ("made_up_semicolons.csv", 1, "VASTUS LAT. RT", "µV"),
        ("made_up_json_header.txt", 1, "A1", "counts"),
    ];
    for (name, count, first, unit) in cases {
        let scratch = Scratch::default();
        let command = if name.starts_with("uci") { "analyze a --rate 1000" } else { "analyze a" };
        let Some(results) = measure(&scratch, &format!("formats/{name}"), command) else { return };
        assert_eq!(results.of_channels("name").len(), count, "{name}");
        assert_eq!([results.of_channels("name")[0], results.of_channels("unit")[0]], [first, unit]);
    }
}

#[test]
fn the_vastus_conducts_as_openhdemg_finds() {
    let scratch = Scratch::default();
    let command = "velocity a --montage monopolar --spacing-mm 8 --channels 4,5,6,7,8,9";
    let Some(results) = measure(&scratch, "vastus_array.wav", command) else { return };
    assert_near!(results.number("/velocity_m_s"), 3.94, 0.15);
    let zone = scratch
        .measure(&format!("{command},10,11,12,13"))
        .number("/velocity/array/innervation_zone_channel");
    // The single differentials reverse their polarity at channel 10.
    assert_near!(zone, 10.5, 0.5);
}

#[test]
fn evoked_sweeps_laid_end_to_end_give_their_listed_sizes() {
    let Some(path) = recording("mwave_sweeps.csv") else { return };
    let text = std::fs::read_to_string(path).unwrap();
    let rows: Vec<Vec<&str>> = text.lines().skip(1).map(|line| line.split(',').collect()).collect();
    let samples: Vec<_> =
        (1..rows[0].len()).flat_map(|sweep| rows.iter().map(move |row| row[sweep])).collect();
    let scratch = Scratch::default();
    scratch.write("a.txt", samples.join("\n"));
    for (window_ms, largest) in [("8.1:15.9", 4.171), ("34.6:42.4", 2.827)] {
        let results = scratch.measure(&format!(
            "evoked a.txt --rate 3200 --sweep-ms 60.3125 --average 1 --window-ms {window_ms}"
        ));
        assert_eq!(results.number("/channels/0/evoked/averages"), 41.0);
        assert_near!(results.number("/channels/0/evoked/largest_peak_to_peak"), largest, 0.001);
    }
}

/// These are no truths, but what Myobench gave. They show a change that was not meant.
#[test]
fn the_results_of_real_takes_stay_as_they_were() {
    let path = myobench_tests::root().join("tests/fixtures/real_results.csv");
    let scratch = Scratch::default();
    for row in csv::Reader::from_path(path).unwrap().records().map(Result::unwrap) {
        let name = &row[0];
        let Some(path) = recording(name) else { return };
        scratch.copy(&path, "take");
        let got = scratch.measure("analyze take");
        let channel = &got.summary["channels"][0];
        let sets = channel["sets"].as_array().unwrap().iter();
        let kinds: Vec<_> = sets.map(|set| set["kind"].as_str().unwrap()).collect();
        assert_eq!(channel["verdict"], row[1], "{name}");
        assert_eq!([got.warnings().join(" "), kinds.join(" ")], [&row[2], &row[3]], "{name}");
        assert_eq!(channel["bursts"].to_string(), row[4], "{name}");
        assert_eq!(channel["fatigue"].is_null(), row[5].is_empty(), "{name}");
        let tolerances = [
            ("initial_mdf_hz", 0.1),
            ("fatigue_index", 0.002),
            ("span_s/0", 0.05),
            ("span_s/1", 0.05),
        ];
        for ((key, tolerance), cell) in tolerances.into_iter().zip(row.iter().skip(5)) {
            if let Ok(wanted) = cell.parse::<f64>() {
                assert_near!(got.fatigue(key), wanted, tolerance, "{name}: {key}");
            }
        }
    }
}
