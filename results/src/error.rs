use std::io;
use std::path::{Path, PathBuf};

/// Why results could not be written or read.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The system refused.
    #[error("cannot {action} {}: {cause}", path.display())]
    Io {
        /// "write", "read" or "create".
        action: &'static str,
        /// The file or folder.
        path: PathBuf,
        /// What the system said.
        cause: io::Error,
    },
    /// A file is not what Myobench writes.
    #[error("{} is damaged: {cause}", path.display())]
    Damaged {
        /// The file.
        path: PathBuf,
        /// What is wrong with it.
        cause: String,
    },
    /// The folder is from a later release.
    #[error("these results have format {0}, which needs a newer Myobench")]
    NewerFormat(u64),
    /// One of several folders is from a later release.
    #[error("{} has format {format}, which needs a newer Myobench", folder.display())]
    NewerFolder {
        /// The folder.
        folder: PathBuf,
        /// Its format.
        format: u64,
    },
    /// A file is in the way, and was not to be replaced.
    #[error("{} already exists", .0.display())]
    Exists(PathBuf),
    /// Nothing is written in that place, for the reason given.
    #[error("{} {reason}", path.display())]
    Refused {
        /// The file or folder.
        path: PathBuf,
        /// Why.
        reason: &'static str,
    },
}

impl Error {
    pub(crate) fn refused(path: &Path, reason: &'static str) -> Self {
        Self::Refused { path: path.into(), reason }
    }

    pub(crate) fn damaged(path: &Path, cause: impl ToString) -> Self {
        Self::Damaged { path: path.into(), cause: cause.to_string() }
    }
}

pub(crate) trait Context<T> {
    fn cannot(self, action: &'static str, path: &Path) -> Result<T, Error>;
}

impl<T, E: Into<io::Error>> Context<T> for Result<T, E> {
    fn cannot(self, action: &'static str, path: &Path) -> Result<T, Error> {
        self.map_err(|cause| Error::Io { action, path: path.into(), cause: cause.into() })
    }
}
