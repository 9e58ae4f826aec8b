//! Prepares what the participant sees.

use myobench_results::Take;

use super::Session;
use crate::config::PerInput;
use crate::describe::input_of;
use crate::link::lock;
use crate::study::TaskKind;
use crate::view::{Feedback, HoldView, LEVEL_STEP_S, Series, TRACE_S};

/// A muscle's hold is judged by the RMS of a second, and the bar shows just that.
const HOLD_SMOOTHING_S: f64 = 1.0;
/// Short enough to follow a repetition. A force is steady enough for it in a hold too.
const QUICK_SMOOTHING_S: f64 = 0.4;

/// Of that muscle, or of the first if the input is a force.
fn count_repetitions(take: &Take, input: usize) -> usize {
    let own = take.channels.iter().find(|channel| input_of(channel) == input);
    // The whole take as one span, so that a slow pace does not start the count over.
    let mut settings = take.setup.settings.clone();
    settings.fit.span_s = settings.fit.span_s.or(Some([0.0, take.duration_s]));
    own.or(take.channels.first()).map_or(0, |channel| channel.repetitions(&settings).len())
}

impl Session {
    pub(super) fn quick_levels(&self) -> PerInput<Option<f64>> {
        self.levels.each_ref().map(|it| it.smoothed(QUICK_SMOOTHING_S).next())
    }

    pub(super) fn feedback(&self) -> Option<Feedback> {
        let entry = self.takes.running.as_ref()?;
        let task = self.study.task;
        let source = task.source(&entry.start.config.roles)?;
        let mvc_rms = self.stored.mvc_rms(source.input);
        let percent = |level: f64| match source.is_force {
            true => Some(self.study.force.percent(level)),
            false => Some(100.0 * level / mvc_rms?),
        };
        let is_steady = task.kind == TaskKind::Hold && !source.is_force;
        let smoothing_s = if is_steady { HOLD_SMOOTHING_S } else { QUICK_SMOOTHING_S };
        let times_s = (0..).map(|step| f64::from(-step) * LEVEL_STEP_S);
        let trace: Series = times_s
            .take_while(|&time_s| time_s >= -TRACE_S)
            .zip(self.levels[source.input].smoothed(smoothing_s))
            .filter_map(|(time_s, level)| Some([time_s, percent(level)?]))
            .collect();
        let take = &lock(&entry.record).recorder.take;
        let repetitions = count_repetitions(take, source.input);
        Some(Feedback { source, trace, time_s: take.duration_s, repetitions })
    }

    pub(super) fn hold_view(&self) -> Option<HoldView> {
        let entry = self.takes.running.as_ref()?;
        lock(&entry.record).recorder.take.setup.settings.hold?;
        let tracker = &entry.progress.tracker;
        Some(HoldView { stage: tracker.stage(), timer_s: tracker.timer_s() })
    }
}
