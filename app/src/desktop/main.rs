//! Myobench, the program. Its arguments are files or folders to open.

#![forbid(unsafe_code)]
#![windows_subsystem = "windows"]

mod chooser;
mod portable_sound;
#[cfg(target_os = "linux")]
mod pulse;

use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

use anyhow::{Context as _, Result, anyhow};
use egui::{Context, Id, Modal, Ui, ViewportBuilder, ViewportCommand};
use myobench_app::App;
use myobench_ui::{EditorContent, OwnWindow};
use signal_hook::consts::{SIGINT, SIGTERM};

/// How often the window looks for something new to draw.
const BUSY_STEP: Duration = Duration::from_millis(33);
const IDLE_STEP: Duration = Duration::from_millis(100);

struct Program {
    app: App,
    window: OwnWindow,
    /// Set by Ctrl-C, or by a system that shuts down.
    must_quit: Arc<AtomicBool>,
    /// Why the user is being asked whether to quit.
    unsaved_take: Option<String>,
}

impl eframe::App for Program {
    fn logic(&mut self, context: &Context, _: &mut eframe::Frame) {
        self.app.work();
        if self.must_quit.load(Relaxed) {
            context.send_viewport_cmd(ViewportCommand::Close);
        } else if context.input(|input| input.viewport().close_requested()) {
            self.unsaved_take = self.app.unsaved_take();
            if self.unsaved_take.is_some() {
                context.send_viewport_cmd(ViewportCommand::CancelClose);
            }
        }
        context.request_repaint_after(if self.app.is_outdated() { BUSY_STEP } else { IDLE_STEP });
    }

    fn ui(&mut self, ui: &mut Ui, _: &mut eframe::Frame) {
        self.window.show(&mut self.app, ui);
        self.unsaved_take.take_if(|problem| {
            let dialog = Modal::new(Id::unique("quitting")).show(ui.ctx(), |ui| {
                ui.heading("A take is not saved");
                ui.label(format!("{problem}. Go back, and click Save elsewhere."));
                if ui.button("Quit and lose it").clicked() {
                    self.must_quit.store(true, Relaxed);
                }
                ui.button("Go back").clicked()
            });
            dialog.inner
        });
    }

    fn on_exit(&mut self, _: Option<&eframe::glow::Context>) {
        self.app.quit();
    }
}

fn run() -> Result<()> {
    #[cfg(target_os = "linux")]
    let driver = Arc::new(pulse::PulseOr(portable_sound::PortableSound));
    #[cfg(not(target_os = "linux"))]
    let driver = Arc::new(portable_sound::PortableSound);
    let settings_folder =
        dirs::config_dir().context("there is no folder for settings")?.join("Myobench");
    let log_folder = myobench_analyzer::forced_log_folder();
    let mut app = App::new(driver, Box::new(chooser::SystemDesktop), &settings_folder, log_folder)?;
    app.open(std::env::args_os().skip(1).map(PathBuf::from));
    let must_quit = Arc::new(AtomicBool::new(false));
    for signal in [SIGINT, SIGTERM] {
        signal_hook::flag::register(signal, must_quit.clone())?;
    }
    let window = OwnWindow::new(app.frame());
    let viewport = ViewportBuilder::default()
        .with_app_id("myobench-app")
        .with_icon(eframe::icon_data::from_png_bytes(include_bytes!("../../icon.png"))?)
        .with_inner_size(window.first_size::<App>())
        .with_min_inner_size(egui::Vec2::from(App::LEAST_SIZE) / 2.0);
    let options = eframe::NativeOptions { viewport, ..Default::default() };
    let program = Box::new(Program { app, window, must_quit, unsaved_take: None });
    eframe::run_native(App::TITLE, options, Box::new(|_| Ok(program))).map_err(|error| {
        anyhow!("it cannot open its window, which needs a screen with OpenGL 2: {error}")
    })
}

fn main() -> ExitCode {
    let Err(error) = run() else { return ExitCode::SUCCESS };
    let text = format!("Myobench cannot run, since {error:#}");
    eprintln!("{text}");
    // Elsewhere it may have been started by a click, with no console to read that in.
    if !cfg!(target_os = "linux") {
        rfd::MessageDialog::new().set_title(App::TITLE).set_description(text).show();
    }
    ExitCode::FAILURE
}
