//! The analyzer's editor. It draws the worker's view, and keeps no history of its own.

mod channel;
mod dialogs;
mod footer;
mod methods;
mod scopes;
mod settings;
#[cfg(test)]
mod tests;
mod trend;

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use egui::{Align, Layout, Rect, RichText, Ui};
use myobench_results::{ChannelSummary, Settings};
use myobench_ui::{Controls, Face, card, scale_menu, split_across, theme};

use crate::link::{Link, lock};
use crate::parameters::Parameters;
use crate::worker::{ChannelView, Findings, Live, View};
use dialogs::Dialog;

const SETTINGS_WIDTH: f32 = 300.0;
/// Narrower than this, the settings take the place of the channels.
const LEAST_WIDTH_BESIDE_SETTINGS: f32 = 760.0;

#[derive(Clone, Copy, PartialEq)]
enum Tab {
    Fatigue,
    Amplitude,
    Ar,
    Velocity,
    Evoked,
}

pub struct AnalyzerFace {
    parameters: Arc<Parameters>,
    link: Arc<Link>,
    tab: Tab,
    shows_settings: bool,
    dialog: Option<Dialog>,
    navigation: trend::Navigation,
}

/// All that is known about one channel in one frame.
struct Column<'a> {
    index: usize,
    link: &'a Link,
    view: &'a View,
    live: &'a Live,
    series: &'a ChannelView,
    findings: &'a ChannelSummary,
    settings: &'a Settings,
    duration_s: f64,
}

impl AnalyzerFace {
    pub fn new(parameters: Arc<Parameters>, link: Arc<Link>) -> Self {
        Self {
            parameters,
            link,
            tab: Tab::Fatigue,
            shows_settings: false,
            dialog: None,
            navigation: Default::default(),
        }
    }

    fn header(&mut self, ui: &mut Ui, settings: Option<&Settings>) {
        let has = |method: fn(&Settings) -> bool| settings.is_some_and(method);
        let tabs = [
            (Tab::Fatigue, "Fatigue", true),
            (Tab::Amplitude, "Amplitude", has(|it| it.whitening || it.force_channel.is_some())),
            (Tab::Ar, "AR", has(|it| it.ar.is_some())),
            (Tab::Velocity, "Velocity", has(|it| it.velocity.is_some())),
            (Tab::Evoked, "Evoked", has(|it| it.evoked.is_some())),
        ];
        let tabs: Vec<_> = tabs.into_iter().filter(|tab| tab.2).collect();
        if tabs.iter().all(|tab| tab.0 != self.tab) {
            self.tab = Tab::Fatigue;
        }
        ui.horizontal(|ui| {
            ui.heading(Self::TITLE);
            ui.add_space(16.0);
            for &(tab, name, _) in tabs.iter().filter(|_| tabs.len() > 1) {
                ui.selectable_value(&mut self.tab, tab, name)
                    .on_hover_text("Shows this method. All keep running.");
            }
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                let toggle = egui::Button::new("Settings").selected(self.shows_settings);
                self.shows_settings ^= ui
                    .add(toggle)
                    .on_hover_text("Inputs, gain, detector and further methods.")
                    .clicked();
                scale_menu::<Self>(ui);
            });
        });
    }

    fn channels(&mut self, ui: &mut Ui, place: Rect, view: &View, findings: &Findings) {
        let summary = &findings.summary;
        if self.tab == Tab::Velocity {
            return methods::velocity(ui, place, findings);
        }
        let places = split_across(place, [1.0, f32::from(findings.channels.len() > 1)]);
        for (index, (series, channel)) in
            findings.channels.iter().zip(&summary.channels).enumerate()
        {
            let (link, live, settings) = (&*self.link, &view.live[index], &summary.setup.settings);
            let column = Column {
                index,
                link,
                view,
                live,
                series,
                findings: channel,
                settings,
                duration_s: summary.duration_s,
            };
            let ui =
                &mut ui.new_child(egui::UiBuilder::new().id_salt(index).max_rect(places[index]));
            let rest = channel::show(ui, &column, &self.parameters);
            match self.tab {
                Tab::Amplitude => methods::amplitude(ui, rest, &column),
                Tab::Ar => methods::ar(ui, rest, &column),
                Tab::Evoked => methods::evoked(ui, rest, &column),
                Tab::Fatigue | Tab::Velocity => {
                    let scopes_height = (0.36 * rest.height()).clamp(96.0, 220.0);
                    let weights = [
                        rest.height() - scopes_height,
                        scopes_height * f32::from(rest.height() > 250.0),
                    ];
                    let [trend, scopes] = myobench_ui::split_down(rest, weights);
                    card(ui, "trend", trend, |ui| self.navigation.show(ui, &column));
                    if scopes.height() > 0.0 {
                        let [signal, spectrum] = split_across(scopes, [1.0, 1.0]);
                        card(ui, "signal", signal, |ui| scopes::signal(ui, &column));
                        card(ui, "spectrum", spectrum, |ui| scopes::spectrum(ui, &column));
                    }
                }
            }
        }
    }
}

fn empty_state(ui: &mut Ui, view: &View) {
    let steps = [
        "1.  Connect a battery-powered, isolated EMG amplifier to a line input. Phantom power must be off.",
        "2.  Choose that input for this track, arm it, and turn monitoring on.",
        "3.  Rest for two seconds, then contract. Set the gain so that the hardest effort stays below CLIP.",
    ];
    ui.add_space((ui.available_height() / 2.0 - 110.0).max(0.0));
    ui.vertical_centered(|ui| {
        let has_audio = view.has_worker && view.findings.is_some();
        ui.label(RichText::new(if has_audio { "No signal yet" } else { "The host is not sending audio yet" }).size(30.0));
        ui.add_space(14.0);
        let width = ui.available_width().min(700.0);
        ui.allocate_ui_with_layout(egui::vec2(width, 0.0), Layout::top_down(Align::Min), |ui| {
            steps.into_iter().for_each(|step| _ = ui.label(RichText::new(step).size(15.0)));
        });
        ui.add_space(14.0);
        ui.weak("To try it without electrodes, put Myobench Generator before it and press play. Not a medical device.");
    });
}

impl Face for AnalyzerFace {
    const TITLE: &str = "Myobench Analyzer";
    const SIZE: [f32; 2] = [1120.0, 720.0];
    const LEAST_SIZE: [f32; 2] = [860.0, 600.0];

    fn show(&mut self, ui: &mut Ui, controls: &Controls) {
        self.link.wants_view.store(true, Relaxed);
        let view = lock(&self.link.view).clone();
        self.header(ui, view.findings.as_ref().map(|it| &it.summary.setup.settings));
        let whole = ui.available_rect_before_wrap();
        let (body, foot) = whole.split_top_bottom_at_y(whole.bottom() - footer::HEIGHT);
        let body = body.with_max_y(body.bottom() - theme::GAP);
        let weights = match (self.shows_settings, body.width() - SETTINGS_WIDTH) {
            (false, _) => [1.0, 0.0],
            (true, width) if width < LEAST_WIDTH_BESIDE_SETTINGS => [0.0, 1.0],
            (true, width) => [width, SETTINGS_WIDTH],
        };
        let [main, folded] = split_across(body, weights);
        let has_signal = |it: &&Findings| {
            view.live.iter().any(Live::has_signal)
                || it.summary.channels.iter().any(|it| !it.spectra.first.is_empty())
        };
        match view.findings.as_deref().filter(has_signal) {
            _ if main.width() == 0.0 => {}
            Some(findings) => self.channels(ui, main, &view, findings),
            None => card(ui, "empty", main, |ui| empty_state(ui, &view)),
        }
        if self.shows_settings {
            card(ui, "settings", folded, |ui| settings::show(ui, controls, &self.parameters));
        }
        card(ui, "footer", foot, |ui| footer::show(self, ui, controls, &view));
        dialogs::show(self, ui, &view);
    }
}
