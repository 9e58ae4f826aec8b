//! One input in the guide to an MVC: its live bar, its attempts, and a field for a known value.

use egui::{Align, Label, RichText, Role, Sense, Stroke, Ui, Vec2, WidgetInfo, vec2};
use myobench_dsp::MvcCapture;
use myobench_ui::theme::{BACKGROUND, DIM, ORANGE, SKY, TEXT};

use crate::editor::widgets::{Shared, cell, text_field};
use myobench_live::link::lock;
use myobench_live::stored::Stored;
use myobench_live::study::{BarInput, ForceScale, MvcRow, Study};
use myobench_live::view::{Attempt, Attempts, View};

pub const HEIGHT: f32 = 27.0;
const NAME_WIDTH: f32 = 96.0;
const ATTEMPT_WIDTH: f32 = 60.0;
const TYPED_WIDTH: f32 = 96.0;
const USE_WIDTH: f32 = 78.0;
/// So that rest alone does not fill the bar. It is -40 dBFS.
const LEAST_BAR_END: f64 = 0.01;
/// -100 dBFS. Anything less is a slip of the keyboard, or an input with nothing on it.
const LEAST_MVC: f64 = 1e-5;

#[derive(Clone, Copy)]
enum Unit {
    Dbfs,
    Microvolts {
        full_scale_uv: f64,
    },
    /// A force's, which may have either sign.
    PercentOfFullScale,
}

impl Unit {
    fn name(self) -> &'static str {
        match self {
            Self::Dbfs => "dBFS",
            Self::Microvolts { .. } => "µV",
            Self::PercentOfFullScale => "% FS",
        }
    }

    fn write(self, size: f64) -> String {
        match self {
            Self::Dbfs => format!("{:.1}", 20.0 * size.max(1e-9).log10()),
            Self::Microvolts { full_scale_uv } => format!("{:.0}", size * full_scale_uv),
            Self::PercentOfFullScale => format!("{:.1}", 100.0 * size),
        }
    }

    fn read(self, text: &str) -> Result<Option<f64>, String> {
        if text.trim().is_empty() {
            return Ok(None);
        }
        let number = text.trim().replace(',', ".").replace('−', "-").parse::<f64>();
        let size = number.ok().map(|number| match self {
            Self::Dbfs => 10_f64.powf(number / 20.0),
            Self::Microvolts { full_scale_uv } => number.max(0.0) / full_scale_uv,
            Self::PercentOfFullScale => number / 100.0,
        });
        let wanted = match self {
            Self::Dbfs => "an RMS from -100 to 0 dBFS".into(),
            Self::Microvolts { full_scale_uv } => format!("an RMS in µV, up to {full_scale_uv:.0}"),
            Self::PercentOfFullScale => {
                "a share of full scale from -100 to 100 %, but not 0".into()
            }
        };
        size.filter(|size| (LEAST_MVC..=1.0).contains(&size.abs())).map(Some).ok_or(wanted)
    }
}

/// Sizes have full scale at 1.
pub struct Row {
    pub source: BarInput,
    /// The MVC that the project has now.
    pub in_force: Option<f64>,
    /// The participant's first, once they have had a trial.
    first: Option<f64>,
    /// The known value, or what it should be.
    pub typed: Result<Option<f64>, String>,
    name: String,
    unit: Unit,
    attempts: Attempts,
    zero: f64,
    level: Option<f64>,
}

fn bar_width(ui: &Ui, has_use_button: bool) -> f32 {
    let gap = ui.spacing().item_spacing.x;
    let attempts = MvcCapture::ATTEMPTS as f32 * (ATTEMPT_WIDTH + gap);
    let use_button = if has_use_button { USE_WIDTH + gap } else { 0.0 };
    // With room for a scroll bar.
    crate::editor::widgets::DIALOG_WIDTH
        - NAME_WIDTH
        - attempts
        - TYPED_WIDTH
        - use_button
        - 2.0 * gap
        - 14.0
}

pub fn heading(ui: &mut Ui, has_use_button: bool, mut over_attempt: impl FnMut(&mut Ui, usize)) {
    ui.horizontal(|ui| {
        ui.spacing_mut().button_padding.x = 4.0;
        cell(ui, NAME_WIDTH, Align::Min, |_| {});
        cell(ui, bar_width(ui, has_use_button), Align::Min, |ui| _ = ui.weak("Now"));
        for index in 0..MvcCapture::ATTEMPTS {
            cell(ui, ATTEMPT_WIDTH, Align::Center, |ui| over_attempt(ui, index));
        }
        cell(ui, TYPED_WIDTH, Align::Min, |ui| _ = ui.weak("Known value"));
    });
}

impl Row {
    pub fn new(source: BarInput, shared: &Shared, view: &View, follows_trial: bool) -> Self {
        let input = source.input;
        let study = lock(&shared.parameters.study);
        let force = study.force;
        let stored = lock(&shared.parameters.stored);
        let in_force = if source.is_force { force.mvc_swing } else { stored.mvc_rms(input) };
        let first = study.mvc_history.first_sizes.get(input).copied().flatten().or(in_force);
        let attempts = view.status.mvc.as_ref().map(|mvc| mvc.attempts[input]).unwrap_or_default();
        let of_muscle = Self {
            source,
            in_force,
            first: first.filter(|_| follows_trial && study.owner_of_other_mvc().is_none()),
            typed: Ok(None),
            name: stored.name(input),
            unit: shared.config().full_scale_uv[input]
                .map_or(Unit::Dbfs, |full_scale_uv| Unit::Microvolts { full_scale_uv }),
            attempts,
            zero: 0.0,
            level: view.levels[input].filter(|level| level.is_finite()),
        };
        if !source.is_force {
            return of_muscle;
        }
        Self {
            name: "Force".into(),
            unit: Unit::PercentOfFullScale,
            zero: attempts.iter().flatten().last().map_or(force.zero, |attempt| attempt.zero),
            ..of_muscle
        }
    }

    fn best(&self) -> Option<Attempt> {
        let made = self.attempts.into_iter().flatten().filter(|it| it.size.abs() >= LEAST_MVC);
        made.max_by(|a, b| a.size.abs().total_cmp(&b.size.abs()))
    }

    /// What would be used.
    pub fn result(&self) -> Option<Attempt> {
        match self.typed {
            Ok(Some(size)) => Some(Attempt { size, zero: self.zero, has_clipped: false }),
            Ok(None) => self.best(),
            Err(_) => None,
        }
    }

    pub fn problem(&self) -> Option<String> {
        if let Err(wanted) = &self.typed {
            return Some(format!("{}: type {wanted}.", self.name));
        }
        let clipped = self.attempts.iter().position(|it| it.is_some_and(|it| it.has_clipped))?;
        Some(format!(
            "Attempt {} clipped, so it reads too low. Cancel, turn the gain down, and start again.",
            clipped + 1
        ))
    }

    /// `None` without a result.
    pub fn for_sheet(&self) -> Option<MvcRow> {
        let full_scale_uv = match self.unit {
            Unit::Microvolts { full_scale_uv } => Some(full_scale_uv),
            _ => None,
        };
        Some(MvcRow {
            input: self.source.input,
            name: self.name.clone(),
            full_scale_uv,
            attempts: self.attempts,
            size: self.result()?.size,
            first_size: self.first,
        })
    }

    pub fn put_in_force(&self, study: &mut Study, stored: &mut Stored) {
        let Some(Attempt { size, zero, .. }) = self.result() else { return };
        let input = self.source.input;
        let first_sizes = &mut study.mvc_history.first_sizes;
        if self.first.is_some() {
            first_sizes.resize(first_sizes.len().max(input + 1), None);
            first_sizes[input] = self.first;
        }
        match self.source.is_force {
            true => study.force = ForceScale { zero, mvc_swing: Some(size) },
            false => stored.set_mvc_rms(input, Some(size)),
        }
    }

    pub fn show(
        &mut self,
        ui: &mut Ui,
        typed: &mut String,
        highest: &mut f64,
        use_button: Option<impl FnOnce(&mut Ui, &Self)>,
    ) {
        ui.horizontal(|ui| {
            cell(ui, NAME_WIDTH, Align::Min, |ui| _ = ui.add(Label::new(&self.name).truncate()));
            let width = bar_width(ui, use_button.is_some());
            match use_button {
                Some(_) => self.bar(ui, vec2(width, 22.0), highest),
                // The only input has the large bar.
                None => {
                    cell(ui, width, Align::Min, |ui| _ = ui.weak(self.unit.write(self.size_now())))
                }
            }
            for attempt in self.attempts {
                let text = attempt.map_or("–".into(), |it| self.unit.write(it.size));
                let colour = match attempt {
                    Some(it) if it.has_clipped => ORANGE,
                    Some(_) if attempt == self.best() => TEXT,
                    _ => DIM,
                };
                cell(ui, ATTEMPT_WIDTH, Align::Center, |ui| _ = ui.colored_label(colour, text));
            }
            cell(ui, TYPED_WIDTH, Align::Min, |ui| {
                let name = format!("Known MVC {}", self.source.input + 1);
                let in_use = self.in_force.map(|size| self.unit.write(size));
                text_field(ui, &name, typed, "type", 56.0, 12).on_hover_text(format!(
                    "An MVC from before, with the same electrodes and gain. It overrides the \
                     attempts. The one in use is {}.",
                    in_use.as_deref().unwrap_or("none")
                ));
                ui.label(RichText::new(self.unit.name()).color(DIM));
            });
            self.typed = self.unit.read(typed);
            use_button.into_iter().for_each(|add| add(ui, self));
        });
    }

    fn size_now(&self) -> f64 {
        self.level.map_or(0.0, |level| (level - self.zero).abs())
    }

    /// Linear, with a mark at the best so far for the participant to beat.
    pub fn bar(&self, ui: &mut Ui, size: Vec2, highest: &mut f64) {
        let level = self.size_now();
        let best = self.best().map(|attempt| attempt.size.abs());
        *highest = highest.max(level);
        let end =
            1.2 * highest.max(best.or(self.in_force).map_or(0.0, f64::abs)).max(LEAST_BAR_END);
        let (place, response) = ui.allocate_exact_size(size, Sense::hover());
        let x_of = |size: f64| place.left() + place.width() * (size / end) as f32;
        ui.painter().rect_filled(place, 3.0, BACKGROUND);
        ui.painter().rect_filled(place.with_max_x(x_of(level)), 3.0, SKY);
        if let Some(best) = best {
            ui.painter().vline(x_of(best), place.y_range(), Stroke::new(3.0, TEXT));
        }
        let text = format!("{} now {} {}", self.name, self.unit.write(level), self.unit.name());
        response.widget_info(|| WidgetInfo::labeled(Role::ProgressIndicator, true, &text));
    }
}
