//! Packs a release archive.

use std::env::consts::{ARCH, OS};
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result};
use flate2::Compression;
use flate2::write::GzEncoder;
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipWriter};

use crate::build::{self, Built, target};
use crate::{licences, macos};

const REAPER_PROJECTS: [&str; 3] =
    ["four-contractions.RPP", "record-input-1.RPP", "record-8-inputs.RPP"];

/// What an archive is for.
pub struct Platform<'a> {
    pub system: &'a str,
    pub processor: &'a str,
    /// Rust's names for it. None stands for the one that this runs on.
    pub targets: &'a [&'a str],
}

/// A file's name in the archive, and where it is now.
type Entry = (String, PathBuf);

/// For the system that this runs on.
pub fn run() -> Result<()> {
    let mut platform = Platform { system: OS, processor: ARCH, targets: &[] };
    let built = if cfg!(target_os = "macos") {
        platform = Platform { processor: "universal", targets: &macos::TARGETS, ..platform };
        macos::universal()?
    } else {
        build::release_with_app()?
    };
    pack(&built, &platform, &built.command).map(drop)
}

/// Returns the archive. `native_command` is a `myobench` that runs here.
pub fn pack(built: &Built, platform: &Platform, native_command: &Path) -> Result<PathBuf> {
    let Platform { system, processor, targets } = *platform;
    let name = format!("myobench-{}-{system}-{processor}", env!("CARGO_PKG_VERSION"));
    let scratch = tempfile::tempdir()?;
    let made = |file: &str| scratch.path().join(file);
    let mut write_projects = Command::new(native_command);
    build::run(
        write_projects.args(["protocol", "write"]).arg(scratch.path()).stdout(Stdio::null()),
    )?;
    fs::write(made("THIRD-PARTY.txt"), licences::third_party(targets)?)?;
    fs::copy("docs/install.md", made("INSTALL.txt"))?;
    let manual = ["README.md", "CITATION.cff", "docs"].map(PathBuf::from);
    let mut app = built.app();
    if system == "macos" {
        app = macos::wrap_app(&app, scratch.path())?;
        macos::sign(&app)?;
    }
    let contents: [(&str, Vec<PathBuf>); 5] = [
        ("", [app, built.command.clone(), made("INSTALL.txt")].into_iter().chain(manual).collect()),
        ("/CLAP", built.plugins("clap").into()),
        ("/VST3", built.plugins("vst3").into()),
        ("/Reaper", REAPER_PROJECTS.map(made).into()),
        ("/licences", vec!["LICENSE-MIT".into(), "LICENSE-APACHE".into(), made("THIRD-PARTY.txt")]),
    ];
    let mut entries = Vec::new();
    for (folder, sources) in contents {
        for source in sources {
            list_files(&format!("{name}{folder}"), source, &mut entries)?;
        }
    }
    entries.sort();

    let folder = target().join("dist");
    fs::create_dir_all(&folder)?;
    let is_zip = system == "windows";
    let path = folder.join(name).with_added_extension(if is_zip { "zip" } else { "tar.gz" });
    let write = if is_zip { write_zip } else { write_tar };
    write(File::create(&path)?, &entries)?;
    println!("wrote {}", path.display());
    Ok(path)
}

fn list_files(folder: &str, source: PathBuf, entries: &mut Vec<Entry>) -> Result<()> {
    let name = format!("{folder}/{}", source.file_name().context("no name")?.display());
    if source.is_dir() {
        return source.read_dir()?.try_for_each(|entry| list_files(&name, entry?.path(), entries));
    }
    entries.push((name, source));
    Ok(())
}

fn write_tar(file: File, entries: &[Entry]) -> Result<()> {
    let mut archive = tar::Builder::new(GzEncoder::new(file, Compression::default()));
    archive.mode(tar::HeaderMode::Deterministic);
    entries.iter().try_for_each(|(name, source)| archive.append_path_with_name(source, name))?;
    archive.into_inner()?.finish()?;
    Ok(())
}

fn write_zip(file: File, entries: &[Entry]) -> Result<()> {
    let mut archive = ZipWriter::new(file);
    let options = SimpleFileOptions::default().compression_method(CompressionMethod::Deflated);
    for (name, source) in entries {
        archive.start_file(name, options)?;
        io::copy(&mut File::open(source)?, &mut archive)?;
    }
    archive.finish()?;
    Ok(())
}
