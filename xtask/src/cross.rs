//! Compiles for other systems with Debian's own Rust, which comes with the standard library's source.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Result, ensure};

use crate::build::{DESKTOP, cargo_at, run, target};

pub const WINDOWS: &str = "x86_64-pc-windows-gnu";
const MACOS: &str = "aarch64-apple-darwin";

/// A Debian package, and a file that shows it to be installed.
pub type Package = (&'static str, &'static str);

pub const COMPILERS: [Package; 4] = [
    ("rustc-web", "/usr/bin/rustc"),
    ("cargo-web", "/usr/bin/cargo"),
    ("rust-web-src", "/usr/lib/rustlib/src/rust/library"),
    ("gcc-mingw-w64-x86-64-win32", "/usr/bin/x86_64-w64-mingw32-gcc"),
];

pub fn require(packages: &[Package]) -> Result<()> {
    let missing = packages.iter().filter(|(_, file)| !Path::new(file).exists());
    let missing: Vec<_> = missing.map(|(name, _)| *name).collect();
    ensure!(
        missing.is_empty(),
        "this needs Debian 12, and: sudo apt-get install --no-install-recommends {}",
        missing.join(" ")
    );
    Ok(())
}

/// Two compilers in one folder would keep undoing each other's work.
pub fn folder() -> PathBuf {
    target().join("cross")
}

pub fn cargo(arguments: &[&str]) -> Command {
    let mut command = cargo_at("/usr/bin/cargo".as_ref(), arguments);
    command.args(["--locked", "-Zbuild-std=std,panic_unwind", "--target-dir"]).arg(folder());
    command.env("RUSTC", "/usr/bin/rustc").env("RUSTC_BOOTSTRAP", "1");
    command
}

pub fn check() -> Result<()> {
    require(&COMPILERS)?;
    let everything = ["check", "--workspace", "--all-targets"];
    run(cargo(&everything).args(DESKTOP).args(["--target", WINDOWS, "--target", MACOS]))
}
