//! What the threads of an open window share.

use std::sync::atomic::AtomicBool;
use std::sync::{Mutex, OnceLock};

use egui::{Vec2, vec2};
use myobench_common::Host;
use nice_plug::editor::HostMainThreadCaller;
use nice_plug::editor::dpi::{LogicalSize, NativeSize};
use nice_plug_egui::baseview::WindowWaker;

use super::fields::SavedFields;
use crate::desktop::{self, NativeWindow};
use crate::sizing::{Frame, Limits};
use crate::{EditorContent, lock};

/// A window on its screen.
#[derive(Clone, Copy)]
pub struct Geometry {
    /// In logical pixels. It is the size that the window has, or has just asked for.
    pub size: Vec2,
    pub limits: Limits,
    pub system_scale: f64,
}

impl Geometry {
    /// As near to `frame` as the screen allows.
    pub fn fitted<C: EditorContent>(frame: Frame, system_scale: f64) -> Self {
        let screen = desktop::screen_size().map(|size| size.to_logical::<f32>(system_scale));
        let limits = Limits::on_screen::<C>(screen.map(|size| vec2(size.width, size.height)));
        Self { size: frame.size_within::<C>(limits), limits, system_scale }
    }

    /// A size in the units that hosts use.
    pub fn native(&self, size: Vec2) -> NativeSize<u32> {
        NativeSize::from_size(LogicalSize::new(size.x, size.y).into(), self.system_scale)
    }
}

/// What waits to be done on the host's main thread.
#[derive(Default)]
pub struct MainThreadWork {
    pub allow_shrinking: bool,
    pub resize: Option<Resize>,
    pub mark_project_changed: bool,
}

/// In logical pixels.
pub struct Resize {
    pub before: Vec2,
    pub wanted: Vec2,
}

pub struct Shared {
    pub host: Host,
    pub fields: SavedFields,
    pub geometry: Mutex<Geometry>,
    /// These two are set when the framework has made the window.
    pub waker: OnceLock<WindowWaker>,
    pub native: OnceLock<NativeWindow>,
    pub needs_redraw: AtomicBool,
    pub is_typing: AtomicBool,
    /// While text was typed. The field must then not look as if it still had it.
    pub has_lost_keyboard: AtomicBool,
    /// The next time that the host asks, the window says that it cannot be resized.
    pub poses_as_fixed: AtomicBool,
    pub main_thread_work: Mutex<MainThreadWork>,
    pub main_thread: Mutex<Option<Box<dyn HostMainThreadCaller>>>,
}

impl Shared {
    pub fn new(host: Host, fields: SavedFields, geometry: Geometry) -> Self {
        Self {
            host,
            fields,
            geometry: Mutex::new(geometry),
            waker: OnceLock::new(),
            native: OnceLock::new(),
            needs_redraw: AtomicBool::new(true),
            is_typing: AtomicBool::new(false),
            has_lost_keyboard: AtomicBool::new(false),
            poses_as_fixed: AtomicBool::new(false),
            main_thread_work: Mutex::default(),
            main_thread: Mutex::default(),
        }
    }

    pub fn is_hidden(&self) -> bool {
        self.native.get().is_some_and(NativeWindow::is_hidden)
    }

    /// Asks for a turn on the host's main thread. Not for a thread that may be that one: the turn
    /// would come at once.
    pub fn call_main_thread(&self) {
        if let Some(caller) = &mut *lock(&self.main_thread) {
            caller.call_main_thread();
        }
    }
}

impl MainThreadWork {
    pub fn are_waiting(&self) -> bool {
        self.allow_shrinking || self.resize.is_some() || self.mark_project_changed
    }
}
