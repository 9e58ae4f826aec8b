//! The delays along a row of electrodes, from the same differences that the command forms.

use arrayvec::ArrayVec;
use myobench_dsp::{Error, Event, Input, Rig, RigSettings, Role};

use super::PIECE_SAMPLES;
use crate::config::{ArrayWiring, Config, MOST_INPUTS};

const ROW: [Role; MOST_INPUTS] = [Role::AlongFibres; MOST_INPUTS];

pub struct ArrayMeter {
    rig: Rig,
    wiring: Option<ArrayWiring>,
    signals: Vec<[f32; PIECE_SAMPLES]>,
}

impl ArrayMeter {
    pub fn new(rate_hz: f64, config: &Config) -> Result<Self, Error> {
        let rig = Rig::new(&ROW.map(|role| Input::new(rate_hz, role)), RigSettings::default())?;
        let mut meter =
            Self { rig, wiring: None, signals: vec![[0.0; PIECE_SAMPLES]; MOST_INPUTS] };
        meter.set(config).map(|()| meter)
    }

    pub fn set(&mut self, config: &Config) -> Result<(), Error> {
        let compared = config.array.map_or(0, |array| {
            let count = array.inputs().count();
            count - array.montage.differences(count)
        });
        let mut settings = config.rig;
        settings.keeps_signal = false;
        self.rig.set(&ROW[..compared], settings)?;
        self.wiring = config.array;
        Ok(())
    }

    /// Each event comes with the place of its pair in the row.
    pub fn process(&mut self, pieces: &[&mut [f32]], emit: impl FnMut(usize, Event)) {
        let Some((wiring, first)) = self.wiring.zip(pieces.first()) else { return };
        let mut row: ArrayVec<&mut [f32], MOST_INPUTS> = ArrayVec::new();
        let given = wiring.inputs().filter_map(|input| pieces.get(input));
        for (signal, piece) in self.signals.iter_mut().zip(given) {
            signal[..first.len()].copy_from_slice(piece);
            row.push(&mut signal[..first.len()]);
        }
        for _ in 0..wiring.montage.differences(row.len()) {
            for next in 1..row.len() {
                let (before, after) = row.split_at_mut(next);
                let pairs = before[next - 1].iter_mut().zip(&*after[0]);
                pairs.for_each(|(sample, neighbour)| *sample -= neighbour);
            }
            row.pop();
        }
        self.rig.process(&row, emit);
    }

    pub fn finish(&mut self, emit: impl FnMut(usize, Event)) {
        self.rig.finish(emit);
    }
}
