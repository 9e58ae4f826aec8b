//! Tables of several takes: finds results folders, and puts their comparison in place.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use myobench_results::Comparison;
use myobench_results::internal::{UNFINISHED_NOTE, holds_results, is_of_many_takes};
use myobench_review::threads::on_all_cores;

use crate::error::{About, unsuitable};
use crate::{Destination, Result, Staging};

/// Holds the place for the files of a comparison or a batch. They replace only their like.
pub fn claim_tables(destination: &Destination, names: &[&str]) -> Result<Staging> {
    if holds_results(&destination.folder) && names == Comparison::FILES {
        return Err(unsuitable(format!(
            "{} holds the results of a take, whose report is not replaced. Choose another folder",
            destination.folder.display()
        )));
    }
    let staging = Staging::new(destination, names)?;
    let mut paths = names.iter().map(|name| destination.folder.join(name));
    match paths.find(|path| path.exists() && !is_of_many_takes(path)) {
        Some(path) => Err(unsuitable(format!(
            "{} is no earlier result of Myobench's, and is never replaced. Choose another folder",
            path.display()
        ))),
        None => Ok(staging),
    }
}

/// Compares the results in `places`, each a results folder or a folder of them.
pub fn compare(places: &[PathBuf], destination: &Destination) -> Result<Comparison> {
    let staging = claim_tables(destination, Comparison::FILES)?;
    let mut folders = Vec::new();
    for place in places {
        folders.extend(results_in(place)?);
    }
    // A folder that is named twice is one take.
    let mut seen = HashSet::new();
    folders.retain(|folder| seen.insert(folder.canonicalize().unwrap_or_else(|_| folder.clone())));
    let named = folders.clone();
    folders.retain(|folder| !was_written_anew(folder, &named));
    let comparison = on_all_cores(|| Comparison::load(&folders))??;
    comparison.write(&staging.path())?;
    staging.commit()?;
    Ok(comparison)
}

/// Whether the whole of its take is in one of `others`.
fn was_written_anew(folder: &Path, others: &[PathBuf]) -> bool {
    std::fs::read_to_string(folder.join(UNFINISHED_NOTE)).is_ok_and(|note| {
        let successor = note.trim_end().rsplit(['/', '\\']).next().unwrap_or_default();
        others.iter().any(|other| other.ends_with(successor) && other != folder)
    })
}

fn results_in(place: &Path) -> Result<Vec<PathBuf>> {
    let name = place.display();
    if holds_results(place) {
        return Ok(vec![place.into()]);
    } else if place.is_file() {
        return Err(unsuitable(format!("{name} is a file, not a results folder")));
    }
    let entries = place.read_dir().and_then(|entries| entries.map(|it| Ok(it?.path())).collect());
    let mut folders: Vec<PathBuf> = entries.about(|| format!("cannot list {name}"))?;
    folders.retain(|folder| holds_results(folder));
    folders.sort();
    if folders.is_empty() {
        return Err(unsuitable(format!("{name} is no results folder, and holds none")));
    }
    Ok(folders)
}
