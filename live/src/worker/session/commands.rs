//! What the editor asks for, and what comes of it.

use std::path::PathBuf;
use std::sync::Arc;

use myobench_results::{Marker, Summary, Take};

use super::Session;
use crate::disk::{DiskJob, Outcome};
use crate::link::lock;
use crate::message::{Command, Reading, Request, TakeId};
use crate::study::ListedTake;
use crate::view::{Findings, Underlay};
use crate::worker::entry::Entry;
use crate::worker::reopened::Reopened;

impl Session {
    pub(super) fn obey(&mut self, command: Command) {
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

    pub(super) fn conclude(&mut self, outcome: Outcome) {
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
}
