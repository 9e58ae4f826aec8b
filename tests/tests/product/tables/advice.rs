//! What a refusal advises must be safe to follow.

use myobench_reference::{assert_near, mean};
use myobench_tests::Scratch;

use super::{read, rows};

fn stamped(heading: &str, stamp: impl Fn(usize) -> f64) -> String {
    format!("{heading},EMG\n") + &rows(|at, value| format!("{:.6},{value}", stamp(at)))
}

/// The refusal, and the rate that it offers.
fn refusal(text: &str) -> (String, Option<f64>) {
    let scratch = Scratch::default();
    scratch.write("a.csv", text);
    let outcome = scratch.call("analyze a.csv");
    assert_eq!(outcome.status, 1, "{outcome:?}");
    let offer = outcome
        .messages
        .split_once("--rate ")
        .and_then(|(_, rest)| rest.split(' ').next()?.parse().ok());
    (outcome.messages, offer)
}

#[test]
fn a_rate_that_is_offered_gives_the_true_frequency() {
    let restarts = stamped("t (s)", |at| (at % 700) as f64 / 1e3);
    let packets = stamped("t (ms)", |at| (at % 1500 / 10 * 10) as f64);
    let is_set = stamped("t (s)", |at| at as f64 / 1e3 + if at < 900 { 0.0 } else { 1e5 });
    for text in [restarts, packets, is_set] {
        let (message, offer) = refusal(&text);
        let (_scratch, results) = read(text, &format!("--rate {}", offer.expect(&message)));
        assert_near!(mean(results.column("frames", "mdf_hz")), 77.0, 0.3);
    }
}

#[test]
fn no_rate_is_offered_that_the_rows_may_not_have() {
    let cases = [
        (stamped("t (s)", |at| (at % 1500 * (1 + at / 1500)) as f64 / 1e3), "runs backward"),
        (stamped("t (s)", |at| (at + at.saturating_sub(1500) / 4) as f64 / 1e3), "no one rate"),
        (stamped("time", |at| at as f64 * 100.0), "10 samples/s, too few"),
        (stamped("t (s)", |at| (at % 700) as f64 / 10.0), "200 or more"),
        (format!("Sample rate: 2000\n{}", stamped("t (ms)", |at| at as f64)), "gives 1000"),
    ];
    for (text, words) in cases {
        let (message, offer) = refusal(&text);
        assert!(message.contains(words) && offer.is_none(), "{message}");
    }
}

#[test]
fn rows_that_are_sorted_newest_first_are_refused_with_any_rate() {
    let scratch = Scratch::default();
    let texts = [
        stamped("Time", |at| (3000 - at) as f64 / 1e3),
        stamped("created", |at| 1.7e9 - (at / 500) as f64),
        stamped("id", |at| (3000 - at) as f64),
    ];
    for text in texts {
        assert!(!refusal(&text).0.contains("--rate"));
        scratch.write("a.csv", text);
        scratch.refuses("analyze a.csv --rate 1000", 1, "Sort the rows");
    }
}

#[test]
fn zeros_in_the_last_stamps_change_no_rate() {
    let (_scratch, results) =
        read(stamped("t (s)", |at| if at < 2750 { at as f64 / 1e3 } else { 0.0 }), "");
    assert_eq!((results.number("/sample_rate_hz"), results.number("/duration_s")), (1000.0, 2.75));
    assert!(results.warnings().contains(&"uneven_clock"));
}
