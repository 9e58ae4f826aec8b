//! What the participant has done in a take: its hold, and whether it amounts to a trial.

use myobench_results::{HoldStage, HoldTracker};

use super::mvc::ATTEMPT_WITH_READY_S;

/// Less is a twitch or a shift of posture.
const LEAST_EFFORT_S: f64 = 2.0;
/// Between the attempts of an MVC people warm up, and so they do before a trial.
const LEAST_WORK_S: f64 = 10.0;
/// A hold that has been timed for this long is more than a look at the band.
const LEAST_HOLD_S: f64 = 5.0;
/// After this much rest, an effort is over.
const LONGEST_PAUSE_S: f64 = 10.0;
/// An effort that shows by then began before the take did.
const TAKES_START_S: f64 = 1.5;
/// To let go after an attempt.
const RELEASE_S: f64 = 2.0;
/// -32 dBFS. In a take without rest the detector finds no burst, but this much is no rest.
const ALWAYS_ACTIVE_RMS: f32 = 0.025;

/// Contractions with no long pause between them.
#[derive(Clone, Copy)]
struct Bout {
    from_s: f64,
    effort_s: f64,
    is_announced: bool,
}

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
    latest_frame_s: f64,
    bout: Option<Bout>,
    /// The one with the most effort, and its end.
    main_bout: Option<(Bout, f64)>,
}

impl Progress {
    pub fn note_mvc_attempt(&mut self, now_s: f64) {
        let until_s = now_s + ATTEMPT_WITH_READY_S + RELEASE_S;
        self.mvc_until_s = Some(until_s);
        if self.tracker.stage() == HoldStage::Waiting {
            self.hold_from_s = until_s;
        }
    }

    /// `rms` has full scale at 1.
    pub fn note_frame(&mut self, time_s: f64, hop_s: f64, is_active: bool, rms: Option<f32>) {
        self.latest_frame_s = time_s;
        let is_effort = is_active || rms > Some(ALWAYS_ACTIVE_RMS);
        if !is_effort || time_s <= self.counted_s || Some(time_s) <= self.mvc_until_s {
            return;
        }
        self.bout.take_if(|_| time_s - self.counted_s >= LONGEST_PAUSE_S);
        let bout =
            self.bout.get_or_insert(Bout { from_s: time_s, effort_s: 0.0, is_announced: false });
        bout.effort_s += hop_s;
        if self.main_bout.is_none_or(|(main, _)| bout.effort_s >= main.effort_s) {
            self.main_bout = Some((*bout, time_s));
        }
        self.effort_s += hop_s;
        self.counted_s = time_s;
    }

    pub fn has_effort(&self) -> bool {
        let least_s = self.mvc_until_s.map_or(LEAST_EFFORT_S, |_| LEAST_WORK_S);
        self.effort_s >= least_s || self.tracker.stage() != HoldStage::Waiting
    }

    /// True once for each effort that follows a rest.
    pub fn take_new_effort(&mut self) -> bool {
        let is_real =
            |bout: &&mut Bout| bout.effort_s >= LEAST_EFFORT_S && bout.from_s > TAKES_START_S;
        let bout = self.bout.as_mut().filter(is_real);
        bout.is_some_and(|bout| !std::mem::replace(&mut bout.is_announced, true))
    }

    /// Whether there is more than a warm-up, so that nobody would want to lose it.
    pub fn is_worth_keeping(&self) -> bool {
        self.tracker.timer_s() >= LEAST_HOLD_S
            || self.main_bout.is_some_and(|(bout, _)| bout.effort_s >= LEAST_WORK_S)
    }

    /// Whether a muscle was at work a moment ago.
    pub fn is_contracting(&self) -> bool {
        self.latest_frame_s - self.counted_s < RELEASE_S
    }

    /// Whether the last effort, if there was one, is over.
    pub fn is_at_rest(&self) -> bool {
        let last_s = self.counted_s.max(self.mvc_until_s.unwrap_or(0.0));
        self.latest_frame_s - last_s >= LONGEST_PAUSE_S
            && self.tracker.stage() != HoldStage::Holding
    }

    /// The hold, or else the main effort.
    pub fn effort_span_s(&self) -> Option<[f64; 2]> {
        let of_bout = self.main_bout.map(|(bout, to_s)| [bout.from_s, to_s]);
        self.tracker.hold().map(|hold| hold.span_s).or(of_bout)
    }

    /// Otherwise it is the rest of an effort whose trial was ended too soon.
    pub fn has_effort_from_its_start(&self) -> bool {
        self.effort_span_s().is_some_and(|[from_s, _]| from_s > TAKES_START_S)
    }
}
