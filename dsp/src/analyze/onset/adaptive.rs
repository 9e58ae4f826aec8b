//! Page's cumulative-sum test on the signal's power, against a resting level that it learns.

use super::cusum::Cusum;
use super::edge::{self, Side};
use super::learner::Learner;
use super::rest::{BLOCK_S, Block};
use super::{Decision, Rest, Stretch};
use crate::analyze::signal::Signal;
use crate::analyze::{Flags, OnsetSettings, samples};

/// The log-likelihood ratio at which an onset is declared. By chance that takes about e^18 tries.
const ONSET_EVIDENCE: f32 = 18.0;
/// The log-likelihood ratio of one independent sample, per unit of power over the threshold.
const EVIDENCE_PER_SAMPLE: f32 = 0.8;
/// The threshold clears nine tenths of rest by this factor, for rest that is not steady.
const OVER_HIGH_REST: f32 = 1.5;
/// After a burst it clears the lowest level since by this factor, so that a tail is no new burst.
const OVER_LOWEST_SINCE: f32 = 3.0;
/// Between repetitions a muscle is not silent. A burst is over at this share of its own power,
/// provided that is within `LOUDEST_GAP` of the floor, so that a weaker hold is not cut off.
const GAP_SHARE: f32 = 0.1;
const LOUDEST_GAP: f32 = 100.0;
/// The next burst must pass twice that level, until the muscle has truly rested for the first of
/// these times, or the second has gone by.
const TONE_S: (f64, f64) = (0.35, 4.0);
/// A level this far above the floor for this long is activity, however gently it came.
const PLATEAU_OVER_FLOOR: f32 = 10.0;
const PLATEAU_S: f64 = 3.0;
/// What was taken for rest was activity if the power falls to this share of it.
const FALL_SHARE: f32 = 0.2;
/// It must stay there for the first of these times, or the second once rest has been confirmed.
const FALL_S: (f64, f64) = (0.15, 1.0);
const CONSTANT_INPUT_S: f64 = 0.025;
/// The search finds new hum within this time.
const HUM_SEARCH_S: f64 = 1.5;
const HUM_SETTLING_S: f64 = 0.7;

#[derive(Clone, Copy)]
struct Open {
    stretch: Stretch,
    /// When there will be enough of the burst to place its onset; 0 once that is done.
    refine_at: u64,
    blocks: u32,
    power_sum: f32,
    /// If the burst is over before this, it was hum.
    suspect_until: u64,
}

#[derive(Clone, Copy)]
enum State {
    /// The input is constant, as it is between the items on a track.
    Silent,
    /// Nothing says yet whether the level since `start` is rest or activity.
    Unsure {
        start: u64,
        after_silence: bool,
    },
    Resting,
    Active(Open),
}

pub(in crate::analyze) struct Adaptive {
    rate_hz: f64,
    block_len: u64,
    constant_len: u64,
    shortest_burst: u64,
    shortest_gap: u64,
    over_rest: f32,
    marked: Option<Rest>,
    learner: Learner,
    /// Whether the learned level has been seen to lie below activity.
    confirmed: bool,
    state: State,
    /// What to go back to if the first burst turns out to be none.
    unsure: Option<State>,
    block_end: u64,
    last_offset: u64,
    recent_power: f32,
    lowest_since_offset: f32,
    /// Twice the level at which the last burst ended, while that still counts.
    tone_power: f32,
    above_floor_at: u64,
    plateau_since: u64,
    /// When the level was last no higher than rest may be over the floor.
    near_floor_at: u64,
    /// Until then, a fall of the level is the canceller settling.
    hum_settles_at: u64,
    rise: Cusum,
    fall: Cusum,
    /// The reciprocals of the powers above and below which the two sums grow. Zero rests a sum.
    rise_scale: f32,
    fall_scale: f32,
    rise_limit: f32,
    fall_len: u64,
}

impl Adaptive {
    pub fn new(settings: &OnsetSettings, rate_hz: f64) -> Self {
        let block_len = samples(BLOCK_S, rate_hz);
        Self {
            rate_hz,
            block_len,
            constant_len: samples(CONSTANT_INPUT_S.max(settings.shortest_gap_s), rate_hz),
            shortest_burst: samples(settings.shortest_burst_s, rate_hz),
            shortest_gap: samples(settings.shortest_gap_s, rate_hz),
            over_rest: 1.0 + 4_f32.powf(1.0 - 2.0 * settings.sensitivity as f32),
            marked: None,
            learner: Learner::new(rate_hz),
            confirmed: false,
            state: State::Silent,
            unsure: None,
            block_end: block_len,
            last_offset: 0,
            recent_power: 0.0,
            lowest_since_offset: 0.0,
            tone_power: 0.0,
            above_floor_at: 0,
            plateau_since: 0,
            near_floor_at: 0,
            hum_settles_at: 0,
            rise: Cusum::default(),
            fall: Cusum::default(),
            rise_scale: 0.0,
            fall_scale: 0.0,
            rise_limit: f32::MAX,
            fall_len: u64::MAX,
        }
    }

    pub fn set_rest(&mut self, marked: Option<Rest>) {
        self.marked = marked;
        self.set_thresholds();
    }

    pub fn rest(&self) -> Option<Rest> {
        self.marked.or(self.learner.rest.filter(|_| self.confirmed))
    }

    fn level(&self) -> Option<Rest> {
        self.marked.or(self.learner.rest)
    }

    fn floor(&self) -> f32 {
        self.marked.map_or(self.learner.floor(), |rest| rest.power)
    }

    #[inline]
    pub fn process(&mut self, sample: f32, signal: &Signal) -> Option<Decision> {
        let (now, power) = (signal.count(), sample * sample);
        let is_constant =
            now >= signal.marks.changing + self.constant_len || signal.marks.changing == 0;
        if matches!(self.state, State::Silent) {
            return if is_constant { None } else { self.wake(signal) };
        }
        if is_constant {
            // Held samples stand in for invalid ones, and say nothing about the muscle.
            return if signal.marks.invalid > now { None } else { self.fall_silent(signal) };
        }
        let step = if self.fall_scale > 0.0 { 1.0 - power * self.fall_scale } else { f32::MIN };
        let fallen = self.fall.add(step, now);
        if fallen > 0.6 * self.fall_len as f32 && now - self.fall.since >= self.fall_len {
            return self.level_fell(signal);
        }
        if let State::Active(open) = self.state {
            if open.refine_at != 0 && now >= open.refine_at {
                return Some(self.place_onset(open, signal));
            }
        } else if self.rise.add(power * self.rise_scale - 1.0, now) > self.rise_limit {
            return self.level_rose(self.rise.since, signal);
        }
        if now >= self.block_end { self.end_block(signal) } else { None }
    }

    fn enter(&mut self, state: State, now: u64) {
        (self.state, self.rise, self.fall) = (state, Cusum::at(now), Cusum::at(now));
        (self.block_end, self.plateau_since, self.near_floor_at) = (now + self.block_len, now, now);
        self.set_thresholds();
    }

    fn set_thresholds(&mut self) {
        (self.rise_scale, self.fall_scale, self.fall_len) = (0.0, 0.0, u64::MAX);
        let Some(rest) = self.level() else { return };
        let threshold = self.over_rest * rest.power;
        let independent_share = 2.0 * rest.bandwidth_hz / self.rate_hz as f32;
        // A level from a few blocks is itself uncertain.
        let caution = if self.marked.is_some() || self.learner.is_settled() { 1.0 } else { 1.5 };
        self.rise_limit = caution * ONSET_EVIDENCE / (EVIDENCE_PER_SAMPLE * independent_share);
        if let State::Active(open) = self.state {
            self.fall_scale = 1.0 / threshold.max(self.gap_power(&open));
            self.fall_len = self.shortest_gap;
            return;
        }
        let lowest = OVER_LOWEST_SINCE.min(1.5 * self.over_rest) * self.lowest_since_offset;
        let high = OVER_HIGH_REST.min(self.over_rest) * rest.high_power;
        let tail = if self.lowest_since_offset > threshold { lowest } else { 0.0 };
        self.rise_scale = 1.0 / (caution * threshold.max(high).max(tail).max(self.tone_power));
        if self.marked.is_none() {
            self.fall_scale = 1.0 / (FALL_SHARE * rest.power);
            let fall_s = if self.confirmed { FALL_S.1 } else { FALL_S.0 };
            self.fall_len = samples(fall_s, self.rate_hz).max(self.shortest_gap);
        }
    }

    fn gap_power(&self, open: &Open) -> f32 {
        (GAP_SHARE * open.power_sum / open.blocks.max(1) as f32).min(LOUDEST_GAP * self.floor())
    }

    fn end_block(&mut self, signal: &Signal) -> Option<Decision> {
        let now = signal.count();
        self.block_end = now + self.block_len;
        let span = now.saturating_sub(self.block_len)..now;
        if signal.marks.invalid > span.start || signal.marks.changing + self.block_len / 2 < now {
            return None;
        }
        if let State::Active(open) = &mut self.state {
            open.blocks += 1;
            open.power_sum += signal.power(&span);
        } else {
            let block = Block::of(signal, span);
            self.learner.offer(block);
            self.recent_power += 0.5 * (block.power - self.recent_power);
            self.lowest_since_offset = self.lowest_since_offset.min(self.recent_power);
            let is_falling = now - self.fall.since > self.block_len;
            if self.recent_power <= self.over_rest * self.floor() && !is_falling {
                self.near_floor_at = now;
            }
            if block.power > self.over_rest * self.floor() {
                self.above_floor_at = now;
            }
            let [quiet_s, since_s] = [self.above_floor_at, self.last_offset]
                .map(|at| signal.seconds(now.saturating_sub(at)));
            if quiet_s > TONE_S.0 || since_s > TONE_S.1 {
                self.tone_power = 0.0;
            }
            if self.level().is_none() || self.recent_power <= PLATEAU_OVER_FLOOR * self.floor() {
                self.plateau_since = now;
            } else if now - self.plateau_since > samples(PLATEAU_S, self.rate_hz) {
                self.learner.go_back_to_floor();
                return self.level_rose(self.near_floor_at, signal);
            }
        }
        self.set_thresholds();
        None
    }

    fn wake(&mut self, signal: &Signal) -> Option<Decision> {
        let now = signal.count();
        let start = signal.marks.changing.saturating_sub(1).min(now);
        if self.rest().is_some() {
            self.enter(State::Resting, now);
            return None;
        }
        self.learner.forget();
        self.lowest_since_offset = 0.0;
        let after_silence = start > self.constant_len && signal.marks.invalid < start;
        let start = if after_silence { start } else { 0 };
        self.enter(State::Unsure { start, after_silence }, now);
        after_silence.then_some(Decision::Began { onset: start, detected: start })
    }

    fn fall_silent(&mut self, signal: &Signal) -> Option<Decision> {
        let open = self.open_stretch(true, signal.count());
        self.enter(State::Silent, signal.count());
        Some(self.close(Stretch { offset: signal.marks.changing, ..open? }))
    }

    /// The burst under way. `falls` says that the level is now seen to fall.
    fn open_stretch(&self, falls: bool, now: u64) -> Option<Stretch> {
        match self.state {
            State::Active(open) => Some(open.stretch),
            State::Unsure { start, after_silence } if falls || after_silence => {
                let flags = if after_silence { Flags::empty() } else { Flags::CUT_AT_START };
                let detected = if after_silence { start } else { now };
                Some(Stretch { onset: start, offset: start, detected, flags })
            }
            _ => None,
        }
    }

    /// A level that falls back to the floor had risen from it, too slowly to be noticed.
    fn crept_stretch(&self, now: u64) -> Option<Stretch> {
        let is_back = self.recent_power > self.floor() / self.over_rest;
        let onset = self.near_floor_at;
        (is_back && onset < self.fall.since && !matches!(self.state, State::Active(_)))
            .then_some(Stretch { onset, offset: onset, detected: now, flags: Flags::empty() })
    }

    fn close(&mut self, stretch: Stretch) -> Decision {
        self.last_offset = stretch.offset;
        let is_long_enough = stretch.offset >= stretch.onset + self.shortest_burst;
        if is_long_enough { Decision::Ended(stretch) } else { Decision::Withdrawn }
    }

    fn level_rose(&mut self, rough: u64, signal: &Signal) -> Option<Decision> {
        let now = signal.count();
        if let State::Unsure { start, after_silence: true } = self.state
            && !self.learner.is_settled()
        {
            // The burst that broke the silence is still growing.
            self.learner.forget();
            self.enter(State::Unsure { start, after_silence: true }, now);
            return None;
        }
        self.learner.rest_ended(rough.saturating_sub(self.block_len));
        self.unsure = Some(self.state).filter(|state| matches!(state, State::Unsure { .. }));
        self.confirmed = true;
        let is_cut = rough <= self.block_len / 2;
        let (onset, flags) =
            if is_cut { (0, Flags::CUT_AT_START) } else { (rough, Flags::empty()) };
        let stretch = Stretch { onset, offset: onset, detected: now, flags };
        let refine_at =
            if is_cut { 0 } else { now.max(rough + samples(edge::INSIDE_S, self.rate_hz)) };
        let open = Open { stretch, refine_at, blocks: 0, power_sum: 0.0, suspect_until: 0 };
        self.enter(State::Active(open), now);
        Some(Decision::Began { onset, detected: now })
    }

    fn refine(&self, signal: &Signal, side: Side, rough: u64, from: u64) -> u64 {
        let within = (from.max(signal.clean.oldest()), signal.count());
        if rough < within.0 {
            return rough;
        }
        edge::refine(signal, side, rough, within, self.level().map_or(0.0, |rest| rest.power))
    }

    fn place_onset(&mut self, mut open: Open, signal: &Signal) -> Decision {
        let Stretch { onset, detected, .. } = open.stretch;
        let onset = self.refine(signal, Side::Onset, onset, self.last_offset).min(detected);
        (open.stretch.onset, open.refine_at) = (onset, 0);
        self.state = State::Active(open);
        Decision::Began { onset, detected }
    }

    fn level_fell(&mut self, signal: &Signal) -> Option<Decision> {
        let (now, rough, state) = (signal.count(), self.fall.since, self.state);
        if rough < self.hum_settles_at && matches!(state, State::Unsure { .. }) {
            self.learner.forget();
            self.enter(state, now);
            return None;
        }
        self.recent_power = signal.power(&((rough + now) / 2..now));
        self.lowest_since_offset = self.recent_power;
        let open = self.crept_stretch(now).or(self.open_stretch(true, now));
        if !matches!(state, State::Active(_)) {
            self.learner.start_from(signal, rough + (now - rough) / 4..now);
        }
        self.confirmed = true;
        self.enter(State::Resting, now);
        let open = open?;
        let goes_silent = signal.marks.changing < now;
        let offset = match goes_silent {
            true => signal.marks.changing,
            false => self.refine(signal, Side::Offset, rough, open.onset),
        };
        // Silence is no resting level to learn.
        self.confirmed = !goes_silent || matches!(state, State::Active(_));
        let was_hum = matches!(state, State::Active(open) if rough < open.suspect_until);
        let decision =
            if was_hum { Decision::Withdrawn } else { self.close(Stretch { offset, ..open }) };
        if let (Decision::Ended(_), State::Active(open)) = (decision, state) {
            (self.tone_power, self.above_floor_at) = (2.0 * self.gap_power(&open), offset);
            self.set_thresholds();
        }
        if let (Decision::Withdrawn, Some(unsure)) = (decision, self.unsure.take()) {
            self.confirmed = false;
            self.enter(unsure, now);
        }
        Some(decision)
    }

    pub fn hum_went(&mut self, hum_power: f32, signal: &Signal) {
        let now = signal.count();
        let was_in_rest = self.learner.rest.is_some_and(|rest| rest.power > hum_power / 2.0);
        let matters = self.learner.rest.is_some_and(|rest| rest.power < 5.0 * hum_power);
        let search_len = samples(HUM_SEARCH_S, self.rate_hz);
        match &mut self.state {
            State::Active(open) if !was_in_rest && now < open.stretch.onset + search_len => {
                open.suspect_until = now + 2 * self.block_len;
            }
            State::Unsure { .. } | State::Resting if was_in_rest && matters => {
                self.learner.forget();
                self.enter(self.state, now);
                self.hum_settles_at = now + samples(HUM_SETTLING_S, self.rate_hz);
            }
            _ => {}
        }
    }

    pub fn finish(&mut self, signal: &Signal) -> Option<Decision> {
        let open = self.open_stretch(false, signal.count())?;
        let flags = open.flags | Flags::CUT_AT_END;
        Some(self.close(Stretch { offset: signal.count(), flags, ..open }))
    }
}
