//! An editor in a window of its own, with no host behind it.

use std::sync::{Arc, Mutex};

use egui::{Ui, Vec2, ViewportCommand};

use crate::sizing::{Choice, Frame, Limits, fill_window};
use crate::{Controls, EditorContent, lock, theme};

/// Keeps the window's size and zoom to what was chosen.
pub struct OwnWindow {
    frame: Arc<Mutex<Frame>>,
    has_begun: bool,
}

impl OwnWindow {
    /// `frame` is kept up to date, to be saved.
    pub fn new(frame: Arc<Mutex<Frame>>) -> Self {
        Self { frame, has_begun: false }
    }

    /// In logical pixels, on a screen of unknown size.
    pub fn first_size<C: EditorContent>(&self) -> Vec2 {
        lock(&self.frame).size_within::<C>(Limits::on_screen::<C>(None))
    }

    /// Draws one frame.
    pub fn show<C: EditorContent>(&mut self, content: &mut C, ui: &mut Ui) {
        let context = ui.ctx().clone();
        if !std::mem::replace(&mut self.has_begun, true) {
            theme::apply(&context);
            context.options_mut(|options| options.zoom_with_keyboard = false);
            return context.request_repaint();
        }
        fill_window(ui, |ui| content.show(ui, &Controls { setter: None }));
        let zoom = context.zoom_factor();
        let size = zoom * context.content_rect().size();
        let mut frame = lock(&self.frame);
        if let Some(choice) = Choice::take(&context) {
            frame.choose::<C>(choice);
            let screen = context.input(|input| input.viewport().monitor_size);
            let limits = Limits::on_screen::<C>(screen.map(|points| zoom * points));
            let wanted = frame.size_within::<C>(limits);
            context.send_viewport_cmd(ViewportCommand::InnerSize(wanted / zoom));
        } else {
            frame.choose::<C>(Choice::LogicalPixels(size.round()));
        }
        context.set_zoom_factor(frame.zoom_at::<C>(size));
    }
}
