//! Drives the built bundles and the command as a user would. The tests are in `tests/product`.

mod command;
mod plugins;
mod results;
pub mod usage;

use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::OnceLock;

pub use command::{Outcome, Scratch};
pub use plugins::*;
pub use results::Results;

/// The project's root.
pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("this crate is in the project")
}

/// The command under test.
fn command_path() -> PathBuf {
    static BUILT: OnceLock<PathBuf> = OnceLock::new();
    let build = || built_by(&["build", "--package", "myobench"]).join("debug/myobench");
    std::env::var_os("MYOBENCH").map_or_else(|| BUILT.get_or_init(build).clone(), PathBuf::from)
}

/// The folder of the bundles under test.
pub fn bundles_path() -> PathBuf {
    static BUILT: OnceLock<PathBuf> = OnceLock::new();
    let build = || built_by(&["xtask", "bundle", "--checked"]).join("checked/bundled");
    let given = std::env::var_os("MYOBENCH_BUNDLES");
    given.map_or_else(|| BUILT.get_or_init(build).clone(), PathBuf::from)
}

/// Builds a part of the product, for a test that `cargo xtask` did not start. Returns the target
/// folder.
fn built_by(arguments: &[&str]) -> PathBuf {
    let status = Command::new(env!("CARGO")).args(arguments).current_dir(root()).status();
    assert!(status.is_ok_and(|status| status.success()), "the product did not build");
    root().join(std::env::var_os("CARGO_TARGET_DIR").unwrap_or("target".into()))
}

/// `long` under `cargo xtask soak`, else `quick`.
pub fn soak<T>(quick: T, long: T) -> T {
    if std::env::var_os("MYOBENCH_SOAK").is_some() { long } else { quick }
}

/// One of other people's recordings, which are not part of the project. If they are absent this
/// says so, in words that `.ci/run` looks for.
pub fn recording(name: &str) -> Option<PathBuf> {
    let folder = root().join("../shared/recordings");
    if !folder.is_dir() {
        // Past the test runner, which hides what a test that passes prints.
        _ = std::io::Write::write_all(
            &mut std::io::stderr(),
            b"skipped: the shared recordings are absent\n",
        );
    }
    folder.is_dir().then(|| folder.join(name))
}
