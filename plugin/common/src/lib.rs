//! What both plugins need from a host: entry points, its transport, parameters and state.

pub mod export;
mod host;
mod parameters;
mod playhead;
mod state;

pub use host::{Host, Milestone};
pub use parameters::{ParameterFactory, exact, level_dbfs};
pub use playhead::{Motion, Playhead};
pub use state::{repair_field, repair_state};
