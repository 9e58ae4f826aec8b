//! What both plugins need from a host: its transport, parameters and state.

mod parameters;
mod playhead;
mod state;

pub use parameters::{Maker, exact, level_dbfs};
pub use playhead::{Motion, Playhead};
pub use state::repair_state;
