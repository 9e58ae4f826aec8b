//! The measurements of a recording in a file.

mod analysis;
mod calibration;
mod crosstalk;
mod description;
mod evoked;
mod logged;
mod markers;
mod mvc;
mod repetitions;
mod source;
mod velocity;

pub use analysis::{Analysis, HoldMuscle, Recording};
pub use calibration::{HighPass, find_high_pass};
pub use description::Description;
pub use evoked::{Evoked, Stimuli};
pub use logged::{LoggedTake, rebuild_report};
pub use mvc::Mvc;
pub use repetitions::RepetitionSource;
pub(crate) use source::inputs_of;
pub use source::{Source, claim};
pub use velocity::Velocity;
