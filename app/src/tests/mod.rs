//! The whole app by mouse, with a simulated interface in place of a driver, and no window.

mod input;
mod interface;
mod opening;
mod settings;
mod try_out;

use std::path::{Path, PathBuf};
use std::sync::mpsc::{Receiver, channel};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use interface::{Interface, NAME};
use myobench_live::link::lock;
use myobench_results::{Summary, load_summary};
use myobench_ui::EditorContent;
use myobench_ui::testing::User;
use tempfile::TempDir;

use crate::{App, Desktop, Wanted};

/// Only a test that fails waits this out.
const PATIENCE: Duration = Duration::from_secs(120);

#[derive(Clone, Default)]
struct StandIn {
    /// What the next chooser picks.
    chosen: Arc<Mutex<Vec<PathBuf>>>,
    shown: Arc<Mutex<Vec<PathBuf>>>,
}

impl Desktop for StandIn {
    fn choose(&self, _: Wanted) -> Receiver<Vec<PathBuf>> {
        let (sender, receiver) = channel();
        sender.send(std::mem::take(&mut *lock(&self.chosen))).unwrap();
        receiver
    }

    fn show(&self, document: &Path) -> std::io::Result<()> {
        lock(&self.shown).push(document.into());
        Ok(())
    }
}

struct Bench {
    user: User<App>,
    interface: Interface,
    desktop: StandIn,
    home: Arc<TempDir>,
}

impl Bench {
    fn new() -> Self {
        Self::at(Arc::new(tempfile::tempdir().unwrap()))
    }

    /// With the settings and the takes that are in `home`.
    fn at(home: Arc<TempDir>) -> Self {
        let (interface, desktop) = (Interface::default(), StandIn::default());
        let (settings, logs) = (home.path().join("settings"), home.path().join("logs"));
        let (driver, chooser) = (Arc::new(interface.clone()), Box::new(desktop.clone()));
        let app = App::new(driver, chooser, &settings, Some(logs)).unwrap();
        Self { user: User::open(app, App::SIZE), interface, desktop, home }
    }

    /// With the amplifier's channel as the only input.
    fn connected() -> Self {
        let mut bench = Self::new();
        bench.choose_device(NAME);
        bench.clicks(&["Channel of input 1", "Channel 3"]);
        bench.wait_for("the chosen channel", |bench| bench.interface.openings() >= 2);
        bench.comes_to_see("2 kHz");
        bench
    }

    fn choose_device(&mut self, name: &str) {
        self.user.click("Input device");
        self.comes_to_see(name);
        self.user.click(name);
        self.comes_to_see("2 kHz");
    }

    fn clicks(&mut self, labels: &[&str]) {
        labels.iter().for_each(|label| self.user.click(label));
    }

    /// Returns the home, for another run.
    fn quit(mut self) -> Arc<TempDir> {
        self.user.harness.state_mut().quit();
        self.home
    }

    #[track_caller]
    fn wait_for(&mut self, what: &str, has_come: impl Fn(&Self) -> bool) {
        let since = Instant::now();
        while !has_come(self) {
            assert!(since.elapsed() < PATIENCE, "waited in vain for {what}");
            std::thread::sleep(Duration::from_millis(10));
            self.user.harness.state_mut().wait_until_written();
            self.user.harness.run_steps(3);
        }
        self.user.pause();
    }

    #[track_caller]
    fn comes_to_see(&mut self, text: &str) {
        self.wait_for(text, |bench| bench.user.read(text).is_some());
    }

    fn path(&self, name: &str) -> PathBuf {
        self.home.path().join(name)
    }

    /// The finished results in a folder of the home, once there are so many.
    #[track_caller]
    fn results(&mut self, folder: &str, count: usize) -> Vec<Summary> {
        let folder = self.path(folder);
        self.wait_for("results", |_| finished_in(&folder).len() >= count);
        let found = finished_in(&folder);
        assert_eq!(found.len(), count);
        found
    }
}

/// In the order of their names.
fn finished_in(folder: &Path) -> Vec<Summary> {
    let entries = folder.read_dir().into_iter().flatten().flatten();
    let shown = entries.filter(|entry| !entry.file_name().to_string_lossy().starts_with('.'));
    let mut folders: Vec<_> = shown.map(|entry| entry.path()).collect();
    folders.sort();
    let summaries = folders.iter().filter_map(|folder| load_summary(folder).ok());
    summaries.filter(|summary| summary.complete && !summary.provisional).collect()
}

/// Rest, and then a muscle that tires from 120 Hz by 2 Hz/s.
fn tiring(seconds: f64) -> Vec<f32> {
    let held = myobench_reference::ramp(1, [120.0, 120.0 - 2.0 * seconds], seconds, 0.1);
    [myobench_reference::rest(2, 3.0, 1e-3), held].concat()
}

#[track_caller]
fn assert_tires(summary: &Summary) {
    let fatigue = summary.channels[0].fatigue.as_ref().expect("a trend");
    myobench_reference::assert_near!(fatigue.initial_mdf_hz, 120.0, 6.0);
    myobench_reference::assert_near!(fatigue.slope_hz_per_s, -2.0, 0.4);
}
