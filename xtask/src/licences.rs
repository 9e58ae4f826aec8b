//! The licences of all that is linked into the product.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use serde_json::Value;

use crate::build::{cargo, shipped_packages};

fn output(arguments: &[&str]) -> Result<String> {
    let output = cargo(arguments).arg("--locked").output()?;
    ensure!(output.status.success(), "cargo failed: {}", String::from_utf8_lossy(&output.stderr));
    Ok(String::from_utf8(output.stdout)?)
}

/// Fonts keep their licences in a folder of their own.
fn licence_files(package: &Path) -> Vec<PathBuf> {
    let entries = |folder: PathBuf| {
        folder.read_dir().into_iter().flatten().flatten().map(|entry| entry.path())
    };
    let is_licence = |path: &PathBuf| {
        let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
        ["licen", "copying", "copyright", "notice", "unlicense"]
            .iter()
            .any(|start| name.starts_with(start))
    };
    let of_fonts = entries(package.join("fonts"))
        .filter(|path| path.extension().is_some_and(|it| it == "txt"));
    entries(package.into())
        .filter(is_licence)
        .chain(of_fonts)
        .filter(|path| path.is_file())
        .collect()
}

/// `targets` are Rust's names for systems. None stands for this one.
pub fn third_party(targets: &[&str]) -> Result<String> {
    let tree = ["tree", "-e", "normal,no-proc-macro", "--prefix", "none"];
    let mut arguments: Vec<_> = tree.into_iter().chain(shipped_packages()).collect();
    arguments.extend(targets.iter().flat_map(|target| ["--target", target]));
    let tree = output(&arguments)?;
    let linked: BTreeSet<_> =
        tree.lines().map(|line| line.split(' ').take(2).collect::<Vec<_>>().join(" ")).collect();
    let metadata = output(&["metadata", "--all-features", "--format-version", "1"])?;
    let metadata: Value = serde_json::from_str(&metadata)?;
    let mut list = String::new();
    let mut texts = BTreeMap::<String, Vec<String>>::new();
    for package in metadata["packages"].as_array().context("no packages")? {
        let field = |name: &str| package[name].as_str().unwrap_or("");
        let name = format!("{} v{}", field("name"), field("version"));
        if linked.contains(&name) && !package["source"].is_null() {
            writeln!(list, "{name}: {} {}", field("license"), field("repository"))?;
            for path in
                licence_files(Path::new(field("manifest_path")).parent().context("no folder")?)
            {
                texts
                    .entry(String::from_utf8_lossy(&fs::read(path)?).trim().into())
                    .or_default()
                    .push(name.clone());
            }
        }
    }
    let texts = texts
        .iter()
        .map(|(text, names)| format!("\n{}\n{}\n\n{text}\n", "=".repeat(80), names.join(", ")));
    Ok(format!(
        "Myobench contains these packages. The licence texts that they come with follow.\n\n{list}{}",
        texts.collect::<String>()
    ))
}
