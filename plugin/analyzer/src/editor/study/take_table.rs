//! The table of the takes that this project has written, and what can be done with them.

use std::collections::HashSet;
use std::path::PathBuf;

use egui::{Align, Button, Label, Layout, RichText, Role, Ui, WidgetInfo};
use myobench_live::link::lock;
use myobench_live::message::{Command, Reading};
use myobench_live::study::{Figures, HIGHEST_TRIAL, ListedTake};
use myobench_live::view::Status;
use myobench_results::Trial;
use myobench_ui::theme::{DIM, ORANGE, TEXT};

use crate::editor::warnings::verdict_colour;
use crate::editor::widgets::{Shared, button_if, cell, entered_text, press};

const ROW_HEIGHT: f32 = 22.0;
const TICK_WIDTH: f32 = 18.0;
const NUMBER_WIDTH: f32 = 38.0;
const BUTTONS_WIDTH: f32 = 92.0;
/// With their widths.
const FIGURES: [(&str, f32); 4] =
    [("Endurance", 78.0), ("Initial MDF", 70.0), ("Slope", 76.0), ("Verdict", 66.0)];
const DATE_WIDTH: f32 = 76.0;
/// Narrower than this, the date is only in the tooltip.
const LEAST_WIDTH_FOR_DATE: f32 = 740.0;

#[derive(Default)]
pub struct TakeTable {
    /// The folders of those that are ticked.
    chosen: HashSet<PathBuf>,
    has_asked_for_figures: bool,
}

/// Of the columns that depend on the window's.
#[derive(Clone, Copy)]
struct Widths {
    label: f32,
    date: Option<f32>,
}

impl Widths {
    fn within(ui: &Ui) -> Self {
        let gap = ui.spacing().item_spacing.x;
        let date = (ui.available_width() > LEAST_WIDTH_FOR_DATE).then_some(DATE_WIDTH);
        let fixed = FIGURES.map(|(_, width)| width).into_iter().chain(date);
        let fixed: f32 =
            fixed.chain([TICK_WIDTH, NUMBER_WIDTH, BUTTONS_WIDTH]).map(|own| own + gap).sum();
        // With room for a scroll bar.
        Self { label: ((ui.available_width() - fixed - 24.0) / 2.0).clamp(50.0, 200.0), date }
    }
}

impl TakeTable {
    /// Returns whether a take was chosen for the plots.
    pub fn show(&mut self, ui: &mut Ui, shared: &Shared, status: &Status) -> bool {
        let takes = lock(&shared.parameters.takes).newest_first();
        let can_read = status.root.is_some();
        if can_read && !std::mem::replace(&mut self.has_asked_for_figures, true) {
            shared.link.command(Command::DescribeListed);
        }
        self.chosen.retain(|folder| takes.iter().any(|take| take.folder == *folder));
        ui.horizontal(|ui| self.tools(ui, &takes, shared, status));
        ui.separator();
        if takes.is_empty() {
            ui.weak("A take of 5 s or more is listed here once it has been logged or saved.");
            return false;
        }
        let widths = Widths::within(ui);
        ui.horizontal(|ui| heading(ui, widths));
        let mut is_chosen = false;
        let area = egui::ScrollArea::vertical().auto_shrink(false);
        area.show_rows(ui, ROW_HEIGHT, takes.len(), |ui, rows| {
            for (index, take) in takes.iter().enumerate().skip(rows.start).take(rows.len()) {
                // Counted from the oldest, so that a new take moves no field that is typed in.
                let row = Row { take, number: takes.len() - index, shared, status, widths };
                ui.push_id(row.number, |ui| {
                    ui.add_enabled_ui(can_read, |ui| {
                        is_chosen |= ui.horizontal(|ui| row.show(ui, &mut self.chosen)).inner;
                    })
                });
            }
        });
        is_chosen
    }

    fn tools(&self, ui: &mut Ui, takes: &[ListedTake], shared: &Shared, status: &Status) {
        // Without ticks it is the numbered trials, if there are any.
        let has_trials = takes.iter().any(|take| take.trial.number.is_some());
        let is_compared = |take: &&ListedTake| match self.chosen.is_empty() {
            true => take.trial.number.is_some() || !has_trials,
            false => self.chosen.contains(&take.folder),
        };
        let folders: Vec<_> =
            takes.iter().rev().filter(is_compared).map(|take| take.folder.clone()).collect();
        let text = match self.chosen.len() {
            0 if has_trials => "Compare all trials".into(),
            0 => "Compare all".into(),
            count => format!("Compare {count} chosen"),
        };
        let tip = "Writes their table and their report in a new folder, and opens the report.";
        let button = Button::new(text).min_size([130.0, 0.0].into());
        if press(ui, status.root.is_some() && !folders.is_empty(), button, tip) {
            shared.link.command(Command::Compare(folders));
        }
        let tip = "Takes the earlier trend out of the plot.";
        if button_if(ui, status.underlaid.is_some(), "Clear underlay", tip) {
            shared.link.command(Command::ClearUnderlay);
        }
        let (colour, text) = match status.root {
            None => (ORANGE, "Takes can be opened once the host runs the plugin."),
            Some(_) => (DIM, "Type over a label to correct it, in the take's folder too."),
        };
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            ui.add(Label::new(RichText::new(text).color(colour)).truncate())
        });
    }
}

fn heading(ui: &mut Ui, widths: Widths) {
    let labels = [
        ("", TICK_WIDTH),
        ("Participant", widths.label),
        ("Condition", widths.label),
        ("Trial", NUMBER_WIDTH),
    ];
    for (name, width) in labels.into_iter().chain(widths.date.map(|width| ("Began", width))) {
        cell(ui, width, Align::Min, |ui| {
            ui.add(Label::new(RichText::new(name).color(DIM)).truncate())
        });
    }
    for (name, width) in FIGURES {
        cell(ui, width, Align::Max, |ui| ui.weak(name));
    }
}

struct Row<'a> {
    take: &'a ListedTake,
    /// What a screen reader tells the rows apart by.
    number: usize,
    shared: &'a Shared,
    status: &'a Status,
    widths: Widths,
}

impl Row<'_> {
    /// Returns whether the take was chosen for the plots.
    fn show(&self, ui: &mut Ui, chosen: &mut HashSet<PathBuf>) -> bool {
        let folder = &self.take.folder;
        cell(ui, TICK_WIDTH, Align::Min, |ui| {
            let mut is_ticked = chosen.contains(folder);
            let tick =
                ui.checkbox(&mut is_ticked, "").on_hover_text("Chooses it for a comparison.");
            let name = format!("Choose take {}", self.number);
            tick.widget_info(|| WidgetInfo::selected(Role::CheckBox, true, is_ticked, &name));
            if tick.changed() && !chosen.remove(folder) {
                chosen.insert(folder.clone());
            }
        });
        self.labels(ui);
        if let Some(width) = self.widths.date {
            let began = self.take.began();
            let day_and_minute = began.get("2000-".len().."2000-01-01 00:00".len());
            cell(ui, width, Align::Min, |ui| ui.weak(day_and_minute.unwrap_or_default()));
        }
        self.figures(ui);
        cell(ui, BUTTONS_WIDTH, Align::Max, |ui| self.buttons(ui))
    }

    fn relabel(&self, change: impl FnOnce(&mut Trial)) {
        let mut trial = self.take.trial.clone();
        change(&mut trial);
        self.shared.link.command(Command::Relabel(self.take.clone(), trial));
    }

    fn labels(&self, ui: &mut Ui) {
        let trial = &self.take.trial;
        let tip = format!("{}\n{}", self.take.began(), self.take.folder.display());
        let mut field = |what: &str, text: &str, width: f32| {
            let name = format!("{what} of take {}", self.number);
            entered_text(ui, [&name, "", &tip], text, width, Trial::MOST_NAME_CHARS)
        };
        if let Some(text) = field("Participant", &trial.participant, self.widths.label) {
            self.relabel(|trial| trial.participant = text);
        }
        if let Some(text) = field("Condition", &trial.condition, self.widths.label) {
            self.relabel(|trial| trial.condition = text);
        }
        let number = trial.number.map_or(String::new(), |number| number.to_string());
        if let Some(text) = field("Trial", &number, NUMBER_WIDTH) {
            let number = text.trim().parse().ok().filter(|own| (1..=HIGHEST_TRIAL).contains(own));
            if number.is_some() || text.trim().is_empty() {
                self.relabel(|trial| trial.number = number);
            }
        }
    }

    fn figures(&self, ui: &mut Ui) {
        let is_excluded = self.take.trial.excluded;
        let figures = self.take.figures.as_ref();
        let verdict = match figures {
            _ if is_excluded => Some(("Excluded", DIM)),
            Some(figures) => Some((figures.verdict.title(), verdict_colour(figures.verdict))),
            None => None,
        };
        let numbers = [
            figures.and_then(endurance),
            figures.and_then(|own| own.initial_mdf_hz).map(|hz| format!("{hz:.1} Hz")),
            figures.and_then(|own| own.slope_hz_per_s).map(|slope| format!("{slope:+.2} Hz/s")),
        ];
        let colour = if is_excluded { DIM } else { TEXT };
        let texts = numbers.map(|text| text.map(|text| (text, colour)));
        let texts = texts.into_iter().chain([verdict.map(|(word, colour)| (word.into(), colour))]);
        let tip = figures.map_or(String::new(), |figures| format!("Of {}.", figures.muscle));
        for (text, (_, width)) in texts.zip(FIGURES) {
            let (text, colour) = text.unwrap_or(("–".into(), DIM));
            cell(ui, width, Align::Max, |ui| ui.colored_label(colour, text).on_hover_text(&tip));
        }
    }

    /// From the right.
    fn buttons(&self, ui: &mut Ui) -> bool {
        let Self { take, shared, status, number, .. } = *self;
        ui.spacing_mut().button_padding.x = 5.0;
        let menu = egui::ComboBox::from_id_salt("more").width(0.0).show_ui(ui, |ui| {
            ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Extend);
            let mut item = |text: &str, is_on: bool, tip: &str| {
                ui.selectable_label(is_on, text).on_hover_text(tip).clicked()
            };
            let opens = item("Open", false, "Shows its results, as its folder has them.");
            let tip = "Draws its trend in grey under the one in view, from the same start.";
            let underlays = item("Underlay", status.underlaid.as_ref() == Some(&take.folder), tip);
            let tip = "An excluded take stays on disk, and out of every comparison's means.";
            if item(if take.trial.excluded { "Include" } else { "Exclude" }, false, tip) {
                self.relabel(|trial| trial.excluded = !trial.excluded);
            }
            if item("Remove", false, "Takes it off this list. Its folder stays on the disk.") {
                lock(&shared.parameters.takes).remove(&take.folder);
            }
            opens.then_some(Reading::ToShow).or(underlays.then_some(Reading::ToUnderlay))
        });
        let more = menu.response.on_hover_text("Open, underlay, exclude or remove it.");
        more.widget_info(|| {
            WidgetInfo::labeled(Role::Button, true, format!("More of take {number}"))
        });
        if press(ui, true, Button::new("Report"), "Opens its report in the browser.") {
            shared.link.command(Command::OpenReport(take.folder.clone()));
        }
        let reading = menu.inner.flatten();
        reading
            .inspect(|&reading| shared.link.command(Command::Read(take.clone(), reading)))
            .is_some()
    }
}

fn endurance(figures: &Figures) -> Option<String> {
    let bound = if figures.has_failed { "" } else { "over " };
    let of_hold = figures.endurance_s.map(|seconds| format!("{bound}{seconds:.1} s"));
    of_hold.or(figures.repetitions.map(|[reached, cued]| format!("{reached} of {cued}")))
}
