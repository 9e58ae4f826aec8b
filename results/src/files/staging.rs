//! Decides what may be replaced in a folder, and holds the place while the new files are written.

use std::fs::{self, File, TryLockError};
use std::path::{Component, Path, PathBuf};
use std::sync::{Mutex, PoisonError, RwLock};

use super::swap::{Rename, Swap, names_in, rename_patiently};
use super::{
    CLEANED_FILE, EPOCHS, FORCE, LABELS, MARKERS, REGIONS, REPORT, SIGNAL_FILE, SUMMARY, TREND,
    publish, tables,
};
use crate::error::Context;
use crate::{Error, Summary, Take, safe_folder_name};

/// A take with one of these sources was logged or saved by a plugin.
const PLUGINS: [&str; 2] = ["Myobench Analyzer", "Myobench Analyzer 8"];
const IS_A_TAKE: &str = "is a recorded take, and is never replaced. Choose another folder";
const IS_THE_USERS: &str =
    "is no earlier result of Myobench's, and is never replaced. Choose another folder";

/// What this process would leave behind if it ended now, innermost folder first.
static UNFINISHED: Mutex<Vec<Vec<PathBuf>>> = Mutex::new(Vec::new());
/// Each swap holds it for reading.
static SWAPPING: RwLock<()> = RwLock::new(());

/// Where files go.
#[derive(Clone)]
pub struct Destination {
    /// The folder.
    pub folder: PathBuf,
    /// Whether what Myobench wrote there before may be replaced.
    pub replaces: bool,
}

/// Files are written in a hidden folder, and moved to their own only once all are whole.
pub struct Staging {
    swap: Swap,
    /// The names in the target that make way.
    outgoing: Vec<PathBuf>,
    /// The hidden folder, and those above it that were made for it.
    made: Vec<PathBuf>,
    lock: Option<File>,
}

impl Staging {
    /// `names` are the files that may be written, and the first vouches for the others.
    pub fn new(destination: &Destination, names: &[impl AsRef<Path>]) -> Result<Self, Error> {
        let folder = &destination.folder;
        for path in names.iter().map(|name| folder.join(name)) {
            if cfg!(windows) && name_that_windows_refuses(&path).is_some() {
                return Err(Error::refused(
                    &path,
                    "cannot be written: Windows does not allow the name",
                ));
            } else if path.ends_with(SIGNAL_FILE) && folder.join(SUMMARY).exists() {
                return Err(Error::refused(folder, IS_A_TAKE));
            }
        }
        Self::claim(folder, names[0].as_ref())?.replacing(names, destination.replaces)
    }

    /// For the results of a take. Only the files of earlier results make way.
    pub fn for_results(destination: &Destination) -> Result<Self, Error> {
        let folder = &destination.folder;
        let staging =
            Self::new(&Destination { replaces: true, ..destination.clone() }, &[SUMMARY])?;
        match earlier_results(folder)? {
            Some(summary) if is_recorded(&summary, folder) => {
                Err(Error::refused(folder, IS_A_TAKE))
            }
            Some(summary) => staging.replacing(&files_of(&summary), destination.replaces),
            None => Ok(staging),
        }
    }

    /// For a take's final results, in the place of its own journal.
    pub fn for_own_take(folder: &Path) -> Result<Self, Error> {
        let staging = Self::claim(folder, SUMMARY.as_ref())?;
        let journal = earlier_results(folder)?.unwrap_or_default();
        // The markers may be ahead of the summary.
        staging.replacing(&[files_of(&journal), vec![MARKERS]].concat(), true)
    }

    /// Finishes the swap of results that a crash has cut short, or waits for one that is under way.
    pub(super) fn recover(folder: &Path) -> Result<(), Error> {
        let swap = Swap::new(folder, SUMMARY.as_ref());
        if swap.is_under_way() {
            _ = File::open(swap.lock_file()).and_then(|file| file.lock());
        }
        if swap.is_under_way() { Self::claim(folder, SUMMARY.as_ref()).map(drop) } else { Ok(()) }
    }

    fn claim(folder: &Path, last: &Path) -> Result<Self, Error> {
        let folder = if folder.as_os_str().is_empty() { Path::new(".") } else { folder };
        if folder.is_file() {
            return Err(Error::refused(folder, "is a file, not a folder"));
        }
        let swap = Swap::new(folder, last);
        let missing =
            folder.ancestors().take_while(|it| !it.exists() && !it.as_os_str().is_empty());
        let made: Vec<_> = [&*swap.hidden].into_iter().chain(missing).map(PathBuf::from).collect();
        let mut staging = Self { swap, outgoing: Vec::new(), made, lock: None };
        let swap = &staging.swap;
        let open = || File::options().create(true).append(true).read(true).open(swap.lock_file());
        let lock =
            fs::create_dir_all(&swap.hidden).and_then(|()| open()).cannot("write in", folder)?;
        // Some network drives have no locks, which is no reason to write nothing.
        if matches!(lock.try_lock(), Err(TryLockError::WouldBlock)) || !swap.lock_file().exists() {
            return Err(Error::refused(folder, "is being written by another run"));
        }
        staging.lock = Some(lock);
        UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner).push(staging.made.clone());
        if swap.is_under_way() {
            swap.carry_out(&rename_patiently)?;
        }
        swap.clear();
        fs::create_dir(swap.new_files()).cannot("write in", folder)?;
        Ok(staging)
    }

    fn replacing(mut self, names: &[impl AsRef<Path>], replaces: bool) -> Result<Self, Error> {
        self.outgoing.clear();
        for name in names {
            let path = self.swap.target.join(name);
            match path.symlink_metadata() {
                Err(_) => {}
                Ok(_) if !replaces => return Err(Error::Exists(path)),
                Ok(kind) if kind.is_dir() => {
                    return Err(Error::refused(&path, "is a folder, not a file"));
                }
                Ok(_) => self.outgoing.push(name.as_ref().into()),
            }
        }
        Ok(self)
    }

    /// Whether that file would make way.
    pub fn would_replace(&self, file: &Path) -> bool {
        let is_it =
            |name| self.swap.target.join(name).canonicalize().ok() == file.canonicalize().ok();
        file.exists() && self.outgoing.iter().any(is_it)
    }

    /// Where the files are to be written.
    pub fn path(&self) -> PathBuf {
        self.swap.new_files()
    }

    /// Writes the results of `take`, and commits them. A burst under way ends with the take.
    pub fn publish(self, take: &Take) -> Result<Summary, Error> {
        let mut take = take.clone();
        for channel in &mut take.channels {
            channel.cut_open_burst(&take.setup, take.duration_s);
        }
        let summary = publish::write_all(&self.path(), &take)?;
        self.commit().map(|()| summary)
    }

    /// Moves the files into the target. If that fails, the target is left as it was.
    pub fn commit(self) -> Result<(), Error> {
        self.commit_by(&rename_patiently)
    }

    fn commit_by(self, rename: Rename) -> Result<(), Error> {
        let _swapping = SWAPPING.read().unwrap_or_else(PoisonError::into_inner);
        for name in names_in(&self.path()).cannot("write in", &self.swap.target)? {
            let path = self.swap.target.join(&name);
            if path.symlink_metadata().is_ok() && !self.outgoing.contains(&name.into()) {
                return Err(Error::refused(&path, IS_THE_USERS));
            }
        }
        self.swap.begin(&self.outgoing, rename)
    }
}

impl Drop for Staging {
    fn drop(&mut self) {
        if self.lock.is_some() && !self.swap.is_under_way() {
            self.swap.clear();
            _ = fs::remove_file(self.swap.lock_file());
        }
        if self.lock.take().is_some() {
            UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner).retain(|it| *it != self.made);
        }
        // Only those that are empty go.
        self.made.iter().for_each(|folder| _ = fs::remove_dir(folder));
    }
}

/// Removes what this process has not committed, and then calls `exit`. Swaps under way end first.
pub fn abandon_all(exit: impl FnOnce()) {
    /// Other threads may still be adding files.
    const ATTEMPTS: usize = 20;
    let _no_swap = SWAPPING.write().unwrap_or_else(PoisonError::into_inner);
    let unfinished = UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner);
    for made in unfinished.iter().rev() {
        _ = (0..ATTEMPTS).find(|_| fs::remove_dir_all(&made[0]).is_ok());
        made.iter().for_each(|folder| _ = fs::remove_dir(folder));
    }
    exit();
}

/// The summary in a folder. One of ours that cannot be read stands for the plainest results.
fn earlier_results(folder: &Path) -> Result<Option<Summary>, Error> {
    let path = folder.join(SUMMARY);
    let Some(bytes) = path.exists().then(|| fs::read(&path).cannot("read", &path)).transpose()?
    else {
        return Ok(None);
    };
    let text = String::from_utf8_lossy(&bytes);
    match ["\"format\"", "\"version\"", "\"complete\""].iter().all(|key| text.contains(key)) {
        true => Ok(Some(serde_json::from_str(&text).unwrap_or_default())),
        false => Err(Error::refused(&path, IS_THE_USERS)),
    }
}

/// Nothing else has such a take's signal, or what was measured of it.
fn is_recorded(summary: &Summary, folder: &Path) -> bool {
    PLUGINS.contains(&summary.setup.source.as_str()) || folder.join(SIGNAL_FILE).exists()
}

/// The files that were written with a summary.
fn files_of(summary: &Summary) -> Vec<&'static str> {
    let settings = &summary.setup.settings;
    let mut names = vec![SUMMARY, REPORT, EPOCHS, TREND, LABELS, REGIONS];
    names.extend(tables(settings).map(|(name, _)| name));
    names.extend(settings.force_channel.as_ref().map(|_| FORCE));
    names.extend(summary.markers.first().map(|_| MARKERS));
    names.extend(summary.setup.cleaned_rate_hz.map(|_| CLEANED_FILE));
    names
}

/// Writing to such a name may seem to work: `nul.wav` is a device, and `a:b` a hidden part of `a`.
fn name_that_windows_refuses(path: &Path) -> Option<&str> {
    let is_refused = |name: &&str| {
        let stem = name.split('.').next().unwrap_or_default().trim_end();
        let is_device = safe_folder_name(stem).strip_prefix('_') == Some(stem);
        is_device || name.contains([':', '*', '?', '"', '<', '>', '|'])
    };
    let mut names = path.components().filter_map(|part| match part {
        Component::Normal(name) => name.to_str(),
        _ => None,
    });
    names.find(is_refused)
}

#[cfg(test)]
mod tests {
    use std::cell::Cell;
    use std::io;
    use std::process::Command;

    use super::*;
    use crate::{ChannelInfo, Folder, Settings, Setup, load};

    #[test]
    fn devices_and_streams_are_told_from_plain_names() {
        let refused = |path| name_that_windows_refuses(Path::new(path));
        assert_eq!(refused("study/nul.wav"), Some("nul.wav"));
        assert_eq!(refused("Com1/frames.csv"), Some("Com1"));
        assert_eq!(refused("left:right.wav"), Some("left:right.wav"));
        assert_eq!(refused("../.hidden/_a/Zoë 2.1/console/COM10/null.wav"), None);
    }

    /// The old and the new differ in every table's rows, and in which tables they have.
    fn take(is_new: bool) -> Take {
        let defaults = Default::default();
        let mut analyzer = myobench_dsp::Analyzer::new(2000.0, defaults).unwrap();
        let mut settings = Settings::new(&defaults, &analyzer.design());
        settings.ar = (!is_new).then(Default::default);
        settings.force_channel = is_new.then(|| "Force".into());
        let mut take =
            Take::new(Setup::new("a", 2000.0, settings), [ChannelInfo::new(1, "", 2000.0)]);
        let signal = myobench_reference::bursts(is_new.into(), &[[1.0, 2.0]], 3.0, 30.0);
        analyzer.process(&signal, |event| _ = take.push(0, &event));
        take
    }

    /// Replaces the results in `folder`, and calls `before_step` before each rename.
    fn publish_anew(
        folder: &Path,
        before_step: impl Fn(usize) -> io::Result<()>,
    ) -> Result<(), Error> {
        let staging = Staging::for_results(&Destination { folder: folder.into(), replaces: true })?;
        publish::write_all(&staging.path(), &take(true))?;
        let steps = Cell::new(0);
        staging.commit_by(&|from, to| {
            before_step(steps.replace(steps.get() + 1)).and_then(|()| fs::rename(from, to))
        })
    }

    fn saved(is_new: bool) -> tempfile::TempDir {
        let folder = tempfile::tempdir().unwrap();
        Folder::save(folder.path(), &take(is_new)).unwrap();
        fs::write(folder.path().join("velocity.csv"), "the user's own").unwrap();
        folder
    }

    fn files(folder: impl AsRef<Path>) -> Vec<(std::ffi::OsString, Vec<u8>)> {
        let mut names = names_in(folder.as_ref()).unwrap();
        names.sort();
        let read = |name| Some((fs::read(folder.as_ref().join(&name)).ok()?, name));
        names.into_iter().filter_map(read).map(|(bytes, name)| (name, bytes)).collect()
    }

    /// One to commit, nine old files aside, and eleven new ones in.
    const STEPS: usize = 21;

    #[test]
    fn whichever_step_fails_the_old_results_are_left() {
        for failing in 0..=STEPS {
            let folder = saved(false);
            let outcome = publish_anew(folder.path(), |step| match step == failing {
                true => Err(io::Error::other("held open")),
                false => Ok(()),
            });
            assert_eq!(outcome.is_ok(), failing == STEPS, "step {failing}");
            assert!(files(&folder) == files(saved(failing == STEPS)), "step {failing}");
            assert_eq!(names_in(folder.path()).unwrap().len(), files(&folder).len());
        }
    }

    #[test]
    fn a_run_that_is_killed_at_any_step_leaves_the_old_results_or_the_new() {
        // This test runs again as the process that dies.
        if let Ok(step) = std::env::var("DIES_AT_STEP") {
            let die =
                |at: usize| if at.to_string() == step { std::process::exit(9) } else { Ok(()) };
            return publish_anew(".".as_ref(), die).unwrap();
        }
        for step in 0..STEPS {
            let folder = saved(false);
            let mut run = Command::new(std::env::current_exe().unwrap());
            run.arg("a_run_that_is_killed").env("DIES_AT_STEP", step.to_string());
            assert_eq!(run.current_dir(&folder).output().unwrap().status.code(), Some(9));
            load(folder.path()).unwrap();
            assert!(files(&folder) == files(saved(step > 0)), "step {step}");
            publish_anew(folder.path(), |_| Ok(())).unwrap();
            assert_eq!(names_in(folder.path()).unwrap().len(), files(&folder).len());
        }
    }
}
