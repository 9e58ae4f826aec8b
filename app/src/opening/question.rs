//! What a file leaves unsaid, and the dialog that asks for it.

use egui::{Button, TextEdit, Ui};
use myobench_read::{Decimal, Error, Part};
use myobench_ui::placeholder;

const DECIMAL_POINT: &str = "Point, as in 1.5";
const DECIMAL_COMMA: &str = "Comma, as in 1,5";

#[derive(Clone)]
pub enum Topic {
    /// With the rate that the file most likely has.
    Rate(Option<f64>),
    Decimal,
    Sheet(Vec<String>),
    Variables,
    Channels,
    /// What to do with so many recordings.
    Folder(usize),
}

pub enum Answer {
    Text { text: String, is_for_all: bool },
    Skip,
    AnalyzeAll,
    WriteTable,
}

impl Topic {
    /// `None` if no answer would help.
    pub fn of(error: &Error) -> Option<Self> {
        match error {
            Error::NoRate { seen_hz, .. } => Some(Self::Rate(*seen_hz)),
            Error::AmbiguousDecimal(_) => Some(Self::Decimal),
            Error::Choice { part: Part::Variable, .. } => Some(Self::Variables),
            Error::NoEmg { .. } | Error::Channel(_) => Some(Self::Channels),
            _ => None,
        }
    }

    /// "2,000" and "2.000" each mean two things, but no EMG is sampled twice a second.
    pub fn rate_in(text: &str) -> Option<f64> {
        let rate_hz: f64 = text.trim().replace(',', ".").parse().ok()?;
        Some(rate_hz).filter(|rate_hz| (100.0..=1e6).contains(rate_hz))
    }

    pub fn decimal_in(text: &str) -> Decimal {
        if text == DECIMAL_COMMA { Decimal::Comma } else { Decimal::Point }
    }
}

pub struct Question {
    name: String,
    problem: String,
    topic: Topic,
    /// Whether other files are to come.
    has_more: bool,
    typed: String,
    is_for_all: bool,
}

impl Question {
    pub fn new(name: String, problem: String, topic: Topic, has_more: bool) -> Self {
        let typed = match topic {
            Topic::Rate(Some(rate_hz)) => rate_hz.to_string(),
            _ => String::new(),
        };
        Self { name, problem, topic, has_more, typed, is_for_all: false }
    }

    pub fn show(&mut self, ui: &mut Ui) -> Option<Answer> {
        ui.add(egui::Label::new(egui::RichText::new(&self.name).heading()).truncate());
        if !self.problem.is_empty() {
            ui.label(format!("It cannot be read as it is: {}.", self.problem));
        }
        let text = match self.topic.clone() {
            Topic::Folder(count) => return about_folder(ui, count),
            Topic::Rate(_) => {
                let help = "From the recorder's settings. The rows are taken as evenly spaced, and \
                    a wrong rate moves every frequency.";
                self.field(ui, ["Samples per second", "such as 2000", help], |text| {
                    Topic::rate_in(text).is_some()
                })
            }
            Topic::Decimal => {
                one_of(ui, "Which is its decimal mark?", &[DECIMAL_POINT, DECIMAL_COMMA])
            }
            Topic::Sheet(names) => one_of(ui, "Which sheet has the EMG?", &names),
            Topic::Variables => {
                let help = "The matrices or structs that hold the EMG, with commas between.";
                self.field(ui, ["Variables", "such as emg", help], |text| !text.trim().is_empty())
            }
            Topic::Channels => {
                let help = "The names or numbers of those to analyze anyway, with commas between.";
                self.field(ui, ["Channels", "such as 2, 3", help], |text| !text.trim().is_empty())
            }
        };
        if self.has_more {
            ui.checkbox(&mut self.is_for_all, "The same for the other files that do not say");
            if ui.button("Skip this file").clicked() {
                return Some(Answer::Skip);
            }
        }
        text.map(|text| Answer::Text { text, is_for_all: self.is_for_all })
    }

    fn field(
        &mut self,
        ui: &mut Ui,
        [name, hint, help]: [&str; 3],
        is_valid: impl Fn(&str) -> bool,
    ) -> Option<String> {
        ui.weak(help);
        let row = ui.horizontal(|ui| {
            let label = ui.label(name);
            let field = TextEdit::singleline(&mut self.typed).hint_text(placeholder(hint));
            let field = ui.add(field.char_limit(200).desired_width(160.0)).labelled_by(label.id);
            let is_entered =
                field.lost_focus() && ui.input(|input| input.key_pressed(egui::Key::Enter));
            if ui.memory(|memory| memory.focused().is_none()) {
                field.request_focus();
            }
            let is_valid = is_valid(&self.typed);
            ui.add_enabled(is_valid, Button::new("Analyze")).clicked() || (is_entered && is_valid)
        });
        row.inner.then(|| self.typed.trim().into())
    }
}

fn one_of(ui: &mut Ui, question: &str, choices: &[impl AsRef<str>]) -> Option<String> {
    ui.label(question);
    let list = egui::ScrollArea::vertical().max_height(220.0).show(ui, |ui| {
        let clicked = choices
            .iter()
            .filter(|choice| ui.add(Button::new(choice.as_ref()).truncate()).clicked());
        clicked.last().map(|choice| choice.as_ref().into())
    });
    list.inner
}

fn about_folder(ui: &mut Ui, count: usize) -> Option<Answer> {
    ui.label(format!(
        "It holds {count} recordings. For means over people and conditions, first write a study's \
         table into it, and say there whose each one is."
    ));
    let row = ui.horizontal(|ui| {
        let analyzes = ui.button("Analyze them all").clicked().then_some(Answer::AnalyzeAll);
        let writes = ui.button("Write a study's table").clicked().then_some(Answer::WriteTable);
        analyzes.or(writes)
    });
    row.inner
}
