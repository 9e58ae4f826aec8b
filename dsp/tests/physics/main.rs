//! Physical truths, against signals and measurements that are made independently.

mod blocks;
mod generator;
mod mains;
mod methods;
mod onset;
mod quality;
mod real_time;
mod reference;
mod rig;
mod sources;
mod spectrum;

use myobench_dsp::{Analyzer, AnalyzerSettings, Burst, Event, Frame, Generator, GeneratorSettings};

const RATE_HZ: f64 = 2000.0;

/// Default settings with some changed.
fn with<T: Default>(change: impl FnOnce(&mut T)) -> T {
    let mut settings = T::default();
    change(&mut settings);
    settings
}

fn generate(settings: GeneratorSettings, rate_hz: f64, seconds: f64) -> Vec<f32> {
    let mut samples = vec![0.0; (rate_hz * seconds) as usize];
    Generator::new(rate_hz, settings).unwrap().process(&mut samples);
    samples
}

/// The events of one take.
#[derive(Debug, PartialEq)]
struct Heard(Vec<Event>);

impl Heard {
    fn by(analyzer: &mut Analyzer, samples: &[f32], block_len: usize) -> Self {
        let mut events = Vec::new();
        samples
            .chunks(block_len)
            .for_each(|block| analyzer.process(block, |event| events.push(event)));
        analyzer.finish(|event| events.push(event));
        Self(events)
    }

    fn at(rate_hz: f64, samples: &[f32], settings: AnalyzerSettings) -> Self {
        Self::by(&mut Analyzer::new(rate_hz, settings).unwrap(), samples, usize::MAX)
    }

    fn of(samples: &[f32]) -> Self {
        Self::at(RATE_HZ, samples, AnalyzerSettings::default())
    }

    fn frames(&self) -> Vec<Frame> {
        self.0
            .iter()
            .filter_map(|event| if let Event::Frame(it) = event { Some(*it) } else { None })
            .collect()
    }

    fn bursts(&self) -> Vec<Burst> {
        self.0
            .iter()
            .filter_map(|event| if let Event::Burst(it) = event { Some(*it) } else { None })
            .collect()
    }

    /// From a time on.
    fn mean_mdf_hz(&self, from_s: f64) -> f64 {
        myobench_reference::mean(
            self.frames()
                .iter()
                .filter(|it| it.time_s >= from_s)
                .map(|it| it.measures.mdf_hz.unwrap()),
        )
    }
}
