//! The audio thread's glue: the host's transport, notes and parameters, for the engine.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use arrayvec::ArrayVec;
use myobench_common::{Motion, Playhead};
use myobench_live::config::MOST_INPUTS;
use myobench_live::link::Link;
use myobench_live::message::Logging;
use myobench_live::{Engine, Handover, PIECE_SAMPLES, Timeline};
use nice_plug::prelude::{NoteEvent, Transport};

use crate::midi::Midi;
use crate::parameters::{Log, Output, Parameters};

/// MIDI is sent after each piece, so they are shorter then.
const MIDI_PIECE_SAMPLES: usize = 64;

pub struct Audio {
    pub engine: Engine<Midi>,
    parameters: Arc<Parameters>,
    link: Arc<Link>,
    playhead: Playhead,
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
        let engine = Engine::new(rate_hz, inputs, config, handover, link.clone(), Midi::default())?;
        Some(Self { engine, parameters, link, playhead: Playhead::default() })
    }

    fn logging(&self, transport: &Transport) -> Logging {
        let is_logged = match self.parameters.log.value() {
            _ if self.link.is_logging_by_hand.load(Relaxed) => return Logging::ByHand,
            Log::Off => false,
            Log::WhileRecording => transport.playing && transport.recording,
            Log::WhilePlaying => transport.playing,
            Log::Always => true,
        };
        if is_logged { Logging::ByHost } else { Logging::Off }
    }

    /// Prepares for a block of `len` samples.
    pub fn follow(&mut self, transport: &Transport, len: usize) {
        let timeline = match self.playhead.advance(transport, len) {
            Motion::Free | Motion::Stopped => Timeline::default(),
            Motion::Rolling(position) => Timeline { position: Some(position), has_jumped: false },
            Motion::Jumped(position) => Timeline { position: Some(position), has_jumped: true },
        };
        // The factory makes only switches that start off, so this one is watched here.
        let has_switched =
            self.parameters.keep_signal.value() != self.engine.config().writes_signal;
        let has_changed = self.parameters.factory.take_change() || has_switched;
        let config = has_changed.then(|| self.parameters.config(self.engine.inputs()));
        self.engine.follow(timeline, self.logging(transport), config.as_ref(), len);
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
        let notes = self.parameters.midi_notes.value();
        let controllers = self.parameters.midi_cc.value();
        let cleans = self.parameters.output.value() == Output::Cleaned;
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
