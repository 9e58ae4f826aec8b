//! One series of samples in a file, and the number that it is chosen by.

use crate::caution::{Caution, CautionKind};
use crate::limits::LOWEST_RATE_HZ;
use crate::names::{NO_UNIT, shortened};
use crate::role::Role;

/// Slower signals are numbered after the faster ones, whether or not they are analyzed.
const NUMBERED_FIRST_FROM_HZ: f64 = 250.0;

/// One series of samples in a file.
#[derive(Clone, Debug)]
pub struct Signal {
    /// Its name.
    pub name: String,
    /// The unit of its samples.
    pub unit: String,
    /// Its sample rate.
    pub rate_hz: f64,
    /// Why it is not analyzed unless asked for.
    pub(crate) left_out: Option<Role>,
    /// The same by the second look, which counts only once the signals are numbered.
    pub(crate) second_look: Option<Role>,
    pub(crate) address: Address,
    pub(crate) cautions: Vec<Caution>,
}

/// How a signal is numbered and found.
///
/// A number or a name that once chose a column must always choose it. So both rest on the plain
/// reading of a file, which never changes, however much better the file comes to be understood.
#[derive(Clone, Debug, PartialEq)]
pub enum Address {
    /// The plain reading finds it under this heading, and takes it for EMG or not.
    Plain {
        heading: String,
        is_emg: bool,
        /// Whether it gives this signal a rate that others need not share.
        has_own_rate: bool,
    },
    /// The plain reading finds other signals in the file, but not this one.
    Overlooked,
    /// The file has no plain reading.
    Free,
}

impl Address {
    pub fn heading(&self) -> Option<&String> {
        match self {
            Self::Plain { heading, .. } => Some(heading),
            Self::Overlooked | Self::Free => None,
        }
    }
}

impl Signal {
    pub(crate) fn new(name: String, unit: &str, rate_hz: f64) -> Self {
        Self {
            name: shortened(&name),
            unit: shortened(if unit.is_empty() { NO_UNIT } else { unit }),
            rate_hz,
            left_out: None,
            second_look: None,
            address: Address::Free,
            cautions: Vec::new(),
        }
    }
}

/// The signals' indices by channel number: the likely EMG first, each group in the file's order.
pub fn numbering(signals: &[Signal]) -> Vec<usize> {
    let is_fast = |signal: &Signal| signal.rate_hz >= NUMBERED_FIRST_FROM_HZ;
    let has_fast = signals.iter().any(is_fast);
    let group = |signal: &Signal| match signal.address {
        Address::Plain { is_emg: true, has_own_rate: false, .. } => 0,
        Address::Plain { is_emg: true, .. } if is_fast(signal) || !has_fast => 0,
        Address::Free if signal.left_out.is_none() => 0,
        Address::Plain { .. } | Address::Free => 1,
        Address::Overlooked if signal.left_out.is_none() => 2,
        Address::Overlooked => 3,
    };
    let mut order: Vec<_> = (0..signals.len()).collect();
    order.sort_by_key(|&index| group(&signals[index]));
    order
}

/// Where a file has no EMG, takes the likeliest of the rest. Labels are often an amplifier's
/// defaults, such as "EEG 1" for an input that was put on a muscle.
pub fn keep_something(signals: &mut [Signal]) {
    let distance = |signal: &Signal| match signal.left_out {
        None => Some(0),
        _ if signal.rate_hz < LOWEST_RATE_HZ => None,
        Some(Role::Eeg | Role::Ecg) => Some(1),
        Some(Role::Motion | Role::OtherSensor) => Some(2),
        Some(Role::Unused) => Some(3),
        Some(_) => matches!(signal.address, Address::Plain { is_emg: true, .. }).then_some(3),
    };
    let Some(nearest) = signals.iter().filter_map(distance).min() else { return };
    for signal in signals.iter_mut().filter(|signal| distance(signal) == Some(nearest)) {
        signal.cautions.extend(signal.left_out.take().map(|role| {
            let message = format!(
                "The file marks this channel as no EMG ({role}). It was analyzed because nothing \
                 else is there. Check that it is a muscle's signal."
            );
            Caution::new(CautionKind::NotEmg, message)
        }));
    }
}
