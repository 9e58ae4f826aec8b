use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use myobench_dsp::{Analyzer, AnalyzerSettings, Band, Event, VelocityMeter, VelocitySettings};
use myobench_results::{Folder, Settings, Summary, Take, VelocitySetup};
use rayon::prelude::*;

use super::{array, measure, print};
use crate::arguments::{Destination, Mains, band, usage};
use crate::output::Staging;
use crate::read::{Hints, Pick, Selection};

#[derive(clap::Args)]
pub struct Arguments {
    /// A recording from electrodes in a row along the fibres
    file: PathBuf,
    /// The channels by number or name, in their order on the skin
    #[arg(long, required = true, value_name = "A,B,...", value_delimiter = ',')]
    channels: Vec<String>,
    /// What the channels hold. Double differentials are formed if there are enough
    #[arg(long)]
    montage: Montage,
    /// The distance between neighbouring electrodes
    #[arg(long, value_name = "MM")]
    spacing_mm: f64,
    #[command(flatten)]
    destination: Destination,
    /// The length of a window. Windows overlap by half
    #[arg(long, value_name = "S", default_value_t = 1.0)]
    window: f64,
    /// Below this correlation a window is blank
    #[arg(long, value_name = "R", default_value_t = 0.6)]
    least_correlation: f64,
    /// The band in Hz
    #[arg(long, value_name = "LOW:HIGH", default_value = "20:500", value_parser = band)]
    band: Band,
    /// The hum to subtract
    #[arg(long, default_value = "auto")]
    mains: Mains,
    #[command(flatten)]
    hints: Hints,
}

/// In the order of how often the electrodes' signals were differenced.
#[derive(Clone, Copy, clap::ValueEnum)]
enum Montage {
    Monopolar,
    Single,
    Double,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let mut settings = VelocitySettings::default();
    (settings.spacing_mm, settings.window_s) = (arguments.spacing_mm, arguments.window);
    (settings.least_correlation, settings.band) = (arguments.least_correlation, arguments.band);
    settings.mains = arguments.mains.into();
    settings.check().map_err(usage)?;
    let least = if matches!(arguments.montage, Montage::Monopolar) { 3 } else { 2 };
    if arguments.channels.len() < least {
        Err(usage(format!("this montage needs {least} channels or more")))?;
    }
    let folder = arguments.destination.folder_for(&arguments.file);
    let summary = measure(arguments, settings, &folder)
        .with_context(|| arguments.file.display().to_string())?;
    print::results(&summary, &folder, arguments.destination.json)
}

fn differences(picks: &[Pick]) -> Result<Vec<Pick>> {
    picks.windows(2).map(|pair| pair[0].minus(&pair[1])).collect()
}

fn measure(
    arguments: &Arguments,
    mut settings: VelocitySettings,
    target: &Path,
) -> Result<Summary> {
    let staging = Staging::for_results(target, &arguments.file, arguments.destination.force)?;
    let mut selection = Selection::open(&arguments.file, arguments.hints)?;
    let given = arguments
        .channels
        .iter()
        .map(|wanted| selection.find(wanted))
        .collect::<Result<Vec<_>>>()?;
    let numbers: Vec<_> = given.iter().map(|pick| pick.info.channel).collect();
    let is_unique = (0..numbers.len()).all(|index| !numbers[..index].contains(&numbers[index]));
    ensure!(is_unique, "a channel is given twice");
    given[0].check_rate()?;
    let once = differences(&given)?;
    let (singles, doubles) = match arguments.montage {
        Montage::Monopolar => (once.clone(), differences(&once)?),
        Montage::Single => (given.clone(), once),
        Montage::Double => (Vec::new(), given.clone()),
    };
    let (compared, kind) =
        if doubles.len() >= 2 { (&doubles, "double") } else { (&singles, "single") };
    // The middle of each kind gets the usual analysis, which the crosstalk check compares.
    let middles =
        [(&singles, "Single"), (&doubles, "Double")].into_iter().filter_map(|(picks, kind)| {
            let mut pick = picks.get(doubles.len() / 2).or(picks.get(picks.len() / 2))?.clone();
            pick.info.name =
                format!("{kind} differential from {}", pick.info.name.split(" − ").next()?);
            Some(pick)
        });
    selection.picks = middles.collect();
    selection.picks.iter_mut().zip(1..).for_each(|(pick, number)| pick.info.channel = number);
    let infos: Vec<_> = selection.picks.iter().map(|pick| pick.info.clone()).collect();
    selection.picks.extend_from_slice(compared);

    let (rate_hz, mut analysis) = (given[0].info.sample_rate_hz, AnalyzerSettings::default());
    settings.full_scale_known = selection.recording.is_audio;
    (analysis.band, analysis.mains, analysis.full_scale_known) =
        (settings.band, settings.mains, settings.full_scale_known);
    let mut analyzers =
        infos.iter().map(|_| Analyzer::new(rate_hz, analysis)).collect::<Result<Vec<_>, _>>()?;
    let pair = |_| VelocityMeter::new(rate_hz, settings).map(|meter| (meter, Vec::new()));
    let mut pairs = (1..compared.len()).map(pair).collect::<Result<Vec<_>, _>>()?;
    let mut described = Settings::new(&analysis, &analyzers[0].design());
    described.velocity =
        Some(VelocitySetup::new(&settings, &format!("{kind}-differential signals")));
    let mut take = Take::new(selection.setup(described), infos);
    let mut folder = Folder::create(staging.path(), &take)?;
    let (mut blocks, mut events) = (Vec::new(), vec![Vec::new(); analyzers.len()]);
    while selection.read(&mut blocks)? {
        for ((analyzer, block), events) in analyzers.iter_mut().zip(&blocks).zip(&mut events) {
            analyzer.process(block, |event| events.push(event));
        }
        pairs.par_iter_mut().zip(blocks[analyzers.len()..].par_windows(2)).for_each(
            |((meter, windows), pair)| {
                meter.process(&pair[0], &pair[1], |event| windows.extend(array::window_of(event)));
            },
        );
        measure::record(&mut events, &mut take, &mut folder)?;
    }
    analyzers
        .iter_mut()
        .zip(&mut events)
        .for_each(|(analyzer, events)| analyzer.finish(|event| events.push(event)));
    pairs
        .iter_mut()
        .for_each(|(meter, windows)| meter.finish(|event| windows.extend(array::window_of(event))));

    let pairs: Vec<_> = pairs.into_iter().map(|(_, windows)| windows).collect();
    let first_pair_mm = settings.spacing_mm * (given.len() - compared.len() + 1) as f64 / 2.0;
    let (windows, mut findings) = array::combine(&pairs, &settings, first_pair_mm, &numbers);
    events[0].extend(windows.into_iter().map(Event::Velocity));
    measure::record(&mut events, &mut take, &mut folder)?;
    (take.duration_s, take.warnings) = (selection.read_s(), selection.warnings());
    findings.crosstalk = array::crosstalk(&take, settings.spacing_mm);
    take.warnings.extend(findings.crosstalk.as_ref().and_then(array::crosstalk_warning));
    take.array = Some(findings);
    let summary = folder.finish(&take)?;
    staging.commit().map(|()| summary)
}
