//! The task that a take is judged by. Once it has begun only its target can change, and that is
//! recorded. All else waits for the next take.

use myobench_dsp::Role;
use myobench_results::{HoldStage, Pace, Settings, TargetChange};

use super::progress::Progress;
use crate::study::{ForceScale, LEAD_IN_S, Study, Task, TaskKind};

/// A target that is dragged or stepped to its value counts as changed once.
const SAME_CHANGE_S: f64 = 2.0;

#[derive(Clone, Copy, PartialEq)]
pub enum Phase {
    Ahead,
    UnderWay,
    Over,
}

impl Phase {
    pub fn of(settings: &Settings, progress: &Progress, now_s: f64) -> Self {
        match (progress.tracker.stage(), Pace::of(settings)) {
            (HoldStage::Holding, _) => Self::UnderWay,
            (HoldStage::Failed, _) => Self::Over,
            (_, Some(pace)) if pace.end_s().is_some_and(|end_s| now_s >= end_s) => Self::Over,
            (_, Some(pace)) if now_s >= pace.first_s() && progress.has_effort() => Self::UnderWay,
            _ => Self::Ahead,
        }
    }
}

#[derive(Default)]
pub struct TaskInForce {
    pub task: Task,
    pub force: ForceScale,
    /// When the trial was started, from which a cue counts. Without that there is no cue.
    pub started_s: Option<f64>,
}

impl TaskInForce {
    /// Before the task has begun.
    pub fn replace(
        &mut self,
        study: &Study,
        settings: &mut Settings,
        roles: &[Role],
        [hold_from_s, now_s]: [f64; 2],
    ) {
        let task = study.task.within_limits();
        if std::mem::replace(&mut self.task, task) != task {
            self.started_s = self.started_s.map(|_| now_s);
        }
        self.force = study.force;
        let rule_from = |from_s: f64| {
            let mut rule = task.rule(roles, self.force)?;
            rule.from_s = from_s;
            Some(rule)
        };
        let paced_from_s = self.started_s.filter(|_| task.kind == TaskKind::Repetitions);
        settings.hold = rule_from(hold_from_s).filter(|_| task.kind == TaskKind::Hold);
        settings.pace_s = paced_from_s.map(|_| [task.contract_s, task.rest_s]);
        settings.repetition_target = paced_from_s.and_then(|from_s| rule_from(from_s + LEAD_IN_S));
        settings.planned_repetitions = paced_from_s.and(task.count);
        settings.target_changes.clear();
    }

    /// While it is under way.
    pub fn retarget(&mut self, study: &Study, settings: &mut Settings, roles: &[Role], now_s: f64) {
        let Task { target_percent, tolerance_percent, .. } = study.task.within_limits();
        let task = Task { target_percent, tolerance_percent, ..self.task };
        if std::mem::replace(&mut self.task, task) == task {
            return;
        }
        let first = settings.hold.or(settings.repetition_target);
        let Some((first, wanted)) = first.zip(task.rule(roles, self.force)) else { return };
        let changes = &mut settings.target_changes;
        let recent = changes.pop_if(|last| now_s - last.time_s < SAME_CHANGE_S);
        if first.at(now_s, changes).band() != wanted.band() {
            changes.push(TargetChange::new(recent.map_or(now_s, |last| last.time_s), &wanted));
        }
    }
}
