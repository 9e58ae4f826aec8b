//! Each clock is made from samples at a known rate, with known ones lost.

use super::*;

/// Repeatable noise from 0 to 1.
fn noise(index: usize) -> f64 {
    ((index as f64 * 12.9898).sin() * 43_758.545).rem_euclid(1.0)
}

fn fit(
    samples: impl Iterator<Item = usize>,
    stamp_s: impl Fn(usize) -> f64,
) -> Result<Clock, Break> {
    let mut stamps: Vec<_> = samples.map(stamp_s).collect();
    repair(&mut stamps);
    Clock::fit(&stamps, Some(1.0), Jumps::AsTheySeem)
}

type Stamper = fn(usize) -> f64;

/// The ways in which sample number `at` of 1,000 a second gets its stamp.
const STAMPERS: [(&str, Stamper); 8] = [
    ("exact", |at| at as f64 / 1e3),
    ("rounded", |at| (at / 10) as f64 / 100.0),
    ("jittery", |at| (at as f64 + 0.9 * noise(at)) / 1e3),
    ("out of order", |at| (at as f64 + 3.0 * noise(at)) / 1e3),
    ("packets", |at| (at / 50) as f64 * 0.05 + (at % 50) as f64 * 1e-5),
    ("late packets", |at| ((at / 20) as f64 + 0.9 * noise(at / 20)) * 0.02),
    ("a stall", |at| if (7000..7400).contains(&at) { 7.4 } else { at as f64 / 1e3 }),
    ("midnight", |at| (86_395.0 + at as f64 / 1e3) % 86_400.0),
];

#[test]
fn late_stamps_change_no_rate_and_make_no_gap() {
    for (name, stamper) in STAMPERS {
        let clock = fit(0..10_000, stamper).expect(name);
        assert!((clock.step * 1e3 - 1.0).abs() < 0.005, "{name}: {}", clock.step);
        assert_eq!(clock.gaps, [], "{name}");
    }
}

#[test]
fn lost_samples_are_found_under_every_clock() {
    for lost in [300, 40_000] {
        for (name, stamper) in STAMPERS {
            let clock = fit((0..3000).chain(3000 + lost..10_000 + lost), stamper).expect(name);
            assert!((clock.step * 1e3 - 1.0).abs() < 0.005, "{name}: {}", clock.step);
            let [gap] = clock.gaps[..] else { panic!("{name}: {:?}", clock.gaps) };
            assert!(gap.row.abs_diff(3000) <= 1, "{name}: {gap:?}");
            assert!((gap.missing as f64 / lost as f64 - 1.0).abs() < 0.03, "{name}: {gap:?}");
        }
    }
}

#[test]
fn one_lost_row_is_a_gap_but_a_count_that_is_often_skipped_is_a_slower_clock() {
    let clock = fit((0..3000).filter(|&at| at != 1500), |at| at as f64 / 1e3).unwrap();
    assert_eq!(clock.gaps, [Gap { row: 1500, missing: 1 }]);
    for rate_hz in [900.0, 992.0, 999.5] {
        let clock = fit(0..20_000, |at| (at as f64 / rate_hz * 1e3).floor() / 1e3).unwrap();
        assert!(clock.gaps.is_empty() && (clock.step * rate_hz - 1.0).abs() < 1e-4, "{clock:?}");
    }
}

#[test]
fn whole_seconds_give_the_rate() {
    let clock = fit(400..5400, |at| (at / 1000) as f64).unwrap();
    assert!(clock.gaps.is_empty() && (clock.step * 1e3 - 1.0).abs() < 1e-9);
}

#[test]
fn sweeps_are_no_packets() {
    let clock = fit((0..50_000).filter(|at| at % 5000 < 500), |at| at as f64 / 5e3).unwrap();
    assert!((clock.step * 5e3 - 1.0).abs() < 1e-6);
    assert_eq!(clock.gaps.iter().map(|gap| gap.missing).collect::<Vec<_>>(), [4500; 9]);
}

#[test]
fn garbled_stamps_are_passed_over() {
    let garbled =
        |at: usize| if [0, 700, 2999].contains(&at) { 5.0 } else { 85.0 + at as f64 / 1e3 };
    let clock = fit(0..3000, garbled).unwrap();
    assert!(clock.gaps.is_empty() && (clock.step * 1e3 - 1.0).abs() < 1e-6);
}

#[test]
fn what_no_one_rate_fits_is_refused() {
    let starts_over = fit(0..3000, |at| (at % 100) as f64 / 1e3);
    assert!(matches!(starts_over, Err(Break::Backward { row: 100, .. })));
    let slows = fit(0..6000, |at| (at as f64 + 0.25 * at.saturating_sub(3000) as f64) / 1e3);
    assert!(matches!(slows, Err(Break::Unsteady { .. })));
    let is_set = fit(0..3000, |at| at as f64 / 1e3 + if at < 900 { 0.0 } else { 1e6 });
    assert!(matches!(is_set, Err(Break::Pause { row: 900, .. })));
    assert!(matches!(fit(0..3000, |_| 7.0), Err(Break::Still)));
}

#[test]
fn frequent_losses_among_exact_stamps_are_gaps_and_lower_no_rate() {
    type Loss = fn(usize) -> bool;
    let losses: [(f64, Loss); 5] = [
        (1000.0, |at| noise(at) < 0.05),
        (1024.0, |at| noise(at) < 0.01),
        (512.0, |at| noise(at) < 0.3),
        (2000.0, |at| noise(at / 4) < 0.1),
        (1024.0, |at| at % 20 == 7),
    ];
    for (rate_hz, is_lost) in losses {
        let kept: Vec<_> = (0..10_000).filter(|&at| !is_lost(at)).collect();
        let clock =
            fit(kept.iter().copied(), |at| (at as f64 / rate_hz * 1e5).round() / 1e5).unwrap();
        assert!((clock.step * rate_hz - 1.0).abs() < 1e-4, "{rate_hz}: {}", 1.0 / clock.step);
        let missing: u64 = clock.gaps.iter().map(|gap| gap.missing).sum();
        assert_eq!(missing as usize, kept[kept.len() - 1] - kept[0] + 1 - kept.len());
    }
}

#[test]
fn an_arduinos_slow_loop_loses_nothing() {
    // Its timer ticks every 1.024 ms, and `millis` skips a count to make up for that.
    let millis = |time_ms: f64| ((time_ms / 1.024).floor() * 1.024).floor();
    for period_ms in [1.03, 1.05, 1.08, 1.112, 1.2, 1.3, 1.45] {
        let clock =
            fit(0..10_000, |at| millis(at as f64 * period_ms + 0.02 * noise(at)) / 1e3).unwrap();
        assert!((clock.step * 1e3 / period_ms - 1.0).abs() < 1e-3, "{period_ms}: {}", clock.step);
        assert_eq!(clock.gaps, [], "{period_ms}");
    }
}
