//! Colours and sizes. The hues are Okabe and Ito's, which colour-blind users can tell apart, and
//! no state is shown by colour alone.

use egui::{Color32, Context, CornerRadius, FontId, Stroke, TextStyle, Theme, Visuals, vec2};

/// Behind everything.
pub const BACKGROUND: Color32 = Color32::from_rgb(16, 19, 24);
/// A card on the background.
pub const CARD: Color32 = Color32::from_rgb(26, 31, 39);
/// A control on a card.
pub const CONTROL: Color32 = Color32::from_rgb(42, 49, 61);
/// Text.
pub const TEXT: Color32 = Color32::from_rgb(232, 236, 241);
/// Labels and axes.
pub const DIM: Color32 = Color32::from_rgb(154, 165, 180);
/// What stands in an empty field.
pub const FAINT: Color32 = Color32::from_rgb(108, 118, 132);
/// What is measured.
pub const SKY: Color32 = Color32::from_rgb(86, 180, 233);
/// What is chosen.
pub const BLUE: Color32 = Color32::from_rgb(0, 98, 156);
/// Fits and warnings.
pub const ORANGE: Color32 = Color32::from_rgb(230, 159, 0);
/// Activity, and logging.
pub const GREEN: Color32 = Color32::from_rgb(0, 178, 130);
/// Errors and clipping.
pub const VERMILION: Color32 = Color32::from_rgb(240, 110, 30);
/// A further series.
pub const PURPLE: Color32 = Color32::from_rgb(204, 121, 167);
/// The moments that a user marks.
pub const YELLOW: Color32 = Color32::from_rgb(240, 228, 66);
/// Between cards.
pub const GAP: f32 = 8.0;

pub(crate) fn apply(context: &Context) {
    context.set_theme(Theme::Dark);
    context.all_styles_mut(|style| {
        let sizes = [
            (TextStyle::Small, 11.5),
            (TextStyle::Body, 13.5),
            (TextStyle::Button, 13.5),
            (TextStyle::Heading, 18.0),
        ];
        style.text_styles.extend(sizes.map(|(name, size)| (name, FontId::proportional(size))));
        style.spacing.item_spacing = vec2(6.0, 5.0);
        style.spacing.button_padding = vec2(9.0, 3.0);
        style.spacing.interact_size.y = 22.0;
        style.spacing.tooltip_width = 320.0;
        style.spacing.scroll = egui::style::ScrollStyle::solid();
        style.interaction.selectable_labels = false;
        let visuals = &mut style.visuals;
        *visuals = Visuals::dark();
        visuals.panel_fill = BACKGROUND;
        visuals.window_fill = CARD;
        visuals.extreme_bg_color = BACKGROUND;
        visuals.selection.bg_fill = BLUE;
        visuals.selection.stroke = Stroke::new(1.0, TEXT);
        visuals.weak_text_color = Some(DIM);
        let widgets = &mut visuals.widgets;
        let lit = Color32::from_rgb(58, 68, 84);
        for (widget, fill) in [
            (&mut widgets.inactive, CONTROL),
            (&mut widgets.hovered, lit),
            (&mut widgets.active, lit),
            (&mut widgets.open, lit),
        ] {
            widget.bg_fill = fill;
            widget.weak_bg_fill = fill;
            widget.fg_stroke.color = TEXT;
            widget.corner_radius = CornerRadius::same(4);
            widget.expansion = 0.0;
        }
        widgets.noninteractive.fg_stroke.color = TEXT;
        widgets.noninteractive.bg_stroke.color = CONTROL;
    });
}
