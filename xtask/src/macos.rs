//! The release for macOS, which is made on a Mac.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::Result;

use crate::build::{Built, PLUGIN_NAMES, PLUGIN_PACKAGES, cargo, run, shipped_packages, target};

pub const TARGETS: [&str; 2] = ["aarch64-apple-darwin", "x86_64-apple-darwin"];
/// For audio, logging and the command. The editors need 14, and check that themselves.
const OLDEST_SYSTEM: &str = "11.0";
/// The plugins' CLAP ids, in the order of [`PLUGIN_NAMES`].
const IDS: [&str; 3] =
    ["org.myobench.generator", "org.myobench.analyzer", "org.myobench.analyzer8"];

const APP_NAME: &str = "Myobench";
/// Without this text the system ends a program that opens any input.
const MICROPHONE_REASON: &str = "Myobench measures the EMG from your amplifier on an audio input.";
const ICON: &[u8] = include_bytes!("../../app/icon.png");

/// For Apple's processors and Intel's, in the same files.
pub fn universal() -> Result<Built> {
    let mut build = cargo(&["build", "--release", "--locked"]);
    build.args(shipped_packages()).args(TARGETS.map(|name| format!("--target={name}")));
    run(build.env("MACOSX_DEPLOYMENT_TARGET", OLDEST_SYSTEM))?;
    for package in PLUGIN_PACKAGES {
        nice_plug_xtask::bundle(&target(), package, &["--release".into()], true)?;
    }
    let bundles = target().join("bundled");
    let built = Built { command: bundles.join("myobench"), bundles };
    for (name, joined) in [("myobench", built.command.clone()), ("myobench-app", built.app())] {
        let halves = TARGETS.map(|half| target().join(half).join("release").join(name));
        run(Command::new("lipo").args(["-create", "-output"]).arg(&joined).args(halves))?;
        sign(&joined)?;
    }
    label_and_sign(&built)?;
    Ok(built)
}

/// The bundler writes its own identifier and version, and does not notice a failure to sign.
pub fn label_and_sign(built: &Built) -> Result<()> {
    for format in ["clap", "vst3"] {
        for (index, bundle) in built.plugins(format).iter().enumerate() {
            let id = format!("{}.{format}", IDS[index]);
            let list = property_list(PLUGIN_NAMES[index], &id, &[("CFBundlePackageType", "BNDL")]);
            fs::write(bundle.join("Contents/Info.plist"), list)?;
            sign(bundle)?;
        }
    }
    Ok(())
}

/// Makes `Myobench.app` of a program, in `folder`.
pub fn wrap_app(program: &Path, folder: &Path) -> Result<PathBuf> {
    let bundle = folder.join(APP_NAME).with_extension("app");
    let contents = bundle.join("Contents");
    fs::create_dir_all(contents.join("MacOS"))?;
    fs::create_dir_all(contents.join("Resources"))?;
    fs::copy(program, contents.join("MacOS").join(APP_NAME))?;
    // An icon file is a chunk of chunks, and "ic08" is a PNG of 256 pixels.
    let chunk = |kind: &[u8; 4], body: &[u8]| {
        [&kind[..], &(body.len() as u32 + 8).to_be_bytes(), body].concat()
    };
    fs::write(contents.join("Resources/icon.icns"), chunk(b"icns", &chunk(b"ic08", ICON)))?;
    let own = [
        ("CFBundlePackageType", "APPL"),
        ("CFBundleIconFile", "icon.icns"),
        ("NSMicrophoneUsageDescription", MICROPHONE_REASON),
    ];
    fs::write(contents.join("Info.plist"), property_list(APP_NAME, "org.myobench.app", &own))?;
    Ok(bundle)
}

/// Ad hoc, which needs no certificate. Apple's processors run no code without a signature.
pub fn sign(path: &Path) -> Result<()> {
    run(Command::new("codesign").args(["--force", "--sign", "-"]).arg(path))?;
    run(Command::new("codesign").args(["--verify", "--strict"]).arg(path))
}

fn property_list(name: &str, id: &str, own: &[(&str, &str)]) -> String {
    let entries = [
        ("CFBundleExecutable", name),
        ("CFBundleName", name),
        ("CFBundleIdentifier", id),
        ("CFBundleSignature", "????"),
        ("CFBundleShortVersionString", env!("CARGO_PKG_VERSION")),
        ("CFBundleVersion", env!("CARGO_PKG_VERSION")),
        ("LSMinimumSystemVersion", OLDEST_SYSTEM),
    ];
    let lines = entries.iter().chain(own);
    let lines = lines.map(|(key, text)| format!("  <key>{key}</key><string>{text}</string>\n"));
    format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<plist version=\"1.0\"><dict>\n{}</dict></plist>\n",
        lines.collect::<String>()
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_app_has_its_program_its_icon_and_a_reason_to_use_the_microphone() {
        let folder = tempfile::tempdir().unwrap();
        let program = folder.path().join("program");
        fs::write(&program, "code").unwrap();
        let contents = wrap_app(&program, folder.path()).unwrap().join("Contents");
        let list = fs::read_to_string(contents.join("Info.plist")).unwrap();
        let value_of = |key: &str| {
            let (_, after) = list.split_once(&format!("<key>{key}</key><string>")).unwrap();
            after.split_once('<').unwrap().0
        };
        assert_eq!(value_of("CFBundlePackageType"), "APPL");
        assert!(value_of("NSMicrophoneUsageDescription").contains("EMG"));
        let named =
            |folder: &str, key| fs::read(contents.join(folder).join(value_of(key))).unwrap();
        assert_eq!(named("MacOS", "CFBundleExecutable"), b"code");
        let icon = named("Resources", "CFBundleIconFile");
        let number_at = |at: usize| u32::from_be_bytes(icon[at..at + 4].try_into().unwrap());
        assert_eq!([number_at(4), number_at(12)], [icon.len() as u32, icon.len() as u32 - 8]);
        // The picture's own width and height.
        assert_eq!([number_at(32), number_at(36)], [256, 256]);
    }
}
