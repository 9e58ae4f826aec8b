//! Gathers the editor's view.

use std::time::{Duration, Instant};

use super::Session;
use crate::link::lock;
use crate::view::{LogSign, Notice, Status, View};
use crate::worker::entry::Entry;
use crate::worker::mvc::Mvc;
use crate::worker::previewer::Previewer;
use crate::worker::publisher::Shown;
use crate::worker::reopened::Reopened;

const NOTICE_TIME: Duration = Duration::from_secs(12);
/// Longer than any host's buffer.
const LONGEST_PAUSE: Duration = Duration::from_secs(1);

impl Session {
    pub(super) fn publish(&mut self) {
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
}
