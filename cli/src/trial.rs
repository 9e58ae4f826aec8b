//! The flags that say whose recording it is.

use myobench_results::Trial;

use crate::arguments::set;

#[derive(clap::Args)]
pub struct TrialFlags {
    /// The participant's code
    #[arg(long, value_name = "CODE", value_parser = name, help_heading = "Trial")]
    participant: Option<String>,
    /// The condition
    #[arg(long, value_name = "NAME", value_parser = name, help_heading = "Trial")]
    condition: Option<String>,
    /// The trial's number
    #[arg(long, value_name = "N", help_heading = "Trial")]
    trial: Option<u32>,
    /// Free text for the summary and the report
    #[arg(long, value_name = "TEXT", value_parser = notes, help_heading = "Trial")]
    notes: Option<String>,
    /// When it was recorded, as in 2026-03-09T14:05 [default: the file's date, marked as such]
    #[arg(long, value_name = "DATE", value_parser = date, help_heading = "Trial")]
    recorded: Option<String>,
    /// How long the participant had rested since their last effort
    #[arg(long, value_name = "S", help_heading = "Trial")]
    rest_before: Option<u32>,
    /// Keep the take out of the means of a study or a comparison
    #[arg(long, help_heading = "Trial")]
    exclude: bool,
}

pub fn at_most(most_chars: usize, text: &str) -> Result<String, String> {
    match text.chars().count() {
        count if count > most_chars => {
            Err(format!("it has {count} characters, of {most_chars} allowed"))
        }
        _ => Ok(text.trim().into()),
    }
}

pub fn name(text: &str) -> Result<String, String> {
    at_most(Trial::MOST_NAME_CHARS, text)
}

fn notes(text: &str) -> Result<String, String> {
    at_most(Trial::MOST_NOTES_CHARS, text)
}

fn date(text: &str) -> Result<String, &'static str> {
    Trial::parse_time(text).ok_or("write a date and a time, as in 2026-03-09T14:05")
}

impl TrialFlags {
    /// Changes what a flag is given for, and leaves the rest.
    pub fn apply(&self, mut trial: Trial) -> Trial {
        set(&mut trial.participant, self.participant.clone());
        set(&mut trial.condition, self.condition.clone());
        set(&mut trial.number, self.trial.map(Some));
        set(&mut trial.notes, self.notes.clone());
        set(&mut trial.recorded_at, self.recorded.clone().map(Some));
        set(&mut trial.rest_before_s, self.rest_before.map(Some));
        trial.excluded |= self.exclude;
        trial
    }

    /// What the flags alone say.
    pub fn trial(&self) -> Trial {
        self.apply(Trial::default())
    }
}
