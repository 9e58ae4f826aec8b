//! A VST3 editor under X11, where the host lends the plugin its run loop.
//!
//! SAFETY (of each block): the calls are in VST3's order, and their pointers outlive them.

use std::cell::RefCell;
use std::ptr::null_mut;

use anyhow::{Context, Result, ensure};
use vst3::Steinberg::Linux::*;
use vst3::Steinberg::Vst::{IEditController, IEditControllerTrait, ViewType};
use vst3::Steinberg::*;
use vst3::{Class, ComPtr, ComRef, ComWrapper};

use super::Plugin;

/// The side of a plugin that stays on the main thread while another processes.
pub struct Controller(ComPtr<IEditController>);

/// An open editor.
pub struct Editor {
    view: ComPtr<IPlugView>,
    frame: ComWrapper<Frame>,
}

#[derive(Default)]
struct Frame {
    handlers: RefCell<Vec<(ComPtr<IEventHandler>, FileDescriptor)>>,
}

impl Plugin {
    /// For opening its editor.
    pub fn controller(&self) -> Controller {
        Controller(self.controller.clone())
    }
}

impl Controller {
    /// Opens the editor inside a window.
    ///
    /// # Safety
    /// The window must exist until the editor is closed.
    pub unsafe fn open_editor(&self, parent: usize) -> Result<Editor> {
        let frame = ComWrapper::new(Frame::default());
        unsafe {
            let view =
                ComPtr::from_raw(self.0.createView(ViewType::kEditor)).context("no editor")?;
            view.setFrame(frame.as_com_ref::<IPlugFrame>().context("no frame")?.as_ptr());
            let outcome = view.attached(parent as _, kPlatformTypeX11EmbedWindowID);
            ensure!(outcome == kResultOk, "the editor does not open");
            Ok(Editor { view, frame })
        }
    }
}

impl Editor {
    /// Gives the plugin its turn on the main thread.
    pub fn idle(&self) {
        let handlers = self.frame.handlers.borrow().clone();
        handlers.iter().for_each(|(handler, socket)| unsafe { handler.onFDIsSet(*socket) });
    }

    /// Returns how many handlers the plugin has left in the run loop.
    pub fn close(self) -> usize {
        unsafe { self.view.removed() };
        unsafe { self.view.setFrame(null_mut()) };
        drop(self.view);
        self.frame.handlers.borrow().len()
    }
}

impl Class for Frame {
    type Interfaces = (IPlugFrame, IRunLoop);
}

impl IPlugFrameTrait for Frame {
    unsafe fn resizeView(&self, _: *mut IPlugView, _: *mut ViewRect) -> tresult {
        kResultFalse
    }
}

impl IRunLoopTrait for Frame {
    unsafe fn registerEventHandler(
        &self,
        handler: *mut IEventHandler,
        socket: FileDescriptor,
    ) -> tresult {
        let handler = unsafe { ComRef::from_raw(handler) };
        self.handlers.borrow_mut().extend(handler.map(|handler| (handler.to_com_ptr(), socket)));
        kResultOk
    }

    unsafe fn unregisterEventHandler(&self, handler: *mut IEventHandler) -> tresult {
        let (_leaving, staying): (Vec<_>, _) =
            self.handlers.take().into_iter().partition(|(own, _)| own.as_ptr() == handler);
        self.handlers.replace(staying);
        kResultOk
    }

    unsafe fn registerTimer(&self, _: *mut ITimerHandler, _: TimerInterval) -> tresult {
        kNotImplemented
    }

    unsafe fn unregisterTimer(&self, _: *mut ITimerHandler) -> tresult {
        kNotImplemented
    }
}
