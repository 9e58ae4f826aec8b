//! The worker's state, and what the audio thread's messages and the editor's commands do to it.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use myobench_dsp::{Event, Role};
use myobench_results::{Marker, Summary, Take, Trial};

use super::entry::{Entry, LEAST_USEFUL_S};
use super::labels::describe_trial;
use super::levels::Levels;
use super::mvc::Mvc;
use super::previewer::Previewer;
use super::publisher::{Publisher, Shown};
use super::recent::RecentTakes;
use super::reopened::Reopened;
use super::rest_check::RestCheck;
use super::rest_clock::RestClock;
use super::running;
use super::tone_watch::ToneWatch;
use crate::Project;
use crate::config::{PerInput, REFERENCE_INPUT};
use crate::describe::new_take;
use crate::disk::{DiskJob, DiskJobs, LogRoot, Outcome};
use crate::link::{Link, lock};
use crate::message::{Command, Cut, Landmark, Logging, Marks, Message, Reading, Request, TakeId};
use crate::stored::Stored;
use crate::study::{ListedTake, Study};
use crate::view::{Findings, Listing, Live, Notice, Status, Underlay, View};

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
    rest_clock: RestClock,
    tone_watch: ToneWatch,
    mvc: Option<Mvc>,
    listing: Option<Arc<Listing>>,
    /// The folders whose listing the chooser may still be waiting for.
    wanted_listings: Vec<PathBuf>,
    notice: Option<(Notice, Instant)>,
    last_heard: Option<Instant>,
    is_closing: bool,
}

const NOTICE_TIME: Duration = Duration::from_secs(12);
/// Longer than any host's buffer.
const LONGEST_PAUSE: Duration = Duration::from_secs(1);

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
            rest_clock: RestClock::default(),
            tone_watch: ToneWatch::default(),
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
        self.follow_effort();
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
        // Both at once, since a new participant changes both.
        let (study, stored) = {
            let study = lock(self.project.study());
            (study.clone(), lock(self.project.stored()).clone())
        };
        let has_changed = study != self.study || stored != self.stored;
        let running = self.takes.running.as_ref().map(|entry| entry.id);
        for entry in self.takes.current_mut() {
            let fit = lock(&entry.record).recorder.take.setup.settings.fit;
            let chosen_fit = self.project.fit(fit);
            if chosen_fit != fit {
                entry.edit(|take| take.setup.settings.fit = chosen_fit);
            }
            if Some(entry.id) == running {
                entry.follow_project(&stored, &study, has_changed);
            } else if has_changed {
                // A take may be made first, and described before it is saved.
                if entry.is_undescribed && study.trial() != self.study.trial() {
                    entry.edit(|take| describe_trial(take, &study, false));
                }
                entry.follow_changes(&self.stored, &stored, &study);
            }
        }
        self.link.is_in_study.store(study.is_in_use() || self.project.expects_efforts(), Relaxed);
        self.publisher.has_live_changed |= has_changed;
        (self.study, self.stored) = (study, stored);
    }

    /// Shows an effort that begins, keeps one that nobody has logged, and ends a trial that is over.
    fn follow_effort(&mut self) {
        let Some(entry) = &mut self.takes.running else { return };
        entry.follow_hold();
        let is_in_study = self.link.is_in_study.load(Relaxed);
        let has_begun = entry.progress.take_new_effort();
        let is_at_risk = !entry.start.is_logged() && entry.progress.is_worth_keeping();
        if is_at_risk && is_in_study && self.project.keeps_efforts() {
            self.begin_logging(Logging::Unasked);
            self.tell("An effort began without Start trial. It is being logged, from its start.");
        } else if has_begun {
            self.show(None);
        }
        let Some(entry) = &mut self.takes.running else { return };
        let serial_if = |is_so: bool| if is_so { entry.start.serial } else { 0 };
        let is_finished = entry.is_finished();
        let must_end = is_finished || (is_in_study && entry.has_waited_too_long());
        self.link.take_in_task.store(serial_if(entry.is_in_task()), Relaxed);
        self.link.take_to_end.store(serial_if(must_end), Relaxed);
        let trial = entry.trial();
        let effort_s = entry.progress.effort_span_s().filter(|_| entry.is_trial());
        let rested_s = effort_s.and_then(|[from_s, _]| {
            self.rest_clock.rested_s(&trial.participant, from_s, entry.duration_s())
        });
        // The wall's clock and the audio's differ a little from round to round.
        if rested_s
            .zip(trial.rest_before_s)
            .map_or(rested_s != trial.rest_before_s, |(new, old)| new.abs_diff(old) > 1)
        {
            entry.edit(|take| take.setup.trial.rest_before_s = rested_s);
        }
        if is_finished {
            self.takes.linger_on_running();
        }
    }

    /// There will be no later chance to save the take, so even a short effort is kept.
    fn note_cut(&mut self, cut: Cut) {
        let Some(entry) = &mut self.takes.running else { return };
        entry.follow_hold();
        entry.note_cut(cut);
        if !entry.start.is_logged() && entry.is_trial() && self.project.keeps_efforts() {
            self.begin_logging(Logging::Unasked);
        }
        self.mvc.iter_mut().for_each(Mvc::drop_attempt);
    }

    fn begin_logging(&mut self, logging: Logging) {
        self.reopened = None;
        self.takes.begin_logging(logging);
        self.apply_choices();
        // The host may send no further frame.
        if let Some(entry) = self.takes.running.as_mut().filter(|entry| entry.has_signal) {
            entry.start_log(&self.root);
        }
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
                self.apply_choices();
            }
            (Message::Logged(logging), Some(_)) => self.begin_logging(logging),
            (Message::Cut(cut), Some(_)) => self.note_cut(cut),
            (Message::Paused { length_s }, Some(entry)) => entry.note_pause(length_s),
            (Message::Lost(count), Some(entry)) => entry.edit(|take| take.dropped_frames += count),
            (Message::OffTimeline { has_changed_speed }, Some(entry)) => {
                entry.leave_timeline(has_changed_speed)
            }
            (Message::Event(input, Event::Kept(piece)), Some(entry)) => {
                entry.push(input, &Event::Kept(piece), &self.root);
                self.mvc.iter_mut().for_each(|mvc| mvc.push_samples(input, piece.samples()));
                let rate_hz = entry.start.design.analysis_rate_hz;
                self.live
                    .get_mut(input)
                    .into_iter()
                    .for_each(|live| live.note_raw(&piece, rate_hz));
                if input == REFERENCE_INPUT {
                    self.tone_watch.listen(piece.samples(), rate_hz);
                }
                if entry.roles[input] == Role::Force
                    && let Some(reading) = self.levels[input].push_force(&piece, rate_hz)
                    && self.mvc.as_mut().is_some_and(|mvc| mvc.push_force(input, reading))
                {
                    self.refuse("That attempt does not count for the force, which did not change.");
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
                        let rest = &mut self.rest_checks[input];
                        let is_idle =
                            |mvc: &mut Mvc| mvc.push_trace(input, trace, &entry.start, rest);
                        if self.mvc.as_mut().is_some_and(is_idle) {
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
                let mut take = new_take(&start, self.project.source());
                take.setup.settings.fit = self.project.fit(Default::default());
                self.takes.begin(start, take);
                self.apply_choices();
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

    /// A logged take that turns out to be no trial gives its number back.
    fn end_take(&mut self, duration_s: Option<f64>) {
        self.follow_effort();
        let Some(entry) = &mut self.takes.running else { return };
        let is_logged = entry.start.is_logged();
        let is_trial = entry.is_trial();
        entry.is_undescribed = !is_logged && entry.trial().title().is_empty();
        if is_logged && !is_trial {
            entry.edit(|take| take.setup.trial.number = None);
        }
        let (trial, now_s) = (entry.trial(), duration_s.unwrap_or(entry.duration_s()));
        let is_tiring = is_trial && (is_logged || entry.progress.is_worth_keeping());
        if let Some([_, to_s]) = entry.progress.effort_span_s().filter(|_| is_tiring) {
            self.rest_clock.note_effort_until(&trial.participant, to_s, now_s);
        }
        self.rest_clock.note_end_of_take(now_s);
        self.takes.end(duration_s, &self.root);
        self.count_trial(&trial);
    }

    /// Before a take is saved by hand.
    fn number_if_unlogged(&mut self, id: TakeId) {
        let Some(entry) = self.takes.find(id) else { return };
        entry.is_undescribed = false;
        let (own, next) = (entry.trial(), self.study.trial());
        let is_due = own.number.is_none() && own.participant == next.participant;
        if is_due && !entry.start.is_logged() && entry.is_trial() {
            entry.edit(|take| take.setup.trial.number = next.number);
            self.count_trial(&next);
        }
    }

    /// Unless it has no number, or the next participant has been entered.
    fn count_trial(&mut self, trial: &Trial) {
        let mut study = lock(self.project.study());
        if let Some(number) = trial.number.filter(|_| trial.participant == study.participant.trim())
        {
            study.count_trial(number);
            self.saved_revision += 1;
        }
    }

    fn list(&mut self, take: ListedTake) {
        if take.duration_s >= LEAST_USEFUL_S {
            self.disk_jobs.start(DiskJob::Describe(vec![take.folder.clone()]));
            lock(self.project.takes()).add(take);
            self.saved_revision += 1;
        }
    }

    fn begin_mvc_attempt(&mut self, index: usize) {
        let first_muscle = self.muscles().first().copied();
        let Some((entry, pacing_input)) = self.takes.running.as_mut().zip(first_muscle) else {
            return self.refuse("No attempt can start, since no audio is coming in.");
        };
        if self.mvc.get_or_insert_default().begin_attempt(index, pacing_input) {
            self.notice = None;
            let now_s = entry.duration_s();
            entry.progress.note_mvc_attempt(now_s);
            entry.follow_project(&self.stored, &self.study, true);
        }
    }

    fn mark(&mut self, marker: Marker) {
        let Some(entry) = &mut self.takes.running else {
            return self.refuse("No marker was set, since no audio is coming in.");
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
            Command::Adopt { folder, shows } => {
                self.disk_jobs.start(DiskJob::Adopt { folder, shows })
            }
            Command::ClearUnderlay => self.underlay = None,
            Command::DescribeListed => {
                let listed = lock(self.project.takes()).newest_first().into_iter();
                let blank = listed.filter(|take| take.figures.is_none()).map(|take| take.folder);
                self.disk_jobs.start(DiskJob::Describe(blank.collect()));
            }
            Command::Relabel(take, trial) => self.disk_jobs.start(DiskJob::Relabel(take, trial)),
            Command::OpenReport(folder) => self.disk_jobs.start(DiskJob::OpenReport(folder)),
            Command::Compare(folders) => {
                self.disk_jobs.start(DiskJob::Compare { folders, below: self.root.path() });
                self.tell("Comparing the takes.");
            }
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
            Command::EndMvc(sheet) => {
                self.mvc = None;
                let keep = |sheet| DiskJob::KeepMvc { sheet, below: self.root.path() };
                sheet.map(keep).into_iter().for_each(|job| self.disk_jobs.start(job));
            }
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
        let described = entry.describe();
        let title = format!("{} ({:.0} s)", described.name(), described.duration_s);
        self.tell(format!("Saving {title}."));
        self.disk_jobs.start(DiskJob::Save { id, title, snapshot, below, name });
    }

    /// A take's folder has new labels, and maybe a new name.
    fn note_relabelling(&mut self, old_folder: &Path, take: ListedTake) {
        self.takes.ended.iter_mut().for_each(|entry| entry.note_relabelling(old_folder, &take));
        self.reopened.take_if(|reopened| reopened.folder == old_folder);
        if let Some((folder, _)) = self.underlay.as_mut().filter(|(folder, _)| folder == old_folder)
        {
            folder.clone_from(&take.folder);
        }
        let trial = take.trial.clone();
        lock(self.project.takes()).find(old_folder).into_iter().for_each(|own| *own = take.clone());
        self.saved_revision += 1;
        self.count_trial(&trial);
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
            Outcome::Saved { id, title, is_whole, folder, review_error, listed } => {
                listed.into_iter().for_each(|take| self.list(take));
                if let Some(entry) = self.takes.find(id) {
                    entry.note_saving(&folder, is_whole);
                }
                match (folder, review_error) {
                    (Ok(path), None) => self.tell(format!("Saved {title} in {}", path.display())),
                    (Ok(path), Some(error)) => self.refuse(format!(
                        "Saved {title} in {} without a review: {error}",
                        path.display()
                    )),
                    (Err(error), _) => self.refuse(format!("Not saved: {error}")),
                }
            }
            Outcome::Read { listed, reading, results } => self.take_in(listed, reading, *results),
            Outcome::Adopted { listed, shows } => {
                lock(self.project.takes()).add(listed.clone());
                self.saved_revision += 1;
                if shows {
                    self.disk_jobs.start(DiskJob::Read(listed, Reading::ToShow));
                }
            }
            // A path is listed with each letter typed, and the answers come in any order.
            Outcome::Listed(listing) if !self.wanted_listings.contains(&listing.path) => {}
            Outcome::Listed(listing) => self.listing = Some(Arc::new(listing)),
            Outcome::Described(takes) => {
                let mut list = lock(self.project.takes());
                for (folder, figures) in takes {
                    list.find(&folder)
                        .into_iter()
                        .for_each(|take| take.figures = Some(figures.clone()));
                }
                self.saved_revision += 1;
            }
            Outcome::Relabelled { old_folder, take } => self.note_relabelling(&old_folder, take),
            Outcome::Shown => {}
            Outcome::Done(text) => self.tell(text),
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
            feedback: self
                .takes
                .running
                .as_ref()
                .and_then(|it| running::feedback(it, &self.levels)),
            levels: running::quick_levels(&self.levels),
        };
        self.publisher.publish(view, shown);
    }

    /// Without what depends on the take in view.
    fn status(&self) -> Status {
        let running = self.takes.running.as_ref();
        let is_fresh = |(_, since): &&(Notice, Instant)| since.elapsed() < NOTICE_TIME;
        Status {
            has_audio: self.last_heard.is_some_and(|heard| heard.elapsed() < LONGEST_PAUSE),
            has_waiting_settings: self.link.has_waiting_config.load(Relaxed),
            rested_s: running::rested_s(running, &self.rest_clock, &self.study),
            has_rest: self.marks.has_rest(),
            has_reference: self.marks.reference().is_some(),
            hears_reference_tone: self.tone_watch.hears_reference(),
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
            ..running.map(running::status).unwrap_or_default()
        }
    }
}
