//! The unpacked archive.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Result, ensure};
use myobench_host::Plugin;

pub const PLUGINS: [&str; 3] = ["Generator", "Analyzer", "Analyzer 8"];

pub struct Product(PathBuf);

impl Product {
    pub fn at(folder: &Path) -> Result<Self> {
        for file in ["INSTALL.txt", "docs/daws.md", "Reaper/four-contractions.RPP"] {
            ensure!(folder.join(file).is_file(), "the archive lacks {file}");
        }
        Ok(Self(std::path::absolute(folder)?))
    }

    /// `format` is "clap" or "vst3".
    pub fn bundle(&self, name: &str, format: &str) -> PathBuf {
        self.0.join(format.to_uppercase()).join(format!("Myobench {name}.{format}"))
    }

    pub fn clap(&self, name: &str) -> Result<Plugin> {
        Plugin::load(&self.bundle(name, "clap"))
    }

    pub fn app(&self) -> Command {
        Command::new(self.0.join("myobench-app.exe"))
    }

    pub fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(self.0.join("myobench.exe"));
        command.args(arguments);
        command
    }

    pub fn succeeds(&self, arguments: &[&str]) -> Result<()> {
        self.ends_with(0, arguments).map(drop)
    }

    /// Returns its message.
    pub fn fails(&self, arguments: &[&str]) -> Result<String> {
        self.ends_with(1, arguments)
    }

    fn ends_with(&self, status: i32, arguments: &[&str]) -> Result<String> {
        let output = self.command(arguments).output()?;
        let message = String::from_utf8(output.stderr)?;
        ensure!(output.status.code() == Some(status), "{arguments:?}: {} {message}", output.status);
        Ok(message)
    }
}
