//! `study.json`: which results a study has made, and from what. A second run redoes only the rest.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use myobench_results::internal::rename_patiently;
use serde::{Deserialize, Serialize};

use crate::error::{About, unsuitable};
use crate::{Result, SIGNAL_FILE};

/// Its name in the study's folder.
pub const LEDGER: &str = "study.json";
/// What a comparison reads of a results folder, and a new analysis of a take's.
const FILES_OF_A_FOLDER: [&str; 5] =
    ["summary.json", "frames.csv", "bursts.csv", "markers.csv", SIGNAL_FILE];

#[derive(Default, Serialize, Deserialize)]
pub(super) struct Ledger {
    /// The [title](Self::title) of the study's table.
    pub myobench_study: String,
    /// By the name of the results folder. One that was begun and not finished has no receipt.
    pub results: BTreeMap<String, Option<Receipt>>,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(super) struct Receipt {
    pub made_from: Origin,
    /// The checksum of the results.
    pub made: String,
}

/// All that results depend on.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(super) struct Origin {
    version: String,
    cells: Vec<String>,
    checksums: Vec<String>,
}

impl Origin {
    pub fn of(cells: &[String], inputs: &[PathBuf]) -> Self {
        Self {
            version: env!("CARGO_PKG_VERSION").into(),
            cells: cells.into(),
            checksums: inputs.iter().map(|path| checksum(path)).collect(),
        }
    }
}

/// Of the content, since files that were unpacked together may share their length and their date.
/// Empty for what cannot be read.
pub(super) fn checksum(path: &Path) -> String {
    if path.is_dir() {
        return FILES_OF_A_FOLDER.map(|name| checksum(&path.join(name))).join(" ").trim().into();
    }
    let read = || -> io::Result<String> {
        let mut file = File::open(path)?;
        let mut hasher = crc32fast::Hasher::new();
        let mut block = vec![0; 1 << 16];
        while let len @ 1.. = file.read(&mut block)? {
            hasher.update(&block[..len]);
        }
        Ok(format!("{}:{:08x}", file.metadata()?.len(), hasher.finalize()))
    };
    path.is_file().then(read).and_then(Result::ok).unwrap_or_default()
}

impl Ledger {
    /// What tells a table from others, however it is saved: its name if `out` lies beside it, so
    /// that both can be moved, and else its whole path.
    pub fn title(table: &Path, out: &Path) -> Result<String> {
        let table = table.canonicalize()?.with_extension("");
        let beside = std::path::absolute(out)?.parent().and_then(|home| home.canonicalize().ok());
        let name = table.file_name().filter(|_| beside.as_deref() == table.parent());
        Ok(name.unwrap_or(table.as_os_str()).to_string_lossy().into())
    }

    pub fn read(folder: &Path) -> Result<Option<Self>> {
        let path = folder.join(LEDGER);
        if !path.exists() {
            return Ok(None);
        }
        serde_json::from_slice(&fs::read(&path).about_file(&path)?).map(Some).map_err(|_| {
            unsuitable(format!(
                "{} is no record of a study of Myobench's, and is never replaced. Choose another folder",
                path.display()
            ))
        })
    }

    /// In one step, so that a crash leaves the old one or the new.
    pub fn write(&self, folder: &Path) -> Result<()> {
        let path = folder.join(LEDGER);
        let unfinished = path.with_added_extension("part");
        let text = serde_json::to_string_pretty(self)? + "\n";
        let written =
            fs::write(&unfinished, text).and_then(|()| rename_patiently(&unfinished, &path));
        written.about(|| format!("cannot write {}", path.display()))
    }
}
