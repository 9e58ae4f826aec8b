//! Median frequency over the take, with its fit. All channels share one zoom.

use egui::{Align, Layout, PointerButton, RichText, Role, Ui, WidgetInfo};
use egui_plot::PlotUi;
use myobench_results::{Fatigue, fatigue_index_text};
use myobench_ui::theme::{DIM, GREEN, ORANGE, PURPLE, SKY, TEXT};
use myobench_ui::{button, chart};

use super::overlays::{self, Earlier};
use super::widgets::Column;
use super::{sets, truth, warnings};
use myobench_live::message::{Command, TakeId};

const LEAST_WIDTH_S: f64 = 2.0;
const FIGURES_HEIGHT: f32 = 30.0;
const FIRST_WIDTH_S: f64 = 20.0;
/// The labels of markers get this much room above the trend.
const LABELS_HEIGHT: f32 = 18.0;
const HELP: &str = "Drag across the plot to choose the seconds that are fitted. The wheel zooms, \
    the right button pans, and a double click undoes it all.";

#[derive(Default)]
pub struct Navigation {
    /// The take that the zoom is of.
    take: Option<TakeId>,
    zoom_s: Option<[f64; 2]>,
    dragged_s: Option<[f64; 2]>,
}

impl Navigation {
    pub fn in_view_s(&self, column: &Column) -> [f64; 2] {
        let zoom_s = self.zoom_s.filter(|_| self.take == column.status.shown);
        zoom_s.unwrap_or([0.0, column.duration_s.max(FIRST_WIDTH_S)])
    }

    /// Returns the time that is in view.
    pub fn show(&mut self, ui: &mut Ui, column: &Column) -> [f64; 2] {
        let earlier = Earlier::under(column);
        let earlier_end_s = earlier.as_ref().map_or(0.0, Earlier::end_s);
        let whole_s = [0.0, column.duration_s.max(FIRST_WIDTH_S).max(earlier_end_s)];
        let before = self.zoom_s;
        if std::mem::replace(&mut self.take, column.status.shown) != self.take {
            self.zoom_s = None;
        }
        self.zoom_s = self.zoom_s.filter(|zoom_s| zoom_s[0] < whole_s[1]);
        self.heading(ui, column, earlier.as_ref());
        figures(ui, column);
        warnings::show(ui, column);
        let series = column.series;
        let fatigue = column.fatigue();
        let x = self.zoom_s.unwrap_or(whole_s);
        // Rest has the spectrum of amplifier noise, which would squeeze the rest of the plot.
        let scaled_to = if series.fitted.iter().any(|point| point[1].is_finite()) {
            &series.fitted
        } else {
            &series.others
        };
        let visible = scaled_to
            .iter()
            .chain(&series.truth)
            .chain(earlier.iter().flat_map(Earlier::points))
            .filter(|point| (x[0]..=x[1]).contains(&point[0]))
            .map(|point| point[1]);
        let mut y = chart::range_of(visible, 30.0).unwrap_or([20.0, 200.0]);
        if !column.summary.markers.is_empty() {
            y[1] += (y[1] - y[0]) * f64::from(LABELS_HEIGHT / ui.available_height().max(80.0));
        }
        chart::show(ui, ["s", "Hz"], [x, y], |plot| {
            if let Some(span_s) = self.dragged_s.or(column.settings.fit.span_s) {
                chart::shade(plot, TEXT.gamma_multiply(0.07), span_s);
            }
            for &span_s in &series.left_out_s {
                chart::shade(plot, PURPLE.gamma_multiply(0.22), span_s);
            }
            overlays::annotate(plot, column, [x, y], true);
            earlier.iter().for_each(|earlier| earlier.draw(plot));
            chart::dots(plot, DIM.gamma_multiply(0.25), &series.others);
            let lit = if column.has_only_rest() { DIM.gamma_multiply(0.5) } else { SKY };
            chart::dots(plot, lit.gamma_multiply(0.6), &series.fitted);
            chart::line(
                plot,
                lit,
                2.5,
                &column.findings.broken_between_sets(series.smoothed.clone()),
            );
            match column.findings.agreement {
                Some(_) => truth::draw(plot, column),
                None => sets::draw_others(plot, column),
            }
            if let Some(fatigue) = fatigue {
                let [from_s, to_s] = fatigue.span_s;
                if fatigue.curve.is_none() {
                    chart::band(
                        plot,
                        ORANGE.gamma_multiply(0.25),
                        &fatigue.line.band(from_s, to_s),
                    );
                }
                chart::line(plot, ORANGE, 2.5, &fatigue.course());
            }
            self.operate(plot, column, x, whole_s);
        });
        if self.zoom_s != before {
            column.link.command(Command::Zoom(self.zoom_s));
        }
        x
    }

    /// Whose take it is comes first, and the key to the plot gets the room that is left.
    fn heading(&mut self, ui: &mut Ui, column: &Column, earlier: Option<&Earlier>) {
        ui.horizontal(|ui| {
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                if column.settings.fit.span_s.is_some()
                    && button(ui, "Fit all", "Fits the whole take again, or its hold.")
                {
                    column.link.command(Command::SetSpan(None));
                }
                if self.zoom_s.is_some() && button(ui, "Show all", "Shows the whole take.") {
                    self.zoom_s = None;
                }
                ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                    ui.add(egui::Label::new(title(column)).truncate()).on_hover_text(HELP);
                    key(ui, column, earlier);
                });
            });
        });
    }

    fn look_at(&mut self, from_s: f64, width_s: f64, whole_s: [f64; 2]) {
        let from_s = from_s.min(whole_s[1] - width_s).max(0.0);
        self.zoom_s = (width_s < whole_s[1]).then_some([from_s, from_s + width_s]);
    }

    fn zoom(&mut self, around_s: f64, factor: f64, whole_s: [f64; 2]) {
        let [from_s, to_s] = self.zoom_s.unwrap_or(whole_s);
        let width_s = ((to_s - from_s) * factor).max(LEAST_WIDTH_S);
        self.look_at(around_s - (around_s - from_s) * width_s / (to_s - from_s), width_s, whole_s);
    }

    fn operate(
        &mut self,
        plot: &PlotUi,
        column: &Column,
        [from_s, to_s]: [f64; 2],
        whole_s: [f64; 2],
    ) {
        let response = plot.response();
        response.widget_info(|| {
            WidgetInfo::labeled(Role::Figure, true, format!("Trend {}", column.input + 1))
        });
        let per_point_s = (to_s - from_s) / f64::from(response.rect.width().max(1.0));
        let time_at = |place: egui::Pos2| {
            (from_s + f64::from(place.x - response.rect.left()) * per_point_s).clamp(from_s, to_s)
        };
        let (scroll, pressed_at) =
            plot.ctx().input(|input| (input.smooth_scroll_delta.y, input.pointer.press_origin()));
        if let Some(place) = response.hover_pos().filter(|_| scroll != 0.0) {
            self.zoom(time_at(place), (-f64::from(scroll) / 200.0).exp(), whole_s);
        }
        if response.dragged_by(PointerButton::Primary) {
            let ends_s = pressed_at
                .zip(response.interact_pointer_pos())
                .map(|(a, b)| (time_at(a), time_at(b)));
            self.dragged_s = ends_s.map(|(a, b)| [a.min(b), a.max(b)]);
        } else if response.dragged() {
            self.look_at(
                from_s - f64::from(response.drag_delta().x) * per_point_s,
                to_s - from_s,
                whole_s,
            );
        } else if let Some(span_s) = self.dragged_s.take_if(|_| response.drag_stopped()) {
            column.link.command(Command::SetSpan(Some(span_s)));
        }
        if response.double_clicked() {
            self.zoom_s = None;
            column.link.command(Command::SetSpan(None));
        }
    }
}

fn title(column: &Column) -> String {
    let Some(take) = column.status.shown_ended() else {
        return match column.status.title.as_str() {
            "" => "MDF, Hz".into(),
            whose => format!("{whose}: live MDF"),
        };
    };
    let state = match column.is_reviewed {
        _ if column.status.is_reviewing => "provisional",
        true => "reviewed",
        false => "unreviewed",
    };
    // The name above the plot is today's.
    let muscle =
        column.status.reopened.as_ref().map(|_| format!(" of {}", column.findings.info.name));
    let whose =
        if take.title.is_empty() { &format!("Take of {}", take.began) } else { &take.title };
    format!("{whose}: {state} MDF{}", muscle.unwrap_or_default())
}

fn key(ui: &mut Ui, column: &Column, earlier: Option<&Earlier>) {
    let hold = column.summary.hold.map(|hold| {
        let ending = if hold.has_failed { " to failure" } else { "" };
        (format!("hold {:.1} s{ending}", hold.endurance_s), GREEN, "The green stretch.")
    });
    let grey = earlier.map(|earlier| (format!("grey: {}", earlier.title), DIM, "The underlay."));
    let tip = "The review keeps the frames in the purple stretches out of the trend.";
    let left_out = (!column.series.left_out_s.is_empty()).then(|| ("left out".into(), PURPLE, tip));
    let tip = "The white line is what the reference tone says.";
    let truth = column.findings.agreement.map(|_| ("white: truth".into(), TEXT, tip));
    for (text, colour, tip) in [truth, hold, left_out, grey].into_iter().flatten() {
        if ui.available_width() > 60.0 {
            ui.add_space(8.0);
            ui.add(egui::Label::new(RichText::new(text).color(colour)).truncate())
                .on_hover_text(tip);
        }
    }
}

fn figures(ui: &mut Ui, column: &Column) {
    // Of one height from the start, so that words of all sizes share a middle line.
    let row = egui::vec2(ui.available_width(), FIGURES_HEIGHT);
    ui.allocate_ui_with_layout(row, Layout::left_to_right(Align::Center), |ui| {
        warnings::badge(ui, column);
        ui.add_space(8.0);
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            if !column.has_only_rest() {
                sets::menu(ui, column);
            }
            ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                if let Some(agreement) = &column.findings.agreement {
                    return truth::figures(ui, agreement);
                }
                let Some(fatigue) = column.fatigue() else {
                    let reason =
                        column.findings.no_trend.as_deref().filter(|_| !column.has_only_rest());
                    let text = reason
                        .map_or("The trend starts with the first contraction.".into(), |it| {
                            format!("No trend: {it}")
                        });
                    ui.add(egui::Label::new(RichText::new(text).color(DIM)).truncate());
                    return;
                };
                figures_of(ui, column, fatigue);
            });
        });
    });
}

fn figures_of(ui: &mut Ui, column: &Column, fatigue: &Fatigue) {
    let size = (ui.available_width() / 24.0).clamp(12.0, 26.0).floor();
    let index = fatigue_index_text(fatigue.telling_index());
    let text = format!(
        "{:+.2} ± {:.2} Hz/s     Fatigue index {index}",
        fatigue.slope_hz_per_s, fatigue.line.slope_margin
    );
    let tip = format!(
        "The slope of a straight line, with its 95 % interval. The fatigue index is (initial − final) \
         / initial: {}.\n\n{}",
        fatigue.index_text(),
        column.findings.finding()
    );
    ui.add(egui::Label::new(RichText::new(text).size(size).color(ORANGE)).truncate())
        .on_hover_text(tip);
    let [initial_hz, final_hz] = fatigue.ends_hz();
    let more = match fatigue.curve {
        Some(_) => format!("curve: {initial_hz:.0} to {final_hz:.0} Hz"),
        None => format!("from {initial_hz:.0} Hz, r² {:.2}", fatigue.r2),
    };
    if ui.available_width() > 125.0 {
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| ui.weak(more));
    }
}
