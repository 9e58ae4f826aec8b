//! Puts files in place without ever leaving half of them, and talks to the terminal.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use myobench_results::RESULT_FILES;
use tempfile::TempDir;

/// Text from users' files must not be able to steer the terminal.
fn printable(text: &str) -> String {
    text.replace(|letter: char| letter.is_control() && letter != '\n', " ")
}

/// To standard output. A closed pipe is no failure.
pub fn show(text: &str) {
    _ = writeln!(std::io::stdout(), "{}", printable(text));
}

/// To standard error.
pub fn tell(text: &str) {
    _ = writeln!(std::io::stderr(), "{}", printable(text));
}

/// A file's name without its extension, fit to name a folder on any system.
pub fn folder_name(input: &Path) -> String {
    let stem = input.file_stem().unwrap_or_default().to_string_lossy();
    let safe =
        stem.replace(|letter: char| letter.is_control() || r#"/\:*?"<>|"#.contains(letter), "_");
    let trimmed = safe[..safe.floor_char_boundary(200)].trim_matches(['.', ' ']);
    if trimmed.is_empty() { "recording".into() } else { trimmed.into() }
}

/// Files are written in a hidden folder, and moved to their own only once all are whole.
pub struct Staging {
    target: PathBuf,
    replaced: Vec<PathBuf>,
    hidden: TempDir,
}

impl Staging {
    /// `names` are the files that may be written. They must not exist yet, unless `force` is set.
    pub fn new(target: &Path, names: &[impl AsRef<Path>], force: bool) -> Result<Self> {
        let target = if target.as_os_str().is_empty() { Path::new(".") } else { target };
        ensure!(!target.is_file(), "{} is a file, not a folder", target.display());
        let paths = names.iter().map(|name| target.join(name));
        let replaced: Vec<_> = paths.filter(|path| path.symlink_metadata().is_ok()).collect();
        if let Some(path) = replaced.first().filter(|_| !force) {
            bail!(
                "{} already exists. Choose another place, or add --force to replace it",
                path.display()
            );
        }
        // On the same disk as the target, which is not created until there is something for it.
        let absolute = std::path::absolute(target)?;
        let home = absolute.ancestors().find(|folder| folder.exists()).unwrap_or(&absolute);
        let hidden = tempfile::Builder::new().prefix(".myobench-").tempdir_in(home);
        let hidden = hidden.with_context(|| format!("cannot write in {}", home.display()))?;
        Ok(Self { target: target.into(), replaced, hidden })
    }

    /// For a results folder, whose files must not replace the `input` that they come from.
    pub fn for_results(target: &Path, input: &Path, force: bool) -> Result<Self> {
        let input = input.canonicalize().ok();
        let is_input =
            |name: &&str| input.is_some() && target.join(name).canonicalize().ok() == input;
        ensure!(
            !RESULT_FILES.iter().any(is_input),
            "the results would replace it. Choose another --out"
        );
        Self::new(target, RESULT_FILES, force)
    }

    pub fn path(&self) -> &Path {
        self.hidden.path()
    }

    pub fn commit(self) -> Result<()> {
        let cannot = || format!("cannot write in {}", self.target.display());
        fs::create_dir_all(&self.target).with_context(cannot)?;
        for path in &self.replaced {
            fs::remove_file(path).with_context(cannot)?;
        }
        for entry in fs::read_dir(self.path())? {
            let entry = entry?;
            fs::rename(entry.path(), self.target.join(entry.file_name())).with_context(cannot)?;
        }
        Ok(())
    }
}
