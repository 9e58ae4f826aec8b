//! Just enough of a VST3 host to run a plugin with one channel.
//!
//! SAFETY (of each block): the calls are in VST3's order, and their pointers outlive them.

#[cfg(target_os = "linux")]
mod editor;
mod objects;

use std::ffi::c_void;
use std::mem::zeroed;
use std::path::Path;
use std::ptr::null_mut;
use std::sync::Arc;

use anyhow::{Context, Result, ensure};
#[cfg(target_os = "linux")]
pub use editor::{Controller, Editor};
use objects::{Automation, Handler, Lane, StateStream};
use vst3::Steinberg::Vst::ProcessContext_::StatesAndFlags_::{kPlaying, kRecording, kTempoValid};
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::{
    IBStream, IPluginBaseTrait, IPluginFactory, IPluginFactoryTrait, PClassInfo, kResultOk,
};
use vst3::{ComPtr, ComWrapper, Interface};

use crate::process::LONGEST_BLOCK;
use crate::{Manners, Transport};

/// A loaded plugin.
pub struct Plugin {
    /// What the next block is told.
    pub transport: Transport,
    /// How the host treats it from the next block on.
    pub manners: Manners,
    component: ComPtr<IComponent>,
    processor: ComPtr<IAudioProcessor>,
    controller: ComPtr<IEditController>,
    /// Its other holder is the component handler.
    handler_token: Arc<()>,
    /// While it is active.
    rate_hz: Option<f64>,
    was_playing: Option<bool>,
    automation: Option<Lane>,
}

/// The module stays loaded.
fn factory(bundle: &Path) -> Result<ComPtr<IPluginFactory>> {
    let name = bundle.file_stem().context("no bundle")?.to_string_lossy();
    let processor = std::env::consts::ARCH;
    let (file, entry) = match std::env::consts::OS {
        "macos" => (format!("MacOS/{name}"), "bundleEntry"),
        "windows" => (format!("{processor}-win/{name}.vst3"), "InitDll"),
        _ => (format!("{processor}-linux/{name}.so"), "ModuleEntry"),
    };
    unsafe {
        let module =
            Box::leak(Box::new(libloading::Library::new(bundle.join("Contents").join(file))?));
        let start =
            module.get::<unsafe extern "system" fn(*mut c_void) -> bool>(entry.as_bytes())?;
        ensure!(start(null_mut()), "{name} does not start");
        let get = module
            .get::<unsafe extern "system" fn() -> *mut IPluginFactory>(b"GetPluginFactory")?;
        ComPtr::from_raw(get()).context("no factory")
    }
}

impl Plugin {
    /// Loads the first plugin of a `.vst3` bundle.
    pub fn load(bundle: &Path) -> Result<Self> {
        let factory = factory(bundle)?;
        let handler_token = Arc::new(());
        let handler = ComWrapper::new(Handler { _token: handler_token.clone() });
        let handler = handler.to_com_ptr::<IComponentHandler>().context("no handler")?;
        unsafe {
            let mut class: PClassInfo = zeroed();
            ensure!(factory.getClassInfo(0, &mut class) == kResultOk, "no plugin");
            let mut instance = null_mut();
            factory.createInstance(
                class.cid.as_ptr(),
                IComponent::IID.as_ptr().cast(),
                &mut instance,
            );
            let component =
                ComPtr::<IComponent>::from_raw(instance.cast()).context("no instance")?;
            ensure!(component.initialize(null_mut()) == kResultOk, "it does not initialize");
            let controller = component.cast::<IEditController>().context("no controller")?;
            controller.setComponentHandler(handler.as_ptr());
            Ok(Self {
                transport: Transport::PLAYING,
                manners: Manners::default(),
                processor: component.cast().context("no processor")?,
                component,
                controller,
                handler_token,
                rate_hz: None,
                was_playing: None,
                automation: None,
            })
        }
    }

    /// Starts processing in real time, after stopping if need be.
    pub fn activate(&mut self, rate_hz: f64) -> Result<()> {
        self.deactivate();
        let mut setup = ProcessSetup {
            processMode: ProcessModes_::kRealtime as _,
            symbolicSampleSize: SymbolicSampleSizes_::kSample32 as _,
            maxSamplesPerBlock: LONGEST_BLOCK as _,
            sampleRate: rate_hz,
        };
        let [mut input, mut output] = [SpeakerArr::kMono; 2];
        unsafe {
            let outcome =
                self.processor.setBusArrangements(&mut input, self.inputs(), &mut output, 1);
            ensure!(outcome == kResultOk, "it has no layout with one channel");
            self.processor.setupProcessing(&mut setup);
            ensure!(self.component.setActive(1) == kResultOk, "it does not activate");
            self.processor.setProcessing(1);
        }
        (self.rate_hz, self.was_playing) = (Some(rate_hz), None);
        Ok(())
    }

    fn inputs(&self) -> i32 {
        unsafe { self.component.getBusCount(MediaTypes_::kAudio as _, BusDirections_::kInput as _) }
    }

    /// Stops processing.
    pub fn deactivate(&mut self) {
        if self.rate_hz.take().is_some() {
            unsafe { self.processor.setProcessing(0) };
            unsafe { self.component.setActive(0) };
        }
    }

    /// Whether it asks to be kept running, however quiet its input is.
    pub fn has_endless_tail(&self) -> bool {
        unsafe { self.processor.getTailSamples() == kInfiniteTail }
    }

    /// Whether it still holds on to the host's component handler.
    pub fn holds_handler(&self) -> bool {
        Arc::strong_count(&self.handler_token) > 1
    }

    /// Ends its use. A host may free what it has lent the plugin now, and release that much later.
    pub fn terminate(&mut self) {
        self.deactivate();
        unsafe { self.component.terminate() };
    }

    /// Loads a state from its JSON.
    pub fn restore_json(&mut self, json: &str) -> Result<()> {
        let stream = ComWrapper::new(StateStream::of(json));
        let stream = stream.to_com_ptr::<IBStream>().context("no stream")?;
        ensure!(
            unsafe { self.component.setState(stream.as_ptr()) } == kResultOk,
            "it refuses the state"
        );
        Ok(())
    }

    /// Sets a parameter from 0 to 1 at the start of the next block.
    pub fn automate(&mut self, name: &str, normalized: f64) -> Result<()> {
        let infos = (0..unsafe { self.controller.getParameterCount() }).map(|index| unsafe {
            let mut info: ParameterInfo = zeroed();
            self.controller.getParameterInfo(index, &mut info);
            info
        });
        let title: Vec<_> = name.encode_utf16().chain([0]).collect();
        let found = infos.into_iter().find(|info| info.title.starts_with(&title));
        let id = found.with_context(|| format!("no parameter {name}"))?.id;
        self.automation = Some(Lane { id, normalized });
        Ok(())
    }

    /// Replaces one block with the plugin's output.
    pub fn process(&mut self, samples: &mut [f32]) -> Result<()> {
        let rate_hz = self.rate_hz.context("the plugin is not active")?;
        if self.manners.reactivates(&mut self.was_playing, Some(self.transport)) {
            self.activate(rate_hz)?;
            return self.process(samples);
        }
        let Transport { is_playing, is_recording, position } = self.transport;
        let flags = [(kTempoValid, true), (kPlaying, is_playing), (kRecording, is_recording)];
        let state = flags.into_iter().filter(|flag| flag.1).fold(0, |all, flag| all | flag.0);
        let changes =
            self.automation.take().map(|lane| ComWrapper::new(Automation(ComWrapper::new(lane))));
        let changes = changes.and_then(|changes| changes.to_com_ptr::<IParameterChanges>());
        let mut channels = [samples.as_mut_ptr()];
        unsafe {
            let mut context = ProcessContext {
                state: state as _,
                sampleRate: rate_hz,
                projectTimeSamples: position,
                tempo: 120.0,
                ..zeroed()
            };
            let mut input = AudioBusBuffers { numChannels: 1, ..zeroed() };
            input.__field0.channelBuffers32 = channels.as_mut_ptr();
            let mut output = input;
            let mut block = ProcessData {
                numSamples: samples.len() as _,
                numInputs: self.inputs(),
                numOutputs: 1,
                inputs: &mut input,
                outputs: &mut output,
                inputParameterChanges: changes.as_ref().map_or(null_mut(), ComPtr::as_ptr),
                processContext: &mut context,
                ..zeroed()
            };
            ensure!(self.processor.process(&mut block) == kResultOk, "it fails to process");
            if self.manners == Manners::StopsAfterEachBlock {
                self.processor.setProcessing(0);
                self.processor.setProcessing(1);
            }
        }
        self.transport.position += i64::from(is_playing) * samples.len() as i64;
        Ok(())
    }
}

impl Drop for Plugin {
    fn drop(&mut self) {
        self.terminate();
    }
}
