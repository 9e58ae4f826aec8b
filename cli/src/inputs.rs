//! Turns folders and wildcards into the recordings that they stand for.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use myobench_results::RESULT_FILES;
use myobench_results::internal::is_of_many_takes;
use myobench_take::file::LoggedTake;
use myobench_take::folders::EARLIER;
use myobench_take::study::LEDGER;

use crate::commands::study::is_template;
use crate::output::tell;
use crate::wildcards::matches;

/// Endings of files that lie beside recordings. Some have numbers in them, or are ZIP archives.
const OTHER_ENDINGS: [&str; 28] = [
    ".truth.csv",
    ".bursts.csv",
    ".firings.csv",
    ".md",
    ".pdf",
    ".doc",
    ".docx",
    ".pptx",
    ".odt",
    ".html",
    ".xml",
    ".json",
    ".ini",
    ".png",
    ".jpg",
    ".jpeg",
    ".svg",
    ".mp4",
    ".mov",
    ".zip",
    ".py",
    ".ipynb",
    ".m",
    ".r",
    ".rpp",
    ".reapeaks",
    ".ardour",
    "thumbs.db",
];
const MOST_LISTED: usize = 20;
const A_FOLDER: &str = "a folder";

/// The recordings that the arguments name. A file that is named outright is never passed over,
/// and a logged take stays a folder.
pub fn expand(arguments: &[PathBuf]) -> Result<Vec<PathBuf>> {
    let mut recordings = Vec::new();
    for argument in arguments {
        for path in matches(argument)? {
            if path.is_dir() && !LoggedTake::is_at(&path) {
                let (found, others) = sorted_out(&path)?;
                tell_of(&path, &others, &tell);
                recordings.extend(found);
            } else {
                recordings.push(path);
            }
        }
    }
    let named: Vec<_> = arguments.iter().map(|it| it.display().to_string()).collect();
    ensure!(!recordings.is_empty(), "there is no recording in {}", named.join(", "));
    Ok(recordings)
}

/// The places that the arguments of a comparison name. `study/*` also names a batch's table and its
/// outdated results, and `*` may name an earlier comparison. Those are passed over.
pub fn results_named(arguments: &[PathBuf]) -> Result<Vec<PathBuf>> {
    let mut places = Vec::new();
    for argument in arguments {
        places.extend(matches(argument)?);
    }
    let is_comparison = |path: &Path| {
        let holds_folders =
            |mut entries: std::fs::ReadDir| entries.any(|it| it.is_ok_and(|it| it.path().is_dir()));
        is_of_many_takes(&path.join("report.html")) && !path.read_dir().is_ok_and(holds_folders)
    };
    let is_wanted =
        |path: &&PathBuf| !is_of_study(path) && !is_comparison(path) && !path.ends_with(EARLIER);
    let wanted: Vec<_> = places.iter().filter(is_wanted).cloned().collect();
    Ok(if wanted.is_empty() { places } else { wanted })
}

/// The recordings in a folder and in all below it. `tell` is told what was passed over.
pub fn recordings_under(folder: &Path, tell: &dyn Fn(&str)) -> Result<Vec<PathBuf>> {
    let (mut recordings, mut passed_over) = (Vec::new(), Vec::new());
    let mut waiting = vec![folder.to_owned()];
    // A link may lead back.
    let mut seen = HashSet::new();
    while let Some(next) = waiting.pop() {
        if !seen.insert(next.canonicalize().unwrap_or_else(|_| next.clone())) {
            continue;
        }
        let (found, others) = sorted_out(&next)?;
        recordings.extend(found);
        for (path, reason) in others {
            if reason == A_FOLDER { waiting.push(path) } else { passed_over.push((path, reason)) }
        }
    }
    recordings.sort();
    passed_over.sort();
    tell_of(folder, &passed_over, tell);
    Ok(recordings)
}

/// What is not taken for a recording, and why.
type PassedOver = (PathBuf, &'static str);

fn sorted_out(folder: &Path) -> Result<(Vec<PathBuf>, Vec<PassedOver>)> {
    let entries = folder.read_dir().and_then(|entries| entries.map(|it| Ok(it?.path())).collect());
    let mut paths: Vec<PathBuf> =
        entries.with_context(|| format!("cannot list {}", folder.display()))?;
    paths.sort();
    let mut passed_over = Vec::new();
    paths.retain(|path| {
        let reason = why_not(path, &path.file_name().unwrap_or_default().to_string_lossy());
        passed_over.extend(reason.map(|reason| (path.clone(), reason)));
        reason.is_none()
    });
    Ok((paths, passed_over))
}

fn tell_of(folder: &Path, passed_over: &[PassedOver], tell: &dyn Fn(&str)) {
    let named = |(path, reason): &PassedOver| {
        format!("{} ({reason})", path.strip_prefix(folder).unwrap_or(path).display())
    };
    let mut names: Vec<_> = passed_over.iter().take(MOST_LISTED).map(named).collect();
    if passed_over.len() > MOST_LISTED {
        names.push(format!("and {} more", passed_over.len() - MOST_LISTED));
    }
    if !names.is_empty() {
        tell(&format!("{}: passed over {}", folder.display(), names.join("; ")));
    }
}

/// Why something in a folder is not taken for a recording.
fn why_not(path: &Path, name: &str) -> Option<&'static str> {
    let lower = name.to_lowercase();
    // Excel marks a workbook that is open with a file whose name begins with "~$".
    if name.starts_with('.') || name.starts_with("~$") {
        Some("hidden")
    } else if path.is_dir() {
        let holds = |name| path.join(name).is_file();
        let what = if holds("summary.json") || holds(LEDGER) { "results" } else { A_FOLDER };
        (!LoggedTake::is_at(path)).then_some(what)
    } else if is_result(path, name) {
        Some("results")
    } else if is_template(path) {
        Some("the table of a study")
    } else {
        let is_other = OTHER_ENDINGS.iter().any(|ending| lower.ends_with(ending));
        (is_other || !myobench_read::may_be_recording(path)).then_some("no recording")
    }
}

fn is_result(path: &Path, name: &str) -> bool {
    (RESULT_FILES.contains(&name) && path.with_file_name("summary.json").is_file())
        || is_of_study(path)
}

/// Whether it lies beside the results of a batch, a comparison or a study, and is none itself.
fn is_of_study(path: &Path) -> bool {
    is_of_many_takes(path) || path.ends_with(LEDGER)
}
