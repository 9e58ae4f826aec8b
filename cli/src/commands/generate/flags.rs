//! The flags that say what `generate` makes.

use std::path::PathBuf;

use myobench_dsp::generator_setting::*;
use myobench_dsp::setting::{BAND_HIGH_HZ, BAND_LOW_HZ};
use myobench_dsp::{
    Aim, AmplitudePattern, Band, Contraction, FrequencyPattern, GeneratorSettings, Shape, Travel,
    Wander,
};
use myobench_take::course::Course;
use myobench_take::render::Track;

use super::faults::FaultFlags;
use crate::arguments::{Usage, band, finite, help, positive, set, usage};

/// A trajectory that starts at the end, or after it, still needs a duration.
const SHORTEST_DURATION_S: f64 = 1e-3;

/// The settings of a test signal.
#[derive(clap::Args)]
pub struct SignalFlags {
    #[arg(help = help("The median frequency, or its start and end", &[FREQUENCY_HZ]))]
    #[arg(long, value_name = "HZ|FROM:TO", value_parser = target)]
    mdf: Option<Target>,
    /// Aim at the mean frequency instead
    #[arg(long, value_name = "HZ|FROM:TO", value_parser = target, conflicts_with = "mdf")]
    mnf: Option<Target>,
    /// 20 log10 of the RMS, with full scale at 1
    #[arg(long, value_name = "DBFS", default_value_t = LEVEL_DBFS.default, value_parser = finite)]
    level: f64,
    /// The length
    #[arg(long, value_name = "S", default_value_t = 30.0, value_parser = positive)]
    seconds: f64,
    /// Samples per second
    #[arg(long, value_name = "HZ", default_value_t = 48_000, value_parser = clap::value_parser!(u32).range(2000..=768_000))]
    pub rate: u32,
    /// Picks the noise
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    #[arg(help = help("The band's edges in Hz", &[BAND_LOW_HZ, BAND_HIGH_HZ]))]
    #[arg(long, value_name = "LOW:HIGH", value_parser = band)]
    band: Option<Band>,
    /// The kind of signal
    #[arg(long, default_value = "deangelis")]
    shape: ShapeName,
    /// Add a second channel with a tone that carries the truth, for `score` and `analyze`
    #[arg(long, conflicts_with = "velocity")]
    reference: bool,

    /// Play this table of time_s, mdf_hz and level_dbfs, or the course of this results folder
    #[arg(long, value_name = "FILE|RESULTS", help_heading = "Trajectories")]
    #[arg(conflicts_with_all = ["mdf", "mnf", "level", "seconds", "preset", "frequency", "velocity_falls"])]
    course: Option<PathBuf>,
    /// The channel of that folder [default: the first that is usable]
    #[arg(long, value_name = "NUMBER|NAME", requires = "course", help_heading = "Trajectories")]
    course_channel: Option<String>,
    /// Let the level and the frequency wander as a person's do
    #[arg(long, help_heading = "Trajectories")]
    person: bool,
    #[arg(help = help("The standard deviation of that level", &[LEVEL_WANDER_DB]))]
    #[arg(long, value_name = "DB", requires = "person", help_heading = "Trajectories")]
    level_wander: Option<f64>,
    #[arg(help = help("That of the frequency, as a share of it", &[FREQUENCY_WANDER]))]
    #[arg(long, value_name = "SHARE", requires = "person", help_heading = "Trajectories")]
    mdf_wander: Option<f64>,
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
    #[arg(long, value_name = "SHARE", default_value_t = LOW_RATIO.default, help_heading = "Trajectories")]
    low: f64,
    /// The amplitude's step or ramp goes down
    #[arg(long, help_heading = "Trajectories")]
    falling: bool,
    #[arg(help = help("Cycles of the sine, or bursts, per second", &[CYCLE_HZ]))]
    #[arg(long, value_name = "HZ", help_heading = "Trajectories")]
    cycle_rate: Option<f64>,
    /// A burst's share of its cycle
    #[arg(long, value_name = "SHARE", default_value_t = DUTY.default, help_heading = "Trajectories")]
    duty: f64,
    /// A burst's rise time, and its fall time
    #[arg(long, value_name = "S", default_value_t = RISE_S.default, help_heading = "Trajectories")]
    rise: f64,

    #[command(flatten)]
    faults: FaultFlags,

    /// Add a second channel, delayed as by this conduction velocity
    #[arg(long, value_name = "M/S", help_heading = "Further sources")]
    velocity: Option<f64>,
    /// The distance between the two electrodes
    #[arg(long, value_name = "MM", default_value_t = SPACING_MM.default, help_heading = "Further sources")]
    spacing_mm: f64,
    /// The velocity falls in proportion with the frequency
    #[arg(long, requires = "velocity", help_heading = "Further sources")]
    velocity_falls: bool,
    /// The force that drives motor units. --amplitude moves it
    #[arg(long, value_name = "PERCENT", default_value_t = 100.0 * FORCE.default, help_heading = "Further sources")]
    effort: f64,
    /// How much a motor unit's potential shortens in the 5 s after its recruitment
    #[arg(long, value_name = "SHARE", default_value_t = SHORTENING.default, help_heading = "Further sources")]
    shortening: f64,
    /// M-waves per second
    #[arg(long, value_name = "HZ", default_value_t = STIMULUS_HZ.default, help_heading = "Further sources")]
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

impl SignalFlags {
    /// Reads the course that they name.
    pub fn course(&self) -> myobench_take::Result<Option<Course>> {
        self.course
            .as_ref()
            .map(|path| Course::read(path, self.course_channel.as_deref()))
            .transpose()
    }

    /// The signal that they describe, with that course.
    pub fn track(&self, course: Option<Course>) -> Result<Track, Usage> {
        let seconds = self.seconds(course.as_ref());
        Ok(Track {
            course: course.map(|course| course.drawn),
            has_reference: self.reference,
            ..Track::new(self.settings(seconds)?, seconds)
        })
    }

    pub(super) fn seconds(&self, course: Option<&Course>) -> f64 {
        course.map_or(self.seconds, |course| course.seconds)
    }

    pub(super) fn channels(&self) -> f64 {
        if self.velocity.is_some() || self.reference { 2.0 } else { 1.0 }
    }

    /// The file that the course is read from.
    pub(super) fn course_path(&self) -> Option<&PathBuf> {
        self.course.as_ref()
    }

    fn settings(&self, seconds: f64) -> Result<GeneratorSettings, Usage> {
        let mut settings = self
            .preset
            .map_or_else(GeneratorSettings::default, |it| Contraction::from(it).settings());
        settings.level_dbfs = self.level;
        settings.seed = self.seed;
        set(&mut settings.band, self.band);
        settings.shape = self.shape.into();
        settings.aim = if self.mnf.is_some() { Aim::Mean } else { Aim::Median };
        let start_s =
            |is_step: bool| self.start.unwrap_or(if is_step { seconds / 2.0 } else { 0.0 });
        let duration_s =
            |start_s: f64| self.duration.unwrap_or((seconds - start_s).max(SHORTEST_DURATION_S));
        let frequency = &mut settings.frequency_course;
        if let Some(Target { from_hz, to_hz }) = self.mdf.or(self.mnf) {
            settings.frequency_hz = from_hz;
            frequency.end_ratio = to_hz.unwrap_or(from_hz) / from_hz;
            frequency.pattern =
                if to_hz.is_some() { FrequencyPattern::Ramp } else { FrequencyPattern::Constant };
        }
        if let Some(pattern) = self.frequency {
            if frequency.pattern == FrequencyPattern::Constant {
                return Err(usage("--frequency needs a start and an end, as in --mdf 140:40"));
            }
            frequency.pattern = pattern.into();
        }
        frequency.start_s = start_s(frequency.pattern == FrequencyPattern::Step);
        frequency.duration_s = duration_s(frequency.start_s);
        let amplitude = &mut settings.amplitude_course;
        amplitude.pattern = self.amplitude.map_or(amplitude.pattern, Into::into);
        amplitude.start_s = start_s(amplitude.pattern == AmplitudePattern::Step);
        amplitude.duration_s = duration_s(amplitude.start_s);
        amplitude.low_ratio = self.low;
        amplitude.falling = self.falling;
        amplitude.duty = self.duty;
        set(&mut amplitude.cycle_hz, self.cycle_rate);
        amplitude.rise_s = self.rise;
        set(&mut settings.wander, self.person.then_some(Wander::PERSON));
        set(&mut settings.wander.level_db, self.level_wander);
        set(&mut settings.wander.frequency_share, self.mdf_wander);
        settings.faults = self.faults.faults();
        settings.force = self.effort / 100.0;
        settings.unit_shortening = self.shortening;
        settings.stimulus_hz = self.stimulus_rate;
        settings.travel = self.velocity.map(|velocity_m_s| {
            let mut travel = Travel::default();
            travel.velocity_m_s = velocity_m_s;
            travel.spacing_mm = self.spacing_mm;
            travel.proportional_from_hz = self.velocity_falls.then_some(settings.frequency_hz);
            travel
        });
        settings.check().map(|()| settings).map_err(usage)
    }
}
