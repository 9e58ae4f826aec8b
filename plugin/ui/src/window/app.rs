//! Draws a window's frames, and keeps its size and zoom to what was chosen and what fits.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex};

use egui::{Context, Ui, Vec2, ViewportCommand, vec2};
use nice_plug::context::gui::GuiContext;
use nice_plug_egui::baseview::{HandlerError, WindowSize};
use nice_plug_egui::{KeyCapture, NiceEguiApp};

use super::shared::{Geometry, Resize, Shared};
use crate::desktop::NativeWindow;
use crate::sizing::{Choice, Frame, show_with_corner};
use crate::{Controls, EditorContent, lock, theme};

/// Sizes that differ by less than this many logical pixels differ only by rounding.
const ROUNDING: f32 = 1.0;
/// Likewise for the system's scale.
const SCALE_ROUNDING: f64 = 1e-3;

pub struct App<C> {
    content: Arc<Mutex<C>>,
    frame: Arc<Mutex<Frame>>,
    shared: Arc<Shared>,
    gui_context: GuiContext,
    egui: Context,
    /// Of the last frame, if there was one.
    zoom: Option<f32>,
    /// The system's scale when the window was last fitted to the screen.
    fitted_scale: Option<f64>,
    is_typing: Option<bool>,
    /// A click or a text field has taken it from the host.
    has_keyboard: bool,
}

impl<C: EditorContent> App<C> {
    pub fn new(
        content: Arc<Mutex<C>>,
        frame: Arc<Mutex<Frame>>,
        shared: Arc<Shared>,
        gui_context: GuiContext,
    ) -> Self {
        Self {
            content,
            frame,
            shared,
            gui_context,
            egui: Context::default(),
            zoom: None,
            fitted_scale: None,
            is_typing: None,
            has_keyboard: false,
        }
    }

    /// Keys are the host's, except while text is typed.
    fn share_keyboard(&mut self, window: &mut nice_plug_egui::Frame) {
        let has_lost_keyboard = self.shared.has_lost_keyboard.swap(false, Relaxed);
        let is_typing = self.egui.text_edit_focused() && !has_lost_keyboard;
        if has_lost_keyboard {
            self.egui.request_repaint();
        }
        if !is_typing {
            // Or a space would also press the button that Tab has reached.
            self.egui.memory_mut(|memory| memory.stop_text_input());
        }
        if self.is_typing.replace(is_typing) != Some(is_typing) {
            let capture = if is_typing { KeyCapture::CaptureAll } else { KeyCapture::IgnoreAll };
            window.set_key_capture(capture);
            if let Some(native) = self.shared.native.get() {
                native.collect_keys(!is_typing);
            }
        }
        self.shared.is_typing.store(is_typing, Relaxed);
        let is_clicked = self.egui.input(|input| input.pointer.any_pressed());
        let is_in_use = is_typing || self.egui.input(|input| input.pointer.any_down());
        self.has_keyboard |= is_clicked || is_in_use;
        if self.has_keyboard && !is_in_use {
            self.has_keyboard = false;
            self.shared.native.get().into_iter().for_each(NativeWindow::return_keyboard);
        }
    }

    /// Returns the size that the window is to take, if a choice or the screen calls for one.
    fn wanted_size(&mut self, system_scale: f64) -> Option<Vec2> {
        let choice = Choice::take(&self.egui);
        if self.fitted_scale.replace(system_scale) == Some(system_scale) && choice.is_none() {
            return None;
        }
        if let Some(choice) = choice {
            lock(&self.frame).choose::<C>(choice);
            lock(&self.shared.main_thread_work).mark_project_changed |=
                matches!(choice, Choice::Scale(_));
        }
        let frame = *lock(&self.frame);
        let geometry = Geometry::fitted::<C>(frame, system_scale);
        *lock(&self.shared.geometry) = geometry;
        Some(geometry.size)
    }

    fn fit(&mut self, window: WindowSize) {
        let size = logical_size(window, window.scale_factor);
        // The window may have opened on another monitor than the one that its size was given for.
        let expected_scale = lock(&self.shared.geometry).system_scale;
        let is_host_misled =
            cfg!(windows) && (expected_scale - window.scale_factor).abs() > SCALE_ROUNDING;
        let wanted = self.wanted_size(window.scale_factor);
        let wanted = wanted.filter(|&wanted| is_host_misled || differ(wanted, size));
        let zoom = self.egui.zoom_factor();
        let last_zoom = self.zoom.replace(zoom);
        let mut main_thread_work = lock(&self.shared.main_thread_work);
        main_thread_work.allow_shrinking |= last_zoom.is_none();
        if let Some(wanted) = wanted {
            main_thread_work.resize = Some(Resize { before: size, wanted });
        }
        drop(main_thread_work);
        // At a new zoom the framework resizes the window to suit, unless it is given a size.
        if wanted.is_some() || last_zoom.is_some_and(|last| last != zoom) {
            self.egui.send_viewport_cmd(ViewportCommand::InnerSize(wanted.unwrap_or(size) / zoom));
        }
        self.egui.set_zoom_factor(lock(&self.frame).zoom_at::<C>(size));
    }
}

fn logical_size(window: WindowSize, system_scale: f64) -> Vec2 {
    vec2(window.physical.width as f32, window.physical.height as f32) / system_scale as f32
}

fn differ(size: Vec2, other: Vec2) -> bool {
    (size - other).abs().max_elem() >= ROUNDING
}

impl<C: EditorContent> NiceEguiApp for App<C> {
    fn build(
        &mut self,
        egui: Context,
        _: GuiContext,
        window: &mut nice_plug_egui::Frame,
    ) -> Result<(), HandlerError> {
        theme::apply(&egui);
        // These keys are the host's. Ctrl+Q would destroy the editor inside the host's window.
        egui.options_mut(|options| {
            options.zoom_with_keyboard = false;
            options.quit_shortcuts.clear();
        });
        self.egui = egui;
        _ = self.shared.waker.set(window.baseview_window().waker());
        if let Some(native) = NativeWindow::of(window.baseview_window()) {
            _ = self.shared.native.set(native);
        }
        Ok(())
    }

    fn ui(&mut self, ui: &mut Ui, window: &mut nice_plug_egui::Frame) {
        // Content that moves by itself, as a text cursor does, would ask for frames without end.
        if !self.shared.is_hidden() {
            let controls = Controls { setter: Some(self.gui_context.param_setter()) };
            show_with_corner(&mut *lock(&self.content), ui, &controls);
        }
        self.share_keyboard(window);
        self.fit(window.baseview_window().size());
    }

    fn resized(&mut self, window: WindowSize) {
        // The factor given includes the zoom.
        let system_scale = window.scale_factor / f64::from(self.egui.zoom_factor());
        let size = logical_size(window, system_scale);
        let mut geometry = lock(&self.shared.geometry);
        let is_rescaled = (geometry.system_scale - system_scale).abs() > SCALE_ROUNDING;
        // Then the host has done it, for a user who drags its frame.
        if !is_rescaled && differ(geometry.size, size) {
            lock(&self.frame).choose::<C>(Choice::LogicalPixels(size));
        }
        geometry.size = size;
        geometry.system_scale = system_scale;
    }
}
