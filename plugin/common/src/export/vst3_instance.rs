//! A VST3 plugin as the host sees it. Most calls go straight to the framework's wrapper.

use std::sync::Arc;

use nice_plug::prelude::Vst3Plugin;
use nice_plug::wrapper::vst3::Wrapper;
use nice_plug::wrapper::vst3::vst3::Steinberg::Vst::ChannelContext::IInfoListenerTrait;
use nice_plug::wrapper::vst3::vst3::Steinberg::Vst::*;
use nice_plug::wrapper::vst3::vst3::Steinberg::{
    FIDString, FUnknown, IBStream, IPlugView, IPluginBaseTrait, TBool, TUID, kResultFalse, tresult,
};
use nice_plug::wrapper::vst3::vst3::{Class, ComRef};

use super::ENDLESS_TAIL;
use super::vst3_automation::AutomationGate;
use crate::host::{Host, Project};

pub struct Instance<P: Vst3Plugin> {
    wrapper: Wrapper<P>,
    host: Host,
    automation: Arc<AutomationGate>,
    /// The framework posts its tasks to the view that it made last, so it makes only one.
    #[cfg(target_os = "linux")]
    view: std::cell::OnceCell<Option<nice_plug::wrapper::vst3::vst3::ComPtr<IPlugView>>>,
}

impl<P: Vst3Plugin> Instance<P> {
    pub fn new() -> Self {
        let host = Host::default();
        Self {
            wrapper: host.make_plugin(Wrapper::new),
            automation: Arc::new(AutomationGate::new(host.clone())),
            host,
            #[cfg(target_os = "linux")]
            view: Default::default(),
        }
    }
}

impl<P: Vst3Plugin> Drop for Instance<P> {
    /// The framework's background thread ends the host if a task outlives its plugin.
    fn drop(&mut self) {
        self.automation.closed_for(|| ());
    }
}

impl<P: Vst3Plugin> Class for Instance<P> {
    type Interfaces = <Wrapper<P> as Class>::Interfaces;
}

/// Implements an interface by passing on the calls that are listed. A block of others may follow.
macro_rules! pass_on {
    (
        $interface:ident { $($call:ident($($argument:ident: $kind:ty),*) -> $answer:ty;)* }
        $({ $($own_call:item)* })?
    ) => {
        // SAFETY (of every call): the host keeps VST3's rules, on which the wrapper relies too.
        impl<P: Vst3Plugin> $interface for Instance<P> {
            $(unsafe fn $call(&self, $($argument: $kind),*) -> $answer {
                unsafe { $interface::$call(&self.wrapper, $($argument),*) }
            })*
            $($($own_call)*)?
        }
    };
}

pass_on!(IPluginBaseTrait {} {
    unsafe fn terminate(&self) -> tresult {
        // A host may free its handler now, and the wrapper would keep it until it is dropped.
        unsafe { self.setComponentHandler(std::ptr::null_mut()) };
        unsafe { self.wrapper.terminate() }
    }

    unsafe fn initialize(&self, context: *mut FUnknown) -> tresult {
        let mut name: String128 = [0; 128];
        let host = unsafe { ComRef::from_raw(context) };
        if let Some(host) = host.and_then(|host| host.cast::<IHostApplication>()) {
            unsafe { host.getName(&mut name) };
        }
        let letters: Vec<_> = name.into_iter().take_while(|&letter| letter != 0).collect();
        self.host.connection().name = String::from_utf16_lossy(&letters);
        unsafe { self.wrapper.initialize(context) }
    }
});

pass_on!(IAudioProcessorTrait {
    getBusArrangement(direction: BusDirection, bus: i32, place: *mut SpeakerArrangement) -> tresult;
    canProcessSampleSize(size: i32) -> tresult;
    getLatencySamples() -> u32;
    setProcessing(is_on: TBool) -> tresult;
} {
    unsafe fn process(&self, block: *mut ProcessData) -> tresult {
        unsafe { self.automation.pass(block, |block| self.wrapper.process(block)) }
    }

    unsafe fn getTailSamples(&self) -> u32 {
        ENDLESS_TAIL
    }

    unsafe fn setupProcessing(&self, setup: *mut ProcessSetup) -> tresult {
        // The wrapper reports the process mode of the setup before the last, so it is told twice.
        unsafe { self.wrapper.setupProcessing(setup) };
        unsafe { self.wrapper.setupProcessing(setup) }
    }

    unsafe fn setBusArrangements(
        &self,
        inputs: *mut SpeakerArrangement,
        input_count: i32,
        outputs: *mut SpeakerArrangement,
        output_count: i32,
    ) -> tresult {
        // Ardour asks for the channels whose pins are connected, and then passes all those of the
        // first layout. The wrapper would panic at the ones too many.
        let all = P::AUDIO_IO_LAYOUTS.first().and_then(|layout| layout.main_output_channels);
        let asked = if output_count > 0 { unsafe { outputs.as_ref() } } else { None };
        if self.host.is_ardour() && asked.map(|it| it.count_ones()) != all.map(|it| it.get()) {
            return kResultFalse;
        }
        // The wrapper refuses a null list even if it is empty, as JUCE's is for an instrument.
        let mut no_inputs = SpeakerArr::kEmpty;
        let inputs = if input_count == 0 { &raw mut no_inputs } else { inputs };
        unsafe { self.wrapper.setBusArrangements(inputs, input_count, outputs, output_count) }
    }
});

pass_on!(IEditControllerTrait {
    setComponentState(state: *mut IBStream) -> tresult;
    setState(state: *mut IBStream) -> tresult;
    getState(state: *mut IBStream) -> tresult;
    getParameterCount() -> i32;
    getParameterInfo(index: i32, place: *mut ParameterInfo) -> tresult;
    getParamStringByValue(id: ParamID, value: ParamValue, place: *mut String128) -> tresult;
    getParamValueByString(id: ParamID, text: *mut TChar, place: *mut ParamValue) -> tresult;
    normalizedParamToPlain(id: ParamID, value: ParamValue) -> ParamValue;
    plainParamToNormalized(id: ParamID, value: ParamValue) -> ParamValue;
    getParamNormalized(id: ParamID) -> ParamValue;
    setParamNormalized(id: ParamID, value: ParamValue) -> tresult;
} {
    #[cfg(not(target_os = "linux"))]
    unsafe fn createView(&self, name: FIDString) -> *mut IPlugView {
        unsafe { self.wrapper.createView(name) }
    }

    #[cfg(target_os = "linux")]
    unsafe fn createView(&self, name: FIDString) -> *mut IPlugView {
        use nice_plug::wrapper::vst3::vst3::ComPtr;
        let inner = self.view.get_or_init(|| unsafe { ComPtr::from_raw(self.wrapper.createView(name)) });
        let around = |inner| super::vst3_view::View::around(inner, self.automation.clone());
        inner.clone().map_or(std::ptr::null_mut(), around)
    }

    unsafe fn setComponentHandler(&self, handler: *mut IComponentHandler) -> tresult {
        let project = unsafe { ComRef::from_raw(handler) }.and_then(|handler| handler.cast());
        self.host.connection().project = project.map(Project::Vst3);
        unsafe { self.wrapper.setComponentHandler(handler) }
    }
});

pass_on!(IComponentTrait {
    getControllerClassId(place: *mut TUID) -> tresult;
    setIoMode(mode: IoMode) -> tresult;
    getBusCount(media: MediaType, direction: BusDirection) -> i32;
    getBusInfo(media: MediaType, direction: BusDirection, bus: i32, place: *mut BusInfo) -> tresult;
    getRoutingInfo(input: *mut RoutingInfo, output: *mut RoutingInfo) -> tresult;
    activateBus(media: MediaType, direction: BusDirection, bus: i32, is_on: TBool) -> tresult;
    setActive(is_on: TBool) -> tresult;
    setState(state: *mut IBStream) -> tresult;
    getState(state: *mut IBStream) -> tresult;
});

pass_on!(IMidiMappingTrait {
    getMidiControllerAssignment(
        bus: i32, channel: i16, control: CtrlNumber, place: *mut ParamID
    ) -> tresult;
});

pass_on!(INoteExpressionControllerTrait {
    getNoteExpressionCount(bus: i32, channel: i16) -> i32;
    getNoteExpressionInfo(
        bus: i32, channel: i16, index: i32, place: *mut NoteExpressionTypeInfo
    ) -> tresult;
    getNoteExpressionStringByValue(
        bus: i32, channel: i16, id: NoteExpressionTypeID, value: f64, place: *mut String128
    ) -> tresult;
    getNoteExpressionValueByString(
        bus: i32, channel: i16, id: NoteExpressionTypeID, text: *const TChar, place: *mut f64
    ) -> tresult;
});

pass_on!(IProcessContextRequirementsTrait {
    getProcessContextRequirements() -> u32;
});

pass_on!(IUnitInfoTrait {
    getUnitCount() -> i32;
    getUnitInfo(index: i32, place: *mut UnitInfo) -> tresult;
    getProgramListCount() -> i32;
    getProgramListInfo(index: i32, place: *mut ProgramListInfo) -> tresult;
    getProgramName(list: ProgramListID, index: i32, place: *mut String128) -> tresult;
    getProgramInfo(list: ProgramListID, index: i32, key: CString, place: *mut String128) -> tresult;
    hasProgramPitchNames(list: ProgramListID, index: i32) -> tresult;
    getProgramPitchName(
        list: ProgramListID, index: i32, pitch: i16, place: *mut String128
    ) -> tresult;
    getSelectedUnit() -> UnitID;
    selectUnit(unit: UnitID) -> tresult;
    getUnitByBus(
        media: MediaType, direction: BusDirection, bus: i32, channel: i32, place: *mut UnitID
    ) -> tresult;
    setUnitProgramData(list_or_unit: i32, index: i32, data: *mut IBStream) -> tresult;
});

pass_on!(IInfoListenerTrait {
    setChannelContextInfos(list: *mut IAttributeList) -> tresult;
});
