//! The flags of `calibrate`.

use std::path::PathBuf;

use anyhow::{Context, Result, anyhow};
use myobench_dsp::GeneratorSettings;
use myobench_take::Error;
use myobench_take::file::{HighPass, find_high_pass};

use crate::arguments::usage;
use crate::hints::HintFlags;
use crate::output::{show, tell};
use crate::remedies::with_flags;

#[derive(clap::Args)]
pub struct Arguments {
    /// A recording of `myobench generate`'s steady signal, or the plugin's, sent out and back in
    file: PathBuf,
    /// The median frequency that was played
    #[arg(long, value_name = "HZ", default_value_t = GeneratorSettings::default().frequency_hz)]
    mdf: f64,
    /// Its seed
    #[arg(long, value_name = "N", default_value_t = GeneratorSettings::default().seed)]
    seed: u64,
    /// The channel that it came back on
    #[arg(long, value_name = "NUMBER|NAME", default_value = "1")]
    channel: String,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    hints: HintFlags,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let Arguments { file, mdf, seed, channel, json, hints } = arguments;
    let mut played = GeneratorSettings::default();
    played.frequency_hz = *mdf;
    played.seed = *seed;
    played.check().map_err(usage)?;
    let explain = |error: Error| match error {
        Error::NotTheSignal { largest_offset_s, .. } => anyhow!(
            "{error} for --mdf {mdf} --seed {seed}. Play that from its start, and begin recording \
             within {largest_offset_s} s of it"
        ),
        other => with_flags(other),
    };
    let found = find_high_pass(&hints.source(file), channel, played).map_err(explain);
    let found = found.with_context(|| file.display().to_string())?;
    let HighPass { corner_hz, misfit_db } = found;
    show(&match json {
        true => {
            serde_json::json!({ "high_pass_hz": corner_hz, "misfit_db": misfit_db }).to_string()
        }
        false => format!(
            "first-order high-pass at {corner_hz:.1} Hz (misfit {misfit_db:.2} dB)\n\
             Undo it with `analyze --undo-high-pass {corner_hz:.1}`, or the plugin's Undo High-Pass."
        ),
    });
    if !found.fits() {
        tell(
            "warning: the path is not a first-order high-pass, so undoing one corrects it only in part. \
              Turn off any low cut, equalizer or noise suppression",
        );
    }
    Ok(())
}
