//! The generator's editor.

mod plots;
mod settings;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use egui::{Align, Color32, Layout, Ui};
use myobench_dsp::reference::HIGHEST_MDF_HZ;
use myobench_dsp::{Model, Shape, Truth};
use myobench_ui::{
    Controls, EditorContent, banner, card, scale_menu, split_across, split_down, theme,
};

use crate::monitor::{Monitor, Progress, Status};
use crate::parameters::{Parameters, Run};

/// Gaussian noise passes four times its RMS about once in ten seconds.
const NOISE_CREST: f64 = 4.0;

pub struct GeneratorEditor {
    parameters: Arc<Parameters>,
    monitor: Arc<Monitor>,
    model: Option<Model>,
    shows_settings: bool,
    drawn: Option<Progress>,
}

impl GeneratorEditor {
    pub fn new(parameters: Arc<Parameters>, monitor: Arc<Monitor>) -> Self {
        Self { parameters, monitor, model: None, shows_settings: false, drawn: None }
    }

    fn status(&self, model: &Model, truth: &Truth) -> (Color32, String) {
        let settings = model.settings();
        let silent = |why: &str| (theme::DIM, format!("Silent: {why}"));
        let crest = match settings.shape {
            Shape::Sine => 2_f64.sqrt(),
            Shape::MWaves => 2.0,
            _ => NOISE_CREST,
        };
        let [noise, hum, artefact] = settings.faults.rms();
        let muscle = crest * 10_f64.powf(settings.level_dbfs / 20.0);
        let peak = muscle.hypot(NOISE_CREST * noise.hypot(artefact)) + 1.5 * hum;
        let (lowest_hz, highest_hz) = model.reach_hz();
        let has_reference = self.parameters.reference.value();
        match self.monitor.status() {
            Status::RateTooLow => silent("the host's sample rate must be from 2,000 to 768,000."),
            _ if peak > 1.0 => {
                let over_db = (20.0 * peak.log10()).ceil();
                (theme::VERMILION, format!("Peaks will clip. Lower the level by {over_db} dB."))
            }
            _ if !truth.in_reach => (
                theme::ORANGE,
                format!(
                    "{:.0} Hz is out of reach: this band gives {lowest_hz:.0} to {highest_hz:.0} Hz. Widen it in Settings.",
                    truth.target_hz
                ),
            ),
            _ if has_reference && self.monitor.is_mono() => {
                (theme::ORANGE, "The reference needs a stereo track, and this one is mono.".into())
            }
            _ if has_reference && truth.mdf_hz > HIGHEST_MDF_HZ => (
                theme::ORANGE,
                format!("The reference can be read only up to an MDF of {HIGHEST_MDF_HZ} Hz."),
            ),
            Status::NoAudio => silent("the host is not running this plugin yet."),
            Status::Stopped if self.parameters.run.value() == Run::WithTransport => {
                silent("the transport is stopped. Press play, or set Run to Always.")
            }
            Status::WaitingForNotes => silent("Run is MIDI Notes, and no note is held."),
            _ if settings.level_dbfs.is_infinite() => silent("Level is all the way down."),
            _ if truth.rms == 0.0 && settings.shape == Shape::MotorUnits => {
                silent("the force recruits no motor unit.")
            }
            _ if truth.rms == 0.0 => silent("the amplitude course is at zero here."),
            _ => {
                let level_dbfs = 20.0 * truth.rms.log10();
                (
                    theme::GREEN,
                    format!(
                        "Playing: MDF {:.1} Hz, MNF {:.1} Hz, RMS {level_dbfs:.1} dBFS.",
                        truth.mdf_hz, truth.mnf_hz
                    ),
                )
            }
        }
    }

    fn main_controls(&self, ui: &mut Ui, controls: &Controls) {
        let parameters = &self.parameters;
        let whole = ui.max_rect();
        let (knobs, rows) = whole.split_top_bottom_at_y(whole.bottom() - 80.0);
        let [frequency, level] = split_down(knobs.with_max_y(knobs.bottom() - 12.0), [1.0, 1.0]);
        let tip =
            "The frequency that halves the power inside the band. It does not change the level.";
        controls.knob(ui, frequency, &parameters.frequency, theme::SKY, tip);
        controls.knob(
            ui,
            level,
            &parameters.level,
            theme::GREEN,
            "The RMS, with full scale at 0 dBFS. The lowest is silence.",
        );
        ui.scope_builder(egui::UiBuilder::new().max_rect(rows), |ui| {
            controls.choice(ui, &parameters.run, "When it sounds. With MIDI Notes, a note is a burst and its velocity scales the level.");
            controls.number(ui, &parameters.seed, "Picks the noise. One seed gives the same noise at the same place on the timeline.");
            controls.switch(ui, &parameters.reference, "Makes the right channel a tone that carries the true MDF and level, for the analyzer and for myobench score.");
        });
    }
}

impl EditorContent for GeneratorEditor {
    const TITLE: &str = "Myobench Generator";
    const SIZE: [f32; 2] = [940.0, 560.0];
    const LEAST_SIZE: [f32; 2] = [720.0, 460.0];

    fn is_outdated(&mut self) -> bool {
        self.drawn != Some(self.monitor.progress())
    }

    fn show(&mut self, ui: &mut Ui, controls: &Controls) {
        self.drawn = Some(self.monitor.progress());
        let wanted = self.parameters.settings().at_rate(self.monitor.rate_hz().unwrap_or(f64::MAX));
        if self.model.as_ref().is_none_or(|model| *model.settings() != wanted) {
            self.model = Model::new(wanted).ok();
        }
        ui.horizontal(|ui| {
            ui.heading(Self::TITLE);
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                let toggle = egui::Button::new("Settings").selected(self.shows_settings);
                self.shows_settings ^= ui
                    .add(toggle)
                    .on_hover_text("Courses, other signals, faults and the band.")
                    .clicked();
                scale_menu::<Self>(ui);
                settings::presets(ui, controls, &self.parameters);
            });
        });
        let Some(model) = &self.model else { return };
        let time_s = self.monitor.time_s();
        let truth = model.truth(time_s);
        let (colour, status) = self.status(model, &truth);
        banner(ui, colour, &status);
        let whole = ui.available_rect_before_wrap();
        let settings_width = if self.shows_settings { 300.0 } else { 0.0 };
        let knobs_width = (0.26 * whole.width()).clamp(236.0, 340.0);
        let plots_width = Some(whole.width() - knobs_width - settings_width)
            .filter(|&width| width > 260.0)
            .unwrap_or(0.0);
        let settings_width =
            if plots_width > 0.0 { settings_width } else { whole.width() - knobs_width };
        let [knobs, plots, folded] =
            split_across(whole, [knobs_width, plots_width, settings_width]);
        card(ui, "knobs", knobs, |ui| self.main_controls(ui, controls));
        if plots_width > 0.0 {
            let [spectrum, wave, course] = split_down(plots, [1.35, 1.0, 1.15]);
            card(ui, "spectrum", spectrum, |ui| plots::spectrum(ui, model, time_s, &truth));
            card(ui, "wave", wave, |ui| plots::wave(ui, &self.monitor, model));
            plots::course(ui, course, &self.monitor, model);
        }
        if self.shows_settings {
            card(ui, "settings", folded, |ui| settings::show(ui, controls, &self.parameters));
        }
    }
}
