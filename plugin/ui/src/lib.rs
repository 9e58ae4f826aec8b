//! The theme, controls, charts and window of both editors.

pub mod chart;
mod controls;
mod layout;
mod resizing;
#[cfg(feature = "testing")]
pub mod testing;
pub mod theme;
mod window;

use std::sync::{Mutex, MutexGuard, PoisonError};

pub use controls::Controls;
pub use layout::{banner, button, card, readout, section, split_across, split_down};
pub use window::{Face, Frame, Window, scale_menu};

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
