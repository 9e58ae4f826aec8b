//! Page's (1954) cumulative-sum test on the signal's power, against a resting level that it learns.
//!
//! Two tests run on every sample, one for a rise of the level and one for a fall. The other rules
//! run on blocks of 50 ms, and mostly move the thresholds of those two.
//!
//! | Rule | Says |
//! |---|---|
//! | [`RestingLevel`] | what rest is, and whether to believe it yet |
//! | [`Rise`] | that the power has stayed above a threshold for longer than chance allows |
//! | [`Fall`] | that a burst is over, or that what was taken for rest was activity |
//! | [`Tail`] | that the fading end of a burst is no new burst |
//! | [`MuscleTone`] | that a muscle is not silent between repetitions |
//! | [`Creep`] | that the level has risen too slowly for [`Rise`] to notice |
//! | [`HumSettling`] | that the level fell because hum was subtracted |
//! | [`Silence`] | that the input is constant, which is neither rest nor activity |
//!
//! | In state | When | Next state | Decision |
//! |---|---|---|---|
//! | `Silent` | the input moves, and rest is known | `Resting` | |
//! | `Silent` | the input moves, and rest is not known | `Unsure` | `Began`, after true silence |
//! | `Unsure` | the level rises soon after silence | `Unsure` | |
//! | `Unsure` | the level falls as hum is subtracted | `Unsure` | |
//! | `Unsure` | the level falls | `Resting` | `Ended`: all before was a burst |
//! | `Unsure`, `Resting` | the level rises, or creeps up | `Active` | `Began` |
//! | `Resting` | the level falls | `Resting` | `Ended`, if it had crept up |
//! | `Active` | enough is in to place the onset | `Active` | `Began` again, more exactly |
//! | `Active` | the level falls | `Resting` | `Ended` |
//! | any | the input is constant | `Silent` | `Ended`, if a burst was open |
//!
//! A burst that is too short, or was hum, is `Withdrawn` instead of `Ended`. If it had led out of
//! `Unsure`, it has shown nothing, and the detector goes back there.

mod burst;
mod creep;
mod fall;
mod hum;
mod muscle_tone;
mod resting_level;
mod rise;
mod silence;
mod state;
mod tail;

use super::cusum::add_all;
use super::rest::{BLOCK_S, Block};
use super::{Decision, Rest};
use crate::analyze::onset::Stretch;
use crate::analyze::onset::edge::{self, Side};
use crate::analyze::signal::Signal;
use crate::analyze::{Flags, OnsetSettings, samples};
use burst::OpenBurst;
use creep::Creep;
use fall::Fall;
use hum::HumSettling;
use muscle_tone::MuscleTone;
use resting_level::RestingLevel;
use rise::Rise;
use silence::Silence;
use state::State;
use tail::Tail;

/// The weight of the newest block in the recent power.
const NEWEST_BLOCK_WEIGHT: f32 = 0.5;

pub(in crate::analyze) struct Adaptive {
    rate_hz: f64,
    block_len: u64,
    shortest_burst_len: u64,

    state: State,
    /// What to go back to if the first burst turns out to be none.
    state_before_first_burst: Option<State>,
    block_end: u64,
    last_offset: u64,
    /// The power of the last few blocks outside bursts.
    recent_power: f32,

    level: RestingLevel,
    rise: Rise,
    fall: Fall,
    tail: Tail,
    muscle_tone: MuscleTone,
    creep: Creep,
    hum: HumSettling,
    silence: Silence,
}

impl Adaptive {
    pub fn new(settings: &OnsetSettings, rate_hz: f64) -> Self {
        let block_len = samples(BLOCK_S, rate_hz);
        Self {
            rate_hz,
            block_len,
            shortest_burst_len: samples(settings.shortest_burst_s, rate_hz),
            state: State::Silent,
            state_before_first_burst: None,
            block_end: block_len,
            last_offset: 0,
            recent_power: 0.0,
            level: RestingLevel::new(settings.least_power_over_rest(), rate_hz),
            rise: Rise::new(rate_hz),
            fall: Fall::new(settings.shortest_gap_s, rate_hz),
            tail: Tail::default(),
            muscle_tone: MuscleTone::default(),
            creep: Creep::new(rate_hz),
            hum: HumSettling::default(),
            silence: Silence::new(settings.shortest_gap_s, rate_hz),
        }
    }

    pub fn set_rest(&mut self, marked: Option<Rest>) {
        self.level.marked = marked;
        self.set_thresholds();
    }

    pub fn rest(&self) -> Option<Rest> {
        self.level.believed()
    }

    #[inline]
    pub fn process(&mut self, sample: f32, signal: &Signal) -> Option<Decision> {
        let now = signal.count();
        let power = sample * sample;
        let is_constant = self.silence.is_constant(signal);
        if matches!(self.state, State::Silent) {
            return if is_constant { None } else { self.wake(signal) };
        }
        if is_constant {
            // Held samples stand in for invalid ones, and say nothing about the muscle.
            return if signal.marks.invalid > now { None } else { self.fall_silent(signal) };
        }
        if self.fall.has_fallen(power, now) {
            return self.level_fell(signal);
        }
        if let State::Active(burst) = &self.state {
            if burst.place_onset_at.is_some_and(|due| now >= due) {
                return Some(self.place_onset(*burst, signal));
            }
        } else if self.rise.has_risen(power, now) {
            return self.level_rose(self.rise.since(), signal);
        }
        if now >= self.block_end { self.end_block(signal) } else { None }
    }

    /// The length of the signal before which only the two tests can have anything to say.
    #[inline]
    pub fn next_due(&self, signal: &Signal) -> u64 {
        let due = self.block_end.min(self.silence.earliest(signal));
        match &self.state {
            State::Silent => 0,
            State::Active(burst) => burst.place_onset_at.map_or(due, |at| at.min(due)),
            State::Unsure { .. } | State::Resting => due,
        }
    }

    /// Runs the two tests on the samples that follow the first `count`, up to one at which either
    /// would speak. Returns how many came before that one.
    #[inline]
    pub fn skim(&mut self, samples: impl Iterator<Item = f32>, count: u64) -> usize {
        let may_rise = !matches!(self.state, State::Active(_));
        let mut fall = self.fall;
        let mut rise = self.rise;
        let mut now = count;
        for sample in samples {
            let power = sample * sample;
            let mut next_fall = fall;
            let mut next_rise = rise;
            if next_fall.has_fallen(power, now + 1)
                || (may_rise && next_rise.has_risen(power, now + 1))
            {
                break;
            }
            fall = next_fall;
            rise = next_rise;
            now += 1;
        }
        self.fall = fall;
        self.rise = rise;
        (now - count) as usize
    }

    /// Like [`Self::skim`], and quicker if neither test comes near to speaking.
    #[inline]
    pub fn skim_slice(&mut self, samples: &[f32], count: u64) -> usize {
        // In a burst the test for a rise stands still.
        let mut spare = self.rise;
        let rise = if matches!(self.state, State::Active(_)) { &mut spare } else { &mut self.rise };
        match add_all([self.fall.as_watch(), rise.as_watch()], samples, count) {
            true => samples.len(),
            false => self.skim(samples.iter().copied(), count),
        }
    }

    #[inline(never)]
    fn end_block(&mut self, signal: &Signal) -> Option<Decision> {
        let now = signal.count();
        self.block_end = now + self.block_len;
        let span = now.saturating_sub(self.block_len)..now;
        let is_mostly_constant = signal.marks.changing + self.block_len / 2 < now;
        if signal.marks.invalid > span.start || is_mostly_constant {
            return None;
        }
        if let State::Active(burst) = &mut self.state {
            burst.add_block(signal.power(&span));
        } else {
            self.follow_rest(Block::of(signal, span), signal);
            if self.creep.is_on_plateau(now) {
                self.level.learner.go_back_to_floor();
                return self.level_rose(self.creep.left_floor_at(), signal);
            }
        }
        self.set_thresholds();
        None
    }

    /// Shows a block outside any burst to each rule.
    fn follow_rest(&mut self, block: Block, signal: &Signal) {
        let now = signal.count();
        self.level.learner.offer(block);
        self.recent_power += NEWEST_BLOCK_WEIGHT * (block.power - self.recent_power);
        self.tail.follow(self.recent_power);
        let is_above_floor = block.power > self.level.most_power_near_floor();
        self.muscle_tone.follow(is_above_floor, self.last_offset, signal);
        let is_falling = now - self.fall.since() > self.block_len;
        self.creep.follow(self.recent_power, is_falling, &self.level, now);
    }

    fn enter(&mut self, state: State, now: u64) {
        self.state = state;
        self.block_end = now + self.block_len;
        self.rise.restart(now);
        self.fall.restart(now);
        self.creep.restart(now);
        self.set_thresholds();
    }

    fn set_thresholds(&mut self) {
        self.rise.switch_off();
        self.fall.switch_off();
        let Some(rest) = self.level.assumed() else { return };
        let over_rest = self.level.over_rest;
        let active_power = over_rest * rest.power;
        if let State::Active(burst) = &self.state {
            let gap_power = muscle_tone::gap_power(burst, self.level.floor());
            return self.fall.watch_for_offset(active_power.max(gap_power));
        }
        let raised_by = [
            self.tail.least_onset_power(active_power, over_rest),
            self.muscle_tone.least_onset_power(),
        ];
        let least_power = raised_by.into_iter().flatten().fold(active_power, f32::max);
        self.rise.watch(least_power, &rest, &self.level);
        if self.level.marked.is_none() {
            self.fall.watch_for_deeper_rest(&rest, self.level.is_confirmed);
        }
    }

    fn wake(&mut self, signal: &Signal) -> Option<Decision> {
        let now = signal.count();
        if self.level.believed().is_some() {
            self.enter(State::Resting, now);
            return None;
        }
        let silence_end = self.silence.end(signal);
        self.tail.forget();
        self.learn_anew(State::Unsure { silence_end }, now);
        silence_end.map(|onset| Decision::Began { onset, detected: onset })
    }

    fn fall_silent(&mut self, signal: &Signal) -> Option<Decision> {
        let stretch = self.state.stretch_ended_by_fall(signal.count());
        self.enter(State::Silent, signal.count());
        Some(self.close(Stretch { offset: signal.marks.changing, ..stretch? }))
    }

    fn level_rose(&mut self, rose_at: u64, signal: &Signal) -> Option<Decision> {
        let now = signal.count();
        let broke_silence = matches!(self.state, State::Unsure { silence_end: Some(_) });
        if broke_silence && !self.level.learner.is_settled() {
            // The burst that broke the silence is still growing.
            self.learn_anew(self.state, now);
            return None;
        }
        self.level.learner.rest_ended(rose_at.saturating_sub(self.block_len));
        self.level.is_confirmed = true;
        self.state_before_first_burst = Some(self.state).filter(State::is_unsure);

        let is_cut = rose_at <= self.block_len / 2;
        let onset = if is_cut { 0 } else { rose_at };
        let flags = if is_cut { Flags::CUT_AT_START } else { Flags::empty() };
        let place_onset_at =
            (!is_cut).then(|| now.max(rose_at + samples(edge::INSIDE_S, self.rate_hz)));
        let stretch = Stretch { onset, offset: onset, detected: now, flags };
        self.enter(State::Active(OpenBurst::new(stretch, place_onset_at)), now);
        Some(Decision::Began { onset, detected: now })
    }

    fn place_onset(&mut self, mut burst: OpenBurst, signal: &Signal) -> Decision {
        let Stretch { onset, detected, .. } = burst.stretch;
        let onset = self.place_edge(Side::Onset, onset, self.last_offset, signal).min(detected);
        burst.stretch.onset = onset;
        burst.place_onset_at = None;
        self.state = State::Active(burst);
        Decision::Began { onset, detected }
    }

    fn level_fell(&mut self, signal: &Signal) -> Option<Decision> {
        let now = signal.count();
        let fell_at = self.fall.since();
        if self.state.is_unsure() && self.hum.explains_fall_at(fell_at) {
            self.learn_anew(self.state, now);
            return None;
        }
        // The first half of the fall may still hold some of the burst.
        self.recent_power = signal.power(&((fell_at + now) / 2..now));
        self.tail.begin(self.recent_power);
        let burst = self.state.burst();
        let mut stretch = self.state.stretch_ended_by_fall(now);
        if burst.is_none() {
            let crept =
                self.creep.stretch_ended_by_fall(fell_at, self.recent_power, &self.level, now);
            stretch = crept.or(stretch);
            // What was learned was activity. Rest is what has come since, less its first quarter.
            self.level.learner.start_from(signal, fell_at + (now - fell_at) / 4..now);
        }
        self.level.is_confirmed = true;
        self.enter(State::Resting, now);
        Some(self.end_stretch(stretch?, burst, fell_at, signal))
    }

    /// `burst` is `None` for a stretch that only the fall has shown to be one.
    fn end_stretch(
        &mut self,
        mut stretch: Stretch,
        burst: Option<OpenBurst>,
        fell_at: u64,
        signal: &Signal,
    ) -> Decision {
        let now = signal.count();
        let goes_silent = signal.marks.changing < now;
        stretch.offset = if goes_silent {
            signal.marks.changing
        } else {
            self.place_edge(Side::Offset, fell_at, stretch.onset, signal)
        };
        // Silence is no resting level to learn.
        self.level.is_confirmed = !goes_silent || burst.is_some();
        let was_hum = burst.is_some_and(|burst| burst.was_hum(fell_at));
        let decision = if was_hum { Decision::Withdrawn } else { self.close(stretch) };
        let state_before = self.state_before_first_burst.take();
        if let Decision::Ended(_) = decision
            && let Some(burst) = burst
        {
            self.muscle_tone.burst_ended(&burst, self.level.floor(), stretch.offset);
            self.set_thresholds();
        }
        if let Decision::Withdrawn = decision
            && let Some(unsure) = state_before
        {
            self.level.is_confirmed = false;
            self.enter(unsure, now);
        }
        decision
    }

    pub fn hum_went(&mut self, hum_power: f32, signal: &Signal) {
        let learned = self.level.learner.rest;
        match &mut self.state {
            State::Active(burst) if !hum::was_in(learned, hum_power) => hum::suspect(burst, signal),
            State::Unsure { .. } | State::Resting if hum::was_much_of(learned, hum_power) => {
                self.learn_anew(self.state, signal.count());
                self.hum.begin(signal);
            }
            _ => {}
        }
    }

    pub fn finish(&mut self, signal: &Signal) -> Option<Decision> {
        let stretch = self.state.announced_stretch()?;
        let flags = stretch.flags | Flags::CUT_AT_END;
        Some(self.close(Stretch { offset: signal.count(), flags, ..stretch }))
    }

    fn learn_anew(&mut self, state: State, now: u64) {
        self.level.learner.forget();
        self.enter(state, now);
    }

    fn close(&mut self, stretch: Stretch) -> Decision {
        self.last_offset = stretch.offset;
        let is_long_enough = stretch.offset >= stretch.onset + self.shortest_burst_len;
        if is_long_enough { Decision::Ended(stretch) } else { Decision::Withdrawn }
    }

    /// An edge whose samples are no longer kept stays where it roughly is.
    fn place_edge(&self, side: Side, rough: u64, earliest: u64, signal: &Signal) -> u64 {
        let within = earliest.max(signal.clean.oldest())..signal.count();
        if rough < within.start {
            return rough;
        }
        edge::refine(signal, side, rough, within, self.level.assumed())
    }
}
