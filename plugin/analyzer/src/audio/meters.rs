//! Every method's meter. All are made at activation, and those that are off are never called.

use myobench_dsp::{
    Analyzer, ArTracker, Design, Error, Event, EvokedMeter, ForceMeter, VelocityMeter,
};

use crate::link::{Marks, Request};
use crate::parameters::Config;

const REST_S: f64 = 2.0;
const REFERENCE_S: f64 = 1.0;

struct Muscle {
    analyzer: Analyzer,
    ar: ArTracker,
    evoked: EvokedMeter,
}

pub struct Meters {
    pub config: Config,
    pub marks: Marks,
    muscles: Vec<Muscle>,
    velocity: VelocityMeter,
    force: ForceMeter,
}

impl Meters {
    pub fn new(rate_hz: f64, channels: usize, config: Config) -> Result<Self, Error> {
        let muscle = |_| {
            let analyzer = Analyzer::new(rate_hz, config.analysis)?;
            let ar = ArTracker::new(rate_hz, analyzer.design().band)?;
            Ok(Muscle {
                analyzer,
                ar,
                evoked: EvokedMeter::new(rate_hz, config.evoked.unwrap_or_default())?,
            })
        };
        Ok(Self {
            config,
            marks: Marks::default(),
            muscles: (0..channels.clamp(1, 2)).map(muscle).collect::<Result<_, Error>>()?,
            velocity: VelocityMeter::new(rate_hz, config.velocity.unwrap_or_default())?,
            force: ForceMeter::new(rate_hz)?,
        })
    }

    pub fn design(&self) -> Design {
        self.muscles[0].analyzer.design()
    }

    /// Between takes. The parameters' ranges lie within the meters', so nothing is refused.
    pub fn set(&mut self, config: Config) {
        let filters = |it: &Config| {
            (it.analysis.band, it.analysis.interface_high_pass_hz, it.analysis.mains, it.muscles)
        };
        if filters(&config) != filters(&self.config) {
            // A rest that was marked through other filters has another level.
            self.mark(Request::LearnRest);
        }
        self.config = config;
        for muscle in &mut self.muscles {
            _ = muscle.analyzer.set(config.analysis);
            _ = muscle.ar.set(muscle.analyzer.design().band);
            _ = config.evoked.map(|settings| muscle.evoked.set(settings));
        }
        _ = config.velocity.map(|settings| self.velocity.set(settings));
    }

    /// Takes the last seconds as rest, or as the reference. Returns whether any channel had them.
    pub fn mark(&mut self, request: Request) -> bool {
        let mut has_worked = false;
        for muscle in self.muscles.iter_mut().take(self.config.muscles).rev() {
            if request == Request::MarkReference {
                let model = muscle.ar.measure_reference(REFERENCE_S);
                muscle.ar.set_reference(model);
                self.marks.reference = model;
                has_worked |= model.is_some();
            } else {
                let rest =
                    muscle.analyzer.measure_rest(REST_S).filter(|_| request == Request::MarkRest);
                muscle.analyzer.set_rest(rest);
                has_worked |= rest.is_some();
                self.marks.has_rest = has_worked;
            }
        }
        has_worked
    }

    /// With `cleans`, the muscles' samples are replaced by the cleaned signal.
    pub fn process(
        &mut self,
        first: &mut [f32],
        second: Option<&mut [f32]>,
        cleans: bool,
        mut emit: impl FnMut(usize, Event),
    ) {
        let config = &self.config;
        let heard = second.as_deref();
        if let Some(second) = heard.filter(|_| config.velocity.is_some()) {
            self.velocity.process(first, second, |event| emit(0, event));
        }
        if let Some(force) = heard.filter(|_| config.has_force) {
            self.force.process(force, |event| emit(0, event));
        }
        let trigger = heard.filter(|_| config.evoked.is_some_and(|it| it.trigger_level.is_some()));
        let inputs = [Some(&*first), heard].into_iter().flatten().take(config.muscles);
        for (channel, (muscle, input)) in self.muscles.iter_mut().zip(inputs).enumerate() {
            if config.has_ar {
                muscle.ar.process(input, |event| emit(channel, event));
            }
            if config.evoked.is_some() {
                muscle.evoked.process(input, trigger, |event| emit(channel, event));
            }
        }
        let inputs = [Some(first), second].into_iter().flatten().take(config.muscles);
        for (channel, (muscle, samples)) in self.muscles.iter_mut().zip(inputs).enumerate() {
            if cleans {
                muscle.analyzer.process_and_clean(samples, |event| emit(channel, event));
            } else {
                muscle.analyzer.process(samples, |event| emit(channel, event));
            }
        }
    }

    pub fn finish(&mut self, mut emit: impl FnMut(usize, Event)) {
        for (channel, muscle) in self.muscles.iter_mut().enumerate() {
            muscle.analyzer.finish(|event| emit(channel, event));
            muscle.evoked.finish(|event| emit(channel, event));
            _ = muscle.ar.set(muscle.analyzer.design().band);
        }
        self.velocity.finish(|event| emit(0, event));
        self.force.reset();
    }
}
