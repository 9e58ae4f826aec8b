//! The worker's state, and what the audio thread's messages do to it.

mod commands;
mod feedback;
mod trials;
mod viewing;

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Instant;

use myobench_dsp::{Event, Role};
use myobench_results::Take;

use super::entry::Entry;
use super::levels::Levels;
use super::mvc::Mvc;
use super::previewer::Previewer;
use super::publisher::Publisher;
use super::recent::RecentTakes;
use super::reopened::Reopened;
use super::rest_check::RestCheck;
use crate::Project;
use crate::config::PerInput;
use crate::describe::{input_of, name_force, new_take};
use crate::disk::{DiskJobs, LogRoot};
use crate::link::{Link, lock};
use crate::message::{Landmark, Marks, Message, Request};
use crate::stored::Stored;
use crate::study::Study;
use crate::view::{Listing, Live, Notice, Underlay};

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
