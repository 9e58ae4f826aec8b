//! Gives each take its trial, its hold and its markers, and lists it once it is on disk.

use myobench_results::{Marker, Take, Trial};

use super::Session;
use crate::link::lock;
use crate::message::TakeId;
use crate::study::{ListedTake, TaskKind};
use crate::worker::entry::LEAST_USEFUL_S;

/// Leaves the take its own number and time.
fn describe(take: &mut Take, trial: &Trial) {
    take.setup.trial.participant.clone_from(&trial.participant);
    take.setup.trial.condition.clone_from(&trial.condition);
    take.setup.trial.notes.clone_from(&trial.notes);
}

impl Session {
    pub(super) fn follow_study(&mut self) {
        let study = lock(self.project.study());
        if *study == self.study {
            return;
        }
        let before = std::mem::replace(&mut self.study, study.clone()).trial();
        drop(study);
        self.publisher.has_live_changed = true;
        self.apply_study();
        // A take may be made first, and described before it is saved.
        let trial = self.study.trial();
        let shown = self.takes.shown().map(|entry| entry.id);
        if let Some(entry) = shown.and_then(|id| self.takes.find(id))
            && entry.is_undescribed
            && trial != before
        {
            entry.edit(|take| describe(take, &trial));
        }
    }

    /// To the take that runs. One that is not logged gets its number when it is saved.
    pub(super) fn apply_study(&mut self) {
        let Some(entry) = &mut self.takes.running else { return };
        let trial = self.study.trial();
        let is_logged = entry.start.is_logged();
        let is_hold_over = entry.progress.is_hold_over();
        let task = self.study.task.within_limits();
        let mut rule = task.hold_rule(&entry.start.config.roles, self.study.force);
        rule.iter_mut().for_each(|rule| rule.from_s = entry.progress.hold_from_s);
        entry.edit(|take| {
            describe(take, &trial);
            if is_logged {
                take.setup.trial.number = trial.number;
            }
            if !is_hold_over {
                take.setup.settings.hold = rule;
            }
            take.setup.settings.pace_s =
                (task.kind == TaskKind::Repetitions).then_some([task.contract_s, task.rest_s]);
        });
    }

    /// A logged take that turns out to be no trial gives its number back.
    pub(super) fn end_take(&mut self, duration_s: Option<f64>) {
        let Some(entry) = &mut self.takes.running else { return };
        entry.follow_hold();
        let is_logged = entry.start.is_logged();
        let is_trial = entry.is_trial();
        entry.is_undescribed = !is_logged && self.study.trial().title().is_empty();
        if is_logged && !is_trial {
            entry.edit(|take| take.setup.trial.number = None);
        }
        self.takes.end(duration_s);
        if is_logged && is_trial {
            self.count_trial();
        }
    }

    /// Before a take is saved by hand.
    pub(super) fn number_if_unlogged(&mut self, id: TakeId) {
        let Some(entry) = self.takes.find(id) else { return };
        entry.is_undescribed = false;
        let next = self.study.trial();
        let own = lock(&entry.record).recorder.take.setup.trial.clone();
        let is_due = own.number.is_none() && own.participant == next.participant;
        if is_due && !entry.start.is_logged() && entry.is_trial() {
            entry.edit(|take| take.setup.trial.number = next.number);
            self.count_trial();
        }
    }

    fn count_trial(&mut self) {
        lock(self.project.study()).count_trial();
        self.saved_revision += 1;
        self.follow_study();
    }

    pub(super) fn list(&mut self, take: ListedTake) {
        if take.duration_s >= LEAST_USEFUL_S {
            lock(self.project.takes()).add(take);
            self.saved_revision += 1;
        }
    }

    pub(super) fn begin_mvc_attempt(&mut self, index: usize) {
        let first_muscle = self.muscles().first().copied();
        let Some((entry, pacing_input)) = self.takes.running.as_mut().zip(first_muscle) else {
            return self.refuse("No attempt can start, since the host is sending no audio.");
        };
        if self.mvc.get_or_insert_default().begin_attempt(index, pacing_input) {
            let now_s = entry.duration_s();
            entry.progress.note_mvc_attempt(now_s);
            self.apply_study();
        }
    }

    pub(super) fn mark(&mut self, marker: Marker) {
        let Some(entry) = &mut self.takes.running else {
            return self.refuse("No marker was set, since the host is sending no audio.");
        };
        if !entry.edit(|take| take.mark(marker)) {
            self.refuse(format!("No marker was set: a take holds {} at most.", Marker::MOST));
        }
    }
}
