//! All muscles at a glance, and the choice of the one or two that are shown in detail.

use egui::{Button, Label, Rect, RichText, Role, Sense, Ui, UiBuilder, WidgetInfo, vec2};
use myobench_ui::theme::{DIM, GAP, GREEN, ORANGE, SKY};
use myobench_ui::{card, chart, split_down};

use super::study::trends;
use super::widgets::{Column, lamp, press};
use super::{channel, scopes, warnings};

const MOST_IN_DETAIL: usize = 2;
const MOST_BUTTONS: usize = 32;
const MOST_ACROSS: usize = 4;
const LEAST_PLOT_HEIGHT: f32 = 50.0;
const LEAST_WIDTH_S: f64 = 20.0;

/// What each muscle's tile shows.
#[derive(Clone, Copy, PartialEq)]
pub enum Tiles {
    Fatigue,
    Signal,
    Trends,
}

/// The inputs that were chosen, the oldest choice first.
#[derive(Default)]
pub struct Detail(Vec<usize>);

impl Detail {
    /// Those of `muscles` that get a column, or `None` for the overview.
    pub fn among(&self, muscles: &[usize], has_overview: bool) -> Option<Vec<usize>> {
        let chosen: Vec<_> = muscles.iter().copied().filter(|it| self.0.contains(it)).collect();
        if !chosen.is_empty() {
            return Some(chosen);
        }
        let first = muscles.iter().copied().take(MOST_IN_DETAIL);
        (!has_overview || muscles.len() <= MOST_IN_DETAIL).then(|| first.collect())
    }

    fn toggle(&mut self, input: usize) {
        if self.0.contains(&input) {
            return self.0.retain(|&it| it != input);
        }
        self.0.push(input);
        self.0.drain(..self.0.len().saturating_sub(MOST_IN_DETAIL));
    }

    /// A button for every input, so that none moves when a muscle joins.
    pub fn picker(&mut self, ui: &mut Ui, inputs: usize, muscles: &[usize], has_overview: bool) {
        let in_detail = self.among(muscles, has_overview);
        ui.horizontal(|ui| {
            let is_overview = has_overview && !muscles.iter().any(|input| self.0.contains(input));
            let button = Button::new("Overview").selected(is_overview);
            if press(ui, has_overview, button, "Shows all muscles.") {
                self.0.clear();
            }
            // A recording may have more.
            let further = muscles.iter().copied().filter(|&input| input >= inputs);
            for input in (0..inputs).chain(further).take(MOST_BUTTONS) {
                let is_muscle = muscles.contains(&input);
                let button = Button::new((input + 1).to_string());
                let button = button.selected(
                    !is_overview && in_detail.iter().flatten().any(|&shown| shown == input),
                );
                if press(
                    ui,
                    is_muscle,
                    button,
                    "Shows this muscle in detail, alone or beside another.",
                ) {
                    self.toggle(input);
                }
            }
        });
    }

    pub fn overview(&mut self, ui: &mut Ui, place: Rect, columns: &[Column], tiles: Tiles) {
        let rows =
            if columns.len() > 3 { columns.len().div_ceil(MOST_ACROSS).clamp(2, 4) } else { 1 };
        let across = columns.len().div_ceil(rows);
        let step = (place.size() + vec2(GAP, GAP)) / vec2(across as f32, rows as f32);
        for (index, column) in columns.iter().enumerate() {
            let corner = place.min + step * vec2((index % across) as f32, (index / across) as f32);
            let place = Rect::from_min_size(corner.round(), step - vec2(GAP, GAP));
            let ui = &mut ui.new_child(UiBuilder::new().id_salt(column.input).max_rect(place));
            card(ui, "tile", place, |ui| tile(ui, column, tiles));
            // Below the top two rows, whose lamps have their own answers.
            let face = place.with_min_y(place.top() + 60.0);
            let response = ui.interact(face, ui.auto_id_with("face"), Sense::click());
            let name = format!("Detail of {}", column.findings.info.name);
            response.widget_info(|| WidgetInfo::labeled(Role::Button, true, &name));
            if response.on_hover_text("Click for this muscle in detail.").clicked() {
                self.0 = vec![column.input];
            }
        }
    }
}

fn tile(ui: &mut Ui, column: &Column, tiles: Tiles) {
    ui.horizontal(|ui| {
        ui.weak((column.input + 1).to_string());
        ui.add(Label::new(RichText::new(&column.findings.info.name).size(15.0)).truncate());
    });
    ui.horizontal(|ui| {
        lamp(ui, "ACTIVE", column.live.onset_s.map(|_| GREEN), "Lit during a burst.");
        channel::meter(ui, column);
    });
    match tiles {
        Tiles::Signal => return scopes::raw(ui, column),
        Tiles::Trends => {}
        Tiles::Fatigue => {
            let size = vec2(ui.available_width(), (0.22 * ui.available_width()).clamp(36.0, 56.0));
            let (place, _) = ui.allocate_exact_size(size, Sense::hover());
            channel::readouts(&mut ui.new_child(UiBuilder::new().max_rect(place)), column);
        }
    }
    let slope = match column.fatigue() {
        Some(it) => {
            let text = format!("{:+.2} ± {:.2} Hz/s", it.slope_hz_per_s, it.line.slope_margin);
            RichText::new(text).color(ORANGE)
        }
        None => match column.findings.agreement {
            Some(agreement) => RichText::new(agreement.in_brief()),
            None => RichText::new("No trend").color(DIM),
        },
    };
    ui.horizontal(|ui| {
        warnings::badge(ui, column);
        ui.add(Label::new(slope).truncate());
    });
    let free = ui.available_rect_before_wrap();
    let has_rms = tiles == Tiles::Trends && free.height() > 3.0 * LEAST_PLOT_HEIGHT;
    let [above, below] = split_down(free, [1.0, 1.1 * f32::from(has_rms)]);
    let shown_s = [0.0, column.duration_s.max(LEAST_WIDTH_S)];
    if above.height() > LEAST_PLOT_HEIGHT {
        trend(&mut ui.new_child(UiBuilder::new().id_salt("mdf").max_rect(above)), column, shown_s);
    }
    if has_rms {
        trends::rms(
            &mut ui.new_child(UiBuilder::new().id_salt("rms").max_rect(below)),
            column,
            shown_s,
        );
    }
}

fn trend(ui: &mut Ui, column: &Column, shown_s: [f64; 2]) {
    let fitted = &column.series.fitted;
    let y = chart::range_of(fitted.iter().map(|point| point[1]), 30.0).unwrap_or([20.0, 200.0]);
    chart::show(ui, ["s", "Hz"], [shown_s, y], |plot| {
        chart::dots(plot, SKY.gamma_multiply(0.6), fitted);
        super::truth::draw(plot, column);
        if let Some(it) = column.fatigue() {
            chart::line(plot, ORANGE, 2.0, &it.course());
        }
    });
}
