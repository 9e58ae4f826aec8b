//! How large a window is and how far it is zoomed, and the controls that choose both.
//!
//! Points times the zoom are logical pixels, and those times the system's scale are the screen's.

use egui::{CentralPanel, Context, Id, Rect, Sense, Ui, UiBuilder, Vec2, vec2};
use nice_plug_egui::resizable_window::paint_resize_corner;
use serde::{Deserialize, Serialize};

use crate::{Controls, EditorContent, theme};

const SCALES: [f32; 4] = [1.0, 1.25, 1.5, 2.0];
/// The menu's large size, over the usual one.
const LARGE: f32 = 1.4;
/// What a host's borders, title bar and toolbar take of the screen, in logical pixels.
const HOST_FRAME: Vec2 = vec2(40.0, 100.0);
/// For a screen whose size is not known.
const LARGEST: Vec2 = Vec2::splat(8000.0);
const LEAST_ZOOM: f32 = 0.25;

/// The size and scale that the user chose, as stored. A screen that is too small changes neither.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Frame {
    /// In logical pixels over the scale.
    size: Option<[f32; 2]>,
    scale: Option<f32>,
}

/// What the user asks of the window.
#[derive(Clone, Copy)]
pub enum Choice {
    Scale(f32),
    Points(Vec2),
    LogicalPixels(Vec2),
}

/// The sizes that an editor can have on one screen, in logical pixels.
#[derive(Clone, Copy)]
pub struct Limits {
    pub least: Vec2,
    most: Vec2,
}

impl Limits {
    pub fn on_screen<C: EditorContent>(screen: Option<Vec2>) -> Self {
        let least = Vec2::from(C::LEAST_SIZE);
        let most = screen.map_or(LARGEST, |screen| screen - HOST_FRAME).max(LEAST_ZOOM * least);
        Self { least: least.min(most), most }
    }
}

impl Frame {
    fn points<C: EditorContent>(&self) -> Vec2 {
        self.size.unwrap_or(C::SIZE).into()
    }

    fn scale(&self) -> f32 {
        self.scale.filter(|scale| (0.5..=4.0).contains(scale)).unwrap_or(1.0)
    }

    /// The window's size in logical pixels.
    pub(crate) fn size_within<C: EditorContent>(&self, limits: Limits) -> Vec2 {
        (self.points::<C>() * self.scale()).max(limits.least).min(limits.most)
    }

    /// The chosen scale, or less if not everything would fit in a window of this size.
    pub(crate) fn zoom_at<C: EditorContent>(&self, size: Vec2) -> f32 {
        // A window is a whole number of pixels, and one that is missing hides nothing.
        let fitting = ((size + Vec2::ONE) / Vec2::from(C::LEAST_SIZE)).min_elem();
        self.scale().min(fitting).max(LEAST_ZOOM)
    }

    pub(crate) fn choose<C: EditorContent>(&mut self, choice: Choice) {
        let points = match choice {
            Choice::Scale(scale) => {
                self.scale = Some(scale);
                self.points::<C>().max(C::LEAST_SIZE.into())
            }
            Choice::Points(points) => points,
            Choice::LogicalPixels(size) => size / self.scale(),
        };
        self.size = Some(points.into());
    }
}

impl Choice {
    fn id() -> Id {
        Id::unique("window choice")
    }

    fn make(self, context: &Context) {
        context.data_mut(|data| data.insert_temp(Self::id(), Some(self)));
    }

    /// The choice that was made in this frame.
    pub fn take(context: &Context) -> Option<Self> {
        context.data_mut(|data| data.remove_temp(Self::id())).flatten()
    }
}

/// Fills the window with an editor, and puts a handle in its corner.
pub fn show_with_corner(content: &mut impl EditorContent, ui: &mut Ui, controls: &Controls) {
    let whole = ui.clip_rect();
    fill_window(ui, |ui| content.show(ui, controls));
    corner(ui, whole);
}

/// Paints the background, and leaves a margin.
pub fn fill_window(ui: &mut Ui, contents: impl FnOnce(&mut Ui)) {
    CentralPanel::default().show(ui, |ui| {
        let inside = UiBuilder::new().max_rect(ui.clip_rect().shrink(theme::GAP));
        contents(&mut ui.new_child(inside));
    });
}

/// It works in logical pixels, since the zoom may change during a drag.
fn corner(ui: &mut Ui, whole: Rect) {
    let place =
        Rect::from_min_max(whole.max - Vec2::splat(ui.visuals().resize_corner_size), whole.max);
    let response = ui.interact(place, Id::unique("window corner"), Sense::drag());
    paint_resize_corner(ui, &response);
    let zoom = ui.ctx().zoom_factor();
    if response.drag_started()
        && let Some(grip) = ui.input(|input| input.pointer.press_origin())
    {
        ui.data_mut(|data| data.insert_temp(response.id, zoom * (whole.max - grip)));
    }
    if response.drag_delta() != Vec2::ZERO
        && let Some(pointer) = response.interact_pointer_pos()
        && let Some(beyond_grip) = ui.data(|data| data.get_temp::<Vec2>(response.id))
    {
        Choice::LogicalPixels(zoom * pointer.to_vec2() + beyond_grip).make(ui.ctx());
    }
}

/// A menu of the window's scales and sizes.
pub fn scale_menu<C: EditorContent>(ui: &mut Ui) {
    let zoom = ui.ctx().zoom_factor();
    let percent = |scale: f32| format!("{:.0} %", 100.0 * scale);
    let menu = ui.menu_button(percent(zoom), |ui| {
        for scale in SCALES {
            if ui.selectable_label(scale == zoom, percent(scale)).clicked() {
                Choice::Scale(scale).make(ui.ctx());
            }
        }
        ui.separator();
        let large = C::SIZE.map(|points| LARGE * points);
        for (name, size) in [("Small", C::LEAST_SIZE), ("Medium", C::SIZE), ("Large", large)] {
            if ui.selectable_label(false, name).clicked() {
                Choice::Points(size.into()).make(ui.ctx());
            }
        }
    });
    menu.response.on_hover_text(
        "The scale and size of this window, as far as the screen allows. Its lower right corner can be dragged, too.",
    );
}

#[cfg(test)]
mod tests {
    use super::*;

    struct Blank;

    impl EditorContent for Blank {
        const TITLE: &str = "";
        const SIZE: [f32; 2] = [1100.0, 700.0];
        const LEAST_SIZE: [f32; 2] = [900.0, 640.0];

        fn show(&mut self, _: &mut Ui, _: &Controls) {}
    }

    #[test]
    fn everything_fits_on_a_small_screen_whatever_was_saved() {
        let sizes = [None, Some([0.0, -5.0]), Some([3000.0, 500.0]), Some([1e30, f32::NAN])];
        // The second is 1080p at 150 %, less a task bar.
        for screen in [vec2(1366.0, 768.0), vec2(1280.0, 672.0), vec2(800.0, 600.0)] {
            for size in sizes {
                for scale in [None, Some(0.0), Some(0.5), Some(2.0), Some(4.0)] {
                    let frame = Frame { size, scale };
                    let window =
                        frame.size_within::<Blank>(Limits::on_screen::<Blank>(Some(screen)));
                    assert!(window.x < screen.x && window.y < screen.y - 80.0, "{window}");
                    let points = window / frame.zoom_at::<Blank>(window);
                    assert!(points.x > 897.0 && points.y > 637.0, "{points} at {scale:?}");
                }
            }
        }
    }

    #[test]
    fn a_large_screen_shows_what_was_chosen() {
        let mut frame = Frame::default();
        frame.choose::<Blank>(Choice::Scale(1.5));
        let window =
            frame.size_within::<Blank>(Limits::on_screen::<Blank>(Some(vec2(3000.0, 1800.0))));
        assert_eq!(window, vec2(1650.0, 1050.0));
        assert_eq!(frame.zoom_at::<Blank>(window), 1.5);
    }
}
