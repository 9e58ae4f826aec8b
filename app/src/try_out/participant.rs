//! A simulated participant, who follows the cues that a person would see.

use myobench_dsp::{Generator, GeneratorSettings};
use myobench_live::study::{LEAD_IN_S, TaskKind};
use myobench_live::view::{MvcPhase, View};

pub const RATE_HZ: f64 = 4000.0;
pub const ENDURANCE_S: f64 = 30.0;
pub const FRESH_MDF_HZ: f64 = 100.0;
pub const TIRED_MDF_HZ: f64 = 70.0;
const MVC_DBFS: f64 = -18.0;
const AMPLIFIER_NOISE_DBFS: f64 = -60.0;
/// How quickly the force follows what is meant.
const REACTION_S: f64 = 0.1;

pub struct Participant {
    generator: Generator,
    settings: GeneratorSettings,
    /// Of the MVC.
    share: f64,
    /// In this trial.
    worked_s: f64,
}

impl Participant {
    pub fn new() -> Result<Self, myobench_dsp::Error> {
        let mut settings = GeneratorSettings::default();
        settings.faults.noise_dbfs = AMPLIFIER_NOISE_DBFS;
        settings.level_dbfs = f64::NEG_INFINITY;
        Ok(Self {
            generator: Generator::new(RATE_HZ, settings)?,
            settings,
            share: 0.0,
            worked_s: 0.0,
        })
    }

    /// The share of the MVC that a trial asks for now.
    fn asked_share(view: &View) -> f64 {
        let Some(feedback) = view.feedback.as_ref().filter(|_| view.status.is_logged()) else {
            return 0.0;
        };
        let now_s = feedback.time_s;
        let is_cued = match feedback.pace.filter(|_| feedback.task.kind == TaskKind::Repetitions) {
            Some(pace) => pace.contractions_s(now_s).next().is_some_and(|cue_s| cue_s[0] <= now_s),
            None => now_s > LEAD_IN_S + 1.0,
        };
        f64::from(is_cued) * feedback.task.target_percent / 100.0
    }

    pub fn play(&mut self, view: &View, samples: &mut [f32]) -> Result<(), myobench_dsp::Error> {
        let length_s = samples.len() as f64 / RATE_HZ;
        let mut wanted = Self::asked_share(view) * f64::from(self.worked_s < ENDURANCE_S);
        self.worked_s += length_s * f64::from(wanted > 0.0);
        if !view.status.is_logged() {
            self.worked_s = 0.0;
        }
        let mvc = view.status.mvc.as_ref();
        if mvc.is_some_and(|mvc| matches!(mvc.phase, MvcPhase::Contracting { .. })) {
            wanted = 1.0;
        }
        self.share += (wanted - self.share) * (length_s / REACTION_S).min(1.0);
        self.settings.level_dbfs = MVC_DBFS + 20.0 * self.share.max(1e-4).log10();
        self.settings.frequency_hz =
            FRESH_MDF_HZ + (TIRED_MDF_HZ - FRESH_MDF_HZ) * self.worked_s / ENDURANCE_S;
        self.generator.set(self.settings)?;
        self.generator.process(samples);
        Ok(())
    }
}
