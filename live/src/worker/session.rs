//! The worker's state: what the audio thread's messages and the editor's commands do to it, and the
//! view of it.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

use myobench_dsp::{Event, Role};
use myobench_results::{Marker, Summary, Take, Trial};

use super::entry::Entry;
use super::entry::LEAST_USEFUL_S;
use super::levels::Levels;
use super::mvc::Mvc;
use super::previewer::Previewer;
use super::publisher::Publisher;
use super::publisher::Shown;
use super::recent::RecentTakes;
use super::reopened::Reopened;
use super::rest_check::RestCheck;
use crate::Project;
use crate::config::PerInput;
use crate::describe::{input_of, name_force, new_take};
use crate::disk::{DiskJob, DiskJobs, LogRoot, Outcome};
use crate::link::{Link, lock};
use crate::message::{Command, Landmark, Marks, Message, Reading, Request, TakeId};
use crate::stored::Stored;
use crate::study::{ListedTake, Study, TaskKind};
use crate::view::{
    Feedback, Findings, HoldView, LEVEL_STEP_S, Listing, Live, LogSign, Notice, Series, Status,
    TRACE_S, Underlay, View,
};

/// After this many messages the editor gets its turn.
const BATCH: usize = 4096;

pub struct Session {
    root: LogRoot,
    project: Arc<dyn Project>,
    link: Arc<Link>,
    takes: RecentTakes,
    disk_jobs: DiskJobs,
    previewer: Previewer,
    publisher: Publisher,
    /// These two as they were last applied.
    stored: Stored,
    study: Study,
    saved_revision: u64,
    /// It is shown in place of the recent takes.
    reopened: Option<Reopened>,
    underlay: Option<(PathBuf, Arc<Underlay>)>,
    marks: Marks,
    live: Vec<Live>,
    levels: PerInput<Levels>,
    rest_checks: PerInput<RestCheck>,
    mvc: Option<Mvc>,
    listing: Option<Arc<Listing>>,
    /// The folders whose listing the chooser may still be waiting for.
    wanted_listings: Vec<PathBuf>,
    notice: Option<(Notice, Instant)>,
    last_heard: Option<Instant>,
    is_closing: bool,
}

/// Gives the channels their names and MVCs: all of them, or those that differ from `before`.
fn label(take: &mut Take, stored: &Stored, before: Option<&Stored>, keeps_mvcs: bool) {
    for channel in &mut take.channels {
        let input = input_of(channel);
        if before.is_none_or(|before| before.name(input) != stored.name(input)) {
            channel.info.name = stored.name(input);
        }
        if !keeps_mvcs && before.is_none_or(|it| it.mvc_rms(input) != stored.mvc_rms(input)) {
            channel.info.mvc_rms = stored.mvc_rms(input).map(|rms| rms * channel.info.scale);
        }
    }
}

/// Leaves the take its own number and time.
fn describe(take: &mut Take, trial: &Trial) {
    take.setup.trial.participant.clone_from(&trial.participant);
    take.setup.trial.condition.clone_from(&trial.condition);
    take.setup.trial.notes.clone_from(&trial.notes);
}

const NOTICE_TIME: Duration = Duration::from_secs(12);
/// Longer than any host's buffer.
const LONGEST_PAUSE: Duration = Duration::from_secs(1);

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
    pub fn new(root: LogRoot, project: Arc<dyn Project>, link: Arc<Link>) -> Self {
        Self {
            root,
            project,
            publisher: Publisher::new(link.clone()),
            link,
            takes: RecentTakes::default(),
            disk_jobs: DiskJobs::default(),
            previewer: Previewer::default(),
            stored: Stored::default(),
            study: Study::default(),
            saved_revision: 0,
            reopened: None,
            underlay: None,
            levels: Default::default(),
            marks: Marks::default(),
            live: Vec::new(),
            rest_checks: Default::default(),
            mvc: None,
            listing: None,
            wanted_listings: Vec::new(),
            notice: None,
            last_heard: None,
            is_closing: false,
        }
    }

    /// One round. Returns whether more messages are waiting.
    pub fn work(&mut self) -> bool {
        self.apply_choices();
        let mut count = 0;
        while let Some(message) = (count < BATCH).then(|| self.link.receive()).flatten() {
            self.handle(message);
            count += 1;
        }
        if count > 0 {
            self.last_heard = Some(Instant::now());
        }
        self.takes.running.iter_mut().for_each(Entry::follow_hold);
        let commands = std::mem::take(&mut *lock(&self.link.commands));
        for command in commands {
            self.obey(command);
            self.publisher.hurry();
        }
        self.disk_jobs.outcomes().into_iter().for_each(|outcome| self.conclude(outcome));
        let notice = self.takes.all().find_map(Entry::take_notice);
        notice.into_iter().for_each(|notice| self.refuse(notice));
        self.takes.reap_logs().into_iter().for_each(|take| self.list(take));
        self.previewer.reap();
        if !self.is_closing && self.publisher.is_due() {
            self.publish();
        }
        count == BATCH
    }

    /// After a round was cut short by a panic. What it was dealing with is lost, and all else goes on.
    pub fn note_fault(&mut self) {
        self.takes.running.iter_mut().for_each(|entry| entry.edit(|take| take.dropped_frames += 1));
        self.refuse(
            "Myobench met a fault, and a result may be missing. It goes on measuring and logging.",
        );
    }

    /// Whether nothing is left that is worth the host's wait.
    pub fn is_settled(&mut self) -> bool {
        let is_ending_a_review = self.is_closing && !self.previewer.reap();
        !self.takes.is_writing() && self.disk_jobs.are_over() && !is_ending_a_review
    }

    /// Returns whether every other thread has ended. Until then it is called again.
    pub fn close(&mut self) -> bool {
        if !std::mem::replace(&mut self.is_closing, true) {
            self.end_take(None);
            self.takes.give_up_logs();
            self.previewer.cancel();
        }
        !self.takes.has_logs() && self.disk_jobs.are_over() && self.previewer.reap()
    }

    /// Those that may change during a take, or after it. Takes that are out of view keep theirs.
    fn apply_choices(&mut self) {
        let stored = lock(self.project.stored()).clone();
        for entry in self.takes.current_mut() {
            let fit = lock(&entry.record).recorder.take.setup.settings.fit;
            let chosen_fit = self.project.fit(fit);
            if chosen_fit != fit {
                entry.edit(|take| take.setup.settings.fit = chosen_fit);
            }
            if stored != self.stored {
                let keeps_mvcs = entry.keeps_mvcs(&self.study.participant);
                entry.edit(|take| label(take, &stored, Some(&self.stored), keeps_mvcs));
                let roles = entry.start.config.roles;
                entry.edit(|take| name_force(take, &roles, &stored));
            }
        }
        self.stored = stored;
        self.follow_study();
    }

    fn handle(&mut self, message: Message) {
        match (message, &mut self.takes.running) {
            (Message::Landmark, _) => {
                self.link.receive_landmark().into_iter().for_each(|it| self.handle_landmark(it));
            }
            (Message::End { duration_s }, _) => self.end_take(Some(duration_s)),
            (Message::Note { time_s, key }, Some(_)) => {
                let marker = self.study.marker_notes.marker(time_s, key, &self.study.marker_label);
                marker.into_iter().for_each(|marker| self.mark(marker));
            }
            (Message::InUse(input), Some(entry)) => {
                entry.use_input(input);
                let keeps_mvcs = entry.keeps_mvcs(&self.study.participant);
                entry.edit(|take| label(take, &self.stored, None, keeps_mvcs));
            }
            (Message::Lost(count), Some(entry)) => entry.edit(|take| take.dropped_frames += count),
            (Message::OffTimeline { has_changed_speed }, Some(entry)) => {
                entry.leave_timeline(has_changed_speed)
            }
            (Message::Event(input, Event::Kept(piece)), Some(entry)) => {
                entry.push(input, &Event::Kept(piece), &self.root);
                self.mvc.iter_mut().for_each(|mvc| mvc.push_samples(input, piece.samples()));
                if entry.roles[input] == Role::Force
                    && let Some(reading) =
                        self.levels[input].push_force(&piece, entry.start.design.analysis_rate_hz)
                {
                    self.mvc.iter_mut().for_each(|mvc| mvc.push_force(input, reading));
                }
            }
            (Message::Event(pair, event @ Event::Velocity(_)), Some(entry))
                if entry.has_array() =>
            {
                entry.push(pair, &event, &self.root);
            }
            (Message::Event(input, event), Some(entry)) => {
                let row = entry.push(input, &event, &self.root);
                self.live.resize_with(self.live.len().max(input + 1), Live::default);
                self.publisher.has_live_changed |= self.live[input].note(&event, row.as_ref());
                match &event {
                    Event::Trace(trace) => {
                        self.rest_checks[input].push(trace);
                        self.levels[input].push_trace(trace);
                        if self
                            .mvc
                            .as_mut()
                            .is_some_and(|mvc| mvc.push_trace(input, trace, &entry.start))
                        {
                            let name = self.stored.name(input);
                            self.refuse(format!(
                                "That attempt does not count for {name}, which did not contract."
                            ));
                        }
                    }
                    // Every input that is in use has been heard from by now.
                    Event::Frame(_) => self.live.iter_mut().for_each(Live::clear_if_stale),
                    _ => {}
                }
            }
            (_, None) => {}
        }
    }

    fn handle_landmark(&mut self, landmark: Landmark) {
        match landmark {
            Landmark::Begin(start) => {
                self.end_take(None);
                self.apply_choices();
                let mut take = new_take(&start, self.project.source());
                take.setup.settings.fit = self.project.fit(Default::default());
                label(&mut take, &self.stored, None, false);
                name_force(&mut take, &start.config.roles, &self.stored);
                self.takes.begin(start, take);
                self.apply_study();
                self.reopened.take_if(|_| start.is_deliberate());
                self.marks = start.marks;
                self.live.iter_mut().for_each(Live::restart);
            }
            Landmark::Marked { request, had_signal, marks } => {
                self.takes.running.iter_mut().for_each(|entry| entry.mark(marks));
                self.marks = marks;
                match (request, had_signal) {
                    (Request::LearnRest, _) => self.tell("The resting level is learned again."),
                    (Request::MarkRest, true) => self.tell("The last 2 s now count as rest."),
                    (_, true) => self.tell("The last second is now the reference."),
                    (_, false) => {
                        self.refuse("There was no signal to mark. Wait two seconds, and try again.")
                    }
                }
            }
        }
    }

    fn tell(&mut self, text: impl Into<String>) {
        self.notice = Some((Notice { text: text.into(), is_refusal: false }, Instant::now()));
    }

    fn refuse(&mut self, text: impl Into<String>) {
        self.notice = Some((Notice { text: text.into(), is_refusal: true }, Instant::now()));
    }

    fn muscles(&self) -> Vec<usize> {
        self.takes.running.as_ref().map_or(Vec::new(), Entry::inputs)
    }

    fn follow_study(&mut self) {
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
    fn apply_study(&mut self) {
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
    fn end_take(&mut self, duration_s: Option<f64>) {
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
    fn number_if_unlogged(&mut self, id: TakeId) {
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

    fn list(&mut self, take: ListedTake) {
        if take.duration_s >= LEAST_USEFUL_S {
            lock(self.project.takes()).add(take);
            self.saved_revision += 1;
        }
    }

    fn begin_mvc_attempt(&mut self, index: usize) {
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

    fn mark(&mut self, marker: Marker) {
        let Some(entry) = &mut self.takes.running else {
            return self.refuse("No marker was set, since the host is sending no audio.");
        };
        if !entry.edit(|take| take.mark(marker)) {
            self.refuse(format!("No marker was set: a take holds {} at most.", Marker::MOST));
        }
    }

    fn obey(&mut self, command: Command) {
        match command {
            Command::NewTake => {
                self.show(None);
                self.notice = None;
                self.rest_checks = Default::default();
                self.link.request(Request::NewTake);
            }
            Command::Show(id) => self.show(id),
            Command::SetSpan(span_s) => {
                let shown = self.takes.shown().map(|entry| entry.id);
                if let Some(reopened) = &mut self.reopened {
                    reopened.set_span(span_s);
                } else if let Some(entry) = shown.and_then(|id| self.takes.find(id)) {
                    entry.edit(|take| take.setup.settings.fit.span_s = span_s);
                }
            }
            Command::SetStructure(structure) => {
                let shown = self.takes.shown().map(|entry| entry.id);
                if let Some(entry) = shown.and_then(|id| self.takes.find(id)) {
                    entry.edit(|take| take.setup.settings.fit.structure = structure);
                }
            }
            Command::Zoom(zoom_s) => self.publisher.zoom_s = zoom_s,
            Command::Save(id, below) => self.save(id, below.unwrap_or_else(|| self.root.path())),
            Command::ShowFolder => {
                let recent =
                    self.takes.shown().into_iter().chain(self.takes.all()).find_map(Entry::folder);
                let folder = self.reopened.as_ref().map(|take| take.folder.clone()).or(recent);
                self.disk_jobs.start(DiskJob::Show(folder.unwrap_or_else(|| self.root.path())));
            }
            Command::List(folder) => {
                self.wanted_listings = vec![folder.clone()];
                self.disk_jobs.start(DiskJob::List(folder));
            }
            Command::MakeFolder { below, name } => {
                self.wanted_listings = vec![below.join(&name), below.clone()];
                self.disk_jobs.start(DiskJob::MakeFolder { below, name });
            }
            Command::Read(take, reading) => self.disk_jobs.start(DiskJob::Read(take, reading)),
            Command::ClearUnderlay => self.underlay = None,
            Command::Mark { label, effort } => {
                let now_s = self.takes.running.as_ref().map_or(0.0, Entry::duration_s);
                self.mark(Marker::new(now_s, &label, effort));
            }
            Command::Unmark => {
                self.takes.running.iter_mut().for_each(|it| _ = it.edit(|take| take.markers.pop()));
            }
            Command::ClearClip(input) => {
                self.live.get_mut(input).into_iter().for_each(|live| live.has_clipped = false);
                self.publisher.has_live_changed = true;
            }
            Command::MarkRest => self.mark_rest(),
            Command::BeginMvcAttempt(index) => self.begin_mvc_attempt(index),
            Command::EndMvc => self.mvc = None,
            Command::DismissNotice => self.notice = None,
            Command::Refresh => {}
        }
    }

    fn show(&mut self, id: Option<TakeId>) {
        self.reopened = None;
        self.takes.show(id);
    }

    fn mark_rest(&mut self) {
        match self.muscles().into_iter().find(|&input| self.rest_checks[input].is_contraction()) {
            Some(input) => self.refuse(format!(
                "Not marked: {} was contracting. Relax for two seconds, and try again. If you \
                 have turned the gain up, click New take first.",
                self.stored.name(input)
            )),
            None => self.link.request(Request::MarkRest),
        }
    }

    fn save(&mut self, id: TakeId, below: PathBuf) {
        self.number_if_unlogged(id);
        let Some(entry) = self.takes.find(id).filter(|entry| entry.has_signal) else {
            return self.refuse("There is nothing to save yet.");
        };
        let snapshot = Box::new(lock(&entry.record).snapshot());
        let name = snapshot.recorder.take.setup.trial.folder_name(&entry.stem);
        self.disk_jobs.start(DiskJob::Save { id, snapshot, below, name });
        self.tell("Saving the take.");
    }

    fn take_in(&mut self, listed: ListedTake, reading: Reading, (take, summary): (Take, Summary)) {
        let title = listed.title();
        let began = listed.began();
        let folder = listed.folder;
        match reading {
            Reading::ToShow => {
                let id = self.takes.new_id();
                self.reopened = Some(Reopened { id, folder, began, take, summary, revision: 0 });
            }
            Reading::ToUnderlay if summary.channels.iter().all(|it| it.fatigue.is_none()) => {
                self.refuse(format!("{title} has no trend."));
            }
            Reading::ToUnderlay => {
                let findings = Findings::of_saved(&take, summary, None);
                self.underlay = Some((folder, Arc::new(Underlay { title, findings })));
            }
        }
    }

    fn conclude(&mut self, outcome: Outcome) {
        self.publisher.hurry();
        match outcome {
            Outcome::Saved { id, is_whole, folder, review_error, listed } => {
                listed.into_iter().for_each(|take| self.list(take));
                if let Some(entry) = self.takes.find(id) {
                    entry.note_saving(&folder, is_whole);
                }
                match (folder, review_error) {
                    (Ok(path), None) => self.tell(format!("Saved in {}", path.display())),
                    (Ok(path), Some(error)) => self
                        .refuse(format!("Saved in {} without a review: {error}", path.display())),
                    (Err(error), _) => self.refuse(format!("Not saved: {error}")),
                }
            }
            Outcome::Read { listed, reading, results } => self.take_in(listed, reading, *results),
            // A path is listed with each letter typed, and the answers come in any order.
            Outcome::Listed(listing) if !self.wanted_listings.contains(&listing.path) => {}
            Outcome::Listed(listing) => self.listing = Some(Arc::new(listing)),
            Outcome::Shown => {}
            Outcome::Failed(text) => self.refuse(text),
        }
    }

    fn publish(&mut self) {
        let recent = self.takes.shown().filter(|_| self.reopened.is_none());
        recent.inspect(|shown| self.previewer.follow(shown));
        let shown = self.reopened.as_ref().map(Shown::Reopened).or(recent.map(Shown::Recent));
        let view = View {
            status: Status {
                shown: shown.map(Shown::id),
                is_reviewing: recent.is_some_and(Previewer::is_behind),
                ..self.status()
            },
            live: self.live.clone(),
            findings: None,
            underlay: self.underlay.as_ref().map(|(_, underlay)| underlay.clone()),
            feedback: self.feedback(),
            levels: self.quick_levels(),
        };
        self.publisher.publish(view, shown);
    }

    /// Without what depends on the take in view.
    fn status(&self) -> Status {
        let running = self.takes.running.as_ref();
        let is_fresh = |(_, since): &&(Notice, Instant)| since.elapsed() < NOTICE_TIME;
        Status {
            has_audio: self.last_heard.is_some_and(|heard| heard.elapsed() < LONGEST_PAUSE),
            roles: running.map(|entry| entry.roles),
            channels: running.map_or(Vec::new(), Entry::channel_infos),
            is_deliberate: running.is_some_and(|entry| entry.start.is_deliberate()),
            markers: running.map_or(0, |entry| lock(&entry.record).recorder.take.markers.len()),
            hold: self.hold_view(),
            has_rest: self.marks.has_rest(),
            has_reference: self.marks.reference().is_some(),
            log: running.map_or(LogSign::Off, Entry::log_sign),
            root: Some(self.root.path()),
            is_root_forced: self.root.is_forced(),
            problem: self.takes.all().find_map(|entry| Some((entry.id, entry.problem()?))),
            notice: self.notice.as_ref().filter(is_fresh).map(|(notice, _)| notice.clone()),
            ended: self.takes.ended.iter().rev().map(Entry::describe).collect(),
            reopened: self.reopened.as_ref().map(Reopened::describe),
            underlaid: self.underlay.as_ref().map(|(folder, _)| folder.clone()),
            saved_revision: self.saved_revision,
            listing: self.listing.clone(),
            mvc: self.mvc.as_ref().map(Mvc::view),
            ..Status::default()
        }
    }

    fn quick_levels(&self) -> PerInput<Option<f64>> {
        self.levels.each_ref().map(|it| it.smoothed(QUICK_SMOOTHING_S).next())
    }

    fn feedback(&self) -> Option<Feedback> {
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

    fn hold_view(&self) -> Option<HoldView> {
        let entry = self.takes.running.as_ref()?;
        lock(&entry.record).recorder.take.setup.settings.hold?;
        let tracker = &entry.progress.tracker;
        Some(HoldView { stage: tracker.stage(), timer_s: tracker.timer_s() })
    }
}
