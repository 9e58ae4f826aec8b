//! Hands the editor a new view, when one is watching and it would look different.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use super::entry::Entry;
use super::reopened::Reopened;
use crate::link::{Link, lock};
use crate::message::TakeId;
use crate::view::{Findings, Live, View};

const VIEW_INTERVAL: Duration = Duration::from_millis(25);
const FINDINGS_INTERVAL: Duration = Duration::from_millis(200);
/// Findings take longer as a take grows. They may use a tenth of the time.
const FINDINGS_REST: u32 = 10;

/// What findings were made from.
#[derive(Clone, Copy, PartialEq)]
struct Basis {
    id: TakeId,
    revision: u64,
    zoom_s: Option<[f64; 2]>,
}

/// The take in view.
#[derive(Clone, Copy)]
pub enum Shown<'a> {
    Recent(&'a Entry),
    Reopened(&'a Reopened),
}

impl Shown<'_> {
    pub fn id(self) -> TakeId {
        match self {
            Self::Recent(entry) => entry.id,
            Self::Reopened(take) => take.id,
        }
    }

    fn revision(self) -> u64 {
        match self {
            Self::Recent(entry) => lock(&entry.record).revision,
            Self::Reopened(take) => take.revision,
        }
    }

    fn findings(self, zoom_s: Option<[f64; 2]>) -> Findings {
        let entry = match self {
            Self::Recent(entry) => entry,
            Self::Reopened(it) => return Findings::of_saved(&it.take, it.summary.clone(), zoom_s),
        };
        let mut record = lock(&entry.record);
        let review_problem = record.review_problem();
        let with_array = record.recorder.array.is_some().then(|| record.recorder.live());
        let (live, reviewed) = record.live_and_reviewed();
        Findings::of(with_array.as_ref().unwrap_or(live), reviewed, review_problem, zoom_s)
    }
}

pub struct Publisher {
    link: Arc<Link>,
    pub zoom_s: Option<[f64; 2]>,
    pub has_live_changed: bool,
    findings: Option<(Basis, Arc<Findings>)>,
    next_view: Instant,
    next_findings: Instant,
}

impl Publisher {
    pub fn new(link: Arc<Link>) -> Self {
        Self {
            link,
            zoom_s: None,
            has_live_changed: false,
            findings: None,
            next_view: Instant::now(),
            next_findings: Instant::now(),
        }
    }

    /// A click is answered at once.
    pub fn hurry(&mut self) {
        self.next_view = Instant::now();
        self.next_findings = self.next_view;
    }

    pub fn is_due(&self) -> bool {
        Instant::now() >= self.next_view && self.link.is_watched.swap(false, Relaxed)
    }

    /// `view` has all but the findings, which are made here.
    pub fn publish(&mut self, mut view: View, shown: Option<Shown>) {
        self.next_view = Instant::now() + VIEW_INTERVAL;
        let is_all_silence = |shown: &Shown| {
            matches!(shown, Shown::Recent(entry) if !entry.has_signal)
                && !view.live.iter().any(Live::has_signal)
        };
        self.update_findings(shown.filter(|shown| !is_all_silence(shown)));
        view.findings = self.findings.as_ref().map(|(_, findings)| findings.clone());
        let has_live_changed =
            std::mem::take(&mut self.has_live_changed) && view.findings.is_some();
        let last = lock(&self.link.view).clone();
        let address = |findings: &Option<Arc<Findings>>| findings.as_ref().map(Arc::as_ptr);
        if has_live_changed
            || view.status != last.status
            || address(&view.findings) != address(&last.findings)
        {
            *lock(&self.link.view) = Arc::new(view);
        }
    }

    fn update_findings(&mut self, shown: Option<Shown>) {
        let Some(shown) = shown else { return self.findings = None };
        let last = self.findings.as_ref().map(|(basis, _)| *basis);
        let is_same_take = last.is_some_and(|last| last.id == shown.id());
        if last.is_some() && !is_same_take {
            self.zoom_s = None;
        }
        let basis = Basis { id: shown.id(), revision: shown.revision(), zoom_s: self.zoom_s };
        let now = Instant::now();
        if last != Some(basis) && (now >= self.next_findings || !is_same_take) {
            self.findings = Some((basis, Arc::new(shown.findings(self.zoom_s))));
            self.next_findings = now + FINDINGS_INTERVAL.max(FINDINGS_REST * now.elapsed());
        }
    }
}
