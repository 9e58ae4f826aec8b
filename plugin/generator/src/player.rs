//! The audio thread's side: follows the transport and the notes.

use std::ops::Range;
use std::sync::Arc;

use myobench_common::{Motion, Playhead};
use myobench_dsp::Generator;
use nice_plug::prelude::{NoteEvent, Transport};

use crate::monitor::{Monitor, Recorder, Status};
use crate::parameters::{Parameters, Run};

pub struct Player {
    parameters: Arc<Parameters>,
    recorder: Recorder,
    playhead: Playhead,
    first: Generator,
    /// Plays the delayed signal or the reference, unless the second channel is a copy.
    second: Generator,
    has_second: bool,
    /// The velocity of each key that is down.
    keys: [f32; 128],
    run: Run,
    position: i64,
    must_seek: bool,
    is_running: bool,
}

impl Player {
    pub fn new(
        rate_hz: f64,
        is_offline: bool,
        parameters: Arc<Parameters>,
        monitor: Arc<Monitor>,
    ) -> Option<Self> {
        let recorder = Recorder::new(monitor, rate_hz);
        let generator = || Generator::new(rate_hz, Default::default()).ok();
        let Some((first, second)) = generator().zip(generator()) else {
            recorder.set_status(Status::RateTooLow);
            return None;
        };
        let mut player = Self {
            parameters,
            recorder,
            playhead: Playhead::new(is_offline),
            first,
            second,
            has_second: false,
            keys: [0.0; 128],
            run: Run::WithTransport,
            position: 0,
            must_seek: true,
            is_running: false,
        };
        player.apply_parameters();
        Some(player)
    }

    pub fn reset(&mut self) {
        self.playhead.forget();
        self.keys = [0.0; 128];
        self.position = 0;
        self.must_seek = true;
        self.apply_gate();
    }

    /// Prepares for a block of `len` samples.
    pub fn follow(&mut self, transport: &Transport, len: usize) {
        if self.parameters.factory.take_change() {
            self.apply_parameters();
        }
        let motion = self.playhead.advance(transport, len);
        if let Motion::Jumped(position) = motion {
            self.position = position;
            self.must_seek = true;
        }
        self.is_running = motion != Motion::Stopped || self.run != Run::WithTransport;
        if self.is_running && std::mem::take(&mut self.must_seek) {
            self.first.seek(self.position);
            if self.has_second {
                self.second.seek(self.position);
            }
        }
    }

    fn apply_parameters(&mut self) {
        let second = self.parameters.second_settings();
        // The parameters' ranges lie within the generator's, and refused settings change nothing.
        _ = self.first.set(self.parameters.settings());
        _ = second.map(|settings| self.second.set(settings));
        // Both start afresh, so that their motor units fire alike.
        self.must_seek |= second.is_some() && !self.has_second;
        self.has_second = second.is_some();
        if std::mem::replace(&mut self.run, self.parameters.run.value()) != self.run {
            self.apply_gate();
        }
    }

    fn gate(&self) -> f32 {
        if self.run == Run::MidiNotes { self.keys.into_iter().fold(0.0, f32::max) } else { 1.0 }
    }

    fn apply_gate(&mut self) {
        let gate = self.gate();
        self.first.set_gate(gate.into());
        self.second.set_gate(gate.into());
        self.recorder.waits_for_notes = gate == 0.0;
    }

    pub fn hear(&mut self, event: NoteEvent<()>) {
        let (key, velocity) = match event {
            NoteEvent::NoteOn { key, velocity, .. } if key.number().is_some() => (key, velocity),
            NoteEvent::NoteOff { key, .. } | NoteEvent::Choke { key, .. } => (key, 0.0),
            _ => return,
        };
        match key.number() {
            Some(number) => self.keys[usize::from(number) % 128] = velocity,
            None => self.keys.fill(0.0),
        }
        self.apply_gate();
    }

    /// Overwrites a part of the block.
    pub fn play(&mut self, channels: &mut [&mut [f32]], part: Range<usize>) {
        let Some((first, others)) = channels.split_first_mut() else { return };
        let Some(first) = first.get_mut(part.clone()) else { return };
        self.recorder.set_mono(others.is_empty());
        if self.is_running {
            self.first.process(first);
            self.position = self.position.saturating_add(first.len() as i64);
            self.recorder.record(first, self.position, self.first.model());
        } else {
            first.fill(0.0);
            self.recorder.set_status(Status::Stopped);
        }
        if let Some(second) = others.first_mut().and_then(|second| second.get_mut(part)) {
            if self.is_running && self.has_second {
                self.second.process(second)
            } else {
                second.copy_from_slice(first)
            }
        }
    }
}
