//! Tables of several takes: finds results folders, and puts their comparison in place.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use myobench_results::Comparison;
use myobench_results::internal::holds_results;

use crate::error::{About, unsuitable};
use crate::{Destination, Result, Staging};

/// A batch's table of results begins so.
const BATCH_TABLE_START: &str = "file,folder,error,";

/// Whether a file is the `summary.csv` of a batch or of a comparison.
pub fn is_own_table(path: &Path) -> bool {
    let starts = [BATCH_TABLE_START, Comparison::TABLE_START];
    path.ends_with("summary.csv") && starts.iter().any(|start| begins_with(path, start))
}

/// Whether it is a file that begins with this text.
pub fn begins_with(path: &Path, text: &str) -> bool {
    let mut start = vec![0; text.len()];
    let mut read = || std::io::Read::read_exact(&mut std::fs::File::open(path)?, &mut start);
    path.is_file() && read().is_ok() && start == text.as_bytes()
}

/// Holds the place for a table of several takes, which is the first of the files with these
/// `names`. They replace only those that were written with such a table.
pub fn claim_table(destination: &Destination, names: &[&str]) -> Result<Staging> {
    let staging = Staging::new(destination, names)?;
    let mut paths = names.iter().map(|name| destination.folder.join(name));
    match paths.find(|path| path.exists()) {
        Some(path) if !is_own_table(&path) => Err(unsuitable(format!(
            "{} is no earlier result of Myobench's, and is never replaced. Choose another folder",
            path.display()
        ))),
        _ => Ok(staging),
    }
}

/// Compares the results in `places`, each a results folder or a folder of them.
pub fn compare(places: &[PathBuf], destination: &Destination) -> Result<Comparison> {
    if holds_results(&destination.folder) {
        return Err(unsuitable(format!(
            "{} holds the results of a take, whose report is not replaced. Choose another folder",
            destination.folder.display()
        )));
    }
    let staging = claim_table(destination, Comparison::FILES)?;
    let mut folders = Vec::new();
    for place in places {
        folders.extend(results_in(place)?);
    }
    // A folder that is named twice is one take.
    let mut seen = HashSet::new();
    folders.retain(|folder| seen.insert(folder.canonicalize().unwrap_or_else(|_| folder.clone())));
    let comparison = Comparison::load(&folders)?;
    comparison.write(&staging.path())?;
    staging.commit()?;
    Ok(comparison)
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
