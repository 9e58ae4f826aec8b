//! Opens and closes the VST3 generator's editor while automation plays, for a test of the hosts.

use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::thread;
use std::time::Duration;

use anyhow::{Result, anyhow};
use myobench_host::vst3::{Controller, Plugin};
use serde_json::{Value, json};
use x11rb::connection::Connection;
use x11rb::protocol::xproto::{ConnectionExt, CreateWindowAux, WindowClass};

const OPENINGS: usize = 5;
const IDLE_TIME: Duration = Duration::from_millis(15);
/// A closed editor's thread goes on for a moment.
const EDITOR_END_TIME: Duration = Duration::from_millis(700);

/// Prints what the process holds after each closing, as JSON.
pub fn run(bundle: &Path) -> Result<()> {
    let mut plugin = Plugin::load(bundle)?;
    plugin.activate(48_000.0)?;
    let controller = plugin.controller();
    let is_over = AtomicBool::new(false);
    let closings = thread::scope(|scope| {
        let audio = scope.spawn(|| {
            for step in (0..100).cycle().take_while(|_| !is_over.load(Relaxed)) {
                plugin.automate("Median Frequency", f64::from(step) / 100.0)?;
                plugin.process(&mut [0.0; 64])?;
                thread::sleep(Duration::from_millis(1));
            }
            anyhow::Ok(())
        });
        let closings = open_and_close(&controller);
        is_over.store(true, Relaxed);
        audio.join().map_err(|_| anyhow!("the audio thread panicked"))?.and(closings)
    })?;
    drop((controller, plugin));
    println!("{}", Value::from(closings));
    Ok(())
}

fn open_and_close(controller: &Controller) -> Result<Vec<Value>> {
    let (screen, number) = x11rb::connect(None)?;
    let (root, window) = (screen.setup().roots[number].root, screen.generate_id()?);
    let (class, plain) = (WindowClass::INPUT_OUTPUT, CreateWindowAux::new());
    screen.create_window(0, window, root, 0, 0, 900, 700, 0, class, 0, &plain)?.check()?;
    screen.map_window(window)?.check()?;
    let once = |_| {
        // SAFETY: the window lasts as long as the connection.
        let editor = unsafe { controller.open_editor(window as usize)? };
        for _ in 0..20 {
            editor.idle();
            thread::sleep(IDLE_TIME);
        }
        let handlers = editor.close();
        thread::sleep(EDITOR_END_TIME);
        Ok(json!({ "handlers": handlers, "files": Path::new("/proc/self/fd").read_dir()?.count() }))
    };
    (0..OPENINGS).map(once).collect()
}
