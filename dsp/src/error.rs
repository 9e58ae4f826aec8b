use std::ops::RangeInclusive;

/// Why a sample rate or a setting was refused.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A number lies outside its range, or is not a number.
    #[error("{what} must be from {lowest} to {highest}{space}{unit}, not {value}", space = if unit.is_empty() { "" } else { " " })]
    OutOfRange {
        /// The setting, in words.
        what: &'static str,
        /// The refused value.
        value: f64,
        /// The lowest value allowed.
        lowest: f64,
        /// The highest value allowed.
        highest: f64,
        /// The unit of all three.
        unit: &'static str,
    },
    /// A rig was set to need a meter that it was not built with.
    #[error("the rig was not built for these roles and methods")]
    MeterMissing,
    /// Signals that are compared sample by sample have different rates.
    #[error("inputs that are measured together must have one sample rate")]
    RatesDiffer,
    /// A drawn course lacks the frequency or the level.
    #[error("a course needs a point of frequency and one of level")]
    NoPoints,
}

pub(crate) fn check_range(
    what: &'static str,
    value: f64,
    range: RangeInclusive<f64>,
    unit: &'static str,
) -> Result<(), Error> {
    if range.contains(&value) {
        return Ok(());
    }
    let (lowest, highest) = range.into_inner();
    Err(Error::OutOfRange { what, value, lowest, highest, unit })
}
