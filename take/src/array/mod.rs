//! Conduction velocity from a row of electrodes along the fibres.

mod combine;

use myobench_dsp::{Event, Velocity, VelocitySettings};
use myobench_results::{Row, Take, VelocitySetup};

/// How often the electrodes' signals were differenced before they were recorded.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Montage {
    /// Not at all.
    Monopolar,
    /// Once.
    Single,
    /// Twice.
    Double,
}

impl Montage {
    /// How many channels give two differentials to compare.
    pub fn least_channels(self) -> usize {
        if self == Self::Monopolar { 3 } else { 2 }
    }

    /// How often neighbours among so many channels are subtracted before they are compared. Double
    /// differentials reject what does not travel, so they are formed if two of them result.
    pub fn differences(self, channels: usize) -> usize {
        let to_double = 2 - self as usize;
        if channels >= to_double + 2 { to_double } else { to_double.saturating_sub(1) }
    }
}

/// The delays between the neighbours of a row, as they come. Which pairs count is known only from
/// the whole take, so they are put together at its end.
#[derive(Clone)]
pub struct Array {
    montage: Montage,
    /// Their numbers, in their order on the skin.
    channels: Vec<u32>,
    settings: VelocitySettings,
    pairs: Vec<Vec<Velocity>>,
    /// The number of the take's channel that gets the velocity, and the warnings about it.
    pub holder: u32,
}

impl Array {
    /// `None` if there are too few channels for the montage.
    pub fn new(montage: Montage, channels: Vec<u32>, settings: VelocitySettings) -> Option<Self> {
        (channels.len() >= montage.least_channels()).then(|| {
            let compared = channels.len() - montage.differences(channels.len());
            let pairs = vec![Vec::new(); compared - 1];
            Self { montage, holder: channels[0], channels, settings, pairs }
        })
    }

    fn differences(&self) -> usize {
        self.montage.differences(self.channels.len())
    }

    /// How it measures, for the results.
    pub fn describe(&self) -> VelocitySetup {
        let is_double = self.montage as usize + self.differences() == Montage::Double as usize;
        let kind = if is_double { "double" } else { "single" };
        VelocitySetup::new(&self.settings, &format!("{kind}-differential signals"))
    }

    /// Takes the next window of the pair that starts at this place among the compared signals.
    pub fn push(&mut self, pair: usize, window: Velocity) {
        self.pairs.get_mut(pair).into_iter().for_each(|windows| windows.push(window));
    }

    /// Gives the take the velocity of the windows so far, and returns their rows.
    pub fn add_to(&self, take: &mut Take) -> Vec<Row> {
        let holder = take.channels.iter().position(|channel| channel.info.channel == self.holder);
        let index = holder.unwrap_or(0);
        let first_pair_mm = self.settings.spacing_mm * (self.differences() + 1) as f64 / 2.0;
        let (windows, findings) =
            combine::combine(&self.pairs, &self.settings, first_pair_mm, &self.channels);
        take.array = Some(findings);
        windows
            .into_iter()
            .filter_map(|window| take.push(index, &Event::Velocity(window)))
            .collect()
    }
}
