//! What is to be held, and when the task has failed.

use std::ops::RangeInclusive;

use serde::{Deserialize, Serialize};

use super::timer::{LEAST_IN_BAND_S, LONGEST_FALSE_START_S, RETURN_S, SETTLING_S};
use crate::Take;
use crate::text::number;
use crate::time::tidy_s;

/// The signal whose level is held.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum HoldInput {
    /// The RMS of the channel with this number, in %MVC.
    Muscle(u32),
    /// The take's force signal.
    Force,
}

/// The task of a hold.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct HoldRule {
    /// Whose level is held.
    pub input: HoldInput,
    /// The level to hold, in [`Self::unit`].
    pub target: f64,
    /// The band reaches this far to either side of the target, in the same unit.
    pub tolerance: f64,
    /// This long below the band is task failure.
    pub failure_s: f64,
    /// Nothing before this time can start the hold.
    pub from_s: f64,
    /// What the force signal reads at rest.
    pub force_zero: f64,
    /// What it reads in a maximal contraction. With this, force is in %MVC.
    pub force_mvc: Option<f64>,
}

impl Default for HoldRule {
    fn default() -> Self {
        Self {
            input: HoldInput::Muscle(1),
            target: 50.0,
            tolerance: 5.0,
            failure_s: 3.0,
            from_s: 0.0,
            force_zero: 0.0,
            force_mvc: None,
        }
    }
}

/// A new target in the course of a task. It holds from then on.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct TargetChange {
    /// From the start of the take.
    pub time_s: f64,
    /// As [`HoldRule::target`].
    pub target: f64,
    /// As [`HoldRule::tolerance`].
    pub tolerance: f64,
}

impl TargetChange {
    /// To the target and the band of `rule`.
    pub fn new(time_s: f64, rule: &HoldRule) -> Self {
        Self { time_s: tidy_s(time_s), target: rule.target, tolerance: rule.tolerance }
    }
}

/// Times and readings, and how those become levels.
pub(crate) struct LevelSource<'a> {
    pub readings: &'a [[f64; 2]],
    pub zero: f64,
    pub gain: f64,
}

impl HoldRule {
    /// What [`Self::failure_s`] may be.
    pub const FAILURE_RANGE_S: RangeInclusive<f64> = 0.5..=30.0;

    /// The lower and the upper edge of the band.
    pub fn band(&self) -> [f64; 2] {
        [self.target - self.tolerance, self.target + self.tolerance]
    }

    /// The rule as it stands at a time, after those of the `changes` that came before.
    pub fn at(self, time_s: f64, changes: &[TargetChange]) -> Self {
        let last = changes.iter().rfind(|change| change.time_s <= time_s);
        last.map_or(self, |&TargetChange { target, tolerance, .. }| Self {
            target,
            tolerance,
            ..self
        })
    }

    /// The unit of the target and of the level.
    pub fn unit(&self) -> &'static str {
        match (self.input, self.force_mvc) {
            (HoldInput::Force, None) => "force units",
            _ => "%MVC",
        }
    }

    /// Says what is wrong with it, in words for the user.
    pub fn check(&self) -> Result<(), String> {
        let Self { target, tolerance, failure_s, from_s, force_zero, force_mvc, .. } = *self;
        let values = [target, tolerance, from_s, force_zero, force_mvc.unwrap_or(0.0)];
        let range_s = Self::FAILURE_RANGE_S;
        Err(if !values.iter().all(|value| value.is_finite()) {
            "a value of the hold's rule is no number".into()
        } else if target <= 0.0 {
            "the hold's target must be above 0".into()
        } else if tolerance <= 0.0 || tolerance >= target {
            format!(
                "the hold's band (± {}) must be above 0 and less than its target ({}), or rest \
                 would lie in it",
                number(tolerance),
                number(target)
            )
        } else if !range_s.contains(&failure_s) {
            format!("the time to task failure must be {} to {} s", range_s.start(), range_s.end())
        } else if self.input == HoldInput::Force && force_mvc == Some(force_zero) {
            "the force reads the same at rest and in the MVC".into()
        } else {
            return Ok(());
        })
    }

    /// Such as "50 ± 5 %MVC".
    pub(crate) fn target_in_words(&self) -> String {
        format!("{} ± {} {}", number(self.target), number(self.tolerance), self.unit())
    }

    /// The whole rule, for a methods section.
    pub fn in_words(&self) -> String {
        let zero = number(self.force_zero);
        let level = match (self.input, self.force_mvc.map(number)) {
            (HoldInput::Muscle(channel), _) => format!("the RMS of channel {channel} over 1 s"),
            (HoldInput::Force, None) => format!("the mean force over 1 s (rest read {zero})"),
            (HoldInput::Force, Some(mvc)) => {
                format!("the mean force over 1 s (rest read {zero}, and the MVC {mvc})")
            }
        };
        let from = match self.from_s > 0.0 {
            true => format!(", after {:.1} s", self.from_s),
            false => String::new(),
        };
        format!(
            "The task was to hold {level} at {}. The hold began where the level reached that band \
             and went on to spend {SETTLING_S} s in it{from}. The task failed after {} s below the \
             band with no return that lasted {RETURN_S} s, and the hold ended where that fall \
             began. An effort under {LONGEST_FALSE_START_S} s with under {LEAST_IN_BAND_S} s in \
             the band was a false start.",
            self.target_in_words(),
            number(self.failure_s)
        )
    }

    /// The error ends the sentence "There is no hold, since".
    pub(crate) fn source<'a>(&self, take: &'a Take) -> Result<LevelSource<'a>, String> {
        self.check()?;
        match self.input {
            HoldInput::Muscle(number) => {
                let channel = take.channels.iter().find(|it| it.info.channel == number);
                let channel =
                    channel.ok_or(format!("channel {number} is not among the take's muscles"))?;
                let mvc_rms = channel.info.mvc_rms.filter(|&rms| rms > 0.0);
                let mvc_rms = mvc_rms.ok_or(format!("channel {number} has no MVC"))?;
                Ok(LevelSource {
                    readings: channel.short_rms.rows(),
                    zero: 0.0,
                    gain: 100.0 / mvc_rms,
                })
            }
            HoldInput::Force => {
                let has_force = take.setup.settings.force_channel.is_some();
                let channel = take.channels.first().filter(|_| has_force);
                let readings = channel.ok_or("the take has no force signal")?.force.rows();
                let gain = self.force_mvc.map_or(1.0, |mvc| 100.0 / (mvc - self.force_zero));
                Ok(LevelSource { readings, zero: self.force_zero, gain })
            }
        }
    }
}
