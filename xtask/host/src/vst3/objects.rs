//! What the VST3 host lends a plugin.
//!
//! SAFETY (of each block): the plugin passes valid pointers.

use std::cell::RefCell;
use std::ffi::c_void;
use std::io::{Cursor, Read, Seek, SeekFrom};
use std::ptr::null_mut;
use std::sync::Arc;

use vst3::Steinberg::IBStream_::IStreamSeekMode_::{kIBSeekCur, kIBSeekEnd};
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;
use vst3::{Class, ComWrapper};

/// Accepts every edit, and sends none back.
pub struct Handler {
    /// It tells the host whether the handler still exists.
    pub _token: Arc<()>,
}

impl Class for Handler {
    type Interfaces = (IComponentHandler,);
}

impl IComponentHandlerTrait for Handler {
    unsafe fn beginEdit(&self, _: ParamID) -> tresult {
        kResultOk
    }

    unsafe fn performEdit(&self, _: ParamID, _: ParamValue) -> tresult {
        kResultOk
    }

    unsafe fn endEdit(&self, _: ParamID) -> tresult {
        kResultOk
    }

    unsafe fn restartComponent(&self, _: int32) -> tresult {
        kResultOk
    }
}

/// One point, at the start of a block.
pub struct Lane {
    pub id: ParamID,
    pub normalized: f64,
}

impl Class for Lane {
    type Interfaces = (IParamValueQueue,);
}

impl IParamValueQueueTrait for Lane {
    unsafe fn getParameterId(&self) -> ParamID {
        self.id
    }

    unsafe fn getPointCount(&self) -> int32 {
        1
    }

    unsafe fn getPoint(&self, _: int32, offset: *mut int32, value: *mut ParamValue) -> tresult {
        unsafe { (*offset, *value) = (0, self.normalized) };
        kResultOk
    }

    unsafe fn addPoint(&self, _: int32, _: ParamValue, _: *mut int32) -> tresult {
        kNotImplemented
    }
}

pub struct Automation(pub ComWrapper<Lane>);

impl Class for Automation {
    type Interfaces = (IParameterChanges,);
}

impl IParameterChangesTrait for Automation {
    unsafe fn getParameterCount(&self) -> int32 {
        1
    }

    unsafe fn getParameterData(&self, _: int32) -> *mut IParamValueQueue {
        self.0.as_com_ref::<IParamValueQueue>().map_or(null_mut(), |lane| lane.as_ptr())
    }

    unsafe fn addParameterData(&self, _: *const ParamID, _: *mut int32) -> *mut IParamValueQueue {
        null_mut()
    }
}

/// Only for reading.
pub struct StateStream(RefCell<Cursor<Vec<u8>>>);

impl StateStream {
    pub fn of(json: &str) -> Self {
        Self(Cursor::new(json.into()).into())
    }
}

impl Class for StateStream {
    type Interfaces = (IBStream,);
}

impl IBStreamTrait for StateStream {
    unsafe fn read(&self, place: *mut c_void, len: int32, read_len: *mut int32) -> tresult {
        let place = unsafe { std::slice::from_raw_parts_mut(place.cast(), len as usize) };
        let count = self.0.borrow_mut().read(place).unwrap_or(0);
        unsafe { read_len.as_mut() }.into_iter().for_each(|read_len| *read_len = count as int32);
        kResultOk
    }

    unsafe fn write(&self, _: *mut c_void, _: int32, _: *mut int32) -> tresult {
        kNotImplemented
    }

    unsafe fn seek(&self, offset: int64, mode: int32, reached: *mut int64) -> tresult {
        let wanted = match mode {
            _ if mode == kIBSeekCur as int32 => SeekFrom::Current(offset),
            _ if mode == kIBSeekEnd as int32 => SeekFrom::End(offset),
            _ => SeekFrom::Start(offset as u64),
        };
        let is_there = self.0.borrow_mut().seek(wanted).is_ok();
        if is_there { unsafe { self.tell(reached) } } else { kInvalidArgument }
    }

    unsafe fn tell(&self, position: *mut int64) -> tresult {
        let now = self.0.borrow().position() as int64;
        unsafe { position.as_mut() }.into_iter().for_each(|position| *position = now);
        kResultOk
    }
}
