//! Windows.

use std::num::NonZeroIsize;

use nice_plug::editor::dpi::{PhysicalSize, Size};
use nice_plug_egui::baseview::WindowContext;
use raw_window_handle::{HasWindowHandle, RawWindowHandle};
use windows_sys::Win32::Foundation::{HWND, POINT, S_OK};
use windows_sys::Win32::Graphics::Gdi::{
    GetMonitorInfoW, HMONITOR, MONITOR_DEFAULTTONEAREST, MONITORINFO, MonitorFromPoint,
};
use windows_sys::Win32::System::LibraryLoader::{
    GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS, GET_MODULE_HANDLE_EX_FLAG_PIN, GetModuleHandleExW,
};
use windows_sys::Win32::UI::HiDpi::{GetDpiForMonitor, MDT_EFFECTIVE_DPI};
use windows_sys::Win32::UI::Input::KeyboardAndMouse::{GetFocus, SetFocus};
use windows_sys::Win32::UI::WindowsAndMessaging::{
    GUITHREADINFO, GetCursorPos, GetGUIThreadInfo, GetParent, GetWindowThreadProcessId,
    IsWindowVisible, USER_DEFAULT_SCREEN_DPI,
};

/// Every Windows that loads the plugin can show its editor.
pub fn check_support() -> Result<(), &'static str> {
    Ok(())
}

fn monitor_under_pointer() -> HMONITOR {
    let mut pointer = POINT::default();
    // SAFETY: the call writes only to what it is lent.
    unsafe {
        GetCursorPos(&mut pointer);
        MonitorFromPoint(pointer, MONITOR_DEFAULTTONEAREST)
    }
}

/// The monitor under the pointer, less the task bar.
pub fn screen_size() -> Option<Size> {
    let mut monitor = MONITORINFO { cbSize: size_of::<MONITORINFO>() as u32, ..Default::default() };
    // SAFETY: the call writes only to what it is lent.
    let is_known = unsafe { GetMonitorInfoW(monitor_under_pointer(), &mut monitor) != 0 };
    let area = monitor.rcWork;
    let size = PhysicalSize::new(area.right.abs_diff(area.left), area.bottom.abs_diff(area.top));
    is_known.then_some(size.into())
}

/// That of the monitor under the pointer. It is 1 in a host whose windows the system stretches.
pub fn system_scale() -> Option<f64> {
    let mut dpi = 0;
    // SAFETY: the call writes only to what it is lent.
    let outcome =
        unsafe { GetDpiForMonitor(monitor_under_pointer(), MDT_EFFECTIVE_DPI, &mut dpi, &mut 0) };
    (outcome == S_OK && dpi > 0).then(|| f64::from(dpi) / f64::from(USER_DEFAULT_SCREEN_DPI))
}

/// The system was seen to call into a library after its editor had closed and the host had unloaded
/// it, which ends the host.
fn keep_library_loaded() {
    let flags = GET_MODULE_HANDLE_EX_FLAG_PIN | GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS;
    // SAFETY: with these flags the name is any address in the library.
    unsafe {
        GetModuleHandleExW(flags, keep_library_loaded as *const u16, &mut std::ptr::null_mut())
    };
}

/// An editor's window. The framework swallows every key while it has the keyboard, so it has that
/// only while text is typed.
pub struct NativeWindow(NonZeroIsize);

impl NativeWindow {
    pub fn of(window: &WindowContext) -> Option<Self> {
        keep_library_loaded();
        match window.window_handle().ok()?.as_raw() {
            RawWindowHandle::Win32(handle) => Some(Self(handle.hwnd)),
            _ => None,
        }
    }

    fn handle(&self) -> HWND {
        self.0.get() as HWND
    }

    /// Also when a window around it is hidden, of which it is not told.
    pub fn is_hidden(&self) -> bool {
        // SAFETY: the system checks the handle.
        unsafe { IsWindowVisible(self.handle()) == 0 }
    }

    /// A field may begin to take text a frame after the click, when the host has the keyboard back.
    pub fn collect_keys(&self, is_for_host: bool) {
        if !is_for_host {
            // SAFETY: the system checks the handle.
            unsafe { SetFocus(self.handle()) };
        }
    }

    /// Whether it has the keyboard. Only its own thread could take that back.
    pub fn keep_keyboard(&self) -> bool {
        let mut thread =
            GUITHREADINFO { cbSize: size_of::<GUITHREADINFO>() as u32, ..Default::default() };
        // SAFETY: the system checks the handle, and writes only to what it is lent.
        let is_known = unsafe {
            let id = GetWindowThreadProcessId(self.handle(), std::ptr::null_mut());
            GetGUIThreadInfo(id, &mut thread) != 0
        };
        !is_known || thread.hwndFocus == self.handle()
    }

    /// They reach it by themselves.
    pub fn pass_keys_to_host(&self) {}

    /// Gives the keyboard to the host's window, if the editor has it.
    pub fn return_keyboard(&self) {
        // SAFETY: the system checks the handles.
        unsafe {
            if GetFocus() == self.handle() {
                SetFocus(GetParent(self.handle()));
            }
        }
    }
}
