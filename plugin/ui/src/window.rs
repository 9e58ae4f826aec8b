//! An editor's window, whose size and scale are kept with the plugin's state.

use std::error::Error;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use egui::{Context, Ui, ViewportCommand};
use nice_plug::context::gui::GuiContext;
use nice_plug::editor::dpi::{LogicalSize, NativeSize};
use nice_plug::editor::{HostMethods, SpawnedEditor};
use nice_plug::prelude::{Editor, ParentWindowHandle, ResizeHint};
use nice_plug_egui::resizable_window::ResizableWindow;
use nice_plug_egui::{
    EguiEditorState, EguiNiceSettings, KeyCapture, NiceEguiApp, RepaintNotifier, baseview,
    create_egui_editor,
};
use serde::{Deserialize, Serialize};

use crate::resizing::{Handle, Resizer};
use crate::{Controls, lock, theme};

const SCALES: [f32; 4] = [1.0, 1.25, 1.5, 2.0];
const LARGEST: f32 = 8000.0;
const FRAME_TIME: Duration = Duration::from_millis(33);

/// What an editor shows.
pub trait Face: Send + 'static {
    /// The window's title.
    const TITLE: &str;
    /// The size at first, in points.
    const SIZE: [f32; 2];
    /// The least size at which all is legible.
    const LEAST_SIZE: [f32; 2];

    /// Draws one frame.
    fn show(&mut self, ui: &mut Ui, controls: &Controls);
}

/// The size and scale of a window, as stored.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Frame {
    size: Option<[f32; 2]>,
    scale: Option<f32>,
}

impl Frame {
    fn size_of<F: Face>(&self) -> [f32; 2] {
        let size = self.size.unwrap_or(F::SIZE);
        [0, 1].map(|axis| size[axis].max(F::LEAST_SIZE[axis]).min(LARGEST))
    }

    fn scaled_size_of<F: Face>(&self) -> LogicalSize<f32> {
        self.size_of::<F>().map(|points| points * self.scale()).into()
    }

    fn scale(&self) -> f32 {
        self.scale.filter(|scale| (0.5..=4.0).contains(scale)).unwrap_or(1.0)
    }
}

/// The framework's editor cannot be given a size once it exists, and state is loaded later than
/// that. So this makes a new one each time the window opens.
pub struct Window<F> {
    face: Arc<Mutex<F>>,
    frame: Arc<Mutex<Frame>>,
    system_scale: Arc<Mutex<f64>>,
}

impl<F: Face> Window<F> {
    /// `frame` is the plugin's persistent field.
    pub fn new(face: F, frame: Arc<Mutex<Frame>>) -> Self {
        Self { face: Arc::new(Mutex::new(face)), frame, system_scale: Arc::new(Mutex::new(1.0)) }
    }
}

impl<F: Face> Editor for Window<F> {
    type Handle = Handle;

    fn spawn(
        &self,
        parent: Option<ParentWindowHandle>,
        wait_for_parent: bool,
        fallback_scale_factor: Option<f64>,
        gui_context: GuiContext,
        host: Option<HostMethods>,
    ) -> Result<SpawnedEditor<Self::Handle>, Box<dyn Error>> {
        let frame = *lock(&self.frame);
        let [width, height] = frame.size_of::<F>();
        let state = EguiEditorState::from_size(LogicalSize::new(width, height), frame.scale());
        let settings =
            EguiNiceSettings::new().with_tile(F::TITLE).with_resize_hint(self.resize_hint());
        let window = Self {
            face: self.face.clone(),
            frame: self.frame.clone(),
            system_scale: self.system_scale.clone(),
        };
        let resizer = Resizer::default();
        let (host, real_host) = resizer.intercept(host);
        let app = App {
            window,
            host: gui_context.clone(),
            context: Context::default(),
            resizer: resizer.clone(),
        };
        let editor =
            create_egui_editor(state, RepaintNotifier::new(), settings, app).ok_or("no editor")?;
        let spawned =
            editor.spawn(parent, wait_for_parent, fallback_scale_factor, gui_context, host)?;
        Ok(resizer.wrap(spawned, real_host))
    }

    fn size(&self) -> NativeSize<u32> {
        let size = lock(&self.frame).scaled_size_of::<F>();
        NativeSize::from_size(size.into(), *lock(&self.system_scale))
    }

    fn resize_hint(&self) -> ResizeHint {
        let [width, height] = F::LEAST_SIZE;
        ResizeHint::resizable().with_min_logical_size(LogicalSize::new(width, height))
    }
}

struct App<F> {
    window: Window<F>,
    host: GuiContext,
    context: Context,
    resizer: Resizer,
}

impl<F: Face> App<F> {
    fn change_frame(&mut self, change: impl FnOnce(&mut Frame)) {
        let mut frame = lock(&self.window.frame);
        let before = frame.scaled_size_of::<F>();
        change(&mut frame);
        let wanted = frame.scaled_size_of::<F>();
        drop(frame);
        self.resizer.request(before, wanted);
    }
}

impl<F: Face> NiceEguiApp for App<F> {
    fn build(
        &mut self,
        context: Context,
        _: GuiContext,
        _: &mut nice_plug_egui::Frame,
    ) -> Result<(), baseview::HandlerError> {
        theme::apply(&context);
        self.context = context;
        Ok(())
    }

    fn ui(&mut self, ui: &mut Ui, frame: &mut nice_plug_egui::Frame) {
        show(&mut *lock(&self.window.face), ui, &Controls { setter: self.host.param_setter() });
        let chosen = ui.ctx().viewport(|viewport| {
            viewport.commands.iter().find_map(|command| match command {
                ViewportCommand::InnerSize(size) => Some([size.x, size.y]),
                _ => None,
            })
        });
        if chosen.is_some() {
            self.change_frame(|frame| frame.size = chosen);
        }
        // The space bar stays the host's, except while text is typed.
        let is_typing = ui.ctx().egui_wants_keyboard_input();
        frame.set_key_capture(if is_typing {
            KeyCapture::CaptureAll
        } else {
            KeyCapture::IgnoreAll
        });
        ui.ctx().request_repaint_after(FRAME_TIME);
    }

    fn resized(&mut self, size: baseview::WindowSize) {
        // The factor given includes egui's zoom, which is our scale only once a frame is drawn.
        let system_scale = size.scale_factor / f64::from(self.context.zoom_factor());
        *lock(&self.window.system_scale) = system_scale;
        let mut frame = lock(&self.window.frame);
        let pixels_per_point = system_scale as f32 * frame.scale();
        frame.size = Some(
            [size.physical.width, size.physical.height].map(|it| it as f32 / pixels_per_point),
        );
    }

    fn zoom_factor_changed(&mut self, scale: f32) {
        self.change_frame(|frame| frame.scale = Some(scale));
    }
}

pub(crate) fn show<F: Face>(face: &mut F, ui: &mut Ui, controls: &Controls) {
    ResizableWindow::new("window").min_size(F::LEAST_SIZE.into()).show(ui, |ui| {
        let inside = egui::UiBuilder::new().max_rect(ui.max_rect().shrink(theme::GAP));
        face.show(&mut ui.new_child(inside), controls);
    });
}

/// A menu of the window's scales and sizes.
pub fn scale_menu<F: Face>(ui: &mut Ui) {
    let (now, text) = (ui.ctx().zoom_factor(), |scale: f32| format!("{:.0} %", 100.0 * scale));
    let menu = ui.menu_button(text(now), |ui| {
        for scale in SCALES {
            if ui.selectable_label(scale == now, text(scale)).clicked() {
                ui.ctx().set_zoom_factor(scale);
            }
        }
        ui.separator();
        let large = F::SIZE.map(|points| 1.4 * points);
        for (name, size) in [("Small", F::LEAST_SIZE), ("Medium", F::SIZE), ("Large", large)] {
            if ui.selectable_label(false, name).clicked() {
                ui.ctx().send_viewport_cmd(ViewportCommand::InnerSize(size.into()));
            }
        }
    });
    menu.response.on_hover_text(
        "The scale and size of this window. Its lower right corner can be dragged, too.",
    );
}
