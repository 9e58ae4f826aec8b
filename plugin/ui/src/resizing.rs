//! Asks the host for the sizes that the user chooses.
//!
//! On X11 the framework resizes its window first, and then reports whatever size the window has.
//! JUCE hosts undo that resize, and the two then chase each other without end. So there its
//! reports are dropped, and each choice goes to the host once.

use std::cell::RefCell;
use std::error::Error;
use std::rc::Rc;
use std::sync::{Arc, Mutex};

use nice_plug::editor::dpi::{LogicalSize, NativeSize, Size};
use nice_plug::editor::{
    EditorHandle, HostCallbacks, HostMainThreadCaller, HostMethods, SpawnedEditor,
};
use nice_plug::prelude::ParentWindowHandle;
use nice_plug_egui::{EguiEditorHandle, baseview};

use crate::lock;

type Callbacks = Rc<RefCell<Box<dyn HostCallbacks>>>;

/// Carries a choice of size from the editor's thread to the host's.
#[derive(Clone, Default)]
pub struct Resizer {
    caller: Arc<Mutex<Option<Box<dyn HostMainThreadCaller>>>>,
    /// The size before, and the size wanted.
    change: Arc<Mutex<Option<[LogicalSize<f32>; 2]>>>,
}

impl Resizer {
    /// Returns the host that the framework is to use, and the real one if that differs.
    pub fn intercept(&self, host: Option<HostMethods>) -> (Option<HostMethods>, Option<Callbacks>) {
        match host {
            Some(host) if cfg!(target_os = "linux") => {
                *lock(&self.caller) = Some(host.main_thread_caller);
                let real = Rc::new(RefCell::new(host.callbacks));
                let host = HostMethods {
                    callbacks: Box::new(WithoutResizing(real.clone())),
                    main_thread_caller: Box::new(self.clone()),
                };
                (Some(host), Some(real))
            }
            host => (host, None),
        }
    }

    pub fn request(&mut self, before: LogicalSize<f32>, wanted: LogicalSize<f32>) {
        *lock(&self.change) = Some([before, wanted]);
        self.call_main_thread();
    }

    pub fn wrap(
        self,
        editor: SpawnedEditor<EguiEditorHandle>,
        host: Option<Callbacks>,
    ) -> SpawnedEditor<Handle> {
        SpawnedEditor {
            handle: Handle { inner: editor.handle, resizer: self },
            window: Open { inner: editor.window, host },
        }
    }
}

impl HostMainThreadCaller for Resizer {
    fn call_main_thread(&mut self) {
        if let Some(caller) = &mut *lock(&self.caller) {
            caller.call_main_thread();
        }
    }
}

struct WithoutResizing(Callbacks);

impl HostCallbacks for WithoutResizing {
    fn request_resize(&mut self, _: Size, _: f64) -> Result<(), Box<dyn Error>> {
        Ok(())
    }

    fn destroyed(&mut self) {
        if let Ok(mut host) = self.0.try_borrow_mut() {
            host.destroyed();
        }
    }
}

/// The part of an open editor that stays on the host's thread.
pub struct Open {
    inner: baseview::Window,
    host: Option<Callbacks>,
}

/// The framework's handle, which also delivers choices of size.
pub struct Handle {
    inner: EguiEditorHandle,
    resizer: Resizer,
}

impl EditorHandle for Handle {
    type Window = Open;
    type Error = baseview::Error;

    fn host_main_thread_callback(&self, open: &Open) {
        self.inner.host_main_thread_callback(&open.inner);
        let Some(Ok(mut host)) = open.host.as_ref().map(|host| host.try_borrow_mut()) else {
            return;
        };
        let change = lock(&self.resizer.change).take();
        if let Some([before, wanted]) = change
            && host.request_resize(wanted.into(), open.inner.size().scale_factor).is_err()
        {
            _ = open.inner.resize(before);
        }
    }

    fn run_until_closed(open: Open) -> Result<(), Self::Error> {
        EguiEditorHandle::run_until_closed(open.inner)
    }

    fn set_parent(&self, parent: ParentWindowHandle, open: &Open) -> Result<(), Self::Error> {
        self.inner.set_parent(parent, &open.inner)
    }

    fn show(&self, open: &Open) -> Result<(), Self::Error> {
        self.inner.show(&open.inner)
    }

    fn hide(&self, open: &Open) -> Result<(), Self::Error> {
        self.inner.hide(&open.inner)
    }

    fn set_size(&self, size: NativeSize<u32>, open: &Open) -> Result<(), Self::Error> {
        self.inner.set_size(size, &open.inner)
    }

    fn adjust_size(&self, size: NativeSize<u32>, open: &Open) -> Option<NativeSize<u32>> {
        self.inner.adjust_size(size, &open.inner)
    }

    fn set_fallback_scale_factor(&self, factor: f64, open: &Open) -> Result<(), Self::Error> {
        self.inner.set_fallback_scale_factor(factor, &open.inner)
    }

    fn state_changed(&self) {
        self.inner.state_changed();
    }

    fn param_value_changed(&self, id: &str, normalized: f32) {
        self.inner.param_value_changed(id, normalized);
    }

    fn param_modulation_changed(&self, id: &str, offset: f32) {
        self.inner.param_modulation_changed(id, offset);
    }
}
