//! Room on disk for what a long take cannot keep in memory.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::sync::{Arc, Mutex, PoisonError};

/// A temporary file, which clones share. It is made when first needed, and has no name, so that not
/// even a crash leaves it behind.
#[derive(Clone, Default)]
pub struct Spill(Arc<Mutex<Option<File>>>);

impl Spill {
    /// Returns the offset of the bytes.
    pub fn store(&self, bytes: &[u8]) -> io::Result<u64> {
        self.with_file(|file| {
            let offset = file.seek(SeekFrom::End(0))?;
            file.write_all(bytes).map(|()| offset)
        })
    }

    /// Fills `bytes` with those that were stored from `offset` on.
    pub fn load(&self, offset: u64, bytes: &mut [u8]) -> io::Result<()> {
        self.with_file(|file| {
            file.seek(SeekFrom::Start(offset))?;
            file.read_exact(bytes)
        })
    }

    fn with_file<T>(&self, work: impl FnOnce(&mut File) -> io::Result<T>) -> io::Result<T> {
        let mut slot = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let outcome = match &mut *slot {
            Some(file) => work(file),
            None => tempfile::tempfile().and_then(|file| work(slot.insert(file))),
        };
        outcome.map_err(|error| {
            let place = std::env::temp_dir();
            let what = format!("cannot keep the take in {}: {error}", place.display());
            io::Error::new(error.kind(), what)
        })
    }
}
