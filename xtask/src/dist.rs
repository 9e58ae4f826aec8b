use std::env::consts::{ARCH, OS};
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result};
use flate2::Compression;
use flate2::write::GzEncoder;

use crate::build::{self, Built, target};
use crate::licences;

pub fn run(built: &Built) -> Result<()> {
    let (name, scratch) =
        (format!("myobench-{}-{OS}-{ARCH}", env!("CARGO_PKG_VERSION")), tempfile::tempdir()?);
    let made = |file: &str| scratch.path().join(file);
    build::run(
        Command::new(&built.command)
            .args(["protocol", "write"])
            .arg(scratch.path())
            .stdout(Stdio::null()),
    )?;
    fs::write(made("THIRD-PARTY.txt"), licences::third_party()?)?;
    let contents: [(&str, Vec<PathBuf>); 5] = [
        ("", vec![built.command.clone(), "xtask/INSTALL.txt".into()]),
        ("CLAP", built.plugins("clap").into()),
        ("VST3", built.plugins("vst3").into()),
        ("Reaper", vec![made("four-contractions.RPP"), made("record-input-1.RPP")]),
        ("licences", vec!["LICENSE-MIT".into(), "LICENSE-APACHE".into(), made("THIRD-PARTY.txt")]),
    ];
    fs::create_dir_all(target().join("dist"))?;
    let path = target().join(format!("dist/{name}.tar.gz"));
    let mut archive =
        tar::Builder::new(GzEncoder::new(File::create(&path)?, Compression::default()));
    archive.mode(tar::HeaderMode::Deterministic);
    for (folder, sources) in contents {
        for source in sources {
            let inside = Path::new(&name).join(folder).join(source.file_name().context("no name")?);
            if source.is_dir() {
                archive.append_dir_all(inside, &source)?
            } else {
                archive.append_path_with_name(&source, inside)?
            }
        }
    }
    archive.append_dir_all(Path::new(&name).join("docs"), "docs")?;
    archive.into_inner()?.finish()?;
    println!("wrote {}", path.display());
    Ok(())
}
