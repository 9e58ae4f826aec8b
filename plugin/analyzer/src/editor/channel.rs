//! The top of a channel's column: its name, lamps and readouts.

use egui::{Color32, Rect, Role, Sense, Stroke, TextEdit, Ui, WidgetInfo, vec2};
use myobench_results::figure;
use myobench_ui::theme::{BACKGROUND, CONTROL, DIM, GAP, GREEN, ORANGE, SKY, TEXT, VERMILION};
use myobench_ui::{card, placeholder, readout, split_across};

use super::widgets::{Column, lamp};
use crate::parameters::Parameters;
use myobench_live::link::lock;
use myobench_live::message::Command;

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
/// In less, the three readouts' names would run into each other.
const LEAST_WIDTH_FOR_MNF: f32 = 230.0;
const METER_RANGE_DB: f32 = 60.0;
/// -140 dBFS. Less is what the filters leave of silence.
const LEAST_SHOWN_RMS: f32 = 1e-7;

/// Returns the place that is left.
pub fn show(ui: &mut Ui, column: &Column, parameters: &Parameters, has_readouts: bool) -> Rect {
    let whole = ui.max_rect();
    let height = if has_readouts { (0.17 * whole.height()).clamp(88.0, 200.0) } else { 36.0 };
    let (top, rest) = whole.split_top_bottom_at_y(whole.top() + height.round());
    card(ui, "readouts", top, |ui| {
        ui.horizontal(|ui| {
            let width = (0.3 * ui.available_width()).clamp(84.0, 240.0);
            if column.status.reopened.is_some() {
                // It may be of another muscle than this input carries now.
                let own = egui::Label::new(&column.findings.info.name).truncate();
                ui.add_sized([width, ui.available_height()], own);
            } else {
                name(ui, column.input, width, parameters);
            }
            lamp(ui, "ACTIVE", column.live.onset_s.map(|_| GREEN), "Lit during a burst.");
            meter(ui, column);
        });
        if has_readouts {
            readouts(ui, column);
        }
    });
    rest.with_min_y(rest.top() + GAP)
}

pub fn name(ui: &mut Ui, input: usize, width: f32, parameters: &Parameters) {
    let mut name = lock(&parameters.stored).typed_name(input).to_owned();
    let field = TextEdit::singleline(&mut name)
        .hint_text(placeholder(format!("name muscle {}", input + 1)))
        .char_limit(60);
    let mut has_changed =
        ui.add(field.desired_width(width)).on_hover_text("The name in the results.").changed();
    let menu = egui::ComboBox::from_id_salt("muscles").width(0.0).height(420.0).show_ui(ui, |ui| {
        for muscle in
            MUSCLES.into_iter().filter(|muscle| ui.selectable_label(false, *muscle).clicked())
        {
            name = muscle.into();
            has_changed = true;
        }
    });
    let menu =
        menu.response.on_hover_text("Pick a name, for hosts that keep the keyboard to themselves.");
    menu.widget_info(|| WidgetInfo::labeled(Role::Button, true, format!("Muscle {}", input + 1)));
    if has_changed {
        lock(&parameters.stored).set_name(input, name);
    }
}

pub fn meter(ui: &mut Ui, column: &Column) {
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
        column.live.has_clipped.then_some(VERMILION),
        "Stays lit once the input has clipped. Click to clear it.",
    ) {
        column.link.command(Command::ClearClip(column.input));
    }
}

pub fn readouts(ui: &mut Ui, column: &Column) {
    let frame = column.live.frame.unwrap_or_default();
    let info = column.live_info();
    let has_mnf = ui.available_width() > LEAST_WIDTH_FOR_MNF;
    let weights = [1.25, f32::from(has_mnf), 1.1];
    let [mdf, mnf, rms] = split_across(ui.available_rect_before_wrap(), weights);
    // At rest the frequencies are the amplifier's, not the muscle's.
    let is_resting = (column.live.onset_s.is_none() && frame.snr_db.is_some_and(|db| db < 6.0))
        || (column.status.shown_ended().is_none() && column.has_only_rest());
    let colour = |lit: Color32| if is_resting { DIM } else { lit };
    let hertz = |hz: Option<f32>| hz.map(|hz| format!("{hz:.0}"));
    let name = if frame.servo_mdf_hz.is_some() { "Servo MDF" } else { "MDF" };
    let tip = "Median frequency of the last window. It falls as the muscle tires. Grey at rest.";
    readout(ui, mdf, [name, "Hz"], hertz(frame.servo_mdf_hz.or(frame.mdf_hz)), colour(SKY), tip);
    if has_mnf {
        let tip = "Mean frequency of the last window.";
        readout(ui, mnf, ["MNF", "Hz"], hertz(frame.mnf_hz), colour(TEXT), tip);
    }
    let (unit, value) = match (frame.percent_mvc, info.unit.as_str()) {
        (Some(percent), _) => ("%MVC", Some(format!("{percent:.0}"))),
        (None, "FS") => (
            "dBFS",
            frame
                .rms
                .filter(|&rms| rms > LEAST_SHOWN_RMS)
                .map(|rms| format!("{:.0}", 20.0 * rms.log10())),
        ),
        (None, unit) => (unit, frame.rms.map(|rms| figure((10.0 * f64::from(rms)).round() / 10.0))),
    };
    let tip = "Amplitude of the last window. Set Full Scale for microvolts, or capture an MVC for percent.";
    readout(ui, rms, ["RMS", unit], value, TEXT, tip);
}
