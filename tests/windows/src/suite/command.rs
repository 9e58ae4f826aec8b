//! The command, among Windows' names and locks.

use std::fs;
use std::path::Path;
use std::process::Stdio;
use std::thread::sleep;
use std::time::Duration;

use anyhow::{Result, ensure};

use super::held::{contents, hold};
use super::product::Product;

const REPLACING: [&str; 3] = ["--force", "--notes", "anew"];

fn generate(product: &Product, path: &str) -> Result<()> {
    product.succeeds(&["generate", path, "--seconds", "8", "--rate", "2000"])
}

pub fn odd_paths(product: &Product) -> Result<()> {
    generate(product, r"Étude [1]\bíceps 左.wav")?;
    generate(product, r"Étude [1]\José.wav")?;
    product.succeeds(&["analyze", r"Étude [1]\*.wav", "--out", r"Étude [1]\résultats"])?;
    let table = fs::read_to_string(r"Étude [1]\résultats\summary.csv")?;
    ensure!(table.contains("bíceps 左") && table.contains("José"), "{table}");
    Ok(())
}

pub fn reserved_names(product: &Product) -> Result<()> {
    generate(product, r"names\a.wav")?;
    let before = contents("names".as_ref())?;
    for arguments in [
        &["generate", r"names\nul.wav"][..],
        &["generate", r"names\a.wav:b.wav"],
        &["analyze", r"names\a.wav", "--out", r"names\CON"],
        &["analyze", r"names\a.wav", "--out", r"names\aux\b"],
    ] {
        let message = product.fails(arguments)?;
        ensure!(message.contains("Windows does not allow the name"), "{message}");
    }
    ensure!(contents("names".as_ref())? == before, "something was written");
    let trial = ["analyze", "a.wav", "--participant", "NUL.", "--condition", "a:b?"];
    ensure!(product.command(&trial).current_dir("names").output()?.status.success());
    let reports = contents("names".as_ref())?.into_keys().filter(|it| it.ends_with("report.html"));
    ensure!(reports.count() == 1, "a trial with such names has no folder");
    Ok(())
}

pub fn briefly_held_file(product: &Product) -> Result<()> {
    generate(product, r"scanned\a.wav")?;
    let analyze = ["analyze", r"scanned\a.wav", "--out", r"scanned\out"];
    product.succeeds(&analyze)?;
    let results = Path::new(r"scanned\out");
    let held = hold(&results.join("frames.csv"))?;
    let mut again = product.command(&[analyze.as_slice(), &REPLACING].concat());
    let mut again = again.stdout(Stdio::null()).spawn()?;
    let swap_under_way = results.join(".myobench-summary.json.part/ready");
    while !swap_under_way.exists() && again.try_wait()?.is_none() {
        sleep(Duration::from_millis(10));
    }
    sleep(Duration::from_millis(300));
    drop(held);
    ensure!(again.wait()?.success(), "it did not wait");
    ensure!(fs::read_to_string(results.join("summary.json"))?.contains("anew"), "they are old");
    Ok(())
}

pub fn held_file(product: &Product) -> Result<()> {
    generate(product, r"held\a.wav")?;
    let analyze = ["analyze", r"held\a.wav", "--out", r"held\out"];
    product.succeeds(&analyze)?;
    let before = contents("held".as_ref())?;
    for name in ["summary.json", "frames.csv", "bursts.reaper.csv"] {
        let _held = hold(&Path::new(r"held\out").join(name))?;
        let message = product.fails(&[analyze.as_slice(), &REPLACING].concat())?;
        ensure!(message.contains(name) && message.contains("has it open"), "{message}");
        ensure!(contents("held".as_ref())? == before, "with {name} held, the folder changed");
    }
    Ok(())
}
