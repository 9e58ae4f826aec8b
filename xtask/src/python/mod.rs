//! A Python with the project's tools, and the wheel that is built with it.

mod wheel;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};
pub use wheel::pack_and_test;

use crate::build::{run, target};

/// The interpreter of the virtual environment in `home`.
fn interpreter(home: &Path) -> PathBuf {
    home.join(if cfg!(windows) { "Scripts/python.exe" } else { "bin/python" })
}

fn make_environment(home: &Path) -> Result<()> {
    let system = if cfg!(windows) { "python" } else { "python3" };
    run(Command::new(system).args(["-m", "venv"]).arg(home)).context("Python 3 with venv is needed")
}

/// The packages in the file `requirements` are installed in the project's own environment.
pub fn with(requirements: &str) -> Result<Command> {
    let home = target().join("venv");
    let python = interpreter(&home);
    let wanted = fs::read(requirements)?;
    let stamp = home.join(requirements.replace('/', "-"));
    if fs::read(&stamp).ok().as_ref() != Some(&wanted) {
        make_environment(&home)?;
        run(Command::new(&python).args(["-m", "pip", "install", "--quiet", "-r", requirements]))?;
        fs::write(stamp, wanted)?;
    }
    Ok(Command::new(python))
}

/// On a screen of its own, so that editors open nowhere that a person is working.
pub fn with_screen() -> Result<Command> {
    let mut command = Command::new("xvfb-run");
    command.args(["--auto-servernum", "--server-args=-screen 0 3000x1800x24"]);
    command.arg(with("tests/hosts/requirements.txt")?.get_program());
    Ok(command)
}

pub fn lint() -> Result<()> {
    for tool in [&["ruff", "format", "--check"][..], &["ruff", "check"], &["mypy"]] {
        run(with("tests/hosts/requirements.txt")?.arg("-m").args(tool))?;
    }
    Ok(())
}
