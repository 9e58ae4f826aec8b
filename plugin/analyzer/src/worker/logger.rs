//! The take's folder on disk. A failure is noted for the editor, and measuring goes on.

use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use myobench_results::{Folder, Row, Take};

use crate::link::{Link, lock};
use crate::parameters::Parameters;

const FLUSH_INTERVAL: Duration = Duration::from_millis(250);
const CHECKPOINT_INTERVAL: Duration = Duration::from_secs(5);
/// Some hosts just stop calling the plugin. After this long without a row, the report is written.
const IDLE: Duration = Duration::from_secs(1);
const MOST_LISTED: usize = 500;

#[derive(Clone, Default)]
pub struct LogState {
    pub is_logging: bool,
    /// The folder being written, else where the next would go.
    pub place: PathBuf,
    pub is_forced: bool,
    pub error: Option<String>,
}

/// The folders in a folder.
pub struct Listing {
    pub path: PathBuf,
    pub folders: Vec<String>,
}

impl Listing {
    pub fn of(path: &Path) -> Self {
        let path = path.ancestors().find(|it| it.is_dir()).unwrap_or(Path::new("."));
        let entries =
            path.read_dir().into_iter().flatten().flatten().filter(|entry| entry.path().is_dir());
        let names = entries
            .filter_map(|entry| entry.file_name().into_string().ok())
            .filter(|name| !name.starts_with('.'));
        let mut folders: Vec<_> = names.take(MOST_LISTED).collect();
        folders.sort_by_key(|name| name.to_lowercase());
        Self { path: std::path::absolute(path).unwrap_or(path.into()), folders }
    }
}

pub struct Logger {
    parameters: Arc<Parameters>,
    link: Arc<Link>,
    documents: PathBuf,
    is_wanted: bool,
    folder: Option<Folder>,
    last_written: Option<PathBuf>,
    error: Option<String>,
    flushed: Instant,
    checkpointed: Instant,
    /// When a row was last added, unless the report has been written since.
    appended: Option<Instant>,
}

impl Logger {
    pub fn new(parameters: Arc<Parameters>, link: Arc<Link>) -> Self {
        let documents = dirs::document_dir().or_else(|| Some(dirs::home_dir()?.join("Documents")));
        Self {
            parameters,
            link,
            documents: documents.unwrap_or_else(std::env::temp_dir),
            is_wanted: false,
            folder: None,
            last_written: None,
            error: None,
            flushed: Instant::now(),
            checkpointed: Instant::now(),
            appended: None,
        }
    }

    pub fn root(&self) -> PathBuf {
        let forced = lock(&self.link.forced_folder).clone();
        forced
            .or_else(|| lock(&self.parameters.stored).log_folder.clone())
            .unwrap_or_else(|| self.documents.join("Myobench"))
    }

    pub fn state(&self) -> LogState {
        let place = self.folder.as_ref().map_or_else(|| self.root(), |folder| folder.path().into());
        let is_forced = lock(&self.link.forced_folder).is_some();
        LogState { is_logging: self.is_wanted, place, is_forced, error: self.error.clone() }
    }

    pub fn begin(&mut self, is_logged: bool) {
        self.is_wanted = is_logged;
    }

    fn check<T>(&mut self, outcome: Result<T, impl ToString>) -> Option<T> {
        let fail = |error: &_| {
            (self.error, self.folder, self.is_wanted) =
                (Some(ToString::to_string(error)), None, false)
        };
        outcome.inspect_err(fail).ok()
    }

    /// `take` holds `row` already. The folder is made at the first frame, since hosts start many
    /// takes that are over at once.
    pub fn append(&mut self, take: &Take, row: &Row) {
        if let Some(folder) = &mut self.folder {
            let outcome = folder.append(row);
            self.check(outcome);
        } else if self.is_wanted && matches!(row, Row::Frame(_)) {
            let create = |path: PathBuf| {
                Folder::create_with_history(&path, take).map_err(|error| error.to_string())
            };
            self.error = None;
            self.folder = self.check(claim(&self.root()).and_then(create));
            self.checkpointed = Instant::now();
        }
        if self.folder.is_some() && matches!(row, Row::Envelope(_)) {
            self.appended = Some(Instant::now());
        }
    }

    pub fn keep_safe(&mut self, take: &Take) {
        let (Some(folder), Some(appended)) = (&mut self.folder, self.appended) else { return };
        let outcome = if appended.elapsed() > IDLE {
            self.appended = None;
            folder.checkpoint_with_report(take)
        } else if self.checkpointed.elapsed() > CHECKPOINT_INTERVAL {
            self.checkpointed = Instant::now();
            folder.checkpoint(take)
        } else if self.flushed.elapsed() > FLUSH_INTERVAL {
            self.flushed = Instant::now();
            folder.flush()
        } else {
            Ok(())
        };
        self.check(outcome);
    }

    pub fn finish(&mut self, take: &Take) {
        self.is_wanted = false;
        if let Some(folder) = self.folder.take() {
            self.last_written = Some(folder.path().into());
            self.check(folder.finish(take));
        }
    }

    /// Returns what to tell the user.
    pub fn save(&mut self, take: Option<&Take>, below: Option<PathBuf>) -> String {
        let Some(take) =
            take.filter(|take| take.channels.iter().any(|channel| !channel.frames().is_empty()))
        else {
            return "There is nothing to save yet.".into();
        };
        let save = |path: PathBuf| {
            Folder::save(&path, take).map(|_| path).map_err(|error| error.to_string())
        };
        match claim(&below.unwrap_or_else(|| self.root())).and_then(save) {
            Ok(path) => {
                self.error = None;
                format!("Saved in {}", self.last_written.insert(path).display())
            }
            Err(error) => {
                self.error = Some(error);
                String::new()
            }
        }
    }

    /// Returns what to tell the user.
    pub fn show_folder(&self) -> String {
        let current = self.folder.as_ref().map(|folder| folder.path().into());
        let path = current.or(self.last_written.clone()).unwrap_or_else(|| self.root());
        let shown = std::fs::create_dir_all(&path).and_then(|()| open::that_detached(&path));
        shown.map_or_else(
            |error| format!("Cannot show {}: {error}", path.display()),
            |()| String::new(),
        )
    }
}

/// Makes a folder named for the time that no other instance has, or can get.
fn claim(root: &Path) -> Result<PathBuf, String> {
    let cannot = |error| format!("cannot create a folder in {}: {error}", root.display());
    std::fs::create_dir_all(root).map_err(cannot)?;
    let name = jiff::ZonedDateTime::now().strftime("take-%Y-%m-%d_%H-%M-%S").to_string();
    let (mut path, mut number) = (root.join(&name), 1);
    loop {
        match std::fs::create_dir(&path) {
            Err(error) if error.kind() == ErrorKind::AlreadyExists => number += 1,
            outcome => return outcome.map(|()| path).map_err(cannot),
        }
        path = root.join(format!("{name}-{number}"));
    }
}
