//! macOS.

use nice_plug::editor::dpi::{LogicalSize, Size};
use nice_plug_egui::baseview::WindowContext;

/// The framework asks its view for a display link, and an older system would end the host for that.
pub fn check_support() -> Result<(), &'static str> {
    if objc2::available!(macos = 14.0) { Ok(()) } else { Err("the editor needs macOS 14 or later") }
}

/// The screen that has the keyboard, less the menu bar and the Dock.
pub fn screen_size() -> Option<Size> {
    let screen = objc2_app_kit::NSScreen::mainScreen(objc2::MainThreadMarker::new()?)?;
    let size = screen.visibleFrame().size;
    Some(LogicalSize::new(size.width, size.height).into())
}

/// Hosts count in logical pixels here, so it is not needed before there is a window.
pub fn system_scale() -> Option<f64> {
    None
}

/// There is none to ask: the system does not have a hidden window drawn, and the framework passes
/// unused keys on.
pub enum NativeWindow {}

impl NativeWindow {
    pub fn of(_: &WindowContext) -> Option<Self> {
        None
    }

    pub fn is_hidden(&self) -> bool {
        match *self {}
    }

    pub fn collect_keys(&self, _: bool) {}

    pub fn keep_keyboard(&self) -> bool {
        match *self {}
    }

    pub fn pass_keys_to_host(&self) {}

    pub fn return_keyboard(&self) {}
}
