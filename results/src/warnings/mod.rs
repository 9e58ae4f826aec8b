//! What may move a take's numbers: each said once, with how far, and with the remedy if it matters.

mod activity;
mod code;
mod conditions;
mod evidence;
mod input;
mod methods;
mod review;
mod verdict;

pub use activity::is_mean_of_noise;
pub use code::{Level, Warning, WarningCode};
pub(crate) use conditions::Conditions;
pub(crate) use evidence::Evidence;
pub use input::fatigue_at_rate;
pub use verdict::Verdict;

/// Those of the whole take, of the channel, and of the checks: the worst of each code only.
pub(crate) fn collect(of_take: &[Warning], evidence: &Evidence) -> Vec<Warning> {
    let checks =
        [review::CHECKS, input::CHECKS, activity::CHECKS, methods::CHECKS].into_iter().flatten();
    let found = checks.filter_map(|check| check(evidence));
    let mut warnings = of_take.to_vec();
    for warning in evidence.channel.warnings.iter().cloned().chain(found) {
        match warnings.iter_mut().find(|other| other.code == warning.code) {
            Some(other) if other.level < warning.level => *other = warning,
            Some(_) => {}
            None => warnings.push(warning),
        }
    }
    warnings
}
