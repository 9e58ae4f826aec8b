//! What the participant has done in a take: its hold, and whether it amounts to a trial.

use myobench_results::{HoldStage, HoldTracker};

use super::mvc::ATTEMPT_WITH_READY_S;

/// Less is a twitch or a shift of posture.
const LEAST_EFFORT_S: f64 = 2.0;
/// Between the attempts of an MVC people warm up.
const LEAST_EFFORT_BESIDE_MVC_S: f64 = 10.0;
/// To let go after an attempt.
const RELEASE_S: f64 = 2.0;
/// -32 dBFS. In a take without rest the detector finds no burst, but this much is no rest.
const ALWAYS_ACTIVE_RMS: f32 = 0.025;

#[derive(Default)]
pub struct Progress {
    pub tracker: HoldTracker,
    /// The hold ignores all that came before.
    pub hold_from_s: f64,
    /// The end of the last attempt at an MVC.
    mvc_until_s: Option<f64>,
    effort_s: f64,
    /// The last frame that was counted. Several muscles have one for the same time.
    counted_s: f64,
}

impl Progress {
    /// The rule and the MVC of a hold that has ended stay, whatever is set for the next.
    pub fn is_hold_over(&self) -> bool {
        self.tracker.stage() == HoldStage::Failed
    }

    pub fn note_mvc_attempt(&mut self, now_s: f64) {
        let until_s = now_s + ATTEMPT_WITH_READY_S + RELEASE_S;
        self.mvc_until_s = Some(until_s);
        if self.tracker.stage() == HoldStage::Waiting {
            self.hold_from_s = until_s;
        }
    }

    /// `rms` has full scale at 1.
    pub fn note_frame(&mut self, time_s: f64, hop_s: f64, is_active: bool, rms: Option<f32>) {
        let is_effort = is_active || rms > Some(ALWAYS_ACTIVE_RMS);
        if is_effort && time_s > self.counted_s && Some(time_s) > self.mvc_until_s {
            self.effort_s += hop_s;
            self.counted_s = time_s;
        }
    }

    pub fn has_effort(&self) -> bool {
        let least_s = self.mvc_until_s.map_or(LEAST_EFFORT_S, |_| LEAST_EFFORT_BESIDE_MVC_S);
        self.effort_s >= least_s || self.tracker.stage() != HoldStage::Waiting
    }
}
