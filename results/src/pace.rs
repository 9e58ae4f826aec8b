//! Repetitions to a cue, and how many of them reached their target.

use serde::{Deserialize, Serialize};

use crate::{HoldInput, Settings, Summary, Take};

/// The participant steers by the level over so many readings, which come ten to a second.
const SMOOTHED_READINGS: usize = 4;
/// A repetition counts if the level was up to the band for this share of the cued time. The rest
/// is for reacting, for the ramps, and for the scatter of so short an RMS.
const LEAST_SHARE_AT_TARGET: f64 = 1.0 / 3.0;

/// The cue for repetitions. Its times count from the start of the take.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pace {
    first_s: f64,
    contract_s: f64,
    rest_s: f64,
    count: Option<u32>,
}

impl Pace {
    /// That of a take which has both a pace and a target for it.
    pub fn of(settings: &Settings) -> Option<Self> {
        let [contract_s, rest_s] = settings.pace_s.filter(|pace_s| pace_s[0] + pace_s[1] > 0.1)?;
        let first_s = settings.repetition_target?.from_s;
        Some(Self { first_s, contract_s, rest_s, count: settings.planned_repetitions })
    }

    /// When the first contraction is cued.
    pub fn first_s(self) -> f64 {
        self.first_s
    }

    /// When the last one ends, if there is a last.
    pub fn end_s(self) -> Option<f64> {
        let cycles_s = f64::from(self.count?) * (self.contract_s + self.rest_s);
        Some(self.first_s + cycles_s - self.rest_s)
    }

    /// The contractions that are not over by `time_s`.
    pub fn contractions_s(self, time_s: f64) -> impl Iterator<Item = [f64; 2]> {
        let cycle_s = self.contract_s + self.rest_s;
        let over = ((time_s - self.first_s + self.rest_s) / cycle_s).floor().max(0.0);
        (over as u32..self.count.unwrap_or(u32::MAX)).map(move |index| {
            let start_s = self.first_s + f64::from(index) * cycle_s;
            [start_s, start_s + self.contract_s]
        })
    }
}

/// What came of the cued repetitions.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct PacedRepetitions {
    /// How many contractions were cued and are over.
    pub cued: u32,
    /// In how many the level reached the band. `None` if there is no level, as without an MVC.
    pub reached_target: Option<u32>,
}

impl Take {
    /// `None` unless a cue paced the take.
    pub fn paced_repetitions(&self) -> Option<PacedRepetitions> {
        let settings = &self.setup.settings;
        let (pace, rule) = Pace::of(settings).zip(settings.repetition_target)?;
        let cued_s = || pace.contractions_s(0.0).take_while(|cue_s| cue_s[1] <= self.duration_s);
        let reached_target = rule.source(self).ok().map(|source| {
            let level = |readings: &[[f64; 2]]| {
                let mean = |power: i32| {
                    let sum: f64 = readings.iter().map(|reading| reading[1].powi(power)).sum();
                    sum / readings.len() as f64
                };
                let value = if rule.input == HoldInput::Force { mean(1) } else { mean(2).sqrt() };
                (value - source.zero) * source.gain
            };
            let has_reached = |&[from_s, to_s]: &[f64; 2]| {
                let [low, _] = rule.at(from_s, &settings.target_changes).band();
                // People follow a cue late.
                let [first, end_of_cue, end] = [from_s, to_s, to_s + pace.rest_s / 2.0]
                    .map(|time_s| source.readings.partition_point(|reading| reading[0] < time_s));
                let levels = source.readings[first..end].windows(SMOOTHED_READINGS).map(level);
                let at_target = levels.filter(|&level| level >= low).count();
                at_target as f64 > LEAST_SHARE_AT_TARGET * (end_of_cue - first) as f64
            };
            cued_s().filter(has_reached).count() as u32
        });
        Some(PacedRepetitions { cued: cued_s().count() as u32, reached_target })
    }
}

impl Summary {
    /// How many of the cued repetitions reached their target. `None` without a cue.
    pub fn paced_repetitions_in_words(&self) -> Option<String> {
        let PacedRepetitions { cued, reached_target } = self.paced_repetitions?;
        let target = self.setup.settings.repetition_target?.target_in_words();
        Some(match reached_target {
            Some(reached) => {
                format!("Of {cued} cued repetitions, {reached} reached the target of {target}.")
            }
            None => format!("{cued} repetitions were cued, with no MVC to judge their level by."),
        })
    }
}
