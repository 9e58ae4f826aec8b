//! Gives a take what the project says of its muscles, its MVC and its trial.

use myobench_results::Take;

use crate::describe::input_of;
use crate::stored::Stored;
use crate::study::Study;

/// Their names and placements: all of them, or those that differ from `before`.
pub fn describe_muscles(take: &mut Take, stored: &Stored, before: Option<&Stored>) {
    for channel in &mut take.channels {
        let input = input_of(channel);
        let info = &mut channel.info;
        if before.is_none_or(|before| before.name(input) != stored.name(input)) {
            info.name = stored.name(input);
        }
        let placement = stored.placement(input);
        if before.is_none_or(|before| before.placement(input) != placement) {
            info.side = placement.side;
            info.place = placement.place.trim().into();
            info.spacing_mm = placement.spacing_mm;
        }
    }
}

pub fn give_mvc(take: &mut Take, stored: &Stored, study: &Study) {
    for channel in &mut take.channels {
        let mvc_rms = stored.mvc_rms(input_of(channel));
        channel.info.mvc_rms = mvc_rms.map(|rms| rms * channel.info.scale);
    }
    take.setup.mvc = study.has_mvc(stored).then(|| study.mvc_origin());
}

/// Leaves the take its own number and time. One whose task `is_over` also keeps its condition,
/// since a new one is meant for the next.
pub fn describe_trial(take: &mut Take, study: &Study, is_over: bool) {
    let (own, entered) = (&mut take.setup.trial, study.trial());
    own.participant = entered.participant;
    if !is_over || own.condition.is_empty() {
        own.condition = entered.condition;
    }
    own.notes = entered.notes;
    take.setup.amplifier = study.amplifier.trim().into();
    take.setup.electrodes = study.electrodes.trim().into();
}
