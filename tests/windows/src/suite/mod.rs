mod app;
mod command;
mod editors;
mod held;
mod install;
mod picture;
mod product;
mod takes;
mod vst3_host;
mod window;

use std::time::Duration;

use anyhow::{Result, bail, ensure};
use product::Product;

type Test = (&'static str, fn(&Product) -> Result<()>);

/// A host that has locked up must fail the tests, not hold them up.
const LONGEST_RUN: Duration = Duration::from_secs(600);

const FILES: &[Test] = &[
    ("the command takes spaces, accents and wildcards", command::odd_paths),
    ("the command refuses names that Windows reserves", command::reserved_names),
    ("the command waits for a file that is held for a moment", command::briefly_held_file),
    ("the command names a file that stays held, and changes nothing", command::held_file),
    ("the CLAP plugins play the demo and log it", takes::demo),
    ("Analyzer 8 logs a take", takes::eight_inputs),
    ("a take stays in its folder if files are held for a moment", takes::briefly_held_files),
    ("a take is saved whole, whichever file stays held", takes::held_files),
    ("the VST3 modules list their classes", vst3_host::classes),
    ("installing over a loaded plugin says to close the DAW", install::over_a_loaded_plugin),
];
const EDITORS: &[Test] = &[
    ("the CLAP editors open at the screen's scale, draw, resize and close", editors::clap),
    ("the VST3 editors open at the screen's scale, draw and close", editors::vst3),
    ("the host has the keys, except while text is typed", editors::keys),
    ("the app opens its window, analyzes a file, and quits with its settings saved", app::opens),
];
const NO_OPENGL: &[Test] = &[("editors are refused, and audio goes on", editors::refused)];

pub fn run() -> Result<()> {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    let (tests, unpacked) = match &arguments[..] {
        [group, unpacked] if group == "files" => (FILES, unpacked),
        [group, unpacked] if group == "editors" => (EDITORS, unpacked),
        [group, unpacked] if group == "no-opengl" => (NO_OPENGL, unpacked),
        _ => bail!("usage: myobench-windows-tests files|editors|no-opengl UNPACKED_FOLDER"),
    };
    std::thread::spawn(|| {
        std::thread::sleep(LONGEST_RUN);
        println!("FAILED: the tests hang");
        std::process::exit(1);
    });
    window::start_ole();
    window::follow_the_monitors_scale()?;
    let product = Product::at(unpacked.as_ref())?;
    let mut failures = 0;
    for (name, test) in tests {
        match test(&product) {
            Ok(()) => println!("ok: {name}"),
            Err(error) => {
                println!("FAILED: {name}: {error:#}");
                failures += 1;
            }
        }
    }
    ensure!(failures == 0, "{failures} of {} tests failed", tests.len());
    Ok(())
}
