//! The measurements of a recording in a file.

mod analysis;
mod calibration;
mod crosstalk;
mod evoked;
mod hold;
mod keeper;
mod log;
mod logged;
mod pass;
mod relay;
mod repetitions;
mod source;
mod velocity;

pub use analysis::{Analysis, Mvc, Recording};
pub use calibration::{HighPass, find_high_pass};
pub use evoked::{Evoked, Stimuli};
pub use hold::HoldMuscle;
pub use log::Destination;
pub use logged::LoggedTake;
pub(crate) use pass::measure;
pub use repetitions::RepetitionSource;
pub use source::Source;
pub(crate) use source::inputs_of;
pub use velocity::Velocity;
