//! What the editor asks of the disk.

use std::path::{Path, PathBuf};
use std::thread::{self, JoinHandle};

use myobench_results::internal::{REPORT, relabel};
use myobench_results::{Summary, Take, Trial, load, load_summary};
use myobench_take::{Cancel, Destination, SignalFile};

use super::listing::{list, make_folder};
use super::mvc_sheet;
use super::places::{in_new_folder, rename};
use super::take_folder::write_signal;
use crate::message::{Reading, TakeId};
use crate::record::Snapshot;
use crate::study::{Figures, ListedTake, MvcSheet};
use crate::view::Listing;

pub enum DiskJob {
    Save {
        id: TakeId,
        title: String,
        snapshot: Box<Snapshot>,
        below: PathBuf,
        name: String,
    },
    List(PathBuf),
    MakeFolder {
        below: PathBuf,
        name: String,
    },
    Read(ListedTake, Reading),
    Adopt {
        folder: PathBuf,
        shows: bool,
    },
    /// Reads the figures of the takes in these folders.
    Describe(Vec<PathBuf>),
    Relabel(ListedTake, Trial),
    Compare {
        folders: Vec<PathBuf>,
        below: PathBuf,
    },
    KeepMvc {
        sheet: MvcSheet,
        below: PathBuf,
    },
    /// A folder, in the file manager.
    Show(PathBuf),
    /// That of the take in this folder, in the browser.
    OpenReport(PathBuf),
}

pub enum Outcome {
    Saved {
        id: TakeId,
        title: String,
        is_whole: bool,
        folder: Result<PathBuf, String>,
        review_error: Option<String>,
        listed: Option<ListedTake>,
    },
    Read {
        listed: ListedTake,
        reading: Reading,
        results: Box<(Take, Summary)>,
    },
    Adopted {
        listed: ListedTake,
        shows: bool,
    },
    Listed(Listing),
    Described(Vec<(PathBuf, Figures)>),
    Relabelled {
        old_folder: PathBuf,
        take: ListedTake,
    },
    Shown,
    /// These two are what to tell the user.
    Done(String),
    Failed(String),
}

impl DiskJob {
    fn run(self) -> Outcome {
        match self {
            Self::Save { id, title, mut snapshot, below, name } => {
                let saved = in_new_folder(&below, &name, |path| {
                    let signal_file = write_signal(path, &mut snapshot)?;
                    let reviewed = snapshot.reviewed(Cancel::default());
                    snapshot.publish(&reviewed, path)?;
                    signal_file
                        .iter()
                        .try_for_each(SignalFile::sync)
                        .map_err(|error| error.to_string())?;
                    Ok::<_, String>((path.to_owned(), reviewed.err()))
                });
                let review_error = saved.as_ref().ok().and_then(|(_, error)| error.clone());
                let folder = saved.map(|(path, _)| path);
                let listed = folder
                    .as_ref()
                    .ok()
                    .and_then(|it| ListedTake::new(it, &snapshot.recorder.take));
                Outcome::Saved {
                    id,
                    title,
                    is_whole: snapshot.recorder.is_over(),
                    folder,
                    review_error,
                    listed,
                }
            }
            Self::List(path) => Outcome::Listed(list(path)),
            Self::MakeFolder { below, name } => Outcome::Listed(make_folder(below, &name)),
            Self::Read(listed, reading) => match load(&listed.folder) {
                Ok(results) => Outcome::Read { listed, reading, results: Box::new(results) },
                Err(error) => Outcome::Failed(format!("Cannot open {}: {error}", listed.title())),
            },
            Self::Adopt { folder, shows } => match ListedTake::of_folder(&folder) {
                Ok(listed) => Outcome::Adopted { listed, shows },
                Err(cause) => Outcome::Failed(format!("Cannot open {}: {cause}", folder.display())),
            },
            Self::Describe(folders) => {
                let describe = |folder: PathBuf| {
                    let figures = Figures::of(&load_summary(&folder).ok()?);
                    Some((folder, figures))
                };
                Outcome::Described(folders.into_iter().filter_map(describe).collect())
            }
            Self::Relabel(listed, trial) => relabel_listed(listed, &trial),
            Self::Compare { folders, below } => compare(&folders, &below),
            Self::KeepMvc { sheet, below } => match mvc_sheet::write(&sheet, &below) {
                Ok(path) => {
                    let check = sheet.check_in_words().map_or(String::new(), |words| words + ". ");
                    Outcome::Done(format!("{check}The attempts are in {}", path.display()))
                }
                Err(error) => Outcome::Failed(format!(
                    "The MVC is kept, but its attempts cannot be written in {}: {error}",
                    below.display()
                )),
            },
            Self::Show(path) => show(&path, std::fs::create_dir_all(&path)),
            Self::OpenReport(folder) => {
                let path = folder.join(REPORT);
                show(&path, path.metadata().map(drop))
            }
        }
    }
}

fn show(path: &Path, is_there: std::io::Result<()>) -> Outcome {
    match is_there.and_then(|()| open::that_detached(path)) {
        Ok(()) => Outcome::Shown,
        Err(error) => Outcome::Failed(format!("Cannot show {}: {error}", path.display())),
    }
}

fn relabel_listed(mut take: ListedTake, wanted: &Trial) -> Outcome {
    let old_folder = take.folder.clone();
    let name = old_folder.file_name().unwrap_or_default().to_string_lossy();
    // A folder that the user has renamed keeps its name.
    let stem = name.strip_prefix(&take.trial.folder_name(""));
    let stem = stem.map(|stem| stem.strip_prefix('_').unwrap_or(stem));
    let correct = |trial: &mut Trial| {
        trial.participant = wanted.participant.trim().into();
        trial.condition = wanted.condition.trim().into();
        trial.number = wanted.number;
        trial.excluded = wanted.excluded;
    };
    if let Err(error) = relabel(&old_folder, correct) {
        return Outcome::Failed(format!("Cannot change {}: {error}", take.title()));
    }
    correct(&mut take.trial);
    if let Some(stem) = stem {
        take.folder = rename(old_folder.clone(), &take.trial.folder_name(stem));
    }
    Outcome::Relabelled { old_folder, take }
}

fn compare(folders: &[PathBuf], below: &Path) -> Outcome {
    let name = jiff::ZonedDateTime::now().strftime("comparison-%Y-%m-%d_%H-%M-%S").to_string();
    let write = |path: &Path| {
        let destination = Destination { folder: path.into(), replaces: false };
        myobench_take::compare(folders, &destination).map(|_| path.to_owned())
    };
    match in_new_folder(below, &name, write) {
        Ok(folder) => {
            // Without a browser, the notice still says where it is.
            _ = open::that_detached(folder.join(REPORT));
            Outcome::Done(format!("The comparison is in {}", folder.display()))
        }
        Err(error) => Outcome::Failed(format!("Cannot compare: {error}")),
    }
}

/// Those that are under way.
#[derive(Default)]
pub struct DiskJobs {
    running: Vec<JoinHandle<Outcome>>,
    refused: Vec<Outcome>,
}

impl DiskJobs {
    pub fn start(&mut self, job: DiskJob) {
        match thread::Builder::new().name("myobench-disk".into()).spawn(|| job.run()) {
            Ok(thread) => self.running.push(thread),
            Err(error) => self.refused.push(Outcome::Failed(format!("Cannot do that: {error}"))),
        }
    }

    /// Of those that have ended since this was last asked.
    pub fn outcomes(&mut self) -> Vec<Outcome> {
        let ended = self.running.extract_if(.., |thread| thread.is_finished());
        let failed = |_| Outcome::Failed("That met a fault in Myobench, and was not done.".into());
        ended
            .map(|thread| thread.join().unwrap_or_else(failed))
            .chain(self.refused.drain(..))
            .collect()
    }

    pub fn are_over(&self) -> bool {
        self.running.is_empty()
    }
}
