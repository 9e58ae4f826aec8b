//! The take that runs and those before it: which are kept, and which is in view.

use myobench_results::{Take, Trial};

use super::entry::Entry;
use crate::disk::{Log, LogRoot};
use crate::link::lock;
use crate::message::{Logging, Start, TakeId};
use crate::record::SharedRecord;
use crate::study::ListedTake;

const MOST_TAKES: usize = 40;
const MOST_BYTES: usize = 150_000_000;

#[derive(Default)]
pub struct RecentTakes {
    pub running: Option<Entry>,
    /// Oldest first.
    pub ended: Vec<Entry>,
    /// Those of ended takes that are still at work, even if the take is no longer kept.
    logs: Vec<(Log, SharedRecord)>,
    last_start: Option<Start>,
    /// An ended take that is shown in place of the running one.
    in_view: Option<TakeId>,
    is_view_chosen: bool,
    count: u64,
    /// The name of the last take's second, and how many takes have begun in it.
    last_second: (String, u32),
}

impl RecentTakes {
    /// The last one must have been ended.
    pub fn begin(&mut self, start: Start, mut take: Take) {
        take.setup.trial.recorded_at = Some(Trial::now());
        self.choose_view(&start);
        self.last_start = Some(start);
        let now = jiff::ZonedDateTime::now();
        let name = self.name_in(now.strftime("take-%Y-%m-%d_%H-%M-%S").to_string());
        let began = now.strftime("%H:%M:%S").to_string();
        self.running = Some(Entry::new(self.new_id(), start, take, name, began));
    }

    pub fn new_id(&mut self) -> TakeId {
        self.count += 1;
        TakeId(self.count)
    }

    /// Logs make their folders in any order, so the takes of one second are numbered here. Those
    /// that left no folder need no number.
    fn name_in(&mut self, second: String) -> String {
        if self.last_second.0 != second {
            self.last_second = (second, 0);
        }
        match &self.last_second {
            (second, 0) => second.clone(),
            (second, earlier) => format!("{second}-{}", earlier + 1),
        }
    }

    pub fn end(&mut self, duration_s: Option<f64>, root: &LogRoot) {
        let Some(mut entry) = self.running.take() else { return };
        // One that was kept at the last moment has had no frame since.
        if entry.has_signal {
            entry.start_log(root);
        }
        entry.end(duration_s);
        let log = entry.log.take();
        self.last_second.1 += u32::from(log.is_some());
        let is_kept = entry.has_signal;
        if !is_kept {
            entry.give_up_log();
        }
        self.logs.extend(log.map(|log| (log, entry.record.clone())));
        if is_kept {
            self.ended.push(entry);
            self.make_room();
        }
    }

    /// The oldest go first, but none that is an effort and only in memory while another could.
    fn make_room(&mut self) {
        while self.ended.len() > MOST_TAKES
            || self.ended.iter().map(Entry::size_bytes).sum::<usize>() > MOST_BYTES
        {
            let earlier = &self.ended[..self.ended.len() - 1];
            let is_precious = |entry: &Entry| entry.is_substantial() && !entry.is_on_disk();
            let first_to_go = (0..earlier.len())
                .filter(|&index| Some(earlier[index].id) != self.in_view)
                .min_by_key(|&index| is_precious(&earlier[index]));
            let Some(index) = first_to_go else { return };
            self.ended.remove(index).give_up_log();
        }
    }

    fn choose_view(&mut self, next: &Start) {
        let Some(last) = self.last_start else { return };
        let starts_logging = next.is_logged() && !last.is_logged();
        let starts_rolling = next.position.is_some() && last.position.is_none();
        if self.is_view_chosen && !starts_logging && !starts_rolling {
            return;
        }
        let stops_logging = last.is_logged() && !next.is_logged();
        let stops_rolling = last.position.is_some() && next.position.is_none();
        if stops_logging || (stops_rolling && !starts_logging) {
            // A stray Play does not displace the take before it.
            let mut deliberate = self.ended.iter().rev().filter(|it| it.start.is_deliberate());
            let substantial = deliberate.clone().find(|it| it.is_substantial());
            self.in_view = substantial.or(deliberate.next()).map(|entry| entry.id);
        } else if next.is_deliberate() {
            self.in_view = None;
        }
        self.is_view_chosen = false;
    }

    /// Logs the take that runs from now on, and brings it into view.
    pub fn begin_logging(&mut self, logging: Logging) {
        if let Some(entry) = &mut self.running {
            entry.begin_logging(logging);
            self.last_start = Some(entry.start);
            self.show(None);
        }
    }

    /// Lets the take that runs stay in view after its end, unless another is being looked at.
    pub fn linger_on_running(&mut self) {
        self.in_view = self.in_view.or(self.running.as_ref().map(|entry| entry.id));
    }

    /// `None` is the take that runs.
    pub fn show(&mut self, id: Option<TakeId>) {
        self.in_view = id;
        self.is_view_chosen = id.is_some();
    }

    /// Newest first.
    pub fn all(&self) -> impl Iterator<Item = &Entry> {
        self.running.iter().chain(self.ended.iter().rev())
    }

    pub fn find(&mut self, id: TakeId) -> Option<&mut Entry> {
        self.running.iter_mut().chain(&mut self.ended).find(|entry| entry.id == id)
    }

    pub fn shown(&self) -> Option<&Entry> {
        self.all().find(|entry| Some(entry.id) == self.in_view).or(self.all().next())
    }

    /// The take that runs and the one in view.
    pub fn current_mut(&mut self) -> impl Iterator<Item = &mut Entry> {
        let shown = self.shown().map(|entry| entry.id);
        let ended = self.ended.iter_mut().filter(move |entry| Some(entry.id) == shown);
        self.running.iter_mut().chain(ended)
    }

    /// Returns the takes whose logs have come to a good end.
    pub fn reap_logs(&mut self) -> Vec<ListedTake> {
        let reap = |(log, record): (Log, SharedRecord)| {
            log.join();
            let record = lock(&record);
            let log = record.log.as_ref().filter(|log| log.is_complete)?;
            ListedTake::new(log.folder.as_ref()?, &record.recorder.take)
        };
        self.logs.extract_if(.., |(log, _)| log.is_over()).filter_map(reap).collect()
    }

    pub fn has_logs(&self) -> bool {
        !self.logs.is_empty()
    }

    /// Whether an ended take is on its way to a disk that works.
    pub fn is_writing(&self) -> bool {
        self.logs.iter().any(|(_, record)| {
            let record = lock(record);
            let Some(log) = &record.log else { return false };
            !log.has_stalled() && (log.must_give_up || !log.has_failed_to_finish)
        })
    }

    pub fn give_up_logs(&self) {
        self.ended.iter().for_each(Entry::give_up_log);
        self.logs.iter().for_each(|(log, _)| log.wake());
    }
}
