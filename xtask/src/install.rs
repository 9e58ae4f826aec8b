use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use crate::build::Built;

/// The user's own CLAP and VST3 folders, as the two standards name them.
fn folders(system: &str, home: &Path, local_app_data: &Path) -> [PathBuf; 2] {
    match system {
        "macos" => ["CLAP", "VST3"].map(|format| home.join("Library/Audio/Plug-Ins").join(format)),
        "windows" => {
            ["CLAP", "VST3"].map(|format| local_app_data.join("Programs/Common").join(format))
        }
        _ => [".clap", ".vst3"].map(|folder| home.join(folder)),
    }
}

pub fn run(built: &Built) -> Result<()> {
    let home = dirs::home_dir().context("you have no home folder")?;
    let folders = folders(std::env::consts::OS, &home, &dirs::data_local_dir().unwrap_or_default());
    for (format, folder) in ["clap", "vst3"].into_iter().zip(folders) {
        for bundle in built.plugins(format) {
            let installed = folder.join(bundle.file_name().context("a bundle has no name")?);
            copy(&bundle, &installed)
                .with_context(|| format!("cannot write {}", installed.display()))?;
            println!("installed {}", installed.display());
        }
    }
    println!("Rescan plugins in your DAW. For the command: cargo install --locked --path cli");
    Ok(())
}

/// Each file is replaced, never written over: a running host may have the old one mapped.
fn copy(from: &Path, to: &Path) -> std::io::Result<()> {
    if from.is_dir() {
        return from
            .read_dir()?
            .try_for_each(|entry| entry.and_then(|it| copy(&it.path(), &to.join(it.file_name()))));
    }
    to.parent().map(fs::create_dir_all).transpose()?;
    let unfinished = to.with_added_extension("part");
    fs::copy(from, &unfinished).and_then(|_| fs::rename(&unfinished, to))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_system_has_its_standard_folders() {
        let of = |system| folders(system, Path::new("home"), Path::new("local"));
        assert_eq!(of("linux"), ["home/.clap", "home/.vst3"].map(PathBuf::from));
        assert_eq!(
            of("macos"),
            ["home/Library/Audio/Plug-Ins/CLAP", "home/Library/Audio/Plug-Ins/VST3"]
                .map(PathBuf::from)
        );
        assert_eq!(
            of("windows"),
            ["local/Programs/Common/CLAP", "local/Programs/Common/VST3"].map(PathBuf::from)
        );
    }

    #[test]
    fn installing_again_replaces_the_bundle_and_spares_its_neighbours() {
        let scratch = tempfile::tempdir().unwrap();
        let path = |name: &str| scratch.path().join(name);
        for (name, text) in [
            ("new.vst3/Contents/lib", "new"),
            ("vst3/ours.vst3/Contents/lib", "old"),
            ("vst3/other", "theirs"),
        ] {
            fs::create_dir_all(path(name).parent().unwrap()).unwrap();
            fs::write(path(name), text).unwrap();
        }
        copy(&path("new.vst3"), &path("vst3/ours.vst3")).unwrap();
        assert_eq!(
            ["vst3/ours.vst3/Contents/lib", "vst3/other"]
                .map(|it| fs::read_to_string(path(it)).unwrap()),
            ["new", "theirs"]
        );
    }
}
