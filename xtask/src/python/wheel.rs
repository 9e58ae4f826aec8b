//! Builds the Python package, installs it in both ways that a user would, and tests it.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};

use super::{interpreter, make_environment};
use crate::build::{Built, cargo_at, root, run, target};
use crate::{licences, macos};

/// NumPy 1 has no wheels for a later Python.
const OLD_NUMPY: &str = "numpy<2; python_version < '3.13'";
const PYO3_NOTICE: &str = "The Python package also contains PyO3: MIT OR Apache-2.0.\n\n";

/// `filters` are for pytest. With any, only the wheel is tested.
pub fn pack_and_test(built: &Built, filters: &[&str]) -> Result<()> {
    let wheel = pack()?;
    // Outside the checkout, so that nothing works only because the sources are at hand.
    let scratch = tempfile::tempdir()?;
    let from_wheel = Environment::new(scratch.path().join("wheel"))?;
    run(from_wheel.install().arg(&wheel))?;
    from_wheel.test(built, filters)?;
    if filters.is_empty() {
        let from_git = Environment::new(scratch.path().join("git"))?;
        install_from_git(&from_git, &scratch.path().join("myobench.git"))?;
        from_git.test(built, &["-m", "quick"])?;
    }
    println!("wrote {}", wheel.display());
    Ok(())
}

/// Returns the wheel.
fn pack() -> Result<PathBuf> {
    let is_universal = cfg!(target_os = "macos");
    // `pyproject.toml` takes in each LICENSE file that is beside it. This one is deleted after.
    let mut notices =
        tempfile::Builder::new().prefix("LICENSE-THIRD-PARTY").rand_bytes(0).tempfile_in(root())?;
    let third_party = licences::third_party(if is_universal { &macos::TARGETS } else { &[] })?;
    write!(notices, "{PYO3_NOTICE}{third_party}")?;

    let out = tempfile::tempdir()?;
    let python = super::with("python/requirements.txt")?;
    let mut maturin = cargo_at(python.get_program(), &["-m", "maturin", "build", "--release"]);
    maturin.args(["--features", "reuse-release-build", "--out"]).arg(out.path());
    run(maturin.args(is_universal.then_some("--target=universal2-apple-darwin")))?;

    let made = out.path().read_dir()?.next().context("maturin made no wheel")??;
    let folder = target().join("dist");
    fs::create_dir_all(&folder)?;
    let wheel = folder.join(made.file_name());
    fs::copy(made.path(), &wheel)?;
    Ok(wheel)
}

/// From a new repository with the working tree as it is, so that no commit is needed first.
fn install_from_git(environment: &Environment, repository: &Path) -> Result<()> {
    run(Command::new("git").args(["init", "--quiet", "--bare"]).arg(repository))?;
    let git = |arguments: &[&str]| {
        let mut git = Command::new("git");
        git.args(["-c", "user.name=xtask", "-c", "user.email=", "-c", "commit.gpgsign=false"]);
        run(git.arg("--git-dir").arg(repository).arg("--work-tree").arg(root()).args(arguments))
    };
    git(&["add", "--all"])?;
    git(&["commit", "--quiet", "--no-verify", "--message", "The working tree"])?;

    let path = repository.display().to_string().replace('\\', "/");
    let url = format!("git+file:///{}", path.trim_start_matches('/'));
    let mut install = environment.install();
    // Unoptimized, which is quicker to build. In a folder of its own, or Cargo would later take
    // what it built from the clone for the checkout's.
    install.env("CARGO_TARGET_DIR", target().join("python-from-git"));
    install.env("CARGO_PROFILE_RELEASE_OPT_LEVEL", "0");
    run(install.args([&url, OLD_NUMPY]))
}

/// A new virtual environment.
struct Environment {
    home: PathBuf,
}

impl Environment {
    fn new(home: PathBuf) -> Result<Self> {
        make_environment(&home).map(|()| Self { home })
    }

    fn python(&self, arguments: &[&str]) -> Command {
        let mut python = cargo_at(interpreter(&self.home).as_os_str(), arguments);
        python.current_dir(&self.home).env_remove("PYTHONPATH");
        python
    }

    /// Installs what the tests need, and whatever is added to the command.
    fn install(&self) -> Command {
        let mut pip = self.python(&["-m", "pip", "install", "--quiet", "--no-compile", "-r"]);
        pip.arg(root().join("python/tests/requirements.txt"));
        pip
    }

    fn test(&self, built: &Built, filters: &[&str]) -> Result<()> {
        let mut pytest = self.python(&["-m", "pytest"]);
        run(pytest.arg(root().join("python/tests")).args(filters).env("MYOBENCH", &built.command))
    }
}
