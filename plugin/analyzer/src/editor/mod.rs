//! The analyzer's editor. It draws the worker's view, and keeps no history of its own.

mod channel;
mod dialogs;
mod drives;
mod folder_chooser;
mod footer;
mod inputs;
mod logging;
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
mod truth;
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
use myobench_live::view::{Findings, Live, View};
use overview::Tiles;
use study::take_table::TakeTable;
use widgets::{Column, Shared};

/// Narrower than this, a row of many tabs takes the place of the title.
const LEAST_WIDTH_FOR_TITLE_AND_TABS: f32 = 900.0;
const PANEL_WIDTH: f32 = 300.0;
/// Narrower than this, a panel takes the place of the channels.
const LEAST_WIDTH_BESIDE_PANEL: f32 = 760.0;
/// The trend keeps this much for itself, before the small scopes get any room.
const LEAST_HEIGHT_ABOVE_SCOPES: f32 = 360.0;
const SCOPES_HEIGHT: f32 = 130.0;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Tab {
    Fatigue,
    Signal,
    Trends,
    Takes,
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
    takes: TakeTable,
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
            takes: Default::default(),
        }
    }

    /// As Capture MVC and Start attempt do.
    pub(crate) fn begin_mvc(&mut self) {
        self.dialog = Some(Dialog::Mvc(Box::default()));
        self.shared.link.command(Command::BeginMvcAttempt(0));
    }

    /// As Use it does. Returns whether the guide is still open.
    pub(crate) fn use_mvc(&mut self) -> bool {
        let Some(Dialog::Mvc(guide)) = &mut self.dialog else { return false };
        guide.is_confirmed = true;
        true
    }

    pub(crate) fn show_tab(&mut self, tab: Tab) {
        self.tab = tab;
    }

    pub(crate) fn is_the_participants(&self) -> bool {
        self.tab == Tab::Participant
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
        let has_takes = self.tab == Tab::Takes || !lock(&self.shared.parameters.takes).is_empty();
        let tabs = [
            (Tab::Fatigue, "Fatigue", true),
            (Tab::Signal, "Signal", true),
            (Tab::Trends, "Trends", self.shows_study()),
            (Tab::Takes, "Takes", self.shows_study() || has_takes),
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
            for &(tab, name, _) in &tabs {
                ui.selectable_value(&mut self.tab, tab, name)
                    .on_hover_text("Shows this view. All keep running.");
            }
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                let tip = "The log, the inputs, rest and further methods.";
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
        let Some(in_detail) = self.detail.among(&findings.inputs(), self.tiles().is_some()) else {
            return self.detail.overview(
                ui,
                place,
                &columns,
                self.tiles().unwrap_or(Tiles::Fatigue),
            );
        };
        columns.retain(|column| in_detail.contains(&column.input));
        let count = columns.len() as f32;
        let width = (place.width() - (count - 1.0) * theme::GAP) / count;
        for (index, column) in columns.into_iter().enumerate() {
            let left = place.left() + index as f32 * (width + theme::GAP);
            let place = place.with_min_x(left.round()).with_max_x((left + width).round());
            let ui = &mut ui.new_child(UiBuilder::new().id_salt(column.input).max_rect(place));
            let has_readouts = self.tab != Tab::Trends;
            let mut rest = channel::show(ui, &column, &self.shared.parameters, has_readouts);
            // The trend shows them below its figures, which a new one then does not move.
            if !matches!(self.tab, Tab::Fatigue | Tab::Trends) {
                let mut below = ui.new_child(UiBuilder::new().id_salt("warnings").max_rect(rest));
                warnings::show(&mut below, &column);
                rest = below.available_rect_before_wrap();
            }
            match self.tab {
                Tab::Signal => scopes::large(ui, rest, &column),
                Tab::Amplitude => methods::amplitude(ui, rest, &column),
                Tab::Ar => methods::ar(ui, rest, &column),
                Tab::Evoked => methods::evoked(ui, rest, &column),
                Tab::Trends => study::trends::show(ui, rest, &column, &mut self.navigation),
                Tab::Fatigue | Tab::Takes | Tab::Participant | Tab::Velocity => {
                    let above = rest.height() - SCOPES_HEIGHT;
                    let has_scopes = above > LEAST_HEIGHT_ABOVE_SCOPES && !self.shows_study();
                    let [trend, below] =
                        split_down(rest, [above.max(1.0), SCOPES_HEIGHT * f32::from(has_scopes)]);
                    card(ui, "trend", trend, |ui| self.navigation.show(ui, &column));
                    if has_scopes {
                        scopes::side_by_side(ui, below, &column);
                    }
                }
            }
        }
    }

    /// What the overview of many muscles shows in this tab, if it has one.
    fn tiles(&self) -> Option<Tiles> {
        match self.tab {
            Tab::Fatigue => Some(Tiles::Fatigue),
            Tab::Signal => Some(Tiles::Signal),
            Tab::Trends => Some(Tiles::Trends),
            _ => None,
        }
    }

    /// The tab, and the panel beside it.
    fn body(&mut self, ui: &mut Ui, place: Rect, controls: &Controls, view: &View) {
        let weights = match (self.panel.is_some(), place.width() - PANEL_WIDTH) {
            (false, _) => [1.0, 0.0],
            (true, width) if width < LEAST_WIDTH_BESIDE_PANEL => [0.0, 1.0],
            (true, width) => [width, PANEL_WIDTH],
        };
        let [main, folded] = split_across(place, weights);
        match view.findings.as_ref().filter(|_| self.shared.parameters.has_muscle()) {
            _ if main.width() == 0.0 => {}
            _ if self.tab == Tab::Takes => {
                if card(ui, "takes", main, |ui| self.takes.show(ui, &self.shared, &view.status)) {
                    self.tab = Tab::Fatigue;
                }
            }
            Some(findings) => self.channels(ui, main, view, findings),
            None if !self.shared.parameters.has_muscle() => card(ui, "empty", main, |ui| {
                banner(ui, theme::ORANGE, "No input is a muscle. Choose one in the settings.");
            }),
            None => card(ui, "empty", main, |ui| empty_state(ui, view, &self.shared)),
        }
        match self.panel {
            Some(Panel::Settings) => card(ui, "settings", folded, |ui| {
                settings::show(ui, controls, &self.shared, &view.status, &mut self.dialog)
            }),
            Some(Panel::Study) => {
                card(ui, "study", folded, |ui| study::panel::show(ui, &self.shared, view))
            }
            None => {}
        }
    }

    /// The whole window is the participant's, but for a row of the operator's buttons.
    fn participants_screen(&mut self, ui: &mut Ui, view: &View) {
        let mut free = ui.available_rect_before_wrap();
        let row = cut_from_foot(&mut free, study::strip::HEIGHT);
        if card(ui, "strip", row, |ui| study::strip::under_participant(ui, &self.shared, view)) {
            self.tab = Tab::Fatigue;
        }
        problem(ui, &mut free, view);
        card(ui, "participant", free, |ui| study::participant::show(ui, &self.shared, view));
    }

    fn notices(&self, ui: &mut Ui, free: &mut Rect, view: &View) {
        problem(ui, free, view);
        if view.status.has_waiting_settings {
            let text =
                "The changed setting waits until this take ends, so that it splits no trial.";
            notice(ui, free, theme::SKY, text);
        }
        if let Some(told) = &view.status.notice {
            let colour = if told.is_refusal { theme::ORANGE } else { theme::SKY };
            if notice(ui, free, colour, &told.text) {
                self.shared.link.command(Command::DismissNotice);
            }
        }
    }
}

fn cut_from_foot(free: &mut Rect, height: f32) -> Rect {
    let row = free.with_min_y(free.bottom() - height);
    free.set_bottom(row.top() - theme::GAP);
    row
}

fn empty_state(ui: &mut Ui, view: &View, shared: &Shared) {
    let (choice, dry_run) = match shared.parameters.edition.has_host {
        true => (
            "2.  Choose that input for this track, arm it, and turn monitoring on.",
            "To try it without electrodes, put Myobench Generator before it and press play.",
        ),
        false => (
            "2.  Choose that input above.",
            "Without electrodes, click Try it, or drop a recording here.",
        ),
    };
    let steps = [
        "1.  Connect a battery-powered, isolated EMG amplifier to a line input. Phantom power must be off.",
        choice,
        "3.  Rest for two seconds, then contract. Set the gain so that the hardest effort stays below CLIP.",
    ];
    ui.add_space((ui.available_height() / 2.0 - 110.0).max(0.0));
    ui.vertical_centered(|ui| {
        let title = if view.status.has_audio { "No signal yet" } else { shared.without_audio() };
        ui.label(RichText::new(title).size(30.0));
        ui.add_space(14.0);
        let width = ui.available_width().min(700.0);
        ui.allocate_ui_with_layout(egui::vec2(width, 0.0), Layout::top_down(Align::Min), |ui| {
            steps.into_iter().for_each(|step| _ = ui.label(RichText::new(step).size(15.0)));
        });
        ui.add_space(14.0);
        ui.weak(format!("{dry_run} Not a medical device."));
    });
}

/// Takes its room from the foot of `free`, so that it hides nothing. Returns whether it was clicked.
fn notice(ui: &mut Ui, free: &mut Rect, colour: egui::Color32, text: &str) -> bool {
    let mut trial = ui.new_child(UiBuilder::new().max_rect(*free).sizing_pass().invisible());
    let place = cut_from_foot(free, banner(&mut trial, colour, text).rect.height());
    let ui = &mut ui.new_child(UiBuilder::new().id_salt(text).max_rect(place));
    banner(ui, colour, text).interact(Sense::click()).clicked()
}

fn problem(ui: &mut Ui, free: &mut Rect, view: &View) {
    if let Some((_, problem)) = &view.status.problem {
        notice(ui, free, theme::VERMILION, &format!("Not saved: {problem}"));
    }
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
        if self.tab == Tab::Participant {
            return self.participants_screen(ui, &view);
        }
        self.header(ui, view.findings.as_ref().map(|it| &it.summary.setup.settings));
        let muscles = view.findings.as_ref().map_or(Vec::new(), |findings| findings.inputs());
        let inputs = self.shared.parameters.input_count();
        if inputs.max(muscles.len()) > 2 && !matches!(self.tab, Tab::Takes | Tab::Velocity) {
            self.detail.picker(ui, inputs, &muscles, self.tiles().is_some());
        }
        let mut free = ui.available_rect_before_wrap();
        let width = free.width();
        let foot = cut_from_foot(&mut free, footer::height(width));
        let mut footer =
            Footer { shared: &self.shared, status: &view.status, dialog: &mut self.dialog };
        card(ui, "footer", foot, |ui| footer.show(ui, width));
        if self.shows_study() {
            let strip = cut_from_foot(&mut free, study::strip::HEIGHT);
            card(ui, "strip", strip, |ui| study::strip::show(ui, &self.shared, &view));
        }
        self.notices(ui, &mut free, &view);
        truth::offer(ui, &mut free, controls, &self.shared.parameters, &view);
        self.body(ui, free, controls, &view);
        self.dialog.take_if(|dialog| dialog.show(ui, &self.shared, &view));
    }
}
