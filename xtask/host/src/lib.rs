//! A small CLAP host, and in [`vst3`] a smaller one for VST3. Each runs one plugin on the calling thread, as fast as it goes.
//!
//! It has the worst manners that real hosts were seen to have: it never sends an edit back to the
//! plugin, and asks for edits only by processing. Further [`Manners`] can be chosen.

mod editor;
mod manners;
mod parameters;
mod process;
pub mod vst3;

use std::cell::Cell;
use std::path::Path;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};

use anyhow::{Context, Result};
use clack_extensions::audio_ports_config::{AudioPortsConfigBuffer, PluginAudioPortsConfig};
use clack_extensions::gui::HostGui;
use clack_extensions::latency::PluginLatency;
use clack_extensions::state::{HostState, HostStateImpl, PluginState};
use clack_extensions::tail::PluginTail;
use clack_host::prelude::*;
pub use manners::Manners;
pub use parameters::Parameter;
pub use process::{Midi, Transport};

#[derive(Default)]
struct Shared {
    wants_callback: AtomicBool,
    /// The editor's packed width and height, or 0.
    wanted_size: AtomicU64,
}

impl SharedHandler<'_> for Shared {
    fn request_restart(&self) {}
    fn request_process(&self) {}
    fn request_callback(&self) {
        self.wants_callback.store(true, Ordering::Release);
    }
}

#[derive(Default)]
struct Project {
    is_changed: Cell<bool>,
}

impl MainThreadHandler<'_> for Project {}

impl HostStateImpl for Project {
    fn mark_dirty(&self) {
        self.is_changed.set(true);
    }
}

struct Host;

impl HostHandlers for Host {
    type Shared<'a> = Shared;
    type MainThread<'a> = Project;
    type AudioProcessor<'a> = ();

    fn declare_extensions(extensions: &mut HostExtensions<Self>, _: &Shared) {
        extensions.register::<HostGui>().register::<HostState>();
    }
}

/// A loaded plugin.
pub struct Plugin {
    /// The plugin's id, name and vendor.
    pub identity: [String; 3],
    /// What the next block is told. `None` is a host without a timeline.
    pub transport: Option<Transport>,
    /// Samples of the timeline for each sample of audio. It is 1, except under varispeed.
    pub speed: f64,
    /// How the host treats it from the next block on.
    pub manners: Manners,
    /// What the plugin has sent, each with its sample since activation.
    pub midi: Vec<(u64, Midi)>,
    /// The key of each note that it has begun.
    pub keys: Vec<u16>,
    parameters: Vec<Parameter>,
    /// The id of each parameter that the plugin has reported an edit of.
    edits: Vec<u32>,
    running: Option<process::Running>,
    events: EventBuffer,
    instance: PluginInstance<Host>,
}

impl Plugin {
    /// Loads the first plugin of a `.clap` bundle.
    pub fn load(path: &Path) -> Result<Self> {
        // SAFETY: this runs the library's code, and is only given the project's own bundles.
        let entry = unsafe { PluginEntry::load(path) }
            .with_context(|| format!("cannot load {}", path.display()))?;
        let descriptor = entry
            .get_plugin_factory()
            .and_then(|it| it.plugin_descriptors().next())
            .context("no plugin")?;
        let texts = [descriptor.id(), descriptor.name(), descriptor.vendor()];
        let identity = texts.map(|text| text.unwrap_or_default().to_string_lossy().into());
        let host = HostInfo::new("Myobench test host", "Myobench", "", env!("CARGO_PKG_VERSION"))?;
        let mut instance = PluginInstance::new(
            |_| Shared::default(),
            |_| Project::default(),
            &entry,
            descriptor.id().context("no id")?,
            &host,
        )?;
        let parameters = parameters::list(&mut instance)?;
        Ok(Self {
            identity,
            transport: Some(Transport::PLAYING),
            speed: 1.0,
            manners: Manners::default(),
            midi: Vec::new(),
            keys: Vec::new(),
            parameters,
            edits: Vec::new(),
            running: None,
            events: EventBuffer::new(),
            instance,
        })
    }

    /// Starts processing with one or two channels, after stopping if need be.
    pub fn activate(&mut self, rate_hz: f64, channels: u32) -> Result<()> {
        self.deactivate();
        let handle = self.instance.plugin_handle();
        let layouts: PluginAudioPortsConfig =
            handle.get_extension().context("no channel layouts")?;
        let mut buffer = AudioPortsConfigBuffer::new();
        let layout = (0..layouts.count(&handle)).find_map(|index| {
            let layout = layouts.get(&handle, index, &mut buffer)?;
            (layout.main_output?.channel_count == channels)
                .then_some((layout.id, layout.input_port_count > 0))
        });
        let (id, has_input) = layout.context("no layout with that many channels")?;
        layouts.select(&handle, id)?;
        let configuration = PluginAudioConfiguration {
            sample_rate: rate_hz,
            min_frames_count: 1,
            max_frames_count: process::LONGEST_BLOCK as u32,
        };
        let processor = self.instance.activate(|_, _| (), configuration)?.into();
        self.running = Some(process::Running::new(processor, rate_hz, channels, has_input));
        Ok(())
    }

    /// Stops processing.
    pub fn deactivate(&mut self) {
        if let Some(running) = self.running.take() {
            self.instance.deactivate(running.processor.into_stopped());
        }
    }

    /// The latency that it reports, in samples.
    pub fn latency(&mut self) -> Option<u32> {
        let handle = self.instance.plugin_handle();
        handle.get_extension::<PluginLatency>().map(|latency| latency.get(&handle))
    }

    /// Whether it asks to be kept running, however quiet its input is.
    pub fn has_endless_tail(&mut self) -> Option<bool> {
        let handle = self.running.as_mut()?.processor.plugin_handle();
        Some(handle.get_extension::<PluginTail>()?.get(&handle).is_infinite())
    }

    /// Whether the plugin has marked the project as changed since it was last saved.
    pub fn is_project_changed(&self) -> bool {
        self.instance.access_handler(|project| project.is_changed.get())
    }

    /// Its state stream.
    pub fn save(&mut self) -> Result<Vec<u8>> {
        self.instance.access_handler(|project| project.is_changed.set(false));
        let handle = self.instance.plugin_handle();
        let mut stream = Vec::new();
        handle.get_extension::<PluginState>().context("no state")?.save(&handle, &mut stream)?;
        Ok(stream)
    }

    /// Loads a state stream.
    pub fn restore(&mut self, mut stream: &[u8]) -> Result<()> {
        let handle = self.instance.plugin_handle();
        Ok(handle.get_extension::<PluginState>().context("no state")?.load(&handle, &mut stream)?)
    }

    /// Loads a state from its JSON.
    pub fn restore_json(&mut self, json: &str) -> Result<()> {
        self.restore(&[&(json.len() as u64).to_le_bytes(), json.as_bytes()].concat())
    }
}

impl Drop for Plugin {
    fn drop(&mut self) {
        self.deactivate();
    }
}
