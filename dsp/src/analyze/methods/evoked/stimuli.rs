//! Finds stimuli, and the stretch after each that is free of the next.

use super::EvokedSettings;
use super::recent::{RecentInput, len_of};

/// An artefact bends the signal this many times more sharply than its RMS bend between responses.
const ARTEFACT_OVER_BACKGROUND: f32 = 10.0;
/// The background is a mean over about this long.
const BACKGROUND_S: f64 = 0.2;
/// Nothing stands out until the background has been seen for this long, and for this many samples.
const LEAST_BACKGROUND_S: f64 = 0.005;
const LEAST_BACKGROUND_SAMPLES: f64 = 8.0;
/// A silent background counts as this, so that rounding errors do not stand out from it.
const QUIETEST_BACKGROUND: f32 = 1e-24;
/// A background that has decayed to this is set to zero, since subnormal numbers are slow.
const TINY_BACKGROUND: f32 = 1e-30;
/// The stimulus is where the bend first reaches this share of its largest. At half, noise would
/// decide for an artefact of one sample, whose bends are 1, -2 and 1.
const STIMULUS_BEND_SHARE: f32 = 0.4;
/// How far ahead of an artefact the decimation filter rings.
const RINGING_MS: f64 = 1.5;
/// Edges that are closer belong to one stimulus.
const LEAST_INTERVAL_MS: f64 = 5.0;
/// Inside a window, only what has this share of its artefact's sharpness is another artefact.
const LEAST_LIKENESS: f32 = 1.0 / 3.0;

/// A stimulus, and how many samples after it can be measured.
#[derive(Clone, Copy)]
pub(super) struct Sweep {
    pub stimulus: u64,
    pub len: u64,
}

#[derive(Clone, Copy, Default)]
enum State {
    #[default]
    Waiting,
    Noticed(u64),
    InWindow {
        stimulus: u64,
        sharpness: [f32; 2],
    },
}

#[derive(Default)]
pub(super) struct Stimuli {
    rate_hz: f64,
    level: Option<f64>,
    ringing: u64,
    least_interval: u64,
    window_len: u64,
    background: f32,
    background_samples: u32,
    state: State,
}

impl Stimuli {
    pub fn new(settings: &EvokedSettings, rate_hz: f64) -> Self {
        Self {
            rate_hz,
            level: settings.trigger_level,
            ringing: len_of(RINGING_MS, rate_hz).max(2),
            least_interval: len_of(settings.blank_ms.max(LEAST_INTERVAL_MS), rate_hz),
            window_len: len_of(settings.end_ms, rate_hz),
            ..Self::default()
        }
    }

    /// Looks at the input_history's newest sample. Returns a sweep once it is all in.
    #[inline]
    pub fn step(&mut self, input_history: &RecentInput, is_trigger: bool) -> Option<Sweep> {
        let index = input_history.samples.count().saturating_sub(1);
        match self.state {
            State::Waiting => {
                if self.stands_out(input_history, index) {
                    self.state = State::Noticed(index);
                } else if self.level.is_none() {
                    self.learn_background(bend(input_history, index));
                }
            }
            State::Noticed(noticed) if index >= noticed + self.ringing => {
                self.state = self.locate(input_history, noticed);
            }
            State::Noticed(_) => {}
            State::InWindow { stimulus, sharpness } => {
                let elapsed = index - stimulus;
                let is_alike = || {
                    let now = sharpness_in(input_history, index.saturating_sub(2)..=index);
                    now.iter().zip(sharpness).all(|(&now, then)| now >= LEAST_LIKENESS * then)
                };
                let is_next = elapsed > self.least_interval
                    && self.stands_out(input_history, index)
                    && (is_trigger || is_alike());
                let len = elapsed.saturating_sub(self.ringing).min(self.window_len);
                if is_next || len == self.window_len {
                    self.state = if is_next { State::Noticed(index) } else { State::Waiting };
                    return Some(Sweep { stimulus, len });
                }
            }
        }
        None
    }

    /// The last sweep of a take, if only the wait for a next stimulus is left of it.
    pub fn finish(&self, count: u64) -> Option<Sweep> {
        let State::InWindow { stimulus, .. } = self.state else { return None };
        (count > stimulus + self.window_len).then_some(Sweep { stimulus, len: self.window_len })
    }

    fn stands_out(&self, input_history: &RecentInput, index: u64) -> bool {
        if let Some(level) = self.level {
            let is_high = |index| {
                f64::from(input_history.samples.get(index) + input_history.guard.offset()) > level
            };
            return is_high(index) && (index == 0 || !is_high(index - 1));
        }
        let least_samples = (LEAST_BACKGROUND_S * self.rate_hz).max(LEAST_BACKGROUND_SAMPLES);
        let is_ready = f64::from(self.background_samples) >= least_samples;
        let least_square =
            ARTEFACT_OVER_BACKGROUND.powi(2) * self.background.max(QUIETEST_BACKGROUND);
        is_ready && bend(input_history, index).powi(2) > least_square
    }

    fn learn_background(&mut self, bend: f32) {
        self.background_samples =
            (self.background_samples + 1).min((BACKGROUND_S * self.rate_hz) as u32);
        self.background += (bend * bend - self.background) / self.background_samples as f32;
        self.background = if self.background < TINY_BACKGROUND { 0.0 } else { self.background };
    }

    /// The filter rings ahead of a sharp artefact, and on a quiet signal that is noticed first.
    fn locate(&self, input_history: &RecentInput, noticed: u64) -> State {
        let mut near = noticed..=noticed + self.ringing;
        let sharpness = sharpness_in(input_history, near.clone());
        let is_steep =
            |&index: &u64| bend(input_history, index).abs() >= STIMULUS_BEND_SHARE * sharpness[0];
        let found = if self.level.is_some() { None } else { near.find(is_steep) };
        State::InWindow { stimulus: found.unwrap_or(noticed), sharpness }
    }
}

/// How sharply a input_history bends into the sample at `index`.
fn bend(input_history: &RecentInput, index: u64) -> f32 {
    let at = |back: u64| input_history.samples.get(index.saturating_sub(back));
    at(0) - 2.0 * at(1) + at(2)
}

/// The largest bend, and the largest bend of the bend, in which a smooth response hardly shows.
fn sharpness_in(input_history: &RecentInput, span: impl Iterator<Item = u64>) -> [f32; 2] {
    span.fold([0.0; 2], |[second, fourth], index| {
        let [a, b, c] = [0, 1, 2].map(|back| bend(input_history, index.saturating_sub(back)));
        [second.max(a.abs()), fourth.max((a - 2.0 * b + c).abs())]
    })
}
