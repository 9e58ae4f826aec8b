//! A sustained contraction at a target level, until the task fails.
//!
//! The hold is always worked out from a take's history, by the tracker that also follows it live.
//! So it follows the rule, the MVC and the review, whenever those change.

mod rule;
mod timer;
mod tracker;

use serde::{Deserialize, Serialize};

use crate::{Settings, Summary, Take, figure};
pub use rule::{HoldInput, HoldRule, TargetChange};
pub use timer::HoldStage;
pub use tracker::HoldTracker;

/// Less time without a level than this is not worth a mention.
const LEAST_MISSING_S: f64 = 0.5;
/// The middle of a take's first second.
const FIRST_LEVEL_S: f64 = 0.5;

/// A hold that has begun.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Hold {
    /// From when the target was reached to where the last fall below the band began.
    pub span_s: [f64; 2],
    /// The length of that. Unless the task has failed, it is only a lower bound.
    pub endurance_s: f64,
    /// Whether the rule for task failure was met.
    pub has_failed: bool,
    /// How much of the hold was inside the band.
    pub in_band_s: f64,
    /// How much was above it.
    pub above_band_s: f64,
    /// How much was below it.
    pub below_band_s: f64,
    /// The mean of the level, in the rule's unit.
    pub mean_level: f64,
}

impl Hold {
    fn in_words(&self, rule: &HoldRule) -> String {
        let Self { span_s: [from_s, to_s], endurance_s, in_band_s, .. } = *self;
        let length = match self.has_failed {
            true => format!("The endurance time was {endurance_s:.1} s"),
            false => format!(
                "No task failure was seen, so the endurance time was at least {endurance_s:.1} s"
            ),
        };
        let mut words = format!(
            "{length} (from {from_s:.1} to {to_s:.1} s), with {in_band_s:.1} s ({:.0} %) in the band \
             and a mean level of {} {}.",
            100.0 * in_band_s / endurance_s,
            figure(self.mean_level),
            rule.unit()
        );
        let missing_s = endurance_s - in_band_s - self.above_band_s - self.below_band_s;
        if missing_s >= LEAST_MISSING_S {
            words += &format!(" For {missing_s:.1} s of it the level could not be measured.");
        }
        if from_s <= FIRST_LEVEL_S {
            words += " The hold was under way when the take began, so it may have been longer.";
        }
        words
    }
}

impl Settings {
    /// With the hold as the span of the fit, unless the user chose one.
    pub(crate) fn fitted_over(&self, hold: Option<&Hold>) -> Self {
        let mut settings = self.clone();
        settings.fit.span_s = settings.fit.span_s.or(hold.map(|hold| hold.span_s));
        settings
    }
}

impl Take {
    /// The settings that the trends are fitted with: the hold is the span, unless one was chosen.
    pub fn fit_settings(&self) -> Settings {
        self.setup.settings.fitted_over(self.hold().and_then(Result::ok).as_ref())
    }

    /// The hold, or why there is none. `None` without a rule.
    pub(crate) fn hold(&self) -> Option<Result<Hold, String>> {
        self.setup.settings.hold?;
        let mut tracker = HoldTracker::default();
        tracker.follow(self);
        Some(tracker.hold().ok_or_else(|| self.hold_obstacle().unwrap_or(tracker.why_waiting())))
    }

    /// Why the rule of the hold cannot be applied to this take, whatever its signal.
    pub fn hold_obstacle(&self) -> Option<String> {
        self.setup.settings.hold?.source(self).err()
    }
}

impl Summary {
    /// The endurance time and the time in the band, or why there is no hold. `None` without a rule.
    pub fn hold_in_words(&self) -> Option<String> {
        let rule = self.setup.settings.hold?;
        let why_not = || Some(format!("There is no hold, since {}.", self.no_hold.as_ref()?));
        self.hold.map(|hold| hold.in_words(&rule)).or_else(why_not)
    }

    /// A sentence, if the target was changed once the task had begun.
    pub(crate) fn target_changes_in_words(&self) -> Option<String> {
        let settings = &self.setup.settings;
        let rule = settings.hold.or(settings.repetition_target)?;
        let changes = settings.target_changes.iter().map(|change| {
            let changed = rule.at(change.time_s, &settings.target_changes);
            format!("to {} at {:.1} s", changed.target_in_words(), change.time_s)
        });
        let changes = Some(changes.collect::<Vec<_>>()).filter(|changes| !changes.is_empty())?;
        let first = rule.target_in_words();
        Some(format!("The target was changed from {first} {}.", changes.join(", and ")))
    }

    /// As [`Take::fit_settings`].
    pub(crate) fn fit_settings(&self) -> Settings {
        self.setup.settings.fitted_over(self.hold.as_ref())
    }

    /// Whether the hold is the span of the fit.
    pub(crate) fn is_fitted_over_hold(&self) -> bool {
        self.hold.is_some() && self.setup.settings.fit.span_s.is_none()
    }
}
