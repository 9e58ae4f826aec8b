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

/// A rate is offered only where the reader found that all rows keep to it.
fn on_rate(fault: RateFault, seen_hz: Option<f64>) -> String {
    let advice = match (fault, seen_hz) {
        (RateFault::BrokenClock, Some(rate_hz)) => {
            return format!(
                "Split the file there, or give --rate {rate_hz} to take its rows as evenly spaced"
            );
        }
        (RateFault::BrokenClock, None) => {
            "Keep only a part with a steady clock. If you know that only the stamps are wrong, \
             give the recorder's rate with --rate"
        }
        (RateFault::Unstated, _) => "Give it with --rate",
        (RateFault::Contradictory, _) => "Give the true rate with --rate",
        (RateFault::NoTimeUnit, _) => {
            "Put the unit in its heading, as in \"time (ms)\", or give the recorder's rate with --rate"
        }
        (RateFault::Implausible, _) => {
            "If its clock is wrong, give the recorder's rate with --rate"
        }
        (RateFault::StillClock, _) => "Give the sample rate with --rate",
    };
    advice.into()
}
