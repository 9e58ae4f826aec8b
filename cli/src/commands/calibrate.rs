//! Finds an interface's high-pass by comparing a recording with the very noise that was played.
//! The noise's own scatter is the same in both, and cancels.

use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use myobench_dsp::{
    Analyzer, AnalyzerSettings, Band, Event, Flags, Generator, GeneratorSettings, Spectrum, Trace,
};

use crate::arguments::usage;
use crate::output::{show, tell};
use crate::read::{Hints, Selection};

const LEAST_S: f64 = 5.0;
const LONGEST_S: f64 = 300.0;
/// The recording may start this much before or after the signal.
const LARGEST_OFFSET_S: f64 = 30.0;
const LEAST_CORRELATION: f64 = 0.4;
/// Low enough to see a corner of a few hertz, and to stay clear of any low-pass.
const BAND: Band = Band { low_hz: 16.0, high_hz: 256.0 };
const LARGEST_MISFIT_DB: f64 = 0.25;

#[derive(clap::Args)]
pub struct Arguments {
    /// A recording of `myobench generate`'s steady signal, or the plugin's, sent out and back in
    file: PathBuf,
    /// The median frequency that was played
    #[arg(long, value_name = "HZ", default_value_t = 100.0)]
    mdf: f64,
    /// Its seed
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    /// The channel that it came back on
    #[arg(long, value_name = "NUMBER|NAME", default_value = "1")]
    channel: String,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    hints: Hints,
}

#[derive(Default)]
struct Heard {
    envelope: Vec<f64>,
    spectra: Vec<Spectrum>,
    has_clipped: bool,
}

impl Heard {
    fn note(&mut self, event: Event) {
        match event {
            Event::Spectrum(spectrum) => self.spectra.push(spectrum),
            Event::Trace(trace) => {
                self.envelope.extend(trace.cells.map(|cell| f64::from(cell.rms)));
                self.has_clipped |= trace.flags.contains(Flags::CLIPPING);
            }
            _ => {}
        }
    }
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let mut played = GeneratorSettings::default();
    (played.frequency_hz, played.seed) = (arguments.mdf, arguments.seed);
    played.check().map_err(usage)?;
    let (corner_hz, misfit_db) =
        estimate(arguments, played).with_context(|| arguments.file.display().to_string())?;
    show(&match arguments.json {
        true => {
            serde_json::json!({ "high_pass_hz": corner_hz, "misfit_db": misfit_db }).to_string()
        }
        false => format!(
            "first-order high-pass at {corner_hz:.1} Hz (misfit {misfit_db:.2} dB)\n\
             Undo it with `analyze --undo-high-pass {corner_hz:.1}`, or the plugin's Undo High-Pass."
        ),
    });
    if misfit_db > LARGEST_MISFIT_DB {
        tell(
            "warning: the path is not a first-order high-pass, so undoing one corrects it only in part. \
              Turn off any low cut, equalizer or noise suppression",
        );
    }
    Ok(())
}

fn estimate(arguments: &Arguments, played: GeneratorSettings) -> Result<(f64, f64)> {
    let mut selection = Selection::open(&arguments.file, arguments.hints)?;
    selection.choose(std::slice::from_ref(&arguments.channel))?;
    let rate_hz = selection.picks[0].info.sample_rate_hz;
    ensure!(rate_hz >= 1000.0, "calibration needs 1,000 samples/s or more");
    let mut settings = AnalyzerSettings::default();
    (settings.band, settings.full_scale_known) = (BAND, selection.recording.is_audio);
    let (mut analyzer, mut recorded) = (Analyzer::new(rate_hz, settings)?, Heard::default());
    selection.stream_until(LONGEST_S, |blocks| {
        analyzer.process(&blocks[0], |event| recorded.note(event))
    })?;
    ensure!(!recorded.has_clipped, "it clipped. Turn the level down and record again");
    ensure!(selection.read_s() > LEAST_S + 2.0, "it is too short. Record 30 s or more");

    let rate_hz = rate_hz.clamp(2000.0, 8000.0);
    let mut signal =
        vec![0.0; ((selection.read_s().min(LONGEST_S) + LARGEST_OFFSET_S) * rate_hz) as usize];
    Generator::new(rate_hz, played)?.process(&mut signal);
    let mut original = Heard::default();
    Analyzer::new(rate_hz, settings)?.process(&signal, |event| original.note(event));
    let pairs = matching_spectra(&recorded, &original).with_context(|| {
        format!(
            "it does not hold {LEAST_S} s of the generator's signal for --mdf {} --seed {}. Play that from \
             its start, and begin recording within {LARGEST_OFFSET_S} s of it",
            arguments.mdf, arguments.seed
        )
    })?;
    let total = |side: usize, slice: usize| {
        pairs.iter().map(|pair| f64::from(pair[side].power[slice])).sum::<f64>()
    };
    let gains_db: Vec<_> =
        (0..Spectrum::SLICES).map(|it| 10.0 * (total(0, it) / total(1, it)).log10()).collect();
    let corners_hz = (0..=1000).map(|tenths| f64::from(tenths) / 10.0);
    corners_hz
        .map(|hz| (hz, misfit_db(&gains_db, hz)))
        .min_by(|a, b| a.1.total_cmp(&b.1))
        .context("no corner fits")
}

fn correlation(a: &[f64], b: &[f64]) -> f64 {
    let (mut count, [mut sa, mut sb, mut saa, mut sbb, mut sab]) = (0.0, [0.0; 5]);
    for (a, b) in a.iter().zip(b) {
        (count, sa, sb, saa, sbb, sab) =
            (count + 1.0, sa + a, sb + b, saa + a * a, sbb + b * b, sab + a * b);
    }
    (sab - sa * sb / count)
        / ((saa - sa * sa / count) * (sbb - sb * sb / count)).sqrt().max(f64::MIN_POSITIVE)
}

/// The recorded and the original spectrum of each second in which the noise was playing.
fn matching_spectra<'a>(
    recorded: &'a Heard,
    original: &'a Heard,
) -> Option<Vec<[&'a Spectrum; 2]>> {
    let cells = |seconds: f64| (seconds / Trace::CELL_S).round() as usize;
    // Silence before and after the signal is left out, with a margin for its edges.
    let loud = recorded.envelope.iter().sum::<f64>() / recorded.envelope.len() as f64 / 2.0;
    let is_loud = |cells: &[f64]| cells.iter().sum::<f64>() > loud * cells.len() as f64;
    let from = recorded.envelope.windows(cells(0.2)).position(is_loud)? + cells(0.5);
    let to = recorded.envelope.windows(cells(0.2)).rposition(is_loud)?.checked_sub(cells(0.3))?;
    let piece = recorded
        .envelope
        .get(from..to.min(from + cells(20.0)))
        .filter(|it| it.len() >= cells(LEAST_S))?;
    let starts =
        0..(from + cells(LARGEST_OFFSET_S)).min(original.envelope.len().checked_sub(piece.len())?);
    let scores = starts.map(|start| (start, correlation(piece, &original.envelope[start..])));
    let (start, _) =
        scores.max_by(|a, b| a.1.total_cmp(&b.1)).filter(|best| best.1 > LEAST_CORRELATION)?;
    let shift_s = (start as f64 - from as f64) * Trace::CELL_S;
    let inside = recorded
        .spectra
        .iter()
        .filter(|it| (from + cells(0.5)..to - cells(0.5)).contains(&cells(it.time_s)));
    let pair = |spectrum: &'a Spectrum| {
        let index =
            original.spectra.partition_point(|it| it.time_s < spectrum.time_s + shift_s - 0.05);
        Some([spectrum, original.spectra.get(index)?])
    };
    Some(inside.filter_map(pair).collect()).filter(|pairs: &Vec<_>| !pairs.is_empty())
}

/// The RMS difference from a first-order high-pass with the best gain.
fn misfit_db(gains_db: &[f64], corner_hz: f64) -> f64 {
    let width_hz = (BAND.high_hz - BAND.low_hz) / gains_db.len() as f64;
    let error_db = |(slice, gain_db): (usize, &f64)| {
        let hz = BAND.low_hz + (slice as f64 + 0.5) * width_hz;
        gain_db + 10.0 * (1.0 + (corner_hz / hz).powi(2)).log10()
    };
    // The first slice is on the generator's own edge, where its power is not centred.
    let errors_db: Vec<_> = gains_db.iter().enumerate().skip(1).map(error_db).collect();
    let mean_db = errors_db.iter().sum::<f64>() / errors_db.len() as f64;
    (errors_db.iter().map(|it| (it - mean_db).powi(2)).sum::<f64>() / errors_db.len() as f64).sqrt()
}
