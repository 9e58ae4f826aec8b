//! Builds, tests, demonstrates, measures, packs and installs Myobench.

mod accuracy;
#[cfg(target_os = "linux")]
mod automated_editor;
mod bench;
mod build;
mod cross;
mod demo;
mod dist;
#[cfg(target_os = "linux")]
mod editor_host;
mod install;
mod licences;
mod macos;
mod python;
mod replay;
mod windows;

use std::process::Command;

use anyhow::{Result, bail};
use build::{Built, cargo, run};

const HELP: &str = "usage: cargo xtask COMMAND

  demo         play a fatigue ramp through both plugins, and show target against measured
  test         run all tests that need only Rust
  app          build the app, and start it (on Linux it needs libasound2-dev and pkg-config)
  bundle       build target/release/myobench and the plugins in target/bundled
  install      copy the plugins into your CLAP and VST3 folders
  dist         pack a release archive in target/dist (needs what app needs)
  windows      build and pack the release for Windows, and test it under Wine (Debian 12)
  cross-check  type-check everything for Windows and macOS (Debian 12)
  bench        measure speed (the comparison with SciPy needs Python)
  accuracy     measure accuracy on independent signals, and update docs/accuracy.md
  soak         run the load tests at full length, and fuzz the file readers
  hosts        run the tests in DawDreamer, pedalboard, Ardour and PulseAudio (Linux; see .ci/run)
  python       build the Python wheel in target/dist, and test it (needs Python 3.10 and git)
  lint-python  check the format, the lints and the types of all Python
  before-release  what takes too long for .ci/run: python in full, cross-check and soak
  screenshots  remake the manual's pictures (Linux; needs what .ci/run installs, and chromium)";

fn main() -> Result<()> {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    let started_in = std::env::current_dir()?;
    std::env::set_current_dir(build::root())?;
    match arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["demo"] => demo::run(&build::release()?),
        ["test", ref filters @ ..] => {
            run(with(&build::checked()?, cargo(&["test"])).args(build::WORKSPACE).args(filters))
        }
        ["app", ref paths @ ..] => {
            run(Command::new(build::release_with_app()?.app()).current_dir(started_in).args(paths))
        }
        ["bundle"] => build::release().map(drop),
        // For the tests, when `cargo test` is run by itself.
        ["bundle", "--checked"] => build::checked().map(drop),
        ["install"] => install::run(&build::release()?),
        ["dist"] => dist::run(),
        ["windows"] => windows::run(),
        ["cross-check"] => cross::check(),
        ["bench"] => {
            let built = build::release()?;
            bench::run(&built)?;
            let mut race = python::with("tests/scipy/requirements.txt")?;
            run(race.arg("tests/scipy/race.py").arg(&built.command))?;
            soak(&built, &["load::review_delay"], Cores::ForOneTest)
        }
        ["accuracy", ref tables @ ..] => accuracy::measure(tables),
        ["soak"] => whole_soak(&build::release()?),
        ["soak", ref filters @ ..] => soak(&build::release()?, filters, Cores::ForOneTest),
        ["hosts", ref filters @ ..] => {
            run(with(&build::release_with_app()?, python::with_screen()?)
                .args(["-m", "pytest"])
                .args(filters))
        }
        ["python", ref filters @ ..] => python::pack_and_test(&build::release()?, filters),
        ["lint-python"] => python::lint(),
        ["before-release"] => {
            let built = build::release()?;
            python::pack_and_test(&built, &[])?;
            cross::check()?;
            whole_soak(&built)
        }
        ["screenshots"] => run(with(&build::release_with_app()?, python::with_screen()?)
            .args(["tests/hosts/screenshots.py", "docs/images"])),
        ["replay", plan] => replay::run(plan.as_ref()),
        #[cfg(target_os = "linux")]
        ["editor-host"] => editor_host::run(),
        #[cfg(target_os = "linux")]
        ["automated-editor", bundle] => automated_editor::run(bundle.as_ref()),
        _ => bail!(HELP),
    }
}

/// Both parts run, even if the first fails.
fn whole_soak(built: &Built) -> Result<()> {
    let load = soak(built, &["load::"], Cores::ForOneTest);
    load.and(soak(built, &["fuzz::"], Cores::Shared))
}

#[derive(PartialEq)]
enum Cores {
    /// For tests that measure time or memory.
    ForOneTest,
    Shared,
}

/// Runs tests at full length, and shows what they print.
fn soak(built: &Built, filters: &[&str], cores: Cores) -> Result<()> {
    let mut tests = with(built, cargo(&["test", "--quiet", "--tests", "--no-fail-fast"]));
    tests.args(build::WORKSPACE).args(["--", "--nocapture", "--include-ignored"]);
    tests.args((cores == Cores::ForOneTest).then_some("--test-threads=1"));
    run(tests.args(filters).env("MYOBENCH_SOAK", "1"))
}

/// Tells a test where the product is.
fn with(built: &Built, mut command: Command) -> Command {
    command.env("MYOBENCH_BUNDLES", &built.bundles).env("MYOBENCH", &built.command);
    command.envs(std::env::current_exe().map(|path| ("MYOBENCH_XTASK", path)));
    command
}
