//! The audio thread's glue: the host's transport, notes and parameters, for the engine.

use std::sync::Arc;

use arrayvec::ArrayVec;
use myobench_common::{Motion, Playhead};
use myobench_live::config::MOST_INPUTS;
use myobench_live::link::Link;
use myobench_live::{Engine, Handover, PIECE_SAMPLES, Paused, Timeline};
use nice_plug::prelude::{NoteEvent, Transport};

use crate::midi::Midi;
use crate::parameters::{Log, Output, Parameters};

/// MIDI is sent after each piece, so they are shorter then.
const MIDI_PIECE_SAMPLES: usize = 64;

pub struct Audio {
    pub engine: Engine<Midi>,
    parameters: Arc<Parameters>,
    playhead: Playhead,
}

impl Paused for Audio {
    fn end_take_unless_trial(&mut self) {
        self.engine.end_take_unless_trial();
    }
}

impl Audio {
    /// `None` at a sample rate that cannot be analyzed.
    pub fn new(
        rate_hz: f64,
        inputs: usize,
        handover: Option<Handover>,
        parameters: Arc<Parameters>,
        link: Arc<Link>,
    ) -> Option<Self> {
        let config = parameters.config(inputs);
        let engine = Engine::new(rate_hz, inputs, config, handover, link, Midi::default())?;
        Some(Self { engine, parameters, playhead: Playhead::default() })
    }

    fn host_logs(&self, transport: &Transport) -> bool {
        // A bypass begins no log, and cuts none short.
        let may_log = !self.parameters.bypass.value() || self.engine.is_logging_for_host();
        may_log
            && match self.parameters.log.value() {
                Log::Off => false,
                Log::WhileRecording => transport.playing && transport.recording,
                Log::WhilePlaying => transport.playing,
                Log::Always => true,
            }
    }

    /// Prepares for a block of `len` samples.
    pub fn follow(&mut self, transport: &Transport, len: usize) {
        let (position, has_jumped) = match self.playhead.advance(transport, len) {
            Motion::Free | Motion::Stopped => (None, false),
            Motion::Rolling(position) => (Some(position), false),
            Motion::Jumped(position) => (Some(position), true),
        };
        let is_recording = transport.playing && transport.recording;
        let timeline = Timeline { position, has_jumped, is_recording };
        // The factory makes only switches that start off, so this one is watched here.
        let has_switched =
            self.parameters.keep_signal.value() != self.engine.config().writes_signal;
        let has_changed = self.parameters.factory.take_change() || has_switched;
        let config = has_changed.then(|| self.parameters.config(self.engine.inputs()));
        self.engine.follow(timeline, self.host_logs(transport), config.as_ref(), len);
    }

    /// Takes an event of the block of `len` samples that was last prepared for.
    pub fn hear(&mut self, event: &NoteEvent<()>, len: usize) {
        // By MIDI's custom, a note of no velocity is the end of one.
        if let NoteEvent::NoteOn { timing, key, velocity, .. } = *event
            && velocity > 0.0
            && let Some(key) = key.number()
        {
            self.engine.hear_note(key, len as f64 - f64::from(timing));
        }
    }

    pub fn process(&mut self, inputs: &mut [&mut [f32]], mut send_midi: impl FnMut(NoteEvent<()>)) {
        let is_heard = !self.parameters.bypass.value();
        let notes = is_heard && self.parameters.midi_notes.value();
        let controllers = is_heard && self.parameters.midi_cc.value();
        let cleans = is_heard && self.parameters.output.value() == Output::Cleaned;
        let step = if notes || controllers { MIDI_PIECE_SAMPLES } else { PIECE_SAMPLES };
        let len = inputs.iter().map(|input| input.len()).min().unwrap_or(0);
        for start in (0..len).step_by(step) {
            let end = len.min(start + step);
            let used = inputs.iter_mut().take(self.engine.inputs());
            let mut pieces: ArrayVec<_, MOST_INPUTS> =
                used.map(|input| &mut input[start..end]).collect();
            self.engine.measure(&mut pieces, cleans);
            self.engine.listener.flush(end as u32 - 1, notes, controllers, &mut send_midi);
        }
    }
}
