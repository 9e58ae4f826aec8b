//! Plays the ramp of DeAngelis, Gilmore and De Luca's Figure 3 through the two built plugins.

use std::fs;

use anyhow::{Context, Result, ensure};
use myobench_host::Plugin;
use serde::Deserialize;
use serde_json::{Value, json};

use crate::build::{Built, target};

const RATE_HZ: f64 = 48_000.0;
const BLOCK_LEN: usize = 480;
const SECONDS: f64 = 30.0;
const FROM_HZ: f64 = 140.0;
const TO_HZ: f64 = 40.0;

/// A row of `frames.csv`. The results are read as files, or their crate would be compiled twice.
#[derive(Deserialize)]
struct Frame {
    time_s: f64,
    mdf_hz: Option<f64>,
}

fn target_hz(time_s: f64) -> f64 {
    FROM_HZ + (TO_HZ - FROM_HZ) * time_s / SECONDS
}

pub fn run(built: &Built) -> Result<()> {
    ensure!(
        std::env::var_os("MYOBENCH_LOG_DIR").is_none(),
        "unset MYOBENCH_LOG_DIR: the demo logs to a folder of its own"
    );
    let home = target().join("demo");
    _ = fs::remove_dir_all(&home);
    let [generator, analyzer, _] = built.plugins("clap");
    let mut generator = Plugin::load(&generator)?;
    let mut analyzer = Plugin::load(&analyzer)?;
    analyzer.restore_json(
        &json!({ "params": {}, "fields": { "stored": json!({ "log_folder": home }).to_string() } })
            .to_string(),
    )?;
    analyzer.set("Log", "While Playing")?;
    generator.activate(RATE_HZ, 1)?;
    analyzer.activate(RATE_HZ, 1)?;
    for start in (0..(SECONDS * RATE_HZ) as usize).step_by(BLOCK_LEN) {
        let mut block = [0.0; BLOCK_LEN];
        generator.set("Median Frequency", &target_hz(start as f64 / RATE_HZ).to_string())?;
        generator.process(&mut [&mut block])?;
        analyzer.process(&mut [&mut block])?;
    }
    drop(analyzer);

    let folder = home.read_dir()?.next().context("the analyzer logged nothing")??.path();
    let frames: Vec<Frame> = csv::Reader::from_path(folder.join("frames.csv"))?
        .deserialize()
        .collect::<Result<_, _>>()?;
    let measured: Vec<_> =
        frames.iter().filter_map(|frame| Some([frame.time_s, frame.mdf_hz?])).collect();
    let summary: Value = serde_json::from_slice(&fs::read(folder.join("summary.json"))?)?;
    let fatigue = &summary["channels"][0]["fatigue"];
    println!(
        "\nMyobench Generator into Myobench Analyzer, {FROM_HZ} to {TO_HZ} Hz in {SECONDS} s\n"
    );
    println!("  seconds   target   measured");
    for from_s in (0..SECONDS as u32).step_by(5).map(f64::from) {
        let part: Vec<_> =
            measured.iter().filter(|point| (from_s..from_s + 5.0).contains(&point[0])).collect();
        let [time_s, hz] = [0, 1]
            .map(|axis| part.iter().map(|point| point[axis]).sum::<f64>() / part.len() as f64);
        println!("  {from_s:2} to {:2}  {:4.0} Hz   {hz:5.1} Hz", from_s + 5.0, target_hz(time_s));
    }
    let number = |key: &str| {
        fatigue.pointer(key).and_then(Value::as_f64).context("the analyzer found no trend")
    };
    let [low, high] = [number("/slope_ci95/0")?, number("/slope_ci95/1")?];
    let slope = (TO_HZ - FROM_HZ) / SECONDS;
    println!(
        "\n  slope: target {slope:.2} Hz/s, measured {:.2} Hz/s (95 %: {low:.2} to {high:.2})",
        number("/slope_hz_per_s")?
    );
    let picture = home.join("ramp.svg");
    fs::write(&picture, plot(&measured))?;
    println!("\n  plot:   {} (target orange, measured blue)", picture.display());
    println!("  report: {}", folder.join("report.html").display());
    println!("\nTo use the plugins in your DAW: cargo xtask install");
    Ok(())
}

/// The measured course and the target, as SVG.
fn plot(measured: &[[f64; 2]]) -> String {
    let x = |time_s: f64| 70.0 + 22.0 * time_s;
    let y = |hz: f64| 420.0 - 2.2 * hz;
    let line = |colour: &str, width: u8, points: &[[f64; 2]]| {
        let points: String =
            points.iter().map(|&[time_s, hz]| format!("{:.1},{:.1} ", x(time_s), y(hz))).collect();
        format!(
            r#"<polyline points="{points}" fill="none" stroke="{colour}" stroke-width="{width}"/>"#
        )
    };
    let text = |x: f64, y: f64, text: String| {
        format!(r#"<text x="{x}" y="{y}" text-anchor="middle">{text}</text>"#)
    };
    let mut shapes = text(400.0, 24.0, "Median frequency: target orange, measured blue".into());
    for hz in (20..=160).step_by(20).map(f64::from) {
        shapes += &line("#ddd", 1, &[[0.0, hz], [SECONDS, hz]]);
        shapes += &text(36.0, y(hz) + 5.0, format!("{hz} Hz"));
    }
    for time_s in (0..=SECONDS as u32).step_by(5).map(f64::from) {
        shapes += &text(x(time_s), 400.0, format!("{time_s} s"));
    }
    shapes += &line("#0072b2", 2, measured);
    shapes += &line("#d55e00", 3, &[[0.0, FROM_HZ], [SECONDS, TO_HZ]]);
    let head = r#"<svg xmlns="http://www.w3.org/2000/svg" width="760" height="420" font-family="sans-serif" font-size="14" style="background:white">"#;
    format!("{head}{shapes}</svg>\n")
}
