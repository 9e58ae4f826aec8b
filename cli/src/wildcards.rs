//! Expands `*`, `?` and `**`, which Windows' shells leave to the program.

use std::collections::{HashSet, VecDeque};
use std::path::{Component, Path, PathBuf, is_separator};

use anyhow::{Context, Result, ensure};
use glob::{MatchOptions, Pattern};

const OPTIONS: MatchOptions = MatchOptions {
    case_sensitive: !cfg!(windows),
    require_literal_separator: true,
    require_literal_leading_dot: true,
};

/// In order. A name that exists is no pattern.
pub fn matches(argument: &Path) -> Result<Vec<PathBuf>> {
    let is_pattern = |text: &&str| text.contains(['*', '?']) && !argument.exists();
    let Some(pattern) = argument.to_str().filter(is_pattern) else {
        return Ok(vec![argument.into()]);
    };
    // The crate's own walk follows links in circles.
    let mut paths = vec![PathBuf::new()];
    let mut parts = argument.components().peekable();
    while let Some(part) = parts.next() {
        let name = part.as_os_str().to_string_lossy();
        paths = match part {
            Component::Normal(_) if name == "**" => {
                let below = folders_below(&paths)?;
                if parts.peek().is_some() { [paths, below].concat() } else { below }
            }
            Component::Normal(_) if name.contains(['*', '?']) => {
                // Brackets are common in names, and are no wildcards on Windows.
                let wanted = Pattern::new(&name.replace('[', "[[]"));
                let wanted = wanted.with_context(|| format!("{pattern} is no valid pattern"))?;
                let found = paths.iter().map(|folder| entries(folder, &wanted));
                found.collect::<Result<Vec<_>>>()?.concat()
            }
            _ => paths.iter().map(|path| path.join(part)).collect(),
        };
    }
    let wants_folders = pattern.ends_with(is_separator);
    paths
        .retain(|path| if wants_folders { path.is_dir() } else { path.symlink_metadata().is_ok() });
    paths.sort();
    paths.dedup();
    ensure!(!paths.is_empty(), "no file matches {pattern}");
    Ok(paths)
}

/// The empty path is the working folder.
fn place_of(path: &Path) -> PathBuf {
    Path::new(".").join(path)
}

/// Empty if `folder` is none.
fn entries(folder: &Path, wanted: &Pattern) -> Result<Vec<PathBuf>> {
    if !place_of(folder).is_dir() {
        return Ok(Vec::new());
    }
    let names = place_of(folder)
        .read_dir()
        .and_then(|entries| entries.map(|entry| Ok(entry?.file_name())).collect());
    let mut names: Vec<_> = names.with_context(|| format!("cannot list {}", folder.display()))?;
    names.retain(|name| wanted.matches_with(&name.to_string_lossy(), OPTIONS));
    names.sort();
    Ok(names.iter().map(|name| folder.join(name)).collect())
}

/// Each once, however many links lead to it, and by its own name if that is below one of `tops`.
fn folders_below(tops: &[PathBuf]) -> Result<Vec<PathBuf>> {
    let any = Pattern::new("*")?;
    let mut waiting: VecDeque<_> = tops.iter().map(|top| (top.clone(), false)).collect();
    let mut seen = HashSet::new();
    let mut found = Vec::new();
    while let Some((folder, is_below)) = waiting.pop_front() {
        if !place_of(&folder).canonicalize().is_ok_and(|real| seen.insert(real)) {
            continue;
        }
        for path in entries(&folder, &any)?.into_iter().filter(|path| path.is_dir()) {
            if path.is_symlink() {
                waiting.push_back((path, true))
            } else {
                waiting.push_front((path, true))
            }
        }
        found.extend(is_below.then_some(folder));
    }
    Ok(found)
}
