//! A take of the project's list that was read back from its folder.

use std::path::PathBuf;

use myobench_results::{Summary, Take};

use crate::message::TakeId;
use crate::view::EndedTake;

pub struct Reopened {
    pub id: TakeId,
    pub folder: PathBuf,
    pub began: String,
    pub take: Take,
    /// The folder's own, since the tables do not hold all that it says.
    pub summary: Summary,
    /// Counts the changes to what the editor would show.
    pub revision: u64,
}

impl Reopened {
    /// Only in the editor. The folder stays as it is.
    pub fn set_span(&mut self, span_s: Option<[f64; 2]>) {
        self.take.setup.settings.fit.span_s = span_s;
        let refitted = self.take.summary();
        self.summary.setup = refitted.setup;
        for (channel, refitted) in self.summary.channels.iter_mut().zip(refitted.channels) {
            channel.fatigue = refitted.fatigue;
            channel.sets = refitted.sets;
            channel.no_trend = refitted.no_trend;
            channel.repetitions = refitted.repetitions;
            channel.judge();
        }
        self.revision += 1;
    }

    pub fn describe(&self) -> EndedTake {
        EndedTake {
            id: self.id,
            began: self.began.clone(),
            title: self.summary.setup.trial.title(),
            duration_s: self.summary.duration_s,
            is_on_disk: true,
            has_changed: false,
        }
    }
}
