//! The participant's view. It is read from across a room, so it has few things, and large ones.

use egui::{Align2, Color32, FontId, Pos2, Rect, Role, Sense, Stroke, Ui, WidgetInfo, pos2};
use myobench_results::fatigue_index_text;
use myobench_ui::theme::{BACKGROUND, DIM, GREEN, ORANGE, SKY, TEXT};
use myobench_ui::{split_across, split_down};

use super::cue::Cue;
use crate::editor::widgets::Shared;
use myobench_live::link::lock;
use myobench_live::study::{Task, TaskKind};
use myobench_live::view::{Feedback, TRACE_S, View};

/// How much of the pace to come is shown.
const AHEAD_S: f64 = 6.0;
/// The scale without a target.
const FREE_TOP_PERCENT: f64 = 120.0;
/// Puts the target at about two thirds of the height.
const TOP_OVER_TARGET: f64 = 1.6;

pub fn show(ui: &mut Ui, shared: &Shared, view: &View) {
    let study = lock(&shared.parameters.study).clone();
    let large = ui.max_rect();
    let Some(feedback) = &view.feedback else {
        return write(
            ui,
            large.shrink(60.0),
            Align2::CENTER_CENTER,
            shared.without_audio(),
            30.0,
            TEXT,
        );
    };
    let fatigue_weight = if study.shows_fatigue { 0.13 } else { 0.0 };
    let [top, middle, bottom] = split_down(
        large.with_max_y(large.bottom() - 4.0),
        [0.24, 0.76 - fatigue_weight, fatigue_weight],
    );
    let cue = Cue::of(feedback, view);
    let [word, tally] = split_across(top, [0.68, 0.32]);
    // Sized for the longest, so that no word is drawn larger than another.
    let size = (0.85 * word.height()).min(word.width() / 7.0);
    write(ui, word, Align2::LEFT_CENTER, &cue.word, size, cue.colour);
    if let Some((name, value)) = cue.tally.as_ref().filter(|_| !study.hides_timer) {
        figure(ui, tally, name, value, TEXT, (value.chars().count() as f32).max(4.0));
    }
    let [trace, bar, number] = split_across(middle, [0.48, 0.24, 0.28]);
    let gauge = Gauge::new(feedback.task, middle);
    gauge.trace(ui, trace, feedback);
    gauge.bar(ui, bar, feedback.percent());
    if feedback.trace.is_empty() && !feedback.source.is_force {
        let text = if feedback.has_mvc {
            "No signal on this input"
        } else {
            "Capture an MVC to see the bar"
        };
        write(ui, trace.shrink(12.0), Align2::CENTER_BOTTOM, text, 30.0, ORANGE);
    }
    let unit = match feedback.source.is_force {
        true if !feedback.has_mvc => "Force, % FS",
        true => "Force, %MVC",
        false => "%MVC",
    };
    let value = feedback.percent().map_or("–".into(), |it| (it.round() as i64).to_string());
    let number = Rect::from_center_size(
        number.center(),
        [number.width(), number.height().min(0.72 * number.width())].into(),
    );
    figure(ui, number, unit, &value, gauge.colour(feedback.percent()), 3.0);
    if feedback.task.kind == TaskKind::Free {
        write(ui, top, Align2::LEFT_CENTER, "For a target, choose a task under Study.", 16.0, DIM);
    }
    if study.shows_fatigue {
        fatigue(ui, bottom, feedback, view);
    }
}

/// At `size`, or as much smaller as fits.
fn write(ui: &mut Ui, place: Rect, anchor: Align2, text: &str, size: f32, colour: Color32) {
    let size = size.min(place.width() / (0.5 * text.chars().count() as f32)).max(8.0).floor();
    let font = FontId::proportional(size);
    let drawn = ui.painter().text(anchor.pos_in_rect(&place), anchor, text, font, colour);
    let response = ui.interact(drawn, ui.auto_id_with(text), Sense::hover());
    response.widget_info(|| WidgetInfo::labeled(Role::Label, true, text));
}

/// A number under its name, at the right of `place`. It is sized for `digits`, so it never jumps.
fn figure(ui: &mut Ui, place: Rect, name: &str, value: &str, colour: Color32, digits: f32) {
    let name_size = (0.17 * place.height()).clamp(13.0, 34.0).floor();
    let size =
        (0.95 * (place.height() - name_size)).min(place.width() / (0.58 * digits)).max(8.0).floor();
    let painter = ui.painter();
    painter.text(place.right_top(), Align2::RIGHT_TOP, name, FontId::proportional(name_size), DIM);
    let below_name = place.with_min_y(place.top() + name_size).right_center();
    painter.text(below_name, Align2::RIGHT_CENTER, value, FontId::proportional(size), colour);
    let response = ui.interact(place, ui.auto_id_with(name), Sense::hover());
    response.widget_info(|| WidgetInfo::labeled(Role::Label, true, format!("{name} {value}")));
}

/// The linear scale that the trace and the bar share.
struct Gauge {
    task: Task,
    top_percent: f64,
    place: Rect,
}

impl Gauge {
    fn new(task: Task, place: Rect) -> Self {
        let top_percent = match task.kind {
            TaskKind::Free => FREE_TOP_PERCENT,
            _ => (TOP_OVER_TARGET * task.target_percent).max(1.1 * task.band_percent()[1]),
        };
        Self { task, top_percent, place }
    }

    fn y_of(&self, percent: f64) -> f32 {
        let share = (percent / self.top_percent).clamp(0.0, 1.0);
        self.place.bottom() - self.place.height() * share as f32
    }

    /// Across `place`.
    fn band(&self, place: Rect) -> Option<Rect> {
        let [low, high] = self.task.band_percent().map(|percent| self.y_of(percent));
        (self.task.kind != TaskKind::Free).then(|| place.with_min_y(high).with_max_y(low))
    }

    fn colour(&self, percent: Option<f64>) -> Color32 {
        let [low, high] = self.task.band_percent();
        let is_in_band = percent.is_some_and(|percent| (low..=high).contains(&percent));
        if is_in_band && self.task.kind != TaskKind::Free { GREEN } else { SKY }
    }

    fn trace(&self, ui: &Ui, place: Rect, feedback: &Feedback) {
        let painter = ui.painter_at(place);
        painter.rect_filled(place, 6.0, BACKGROUND);
        let has_pace = self.task.kind == TaskKind::Repetitions;
        let ahead_s = if has_pace { AHEAD_S } else { 0.0 };
        let x_of =
            |time_s: f64| place.right() - place.width() * ((ahead_s - time_s) / TRACE_S) as f32;
        let step_percent =
            [1.0, 2.0, 5.0, 10.0, 20.0].into_iter().find(|it| self.top_percent / it <= 6.0);
        let marks = (1..).map(|index| f64::from(index) * step_percent.unwrap_or(25.0));
        for percent in marks.take_while(|&percent| percent < 0.95 * self.top_percent) {
            let y = self.y_of(percent);
            painter.hline(place.x_range(), y, Stroke::new(1.0, Color32::from_white_alpha(16)));
            let font = FontId::proportional(16.0);
            painter.text(pos2(place.left() + 6.0, y), Align2::LEFT_BOTTOM, percent, font, DIM);
        }
        let shade = GREEN.gamma_multiply(0.4);
        match (self.band(place), feedback.pace) {
            (Some(band), Some(pace)) => {
                let now_s = feedback.time_s;
                let contractions_s = pace.contractions_s(now_s + ahead_s - TRACE_S);
                for times_s in contractions_s.take_while(|it| it[0] < now_s + ahead_s) {
                    let [left, right] = times_s.map(|time_s| x_of(time_s - now_s));
                    painter.rect_filled(band.with_min_x(left).with_max_x(right), 4.0, shade);
                }
                painter.vline(x_of(0.0), place.y_range(), Stroke::new(2.0, DIM));
            }
            (Some(band), None) if !has_pace => _ = painter.rect_filled(band, 0.0, shade),
            _ => {}
        }
        // A path that doubles back is drawn ragged, so each step is its own.
        let point =
            |[time_s, percent]: [f64; 2]| -> Pos2 { pos2(x_of(time_s), self.y_of(percent)) };
        for step in feedback.trace.windows(2).filter(|it| (it[0][1] + it[1][1]).is_finite()) {
            painter.line_segment([point(step[0]), point(step[1])], Stroke::new(5.0, TEXT));
            painter.circle_filled(point(step[0]), 2.4, TEXT);
        }
    }

    fn bar(&self, ui: &Ui, place: Rect, percent: Option<f64>) {
        let painter = ui.painter();
        painter.rect_filled(place, 6.0, BACKGROUND);
        let band = self.band(place);
        band.inspect(|&band| _ = painter.rect_filled(band, 0.0, GREEN.gamma_multiply(0.4)));
        let filled = place.shrink2([0.08 * place.width(), 0.0].into());
        painter.rect_filled(
            filled.with_min_y(self.y_of(percent.unwrap_or(0.0))),
            0.0,
            self.colour(percent),
        );
        for y in band.into_iter().flat_map(|band| [band.top(), band.bottom()]) {
            painter.hline(place.x_range(), y, Stroke::new(3.0, TEXT));
        }
    }
}

/// Of the muscle that the bar shows, or of the first.
fn fatigue(ui: &mut Ui, place: Rect, feedback: &Feedback, view: &View) {
    let Some(channels) = view.findings.as_ref().map(|it| &it.summary.channels) else { return };
    let own = channels.iter().find(|it| it.info.channel as usize == feedback.source.input + 1);
    let Some(channel) = own.or(channels.first()) else { return };
    let frame = view.live.get(channel.info.channel as usize - 1).and_then(|live| live.frame);
    let mdf = frame.and_then(|frame| frame.mdf_hz).map_or("–".into(), |hz| format!("{hz:.0}"));
    let index = fatigue_index_text(channel.fatigue.as_ref().and_then(|it| it.fatigue_index));
    let size = (0.8 * place.height()).min(place.width() / 20.0);
    write(ui, place, Align2::LEFT_CENTER, &format!("MDF {mdf} Hz"), size, SKY);
    write(ui, place, Align2::RIGHT_CENTER, &format!("Fatigue index {index}"), size, ORANGE);
}
