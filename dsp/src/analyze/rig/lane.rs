//! The meters of one input.

use super::roles::{RigSettings, Role};
use crate::analyze::keeper::Keeper;
use crate::analyze::{
    Analyzer, ArModel, ArTracker, Design, Event, EvokedMeter, ForceMeter, Hindsight, Rest,
    VelocityMeter,
};
use crate::reference::ReferenceMeter;
use crate::setting::{BAND_HIGH_HZ, HOP_S, WINDOW_S};
use crate::{Band, Error};

/// In samples at about 2 kHz. It is longer than a block of 32 at 44.1 kHz.
const TURN_SAMPLES: u64 = 2;
/// The last turn must come while the signal's rings still hold the longest window.
const MOST_TURNS: u64 = 8;

/// Which meters an input needs, and which other inputs they read.
#[derive(Clone, Copy, Default)]
pub(super) struct Needs {
    analyzer: bool,
    ar: bool,
    evoked: bool,
    force: bool,
    reference: bool,
    keeper: bool,
    trigger: Option<usize>,
    next_along_fibres: Option<usize>,
}

impl Needs {
    /// The one place where roles become meters.
    pub fn of(index: usize, roles: &[Role], settings: &RigSettings) -> Self {
        let role = roles.get(index).copied().unwrap_or(Role::Unused);
        let evoked = role.is_muscle() && settings.evoked.is_some();
        let trigger = roles.iter().position(|&role| role == Role::Trigger);
        let next = (index + 1..roles.len()).find(|&other| roles[other].is_along_fibres());
        Self {
            analyzer: role.is_muscle() && settings.measures_fatigue,
            ar: role.is_muscle() && settings.ar,
            evoked,
            force: role == Role::Force,
            reference: role == Role::Reference,
            keeper: role != Role::Unused && settings.keeps_signal,
            trigger: trigger.filter(|_| evoked),
            next_along_fibres: next.filter(|_| role.is_along_fibres()),
        }
    }

    /// All that the input at `index` of `count` could ever need.
    pub fn all(index: usize, count: usize) -> Self {
        Self {
            analyzer: true,
            ar: true,
            evoked: true,
            force: true,
            reference: true,
            keeper: true,
            trigger: None,
            next_along_fibres: Some(index + 1).filter(|&next| next < count),
        }
    }

    pub fn partners(&self) -> impl Iterator<Item = usize> {
        self.trigger.into_iter().chain(self.next_along_fibres)
    }
}

/// A meter that may not have been built, and may be switched off.
struct Slot<Meter> {
    meter: Option<Meter>,
    is_on: bool,
}

impl<Meter> Slot<Meter> {
    fn new(is_needed: bool, build: impl FnOnce() -> Result<Meter, Error>) -> Result<Self, Error> {
        Ok(Self { meter: is_needed.then(build).transpose()?, is_on: false })
    }

    fn can_be(&self, is_on: bool) -> bool {
        self.meter.is_some() || !is_on
    }

    fn get(&self) -> Option<&Meter> {
        self.meter.as_ref().filter(|_| self.is_on)
    }

    #[inline]
    fn get_mut(&mut self) -> Option<&mut Meter> {
        self.meter.as_mut().filter(|_| self.is_on)
    }

    fn switch(&mut self, is_on: bool) -> Option<&mut Meter> {
        self.is_on = is_on;
        self.get_mut()
    }
}

/// The part of a [`Rig`](super::Rig) that measures one input.
pub struct Lane {
    index: usize,
    rate_hz: f64,
    role: Role,
    needs: Needs,
    analyzer: Slot<Analyzer>,
    ar: Slot<ArTracker>,
    evoked: Slot<EvokedMeter>,
    velocity: Slot<VelocityMeter>,
    force: Slot<ForceMeter>,
    reference: Slot<ReferenceMeter>,
    keeper: Slot<Keeper>,
}

impl Lane {
    /// Must be set before use.
    pub(super) fn new(index: usize, rate_hz: f64, room: Needs) -> Result<Self, Error> {
        let has_velocity = room.next_along_fibres.is_some();
        Ok(Self {
            index,
            rate_hz,
            role: Role::Unused,
            needs: Needs::default(),
            analyzer: Slot::new(room.analyzer, || Analyzer::new(rate_hz, Default::default()))?,
            ar: Slot::new(room.ar, || ArTracker::new(rate_hz, Band::default()))?,
            evoked: Slot::new(room.evoked, || EvokedMeter::new(rate_hz, Default::default()))?,
            velocity: Slot::new(has_velocity, || VelocityMeter::new(rate_hz, Default::default()))?,
            force: Slot::new(room.force, || ForceMeter::new(rate_hz))?,
            reference: Slot::new(room.reference, || {
                ReferenceMeter::new(rate_hz, WINDOW_S.default, HOP_S.default)
            })?,
            keeper: Slot::new(room.keeper, || Ok(Keeper::new(rate_hz)))?,
        })
    }

    pub(super) fn foresee(&mut self, hindsight: &Hindsight) {
        self.analyzer.meter = self.analyzer.meter.take().map(|it| it.with_hindsight(hindsight));
    }

    /// Lets the lanes before it measure their frames first, each in a block of audio of its own.
    pub(super) fn taking_turns(mut self) -> Self {
        let wait = TURN_SAMPLES * (self.index as u64 % MOST_TURNS);
        self.analyzer.meter.iter_mut().for_each(|analyzer| analyzer.delay_frames(wait));
        self
    }

    pub(super) fn can_meet(&self, needs: &Needs) -> bool {
        self.analyzer.can_be(needs.analyzer)
            && self.ar.can_be(needs.ar)
            && self.evoked.can_be(needs.evoked)
            && self.velocity.can_be(needs.next_along_fibres.is_some())
            && self.force.can_be(needs.force)
            && self.reference.can_be(needs.reference)
            && self.keeper.can_be(needs.keeper)
    }

    /// Switches the meters that are needed on, and starts them afresh.
    pub(super) fn set(
        &mut self,
        role: Role,
        needs: Needs,
        settings: &RigSettings,
    ) -> Result<(), Error> {
        self.role = role;
        self.needs = needs;
        if let Some(analyzer) = self.analyzer.switch(needs.analyzer) {
            analyzer.set(settings.analysis)?;
        }
        let ar_band = self.ar_band(settings);
        if let Some(ar) = self.ar.switch(needs.ar) {
            ar.set(ar_band)?;
        }
        if let Some(evoked) = self.evoked.switch(needs.evoked) {
            evoked.set(settings.evoked_in_force())?;
        }
        if let Some(velocity) = self.velocity.switch(needs.next_along_fibres.is_some()) {
            velocity.set(settings.velocity_in_force())?;
        }
        if let Some(reference) = self.reference.switch(needs.reference) {
            reference.set(settings.analysis.window_s, settings.analysis.hop_s)?;
        }
        self.force.switch(needs.force).into_iter().for_each(ForceMeter::reset);
        self.keeper.switch(needs.keeper).into_iter().for_each(Keeper::reset);
        Ok(())
    }

    /// The band in force, as far as the tracker takes it: it works at a rate of its own.
    fn ar_band(&self, settings: &RigSettings) -> Band {
        let band = settings.analysis.at_rate(self.rate_hz).band;
        Band { high_hz: band.high_hz.max(BAND_HIGH_HZ.lowest), ..band }
    }

    pub(super) fn reset(&mut self, settings: &RigSettings) {
        // These settings were accepted before.
        _ = self.set(self.role, self.needs, settings);
    }

    /// What its input carries.
    pub fn role(&self) -> Role {
        self.role
    }

    /// The sample rate of its input.
    pub fn rate_hz(&self) -> f64 {
        self.rate_hz
    }

    /// What the sample rate made of the settings, if it gives frames.
    pub fn design(&self) -> Option<Design> {
        self.analyzer.get().map(Analyzer::design)
    }

    /// Measures the next samples. `inputs` are those of the whole rig, since a lane may read its
    /// neighbour along the fibres, or the trigger.
    pub fn process(&mut self, inputs: &[impl AsRef<[f32]>], mut emit: impl FnMut(Event)) {
        if let Some((analyzer, input)) = self.analyzer.get_mut().zip(inputs.get(self.index)) {
            analyzer.process(input.as_ref(), &mut emit);
        }
        self.process_methods(inputs, &mut emit);
    }

    /// Runs every meter but the analyzer.
    pub(super) fn process_methods(
        &mut self,
        inputs: &[impl AsRef<[f32]>],
        emit: &mut dyn FnMut(Event),
    ) {
        let input = |index: Option<usize>| Some(inputs.get(index?)?.as_ref());
        if let Some(own) = input(Some(self.index)) {
            self.run(own, input(self.needs.trigger), input(self.needs.next_along_fibres), emit);
        }
    }

    /// Not generic, so that the meters are compiled once.
    fn run(
        &mut self,
        own: &[f32],
        trigger: Option<&[f32]>,
        next_along_fibres: Option<&[f32]>,
        emit: &mut dyn FnMut(Event),
    ) {
        if let Some(ar) = self.ar.get_mut() {
            ar.process(own, &mut *emit);
        }
        if let Some(evoked) = self.evoked.get_mut() {
            evoked.process(own, trigger, &mut *emit);
        }
        if let Some((velocity, next)) = self.velocity.get_mut().zip(next_along_fibres) {
            velocity.process(own, next, &mut *emit);
        }
        if let Some(force) = self.force.get_mut() {
            force.process(own, &mut *emit);
        }
        if let Some(reference) = self.reference.get_mut() {
            reference.process(own, |frame| emit(Event::Reference(frame)));
        }
        if let Some(keeper) = self.keeper.get_mut() {
            keeper.process(own, emit);
        }
    }

    pub(super) fn clean(&mut self, samples: &mut [f32], emit: impl FnMut(Event)) {
        if let Some(analyzer) = self.analyzer.get_mut() {
            analyzer.process_and_clean(samples, emit);
        }
    }

    pub(super) fn finish(&mut self, settings: &RigSettings, emit: &mut dyn FnMut(Event)) {
        if let Some(analyzer) = self.analyzer.get_mut() {
            analyzer.finish(&mut *emit);
        }
        if let Some(evoked) = self.evoked.get_mut() {
            evoked.finish(&mut *emit);
        }
        if let Some(velocity) = self.velocity.get_mut() {
            velocity.finish(&mut *emit);
        }
        if let Some(reference) = self.reference.get_mut() {
            reference.finish(|frame| emit(Event::Reference(frame)));
        }
        if let Some(keeper) = self.keeper.get_mut() {
            keeper.finish(emit);
        }
        self.reset(settings);
    }

    /// See [`Analyzer::measure_rest`].
    pub fn measure_rest(&self, seconds: f64) -> Option<Rest> {
        self.analyzer.get()?.measure_rest(seconds)
    }

    /// See [`Analyzer::set_rest`].
    pub fn set_rest(&mut self, rest: Option<Rest>) {
        self.analyzer.meter.iter_mut().for_each(|analyzer| analyzer.set_rest(rest));
    }

    /// See [`ArTracker::measure_reference`].
    pub fn measure_reference(&mut self, seconds: f64) -> Option<ArModel> {
        self.ar.get_mut()?.measure_reference(seconds)
    }

    /// See [`ArTracker::set_reference`].
    pub fn set_reference(&mut self, reference: Option<ArModel>) {
        self.ar.meter.iter_mut().for_each(|ar| ar.set_reference(reference));
    }
}
