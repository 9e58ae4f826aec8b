//! `analyze`, of one file or of many.

mod batch;
mod flags;
mod hold;

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use myobench_results::Summary;
use myobench_take::file::{Analysis, LoggedTake, Recording};

use super::print;
use crate::arguments::Destination;
use crate::hints::HintFlags;
use crate::progress::Progress;
use crate::remedies::with_flags;
pub use flags::AnalysisFlags;

#[derive(clap::Args)]
#[command(
    after_help = "bursts.csv also gives De Luca's offline onset, where the regression lines of \
    rest and rising activity cross, as regression_onset_s."
)]
pub struct Arguments {
    /// WAV, RF64, W64, AIFF, FLAC, EDF, BDF, C3D, MATLAB, XLSX, a table of text, or a folder of them
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    destination: Destination,
    #[command(flatten)]
    hints: HintFlags,
    #[command(flatten)]
    flags: AnalysisFlags,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let Arguments { files: named, destination, hints, flags } = arguments;
    let files = crate::inputs::expand(named)?;
    // Wrong flags are refused at once. Those for a logged take may lean on its own settings.
    if !files.iter().all(|file| LoggedTake::is_at(file)) {
        flags.apply(Analysis::default())?;
    }
    let trial = flags.trial.trial();
    let progress = Progress::new(files.len());
    let measure = |file: &Path, destination: &myobench_take::Destination| -> Result<Summary> {
        let progress = &progress.of_file();
        if !LoggedTake::is_at(file) {
            let source = hints.source(file);
            return flags
                .apply(Analysis::default())?
                .run(Recording::File(&source), destination, progress)
                .map_err(with_flags);
        }
        let logged = LoggedTake::open(file).map_err(with_flags)?;
        let analysis = flags.apply(Analysis::of_take(&logged).map_err(with_flags)?)?;
        analysis.run(Recording::Take(&logged), destination, progress).map_err(with_flags)
    };
    // A folder's results are laid out in one way, however many recordings it has.
    let is_folder = named.iter().any(|path| path.is_dir() && !files.contains(path));
    let ([file], false) = (&files[..], is_folder) else {
        return batch::run(&files, destination, &trial, measure, &progress);
    };
    let results = destination.of(file, &trial);
    let summary = measure(file, &results);
    progress.clear();
    let summary = summary.with_context(|| file.display().to_string())?;
    print::results(&summary, &results.folder, destination.json)
}
