//! The folders of many recordings' results: their names, and where outdated ones go.

use std::collections::{HashMap, HashSet};
use std::fs;
use std::path::{Component, Path, PathBuf};

use myobench_results::{Comparison, Trial, safe_folder_name};

use crate::Result;
use crate::error::About;

/// The folder for results that the last run did not renew.
pub const EARLIER: &str = "earlier-batches";

/// The trial and a file's name without its extension, fit to name a folder on any system.
pub fn folder_name(input: &Path, trial: &Trial) -> String {
    named_after(&[], input, trial)
}

fn named_after(parents: &[String], input: &Path, trial: &Trial) -> String {
    let stem = input.file_stem().unwrap_or_default().to_string_lossy().into();
    let name = safe_folder_name(&[parents, &[stem]].concat().join("_"));
    trial.folder_name(if name.is_empty() { "recording" } else { &name })
}

/// One for each recording, unique also on systems that ignore letter case. Those that would be the
/// same get the names of the folders that tell their files apart, and failing that a number.
pub fn folder_names(recordings: &[(&Path, &Trial)]) -> Vec<String> {
    let mut names: Vec<_> =
        recordings.iter().map(|(file, trial)| folder_name(file, trial)).collect();
    let mut namesakes: HashMap<String, Vec<usize>> = HashMap::new();
    for (index, name) in names.iter().enumerate() {
        namesakes.entry(name.to_lowercase()).or_default().push(index);
    }
    for indices in namesakes.into_values().filter(|indices| indices.len() > 1) {
        let parents = without_shared_ends(indices.iter().map(|&at| parents_of(recordings[at].0)));
        for (index, parents) in indices.into_iter().zip(parents) {
            names[index] = named_after(&parents, recordings[index].0, recordings[index].1);
        }
    }
    let reserved = Comparison::FILES.iter().chain([&EARLIER, &crate::study::LEDGER]);
    let mut taken: HashSet<_> = reserved.map(|&name| String::from(name)).collect();
    let unique = |plain: String| {
        let numbered = (2..).map(|number| format!("{plain}-{number}"));
        let mut candidates = [plain.clone()].into_iter().chain(numbered);
        candidates.find(|name| taken.insert(name.to_lowercase())).unwrap_or_default()
    };
    names.into_iter().map(unique).collect()
}

fn parents_of(file: &Path) -> Vec<String> {
    let parent = file.parent().filter(|parent| !parent.as_os_str().is_empty());
    let parent = parent.unwrap_or(Path::new("."));
    let parent = parent.canonicalize().unwrap_or_else(|_| parent.into());
    let names = parent.components().filter(|part| matches!(part, Component::Normal(_)));
    names.map(|name| name.as_os_str().to_string_lossy().into()).collect()
}

/// Without what all of them begin with, and what all end with.
fn without_shared_ends(paths: impl Iterator<Item = Vec<String>>) -> Vec<Vec<String>> {
    let mut paths: Vec<_> = paths.collect();
    for _end in 0..2 {
        let is_shared = |&at: &usize| paths.iter().all(|path| path.get(at) == paths[0].get(at));
        let shared = (0..paths[0].len()).take_while(is_shared).count();
        for path in &mut paths {
            path.drain(..shared);
            path.reverse();
        }
    }
    paths
}

/// Moves results to where no comparison counts them, and returns that place. They are kept, since
/// they may be all that is left of a recording.
pub fn set_aside(out: &Path, folder: &str) -> Result<PathBuf> {
    let place = out.join(EARLIER);
    let numbered = (2..).map(|number| format!("{folder}-{number}"));
    let mut paths =
        [folder.into()].into_iter().chain(numbered).map(|name: String| place.join(name));
    let to = paths.find(|path| !path.exists()).unwrap_or_default();
    let moved = fs::create_dir_all(&place).and_then(|()| fs::rename(out.join(folder), &to));
    moved.about(|| format!("cannot move earlier results to {}", to.display()))?;
    Ok(to)
}
