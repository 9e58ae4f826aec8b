//! Whose take it is, under which condition, and when it was made.

use std::time::SystemTime;

use jiff::{Timestamp, ZonedDateTime, tz::TimeZone};
use serde::{Deserialize, Serialize};

use crate::text::shortened;

const TIME_FORMAT: &str = "%Y-%m-%dT%H:%M:%S%:z";
/// Of each text in a folder's name, so that paths stay well within what Windows allows.
const MOST_FOLDER_BYTES: usize = 32;

/// A take's place in a study. Any part may be empty. Texts are kept as they were typed, and are
/// made safe where they are written.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Trial {
    /// The participant's code.
    pub participant: String,
    /// The condition.
    pub condition: String,
    /// The trial's number.
    pub number: Option<u32>,
    /// Free text.
    pub notes: String,
    /// When the take began, in local time with its offset: `2026-03-09T14:05:00+01:00`.
    pub recorded_at: Option<String>,
    /// Where that is not known, when the recording's file was last changed.
    pub file_changed_at: Option<String>,
    /// How long the participant had rested when the effort began, if the session saw their last.
    pub rest_before_s: Option<u32>,
    /// Whether the user has excluded the take from the study.
    pub excluded: bool,
}

impl Trial {
    /// The longest participant code or condition that a front end should take.
    pub const MOST_NAME_CHARS: usize = 60;
    /// The longest notes that a front end should take.
    pub const MOST_NOTES_CHARS: usize = 2000;

    /// The present moment, as [`Self::recorded_at`] holds it.
    pub fn now() -> String {
        ZonedDateTime::now().strftime(TIME_FORMAT).to_string()
    }

    /// Any moment in that form, unless it is thousands of years away.
    pub fn local_time(time: SystemTime) -> Option<String> {
        let zoned = Timestamp::try_from(time).ok()?.to_zoned_datetime(TimeZone::system());
        Some(zoned.strftime(TIME_FORMAT).to_string())
    }

    /// A date and time that a user typed, in that form. Without an offset it is local time.
    pub fn parse_time(text: &str) -> Option<String> {
        let pieces = jiff::fmt::temporal::Pieces::parse(text.trim()).ok()?;
        let zone = pieces.to_numeric_offset().map_or_else(TimeZone::system, TimeZone::fixed);
        let zoned = pieces.date().to_datetime(pieces.time()?).to_zoned_datetime(zone).ok()?;
        Some(zoned.strftime(TIME_FORMAT).to_string())
    }

    /// Such as "P01, fresh, trial 2". Empty if none of the three is set.
    pub fn title(&self) -> String {
        let names = [&self.participant, &self.condition];
        let names = names.map(|name| shortened(name, Self::MOST_NAME_CHARS));
        joined(names, self.number.map(|number| format!("trial {number}")), ", ")
    }

    /// `stem` with the trial before it, as in `P01_fresh_trial2_stem`. What is added is safe on any
    /// system: it has no dot, and ends in an underscore, so it makes no name that Windows reserves.
    pub fn folder_name(&self, stem: &str) -> String {
        let names = [&self.participant, &self.condition].map(|name| safe_in_a_name(name));
        let number = self.number.map(|number| format!("trial{number}"));
        joined(names, number.into_iter().chain([stem.into()]), "_")
    }

    /// Such as "2026-03-09 14:05:00 +01:00", and what kind of date it is if it is only the file's.
    pub fn date_in_words(&self) -> Option<String> {
        let of_file =
            || Some(format!("file dated {}", readable_time(self.file_changed_at.as_ref()?)));
        self.recorded_at.as_deref().map(readable_time).or_else(of_file)
    }
}

/// Whose maximal contraction scales a take's amplitudes.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct MvcOrigin {
    /// The code that was entered when it was captured. It may be empty.
    pub participant: String,
    /// In the form of [`Trial::recorded_at`].
    pub captured_at: Option<String>,
}

impl MvcOrigin {
    /// That of this participant, from that time.
    pub fn new(participant: &str, captured_at: Option<String>) -> Self {
        Self { participant: participant.into(), captured_at }
    }

    /// A sentence, unless nothing is known.
    pub(crate) fn in_words(&self) -> Option<String> {
        let owner = shortened(&self.participant, Trial::MOST_NAME_CHARS);
        let time = self.captured_at.as_deref().map(readable_time);
        Some(match (owner.is_empty(), time) {
            (true, None) => return None,
            (true, Some(time)) => format!("The MVC was captured on {time}."),
            (false, None) => format!("The MVC is that of {owner}."),
            (false, Some(time)) => format!("The MVC is that of {owner}, from {time}."),
        })
    }
}

fn readable_time(time: &str) -> String {
    match time.split_at_checked("2026-03-09T14:05:00".len()) {
        Some((local, offset)) => format!("{} {offset}", local.replace('T', " ")),
        None => time.into(),
    }
}

fn joined(names: [String; 2], more: impl IntoIterator<Item = String>, separator: &str) -> String {
    let parts: Vec<_> = names.into_iter().chain(more).filter(|part| !part.is_empty()).collect();
    parts.join(separator)
}

/// The letters and digits of any script, with a hyphen for whatever lay between them.
fn safe_in_a_name(text: &str) -> String {
    let words = text.split(|letter: char| !letter.is_alphanumeric());
    let name = words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join("-");
    name[..name.floor_char_boundary(MOST_FOLDER_BYTES)].trim_end_matches('-').into()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_text_gives_a_short_plain_folder_name() {
        let name = |participant: &str| {
            Trial { participant: participant.into(), ..Trial::default() }.folder_name("take")
        };
        assert_eq!(name(""), "take");
        assert_eq!(name("../..\\C:"), "C_take");
        assert_eq!(name("NUL.txt"), "NUL-txt_take");
        assert_eq!(name("-rf \n*?"), "rf_take");
        assert_eq!(name("Zoë 李"), "Zoë-李_take");
        assert_eq!(name(&"李".repeat(500)), "李".repeat(10) + "_take");
    }

    #[test]
    fn a_typed_time_keeps_its_offset_and_needs_a_time_of_day() {
        let parsed = Trial::parse_time("2026-03-09 14:05-03:30");
        assert_eq!(parsed.as_deref(), Some("2026-03-09T14:05:00-03:30"));
        assert!(Trial::parse_time("2026-03-09 14:05").unwrap().starts_with("2026-03-09T14:05:00"));
        assert_eq!(["2026-03-09", "2026-02-30 10:00"].map(Trial::parse_time), [None, None]);
    }
}
