//! Plays the ramp of DeAngelis, Gilmore and De Luca's Figure 3 through the two built plugins.
//! The target that it shows is what the analyzer read from the reference tone.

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
    true_mdf_hz: Option<f64>,
}

/// The automation of the knob.
fn knob_hz(time_s: f64) -> f64 {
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
    for plugin in [&mut generator, &mut analyzer] {
        plugin.set("Reference", "On")?;
        plugin.activate(RATE_HZ, 2)?;
    }
    for start in (0..(SECONDS * RATE_HZ) as usize).step_by(BLOCK_LEN) {
        let [mut signal, mut reference] = [[0.0; BLOCK_LEN]; 2];
        generator.set("Median Frequency", &knob_hz(start as f64 / RATE_HZ).to_string())?;
        generator.process(&mut [&mut signal, &mut reference])?;
        analyzer.process(&mut [&mut signal, &mut reference])?;
    }
    drop(analyzer);

    let folder = home.read_dir()?.next().context("the analyzer logged nothing")??.path();
    let frames: Vec<Frame> = csv::Reader::from_path(folder.join("frames.csv"))?
        .deserialize()
        .collect::<Result<_, _>>()?;
    let points =
        |frame: &Frame| Some(([frame.time_s, frame.true_mdf_hz?], [frame.time_s, frame.mdf_hz?]));
    let (target, measured): (Vec<_>, Vec<_>) = frames.iter().filter_map(points).unzip();
    ensure!(!target.is_empty(), "the analyzer heard no reference");
    let summary: Value = serde_json::from_slice(&fs::read(folder.join("summary.json"))?)?;
    println!(
        "\nMyobench Generator into Myobench Analyzer, {FROM_HZ} to {TO_HZ} Hz in {SECONDS} s\n"
    );
    println!("  seconds   target   measured");
    for from_s in (0..SECONDS as u32).step_by(5).map(f64::from) {
        let [target_hz, hz] = [&target, &measured].map(|points| {
            let part = points.iter().filter(|point| (from_s..from_s + 5.0).contains(&point[0]));
            part.clone().map(|point| point[1]).sum::<f64>() / part.count() as f64
        });
        println!("  {from_s:2} to {:2}  {target_hz:4.0} Hz   {hz:5.1} Hz", from_s + 5.0);
    }
    let number = |key: &str| {
        let found = summary["channels"][0].pointer(key).and_then(Value::as_f64);
        found.with_context(|| format!("the analyzer gave no {key}"))
    };
    let [low, high] = [number("/fatigue/slope_ci95/0")?, number("/fatigue/slope_ci95/1")?];
    let ([from_s, from_hz], [to_s, to_hz]) = (target[0], target[target.len() - 1]);
    println!(
        "\n  slope: target {:.2} Hz/s, measured {:.2} Hz/s (95 %: {low:.2} to {high:.2})",
        (to_hz - from_hz) / (to_s - from_s),
        number("/fatigue/slope_hz_per_s")?
    );
    println!(
        "  against the reference tone: bias {:+.1} Hz, scatter {:.1} Hz",
        number("/agreement/bias_hz")?,
        number("/agreement/scatter_hz")?
    );
    let picture = home.join("ramp.svg");
    fs::write(&picture, plot(&target, &measured))?;
    println!("\n  plot:   {} (target orange, measured blue)", picture.display());
    println!("  report: {}", folder.join("report.html").display());
    println!("\nTo use the plugins in your DAW: cargo xtask install");
    Ok(())
}

/// The measured course and the target, as SVG.
fn plot(target: &[[f64; 2]], measured: &[[f64; 2]]) -> String {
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
    shapes += &line("#d55e00", 3, target);
    let head = r#"<svg xmlns="http://www.w3.org/2000/svg" width="760" height="420" font-family="sans-serif" font-size="14" style="background:white">"#;
    format!("{head}{shapes}</svg>\n")
}
