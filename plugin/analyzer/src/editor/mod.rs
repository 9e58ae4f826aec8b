//! The analyzer's editor. It draws the worker's view, and keeps no history of its own.

mod channel;
mod dialogs;
mod drives;
mod folder_chooser;
mod footer;
mod inputs;
mod methods;
mod mvc;
mod overlays;
mod overview;
mod scopes;
mod sets;
mod settings;
mod study;
#[cfg(test)]
mod tests;
mod trend;
mod warnings;
mod widgets;

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use egui::{Align, Layout, Rect, RichText, Sense, Ui, UiBuilder};
use myobench_results::Settings;
use myobench_ui::{
    Controls, EditorContent, banner, card, scale_menu, split_across, split_down, theme,
};

use crate::parameters::Parameters;
use dialogs::Dialog;
use footer::Footer;
use myobench_live::link::{Link, lock};
use myobench_live::message::Command;
use myobench_live::view::{Findings, Live, Notice, View};
use widgets::{Column, LEAST_HEIGHT_FOR_TWO_PLOTS, Shared};

/// Narrower than this, a row of many tabs takes the place of the title.
const LEAST_WIDTH_FOR_TITLE_AND_TABS: f32 = 900.0;
const PANEL_WIDTH: f32 = 300.0;
/// Narrower than this, a panel takes the place of the channels.
const LEAST_WIDTH_BESIDE_PANEL: f32 = 760.0;

#[derive(Clone, Copy, PartialEq)]
enum Tab {
    Fatigue,
    Trends,
    Participant,
    Amplitude,
    Ar,
    Velocity,
    Evoked,
}

/// What folds out at the side.
#[derive(Clone, Copy, PartialEq)]
enum Panel {
    Settings,
    Study,
}

/// The content of both analyzers' windows.
pub struct AnalyzerEditor {
    shared: Shared,
    drawn: Arc<View>,
    tab: Tab,
    panel: Option<Panel>,
    dialog: Option<Dialog>,
    navigation: trend::Navigation,
    detail: overview::Detail,
}

impl AnalyzerEditor {
    pub(crate) fn new(parameters: Arc<Parameters>, link: Arc<Link>) -> Self {
        Self {
            shared: Shared { parameters, link },
            drawn: Arc::default(),
            tab: Tab::Fatigue,
            panel: None,
            dialog: None,
            navigation: Default::default(),
            detail: Default::default(),
        }
    }

    /// Asking is what keeps the worker preparing views.
    fn latest_view(&self) -> Arc<View> {
        self.shared.link.is_watched.store(true, Relaxed);
        lock(&self.shared.link.view).clone()
    }

    /// Otherwise the editor is as plain as it is for someone who only wants the numbers.
    fn shows_study(&self) -> bool {
        self.panel == Some(Panel::Study)
            || matches!(self.tab, Tab::Trends | Tab::Participant)
            || lock(&self.shared.parameters.study).is_in_use()
    }

    fn panel_button(&mut self, ui: &mut Ui, panel: Panel, name: &str, tip: &str) {
        let is_open = self.panel == Some(panel);
        if ui.add(egui::Button::new(name).selected(is_open)).on_hover_text(tip).clicked() {
            self.panel = (!is_open).then_some(panel);
        }
    }

    fn header(&mut self, ui: &mut Ui, settings: Option<&Settings>) {
        let has = |method: fn(&Settings) -> bool| settings.is_some_and(method);
        let tabs = [
            (Tab::Fatigue, "Fatigue", true),
            (Tab::Trends, "Trends", self.shows_study()),
            (Tab::Participant, "Participant", self.shows_study()),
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
            if tabs.len() <= 3 || ui.available_width() > LEAST_WIDTH_FOR_TITLE_AND_TABS {
                ui.heading(self.shared.parameters.edition.name);
                ui.add_space(8.0);
            }
            for &(tab, name, _) in tabs.iter().filter(|_| tabs.len() > 1) {
                ui.selectable_value(&mut self.tab, tab, name)
                    .on_hover_text("Shows this view. All keep running.");
            }
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                let tip = "Inputs, gain, detector and further methods.";
                self.panel_button(ui, Panel::Settings, "Settings", tip);
                scale_menu::<Self>(ui);
                let tip = "Participant, trial, a target to hold, and markers.";
                self.panel_button(ui, Panel::Study, "Study", tip);
            });
        });
    }

    fn channels(&mut self, ui: &mut Ui, place: Rect, view: &View, findings: &Findings) {
        let summary = &findings.summary;
        if self.tab == Tab::Velocity {
            return methods::velocity(ui, place, findings);
        }
        let unheard = Live::default();
        let columns = findings.channels.iter().zip(&summary.channels).map(|(series, channel)| {
            let input = channel.info.channel as usize - 1;
            Column {
                input,
                link: &self.shared.link,
                status: &view.status,
                live: view.live.get(input).unwrap_or(&unheard),
                series,
                findings: channel,
                settings: &summary.setup.settings,
                duration_s: summary.duration_s,
                is_reviewed: findings.is_reviewed,
                summary,
                underlay: view.underlay.as_deref(),
            }
        });
        let mut columns: Vec<_> = columns.collect();
        let Some(in_detail) = self.detail.among(&findings.inputs(), self.tab == Tab::Fatigue)
        else {
            return self.detail.overview(ui, place, &columns);
        };
        columns.retain(|column| in_detail.contains(&column.input));
        let count = columns.len() as f32;
        let width = (place.width() - (count - 1.0) * theme::GAP) / count;
        for (index, column) in columns.into_iter().enumerate() {
            let left = place.left() + index as f32 * (width + theme::GAP);
            let place = place.with_min_x(left.round()).with_max_x((left + width).round());
            let ui = &mut ui.new_child(UiBuilder::new().id_salt(column.input).max_rect(place));
            let mut rest =
                channel::show(ui, &column, &self.shared.parameters, self.tab != Tab::Trends);
            // The trend shows them below its buttons, which a new one then does not move.
            if !matches!(self.tab, Tab::Fatigue | Tab::Trends) {
                let mut below = ui.new_child(UiBuilder::new().id_salt("warnings").max_rect(rest));
                warnings::show(&mut below, &column);
                rest = below.available_rect_before_wrap();
            }
            match self.tab {
                Tab::Amplitude => methods::amplitude(ui, rest, &column),
                Tab::Ar => methods::ar(ui, rest, &column),
                Tab::Evoked => methods::evoked(ui, rest, &column),
                Tab::Trends => study::trends::show(ui, rest, &column, &mut self.navigation),
                Tab::Fatigue | Tab::Participant | Tab::Velocity => {
                    let scopes_height = (0.36 * rest.height()).clamp(96.0, 220.0);
                    let weights = [
                        rest.height() - scopes_height,
                        scopes_height * f32::from(rest.height() > LEAST_HEIGHT_FOR_TWO_PLOTS),
                    ];
                    let [trend, scopes] = split_down(rest, weights);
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
        let title = if view.status.has_audio { "No signal yet" } else { "The host is not sending audio yet" };
        ui.label(RichText::new(title).size(30.0));
        ui.add_space(14.0);
        let width = ui.available_width().min(700.0);
        ui.allocate_ui_with_layout(egui::vec2(width, 0.0), Layout::top_down(Align::Min), |ui| {
            steps.into_iter().for_each(|step| _ = ui.label(RichText::new(step).size(15.0)));
        });
        ui.add_space(14.0);
        ui.weak("To try it without electrodes, put Myobench Generator before it and press play. Not a medical device.");
    });
}

/// Over the foot of `place`, so that it moves nothing. Returns whether it was clicked away.
fn notice(ui: &mut Ui, place: Rect, notice: &Notice) -> bool {
    let area = egui::Area::new(egui::Id::unique("notice")).pivot(egui::Align2::LEFT_BOTTOM);
    let shown = area.fixed_pos(place.left_bottom()).fade_in(false).show(ui.ctx(), |ui| {
        ui.set_width(place.width());
        let colour = if notice.is_refusal { theme::ORANGE } else { theme::SKY };
        let backing = egui::Frame::new().fill(theme::CARD).corner_radius(4);
        backing.show(ui, |ui| banner(ui, colour, &notice.text)).response.interact(Sense::click())
    });
    shown.inner.clicked()
}

impl EditorContent for AnalyzerEditor {
    const TITLE: &str = "Myobench Analyzer";
    const SIZE: [f32; 2] = [1120.0, 720.0];
    const LEAST_SIZE: [f32; 2] = [660.0, 440.0];

    fn is_outdated(&mut self) -> bool {
        !Arc::ptr_eq(&self.drawn, &self.latest_view())
    }

    fn show(&mut self, ui: &mut Ui, controls: &Controls) {
        let view = self.latest_view();
        self.drawn = view.clone();
        self.header(ui, view.findings.as_ref().map(|it| &it.summary.setup.settings));
        if self.shared.parameters.edition.inputs > 2 && self.tab != Tab::Participant {
            self.detail.picker(ui, &view.findings.as_ref().map_or(Vec::new(), |it| it.inputs()));
        }
        let whole = ui.available_rect_before_wrap();
        let (body, foot) =
            whole.split_top_bottom_at_y(whole.bottom() - footer::height(whole.width()));
        let mut body = body.with_max_y(body.bottom() - theme::GAP);
        if self.shows_study() {
            let strip = body.with_min_y(body.bottom() - study::strip::HEIGHT);
            card(ui, "strip", strip, |ui| study::strip::show(ui, &self.shared, &view));
            body.set_bottom(strip.top() - theme::GAP);
        }
        let weights = match (self.panel.is_some(), body.width() - PANEL_WIDTH) {
            (false, _) => [1.0, 0.0],
            (true, width) if width < LEAST_WIDTH_BESIDE_PANEL => [0.0, 1.0],
            (true, width) => [width, PANEL_WIDTH],
        };
        let [main, folded] = split_across(body, weights);
        match view.findings.as_ref().filter(|_| self.shared.parameters.has_muscle()) {
            _ if main.width() == 0.0 => {}
            _ if self.tab == Tab::Participant => card(ui, "participant", main, |ui| {
                study::participant::show(ui, &self.shared, &view)
            }),
            Some(findings) => self.channels(ui, main, &view, findings),
            None if !self.shared.parameters.has_muscle() => card(ui, "empty", main, |ui| {
                banner(ui, theme::ORANGE, "No input is a muscle. Choose one in the settings.");
            }),
            None => card(ui, "empty", main, |ui| empty_state(ui, &view)),
        }
        match self.panel {
            Some(Panel::Settings) => card(ui, "settings", folded, |ui| {
                settings::show(ui, controls, &self.shared.parameters)
            }),
            Some(Panel::Study) => {
                card(ui, "study", folded, |ui| study::panel::show(ui, &self.shared, &view))
            }
            None => {}
        }
        let status = &view.status;
        let mut footer =
            Footer { shared: &self.shared, controls, status, dialog: &mut self.dialog };
        card(ui, "footer", foot, |ui| footer.show(ui, whole.width()));
        if status.notice.as_ref().is_some_and(|it| notice(ui, body, it)) {
            self.shared.link.command(Command::DismissNotice);
        }
        self.dialog.take_if(|dialog| dialog.show(ui, &self.shared, &view));
    }
}
