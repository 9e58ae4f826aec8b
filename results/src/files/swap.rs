//! Moves a set of new files into a folder, so that no crash leaves a mix of old and new.
//!
//! The files wait in a hidden folder. Renaming its `new` to `ready` is the moment at which they
//! count: from then on, whoever finds that folder finishes the swap. Each step can be repeated.

use std::ffi::OsString;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};
use std::{io, thread};

use crate::Error;
use crate::error::Context;

pub(super) type Rename<'a> = &'a dyn Fn(&Path, &Path) -> io::Result<()>;

pub(super) struct Swap {
    pub target: PathBuf,
    pub hidden: PathBuf,
    /// The file that vouches for the others, and so is moved last.
    last: PathBuf,
}

impl Swap {
    pub fn new(target: &Path, last: &Path) -> Self {
        /// Leaves room in the longest name that systems allow.
        const MOST_CHARS: usize = 50;
        let name = last.to_string_lossy();
        let ending: String =
            name.chars().skip(name.chars().count().saturating_sub(MOST_CHARS)).collect();
        let hidden = target.join(format!(".myobench-{ending}.part"));
        Self { target: target.into(), hidden, last: last.into() }
    }

    /// Where the new files are written.
    pub fn new_files(&self) -> PathBuf {
        self.hidden.join("new")
    }

    /// Whoever has locked it may use the hidden folder.
    pub fn lock_file(&self) -> PathBuf {
        self.hidden.join("lock")
    }

    fn ready(&self) -> PathBuf {
        self.hidden.join("ready")
    }

    pub fn is_under_way(&self) -> bool {
        self.ready().exists()
    }

    /// `outgoing` are the names that make way. If a move fails, the target is left as it was.
    pub fn begin(&self, outgoing: &[PathBuf], rename: Rename) -> Result<(), Error> {
        self.prepare(outgoing, rename).cannot("write in", &self.target)?;
        self.carry_out(rename)
    }

    fn prepare(&self, outgoing: &[PathBuf], rename: Rename) -> io::Result<()> {
        ["outgoing", "old"].iter().try_for_each(|name| fs::create_dir(self.hidden.join(name)))?;
        for name in outgoing.iter().filter(|name| **name != self.last) {
            File::create(self.hidden.join("outgoing").join(name))?;
        }
        sync_files_in(&self.new_files())?;
        rename(&self.new_files(), &self.ready())
    }

    /// Does what is left of it.
    pub fn carry_out(&self, rename: Rename) -> Result<(), Error> {
        let moves = self.moves().cannot("write in", &self.target)?;
        for (done, [from, to]) in moves.iter().enumerate() {
            let Err(error) = rename(from, to) else { continue };
            // What cannot be undone is finished by whoever comes next.
            let undone = moves[..done].iter().rev().try_for_each(|[from, to]| rename(to, from));
            let is_as_before =
                undone.is_ok() && names_in(&self.hidden.join("old")).is_ok_and(|it| it.is_empty());
            if is_as_before {
                _ = fs::rename(self.ready(), self.new_files());
            }
            return Err(error)
                .cannot("replace", if from.starts_with(&self.hidden) { to } else { from });
        }
        // Not every system can sync a folder.
        _ = File::open(&self.target).and_then(|folder| folder.sync_all());
        fs::remove_dir(self.ready()).cannot("write in", &self.target)
    }

    /// The old files are moved aside, not deleted, so that they can come back.
    fn moves(&self) -> io::Result<Vec<[PathBuf; 2]>> {
        let aside = |name: OsString| [self.target.join(&name), self.hidden.join("old").join(name)];
        let outgoing = names_in(&self.hidden.join("outgoing"))?.into_iter().map(aside);
        let outgoing = outgoing
            .filter(|[from, to]| from.symlink_metadata().is_ok() && to.symlink_metadata().is_err());
        let mut incoming = names_in(&self.ready())?;
        incoming.sort_by_key(|name| *name == self.last);
        let incoming =
            incoming.iter().map(|name| [self.ready().join(name), self.target.join(name)]);
        Ok(outgoing.chain(incoming).collect())
    }

    /// Leaves only the lock, unless the swap is under way.
    pub fn clear(&self) {
        for name in ["new", "outgoing", "old"].iter().filter(|_| !self.is_under_way()) {
            _ = fs::remove_dir_all(self.hidden.join(name));
        }
    }
}

/// Each on a thread of its own, since a disk takes many at once in the time of one.
fn sync_files_in(folder: &Path) -> io::Result<()> {
    let sync = |name: &OsString| File::options().write(true).open(folder.join(name))?.sync_all();
    let names = names_in(folder)?;
    thread::scope(|scope| {
        let threads =
            names.iter().map(|name| thread::Builder::new().spawn_scoped(scope, || sync(name)));
        let threads = threads.collect::<io::Result<Vec<_>>>()?;
        threads.into_iter().try_for_each(|it| it.join().unwrap_or(Err(io::ErrorKind::Other.into())))
    })
}

pub(super) fn names_in(folder: &Path) -> io::Result<Vec<OsString>> {
    folder.read_dir()?.map(|entry| Ok(entry?.file_name())).collect()
}

/// Like [`fs::rename`], but on Windows it waits up to 2 s for another program to let go. Virus
/// scanners and sync clients open every new file for a moment.
pub fn rename_patiently(from: &Path, to: &Path) -> io::Result<()> {
    const PATIENCE: Duration = Duration::from_secs(2);
    const PAUSE: Duration = Duration::from_millis(50);
    /// Windows' codes for access denied, a sharing violation and a lock violation.
    const HELD_CODES: [i32; 3] = [5, 32, 33];
    let may_be_held = |error: &io::Error| {
        cfg!(windows) && error.raw_os_error().is_some_and(|code| HELD_CODES.contains(&code))
    };
    let since = Instant::now();
    loop {
        match fs::rename(from, to) {
            Err(error) if may_be_held(&error) && since.elapsed() < PATIENCE => thread::sleep(PAUSE),
            Err(error) if may_be_held(&error) => {
                let cause = format!("another program has it open, or it is protected: {error}");
                return Err(io::Error::new(error.kind(), cause));
            }
            outcome => return outcome,
        }
    }
}
