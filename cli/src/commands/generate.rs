//! The flags of `generate`.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use myobench_dsp::{
    Aim, AmplitudePattern, Band, Contraction, FrequencyPattern, GeneratorSettings, Shape, Travel,
};

use super::render::{self, Track};
use crate::arguments::{Usage, band, finite, positive, usage};
use crate::output::{Staging, show, tell};

const LARGEST_WAV_BYTES: f64 = 4_294_000_000.0;

#[derive(clap::Args)]
#[command(allow_negative_numbers = true)]
pub struct Arguments {
    /// Written as 32-bit float, with OUT.truth.csv beside it
    #[arg(value_name = "OUT.wav")]
    out: PathBuf,
    /// The median frequency, or its start and end [default: 100]
    #[arg(long, value_name = "HZ|FROM:TO", value_parser = target)]
    mdf: Option<Target>,
    /// Aim at the mean frequency instead
    #[arg(long, value_name = "HZ|FROM:TO", value_parser = target, conflicts_with = "mdf")]
    mnf: Option<Target>,
    /// 20 log10 of the RMS, with full scale at 1
    #[arg(long, value_name = "DBFS", default_value_t = -24.0, value_parser = finite)]
    level: f64,
    /// The length
    #[arg(long, value_name = "S", default_value_t = 30.0, value_parser = positive)]
    seconds: f64,
    /// Samples per second
    #[arg(long, value_name = "HZ", default_value_t = 48_000, value_parser = clap::value_parser!(u32).range(2000..=768_000))]
    rate: u32,
    /// Picks the noise
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    /// The band's edges in Hz
    #[arg(long, value_name = "LOW:HIGH", default_value = "20:500", value_parser = band)]
    band: Band,
    /// The kind of signal
    #[arg(long, default_value = "deangelis")]
    shape: ShapeName,
    /// Replace existing files
    #[arg(long)]
    force: bool,

    /// One of the paper's four contractions. Other flags change it
    #[arg(long, help_heading = "Trajectories")]
    preset: Option<Preset>,
    /// How the frequency gets from FROM to TO [default: ramp]
    #[arg(long, help_heading = "Trajectories")]
    frequency: Option<Frequency>,
    /// How the amplitude moves [default: constant]
    #[arg(long, help_heading = "Trajectories")]
    amplitude: Option<Amplitude>,
    /// When a trajectory begins [default: 0, and halfway for a step]
    #[arg(long, value_name = "S", help_heading = "Trajectories")]
    start: Option<f64>,
    /// How long a ramp takes; three time constants of a decay [default: to the end]
    #[arg(long, value_name = "S", help_heading = "Trajectories")]
    duration: Option<f64>,
    /// The low amplitude of a step, ramp or sine, as a share of the level
    #[arg(long, value_name = "SHARE", default_value_t = 0.25, help_heading = "Trajectories")]
    low: f64,
    /// The amplitude's step or ramp goes down
    #[arg(long, help_heading = "Trajectories")]
    falling: bool,
    /// Cycles of the sine, or bursts, per second [default: 0.5]
    #[arg(long, value_name = "HZ", help_heading = "Trajectories")]
    cycle_rate: Option<f64>,
    /// A burst's share of its cycle
    #[arg(long, value_name = "SHARE", default_value_t = 0.5, help_heading = "Trajectories")]
    duty: f64,
    /// A burst's rise time, and its fall time
    #[arg(long, value_name = "S", default_value_t = 0.01, help_heading = "Trajectories")]
    rise: f64,

    /// Add white noise of this RMS
    #[arg(long, value_name = "DBFS", help_heading = "Faults")]
    noise: Option<f64>,
    /// Add mains hum of this RMS
    #[arg(long, value_name = "DBFS", help_heading = "Faults")]
    hum: Option<f64>,
    /// The hum's fundamental
    #[arg(long, value_name = "HZ", default_value_t = 50.0, help_heading = "Faults")]
    hum_frequency: f64,
    /// Add movement artefact of this RMS
    #[arg(long, value_name = "DBFS", help_heading = "Faults")]
    artefact: Option<f64>,

    /// Add a second channel, delayed as by this conduction velocity
    #[arg(long, value_name = "M/S", help_heading = "Further sources")]
    velocity: Option<f64>,
    /// The distance between the two electrodes
    #[arg(long, value_name = "MM", default_value_t = 10.0, help_heading = "Further sources")]
    spacing_mm: f64,
    /// The velocity falls in proportion with the frequency
    #[arg(long, requires = "velocity", help_heading = "Further sources")]
    velocity_falls: bool,
    /// The force that drives motor units. --amplitude moves it
    #[arg(long, value_name = "PERCENT", default_value_t = 50.0, help_heading = "Further sources")]
    effort: f64,
    /// How much a motor unit's potential shortens in the 5 s after its recruitment
    #[arg(long, value_name = "SHARE", default_value_t = 0.23, help_heading = "Further sources")]
    shortening: f64,
    /// M-waves per second
    #[arg(long, value_name = "HZ", default_value_t = 20.0, help_heading = "Further sources")]
    stimulus_rate: f64,
}

#[derive(Clone, Copy)]
struct Target {
    from_hz: f64,
    to_hz: Option<f64>,
}

fn target(text: &str) -> Result<Target, String> {
    let (from, to) = text.split_once(':').map_or((text, None), |(from, to)| (from, Some(to)));
    Ok(Target { from_hz: positive(from)?, to_hz: to.map(positive).transpose()? })
}

/// Declares the names that a flag takes, and the value that each stands for.
macro_rules! names {
    ($name:ident: $value:ident { $($variant:ident $(= $other:ident)?),* }) => {
        #[derive(Clone, Copy, clap::ValueEnum)]
        enum $name { $($variant),* }

        impl From<$name> for $value {
            fn from(name: $name) -> Self {
                match name { $($name::$variant => names!(@ $variant $($other)?)),* }
            }
        }
    };
    (@ $variant:ident) => { Self::$variant };
    (@ $variant:ident $other:ident) => { Self::$other };
}

names!(ShapeName: Shape { Deangelis = DeAngelis, Shwedyk, Sine, MotorUnits, MWaves });
names!(Preset: Contraction { Steady, Fatiguing, Cyclic, CyclicFatiguing });
names!(Frequency: FrequencyPattern { Step, Ramp, Decay });
names!(Amplitude: AmplitudePattern { Constant, Step, Ramp, Sine, Bursts });

impl Arguments {
    fn settings(&self) -> Result<GeneratorSettings, Usage> {
        let mut settings = self
            .preset
            .map_or_else(GeneratorSettings::default, |it| Contraction::from(it).settings());
        (settings.level_dbfs, settings.seed, settings.band) = (self.level, self.seed, self.band);
        settings.shape = self.shape.into();
        settings.aim = if self.mnf.is_some() { Aim::Mean } else { Aim::Median };
        let timing = |is_step: bool| {
            let start_s = self.start.unwrap_or(if is_step { self.seconds / 2.0 } else { 0.0 });
            (start_s, self.duration.unwrap_or((self.seconds - start_s).max(1e-3)))
        };
        let frequency = &mut settings.frequency_course;
        if let Some(Target { from_hz, to_hz }) = self.mdf.or(self.mnf) {
            (settings.frequency_hz, frequency.end_ratio) =
                (from_hz, to_hz.unwrap_or(from_hz) / from_hz);
            frequency.pattern =
                if to_hz.is_some() { FrequencyPattern::Ramp } else { FrequencyPattern::Constant };
        }
        if let Some(pattern) = self.frequency {
            if frequency.pattern == FrequencyPattern::Constant {
                return Err(usage("--frequency needs a start and an end, as in --mdf 140:40"));
            }
            frequency.pattern = pattern.into();
        }
        (frequency.start_s, frequency.duration_s) =
            timing(frequency.pattern == FrequencyPattern::Step);
        let amplitude = &mut settings.amplitude_course;
        amplitude.pattern = self.amplitude.map_or(amplitude.pattern, Into::into);
        (amplitude.start_s, amplitude.duration_s) =
            timing(amplitude.pattern == AmplitudePattern::Step);
        (amplitude.low_ratio, amplitude.falling, amplitude.duty) =
            (self.low, self.falling, self.duty);
        (amplitude.cycle_hz, amplitude.rise_s) =
            (self.cycle_rate.unwrap_or(amplitude.cycle_hz), self.rise);
        let faults = &mut settings.faults;
        [faults.noise_dbfs, faults.hum_dbfs, faults.artefact_dbfs] =
            [self.noise, self.hum, self.artefact].map(|dbfs| dbfs.unwrap_or(f64::NEG_INFINITY));
        faults.hum_hz = self.hum_frequency;
        (settings.force, settings.unit_shortening) = (self.effort / 100.0, self.shortening);
        settings.stimulus_hz = self.stimulus_rate;
        settings.travel = self.velocity.map(|velocity_m_s| {
            let mut travel = Travel::default();
            (travel.velocity_m_s, travel.spacing_mm) = (velocity_m_s, self.spacing_mm);
            travel.proportional_from_hz = self.velocity_falls.then_some(settings.frequency_hz);
            travel
        });
        settings.check().map(|()| settings).map_err(usage)
    }
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let Arguments { out, seconds, rate, force, .. } = arguments;
    let longest_s =
        LARGEST_WAV_BYTES / f64::from(*rate) / if arguments.velocity.is_some() { 8.0 } else { 4.0 };
    if *seconds > longest_s {
        Err(usage(format!(
            "a WAV file holds {longest_s:.0} s at this rate. Lower --seconds or --rate"
        )))?;
    }
    let track = Track { settings: arguments.settings()?, seconds: *seconds, alternate: None };
    let is_wav = out.extension().is_none_or(|extension| extension.eq_ignore_ascii_case("wav"))
        && !out.is_dir();
    let name = out
        .file_name()
        .filter(|_| is_wav)
        .ok_or_else(|| usage("the output's name must end in .wav"))?;
    let staging =
        Staging::new(out.parent().unwrap_or(Path::new("")), &render::paths(name.as_ref()), *force)?;
    let rendered = render::write(&staging.path().join(name), &track, *rate);
    let rendered = rendered.with_context(|| format!("cannot write {}", out.display()))?;
    staging.commit()?;
    show(&format!("wrote {} and {}", out.display(), render::paths(out)[1].display()));
    if let Some(truth) = rendered.out_of_reach {
        tell(&format!(
            "warning: {:.0} Hz is out of this band's reach; the signal's median is {:.1} Hz there. \
             The truth file has what was made",
            truth.target_hz, truth.mdf_hz
        ));
    }
    if rendered.peak > 1.0 {
        let over_db = 20.0 * rendered.peak.log10();
        tell(&format!(
            "warning: peaks pass full scale by {over_db:.1} dB, and would clip if played. Lower --level"
        ));
    }
    Ok(())
}
