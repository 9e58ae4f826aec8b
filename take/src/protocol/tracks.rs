//! The test tracks. Their names, seeds and lengths are fixed, so that scores stay comparable.

use std::path::Path;

use myobench_dsp::{
    AmplitudePattern, Contraction, DrawnCourse, FrequencyPattern, GeneratorSettings, Shape, Wander,
};

use crate::Result;
use crate::render::{Paths, Track};

pub const STEP_S: f64 = 10.0;
pub const AMPLITUDE_STEP_DB: f64 = 20.0;
const STEADY_S: f64 = 120.0;
const BURSTS_S: f64 = 90.0;
/// The muscle in a messy track is this quiet, so that faults far above it do not clip.
const MESSY_LEVEL_DBFS: f64 = -46.0;
/// A hundred times that.
const SPIKE_PEAK_DBFS: f64 = -6.0;
/// At 72 beats a minute, the generator's heartbeat has this much less power inside the band than in all.
const HEARTBEAT_IN_BAND_DB: f64 = 7.0;

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Steady,
    Contraction,
    FrequencySteps,
    AmplitudeSteps,
    Bursts,
    /// Efforts between rests, of which a meter must keep all.
    Efforts,
}

/// The tracks that came with one release.
#[derive(Clone, Copy, PartialEq)]
pub enum Family {
    Clean,
    /// With a heartbeat, spikes or drop-outs.
    Messy,
    /// As unsteady as a person.
    Person,
}

pub struct Test {
    pub name: String,
    pub kind: Kind,
    pub track: Track,
    pub family: Family,
    /// The start and the end of each effort, for that kind.
    pub efforts_s: Vec<[f64; 2]>,
}

impl Test {
    fn new(name: impl Into<String>, kind: Kind, seconds: f64, settings: GeneratorSettings) -> Self {
        let track = Track::new(settings, seconds);
        Self { name: name.into(), kind, track, family: Family::Clean, efforts_s: Vec::new() }
    }

    /// Takes turns between its settings and others.
    fn stepping(mut self, change: impl Fn(&mut GeneratorSettings)) -> Self {
        self.track.alternate = Some((changed(self.track.settings, change), STEP_S));
        self
    }

    pub fn paths(&self, folder: &Path) -> Paths {
        Paths::of(&folder.join(format!("{}.wav", self.name)))
    }
}

/// A track's seed is its place in this list, so new ones go at the end.
pub fn all() -> Result<Vec<Test>> {
    let mut tests: Vec<_> = [contractions(), steps(), clean_bursts(), messy(), people()?]
        .into_iter()
        .flatten()
        .collect();
    for (test, seed) in tests.iter_mut().zip(1..) {
        test.track.settings.seed = seed;
        if let Some((other, _)) = &mut test.track.alternate {
            other.seed = seed;
        }
    }
    Ok(tests)
}

fn changed(
    mut settings: GeneratorSettings,
    change: impl Fn(&mut GeneratorSettings),
) -> GeneratorSettings {
    change(&mut settings);
    settings
}

fn steady_at(frequency_hz: f64) -> GeneratorSettings {
    changed(GeneratorSettings::default(), |it| it.frequency_hz = frequency_hz)
}

fn contractions() -> Vec<Test> {
    let steady = [50, 80, 100, 120, 150]
        .map(|hz| Test::new(format!("steady-{hz}"), Kind::Steady, STEADY_S, steady_at(hz.into())));
    let moving = Contraction::ALL.map(|contraction| {
        let name =
            format!("contraction-{}", contraction.name().to_lowercase().replace(" and ", "-"));
        Test::new(name, Kind::Contraction, Contraction::DURATION_S, contraction.settings())
    });
    steady.into_iter().chain(moving).collect()
}

fn steps() -> Vec<Test> {
    // Neither frequency is a harmonic of the mains.
    let noise = steady_at(115.0);
    let step_down = |it: &mut GeneratorSettings| it.frequency_hz = 75.0;
    let sine = changed(noise, |it| it.shape = Shape::Sine);
    vec![
        Test::new("steps-noise", Kind::FrequencySteps, 25.0 * STEP_S, noise).stepping(step_down),
        Test::new("steps-sine", Kind::FrequencySteps, 5.0 * STEP_S, sine).stepping(step_down),
        Test::new("steps-amplitude", Kind::AmplitudeSteps, 24.0 * STEP_S, steady_at(100.0))
            .stepping(|it| it.level_dbfs -= AMPLITUDE_STEP_DB),
    ]
}

/// Fifty bursts, at a pace that no window or heart keeps step with.
fn bursts(level_dbfs: f64, snr_db: f64) -> GeneratorSettings {
    changed(steady_at(100.0), |it| {
        it.level_dbfs = level_dbfs;
        it.faults.noise_dbfs = level_dbfs - snr_db;
        it.amplitude_course.pattern = AmplitudePattern::Bursts;
        it.amplitude_course.start_s = 3.0;
        it.amplitude_course.cycle_hz = 0.57;
        it.amplitude_course.duty = 0.4;
    })
}

fn clean_bursts() -> Vec<Test> {
    let level_dbfs = GeneratorSettings::default().level_dbfs;
    let test = |snr_db: u8| {
        Test::new(
            format!("bursts-{snr_db}db"),
            Kind::Bursts,
            BURSTS_S,
            bursts(level_dbfs, snr_db.into()),
        )
    };
    [6, 10, 20].map(test).into()
}

/// A hold that tires as real ones do: its median falls by a third while its amplitude doubles. So a
/// fault of constant size matters less and less, which bends the trend.
fn tiring_hold() -> GeneratorSettings {
    changed(steady_at(105.0), |it| {
        it.level_dbfs = MESSY_LEVEL_DBFS;
        it.frequency_course.pattern = FrequencyPattern::Ramp;
        it.frequency_course.duration_s = STEADY_S;
        it.frequency_course.end_ratio = 2.0 / 3.0;
        it.amplitude_course.pattern = AmplitudePattern::Ramp;
        it.amplitude_course.duration_s = STEADY_S;
        it.amplitude_course.low_ratio = 0.5;
    })
}

fn messy() -> Vec<Test> {
    let on_hold = |name: &str, fault: &dyn Fn(&mut GeneratorSettings)| {
        Test::new(
            format!("hold-{name}"),
            Kind::Contraction,
            STEADY_S,
            changed(tiring_hold(), fault),
        )
    };
    let on_bursts = |name: &str, fault: &dyn Fn(&mut GeneratorSettings)| {
        let settings = changed(bursts(MESSY_LEVEL_DBFS, 20.0), fault);
        Test::new(format!("bursts-{name}"), Kind::Bursts, BURSTS_S, settings)
    };
    let heart_at = |in_band_dbfs: f64| {
        move |it: &mut GeneratorSettings| {
            it.faults.heartbeat_dbfs = in_band_dbfs + HEARTBEAT_IN_BAND_DB
        }
    };
    let hold_start_dbfs =
        MESSY_LEVEL_DBFS + 20.0 * tiring_hold().amplitude_course.low_ratio.log10();
    let spikes = |it: &mut GeneratorSettings| it.faults.spike_peak_dbfs = SPIKE_PEAK_DBFS;
    let drop_outs = |it: &mut GeneratorSettings| it.faults.drop_outs_per_min = 6.0;
    let held_drop_outs = |it: &mut GeneratorSettings| {
        drop_outs(it);
        it.faults.drop_outs_hold = true;
    };
    let tests = [
        on_hold("heart-0db", &heart_at(hold_start_dbfs)),
        on_hold("heart-10db", &heart_at(hold_start_dbfs - 10.0)),
        on_hold("spikes", &spikes),
        on_hold("drop-outs", &held_drop_outs),
        on_bursts("heart", &heart_at(MESSY_LEVEL_DBFS)),
        on_bursts("spikes", &spikes),
        on_bursts("drop-outs", &drop_outs),
    ];
    tests.map(|test| Test { family: Family::Messy, ..test }).into()
}

/// One contraction. Its frequency and its level each go from a first value to a last.
struct Effort {
    span_s: [f64; 2],
    mdf_hz: [f64; 2],
    level_dbfs: [f64; 2],
}

fn people() -> Result<Vec<Test>> {
    let effort = |span_s, mdf_hz, level_dbfs| Effort { span_s, mdf_hz, level_dbfs };
    let hold = effort([5.0, 5.0 + STEADY_S], [105.0, 70.0], [-36.0, -26.0]);
    let maximal = effort([5.0, 9.0], [110.0, 105.0], [-20.0, -20.0]);
    let shorter_hold = effort([24.0, 69.0], [100.0, 75.0], [-32.0, -27.0]);
    let repetitions = (0..10).map(f64::from).map(|done| {
        let start_s = 84.0 + 4.0 * done;
        effort([start_s, start_s + 2.5], [92.0 - 2.5 * done; 2], [-28.0 + 0.3 * done; 2])
    });
    let probe = effort([138.0, 143.0], [85.0, 85.0], [-30.0, -30.0]);
    let sets: Vec<_> =
        [maximal, shorter_hold].into_iter().chain(repetitions).chain([probe]).collect();
    Ok(vec![person("person-hold", &[hold])?, person("person-sets", &sets)?])
}

fn person(name: &str, efforts: &[Effort]) -> Result<Test> {
    const RISE_S: f64 = 0.3;
    const LAST_REST_S: f64 = 5.0;
    /// The muscle at rest lies under the amplifier's noise.
    const REST_DBFS: f64 = -70.0;
    const NOISE_DBFS: f64 = -60.0;
    let frequency =
        |Effort { span_s, mdf_hz, .. }: &Effort| [0, 1].map(|end| [span_s[end], mdf_hz[end]]);
    let level = |&Effort { span_s: [from_s, to_s], level_dbfs: [first, last], .. }: &Effort| {
        [[from_s - RISE_S, REST_DBFS], [from_s, first], [to_s, last], [to_s + RISE_S, REST_DBFS]]
    };
    let frequency: Vec<_> = efforts.iter().flat_map(frequency).collect();
    let level: Vec<_> = efforts.iter().flat_map(level).collect();
    let settings = changed(GeneratorSettings::default(), |settings| {
        settings.shape = Shape::Shwedyk;
        settings.wander = Wander::PERSON;
        settings.faults.noise_dbfs = NOISE_DBFS;
    });
    let seconds = efforts.last().map_or(0.0, |effort| effort.span_s[1]) + LAST_REST_S;
    let mut test = Test::new(name, Kind::Efforts, seconds, settings);
    test.track.course = Some(DrawnCourse::new(&frequency, &level)?);
    Ok(Test {
        family: Family::Person,
        efforts_s: efforts.iter().map(|effort| effort.span_s).collect(),
        ..test
    })
}
