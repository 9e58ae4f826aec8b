//! The app, as if a recording had been dropped on its icon.

use std::fs;
use std::path::PathBuf;
use std::process::Child;
use std::ptr::null;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use serde_json::Value;
use windows_sys::Win32::UI::WindowsAndMessaging::{
    FindWindowW, IsWindowVisible, PostMessageW, WM_CLOSE,
};
use windows_sys::w;

use super::product::Product;
use super::window::size_of_window;

const PATIENCE: Duration = Duration::from_secs(90);

fn wait_for<T>(what: &str, mut look: impl FnMut() -> Option<T>) -> Result<T> {
    let since = Instant::now();
    loop {
        if let Some(found) = look() {
            return Ok(found);
        }
        ensure!(since.elapsed() < PATIENCE, "waited in vain for {what}");
        std::thread::sleep(Duration::from_millis(100));
    }
}

pub fn opens(product: &Product) -> Result<()> {
    let logs = std::path::absolute("app's logs")?;
    _ = fs::remove_dir_all(&logs);
    product.succeeds(&["generate", "for the app.wav", "--mdf", "120:80", "--force"])?;
    let mut app = product.app().arg("for the app.wav").env("MYOBENCH_LOG_DIR", &logs).spawn()?;
    let outcome = use_and_quit(&mut app, logs);
    _ = app.kill();
    outcome
}

fn use_and_quit(app: &mut Child, logs: PathBuf) -> Result<()> {
    let window = wait_for("its window", || {
        // SAFETY: the title outlives the call, and the system checks the handle.
        let window = unsafe { FindWindowW(null(), w!("Myobench")) };
        (unsafe { IsWindowVisible(window) } != 0).then_some(window)
    })?;
    let size = size_of_window(window);
    ensure!(size[0] >= 860 && size[1] >= 500, "its window has {size:?} pixels");
    let summary = wait_for("the results", || {
        fs::read(logs.read_dir().ok()?.next()?.ok()?.path().join("summary.json")).ok()
    })?;
    let summary: Value = serde_json::from_slice(&summary)?;
    let initial_hz = summary["channels"][0]["fatigue"]["initial_mdf_hz"].as_f64();
    ensure!(initial_hz.is_some_and(|hz| (hz - 120.0).abs() < 4.0), "it found {initial_hz:?} Hz");
    // SAFETY: as above.
    unsafe { PostMessageW(window, WM_CLOSE, 0, 0) };
    let status = wait_for("it to quit", || app.try_wait().ok()?)?;
    ensure!(status.success(), "it ended with {status}");
    let settings = PathBuf::from(std::env::var_os("APPDATA").context("no APPDATA")?);
    fs::remove_file(settings.join("Myobench/settings.json")).context("it saved no settings")
}
