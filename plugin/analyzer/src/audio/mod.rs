//! The audio thread's side: cuts the input into takes, and measures them.

mod meters;
mod midi;

use std::sync::Arc;

use myobench_common::{Motion, Playhead};
use myobench_dsp::Event;
use nice_plug::prelude::{NoteEvent, Transport};

use crate::link::{Link, Message, Request, Start};
use crate::parameters::{Log, Output, Parameters};
use meters::Meters;
use midi::Midi;

/// MIDI is sent after each stretch of this many samples.
const MIDI_STEP_SAMPLES: usize = 64;

struct OpenTake {
    start: Start,
    samples: u64,
}

/// Sends a take's events to the worker, and counts those that find no room.
struct Outbox {
    link: Arc<Link>,
    is_announced: bool,
    lost: u64,
    midi: Midi,
}

impl Outbox {
    fn send(&mut self, channel: usize, event: Event) {
        self.midi.note(channel, &event);
        if !(self.is_announced && self.link.send(Message::Event(channel, event))) {
            // A spectrum is only ever drawn.
            self.lost += u64::from(!matches!(event, Event::Spectrum(_)));
        } else if self.lost > 0 {
            self.report_losses();
        }
    }

    fn report_losses(&mut self) {
        if self.lost > 0 && self.link.send(Message::Lost(self.lost)) {
            self.lost = 0;
        }
    }
}

pub struct Engine {
    rate_hz: f64,
    channels: usize,
    parameters: Arc<Parameters>,
    playhead: Playhead,
    meters: Meters,
    outbox: Outbox,
    take: Option<OpenTake>,
}

impl Engine {
    pub fn new(
        rate_hz: f64,
        channels: usize,
        parameters: Arc<Parameters>,
        link: Arc<Link>,
    ) -> Option<Self> {
        let meters = Meters::new(rate_hz, channels, parameters.config(channels))
            .ok()
            .filter(|_| channels > 0)?;
        let outbox = Outbox { link, is_announced: false, lost: 0, midi: Midi::default() };
        Some(Self {
            rate_hz,
            channels,
            parameters,
            playhead: Playhead::default(),
            meters,
            outbox,
            take: None,
        })
    }

    pub fn suits(&self, rate_hz: f64, channels: usize) -> bool {
        (rate_hz, channels) == (self.rate_hz, self.channels)
    }

    pub fn end_take(&mut self) {
        let Some(take) = self.take.take() else { return };
        self.meters.finish(|channel, event| self.outbox.send(channel, event));
        if std::mem::take(&mut self.outbox.is_announced) {
            self.outbox.report_losses();
            // If even this finds no room, the next take's beginning ends this one.
            self.outbox.link.send(Message::End { duration_s: take.samples as f64 / self.rate_hz });
        }
    }

    /// Prepares for a block of `len` samples.
    pub fn follow(&mut self, transport: &Transport, len: usize) {
        let motion = self.playhead.advance(transport, len);
        let position =
            if let Motion::Rolling(it) | Motion::Jumped(it) = motion { Some(it) } else { None };
        let is_logged = match self.parameters.log.value() {
            Log::Off => false,
            Log::WhileRecording => transport.playing && transport.recording,
            Log::WhilePlaying => transport.playing,
            Log::Always => true,
        };
        let is_same = |start: Start| {
            (start.is_logged, start.project_start_s.is_some()) == (is_logged, position.is_some())
        };
        if matches!(motion, Motion::Jumped(_))
            || self.take.as_ref().is_some_and(|take| !is_same(take.start))
        {
            self.end_take();
        }
        for request in self.outbox.link.take_requests() {
            if request == Request::NewTake {
                self.end_take();
            } else {
                let has_worked = self.meters.mark(request);
                self.outbox.link.send(Message::Marked(request, has_worked, self.meters.marks));
            }
        }
        if self.parameters.maker.take_change() {
            let config = self.parameters.config(self.channels);
            if config != self.meters.config {
                self.end_take();
                self.meters.set(config);
            }
        }
        let take = self.take.get_or_insert_with(|| {
            let (rate_hz, Meters { config, marks, .. }) = (self.rate_hz, &self.meters);
            let project_start_s = position.map(|position| position as f64 / rate_hz);
            let start = Start {
                config: *config,
                design: self.meters.design(),
                rate_hz,
                project_start_s,
                is_logged,
                marks: *marks,
            };
            OpenTake { start, samples: 0 }
        });
        take.samples += len as u64;
        if !self.outbox.is_announced {
            self.outbox.is_announced = self.outbox.link.send(Message::Begin(take.start));
        }
    }

    pub fn process(
        &mut self,
        channels: &mut [&mut [f32]],
        mut send_midi: impl FnMut(NoteEvent<()>),
    ) {
        let (notes, controllers) =
            (self.parameters.midi_notes.value(), self.parameters.midi_cc.value());
        let cleans = self.parameters.output.value() == Output::Cleaned;
        let Some((first, others)) = channels.split_first_mut() else { return };
        let step = if notes || controllers { MIDI_STEP_SAMPLES } else { usize::MAX };
        let mut seconds = others.first_mut().map(|second| second.chunks_mut(step));
        let mut end = 0;
        for first in first.chunks_mut(step) {
            end += first.len() as u32;
            let second = seconds.as_mut().and_then(Iterator::next);
            self.meters
                .process(first, second, cleans, |channel, event| self.outbox.send(channel, event));
            self.outbox.midi.flush(end - 1, notes, controllers, &mut send_midi);
        }
    }
}
