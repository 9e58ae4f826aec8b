use myobench_reference::{assert_near, white};
use myobench_tests::{Scratch, root};

const STEADY: [&str; 5] = ["steady-50", "steady-80", "steady-100", "steady-120", "steady-150"];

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
    let (scratch, tracks) =
        (Scratch::default(), [&STEADY[..], &["steps-noise", "contraction-fatiguing"]].concat());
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
fn the_docs_hold_the_scorecard_that_the_command_makes() {
    let scratch = Scratch::default();
    scratch.run("protocol write p");
    let (printed, docs) = (
        scratch.run("protocol score p").output,
        std::fs::read_to_string(root().join("docs/protocol.md")).unwrap(),
    );
    assert!(printed.contains("Default: no fault found"), "{printed}");
    let cells = |text: &str| -> Vec<String> {
        let table = text
            .lines()
            .skip_while(|line| !line.starts_with("| Track "))
            .take_while(|line| line.starts_with('|'));
        table.skip(2).flat_map(|line| line.split('|').map(|cell| cell.trim().to_string())).collect()
    };
    let (printed_cells, doc_cells) = (cells(&printed), cells(&docs));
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
