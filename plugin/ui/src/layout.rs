//! Cards, readouts and the ways to divide a space.

use egui::{
    Align2, Color32, FontId, Rect, Response, RichText, Role, Sense, Ui, UiBuilder, WidgetInfo, vec2,
};

use crate::theme::{CARD, DIM, FAINT, GAP, TEXT};

fn split<const COUNT: usize>(whole: Rect, axis: usize, weights: [f32; COUNT]) -> [Rect; COUNT] {
    let gaps =
        weights.iter().filter(|&&weight| weight > 0.0).count().saturating_sub(1) as f32 * GAP;
    let unit = (whole.size()[axis] - gaps).max(0.0) / weights.iter().sum::<f32>();
    let mut start = whole.min[axis];
    weights.map(|weight| {
        let mut part = whole;
        part.min[axis] = start.round();
        part.max[axis] = (start + weight * unit).round();
        start += weight * unit + if weight > 0.0 { GAP } else { 0.0 };
        part
    })
}

/// Columns with widths in proportion to `weights`.
pub fn split_across<const COUNT: usize>(whole: Rect, weights: [f32; COUNT]) -> [Rect; COUNT] {
    split(whole, 0, weights)
}

/// Rows with heights in proportion to `weights`.
pub fn split_down<const COUNT: usize>(whole: Rect, weights: [f32; COUNT]) -> [Rect; COUNT] {
    split(whole, 1, weights)
}

/// Fills `place` with a card. `name` must be unique within `ui`.
pub fn card<R>(ui: &mut Ui, name: &str, place: Rect, contents: impl FnOnce(&mut Ui) -> R) -> R {
    ui.painter().rect_filled(place, 6.0, CARD);
    let mut inner =
        ui.new_child(UiBuilder::new().id_salt(name).max_rect(place.shrink2(vec2(10.0, 7.0))));
    inner.shrink_clip_rect(place);
    contents(&mut inner)
}

/// A button that says what it does when the pointer rests on it. Returns whether it was clicked.
pub fn button(ui: &mut Ui, text: &str, tip: &str) -> bool {
    ui.button(text).on_hover_text(tip).on_disabled_hover_text(tip).clicked()
}

/// What an empty field says. It must not pass for a value.
pub fn placeholder(text: impl Into<String>) -> RichText {
    RichText::new(text).italics().color(FAINT)
}

/// A group of controls that folds away.
pub fn section(ui: &mut Ui, title: &str, is_open: bool, contents: impl FnOnce(&mut Ui)) {
    egui::CollapsingHeader::new(RichText::new(title).size(14.5))
        .default_open(is_open)
        .show_unindented(ui, contents);
}

/// A message that stands out, as wide as `ui`.
pub fn banner(ui: &mut Ui, colour: Color32, text: &str) -> Response {
    let frame = egui::Frame::new()
        .fill(colour.gamma_multiply(0.16))
        .corner_radius(4)
        .inner_margin(vec2(9.0, 4.0));
    let response = frame.show(ui, |ui| {
        ui.set_width(ui.available_width());
        ui.add(egui::Label::new(RichText::new(text).color(TEXT).size(13.0)).wrap());
    });
    let place = response.response.rect;
    ui.painter().rect_filled(place.with_max_x(place.left() + 3.0), 1.0, colour);
    response.response
}

/// A number as large as `place` allows, under its name and unit. `None` is shown as a dash.
pub fn readout(
    ui: &mut Ui,
    place: Rect,
    [name, unit]: [&str; 2],
    value: Option<String>,
    colour: Color32,
    tip: &str,
) {
    let (text, colour) = value.map_or(("-".into(), DIM), |value| (value, colour));
    // Sized for a fixed number of digits, so that it does not jump as the value changes.
    let digits = (text.chars().count() as f32).max(3.0);
    let size = (place.height() - 16.0).min(place.width() / (0.58 * digits + 0.45)).max(8.0).floor();
    let painter = ui.painter();
    let caption = format!("{name}  {unit}");
    let full_width =
        painter.layout_no_wrap(caption.clone(), FontId::proportional(13.0), DIM).size().x;
    let caption_size = (13.0 * (place.width() + GAP) / full_width).clamp(9.0, 13.0).floor();
    painter.text(
        place.left_top(),
        Align2::LEFT_TOP,
        caption,
        FontId::proportional(caption_size),
        DIM,
    );
    painter.text(
        place.left_center() + vec2(0.0, 8.0),
        Align2::LEFT_CENTER,
        &text,
        FontId::proportional(size),
        colour,
    );
    let response = ui.interact(place, ui.auto_id_with(name), Sense::hover()).on_hover_text(tip);
    response
        .widget_info(|| WidgetInfo::labeled(Role::Label, true, format!("{name} {text} {unit}")));
}
