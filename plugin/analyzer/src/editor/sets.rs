//! A take's sets: what they were taken for, the choice to overrule that, and their fits.

use egui::{Align2, ComboBox, Role, Ui, WidgetInfo};
use egui_plot::PlotUi;
use myobench_results::{SetKind, Structure};
use myobench_ui::chart;
use myobench_ui::theme::{DIM, ORANGE};

use super::widgets::Column;
use myobench_live::message::Command;

const MOST_LISTED: usize = 12;
const CHOICES: [(Structure, &str); 3] = [
    (Structure::Auto, "Tell from the signal"),
    (Structure::Hold, "It is a hold"),
    (Structure::Repetitions, "It is repetitions"),
];

/// Says what the trend is of. Opened, it lists the sets and offers the choice.
pub fn menu(ui: &mut Ui, column: &Column) {
    let sets = &column.findings.sets;
    let title = match &sets[..] {
        [] => return,
        [only] if only.kind == SetKind::Brief => "brief".into(),
        [only] => only.title(),
        several => format!("{} sets", several.len()),
    };
    let menu = ComboBox::from_id_salt("sets").selected_text(title).width(0.0).height(420.0);
    let shown = menu.show_ui(ui, |ui| {
        ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Extend);
        // A take that was read from its folder cannot be reviewed again here.
        ui.add_enabled_ui(column.status.reopened.is_none(), |ui| {
            for (structure, name) in CHOICES {
                if ui.selectable_label(column.settings.fit.structure == structure, name).clicked() {
                    column.link.command(Command::SetStructure(structure));
                }
            }
        });
        ui.separator();
        for (set, number) in sets.iter().zip(1..).take(MOST_LISTED) {
            let text = egui::RichText::new(format!("{number}. {}", set.in_words()));
            ui.label(text.color(if set.is_headline { ORANGE } else { DIM }));
        }
    });
    let tip = "What the take consists of. Click for each set's figures, or to overrule the guess.";
    let response = shown.response.on_hover_text(tip);
    let name = format!("Sets {}", column.input + 1);
    response.widget_info(|| WidgetInfo::labeled(Role::Button, true, &name));
}

/// The fits of the sets that the figures are not of, and the mean of each brief one among several.
pub fn draw_others(plot: &mut PlotUi, column: &Column) {
    let findings = column.findings;
    let colour = ORANGE.gamma_multiply(0.7);
    findings.other_trends().for_each(|fatigue| chart::line(plot, colour, 1.5, &fatigue.course()));
    let briefs = findings.sets.iter().filter(|set| set.kind == SetKind::Brief && !set.is_headline);
    for set in briefs {
        let Some(mean_hz) = set.mean_mdf_hz else { continue };
        chart::line(plot, colour, 2.5, &set.span_s.map(|time_s| [time_s, mean_hz]));
        if let Some(share) = set.mdf_share_of_start {
            let middle = [(set.span_s[0] + set.span_s[1]) / 2.0, mean_hz];
            chart::text(
                plot,
                ORANGE,
                middle,
                Align2::CENTER_TOP,
                &format!("\n{:.0} %", 100.0 * share),
            );
        }
    }
}
