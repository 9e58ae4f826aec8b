//! Ties the rule of a hold to a recording's channels.

use myobench_results::{HoldInput, Take};

use super::{Analysis, LoggedTake, Recording};
use crate::{Error, Result};

/// A muscle that is known only once the recording is open.
#[derive(Clone)]
pub enum HoldMuscle {
    /// The first that is analyzed.
    First,
    /// By number or name.
    Named(String),
}

/// The number of the channel with that number, or else with that name.
pub(super) fn muscle_named(take: &Take, name: &str) -> Option<u32> {
    let mut infos = take.channels.iter().map(|channel| &channel.info);
    let by_number = infos.clone().find(|info| info.channel.to_string() == name);
    by_number.or_else(|| infos.find(|it| it.name.eq_ignore_ascii_case(name))).map(|it| it.channel)
}

impl Analysis {
    /// A rule that cannot be applied is an error, since the trend would silently cover more than
    /// the hold. A take that was recorded like that is measured as it was.
    pub(super) fn set_hold(&self, recording: Recording, take: &mut Take) -> Result<()> {
        let Some(mut rule) = self.hold else { return Ok(()) };
        let number = match &self.hold_muscle {
            None => None,
            Some(HoldMuscle::First) => take.channels.first().map(|channel| channel.info.channel),
            Some(HoldMuscle::Named(name)) => {
                let unknown = || Error::NoHold(format!("no muscle that is analyzed is {name:?}"));
                Some(muscle_named(take, name).ok_or_else(unknown)?)
            }
        };
        rule.input = number.map_or(rule.input, HoldInput::Muscle);
        take.setup.settings.hold = Some(rule);
        let was_recorded_so = matches!(recording, Recording::Take(LoggedTake { take, .. })
            if take.setup.settings.hold == Some(rule) && take.hold_obstacle().is_some());
        take.hold_obstacle()
            .filter(|_| !was_recorded_so)
            .map_or(Ok(()), |why| Err(Error::NoHold(why)))
    }
}
