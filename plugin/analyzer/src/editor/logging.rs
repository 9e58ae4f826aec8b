//! The button that starts a trial, and the lamp that says whether a take is being written.

use std::sync::atomic::Ordering::Relaxed;

use egui::{Button, Ui};
use myobench_live::view::{LogSign, Status};
use myobench_ui::theme::{GREEN, ORANGE, VERMILION};

use super::widgets::{Shared, lamp_of_width, press};

pub fn trial_button(ui: &mut Ui, shared: &Shared, status: &Status) {
    let by_hand = &shared.link.is_logging_by_hand;
    let is_on = by_hand.load(Relaxed);
    let is_the_hosts = !is_on && status.is_rolling && status.is_logged();
    let tip = match (is_on, is_the_hosts) {
        (true, _) => "Ends the trial. One whose task is over ends by itself, after 10 s of rest.",
        (false, true) => "The transport has started one already.",
        (false, false) => {
            "Starts a take that is logged until End trial. An effort that is under way is logged \
             from its start."
        }
    };
    let button = Button::new(if is_on { "End trial" } else { "Start trial" });
    if press(ui, !is_the_hosts, button.selected(is_on).min_size([90.0, 0.0].into()), tip) {
        by_hand.store(!is_on, Relaxed);
    }
}

pub fn lamp(ui: &mut Ui, status: &Status) {
    let (sign, colour) = match status.log {
        LogSign::Off => ("NOT LOGGED", None),
        LogSign::Missing => ("NOT LOGGED", Some(ORANGE)),
        LogSign::On(_) => ("LOGGING", Some(GREEN)),
        LogSign::Failing => ("LOG FAILING", Some(VERMILION)),
    };
    lamp_of_width(ui, 98.0, sign, colour, "Whether the take that runs is being written to disk.");
}
