//! The test tracks. Their names, seeds and lengths are fixed, so that scores stay comparable.

use std::path::{Path, PathBuf};

use myobench_dsp::{AmplitudePattern, Contraction, GeneratorSettings, Shape};

use crate::commands::render::Track;

pub const STEP_S: f64 = 10.0;
pub const AMPLITUDE_STEP_DB: f64 = 20.0;

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Steady,
    Contraction,
    FrequencySteps,
    AmplitudeSteps,
    Bursts,
}

pub struct Test {
    pub name: String,
    pub kind: Kind,
    pub track: Track,
}

impl Test {
    pub fn wav(&self, folder: &Path) -> PathBuf {
        folder.join(format!("{}.wav", self.name))
    }
}

pub fn all() -> Vec<Test> {
    let mut tests = Vec::new();
    let mut add = |name: String,
                   kind,
                   seconds,
                   mut settings: GeneratorSettings,
                   change: Option<fn(&mut GeneratorSettings)>| {
        settings.seed = tests.len() as u64 + 1;
        let alternate = change.map(|change| {
            let mut other = settings;
            change(&mut other);
            (other, STEP_S)
        });
        tests.push(Test { name, kind, track: Track { settings, seconds, alternate } });
    };
    let at = |frequency_hz: f64| {
        let mut settings = GeneratorSettings::default();
        settings.frequency_hz = frequency_hz;
        settings
    };
    for hz in [50, 80, 100, 120, 150] {
        add(format!("steady-{hz}"), Kind::Steady, 120.0, at(hz.into()), None);
    }
    for contraction in Contraction::ALL {
        let name =
            format!("contraction-{}", contraction.name().to_lowercase().replace(" and ", "-"));
        add(name, Kind::Contraction, Contraction::DURATION_S, contraction.settings(), None);
    }
    // Neither frequency is a harmonic of the mains.
    let (mut sine, step_down) =
        (at(115.0), |settings: &mut GeneratorSettings| settings.frequency_hz = 75.0);
    add("steps-noise".into(), Kind::FrequencySteps, 25.0 * STEP_S, sine, Some(step_down));
    sine.shape = Shape::Sine;
    add("steps-sine".into(), Kind::FrequencySteps, 5.0 * STEP_S, sine, Some(step_down));
    let quieter = |settings: &mut GeneratorSettings| settings.level_dbfs -= AMPLITUDE_STEP_DB;
    add("steps-amplitude".into(), Kind::AmplitudeSteps, 24.0 * STEP_S, at(100.0), Some(quieter));
    for snr_db in [6, 10, 20] {
        let mut settings = at(100.0);
        let bursts = &mut settings.amplitude_course;
        (bursts.pattern, bursts.start_s, bursts.cycle_hz, bursts.duty) =
            (AmplitudePattern::Bursts, 3.0, 0.57, 0.4);
        settings.faults.noise_dbfs = settings.level_dbfs - f64::from(snr_db);
        add(format!("bursts-{snr_db}db"), Kind::Bursts, 90.0, settings, None);
    }
    tests
}
