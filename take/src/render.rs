//! Writes a generator's signal as WAV, with its truth beside it.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};

use myobench_dsp::reference::HIGHEST_MDF_HZ;
use myobench_dsp::{
    AmplitudePattern, DrawnCourse, Generator, GeneratorSettings, Model, Shape, Truth,
};

use crate::Result;

/// Rows of truth a second: more where the amplitude cycles.
const ROWS_PER_S: f64 = 10.0;
const CYCLIC_ROWS_PER_S: f64 = 200.0;
/// Keeps a time that lies on a step from being rounded down to the one before.
const NUDGE: f64 = 1e-6;

/// A signal to write.
#[derive(Clone)]
pub struct Track {
    /// What the generator is set to.
    pub settings: GeneratorSettings,
    /// Its length.
    pub seconds: f64,
    /// Other settings that take turns with the first, and the length of each turn.
    pub alternate: Option<(GeneratorSettings, f64)>,
    /// The frequency and the level over time, in place of the settings' own.
    pub course: Option<DrawnCourse>,
    /// Whether its last channel is the reference tone.
    pub has_reference: bool,
}

impl Track {
    /// One with nothing but its settings.
    pub fn new(settings: GeneratorSettings, seconds: f64) -> Self {
        Self { settings, seconds, alternate: None, course: None, has_reference: false }
    }

    /// The signal, then the delayed one if `settings.travel` is set, then any reference.
    pub fn channels(&self) -> usize {
        self.of_each_channel(self.settings).count()
    }

    fn of_each_channel(
        &self,
        settings: GeneratorSettings,
    ) -> impl Iterator<Item = GeneratorSettings> {
        let mut at_first_electrode = settings;
        at_first_electrode.travel = None;
        let mut reference = at_first_electrode;
        reference.is_reference = true;
        let others = [settings.travel.map(|_| settings), self.has_reference.then_some(reference)];
        [at_first_electrode].into_iter().chain(others.into_iter().flatten())
    }

    /// The length of each channel.
    pub fn samples(&self, rate_hz: u32) -> usize {
        self.samples_before(self.seconds, rate_hz)
    }

    fn samples_before(&self, time_s: f64, rate_hz: u32) -> usize {
        (time_s.min(self.seconds) * f64::from(rate_hz)).round() as usize
    }
}

/// What the user should be told.
#[derive(Default)]
pub struct Rendered {
    /// The largest magnitude.
    pub peak: f32,
    /// The first truth whose target the band did not allow.
    pub out_of_reach: Option<Truth>,
    /// The first median frequency that is too high to be read from the reference.
    pub unreadable_hz: Option<f64>,
}

/// A track's files. The tables after the truth are written only if they apply.
pub struct Paths {
    /// The signal.
    pub wav: PathBuf,
    /// Its frequencies and levels over time.
    pub truth: PathBuf,
    /// The edges of its bursts.
    pub bursts: PathBuf,
    /// The firings of its motor units.
    pub firings: PathBuf,
    /// Its heartbeats, spikes and drop-outs.
    pub faults: PathBuf,
}

impl Paths {
    /// Those that go with a WAV file.
    pub fn of(wav: &Path) -> Self {
        Self {
            wav: wav.into(),
            truth: wav.with_extension("truth.csv"),
            bursts: wav.with_extension("bursts.csv"),
            firings: wav.with_extension("firings.csv"),
            faults: wav.with_extension("faults.csv"),
        }
    }

    /// Every one of them.
    pub fn all(self) -> [PathBuf; 5] {
        [self.wav, self.truth, self.bursts, self.firings, self.faults]
    }
}

fn table(path: &Path, header: &str) -> Result<BufWriter<File>> {
    let mut file = BufWriter::new(File::create(path)?);
    writeln!(file, "{header}")?;
    Ok(file)
}

/// Writes the signal and its tables.
pub fn write(wav: &Path, track: &Track, rate_hz: u32) -> Result<Rendered> {
    let format = hound::WavSpec {
        channels: track.channels() as u16,
        sample_rate: rate_hz,
        bits_per_sample: 32,
        sample_format: hound::SampleFormat::Float,
    };
    let mut writer = hound::WavWriter::create(wav, format)?;
    let rendered =
        stream(&Paths::of(wav), track, rate_hz, |sample| Ok(writer.write_sample(sample)?))?;
    writer.finalize()?;
    Ok(rendered)
}

/// Writes only the tables. `keep` gets the samples, with those of the channels in turn.
pub fn stream(
    paths: &Paths,
    track: &Track,
    rate_hz: u32,
    keep: impl FnMut(f32) -> Result<()>,
) -> Result<Rendered> {
    let rendered = play(paths, track, rate_hz, keep)?;
    write_bursts(&paths.bursts, track)?;
    write_episodes(&paths.faults, track)?;
    Ok(rendered)
}

/// Runs the generators, and writes the tables that only they can fill.
fn play(
    paths: &Paths,
    track: &Track,
    rate_hz: u32,
    mut keep: impl FnMut(f32) -> Result<()>,
) -> Result<Rendered> {
    let settings = track.settings;
    let generator = |settings| Generator::along(rate_hz.into(), settings, track.course.clone());
    let mut generators =
        track.of_each_channel(settings).map(generator).collect::<Result<Vec<_>, _>>()?;
    let mut truths = TruthTable::create(&paths.truth, settings)?;
    let has_units = settings.shape == Shape::MotorUnits;
    let mut firings = has_units.then(|| table(&paths.firings, "unit,time_s")).transpose()?;
    let rows_per_s = match settings.amplitude_course.pattern {
        AmplitudePattern::Sine | AmplitudePattern::Bursts if !has_units => CYCLIC_ROWS_PER_S,
        _ => ROWS_PER_S,
    };
    let position = |time_s: f64| track.samples_before(time_s, rate_hz);
    let mut rendered = Rendered::default();
    let mut blocks = vec![Vec::new(); generators.len()];
    for row in 0..=(track.seconds * rows_per_s + NUDGE) as u64 {
        let time_s = row as f64 / rows_per_s;
        let mut truth = generators[0].truth();
        if let Some((other, turn_s)) = track.alternate {
            let now = if ((time_s + NUDGE) / turn_s) as u64 % 2 == 1 { other } else { settings };
            for (generator, settings) in generators.iter_mut().zip(track.of_each_channel(now)) {
                generator.set(settings)?;
            }
            truth = Model::new(now.at_rate(rate_hz.into()))?.truth(time_s);
        }
        rendered.out_of_reach =
            rendered.out_of_reach.or(Some(truth).filter(|truth| !truth.in_reach));
        let is_unreadable = track.has_reference && truth.mdf_hz > HIGHEST_MDF_HZ;
        rendered.unreadable_hz = rendered.unreadable_hz.or(is_unreadable.then_some(truth.mdf_hz));
        truths.add(time_s, &truth)?;

        let len = position((row + 1) as f64 / rows_per_s) - position(time_s);
        for (generator, block) in generators.iter_mut().zip(&mut blocks) {
            block.resize(len, 0.0);
            generator.process(block);
        }
        for sample in (0..len).flat_map(|index| blocks.iter().map(move |block| block[index])) {
            rendered.peak = rendered.peak.max(sample.abs());
            keep(sample)?;
        }
        while let Some((file, firing)) = firings.as_mut().zip(generators[0].take_firing()) {
            if (0.0..track.seconds).contains(&firing.time_s) {
                writeln!(file, "{},{:.6}", firing.unit, firing.time_s)?;
            }
        }
    }
    [Some(truths.file), firings].into_iter().flatten().try_for_each(|mut file| file.flush())?;
    Ok(rendered)
}

struct TruthTable {
    file: BufWriter<File>,
    settings: GeneratorSettings,
    /// The same in every row.
    fault_cells: String,
}

impl TruthTable {
    fn create(path: &Path, settings: GeneratorSettings) -> Result<Self> {
        let [noise, hum, artefact] = settings.faults.rms();
        let heartbeat = 10_f64.powf(settings.faults.heartbeat_dbfs / 20.0);
        let faults =
            [("noise", noise), ("hum", hum), ("artefact", artefact), ("heartbeat", heartbeat)];
        let mut header = String::from("time_s,mdf_hz,mnf_hz,rms");
        let mut fault_cells = String::new();
        for (name, rms) in faults.into_iter().filter(|&(_, rms)| rms > 0.0) {
            header += &format!(",{name}_rms");
            fault_cells += &format!(",{}", rms as f32);
        }
        if settings.travel.is_some() {
            header += ",velocity_m_s";
        }
        Ok(Self { file: table(path, &header)?, settings, fault_cells })
    }

    fn add(&mut self, time_s: f64, truth: &Truth) -> Result<()> {
        let [mdf, mnf] = [truth.mdf_hz, truth.mnf_hz]
            .map(|hz| if hz.is_nan() { String::new() } else { format!("{hz:.3}") });
        write!(self.file, "{time_s},{mdf},{mnf},{}{}", truth.rms as f32, self.fault_cells)?;
        if let Some(travel) = self.settings.travel {
            write!(self.file, ",{:.4}", travel.velocity_at_m_s(truth.target_hz))?;
        }
        Ok(writeln!(self.file)?)
    }
}

fn write_bursts(path: &Path, track: &Track) -> Result<()> {
    let course = &track.settings.amplitude_course;
    if course.pattern != AmplitudePattern::Bursts {
        return Ok(());
    }
    let mut file = table(path, "onset_s,offset_s")?;
    for (onset_s, offset_s) in course.bursts_s().take_while(|burst| burst.0 < track.seconds) {
        writeln!(file, "{onset_s:.6},{:.6}", offset_s.min(track.seconds))?;
    }
    Ok(file.flush()?)
}

fn write_episodes(path: &Path, track: &Track) -> Result<()> {
    let GeneratorSettings { faults, seed, .. } = track.settings;
    if faults.episodes(seed, f64::INFINITY).next().is_none() {
        return Ok(());
    }
    let mut file = table(path, "fault,time_s,peak,duration_s")?;
    for episode in faults.episodes(seed, track.seconds) {
        let name = episode.kind.name();
        let left_s = track.seconds - episode.time_s;
        let peak = episode.peak.map_or(String::new(), |peak| (peak as f32).to_string());
        let duration =
            episode.duration_s.map_or(String::new(), |it| format!("{:.6}", it.min(left_s)));
        writeln!(file, "{name},{:.6},{peak},{duration}", episode.time_s)?;
    }
    Ok(file.flush()?)
}
