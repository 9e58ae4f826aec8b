//! The reader knows no flags. This adds the flag that mends a refusal.

use myobench_read::{Error, Part, RateFault};

/// The whole text of an error, and the way out if a flag is one.
pub fn explain(error: &anyhow::Error) -> String {
    let cause = error.chain().find_map(|cause| cause.downcast_ref::<Error>());
    match cause.and_then(advice) {
        Some(advice) => format!("{error:#}. {advice}"),
        None => format!("{error:#}"),
    }
}

/// The same of a take's error.
pub fn in_words(error: myobench_take::Error) -> String {
    explain(&crate::with_flags(error))
}

fn advice(error: &Error) -> Option<String> {
    let advice = match error {
        Error::NoRate { fault, seen_hz, .. } => return Some(on_rate(*fault, *seen_hz)),
        Error::AmbiguousDecimal(_) => "Give --decimal comma or --decimal point",
        Error::RateContradicted { .. } => "Leave --rate out",
        Error::NoEmg { .. } => "Name a --channel",
        Error::Choice { part: Part::Sheet, .. } => "Choose one with --sheet",
        Error::Choice { part: Part::Block, .. } => "Give another --block",
        Error::Choice { part: Part::Variable, .. } => "Choose with --variable",
        _ => return None,
    };
    Some(advice.into())
}

fn on_rate(fault: RateFault, seen_hz: Option<f64>) -> String {
    let flag = seen_hz.map_or("--rate".into(), |rate_hz| format!("--rate {rate_hz}"));
    match fault {
        RateFault::Unstated => format!("Give it with {flag}"),
        RateFault::Contradictory if seen_hz.is_some() => {
            format!("Give the true rate, as in {flag}")
        }
        RateFault::Contradictory => format!("Give the true rate with {flag}"),
        RateFault::NoTimeUnit => {
            format!(
                "Put the unit in its heading, as in \"time (ms)\", or give the sample rate with {flag}"
            )
        }
        RateFault::Implausible => format!("If that is wrong, give the true rate with {flag}"),
        RateFault::StillClock => format!("Give the sample rate with {flag}"),
        RateFault::BrokenClock => {
            format!("Split the file there, or give {flag} to take its rows as evenly spaced")
        }
    }
}
