//! An open window's dealings with the host, on its main thread.
//!
//! On X11 the framework resizes its window first, and then reports whatever size the window has.
//! JUCE hosts undo that resize, and the two then chase each other without end. So there its
//! reports are dropped, and each choice goes to the host once.
//!
//! Elsewhere it reports from inside the host's own calls, and a VST3 host that answers at once finds
//! the editor locked. So there its reports wait for the next turn on the main thread.

use std::cell::RefCell;
use std::error::Error;
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use egui::{Vec2, vec2};
use nice_plug::editor::dpi::{LogicalSize, NativeSize, Size};
use nice_plug::editor::{EditorHandle, HostCallbacks, HostMainThreadCaller, HostMethods};
use nice_plug::prelude::ParentWindowHandle;
use nice_plug_egui::{EguiEditorHandle, baseview};

use super::shared::{MainThreadWork, Resize, Shared};
use super::watcher::Watcher;
use crate::lock;

type Callbacks = Rc<RefCell<Box<dyn HostCallbacks>>>;

/// Returns the host that the framework is to use, and the real callbacks.
pub fn intercept(
    host: Option<HostMethods>,
    shared: &Arc<Shared>,
) -> (Option<HostMethods>, Option<Callbacks>) {
    let Some(HostMethods { callbacks, main_thread_caller }) = host else { return (None, None) };
    *lock(&shared.main_thread) = Some(main_thread_caller);
    let main_thread_caller = Box::new(MainThreadCaller(shared.clone()));
    let real = Rc::new(RefCell::new(callbacks));
    let callbacks = Box::new(Intercepted { real: real.clone(), shared: shared.clone() });
    (Some(HostMethods { callbacks, main_thread_caller }), Some(real))
}

/// The framework uses it only on X11, from the window's own thread.
struct MainThreadCaller(Arc<Shared>);

impl HostMainThreadCaller for MainThreadCaller {
    fn call_main_thread(&mut self) {
        self.0.call_main_thread();
    }
}

struct Intercepted {
    real: Callbacks,
    shared: Arc<Shared>,
}

impl HostCallbacks for Intercepted {
    fn request_resize(&mut self, size: Size, system_scale: f64) -> Result<(), Box<dyn Error>> {
        if !cfg!(target_os = "linux") {
            let size = size.to_logical::<f32>(system_scale);
            let wanted = vec2(size.width, size.height);
            lock(&self.shared.geometry).system_scale = system_scale;
            let mut main_thread_work = lock(&self.shared.main_thread_work);
            main_thread_work.resize.get_or_insert(Resize { before: wanted, wanted }).wanted =
                wanted;
        }
        Ok(())
    }

    fn destroyed(&mut self) {
        // Of a window that could not be made, the host hears by the failure of its own call.
        let was_made = self.shared.waker.get().is_some();
        if was_made && let Ok(mut host) = self.real.try_borrow_mut() {
            host.destroyed();
        }
    }
}

fn logical(size: Vec2) -> Size {
    LogicalSize::new(size.x, size.y).into()
}

/// The part of an open editor that stays on the host's thread.
pub struct Open {
    /// First, so that it has stopped when the window goes.
    _watcher: Watcher,
    window: baseview::Window,
    host: HostSide,
}

struct HostSide {
    callbacks: Option<Callbacks>,
    shared: Arc<Shared>,
}

impl Open {
    pub fn new(
        window: baseview::Window,
        watcher: Watcher,
        callbacks: Option<Callbacks>,
        shared: Arc<Shared>,
    ) -> Self {
        Self { _watcher: watcher, window, host: HostSide { callbacks, shared } }
    }

    fn do_main_thread_work(&self) {
        let HostSide { callbacks, shared } = &self.host;
        let MainThreadWork { allow_shrinking, resize, mark_project_changed } =
            std::mem::take(&mut *lock(&shared.main_thread_work));
        self.host.report_changes(mark_project_changed);
        let Some(Ok(mut host)) = callbacks.as_ref().map(|host| host.try_borrow_mut()) else {
            return;
        };
        let geometry = *lock(&shared.geometry);
        let mut request = |size: Vec2| host.request_resize(logical(size), geometry.system_scale);
        // Ardour takes the size at opening for the least. Only a request from a window that cannot
        // be resized changes that, and it leaves the window as it is.
        if allow_shrinking && shared.host.is_ardour() {
            shared.poses_as_fixed.store(true, Relaxed);
            _ = request(geometry.limits.least);
        }
        if let Some(Resize { before, wanted }) = resize
            && request(wanted).is_err()
        {
            _ = self.window.resize(logical(before));
        }
    }
}

impl HostSide {
    fn report_changes(&self, has_other_change: bool) {
        if self.shared.fields.take_change() || has_other_change {
            // SAFETY: the plugin owns this, and keeps it on the main thread.
            unsafe { self.shared.host.mark_project_changed() };
        }
    }
}

impl Drop for HostSide {
    /// For what was changed in the last moment.
    fn drop(&mut self) {
        let has_other_change = lock(&self.shared.main_thread_work).mark_project_changed;
        self.report_changes(has_other_change);
    }
}

/// What the framework calls for the host.
pub struct Handle {
    inner: EguiEditorHandle,
    shared: Arc<Shared>,
}

impl Handle {
    pub fn new(inner: EguiEditorHandle, shared: Arc<Shared>) -> Self {
        Self { inner, shared }
    }

    fn redraw(&self) {
        self.shared.needs_redraw.store(true, Relaxed);
    }
}

impl EditorHandle for Handle {
    type Window = Open;
    type Error = baseview::Error;

    fn host_main_thread_callback(&self, open: &Open) {
        self.inner.host_main_thread_callback(&open.window);
        open.do_main_thread_work();
    }

    fn run_until_closed(open: Open) -> Result<(), Self::Error> {
        EguiEditorHandle::run_until_closed(open.window)
    }

    fn set_parent(&self, parent: ParentWindowHandle, open: &Open) -> Result<(), Self::Error> {
        self.inner.set_parent(parent, &open.window)
    }

    fn show(&self, open: &Open) -> Result<(), Self::Error> {
        self.redraw();
        self.inner.show(&open.window)
    }

    fn hide(&self, open: &Open) -> Result<(), Self::Error> {
        self.inner.hide(&open.window)
    }

    fn set_size(&self, size: NativeSize<u32>, open: &Open) -> Result<(), Self::Error> {
        self.redraw();
        self.inner.set_size(size, &open.window)
    }

    fn adjust_size(&self, size: NativeSize<u32>, _: &Open) -> Option<NativeSize<u32>> {
        let geometry = *lock(&self.shared.geometry);
        let least = geometry.native(geometry.limits.least);
        Some(NativeSize::new(size.width.max(least.width), size.height.max(least.height)))
    }

    fn set_fallback_scale_factor(&self, factor: f64, open: &Open) -> Result<(), Self::Error> {
        self.redraw();
        self.inner.set_fallback_scale_factor(factor, &open.window)
    }

    fn state_changed(&self) {
        // What the host has loaded is no change to its project.
        self.shared.fields.take_change();
        self.redraw();
    }

    fn param_value_changed(&self, _: &str, _: f32) {
        self.redraw();
    }

    fn param_modulation_changed(&self, _: &str, _: f32) {
        self.redraw();
    }
}
