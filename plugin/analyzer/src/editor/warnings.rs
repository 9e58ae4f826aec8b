//! A channel's verdict, and its warnings one at a time, so that they cannot crowd the plots out.

use egui::{Color32, RichText, Role, Sense, Ui, WidgetInfo};
use myobench_results::{Level, Verdict, Warning, WarningCode};
use myobench_ui::banner;
use myobench_ui::theme::{DIM, GREEN, ORANGE, VERMILION};

use super::widgets::Column;

/// Every take starts without a change of level.
const NO_REST_AFTER_S: f64 = 10.0;

/// Those that are worth saying now. Of a relaxed muscle, only what spoils the coming effort is.
fn due<'a>(column: &Column<'a>) -> impl Iterator<Item = &'a Warning> {
    let has_only_rest = column.has_only_rest();
    let is_young = column.duration_s <= NO_REST_AFTER_S;
    column.findings.warnings.iter().filter(move |warning| {
        let lasts = [
            WarningCode::Silent,
            WarningCode::Clipping,
            WarningCode::NotReviewed,
            WarningCode::DroppedFrames,
            WarningCode::Varispeed,
        ];
        (!has_only_rest || lasts.iter().any(|&code| warning.is(code)))
            && !(is_young && warning.is(WarningCode::NoRest))
    })
}

fn colour_of(level: Level) -> Color32 {
    if level == Level::Fault { VERMILION } else { ORANGE }
}

pub fn verdict_colour(verdict: Verdict) -> Color32 {
    match verdict {
        Verdict::Sound => GREEN,
        Verdict::Doubtful => ORANGE,
        _ => VERMILION,
    }
}

/// The verdict in a word, with the number of notes. The pointer brings up every message.
pub fn badge(ui: &mut Ui, column: &Column) {
    let (word, colour) = match column.findings.verdict {
        _ if column.has_only_rest() => ("At rest", DIM),
        verdict => (verdict.title(), verdict_colour(verdict)),
    };
    let messages: Vec<_> = due(column).map(|warning| warning.message.as_str()).collect();
    let tip = match messages.is_empty() {
        true => "Nothing was found that could move the numbers.".into(),
        false => messages.join("\n\n"),
    };
    ui.label(RichText::new(word).color(colour).strong()).on_hover_text(&tip);
    let notes = match due(column).filter(|warning| warning.level == Level::Note).count() {
        0 => return,
        1 => "1 note".into(),
        count => format!("{count} notes"),
    };
    ui.label(RichText::new(notes).small().color(DIM)).on_hover_text(tip);
}

pub fn show(ui: &mut Ui, column: &Column) {
    let mut warnings: Vec<_> = due(column).filter(|warning| warning.level > Level::Note).collect();
    if warnings.is_empty() {
        return;
    }
    // Clipping can be put right at once, and may be the cause of the others.
    warnings.sort_by_key(|it| (!it.is(WarningCode::Clipping), std::cmp::Reverse(it.level)));
    let id = ui.auto_id_with("shown");
    let shown = ui.data(|data| data.get_temp::<usize>(id)).unwrap_or(0) % warnings.len();
    let count = match warnings.len() {
        1 => String::new(),
        count => format!("  ({} of {count}; click for the next)", shown + 1),
    };
    let Warning { level, message, .. } = warnings[shown];
    let place = banner(ui, colour_of(*level), &format!("{message}{count}")).rect;
    let response = ui.interact(place, id, Sense::click());
    response.widget_info(|| WidgetInfo::labeled(Role::Button, true, "Next warning"));
    if response.clicked() {
        ui.data_mut(|data| data.insert_temp(id, shown + 1));
    }
}
