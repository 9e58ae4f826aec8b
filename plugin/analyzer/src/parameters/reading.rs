//! What the parameters' values mean.

use std::sync::Mutex;
use std::sync::atomic::Ordering::Relaxed;

use myobench_common::exact;
use myobench_dsp::{
    self as dsp, AnalyzerSettings, Band, EvokedSettings, MainsMode, RigSettings, Role, setting,
};
use myobench_live::Project;
use myobench_live::stored::Stored;
use myobench_live::study::{Study, TakeList};
use myobench_results::{self as results, FitFrames, FitOptions, HeartbeatMode, ReviewSettings};

use super::{Detector, Heartbeat, Log, MS_PER_S, Mains, PERCENT, Parameters, Smoothing, Tracker};
use myobench_live::config::{ArrayWiring, Config, PerInput, REFERENCE_INPUT};

impl Parameters {
    fn analysis(&self) -> AnalyzerSettings {
        let mut settings = AnalyzerSettings::default();
        settings.window_s = exact(&self.window);
        settings.hop_s = exact(&self.hop);
        settings.band = Band { low_hz: exact(&self.band_low), high_hz: exact(&self.band_high) };
        settings.split_hz = exact(&self.split);
        settings.cycle_s = exact(&self.cycle);
        settings.mains = match self.mains.value() {
            Mains::Auto => MainsMode::Auto,
            Mains::Hz50 => MainsMode::Hz50,
            Mains::Hz60 => MainsMode::Hz60,
            Mains::Off => MainsMode::Off,
        };
        settings.interface_high_pass_hz = exact(&self.undo_high_pass);
        let onset = &mut settings.onset;
        onset.detector = match self.detector.value() {
            Detector::Adaptive => dsp::Detector::Adaptive,
            Detector::TwoSd => dsp::Detector::TwoSd,
        };
        onset.sensitivity = exact(&self.sensitivity) / PERCENT;
        onset.shortest_burst_s = exact(&self.shortest_burst) / MS_PER_S;
        onset.shortest_gap_s = exact(&self.shortest_gap) / MS_PER_S;
        let from = exact(&self.burst_part_from);
        // One step more than the meter asks for, so that rounding cannot make it refuse.
        let least_to = from + setting::BURST_PART_TO_PERCENT.lowest + 1.0;
        settings.burst_part = (from / PERCENT, exact(&self.burst_part_to).max(least_to) / PERCENT);
        settings.servo_time_constant_s =
            (self.tracker.value() == Tracker::Servo).then(|| exact(&self.servo_time));
        settings.whitening = self.whitening.value();
        settings
    }

    fn evoked_settings(&self, has_trigger: bool) -> EvokedSettings {
        let mut settings = EvokedSettings::default();
        settings.average = self.average.value() as u32;
        settings.blank_ms = exact(&self.blanking);
        let least_end_ms = settings.blank_ms + setting::RESPONSE_END_MS.lowest;
        settings.end_ms = exact(&self.response_end).max(least_end_ms);
        settings.trigger_level = has_trigger.then(|| exact(&self.trigger_level) / PERCENT);
        settings
    }

    fn review(&self) -> ReviewSettings {
        let mut settings = ReviewSettings::default();
        settings.heartbeat = match self.heartbeat.value() {
            Heartbeat::Subtract => HeartbeatMode::Auto,
            Heartbeat::OnlyWarn => HeartbeatMode::Off,
        };
        settings.subtract_noise = self.subtract_noise.value();
        settings
    }

    /// When the host gives `connected` channels. The reference overrules what its input is set to,
    /// whose list of choices cannot grow.
    pub fn roles(&self, connected: usize) -> PerInput<Role> {
        let mut roles = self.inputs.roles(connected);
        if self.reference.value() && connected > REFERENCE_INPUT {
            roles[REFERENCE_INPUT] = Role::Reference;
            // It has lost its partner along the fibres.
            if roles[0] == Role::MuscleAlongFibres {
                roles[0] = Role::Muscle;
            }
        }
        roles
    }

    /// A row that had the reference's input in it has a gap, and gives no velocity.
    fn array(&self, connected: usize) -> Option<ArrayWiring> {
        self.inputs
            .array(connected)
            .filter(|array| !(self.reference.value() && array.is_in_row[REFERENCE_INPUT]))
    }

    /// The parameters' ranges lie within the rig's, so it refuses none of these.
    pub fn config(&self, inputs: usize) -> Config {
        let inputs = inputs.min(self.input_count());
        let roles = self.roles(inputs);
        let mut rig = RigSettings::default();
        rig.analysis = self.analysis();
        rig.keeps_signal = true;
        rig.ar = self.ar.value();
        rig.velocity.spacing_mm = exact(&self.spacing);
        rig.velocity.least_correlation = exact(&self.least_correlation) / PERCENT;
        rig.evoked =
            self.evoked.value().then(|| self.evoked_settings(roles.contains(&Role::Trigger)));
        Config {
            rig,
            roles,
            array: self.array(inputs),
            review: self.review(),
            writes_signal: self.keep_signal.value(),
            full_scale_uv: std::array::from_fn(|input| self.inputs.full_scale_uv(input)),
            round_trip_s: exact(&self.round_trip) / MS_PER_S,
        }
    }

    pub fn input_count(&self) -> usize {
        self.offered_inputs.load(Relaxed)
    }

    pub fn has_muscle(&self) -> bool {
        self.roles(self.input_count()).iter().any(|role| role.is_muscle())
    }
}

impl Project for Parameters {
    fn source(&self) -> &str {
        self.edition.name
    }

    fn stored(&self) -> &Mutex<Stored> {
        &self.stored
    }

    fn study(&self) -> &Mutex<Study> {
        &self.study
    }

    fn takes(&self) -> &Mutex<TakeList> {
        &self.takes
    }

    fn keeps_efforts(&self) -> bool {
        self.log.value() != Log::Off && !self.bypass.value()
    }

    fn expects_efforts(&self) -> bool {
        !self.edition.has_host
    }

    /// The span and the structure of `fit` stay, since they are a take's own and no parameters.
    fn fit(&self, mut fit: FitOptions) -> FitOptions {
        fit.frames = if self.fit_rest.value() { FitFrames::All } else { FitFrames::Active };
        fit.smoothing = match self.smoothing.value() {
            Smoothing::None => results::Smoothing::None,
            Smoothing::Epochs => results::Smoothing::Epochs,
            Smoothing::Cycles => results::Smoothing::Cycles,
            Smoothing::MovingAverage => results::Smoothing::MovingAverage,
            Smoothing::LowPass => results::Smoothing::LowPass,
            Smoothing::ThreePoint => results::Smoothing::ThreePoint,
        };
        fit
    }
}

#[cfg(test)]
mod tests {
    use nice_plug::prelude::{ParamPtr, Params};

    use super::*;
    use crate::edition::Edition;

    fn set(parameters: &Parameters, id: &str, value: impl Fn(ParamPtr) -> f32) {
        let (_, parameter, _) = parameters.param_map().into_iter().find(|it| it.0 == id).unwrap();
        // SAFETY: it points into `parameters`.
        unsafe { parameter._internal_set_normalized_value(value(parameter)) };
    }

    #[test]
    fn the_defaults_are_the_meters_and_every_setting_can_be_reached() {
        let parameters = Parameters::new(Edition::TWO);
        assert_eq!(parameters.analysis(), AnalyzerSettings::default());
        let values = [
            ("window", 0.5),
            ("hop", 0.25),
            ("band_low", 30.0),
            ("band_high", 400.0),
            ("split", 90.0),
            ("mains", 2.0),
            ("undo_high_pass", 12.0),
            ("detector", 1.0),
            ("sensitivity", 75.0),
            ("shortest_burst", 125.0),
            ("shortest_gap", 250.0),
            ("burst_part_from", 50.0),
            ("burst_part_to", 100.0),
            ("cycle", 3.0),
            ("tracker", 1.0),
            ("servo_time", 2.0),
            ("whitening", 1.0),
        ];
        for (id, plain) in values {
            // SAFETY: as in `set`.
            set(&parameters, id, |parameter| unsafe { parameter.preview_normalized(plain) });
        }
        let mut wanted = AnalyzerSettings::all_changed();
        wanted.full_scale_known = true;
        assert_eq!(parameters.analysis(), wanted);
    }

    #[test]
    fn the_rig_takes_each_parameter_at_either_end_with_the_others_at_either_end() {
        let parameters = Parameters::new(Edition::TWO);
        let ids: Vec<_> = parameters.param_map().into_iter().map(|(id, ..)| id).collect();
        for (id, end) in ids.iter().flat_map(|id| [(id, 0.0), (id, 1.0)]) {
            ids.iter().for_each(|other| set(&parameters, other, |_| 1.0 - end));
            set(&parameters, id, |_| end);
            assert!(parameters.config(2).rig.check().is_ok(), "{id} at {end}");
        }
    }
}
