//! Surveys a whole take, and measures it again with what was learned.
//!
//! ```text
//! kept signal -> survey and clean -> structure -> the same meters -> choose the frames
//! ```
//!
//! Each finding is one module with its own test signal, and works on a slice. `survey` hands them
//! the take in stretches, so that memory does not grow with it. A channel in which nothing is found
//! keeps its live results, bit for bit.

mod chain;
mod converter;
mod correlate;
mod damage;
mod filter;
mod heartbeat;
mod hum;
mod impacts;
mod input_flags;
mod low_pass;
mod muscle;
mod not_the_muscle;
mod numbers;
mod resources;
mod rest;
mod second_pass;
mod series;
mod sinc;
mod spans;
mod stretch;
mod structure;
mod survey;
mod switch;
mod twins;
mod vector;

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::atomic::AtomicBool;

use myobench_dsp::Role;
use myobench_results::{Folder, RESULT_FILES, Row, SharedRepetitions, Summary, Take};
use rayon::prelude::*;

use crate::error::unsuitable;
use crate::kept::Spill;
use crate::{KeptSignal, Result, Staging};
pub(crate) use input_flags::InputFlags;
use muscle::Muscle;
pub(crate) use resources::on_all_cores;
use resources::{cores_for, keep_freed_memory};
use second_pass::SecondPass;
use structure::Layout;
use switch::Switch;

/// A take that is to be reviewed, as its `settings.review` ask.
#[derive(Clone, Copy)]
pub struct Reviewer<'a> {
    /// Its live results. Its channels are the first muscles of `kept`, in order.
    pub live: &'a Take,
    /// Its signal.
    pub kept: &'a KeptSignal,
    /// Whether `live` is all that the meters gave up to the end of the take. If the take goes on,
    /// or was read back from disk, every channel is measured again.
    pub is_live_whole: bool,
    /// Once this is set, the review soon ends with [`Error::Cancelled`](crate::Error::Cancelled).
    pub cancel: &'a AtomicBool,
}

/// Reviews a whole take whose `folder` is still being written. If all its rows stand, none is copied.
/// The caller must be within [`on_all_cores`].
pub(crate) fn finish_folder(mut folder: Folder, live: &Take, kept: KeptSignal) -> Result<Summary> {
    let cancel = &AtomicBool::new(false);
    let reviewer = Reviewer { live, kept: &kept, is_live_whole: true, cancel };
    let (take, passes) = reviewer.survey()?;
    if passes.iter().all(Option::is_none) {
        // Giving a long signal's memory and file back takes a while.
        return Ok(rayon::join(|| folder.finish(&take), || drop(kept)).0?);
    }
    folder.flush()?;
    let path = folder.path().to_owned();
    drop(folder);
    Ok(reviewer.revise(&path, take, &passes)?.1)
}

impl Reviewer<'_> {
    /// The reviewed take.
    pub fn in_memory(self) -> Result<Take> {
        on_all_cores(|| {
            let (mut take, passes) = self.survey()?;
            self.measure(&mut take, &passes, |_| Ok(()))?;
            Ok(take)
        })
    }

    /// Also replaces the live results in `folder`, whose tables must be flushed. They stay as they
    /// are if anything fails.
    pub fn in_folder(self, folder: &Path) -> Result<(Take, Summary)> {
        on_all_cores(|| {
            let (take, passes) = self.survey()?;
            self.revise(folder, take, &passes)
        })
    }

    fn revise(
        &self,
        folder: &Path,
        mut take: Take,
        passes: &[Option<SecondPass>],
    ) -> Result<(Take, Summary)> {
        let staging = Staging::new(folder, RESULT_FILES, true)?;
        let mut revised = Folder::revise(staging.path(), folder, &take)?.holding_frames_back();
        self.measure(&mut take, passes, |row| Ok(revised.append(row)?))?;
        let summary = revised.finish(&take)?;
        Switch(self.cancel).check()?;
        staging.commit().map(|()| (take, summary))
    }

    /// The take with what was found, and without the results of channels that get a second pass.
    fn survey(&self) -> Result<(Take, Vec<Option<SecondPass>>)> {
        let settings = &self.live.setup.settings;
        let analysis = settings.analysis();
        let mut analysis =
            analysis.ok_or_else(|| unsuitable("its settings need a newer Myobench"))?;
        analysis.full_scale_known = self.kept.full_scale_known();
        let channels = &self.live.channels;
        let signals: Vec<_> = self.kept.signals(Role::is_muscle).take(channels.len()).collect();
        if signals.len() < channels.len() {
            return Err(unsuitable("the kept signal lacks a channel of the take"));
        }
        let spill = Spill::default();
        keep_freed_memory();
        let survey = |index: usize, shared: Option<&Layout>| {
            let (live, (kept, rate_hz)) = (&channels[index], signals[index]);
            let is_live_whole = self.is_live_whole && self.live.dropped_frames == 0;
            let cores = cores_for(index, channels.len());
            let muscle =
                Muscle { live, settings, analysis, kept, rate_hz, is_live_whole, cores, shared };
            muscle.survey(&spill, Switch(self.cancel)).map(|outcome| (index, outcome))
        };
        let mut outcomes = BTreeMap::new();
        let shared = match &settings.shared_repetitions {
            Some(SharedRepetitions::Channel(number)) => {
                let leader = channels.iter().position(|channel| channel.info.channel == *number);
                let missing = || {
                    unsuitable(format!(
                        "channel {number} sets the repetitions, and is not analyzed"
                    ))
                };
                let (index, outcome) = survey(leader.ok_or_else(missing)?, None)?;
                Some(outcomes.entry(index).or_insert(outcome).layout.clone())
            }
            Some(SharedRepetitions::Table(spans_s)) => {
                Some(Layout::of_repetitions(spans_s, self.kept.duration_s()))
            }
            _ => None,
        };
        // In order, so that the channels with cores to spare come last.
        let others = (0..channels.len()).filter(|index| !outcomes.contains_key(index)).par_bridge();
        let others = others.map(|index| survey(index, shared.as_ref()));
        outcomes.extend(others.collect::<Result<Vec<_>>>()?);
        let twins = twins::find(channels, &signals)?;

        let mut take = self.live.clone();
        take.setup.settings.review.get_or_insert_default();
        let mut passes = Vec::new();
        for ((channel, outcome), twin) in
            take.channels.iter_mut().zip(outcomes.into_values()).zip(twins)
        {
            channel.begin_review(outcome.review);
            channel.warnings.extend(outcome.warnings.into_iter().chain(twin));
            passes.push(outcome.second_pass);
        }
        Ok((take, passes))
    }

    /// All channels advance by a block side by side, and then their rows are written in order.
    fn measure(
        &self,
        take: &mut Take,
        passes: &[Option<SecondPass>],
        mut write: impl FnMut(&Row) -> Result<()>,
    ) -> Result<()> {
        let settings = &self.live.setup.settings;
        let running = passes
            .iter()
            .enumerate()
            .filter_map(|(index, pass)| Some(pass.as_ref()?.start().map(|meters| (index, meters))));
        let mut running = running.collect::<Result<Vec<_>>>()?;
        while !running.is_empty() {
            Switch(self.cancel).check()?;
            let blocks = running.par_iter_mut().map(|(_, meters)| meters.advance(settings));
            let blocks = blocks.collect::<Result<Vec<_>>>()?;
            for (&(index, _), events) in running.iter().zip(blocks) {
                let mut rows = events.iter().filter_map(|event| take.push(index, event));
                rows.try_for_each(|row| write(&row))?;
            }
            running.retain(|(_, meters)| !meters.is_done());
        }
        Ok(())
    }
}
