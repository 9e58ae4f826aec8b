//! What the parts of the editor have in common.

use std::sync::Arc;

use egui::{
    Align, Align2, Button, Color32, FontId, Layout, Response, Role, Sense, Stroke, TextEdit, Ui,
    UiBuilder, WidgetInfo, vec2,
};
use myobench_results::{ChannelInfo, ChannelSummary, Fatigue, Settings, Summary, WarningCode};
use myobench_ui::placeholder;
use myobench_ui::theme::{BACKGROUND, CONTROL, DIM};

use crate::parameters::Parameters;
use myobench_live::config::{Config, PerInput};
use myobench_live::link::Link;
use myobench_live::view::{ChannelView, Live, Series, Status, Underlay};

pub const DIALOG_WIDTH: f32 = 600.0;

pub const LEAST_HEIGHT_FOR_TWO_PLOTS: f32 = 250.0;

/// With the gain set as advised, no effort is as weak as -50 dBFS, or as 2 %MVC.
const LOUDEST_REST: f64 = 0.00316;
const LOUDEST_REST_OVER_MVC: f64 = 0.02;

/// The editor's ways to the rest of the plugin.
pub struct Shared {
    pub parameters: Arc<Parameters>,
    pub link: Arc<Link>,
}

impl Shared {
    /// As it is with every input connected. It needs no audio.
    pub fn config(&self) -> Config {
        self.parameters.config(self.parameters.input_count())
    }

    pub fn without_audio(&self) -> &'static str {
        match self.parameters.edition.has_host {
            true => "The host is not sending audio yet",
            false => "No input yet",
        }
    }

    pub fn roles(&self) -> PerInput<myobench_dsp::Role> {
        self.config().roles
    }
}

/// All that is known about one channel in one frame.
pub struct Column<'a> {
    pub input: usize,
    pub link: &'a Link,
    pub status: &'a Status,
    pub live: &'a Live,
    pub series: &'a ChannelView,
    pub findings: &'a ChannelSummary,
    pub settings: &'a Settings,
    pub duration_s: f64,
    pub is_reviewed: bool,
    /// Of the whole take.
    pub summary: &'a Summary,
    pub underlay: Option<&'a Underlay>,
}

/// What turns a channel's unit into the one that is plotted, and the name of that.
pub fn amplitude_scale(info: &ChannelInfo) -> (f64, &str) {
    info.mvc_rms.map_or((1.0, &info.unit), |mvc_rms| (100.0 / mvc_rms, "%MVC"))
}

impl Column<'_> {
    /// What the readouts and the scopes go by, whichever take is in view.
    pub fn live_info(&self) -> &ChannelInfo {
        let own = &self.findings.info;
        self.status.channels.iter().find(|it| it.channel == own.channel).unwrap_or(own)
    }

    /// Whether the take in view has had nothing but rest. Without any burst that cannot be told from
    /// one steady effort, except by its spectrum or by how weak it is.
    pub fn has_only_rest(&self) -> bool {
        let ChannelSummary { info, bursts, sets, warnings, .. } = self.findings;
        let most_rms =
            info.mvc_rms.map_or(LOUDEST_REST * info.scale, |it| LOUDEST_REST_OVER_MVC * it);
        let rms = sets.first().and_then(|set| set.mean_rms);
        *bursts == 0
            && self.live.onset_s.is_none()
            && (rms.is_some_and(|rms| rms < most_rms)
                || warnings.iter().any(|it| it.is(WarningCode::NoActivity)))
    }

    /// The trend, unless there is none that means anything, as for a course that was drawn.
    pub fn fatigue(&self) -> Option<&Fatigue> {
        self.findings
            .fatigue
            .as_ref()
            .filter(|_| !self.has_only_rest() && self.findings.agreement.is_none())
    }

    /// Of the take in view.
    pub fn amplitude_scale(&self) -> (f64, &str) {
        amplitude_scale(&self.findings.info)
    }

    /// Amplitudes over time, in the unit that is plotted.
    pub fn scaled(&self, amplitudes: &Series) -> Series {
        let (factor, _) = self.amplitude_scale();
        amplitudes.iter().map(|&[time_s, amplitude]| [time_s, factor * amplitude]).collect()
    }
}

/// One line, `width` wide with its margins. `name` is what a screen reader says.
pub fn text_field(
    ui: &mut Ui,
    name: &str,
    text: &mut String,
    hint: &str,
    width: f32,
    most_chars: usize,
) -> Response {
    let field = TextEdit::singleline(text)
        .id_salt(name)
        .hint_text(placeholder(hint))
        .char_limit(most_chars);
    let response = ui.add_sized([width, 22.0], field.align(Align2::LEFT_CENTER));
    ui.ctx().accesskit_node_builder(response.id, |node| node.set_label(name));
    response
}

/// The same for a text that must not take effect letter by letter. Returns it once the field is
/// left, if it differs from `text`.
pub fn entered_text(
    ui: &mut Ui,
    [name, hint, tip]: [&str; 3],
    text: &str,
    width: f32,
    most_chars: usize,
) -> Option<String> {
    let id = ui.scope_id().with(name).with("typed");
    let typed = ui.data_mut(|data| data.remove_temp::<String>(id));
    let mut shown = typed.unwrap_or_else(|| text.into());
    let field = text_field(ui, name, &mut shown, hint, width, most_chars).on_hover_text(tip);
    if ui.memory(|memory| memory.has_focus(field.id)) {
        ui.data_mut(|data| data.insert_temp(id, shown));
        return None;
    }
    (shown != text && !ui.input(|input| input.key_pressed(egui::Key::Escape))).then_some(shown)
}

/// A name and its control, laid out as the parameters are.
pub fn row(ui: &mut Ui, name: &str, tip: &str, control: impl FnOnce(&mut Ui)) {
    let (place, _) = ui.allocate_exact_size(vec2(ui.available_width(), 22.0), Sense::hover());
    let control_width = (0.54 * place.width()).clamp(150.0, 260.0);
    let (left, right) = place.split_left_right_at_x(place.right() - control_width);
    let font = FontId::proportional(13.0);
    ui.painter().text(left.left_center(), Align2::LEFT_CENTER, name, font, DIM);
    ui.interact(left, ui.auto_id_with(name), Sense::hover()).on_hover_text(tip);
    let builder = UiBuilder::new().id_salt(name).max_rect(right);
    control(&mut ui.new_child(builder.layout(Layout::left_to_right(Align::Center))));
}

/// Keeps its width whatever it holds, so that the rows of a table line up.
pub fn cell<R>(ui: &mut Ui, width: f32, align: Align, contents: impl FnOnce(&mut Ui) -> R) -> R {
    let (place, _) = ui.allocate_exact_size(vec2(width, 22.0), Sense::hover());
    let layout = match align {
        Align::Min => Layout::left_to_right(Align::Center),
        Align::Center => Layout::centered_and_justified(egui::Direction::LeftToRight),
        Align::Max => Layout::right_to_left(Align::Center),
    };
    contents(&mut ui.new_child(UiBuilder::new().max_rect(place).layout(layout)))
}

/// Returns whether it was clicked. A double click counts once, so its second half can neither undo
/// the first nor land on what the first has opened.
pub fn press(ui: &mut Ui, is_enabled: bool, button: Button, tip: &str) -> bool {
    let response =
        ui.add_enabled(is_enabled, button).on_hover_text(tip).on_disabled_hover_text(tip);
    response.clicked() && !response.double_clicked() && !response.triple_clicked()
}

pub fn button_if(ui: &mut Ui, is_enabled: bool, text: &str, tip: &str) -> bool {
    press(ui, is_enabled, Button::new(text), tip)
}

pub fn button(ui: &mut Ui, text: &str, tip: &str) -> bool {
    button_if(ui, true, text, tip)
}

/// Dark without a colour. Returns whether it was clicked.
pub fn lamp(ui: &mut Ui, text: &str, colour: Option<Color32>, tip: &str) -> bool {
    lamp_of_width(ui, 14.0 + 8.0 * text.len() as f32, text, colour, tip)
}

pub fn lamp_of_width(
    ui: &mut Ui,
    width: f32,
    text: &str,
    colour: Option<Color32>,
    tip: &str,
) -> bool {
    let (place, response) = ui.allocate_exact_size(vec2(width, 22.0), Sense::click());
    let fill = colour.unwrap_or(Color32::TRANSPARENT);
    let ink = if colour.is_some() { BACKGROUND } else { DIM.gamma_multiply(0.7) };
    ui.painter().rect(place, 11.0, fill, Stroke::new(1.0, CONTROL), egui::StrokeKind::Inside);
    ui.painter().text(place.center(), Align2::CENTER_CENTER, text, FontId::proportional(12.5), ink);
    let state = if colour.is_some() { "lit" } else { "dark" };
    response.widget_info(|| WidgetInfo::labeled(Role::Button, true, format!("{text} {state}")));
    response.on_hover_text(tip).clicked()
}
