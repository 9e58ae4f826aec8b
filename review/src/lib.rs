//! Surveys a whole take, and measures it with what was learned. It knows no folder.
//!
//! ```text
//! kept signal -> survey and clean -> structure -> the same meters
//! ```
//!
//! Each finding is one module with its own test signal, and works on a slice. `survey` hands them
//! the take in stretches, so that memory does not grow with it. A channel in which nothing is found
//! is measured only once: its live rows are its final ones.
//!
//! This crate is internal. Its API may change in any release.

#![forbid(unsafe_code)]

mod chain;
mod cleaned;
mod converter;
mod correlate;
mod damage;
mod error;
mod filter;
mod heartbeat;
mod hum;
mod impacts;
mod kept;
mod low_pass;
mod muscle;
mod not_the_muscle;
mod numbers;
mod rest;
mod second_pass;
mod series;
mod sinc;
mod spans;
mod stretch;
mod structure;
mod survey;
pub mod threads;
mod twins;
mod vector;

use std::collections::BTreeMap;

use myobench_results::{SharedRepetitions, Take};
use rayon::prelude::*;

pub use cleaned::CleanedSignal;
pub use error::{Error, Result};
pub use kept::{KeptInput, KeptSignal, Marks};
use muscle::Muscle;
use structure::Layout;
use threads::{Cancel, cores_for, keep_freed_memory, on_all_cores};

/// The take as its `settings.review` ask. The channels of `live` are the first muscles of `kept`.
///
/// `is_live_whole` says that `live` is all that the meters gave up to the end of the take. If it
/// goes on, or was read back from disk, every channel is measured again.
///
/// If the take's setup has a `cleaned_rate_hz`, each channel's cleaned signal comes with it.
pub fn review(
    live: &Take,
    kept: &KeptSignal,
    is_live_whole: bool,
    cancel: Cancel,
) -> Result<(Take, Vec<CleanedSignal>)> {
    let is_live_whole = is_live_whole && live.dropped_frames == 0;
    on_all_cores(|| review_in_pool(live, kept, is_live_whole, cancel))?
}

fn review_in_pool(
    live: &Take,
    kept: &KeptSignal,
    is_live_whole: bool,
    cancel: Cancel,
) -> Result<(Take, Vec<CleanedSignal>)> {
    let Take { setup, channels, .. } = live;
    let mut analysis = setup.settings.analysis().ok_or(Error::NewerSettings)?;
    analysis.full_scale_known = kept.full_scale_known();
    let inputs: Vec<_> = kept.muscles().take(channels.len()).collect();
    if inputs.len() < channels.len() {
        return Err(Error::ChannelMissing);
    }
    keep_freed_memory();
    let review = |index: usize, shared: Option<&Layout>| {
        let (live, kept) = (&channels[index], inputs[index]);
        let cores = cores_for(index, channels.len());
        let muscle = Muscle { live, setup, analysis, kept, is_live_whole, cores, shared };
        muscle.review(cancel).map(|reviewed| (index, reviewed))
    };
    let mut reviewed = BTreeMap::new();
    let shared = match &setup.settings.shared_repetitions {
        Some(SharedRepetitions::Channel(number)) => {
            let leader = channels.iter().position(|channel| channel.info.channel == *number);
            let (index, leader) = review(leader.ok_or(Error::LeaderMissing(*number))?, None)?;
            Some(reviewed.entry(index).or_insert(leader).layout.clone())
        }
        Some(SharedRepetitions::Table(spans_s)) => {
            Some(Layout::of_repetitions(spans_s, kept.duration_s()))
        }
        _ => None,
    };
    // In order, so that the channels with cores to spare come last.
    let others = (0..channels.len()).filter(|index| !reviewed.contains_key(index)).par_bridge();
    reviewed
        .extend(others.map(|index| review(index, shared.as_ref())).collect::<Result<Vec<_>>>()?);

    let mut take = live.clone();
    take.setup.settings.review.get_or_insert_default();
    let cleaned = reviewed.values_mut().filter_map(|muscle| muscle.cleaned.take()).collect();
    take.channels = reviewed.into_values().map(|reviewed| reviewed.channel).collect();
    for (channel, twin) in take.channels.iter_mut().zip(twins::find(channels, &inputs)?) {
        channel.warnings.extend(twin);
    }
    Ok((take, cleaned))
}
