//! The theme, controls, charts and window of both editors.

pub mod chart;
mod controls;
mod layout;
#[cfg(feature = "testing")]
pub mod testing;
pub mod theme;
mod window;

pub use controls::Controls;
pub use layout::{banner, button, card, readout, section, split_across, split_down};
pub use window::{Face, Frame, Window, scale_menu};
