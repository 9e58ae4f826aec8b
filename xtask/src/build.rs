use std::env::consts::{DLL_PREFIX, DLL_SUFFIX, EXE_SUFFIX};
use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};

pub const PLUGIN_PACKAGES: [&str; 3] =
    ["myobench-generator", "myobench-analyzer-2", "myobench-analyzer-8"];
pub const PLUGIN_NAMES: [&str; 3] =
    ["Myobench Generator", "Myobench Analyzer", "Myobench Analyzer 8"];

/// Cargo's arguments for all packages. Windows does not let this program be linked anew as it runs.
pub const WORKSPACE: &[&str] =
    if cfg!(windows) { &["--workspace", "--exclude", "xtask"] } else { &["--workspace"] };

/// Cargo's arguments for the app's window and sound drivers.
pub const DESKTOP: [&str; 2] = ["--features", "myobench-app/desktop"];

/// Cargo's arguments for the command and the plugins, which need only Rust.
fn plain_packages() -> impl Iterator<Item = &'static str> {
    ["myobench"].into_iter().chain(PLUGIN_PACKAGES).flat_map(|package| ["-p", package])
}

/// Cargo's arguments for all that users get.
pub fn shipped_packages() -> impl Iterator<Item = &'static str> {
    plain_packages().chain(["-p", "myobench-app"]).chain(DESKTOP)
}

/// Where a build of the product is.
pub struct Built {
    pub command: PathBuf,
    pub bundles: PathBuf,
}

impl Built {
    /// The app's program, if this build has it.
    pub fn app(&self) -> PathBuf {
        let extension = self.command.extension().unwrap_or_default();
        self.command.with_file_name("myobench-app").with_extension(extension)
    }

    /// In the order of [`PLUGIN_NAMES`]. `format` is "clap" or "vst3".
    pub fn plugins(&self, format: &str) -> [PathBuf; 3] {
        PLUGIN_NAMES.map(|name| self.bundles.join(format!("{name}.{format}")))
    }
}

pub fn root() -> PathBuf {
    let manifest = std::env::var_os("CARGO_MANIFEST_DIR")
        .map_or(env!("CARGO_MANIFEST_DIR").into(), PathBuf::from);
    manifest.parent().map_or(manifest.clone(), Path::to_path_buf)
}

pub fn target() -> PathBuf {
    root().join(std::env::var_os("CARGO_TARGET_DIR").unwrap_or("target".into()))
}

pub fn cargo(arguments: &[&str]) -> Command {
    cargo_at(&std::env::var_os("CARGO").unwrap_or("cargo".into()), arguments)
}

pub fn cargo_at(program: &OsStr, arguments: &[&str]) -> Command {
    let mut command = Command::new(program);
    command.args(arguments);
    // What Cargo sets for this program would make some dependencies' build scripts run again.
    let names = std::env::vars_os().map(|(name, _)| name);
    let is_ours =
        |name: &str| name.starts_with("CARGO_PKG_") || name.starts_with("CARGO_MANIFEST_");
    names
        .filter(|name| name.to_str().is_some_and(is_ours))
        .for_each(|name| _ = command.env_remove(name));
    command
}

pub fn run(command: &mut Command) -> Result<()> {
    let name = command.get_program().to_string_lossy().into_owned();
    ensure!(
        command.status().with_context(|| format!("cannot run {name}"))?.success(),
        "{name} failed"
    );
    Ok(())
}

/// The command and the plugins.
pub fn release() -> Result<Built> {
    release_of(plain_packages())
}

pub fn release_with_app() -> Result<Built> {
    if cfg!(target_os = "linux") {
        run(Command::new("pkg-config").args(["--exists", "alsa"])).context(
            "the app needs ALSA's headers. On Debian: sudo apt-get install libasound2-dev pkg-config",
        )?;
    }
    release_of(shipped_packages())
}

fn release_of(packages: impl Iterator<Item = &'static str>) -> Result<Built> {
    run(cargo(&["build", "--release", "--locked"]).args(packages))?;
    for package in PLUGIN_PACKAGES {
        nice_plug_xtask::bundle(&target(), package, &["--release".into()], false)?;
    }
    let built = Built {
        command: target().join(format!("release/myobench{EXE_SUFFIX}")),
        bundles: target().join("bundled"),
    };
    if cfg!(target_os = "macos") {
        crate::macos::label_and_sign(&built)?;
    }
    Ok(built)
}

/// A debug build, which aborts if the audio thread allocates or a number overflows.
pub fn checked() -> Result<Built> {
    // The same targets as the tests, so that nothing is built twice.
    run(cargo(&["build", "--all-targets", "--locked"]).args(WORKSPACE))?;
    // The bundler writes beside what it reads, and the release bundles must stay as they are.
    let home = target().join("checked");
    fs::create_dir_all(home.join("debug"))?;
    for package in PLUGIN_PACKAGES {
        let library = format!("debug/{DLL_PREFIX}{}{DLL_SUFFIX}", package.replace('-', "_"));
        fs::copy(target().join(&library), home.join(&library))?;
        nice_plug_xtask::bundle(&home, package, &[], false)?;
    }
    Ok(Built {
        command: target().join(format!("debug/myobench{EXE_SUFFIX}")),
        bundles: home.join("bundled"),
    })
}
