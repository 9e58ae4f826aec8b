//! The guide through up to three maximal contractions. Its size and its buttons' places never change.

mod row;

use egui::{Align, Button, Color32, Label, Layout, RichText, Ui};
use myobench_dsp::MvcCapture;
use myobench_results::{MvcOrigin, Trial};
use myobench_ui::theme::{GREEN, ORANGE, TEXT};
use row::Row;

use super::widgets::{Shared, button, button_if, press};
use myobench_live::config::PerInput;
use myobench_live::link::lock;
use myobench_live::message::Command;
use myobench_live::study::{BarInput, MvcSheet};
use myobench_live::view::{MvcPhase, MvcView, View};

/// De Luca (1997) asks for at least this much rest between attempts.
const RECOVERY_S: f64 = 120.0;
const USE_TIP: &str = "Takes the typed value, or else the best attempt so far. It is saved as \
    this participant's, and holds while the gain stays the same.";
const LARGE_BAR_HEIGHT: f32 = 48.0;
/// The rows get what the window has beyond this, and scroll if they need more.
const HEIGHT_WITHOUT_ROWS: f32 = 320.0;

/// By input.
#[derive(Default)]
pub struct MvcGuide {
    typed: PerInput<String>,
    /// The highest level since the guide was opened, which sets the length of the bar.
    highest: PerInput<f64>,
    /// Stands for a click on Use it.
    pub is_confirmed: bool,
}

fn prompt(mvc: Option<&MvcView>) -> (String, Color32) {
    let Some(mvc) = mvc else { return ("Ready?".into(), TEXT) };
    match mvc.phase {
        MvcPhase::GettingSet { left_s } => (format!("Get set  {}", left_s.ceil()), ORANGE),
        MvcPhase::Contracting { left_s } => (format!("CONTRACT  {}", left_s.ceil()), GREEN),
        _ if !mvc.is_made.contains(&false) => ("Done".into(), TEXT),
        MvcPhase::Resting { rested_s } if rested_s >= RECOVERY_S => ("Ready?".into(), TEXT),
        MvcPhase::Resting { rested_s } => {
            let left_s = (RECOVERY_S - rested_s).ceil() as u32;
            (format!("Rest  {}:{:02}", left_s / 60, left_s % 60), TEXT)
        }
    }
}

fn is_resting(mvc: Option<&MvcView>) -> bool {
    mvc.is_none_or(|mvc| matches!(mvc.phase, MvcPhase::Resting { .. }))
}

impl MvcGuide {
    /// Returns whether it is over.
    pub fn show(&mut self, ui: &mut Ui, shared: &Shared, view: &View) -> bool {
        let mvc = view.status.mvc.as_ref();
        let participant = lock(&shared.parameters.study).trial().participant;
        let after_trial = lock(&shared.parameters.takes).last_trial_number(&participant);
        let whose =
            if participant.is_empty() { String::new() } else { format!(" of {participant}") };
        ui.add(
            Label::new(RichText::new(format!("Maximal voluntary contraction{whose}")).heading())
                .truncate(),
        );
        ui.label(
            "In the posture of the test, contract as hard as you can for five seconds, up to three \
             times, with two minutes of rest between. The best second counts.",
        );
        let (text, colour) = prompt(mvc);
        ui.vertical_centered(|ui| ui.label(RichText::new(text).size(68.0).color(colour)));
        let roles = view.status.roles.unwrap_or_else(|| shared.roles());
        let mut rows: Vec<_> = BarInput::all(&roles)
            .map(|it| Row::new(it, shared, view, after_trial.is_some()))
            .collect();
        let steered = lock(&shared.parameters.study).task.source(&roles);
        if let Some(row) = rows.iter().find(|row| Some(row.source) == steered) {
            let size = [ui.available_width(), LARGE_BAR_HEIGHT].into();
            row.bar(ui, size, &mut self.highest[row.source.input]);
        }
        let mut chosen = self.table(ui, shared, mvc, &mut rows);
        let sheet = |rows: &mut dyn Iterator<Item = &Row>, is_used| MvcSheet {
            origin: MvcOrigin::new(&participant, Some(Trial::now())),
            after_trial,
            is_used,
            rows: rows.filter_map(Row::for_sheet).collect(),
        };
        let check = sheet(&mut rows.iter(), false).check_in_words();
        let refusal = view.status.notice.as_ref().filter(|notice| notice.is_refusal);
        let problem =
            rows.iter().find_map(Row::problem).or(refusal.map(|notice| notice.text.clone()));
        let (remark, colour) = match (problem, &check) {
            (Some(problem), _) => (problem, ORANGE),
            (None, check) => (check.clone().unwrap_or(" ".into()), TEXT),
        };
        ui.add(Label::new(RichText::new(remark).color(colour)).truncate());
        ui.separator();
        let mut is_over = false;
        let mut is_used = true;
        ui.horizontal(|ui| {
            start_button(ui, shared, mvc);
            let can_use = is_resting(mvc)
                && rows.iter().all(|row| row.typed.is_ok())
                && rows.iter().any(|row| row.result().is_some());
            if button_if(
                ui,
                can_use,
                if rows.len() > 1 { "Use for all" } else { "Use it" },
                USE_TIP,
            ) || (can_use && self.is_confirmed)
            {
                chosen = (0..rows.len()).collect();
            }
            let tip = "Writes it down as a share of the first MVC, which stays in use.";
            if after_trial.is_some()
                && button_if(ui, can_use && check.is_some(), "Only note it", tip)
            {
                chosen = (0..rows.len()).collect();
                is_used = false;
            }
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                is_over = button(ui, "Cancel", "Discards these attempts.");
                let can_forget = mvc.is_none() && rows.iter().any(|row| row.in_force.is_some());
                if button_if(ui, can_forget, "Forget MVC", "Shows amplitude without it again.") {
                    let mut study = lock(&shared.parameters.study);
                    study.forget_mvc(&mut lock(&shared.parameters.stored));
                    is_over = true;
                }
            });
        });
        if !chosen.is_empty() {
            let chosen: Vec<_> = chosen.into_iter().map(|index| &rows[index]).collect();
            conclude(shared, &chosen, sheet(&mut chosen.iter().copied(), is_used));
            return true;
        }
        if is_over {
            shared.link.command(Command::EndMvc(None));
        }
        is_over
    }

    /// Returns the rows whose own button was clicked.
    fn table(
        &mut self,
        ui: &mut Ui,
        shared: &Shared,
        mvc: Option<&MvcView>,
        rows: &mut [Row],
    ) -> Vec<usize> {
        let has_several = rows.len() > 1;
        row::heading(ui, has_several, |ui, index| {
            let can_redo = is_resting(mvc) && mvc.is_some_and(|mvc| mvc.is_made[index]);
            let tip = "Makes this attempt again, and replaces it.";
            if button_if(ui, can_redo, &format!("Redo {}", index + 1), tip) {
                shared.link.command(Command::BeginMvcAttempt(index));
            }
        });
        let mut chosen = Vec::new();
        let most_height = ui.ctx().content_rect().height() - HEIGHT_WITHOUT_ROWS;
        let area = egui::ScrollArea::vertical().max_height(most_height);
        let height = (rows.len() as f32 * row::HEIGHT).min(most_height);
        area.min_scrolled_height(height).show(ui, |ui| {
            for (index, row) in rows.iter_mut().enumerate() {
                let input = row.source.input;
                let use_button = |ui: &mut Ui, row: &Row| {
                    let can_use = is_resting(mvc) && row.result().is_some();
                    if button_if(ui, can_use, &format!("Use for {}", input + 1), USE_TIP) {
                        chosen.push(index);
                    }
                };
                let use_button = Some(use_button).filter(|_| has_several);
                row.show(ui, &mut self.typed[input], &mut self.highest[input], use_button);
            }
        });
        chosen
    }
}

fn conclude(shared: &Shared, rows: &[&Row], sheet: MvcSheet) {
    let mut study = lock(&shared.parameters.study);
    if sheet.is_used {
        let mut stored = lock(&shared.parameters.stored);
        // Another's must not stay in force for the other muscles, under this participant's name.
        if study.owner_of_other_mvc().is_some() {
            study.forget_mvc(&mut stored);
        }
        rows.iter().for_each(|row| row.put_in_force(&mut study, &mut stored));
        study.mvc_participant.clone_from(&sheet.origin.participant);
        study.mvc_history.captured_at.clone_from(&sheet.origin.captured_at);
    }
    study.mvc_history.last_check = sheet.check_in_words().unwrap_or_default();
    let has_attempts = sheet.rows.iter().any(|row| row.attempts.iter().any(Option::is_some));
    shared.link.command(Command::EndMvc(has_attempts.then_some(sheet)));
}

fn start_button(ui: &mut Ui, shared: &Shared, mvc: Option<&MvcView>) {
    let next = mvc.map_or(Some(0), |mvc| mvc.is_made.iter().position(|is_made| !is_made));
    let count = MvcCapture::ATTEMPTS;
    let text = format!("Start attempt {} of {count}", next.map_or(count, |index| index + 1));
    let button = Button::new(text).min_size([150.0, 0.0].into());
    let tip = "Counts down three seconds, then measures for five.";
    if press(ui, is_resting(mvc) && next.is_some(), button, tip) {
        next.into_iter().for_each(|index| shared.link.command(Command::BeginMvcAttempt(index)));
    }
}
