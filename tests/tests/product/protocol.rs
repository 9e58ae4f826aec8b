use myobench_reference::{Welch, assert_near, db, white};
use myobench_tests::{Scratch, root};

const STEADY: [&str; 5] = ["steady-50", "steady-80", "steady-100", "steady-120", "steady-150"];
/// How the names of the messy tracks start.
const MESSY: [&str; 4] = ["hold-", "bursts-heart", "bursts-spikes", "bursts-drop-outs"];

/// Answers that are the truth, with each row's time and median changed, at half its time step.
fn answer(
    scratch: &Scratch,
    meter: &str,
    tracks: &[&str],
    change: impl Fn(f64, f64, f32) -> (f64, f64),
) {
    for track in tracks {
        let truth = scratch.read(&format!("p/{track}.truth.csv"));
        let rows = truth.lines().skip(1).step_by(2).zip(white(1, 9999)).map(|(line, noise)| {
            let cells: Vec<f64> = line.split(',').map(|cell| cell.parse().unwrap()).collect();
            let (time_s, hz) = change(cells[0], cells[1], noise);
            format!("{:.0};{hz}\n", 1000.0 * time_s)
        });
        scratch.write(
            &format!("{meter}/{track}.csv"),
            format!("Time (ms);Median\n{}", rows.collect::<String>()),
        );
    }
}

fn score(scratch: &Scratch, meter: &str, track: &str, measure: &str) -> f64 {
    let table = scratch.read(&format!("{meter}-score/scorecard.csv"));
    table
        .lines()
        .find_map(|line| line.strip_prefix(&format!("{meter},{track},{measure},")))
        .unwrap()
        .parse()
        .unwrap()
}

#[test]
fn a_biased_a_late_and_a_noisy_meter_are_caught_and_a_perfect_one_is_not() {
    let scratch = Scratch::default();
    let tracks = [&STEADY[..], &["steps-noise", "contraction-fatiguing"]].concat();
    scratch.run("protocol write p --rate 2000");
    answer(&scratch, "perfect", &tracks, |time_s, hz, _| (time_s, hz));
    answer(&scratch, "biased", &tracks, |time_s, hz, _| (time_s, 1.05 * hz));
    answer(&scratch, "late", &tracks, |time_s, hz, _| (time_s + 0.8, hz));
    answer(&scratch, "noisy", &tracks, |time_s, hz, noise| (time_s, hz + 12.0 * f64::from(noise)));
    for (meter, verdict) in [
        ("perfect", "no fault found in what was scored."),
        ("biased", "biased by +5.0 Hz."),
        ("late", "late by 0.7"),
        ("noisy", "noisy, 2."),
    ] {
        let outcome =
            scratch.run(&format!("protocol score p --answers {meter} --out {meter}-score"));
        assert!(outcome.output.contains(&format!("{meter}: {verdict}")), "{}", outcome.output);
        assert!(outcome.messages.contains("steps-sine.csv is missing"));
    }
    assert_near!(
        score(&scratch, "biased", "contraction-fatiguing", "slope error (Hz/s)"),
        -0.05 * 100.0 / 30.0,
        0.001
    );
    assert_near!(score(&scratch, "noisy", "steady-80", "scatter (Hz)"), 12.0, 0.8);
}

#[test]
fn time_constant_amplitude_dependence_and_onsets_are_measured_and_bad_answers_named() {
    let scratch = Scratch::default();
    scratch.run("protocol write p --rate 2000");
    let towards = |time_s: f64, hz: f64| hz + (190.0 - 2.0 * hz) * (-(time_s % 10.0) / 0.8).exp();
    answer(&scratch, "m", &["steps-noise"], |time_s, hz, _| (time_s, towards(time_s, hz)));
    answer(&scratch, "m", &["steps-amplitude"], |time_s, hz, _| {
        (time_s, hz + 6.0 * (time_s / 10.0 % 2.0).floor())
    });
    let onsets = scratch.read("p/bursts-20db.bursts.csv");
    let late = onsets.lines().skip(3).map(|line| {
        format!("{}\n", line.split(',').next().unwrap().parse::<f64>().unwrap() + 0.02)
    });
    scratch.write("m/bursts-20db.csv", format!("0.5\n{}", late.collect::<String>()));
    scratch.write("m/bursts-6db.csv", "onset\n");
    scratch.write("m/steady-50.csv", "time,mdf\n1,50\n2,50\n3,50\n4,fifty\n5,50\n6,50\n");
    let messages = scratch.run("protocol score p --answers m --out m-score").messages;
    assert!(messages.contains("steady-50.csv: line 5"), "{messages}");
    assert_near!(score(&scratch, "m", "steps-noise", "time constant (s)"), 0.8, 0.06);
    assert_near!(score(&scratch, "m", "steps-amplitude", "change per 10 dB (Hz)"), -3.0, 0.01);
    let onset_scores = ["misses", "false onsets", "median error (ms)"]
        .map(|it| score(&scratch, "m", "bursts-20db", it));
    assert_eq!((onset_scores, score(&scratch, "m", "bursts-6db", "hits")), ([2.0, 1.0, 20.0], 0.0));
    scratch.refuses("protocol score p --answers p/absent", 1, "cannot read the answers");
    scratch.refuses("protocol write p", 1, "--force");
}

#[test]
fn a_meter_that_a_fault_misleads_is_told_by_which() {
    let scratch = Scratch::default();
    scratch.run("protocol write p --rate 2000");
    answer(&scratch, "m", &["hold-heart-10db"], |time_s, hz, _| (time_s, hz));
    answer(&scratch, "m", &["hold-heart-0db"], |time_s, hz, _| {
        (time_s, hz + 0.1 * (time_s - 62.5))
    });
    answer(&scratch, "m", &["hold-spikes"], |time_s, hz, _| (time_s, hz + 5.0));
    let column = |table: &str, column: usize| -> String {
        let cells = table.lines().skip(1).map(|line| line.split(',').nth(column).unwrap());
        cells.map(|cell| format!("{cell}\n")).collect()
    };
    let onsets = |track: &str| column(&scratch.read(&format!("p/{track}.bursts.csv")), 0);
    let spikes = column(&scratch.read("p/bursts-spikes.faults.csv"), 1);
    scratch.write("m/bursts-heart.csv", onsets("bursts-heart"));
    scratch.write("m/bursts-spikes.csv", onsets("bursts-spikes") + &spikes);
    let printed = scratch.run("protocol score p --answers m --out m-score").output;
    let verdict = "m: misled by hold-heart-0db, hold-spikes, bursts-spikes.";
    assert!(printed.contains(verdict), "{printed}");
    assert_near!(score(&scratch, "m", "bursts-spikes", "false onsets"), 18.0, 0.0);
}

#[test]
fn the_heartbeat_is_as_strong_in_the_band_as_its_tracks_say() {
    let scratch = Scratch::default();
    scratch.run("protocol write p --rate 2000");
    let power = |samples: &[f32]| Welch::of(samples, 2000.0).power(20.0, 500.0);
    let heart_rms: f64 = scratch
        .read("p/bursts-heart.truth.csv")
        .lines()
        .nth(1)
        .unwrap()
        .rsplit(',')
        .next()
        .unwrap()
        .parse()
        .unwrap();
    scratch.run(&format!("generate h.wav --level -200 --heartbeat {} --rate 2000", db(heart_rms)));
    assert_near!(db(power(&scratch.samples("h.wav")).sqrt()), -46.0, 0.3);
}

#[test]
fn a_meter_that_drops_most_of_an_unsteady_hold_is_caught() {
    let scratch = Scratch::default();
    scratch.run("protocol write p --rate 2000");
    answer(&scratch, "m", &["person-sets"], |time_s, hz, _| (time_s, hz));
    answer(&scratch, "m", &["person-hold"], |time_s, hz, _| {
        (time_s, if time_s < 65.0 { hz } else { f64::NAN })
    });
    let printed = scratch.run("protocol score p --answers m --out m-score").output;
    assert!(printed.contains("m: misled by person-hold."), "{printed}");
    assert_near!(score(&scratch, "m", "person-hold", "effort with readings (%)"), 50.0, 1.0);
    assert_near!(score(&scratch, "m", "person-sets", "bias (Hz)"), 0.0, 0.01);
}

/// Earlier releases wrote the same files, less a person's tracks, and at first the messy ones too.
#[test]
fn a_folder_of_an_earlier_release_is_scored_but_one_that_lost_a_track_is_refused() {
    let scratch = Scratch::default();
    scratch.run("protocol write p --rate 2000");
    answer(&scratch, "m", &STEADY, |time_s, hz, _| (time_s, hz));
    for (lost, later) in
        [("person-hold.truth.csv", &["person-"][..]), ("hold-spikes.truth.csv", &MESSY)]
    {
        std::fs::remove_file(scratch.path(&format!("p/{lost}"))).unwrap();
        scratch.refuses("protocol score p --answers m", 1, lost);
        for entry in std::fs::read_dir(scratch.path("p")).unwrap().flatten() {
            if later.iter().any(|start| entry.file_name().to_string_lossy().starts_with(start)) {
                std::fs::remove_file(entry.path()).unwrap();
            }
        }
        for flags in ["", " --answers m"] {
            let outcome = scratch.run(&format!("protocol score p --out card --force{flags}"));
            assert!(
                outcome.output.contains(": no fault found")
                    && outcome.output.contains("steady-150")
            );
            let said = outcome.output + &outcome.messages;
            assert!(later.iter().all(|start| !said.contains(start)), "{said}");
        }
    }
}

#[test]
fn the_docs_hold_the_scorecard_that_the_command_makes() {
    let scratch = Scratch::default();
    scratch.run("protocol write p");
    let printed = scratch.run("protocol score p").output;
    let docs = std::fs::read_to_string(root().join("docs/protocol.md")).unwrap();
    assert!(printed.contains("Default: no fault found"), "{printed}");
    let cells = |text: &str| -> Vec<String> {
        let table = text
            .lines()
            .skip_while(|line| !line.starts_with("| Track "))
            .take_while(|line| line.starts_with('|'));
        table.skip(2).flat_map(|line| line.split('|').map(|cell| cell.trim().to_string())).collect()
    };
    let printed_cells = cells(&printed);
    let doc_cells = cells(&docs);
    // Another processor's FFT may round the last digit the other way.
    let is_same = |(a, b): (&String, &String)| {
        a == b
            || a.parse()
                .ok()
                .zip(b.parse().ok())
                .is_some_and(|(a, b): (f64, f64)| (a - b).abs() < 0.03)
    };
    assert!(
        printed_cells.len() == doc_cells.len() && printed_cells.iter().zip(&doc_cells).all(is_same),
        "{printed}"
    );
}
