//! Follows a take's level, and times the hold by it.

use std::collections::VecDeque;

use super::timer::{LEAST_IN_BAND_S, Timer};
use super::{Hold, HoldInput, HoldRule, HoldStage, TargetChange};
use crate::Take;
use crate::time::tidy_s;

/// The readings of a second lie within this of each other, with room for rounding. A second is
/// also what an MVC is measured over, and what force is smoothed over.
const SECOND_OF_READINGS_S: f64 = 0.95;
const RECENT_S: f64 = 30.0;

/// Times the hold of one take, by the rule in its settings.
#[derive(Clone, Debug, Default)]
pub struct HoldTracker {
    /// The rule and the gain that all the rest was worked out with.
    basis: Option<(HoldRule, f64)>,
    changes: Vec<TargetChange>,
    read_to_s: Option<f64>,
    last_second: VecDeque<[f64; 2]>,
    recent: VecDeque<[f64; 2]>,
    timer: Timer,
}

impl HoldTracker {
    /// Reads what is new in `take`, or all of it if the rule or the MVC has changed.
    pub fn follow(&mut self, take: &Take) {
        self.follow_and_tell(take, |_| {});
    }

    /// Time and level over a whole take.
    pub(crate) fn levels(take: &Take) -> Vec<[f64; 2]> {
        let mut levels = Vec::new();
        Self::default().follow_and_tell(take, |level| levels.push(level));
        levels
    }

    fn follow_and_tell(&mut self, take: &Take, mut tell: impl FnMut([f64; 2])) {
        let source = take.setup.settings.hold.and_then(|it| Some((it, it.source(take).ok()?)));
        let basis = source.as_ref().map(|(rule, source)| (*rule, source.gain));
        let changes = &take.setup.settings.target_changes;
        if basis != self.basis || *changes != self.changes {
            *self = Self { basis, changes: changes.clone(), ..Self::default() };
        }
        let Some((rule, source)) = source else { return };
        let first_new = source.readings.partition_point(|it| Some(it[0]) <= self.read_to_s);
        for &reading in &source.readings[first_new..] {
            self.read_to_s = Some(reading[0]);
            let [time_s, value] = match rule.input {
                HoldInput::Muscle(_) => self.rms_of_last_second(reading),
                HoldInput::Force => reading,
            };
            let level = (value - source.zero) * source.gain;
            self.timer.push(&rule.at(time_s, changes), time_s, level);
            keep_for(&mut self.recent, [time_s, level], RECENT_S);
            tell([time_s, level]);
        }
    }

    /// With the time of that second's middle. NaN if most of it is missing.
    fn rms_of_last_second(&mut self, reading: [f64; 2]) -> [f64; 2] {
        keep_for(&mut self.last_second, reading, SECOND_OF_READINGS_S);
        let powers = self.last_second.iter().map(|it| it[1] * it[1]).filter(|it| !it.is_nan());
        let count = powers.clone().count();
        let rms = (powers.sum::<f64>() / count as f64).sqrt();
        let middle_s = tidy_s((self.last_second[0][0] + reading[0]) / 2.0);
        [middle_s, if 2 * count >= self.last_second.len() { rms } else { f64::NAN }]
    }

    /// How far the hold has come.
    pub fn stage(&self) -> HoldStage {
        self.timer.stage
    }

    /// The level of the latest second, in the rule's unit.
    pub fn level(&self) -> Option<f64> {
        self.recent.back().map(|latest| latest[1]).filter(|level| !level.is_nan())
    }

    /// Time and level over the last 30 s. NaN marks a gap.
    pub fn recent(&self) -> impl Iterator<Item = [f64; 2]> {
        self.recent.iter().copied()
    }

    /// How long the fall that is under way has been below the band.
    pub fn below_s(&self) -> f64 {
        self.timer.below_s()
    }

    /// The time to show. It runs on during a fall, and goes back to the endurance time on failure.
    pub fn timer_s(&self) -> f64 {
        self.timer.started().map_or(0.0, |hold| hold.endurance_s)
    }

    /// What the hold comes to if the take ends now.
    pub fn hold(&self) -> Option<Hold> {
        self.timer.hold()
    }

    pub(super) fn why_waiting(&self) -> String {
        match self.timer.false_starts {
            0 => "the level never settled in the band".into(),
            _ => format!("the level never stayed in the band for {LEAST_IN_BAND_S} s"),
        }
    }
}

fn keep_for(points: &mut VecDeque<[f64; 2]>, newest: [f64; 2], length_s: f64) {
    points.push_back(newest);
    while points.front().is_some_and(|oldest| newest[0] - oldest[0] > length_s) {
        points.pop_front();
    }
}
