//! The editors, on a screen of 1920 by 1080 pixels.

use std::path::Path;

use anyhow::{Context, Result, ensure};
use myobench_host::Plugin;
use windows_sys::Win32::UI::Input::KeyboardAndMouse::{VK_RETURN, VK_SPACE};

use super::picture::check_picture;
use super::product::{PLUGINS, Product};
use super::takes::{Chain, whole_take};
use super::vst3_host::with_editor;
use super::window::{HostWindow, LEFT_BUTTON, RIGHT_BUTTON, resize_window, size_of_window};

/// In logical pixels, in the order of [`PLUGINS`].
const FIRST_WIDTHS: [f64; 3] = [940.0, 1120.0, 1120.0];
/// The screen's, less a host's title bar.
const MOST_HEIGHT: u32 = 1000;
/// In the generator, in logical pixels.
const EMPTY_PLACE: [f64; 2] = [4.0, 300.0];
const SEED_FIELD: [f64; 2] = [165.0, 504.0];

fn open(plugin: &mut Plugin, window: &mut HostWindow) -> Result<[u32; 2]> {
    // SAFETY: each test closes its editor before the window goes.
    let size = unsafe { plugin.open_editor(window.handle as usize)? };
    resize_window(window.handle, size);
    window.wait(|| plugin.idle());
    window.wait(|| plugin.idle());
    Ok(size)
}

/// The editor fills the host's window, is as wide as it should be, fits the screen, and draws.
fn check_editor(window: &HostWindow, logical_width: f64, name: &str) -> Result<()> {
    let editor = window.editor().context("there is no editor")?;
    let size = size_of_window(editor);
    let around = size_of_window(window.handle);
    ensure!(size == around, "{name} has {size:?} in a window of {around:?}");
    let is_right = size[0] == (logical_width * window.scale()) as u32 && size[1] <= MOST_HEIGHT;
    ensure!(is_right, "{name} has {size:?} at a scale of {}", window.scale());
    check_picture(editor, &format!("{name} at {}", 100.0 * window.scale()))
}

fn open_resize_and_close(plugin: &mut Plugin, name: &str, width: f64) -> Result<()> {
    let mut window = HostWindow::new()?;
    let announced = open(plugin, &mut window)?;
    ensure!(announced == size_of_window(window.handle), "{name} first asked for {announced:?}");
    check_editor(&window, width, name)?;
    let smaller = plugin.resize_editor([800.0, 500.0].map(|it| (it * window.scale()) as u32))?;
    resize_window(window.handle, smaller);
    window.wait(|| plugin.idle());
    check_editor(&window, 800.0, &format!("{name}, resized,"))?;
    plugin.close_editor()?;
    ensure!(window.editor().is_none(), "{name} stays open");
    Ok(())
}

pub fn clap(product: &Product) -> Result<()> {
    open_resize_and_close(&mut product.clap(PLUGINS[0])?, PLUGINS[0], FIRST_WIDTHS[0])?;
    for (name, width) in PLUGINS.into_iter().zip(FIRST_WIDTHS).skip(1) {
        let mut chain = Chain::new(product, name, "logs of editors".as_ref())?;
        chain.play(15)?;
        open_resize_and_close(&mut chain.analyzer, name, width)?;
    }
    Ok(())
}

pub fn vst3(product: &Product) -> Result<()> {
    for (name, width) in PLUGINS.into_iter().zip(FIRST_WIDTHS) {
        let mut window = HostWindow::new()?;
        let shown = with_editor(product, name, window.handle, || {
            window.wait(|| None);
            window.wait(|| None);
            check_editor(&window, width, &format!("{name} as VST3"))
        });
        shown?.with_context(|| format!("{name} refused its editor"))??;
        ensure!(window.editor().is_none(), "{name} stays open");
    }
    Ok(())
}

pub fn keys(product: &Product) -> Result<()> {
    let mut window = HostWindow::new()?;
    let mut plugin = product.clap("Generator")?;
    plugin.activate(48_000.0, 1)?;
    open(&mut plugin, &mut window)?;
    window.click(EMPTY_PLACE, LEFT_BUTTON, || plugin.idle());
    window.strike(VK_SPACE, || plugin.idle());
    ensure!(window.keys == [VK_SPACE], "after a click, the host got {:?}", window.keys);

    window.click(SEED_FIELD, RIGHT_BUTTON, || plugin.idle());
    check_picture(window.editor().context("there is no editor")?, "Generator, typing")?;
    for key in [b'7'.into(), b'5'.into(), VK_RETURN, VK_SPACE] {
        window.strike(key, || plugin.idle());
    }
    plugin.process(&mut [&mut [0.0; 64]])?;
    let seed = plugin.text("Seed", None)?;
    ensure!(seed == "75", "the seed is {seed}");
    ensure!(window.keys == [VK_SPACE; 2], "around the typing, the host got {:?}", window.keys);
    plugin.close_editor()
}

pub fn refused(product: &Product) -> Result<()> {
    let logs = Path::new("logs without OpenGL");
    _ = std::fs::remove_dir_all(logs);
    let mut window = HostWindow::new()?;
    let mut chain = Chain::new(product, "Analyzer", logs)?;
    for _ in 0..2 {
        chain.play(5)?;
        ensure!(open(&mut chain.analyzer, &mut window).is_err(), "the CLAP editor opened");
    }
    let shown = with_editor(product, "Generator", window.handle, || ())?;
    ensure!(shown.is_none(), "the VST3 editor opened");
    window.wait(|| chain.analyzer.idle());
    drop(chain);
    whole_take(logs, 10).map(drop)
}
