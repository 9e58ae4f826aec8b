//! The measurements of a recording in a file.

mod analysis;
mod calibration;
mod crosstalk;
mod description;
mod evoked;
mod logged;
mod markers;
mod mvc;
mod reference;
mod repetitions;
mod source;
mod velocity;

pub use analysis::{Analysis, HoldMuscle, Recording};
pub use calibration::{HighPass, find_high_pass};
pub use description::Description;
pub use evoked::{Evoked, Stimuli};
pub use logged::{LoggedTake, rebuild_report};
pub use mvc::Mvc;
pub use reference::Reference;
pub(crate) use reference::pick_reference;
pub use repetitions::RepetitionSource;
pub use source::{Source, claim};
pub(crate) use source::{inputs_of, muscle_named};
pub use velocity::Velocity;
