//! What the editor shows of the take that runs, besides its findings.

use myobench_results::Pace;

use super::entry::Entry;
use super::levels::Levels;
use super::rest_clock::RestClock;
use super::task::TaskInForce;
use crate::config::PerInput;
use crate::link::lock;
use crate::study::{Study, TaskKind};
use crate::view::{Feedback, HoldView, LEVEL_STEP_S, Series, Status, TRACE_S};

/// A muscle's hold is judged by the RMS of a second, and the bar shows just that.
const HOLD_SMOOTHING_S: f64 = 1.0;
/// Short enough to follow a repetition. A force is steady enough for it in a hold too.
const QUICK_SMOOTHING_S: f64 = 0.4;

/// The part of a status that the take alone decides.
pub fn status(entry: &Entry) -> Status {
    let (markers, times_hold) = {
        let take = &lock(&entry.record).recorder.take;
        (take.markers.len(), take.setup.settings.hold.is_some())
    };
    let tracker = &entry.progress.tracker;
    Status {
        roles: Some(entry.roles),
        channels: entry.channel_infos(),
        is_deliberate: entry.start.is_deliberate(),
        title: entry.trial().title(),
        is_rolling: entry.start.position.is_some(),
        markers,
        hold: times_hold.then(|| HoldView { stage: tracker.stage(), timer_s: tracker.timer_s() }),
        log: entry.log_sign(),
        ..Status::default()
    }
}

/// Since the participant's last trial, unless they are at the next.
pub fn rested_s(running: Option<&Entry>, clock: &RestClock, study: &Study) -> Option<u32> {
    let is_at_work = running
        .is_some_and(|entry| entry.is_in_task() || (entry.start.is_logged() && entry.is_trial()));
    let now_s = running.map_or(0.0, Entry::duration_s);
    let rested_s = clock.rested_s(study.participant.trim(), now_s, now_s);
    rested_s.filter(|_| study.is_in_use() && !is_at_work)
}

pub fn quick_levels(levels: &PerInput<Levels>) -> PerInput<Option<f64>> {
    levels.each_ref().map(|it| it.smoothed(QUICK_SMOOTHING_S).next())
}

/// What the participant steers by. `None` if the task has no input.
pub fn feedback(entry: &Entry, levels: &PerInput<Levels>) -> Option<Feedback> {
    let TaskInForce { task, force, .. } = entry.task;
    let source = task.source(&entry.start.config.roles)?;
    let info =
        entry.channel_infos().into_iter().find(|info| info.channel as usize == source.input + 1);
    let mvc_rms = info.and_then(|info| Some(info.mvc_rms? / info.scale));
    let has_mvc = if source.is_force { force.mvc_swing.is_some() } else { mvc_rms.is_some() };
    let percent = |level: f64| match source.is_force {
        true => Some(force.percent(level)),
        false => Some(100.0 * level / mvc_rms?),
    };
    let is_steady = task.kind == TaskKind::Hold && !source.is_force;
    let smoothing_s = if is_steady { HOLD_SMOOTHING_S } else { QUICK_SMOOTHING_S };
    let times_s = (0..).map(|step| f64::from(-step) * LEVEL_STEP_S);
    let trace: Series = times_s
        .take_while(|&time_s| time_s >= -TRACE_S)
        .zip(levels[source.input].smoothed(smoothing_s))
        .filter_map(|(time_s, level)| Some([time_s, percent(level)?]))
        .collect();
    let take = &lock(&entry.record).recorder.take;
    let (pace, repetitions) = (Pace::of(&take.setup.settings), take.paced_repetitions());
    Some(Feedback { task, source, has_mvc, trace, time_s: take.duration_s, pace, repetitions })
}
