//! An editor as a VST3 host on Linux sees it.
//!
//! The framework's view cannot be opened or closed while automation plays, and never takes its
//! handler out of the host's run loop. So it gets a frame of ours, and only while it is open.
//!
//! SAFETY (of each block): the host keeps VST3's rules, and calls a view on one thread only.

use std::cell::{Cell, RefCell};
use std::ffi::c_void;
use std::ptr::null_mut;
use std::sync::Arc;

use nice_plug::wrapper::vst3::vst3::Steinberg::IPlugViewContentScaleSupport_::ScaleFactor;
use nice_plug::wrapper::vst3::vst3::Steinberg::Linux::*;
use nice_plug::wrapper::vst3::vst3::Steinberg::*;
use nice_plug::wrapper::vst3::vst3::{Class, ComPtr, ComRef, ComWrapper};

use super::vst3_automation::AutomationGate;

pub struct View {
    inner: ComPtr<IPlugView>,
    frame: ComWrapper<Frame>,
    automation: Arc<AutomationGate>,
    is_open: Cell<bool>,
}

/// Stands for the host's frame.
struct Frame {
    /// The view that the host knows.
    view: Cell<*mut IPlugView>,
    host: RefCell<Option<ComPtr<IPlugFrame>>>,
    /// With the reference that the framework keeps to it for ever.
    handler: Cell<Option<ComPtr<IEventHandler>>>,
    /// The host's, for as long as the handler is in it.
    run_loop: Cell<Option<ComPtr<IRunLoop>>>,
}

impl Class for View {
    type Interfaces = (IPlugView, IPlugViewContentScaleSupport);
}

impl Class for Frame {
    type Interfaces = (IPlugFrame, IRunLoop);
}

impl View {
    /// A new `IPlugView`, which the host releases.
    pub fn around(inner: ComPtr<IPlugView>, automation: Arc<AutomationGate>) -> *mut IPlugView {
        let frame = ComWrapper::new(Frame {
            view: Cell::new(null_mut()),
            host: RefCell::default(),
            handler: Cell::default(),
            run_loop: Cell::default(),
        });
        let view = ComWrapper::new(Self { inner, frame, automation, is_open: Cell::new(false) });
        let pointer = view.to_com_ptr::<IPlugView>().map_or(null_mut(), ComPtr::into_raw);
        view.frame.view.set(pointer);
        pointer
    }

    fn take_frame_back(&self) {
        self.frame.leave_run_loop();
        unsafe { self.inner.setFrame(null_mut()) };
        self.frame.handler.take();
    }
}

impl Drop for View {
    fn drop(&mut self) {
        unsafe { self.removed() };
    }
}

impl Frame {
    fn hosts_run_loop(&self) -> Option<ComPtr<IRunLoop>> {
        self.host.borrow().as_ref()?.cast()
    }

    fn leave_run_loop(&self) {
        let handler = self.handler.take();
        if let Some((run_loop, handler)) = self.run_loop.take().zip(handler.as_ref()) {
            unsafe { run_loop.unregisterEventHandler(handler.as_ptr()) };
        }
        self.handler.set(handler);
    }
}

impl IPlugViewTrait for View {
    unsafe fn attached(&self, parent: *mut c_void, kind: FIDString) -> tresult {
        // Without a run loop, the framework would touch the window from another thread.
        if self.is_open.get() || self.frame.hosts_run_loop().is_none() {
            return kResultFalse;
        }
        let frame = self.frame.as_com_ref::<IPlugFrame>().map_or(null_mut(), |own| own.as_ptr());
        self.automation.closed_for(|| {
            unsafe { self.inner.setFrame(frame) };
            let outcome = unsafe { self.inner.attached(parent, kind) };
            self.is_open.set(outcome == kResultOk);
            if outcome != kResultOk {
                self.take_frame_back();
            }
            outcome
        })
    }

    unsafe fn removed(&self) -> tresult {
        if !self.is_open.replace(false) {
            return kResultFalse;
        }
        self.automation.closed_for(|| {
            let outcome = unsafe { self.inner.removed() };
            self.take_frame_back();
            outcome
        })
    }

    unsafe fn setFrame(&self, frame: *mut IPlugFrame) -> tresult {
        if frame.is_null() {
            self.frame.leave_run_loop();
        }
        self.frame.host.replace(unsafe { ComRef::from_raw(frame) }.map(|host| host.to_com_ptr()));
        kResultOk
    }

    unsafe fn isPlatformTypeSupported(&self, kind: FIDString) -> tresult {
        unsafe { self.inner.isPlatformTypeSupported(kind) }
    }

    unsafe fn onWheel(&self, distance: f32) -> tresult {
        unsafe { self.inner.onWheel(distance) }
    }

    unsafe fn onKeyDown(&self, key: char16, code: int16, modifiers: int16) -> tresult {
        unsafe { self.inner.onKeyDown(key, code, modifiers) }
    }

    unsafe fn onKeyUp(&self, key: char16, code: int16, modifiers: int16) -> tresult {
        unsafe { self.inner.onKeyUp(key, code, modifiers) }
    }

    unsafe fn getSize(&self, size: *mut ViewRect) -> tresult {
        unsafe { self.inner.getSize(size) }
    }

    unsafe fn onSize(&self, size: *mut ViewRect) -> tresult {
        unsafe { self.inner.onSize(size) }
    }

    unsafe fn onFocus(&self, has_focus: TBool) -> tresult {
        unsafe { self.inner.onFocus(has_focus) }
    }

    unsafe fn canResize(&self) -> tresult {
        unsafe { self.inner.canResize() }
    }

    unsafe fn checkSizeConstraint(&self, size: *mut ViewRect) -> tresult {
        unsafe { self.inner.checkSizeConstraint(size) }
    }
}

impl IPlugViewContentScaleSupportTrait for View {
    unsafe fn setContentScaleFactor(&self, factor: ScaleFactor) -> tresult {
        let inner = self.inner.cast::<IPlugViewContentScaleSupport>();
        inner.map_or(kNotImplemented, |inner| unsafe { inner.setContentScaleFactor(factor) })
    }
}

impl IPlugFrameTrait for Frame {
    unsafe fn resizeView(&self, _: *mut IPlugView, size: *mut ViewRect) -> tresult {
        // The host may call back, so the cell is let go first.
        let host = self.host.borrow().clone();
        host.map_or(kResultFalse, |host| unsafe { host.resizeView(self.view.get(), size) })
    }
}

impl IRunLoopTrait for Frame {
    /// The framework would panic at any answer but success.
    unsafe fn registerEventHandler(
        &self,
        handler: *mut IEventHandler,
        socket: FileDescriptor,
    ) -> tresult {
        self.handler.set(unsafe { ComPtr::from_raw(handler) });
        let takes_it =
            |run_loop: &ComPtr<IRunLoop>| unsafe { run_loop.registerEventHandler(handler, socket) };
        self.run_loop.set(self.hosts_run_loop().filter(|own| takes_it(own) == kResultOk));
        kResultOk
    }

    /// The handler calls this as it is dropped, when it has long left the host's loop.
    unsafe fn unregisterEventHandler(&self, _: *mut IEventHandler) -> tresult {
        kResultOk
    }

    unsafe fn registerTimer(&self, _: *mut ITimerHandler, _: TimerInterval) -> tresult {
        kNotImplemented
    }

    unsafe fn unregisterTimer(&self, _: *mut ITimerHandler) -> tresult {
        kNotImplemented
    }
}
