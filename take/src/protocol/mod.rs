//! The standard test of a fatigue meter (DeAngelis, Gilmore and De Luca 1990).

mod answers;
mod measures;
mod own;
mod reaper;
mod scorecard;
mod track_project;
mod tracks;
mod verdict;

use std::path::Path;

use rayon::prelude::*;

use crate::error::unsuitable;
use crate::{Destination, Result, Staging, render};
use answers::Meter;
pub use track_project::TrackProject;
use tracks::Family;

/// Writes the tracks with their truth, and the Reaper projects. Returns how many tracks there are.
pub fn write(folder: &Path, rate_hz: u32, replaces: bool) -> Result<usize> {
    let tests = tracks::all()?;
    let projects = reaper::projects()?;
    let tracks = tests.iter().flat_map(|test| test.paths(Path::new("")).all());
    let names: Vec<_> = tracks.chain(projects.iter().map(|(name, _)| name.into())).collect();
    let staging = Staging::new(&Destination { folder: folder.into(), replaces }, &names)?;
    tests.par_iter().try_for_each(|test| {
        render::write(&test.paths(&staging.path()).wav, &test.track, rate_hz).map(drop)
    })?;
    projects.iter().try_for_each(|(name, text)| std::fs::write(staging.path().join(name), text))?;
    staging.commit()?;
    Ok(tests.len())
}

/// Scores the meter whose `answers` are in a folder, or else Myobench's own, on the tracks in
/// `folder`. Writes the scorecard to `out`, and returns it in Markdown. `warn` is told of each
/// answer that cannot be scored.
pub fn score(
    folder: &Path,
    answers: Option<&Path>,
    out: &Path,
    replaces: bool,
    warn: impl FnMut(&String),
) -> Result<String> {
    let staging = Staging::new(&Destination { folder: out.into(), replaces }, &scorecard::FILES)?;
    let mut tests = tracks::all()?;
    // A folder from an earlier release lacks the later families. One that has some must have all.
    for family in [Family::Messy, Family::Person] {
        if !tests.iter().any(|test| test.family == family && test.paths(folder).truth.exists()) {
            tests.retain(|test| test.family != family);
        }
    }
    let truths =
        tests.iter().map(|test| answers::truth(test, folder)).collect::<Result<Vec<_>>>()?;
    let meters = match answers {
        Some(answers) => vec![Meter::read(answers, &tests)?],
        None => own::meters(folder, &tests)?,
    };
    meters.iter().flat_map(|meter| &meter.problems).for_each(warn);
    if !meters.iter().any(|meter| meter.answers.iter().any(Option::is_some)) {
        return Err(unsuitable("there is no answer to score"));
    }
    let table = scorecard::write(&staging.path(), &tests, &truths, &meters)?;
    staging.commit()?;
    Ok(table)
}
