//! What the editor asks of the disk.

use std::path::PathBuf;
use std::thread::{self, JoinHandle};

use myobench_results::{Summary, Take, load};
use myobench_take::SignalFile;

use super::listing::{list, make_folder};
use super::places::in_new_folder;
use super::take_folder::write_signal;
use crate::message::{Reading, TakeId};
use crate::record::Snapshot;
use crate::study::ListedTake;
use crate::view::Listing;

pub enum DiskJob {
    Save {
        id: TakeId,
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
    /// In the file manager.
    Show(PathBuf),
}

pub enum Outcome {
    Saved {
        id: TakeId,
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
    Listed(Listing),
    Shown,
    /// What to tell the user.
    Failed(String),
}

impl DiskJob {
    fn run(self) -> Outcome {
        match self {
            Self::Save { id, mut snapshot, below, name } => {
                let saved = in_new_folder(&below, &name, |path| {
                    let signal_file = write_signal(path, &mut snapshot)?;
                    let review_error = snapshot.publish(path)?.err();
                    signal_file
                        .iter()
                        .try_for_each(SignalFile::sync)
                        .map_err(|error| error.to_string())?;
                    Ok::<_, String>((path.to_owned(), review_error))
                });
                let review_error = saved.as_ref().ok().and_then(|(_, error)| error.clone());
                let folder = saved.map(|(path, _)| path);
                let listed = folder
                    .as_ref()
                    .ok()
                    .and_then(|it| ListedTake::new(it, &snapshot.recorder.take));
                Outcome::Saved {
                    id,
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
            Self::Show(path) => {
                match std::fs::create_dir_all(&path).and_then(|()| open::that_detached(&path)) {
                    Ok(()) => Outcome::Shown,
                    Err(error) => {
                        Outcome::Failed(format!("Cannot show {}: {error}", path.display()))
                    }
                }
            }
        }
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
