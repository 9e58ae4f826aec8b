//! X11, through connections of our own.

use nice_plug::editor::dpi::{PhysicalSize, Size};
use nice_plug_egui::baseview::WindowContext;
use raw_window_handle::{HasWindowHandle, RawWindowHandle};
use x11rb::connection::Connection;
use x11rb::protocol::Event;
use x11rb::protocol::randr::ConnectionExt as _;
use x11rb::protocol::xproto::{
    AtomEnum, ChangeWindowAttributesAux, ConnectionExt, EventMask, InputFocus, KeyPressEvent,
    MapState, Window,
};
use x11rb::rust_connection::RustConnection;

/// The dots per inch of a system that does not scale.
const PLAIN_DPI: f64 = 96.0;

/// A lack of OpenGL shows only when the window is made.
pub fn check_support() -> Result<(), &'static str> {
    Ok(())
}

/// The monitor under the pointer, less the desktop's panels.
pub fn screen_size() -> Option<Size> {
    let (server, number) = RustConnection::connect(None).ok()?;
    let screen = server.setup().roots.get(number)?;
    let mut size = [screen.width_in_pixels, screen.height_in_pixels].map(u32::from);
    let limits = [monitor_size(&server, screen.root), work_area_size(&server, screen.root)];
    for limit in limits.into_iter().flatten() {
        size = [0, 1].map(|axis| size[axis].min(limit[axis]));
    }
    Some(PhysicalSize::<u32>::from(size).into())
}

fn monitor_size(server: &RustConnection, root: Window) -> Option<[u32; 2]> {
    let pointer = server.query_pointer(root).ok()?.reply().ok()?;
    let monitors = server.randr_get_monitors(root, true).ok()?.reply().ok()?.monitors;
    let spans = |start: i16, len: u16, place: i16| place >= start && place.abs_diff(start) < len;
    let monitor = monitors.iter().find(|it| {
        spans(it.x, it.width, pointer.root_x) && spans(it.y, it.height, pointer.root_y)
    })?;
    Some([monitor.width, monitor.height].map(u32::from))
}

/// The property holds left, top, width and height (Extended Window Manager Hints).
fn work_area_size(server: &RustConnection, root: Window) -> Option<[u32; 2]> {
    match property(server, root, "_NET_WORKAREA")?[..] {
        [_, _, width, height] if width > 0 && height > 0 => Some([width, height]),
        _ => None,
    }
}

/// The first four numbers of a window's property.
fn property(server: &RustConnection, window: Window, name: &str) -> Option<Vec<u32>> {
    let name = server.intern_atom(true, name.as_bytes()).ok()?.reply().ok()?.atom;
    let reply = server.get_property(false, window, name, AtomEnum::ANY, 0, 4).ok()?.reply().ok()?;
    Some(reply.value32()?.collect())
}

/// The scale that the framework will give a window, if the desktop sets one.
pub fn system_scale() -> Option<f64> {
    let (server, _) = RustConnection::connect(None).ok()?;
    let resources = x11rb::resource_manager::new_from_default(&server).ok()?;
    let dpi: f64 = resources.get_value("Xft.dpi", "").ok()??;
    (dpi > 0.0).then_some(dpi / PLAIN_DPI)
}

/// An editor's window.
pub struct NativeWindow {
    server: RustConnection,
    id: Window,
}

impl NativeWindow {
    pub fn of(window: &WindowContext) -> Option<Self> {
        let RawWindowHandle::Xlib(handle) = window.window_handle().ok()?.as_raw() else {
            return None;
        };
        let (server, _) = RustConnection::connect(None).ok()?;
        Some(Self { server, id: handle.window.try_into().ok()? })
    }

    /// Also when a window around it is hidden or minimized, of which it is not told.
    pub fn is_hidden(&self) -> bool {
        let attributes =
            self.server.get_window_attributes(self.id).ok().and_then(|it| it.reply().ok());
        attributes.is_some_and(|it| it.map_state != MapState::VIEWABLE)
    }

    /// Starts or stops collecting the keys that the window gets. The framework takes the keyboard
    /// at a click, and drops the keys that it has no use for.
    pub fn collect_keys(&self, is_on: bool) {
        let keys = EventMask::KEY_PRESS | EventMask::KEY_RELEASE;
        let events = if is_on { keys } else { EventMask::NO_EVENT };
        let change = ChangeWindowAttributesAux::new().event_mask(events);
        _ = self.server.change_window_attributes(self.id, &change);
        _ = self.server.flush();
    }

    /// Sends the keys that were collected to the host's window.
    pub fn pass_keys_to_host(&self) {
        while let Ok(Some(event)) = self.server.poll_for_event() {
            if let Event::KeyPress(key) | Event::KeyRelease(key) = event
                && let Some(host) = self.host_window()
            {
                let key = KeyPressEvent { event: host, child: x11rb::NONE, ..key };
                // Without a mask, an event goes to the program that made the window.
                _ = self.server.send_event(false, host, EventMask::NO_EVENT, key);
                _ = self.server.flush();
            }
        }
    }

    /// The editor keeps it here, and passes the keys on.
    pub fn return_keyboard(&self) {}

    /// Takes the keyboard back from the host's window, which gets it at a click on its title bar.
    /// Returns false if another window has it.
    pub fn keep_keyboard(&self) -> bool {
        let reply = self.server.get_input_focus().ok().and_then(|asked| asked.reply().ok());
        let Some(focus) = reply.map(|reply| reply.focus).filter(|&focus| focus != self.id) else {
            return true;
        };
        let is_the_hosts = self.top_window(focus) == self.top_window(self.id);
        if is_the_hosts {
            _ = self.server.set_input_focus(InputFocus::PARENT, self.id, x11rb::CURRENT_TIME);
            _ = self.server.flush();
        }
        is_the_hosts
    }

    fn host_window(&self) -> Option<Window> {
        self.top_window(self.id).filter(|&window| window != self.id)
    }

    /// The one around `window` that the window manager looks after.
    fn top_window(&self, mut window: Window) -> Option<Window> {
        while property(&self.server, window, "WM_STATE").is_none() {
            let tree = self.server.query_tree(window).ok()?.reply().ok()?;
            if tree.parent == tree.root {
                break;
            }
            window = tree.parent;
        }
        Some(window)
    }
}
