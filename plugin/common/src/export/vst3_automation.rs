//! Keeps automation from the framework while an editor opens or closes.
//!
//! The framework tells the editor of each automated change. On Linux, unless the editor is fully
//! open, it does so from its background thread, which panics if it finds the window being made, and
//! later ends the host. So in that time the changes are applied here, once a block.

use std::collections::HashMap;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::SeqCst;
use std::time::Duration;

use nice_plug::prelude::ParamPtr;
use nice_plug::wrapper::vst3::vst3::ComRef;
use nice_plug::wrapper::vst3::vst3::Steinberg::Vst::{
    IParamValueQueueTrait, IParameterChangesTrait, ParamID, ProcessData,
};
use nice_plug::wrapper::vst3::vst3::Steinberg::{kResultOk, tresult};

use crate::Host;

pub struct AutomationGate {
    /// It keeps the parameters alive.
    host: Host,
    parameters: HashMap<ParamID, ParamPtr>,
    is_closed: AtomicBool,
    is_in_block: AtomicBool,
}

/// The framework's, which it keeps to itself. Projects store these, so they cannot change.
fn host_id(id: &str) -> ParamID {
    id.bytes().fold(0_u32, |hash, byte| hash.wrapping_mul(31).wrapping_add(byte.into()))
        & !(1 << 31)
}

impl AutomationGate {
    pub fn new(host: Host) -> Self {
        let listed = host.connection().parameters.as_ref().map(|all| all.param_map());
        let parameters = listed.into_iter().flatten();
        let parameters = parameters.map(|(id, parameter, _)| (host_id(&id), parameter)).collect();
        Self { host, parameters, is_closed: false.into(), is_in_block: false.into() }
    }

    /// Runs `work` while the framework's background thread has nothing to do.
    pub fn closed_for<T>(&self, work: impl FnOnce() -> T) -> T {
        self.is_closed.store(true, SeqCst);
        // A block that began before may still hand it something. Any later one lowers the flag.
        while self.is_in_block.load(SeqCst) {
            std::thread::sleep(Duration::from_micros(200));
        }
        self.host.wait_for_background();
        let outcome = work();
        self.is_closed.store(false, SeqCst);
        outcome
    }

    /// Hands a block to `process`, without its automation if the gate is closed.
    ///
    /// # Safety
    /// `block` is null, or as VST3 prescribes.
    pub unsafe fn pass(
        &self,
        block: *mut ProcessData,
        process: impl FnOnce(*mut ProcessData) -> tresult,
    ) -> tresult {
        self.is_in_block.store(true, SeqCst);
        let held = unsafe { block.as_ref() }.filter(|_| self.is_closed.load(SeqCst));
        let Some(&(mut held)) = held else {
            let outcome = process(block);
            self.is_in_block.store(false, SeqCst);
            return outcome;
        };
        self.is_in_block.store(false, SeqCst);
        unsafe { self.apply_last_points(&held) };
        held.inputParameterChanges = std::ptr::null_mut();
        process(&mut held)
    }

    // SAFETY (of each block): the host's lists are valid during the call, and the parameters are
    // atomics without smoothers.
    unsafe fn apply_last_points(&self, block: &ProcessData) {
        let Some(changes) = (unsafe { ComRef::from_raw(block.inputParameterChanges) }) else {
            return;
        };
        for index in 0..unsafe { changes.getParameterCount() } {
            let Some(points) = (unsafe { ComRef::from_raw(changes.getParameterData(index)) })
            else {
                continue;
            };
            let (mut offset, mut value) = (0, 0.0);
            let last = unsafe { points.getPointCount() } - 1;
            if last >= 0
                && unsafe { points.getPoint(last, &mut offset, &mut value) } == kResultOk
                && value.is_finite()
                && let Some(parameter) = self.parameters.get(&unsafe { points.getParameterId() })
            {
                unsafe { parameter._internal_set_normalized_value(value as f32) };
            }
        }
    }
}
