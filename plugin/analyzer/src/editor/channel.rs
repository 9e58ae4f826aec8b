//! The top of a channel's column: its name, lamps, readouts and warnings.

use egui::{
    Align2, Color32, FontId, Rect, Role, Sense, Stroke, TextEdit, Ui, UiBuilder, WidgetInfo, vec2,
};
use myobench_results::{Warning, figure};
use myobench_ui::theme::{BACKGROUND, CONTROL, DIM, GAP, GREEN, ORANGE, SKY, TEXT, VERMILION};
use myobench_ui::{banner, card, readout, split_across};

use super::Column;
use crate::link::{Command, lock};
use crate::parameters::Parameters;

const MUSCLES: [&str; 14] = [
    "Biceps brachii",
    "Triceps brachii",
    "Brachioradialis",
    "Wrist flexors",
    "Wrist extensors",
    "First dorsal interosseous",
    "Deltoid",
    "Trapezius",
    "Erector spinae",
    "Vastus lateralis",
    "Rectus femoris",
    "Biceps femoris",
    "Tibialis anterior",
    "Gastrocnemius",
];
const METER_RANGE_DB: f32 = 60.0;
/// Every take starts without a change of level.
const NO_REST_AFTER_S: f64 = 10.0;

/// Returns the place that is left.
pub fn show(ui: &mut Ui, column: &Column, parameters: &Parameters) -> Rect {
    let whole = ui.max_rect();
    let (top, rest) = whole
        .split_top_bottom_at_y(whole.top() + (0.24 * whole.height()).clamp(112.0, 260.0).round());
    card(ui, "readouts", top, |ui| {
        ui.horizontal(|ui| {
            name(ui, column.index, parameters);
            lamp(ui, "ACTIVE", column.live.onset_s.is_some(), GREEN, "Lit during a burst.");
            meter(ui, column);
        });
        readouts(ui, column);
    });
    let mut below = ui.new_child(
        UiBuilder::new().id_salt("warnings").max_rect(rest.with_min_y(rest.top() + GAP)),
    );
    let is_due =
        |warning: &&Warning| warning.code != "no_rest" || column.duration_s > NO_REST_AFTER_S;
    let warnings: Vec<_> = column.findings.warnings.iter().filter(is_due).collect();
    if !warnings.is_empty() {
        // One at a time, so that they cannot crowd the trend out.
        let id = below.auto_id_with("shown");
        let shown = below.data(|data| data.get_temp::<usize>(id)).unwrap_or(0) % warnings.len();
        let count = if warnings.len() > 1 {
            format!("  ({} of {}; click for the next)", shown + 1, warnings.len())
        } else {
            String::new()
        };
        let place = banner(&mut below, ORANGE, &format!("{}{count}", warnings[shown].message)).rect;
        let response = below.interact(place, id, Sense::click());
        response.widget_info(|| WidgetInfo::labeled(Role::Button, true, "Next warning"));
        if response.clicked() {
            below.data_mut(|data| data.insert_temp(id, shown + 1));
        }
        below.add_space(GAP - below.spacing().item_spacing.y);
    }
    below.available_rect_before_wrap()
}

fn name(ui: &mut Ui, index: usize, parameters: &Parameters) {
    let mut name = lock(&parameters.stored).names[index].clone();
    let field =
        TextEdit::singleline(&mut name).hint_text(format!("Channel {}", index + 1)).char_limit(60);
    let width = (0.3 * ui.available_width()).clamp(110.0, 240.0);
    let mut has_changed =
        ui.add(field.desired_width(width)).on_hover_text("The name in the results.").changed();
    let menu = egui::ComboBox::from_id_salt("muscles").width(0.0).height(420.0).show_ui(ui, |ui| {
        for muscle in
            MUSCLES.into_iter().filter(|muscle| ui.selectable_label(false, *muscle).clicked())
        {
            (name, has_changed) = (muscle.into(), true);
        }
    });
    let menu =
        menu.response.on_hover_text("Pick a name, for hosts that keep the keyboard to themselves.");
    menu.widget_info(|| WidgetInfo::labeled(Role::Button, true, format!("Muscle {}", index + 1)));
    if has_changed {
        lock(&parameters.stored).names[index] = name;
    }
}

/// Returns whether it was clicked.
fn lamp(ui: &mut Ui, text: &str, is_lit: bool, colour: Color32, tip: &str) -> bool {
    let (place, response) =
        ui.allocate_exact_size(vec2(14.0 + 8.0 * text.len() as f32, 22.0), Sense::click());
    let (fill, ink) =
        if is_lit { (colour, BACKGROUND) } else { (Color32::TRANSPARENT, DIM.gamma_multiply(0.7)) };
    ui.painter().rect(place, 11.0, fill, Stroke::new(1.0, CONTROL), egui::StrokeKind::Inside);
    ui.painter().text(place.center(), Align2::CENTER_CENTER, text, FontId::proportional(12.5), ink);
    response.widget_info(|| {
        WidgetInfo::labeled(
            Role::Button,
            true,
            format!("{text} {}", if is_lit { "lit" } else { "dark" }),
        )
    });
    response.on_hover_text(tip).clicked()
}

fn meter(ui: &mut Ui, column: &Column) {
    let peak_dbfs = 20.0 * column.live.peak.log10();
    let (place, response) =
        ui.allocate_exact_size(vec2((ui.available_width() - 52.0).max(10.0), 10.0), Sense::hover());
    let x_of =
        |dbfs: f32| place.left() + place.width() * (1.0 + dbfs / METER_RANGE_DB).clamp(0.0, 1.0);
    ui.painter().rect_filled(place, 2.0, BACKGROUND);
    ui.painter().rect_filled(
        place.with_max_x(x_of(peak_dbfs)),
        2.0,
        if peak_dbfs > -6.0 { ORANGE } else { SKY },
    );
    for dbfs in [-48.0, -36.0, -24.0, -12.0, -6.0] {
        ui.painter().vline(x_of(dbfs), place.y_range(), Stroke::new(1.0, CONTROL));
    }
    response.on_hover_text(format!(
        "The input's peak: {:.0} dBFS. The hardest effort should reach -12 to -6.",
        peak_dbfs.max(-140.0)
    ));
    if lamp(
        ui,
        "CLIP",
        column.live.has_clipped,
        VERMILION,
        "Stays lit once the input has clipped. Click to clear it.",
    ) {
        column.link.command(Command::ClearClip(column.index));
    }
}

fn readouts(ui: &mut Ui, column: &Column) {
    let (frame, info) = (column.live.frame.unwrap_or_default(), &column.findings.info);
    let [mdf, mnf, rms] = split_across(ui.available_rect_before_wrap(), [1.25, 1.0, 1.1]);
    // At rest the frequencies are the amplifier's, not the muscle's.
    let is_resting = column.live.onset_s.is_none() && frame.snr_db.is_some_and(|db| db < 6.0);
    let colour = |lit: Color32| if is_resting { DIM } else { lit };
    let hertz = |hz: Option<f32>| hz.map(|hz| format!("{hz:.0}"));
    let name = if frame.servo_mdf_hz.is_some() { "Servo MDF" } else { "MDF" };
    let tip = "Median frequency of the last window. It falls as the muscle tires. Grey at rest.";
    readout(ui, mdf, [name, "Hz"], hertz(frame.servo_mdf_hz.or(frame.mdf_hz)), colour(SKY), tip);
    readout(
        ui,
        mnf,
        ["MNF", "Hz"],
        hertz(frame.mnf_hz),
        colour(TEXT),
        "Mean frequency of the last window.",
    );
    let (unit, value) = match (frame.percent_mvc, info.unit.as_str()) {
        (Some(percent), _) => ("%MVC", Some(format!("{percent:.0}"))),
        (None, "FS") => (
            "dBFS",
            frame.rms.filter(|&rms| rms > 0.0).map(|rms| format!("{:.0}", 20.0 * rms.log10())),
        ),
        (None, unit) => (unit, frame.rms.map(|rms| figure((10.0 * f64::from(rms)).round() / 10.0))),
    };
    let tip = "Amplitude of the last window. Set Full Scale for microvolts, or capture an MVC for percent.";
    readout(ui, rms, ["RMS", unit], value, TEXT, tip);
}
