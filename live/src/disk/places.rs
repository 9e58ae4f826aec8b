//! Where takes go.

use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use myobench_results::internal::rename_patiently;

use crate::Project;
use crate::link::lock;

/// The folder that takes are logged below.
#[derive(Clone)]
pub struct LogRoot {
    project: Arc<dyn Project>,
    forced: Option<PathBuf>,
    usual: PathBuf,
}

impl LogRoot {
    /// On the main thread, where reading the environment is safe.
    pub fn new(project: Arc<dyn Project>, forced: Option<PathBuf>) -> Self {
        let documents = dirs::document_dir().or_else(|| Some(dirs::home_dir()?.join("Documents")));
        let usual = documents.unwrap_or_else(std::env::temp_dir).join("Myobench");
        Self { project, forced, usual }
    }

    pub fn is_forced(&self) -> bool {
        self.forced.is_some()
    }

    /// The user may choose another at any time.
    pub fn path(&self) -> PathBuf {
        let chosen = || lock(self.project.stored()).log_folder.clone();
        self.forced.clone().or_else(chosen).unwrap_or_else(|| self.usual.clone())
    }
}

/// Makes a folder below `root` that no other instance has or can get, and lets `fill` write into
/// it. If that fails, nothing is left behind.
pub fn in_new_folder<T, E: ToString>(
    root: &Path,
    name: &str,
    fill: impl FnOnce(&Path) -> Result<T, E>,
) -> Result<T, String> {
    let path = claim(root, name)
        .map_err(|error| format!("cannot create a folder in {}: {error}", root.display()))?;
    fill(&path).map_err(|error| {
        _ = std::fs::remove_dir_all(&path);
        error.to_string()
    })
}

/// Returns where the folder is now. If it cannot have that name, it keeps its own.
pub fn rename(folder: PathBuf, name: &str) -> PathBuf {
    // A number may follow, which sets it apart from another instance's.
    if folder.file_name().is_some_and(|own| own.to_string_lossy().starts_with(name)) {
        return folder;
    }
    let numbered = (2..100).map(|number| format!("{name}-{number}"));
    let mut paths = [name.into()].into_iter().chain(numbered).map(|it| folder.with_file_name(it));
    let free = paths.find(|path| !path.exists());
    free.filter(|path| rename_patiently(&folder, path).is_ok()).unwrap_or(folder)
}

fn claim(root: &Path, name: &str) -> std::io::Result<PathBuf> {
    std::fs::create_dir_all(root)?;
    let mut path = root.join(name);
    let mut number = 1;
    loop {
        match std::fs::create_dir(&path) {
            Err(error) if error.kind() == ErrorKind::AlreadyExists => number += 1,
            outcome => return outcome.map(|()| path),
        }
        path = root.join(format!("{name}-{number}"));
    }
}
