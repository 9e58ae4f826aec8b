//! From a sound driver to the meter.
//!
//! The driver's callback only copies its samples, through a [`Tap`]. A thread of the app's own takes
//! them from there, marks what was lost, and measures.

mod feeder;
mod gaps;
mod tap;

use std::any::Any;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use myobench_analyzer::standalone::Meter;
use myobench_live::config::MOST_INPUTS;
use myobench_live::link::lock;
use serde::{Deserialize, Serialize};
pub use tap::{Alarm, Tap};

/// How often devices are looked for while none is connected.
const LISTING_STEP: Duration = Duration::from_secs(2);
/// Windows calls most inputs "Microphone", those of interfaces too, so that word alone says nothing.
const BUILT_IN_NAMES: [&str; 14] = [
    "built-in",
    "internal mic",
    "digital microphone",
    "microphone array",
    "mic array",
    "mikrofonarray",
    "macbook",
    "imac",
    "smart sound",
    "realtek",
    "webcam",
    "camera",
    "airpods",
    "headset",
];

/// Something to record from.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Device {
    /// The driver's, which stays the same when the device returns.
    pub id: String,
    /// For people.
    pub name: String,
    /// How many it has.
    pub channels: usize,
    /// Whether the driver says that it is part of the computer, a camera or a headset.
    pub is_built_in: bool,
}

impl Device {
    /// Such an input hears the room, and systems filter it for speech.
    pub(crate) fn looks_like_a_laptops_microphone(&self) -> bool {
        let name = self.name.to_lowercase();
        self.is_built_in || BUILT_IN_NAMES.iter().any(|word| name.contains(word))
    }
}

/// A system's way to record. An error is a cause, for the user.
pub trait Driver: Send + Sync {
    /// The inputs that there are now.
    fn devices(&self) -> Result<Vec<Device>, String>;
    /// Starts to give a device's samples to `tap`.
    fn open(&self, id: &str, tap: Tap) -> Result<Stream, String>;
}

/// A device that is open.
pub struct Stream {
    /// Its sample rate.
    pub rate_hz: f64,
    /// How many channels it gives.
    pub channels: usize,
    /// The device is closed when this is dropped.
    pub handle: Box<dyn Any>,
}

/// What the user has chosen.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Choice {
    pub device: Device,
    /// For each of the analyzer's inputs, the device's channel, counted from 0.
    pub channels: Vec<usize>,
}

impl Choice {
    /// Keeps those of `channels` that the device has, and at least one.
    pub fn new(device: Device, mut channels: Vec<usize>) -> Self {
        let fitting = channels.iter().take_while(|&&channel| channel < device.channels).count();
        channels.truncate(fitting.min(MOST_INPUTS));
        if channels.is_empty() {
            channels.push(0);
        }
        Self { device, channels }
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) enum State {
    #[default]
    Closed,
    Running {
        rate_hz: f64,
        /// Since it was opened.
        lost_s: f64,
    },
    /// It is tried again and again.
    Failed {
        cause: String,
        /// Whether it ran before.
        was_lost: bool,
    },
}

#[derive(Default)]
struct Shared {
    choice: Mutex<Option<Choice>>,
    state: Mutex<State>,
    devices: Mutex<Option<Result<Vec<Device>, String>>>,
    wants_listing: AtomicBool,
    must_stop: AtomicBool,
}

/// The chosen device, kept connected to a meter for as long as this lives.
pub(crate) struct Input {
    shared: Arc<Shared>,
    feeder: Option<JoinHandle<()>>,
    lister: JoinHandle<()>,
}

impl Input {
    pub fn start(
        driver: Arc<dyn Driver>,
        meter: Meter,
        choice: Option<Choice>,
    ) -> std::io::Result<Self> {
        // A file may hold any numbers.
        let choice = choice.map(|choice| Choice::new(choice.device, choice.channels));
        let shared = Arc::new(Shared { choice: Mutex::new(choice), ..Shared::default() });
        let named = |name: &str| thread::Builder::new().name(name.into());
        let (own, of_driver) = (shared.clone(), driver.clone());
        let lister = named("myobench-devices").spawn(move || keep_listed(&*of_driver, &own))?;
        let own = shared.clone();
        let feeder = named("myobench-input").spawn(move || feeder::run(&*driver, meter, &own))?;
        Ok(Self { shared, feeder: Some(feeder), lister })
    }

    pub fn choice(&self) -> Option<Choice> {
        lock(&self.shared.choice).clone()
    }

    pub fn choose(&self, choice: Option<Choice>) {
        *lock(&self.shared.choice) = choice;
    }

    pub fn state(&self) -> State {
        lock(&self.shared.state).clone()
    }

    /// `None` until the driver has answered.
    pub fn devices(&self) -> Option<Result<Vec<Device>, String>> {
        lock(&self.shared.devices).clone()
    }

    pub fn list_again(&self) {
        self.shared.wants_listing.store(true, Relaxed);
        self.lister.thread().unpark();
    }

    /// Ends the take that runs. The list of devices is not waited for, since a driver may hang.
    pub fn stop(&mut self) {
        self.shared.must_stop.store(true, Relaxed);
        self.lister.thread().unpark();
        self.feeder.take().into_iter().for_each(|feeder| _ = feeder.join());
    }
}

impl Drop for Input {
    fn drop(&mut self) {
        self.stop();
    }
}

/// Some drivers open every device to list it, so that is not done unasked while one runs.
fn keep_listed(driver: &dyn Driver, shared: &Shared) {
    while !shared.must_stop.load(Relaxed) {
        let is_running = matches!(*lock(&shared.state), State::Running { .. });
        if shared.wants_listing.swap(false, Relaxed) || !is_running {
            let devices = driver.devices();
            *lock(&shared.devices) = Some(devices);
        }
        thread::park_timeout(LISTING_STEP);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn laptops_microphones_are_told_from_interfaces() {
        let is_suspect = |name: &str| {
            Device { name: name.into(), ..Device::default() }.looks_like_a_laptops_microphone()
        };
        for name in [
            "MacBook Pro Microphone",
            "Microphone Array (Intel® Smart Sound Technology)",
            "Microphone (Realtek(R) Audio)",
            "Built-in Audio Analog Stereo",
            "Tiger Lake-LP Digital Microphone",
        ] {
            assert!(is_suspect(name), "{name}");
        }
        for name in ["Microphone (Scarlett 2i2 USB)", "Line (UMC404HD 192k)", "USB Audio CODEC"] {
            assert!(!is_suspect(name), "{name}");
        }
    }
}
