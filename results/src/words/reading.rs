//! Reads the trend of median frequency together with that of RMS (Luttmann, Jäger and Laurig
//! 2000), since median frequency also falls when force does.

use crate::{ChannelSummary, SetKind, Trend, Verdict};

/// A smaller change of RMS is what anyone shows who tries to hold a level.
const LEAST_RMS_CHANGE: f64 = 0.1;
/// With a wider interval than this to either side, RMS is not known to be steady.
const WIDEST_STEADY_MARGIN: f64 = 0.15;

/// What a change of median frequency (MDF) points to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reading {
    /// MDF fell, and RMS rose or was steady.
    Fatigue,
    /// Both fell.
    LessForce,
    /// Both rose.
    MoreForce,
    /// MDF rose, and RMS fell or was steady.
    Recovery,
    /// MDF changed, and RMS is too uneven or the effort too short to say why.
    Unclear,
    /// No change of MDF can be shown.
    NoChange,
}

impl Reading {
    /// In a few words.
    pub fn name(self) -> &'static str {
        match self {
            Self::Fatigue => "fatigue",
            Self::LessForce => "less force",
            Self::MoreForce => "more force",
            Self::Recovery => "recovery",
            Self::Unclear => "unclear",
            Self::NoChange => "no clear change",
        }
    }
}

/// A change is a share of the initial value.
#[derive(Clone, Copy)]
enum Course {
    Rose(f64),
    Fell(f64),
    Steady,
    Uneven,
}

impl Course {
    fn of(rms: &Trend, length_s: f64) -> Self {
        let [low, high] = rms.slope_ci95;
        if rms.initial <= 0.0 {
            return if low > 0.0 { Self::Rose(f64::INFINITY) } else { Self::Uneven };
        }
        let change = rms.last / rms.initial - 1.0;
        let margin = (high - low) / 2.0 * length_s / rms.initial;
        match change.abs() >= LEAST_RMS_CHANGE {
            true if low > 0.0 => Self::Rose(change),
            true if high < 0.0 => Self::Fell(-change),
            false if margin <= WIDEST_STEADY_MARGIN => Self::Steady,
            _ => Self::Uneven,
        }
    }

    fn in_words(self) -> String {
        match self {
            Self::Rose(share) if share < 10.0 => format!("rose by {:.0} %", 100.0 * share),
            Self::Rose(_) => "rose from almost nothing".into(),
            Self::Fell(share) if share < 1.0 => format!("fell by {:.0} %", 100.0 * share),
            Self::Fell(_) => "fell to almost nothing".into(),
            Self::Steady => format!("changed by less than {:.0} %", 100.0 * LEAST_RMS_CHANGE),
            Self::Uneven => "was too uneven to show a course".into(),
        }
    }
}

impl ChannelSummary {
    /// Over a few seconds MDF follows the posture and the effort as much as it does fatigue.
    fn is_too_short_to_read(&self) -> bool {
        self.fatigue
            .as_ref()
            .is_some_and(|it| it.span_s[1] - it.span_s[0] < SetKind::SHORTEST_HOLD_S)
    }

    fn rms_course(&self) -> Option<Course> {
        let fatigue = self.fatigue.as_ref()?;
        let length_s = fatigue.span_s[1] - fatigue.span_s[0];
        Some(fatigue.rms.map_or(Course::Uneven, |rms| Course::of(&rms, length_s)))
    }

    /// What the trends of median frequency and RMS point to together. `None` without a trend, or if
    /// the channel is unusable.
    pub fn reading(&self) -> Option<Reading> {
        let fatigue = self.fatigue.as_ref().filter(|_| self.verdict != Verdict::Unusable)?;
        Some(match (fatigue.slope_hz_per_s < 0.0, self.rms_course()?) {
            _ if !fatigue.shows_change() => Reading::NoChange,
            _ if self.is_too_short_to_read() => Reading::Unclear,
            (_, Course::Uneven) => Reading::Unclear,
            (true, Course::Fell(_)) => Reading::LessForce,
            (true, _) => Reading::Fatigue,
            (false, Course::Rose(_)) => Reading::MoreForce,
            (false, _) => Reading::Recovery,
        })
    }

    /// The sentence that follows [`Self::finding`].
    pub fn reading_in_words(&self) -> Option<String> {
        let meaning = match self.reading().filter(|_| self.agreement.is_none())? {
            Reading::Fatigue => ", so this points to fatigue",
            Reading::LessForce => " as well, so this may be less force and does not show fatigue",
            Reading::MoreForce => " as well, so this points to more force",
            Reading::Recovery => ", so this points to recovery",
            Reading::Unclear if self.is_too_short_to_read() => {
                ", but so few seconds cannot show fatigue or recovery"
            }
            Reading::Unclear => ", so a change of force cannot be ruled out",
            Reading::NoChange => "",
        };
        Some(format!("RMS {}{meaning}.", self.rms_course()?.in_words()))
    }
}
