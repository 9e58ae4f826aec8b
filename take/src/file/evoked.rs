//! Averaged responses to stimulation in a file.

use myobench_dsp::{Analyzer, EvokedSettings, Input, Rig, RigSettings, Role};
use myobench_results::{EvokedSetup, Summary, Take, Trial};

use super::source::{Source, channel_of, claim, inputs_of, note_end, setup_of};
use crate::error::unsuitable;
use crate::{Cancel, Destination, Error, Recorder, Result, wiring};

/// The trigger that stands for the starts of sweeps goes from 0 to 1.
const SWEEP_TRIGGER_LEVEL: f64 = 0.5;

/// What to measure.
pub struct Evoked {
    /// The channels with responses. None is all that may be EMG.
    pub channels: Vec<String>,
    /// How responses are averaged and measured.
    pub settings: EvokedSettings,
    /// How stimuli are found.
    pub stimuli: Stimuli,
    /// The microvolts at the electrodes that give a sample value of 1.
    pub full_scale_uv: Option<f64>,
    /// The take's place in a study.
    pub trial: Trial,
}

/// How stimuli are found.
pub enum Stimuli {
    /// From their artefact: by its sharpness, unless the settings give a level.
    Artefact,
    /// From this channel: halfway up, unless the settings give a level.
    Trigger(String),
    /// The file is sweeps of this many milliseconds end to end, each starting with its stimulus.
    Sweeps(f64),
}

impl Evoked {
    /// Writes the results folder.
    pub fn run(&self, source: &Source, destination: &Destination) -> Result<Summary> {
        let staging = claim(destination, &source.path)?;
        let mut selection = source.open()?;
        let trigger = match &self.stimuli {
            Stimuli::Trigger(wanted) => Some(selection.find(wanted)?),
            _ => None,
        };
        selection.choose(&self.channels)?;
        let trigger_number = trigger.as_ref().map(|trigger| trigger.info.channel);
        selection.picks.retain(|pick| Some(pick.info.channel) != trigger_number);
        let infos = selection.picks.iter().map(|pick| channel_of(pick, self.full_scale_uv));
        let infos = infos.collect::<Result<Vec<_>>>()?;
        let first =
            infos.first().ok_or_else(|| unsuitable("it has no channel besides the trigger"));
        let rate_hz = first?.sample_rate_hz;
        selection.picks.extend(trigger);
        if selection.picks.iter().any(|pick| pick.info.sample_rate_hz != rate_hz) {
            return Err(Error::RatesDiffer);
        }

        let mut roles = vec![Role::Muscle; infos.len()];
        if !matches!(self.stimuli, Stimuli::Artefact) {
            roles.push(Role::Trigger);
        }
        let mut inputs = inputs_of(&selection.picks, &roles);
        inputs.resize(roles.len(), Input::new(rate_hz, Role::Trigger));
        let settings = self.rig_settings(source, selection.recording.is_audio)?;
        let rig = Rig::new(&inputs, settings)?;

        let design = Analyzer::new(rate_hz, settings.analysis)?.design();
        let mut described = wiring::describe(&roles, &settings, &design);
        if let Stimuli::Sweeps(_) = self.stimuli {
            described.evoked = Some(EvokedSetup::new(&self.settings, "the start of each sweep"));
        }
        let setup = setup_of(&selection, described, source.dated(&self.trial));
        let mut recorder = Recorder::new(Take::new(setup, infos), &roles);
        let mut position = 0;
        let read = |blocks: &mut Vec<Vec<f32>>| {
            let has_more = selection.read(blocks)?;
            if let Stimuli::Sweeps(sweep_ms) = self.stimuli {
                let start = position;
                position += blocks.iter().map(Vec::len).max().unwrap_or(0) as u64;
                let sweep_len = sweep_ms / 1000.0 * rate_hz;
                let is_first_half = |index: u64| ((index as f64 + 0.5) / sweep_len).fract() < 0.5;
                blocks.push((start..position).map(|it| f32::from(is_first_half(it))).collect());
            }
            Ok(has_more)
        };
        recorder.record_all(rig, read, |input, _| input)?;
        note_end(&selection, &mut recorder.take);
        Ok(recorder.publish(staging, Cancel::default())?.1)
    }

    fn rig_settings(&self, source: &Source, full_scale_known: bool) -> Result<RigSettings> {
        let mut evoked = self.settings;
        evoked.trigger_level = match (&self.stimuli, evoked.trigger_level) {
            (Stimuli::Sweeps(_), _) => Some(SWEEP_TRIGGER_LEVEL),
            (Stimuli::Trigger(wanted), None) => Some(halfway_up(source, wanted)?),
            (_, level) => level,
        };
        let mut settings = RigSettings::default();
        settings.analysis.band = evoked.band;
        settings.analysis.full_scale_known = full_scale_known;
        settings.measures_fatigue = false;
        settings.evoked = Some(evoked);
        Ok(settings)
    }
}

/// Halfway between a channel's extremes.
fn halfway_up(source: &Source, wanted: &str) -> Result<f64> {
    let mut selection = source.open()?;
    selection.picks.push(selection.find(wanted)?);
    let mut low = f32::MAX;
    let mut high = f32::MIN;
    selection.stream_until(f64::MAX, |blocks| {
        low = blocks[0].iter().copied().fold(low, f32::min);
        high = blocks[0].iter().copied().fold(high, f32::max);
    })?;
    match low < high {
        true => Ok((f64::from(low) + f64::from(high)) / 2.0),
        false => Err(unsuitable("the trigger channel never changes")),
    }
}
