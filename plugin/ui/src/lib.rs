//! The theme, controls, charts and window of both editors.

mod alone;
pub mod chart;
mod content;
mod controls;
mod desktop;
mod layout;
mod sizing;
#[cfg(feature = "testing")]
pub mod testing;
pub mod theme;
mod window;

use std::sync::{Mutex, MutexGuard, PoisonError};

pub use alone::OwnWindow;
pub use content::EditorContent;
pub use controls::Controls;
pub use layout::{banner, button, card, placeholder, readout, section, split_across, split_down};
pub use sizing::{Frame, scale_menu};
pub use window::Window;

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
