//! The audio thread's side: cuts the input into takes, and measures them.

mod array;
mod effort;
mod marks;
mod outbox;
mod spare;
mod take;

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

use arrayvec::ArrayVec;
use myobench_dsp::{Event, Rig};

use crate::config::{Config, MOST_INPUTS, PerInput};
use crate::link::Link;
use crate::message::{Cut, Landmark, Logging, Marks, Message, Request, Start};
use array::ArrayMeter;
use effort::Effort;
use outbox::Outbox;
use spare::Carries;
use take::OpenTake;
pub use take::Timeline;

/// Blocks are measured in pieces of at most this many samples.
pub const PIECE_SAMPLES: usize = 1024;

/// Hears each input's events at once, on the audio thread.
pub trait Listener {
    fn hear(&mut self, input: usize, event: &Event);
}

/// What a new engine takes over from the last.
#[derive(Clone, Copy)]
pub struct Handover {
    marks: Marks,
    config: Config,
    takes_begun: u64,
}

impl Handover {
    fn marks_for(&self, config: &Config) -> Marks {
        if config.has_filters_of(&self.config) { self.marks } else { self.marks.without_rest() }
    }
}

/// Only its constructor allocates.
pub struct Engine<L> {
    pub listener: L,
    rate_hz: f64,
    link: Arc<Link>,
    rig: Rig,
    /// `None` in the edition whose two inputs are compared as they are.
    array: Option<ArrayMeter>,
    config: Config,
    /// The one to change to, once that splits no trial.
    waiting_config: Option<Config>,
    takes_begun: u64,
    marks: Marks,
    outbox: Outbox,
    /// One for each input, which the rig gets in its place while it is spare.
    silences: Vec<[f32; PIECE_SAMPLES]>,
    take: Option<OpenTake>,
}

impl<L: Listener> Engine<L> {
    pub fn new(
        rate_hz: f64,
        inputs: usize,
        config: Config,
        handover: Option<Handover>,
        link: Arc<Link>,
        listener: L,
    ) -> Option<Self> {
        if !(1..=MOST_INPUTS).contains(&inputs) {
            return None;
        }
        let mut rig = Rig::adjustable(rate_hz, &config.roles[..inputs], config.rig).ok()?;
        let array = (inputs > 2).then(|| ArrayMeter::new(rate_hz, &config)).transpose().ok()?;
        let marks = handover.map(|handover| handover.marks_for(&config)).unwrap_or_default();
        marks::apply(&marks, &mut rig);
        Some(Self {
            rate_hz,
            listener,
            outbox: Outbox::new(link.clone()),
            link,
            rig,
            array,
            config,
            waiting_config: None,
            takes_begun: handover.map_or(0, |handover| handover.takes_begun),
            marks,
            silences: vec![[0.0; PIECE_SAMPLES]; inputs],
            take: None,
        })
    }

    /// The last that it was given, which may still be waiting.
    pub fn config(&self) -> &Config {
        self.waiting_config.as_ref().unwrap_or(&self.config)
    }

    pub fn is_logging_for_host(&self) -> bool {
        self.take.as_ref().is_some_and(|take| take.start.logging == Logging::ByHost)
    }

    pub fn inputs(&self) -> usize {
        self.silences.len()
    }

    pub fn suits(&self, rate_hz: f64, inputs: usize) -> bool {
        rate_hz == self.rate_hz && inputs == self.inputs()
    }

    pub fn handover(&self) -> Handover {
        Handover { marks: self.marks, config: self.config, takes_begun: self.takes_begun }
    }

    pub fn end_take(&mut self) {
        let Some(mut take) = self.take.take() else { return };
        self.rig.finish(pass_on(
            &take.inputs,
            &mut take.effort,
            &mut self.listener,
            &mut self.outbox,
        ));
        if let Some(array) = &mut self.array {
            array.finish(|pair, event| self.outbox.send_event(pair, event));
        }
        self.outbox.end_take(take.duration_s());
    }

    /// Ends the take and its trial. An effort that was not logged is kept.
    pub fn cut_take(&mut self, cut: Cut) {
        if self.take.is_some() {
            self.outbox.send(Message::Cut(cut));
            self.link.is_logging_by_hand.store(false, Relaxed);
            self.end_take();
        }
    }

    /// For a host that has gone quiet, and may never send another block.
    pub fn end_take_unless_trial(&mut self) {
        if self.take.as_ref().is_some_and(|take| !take.is_the_sessions(&self.link)) {
            self.end_take();
        }
    }

    /// Says that the host has had the plugin switched off for so long.
    pub fn note_pause(&mut self, length: Duration) {
        self.take.iter_mut().for_each(|take| take.paused += length);
    }

    fn end_finished_trial(&mut self) {
        let Some(take) = &self.take else { return };
        if self.link.take_to_end.load(Relaxed) == take.start.serial && !take.effort.is_active() {
            if take.start.logging == Logging::ByHand {
                self.link.is_logging_by_hand.store(false, Relaxed);
            }
            self.end_take();
        }
    }

    fn begin_take(&mut self, position: Option<i64>, logging: Logging) {
        let Some(design) = self.rig.lanes().iter().find_map(|lane| lane.design()) else { return };
        self.takes_begun += 1;
        let Self { config, rate_hz, marks, takes_begun: serial, .. } = *self;
        let start = Start { serial, config, design, rate_hz, position, logging, marks };
        self.outbox.begin_take(start);
        self.take = Some(OpenTake::new(start));
    }

    fn set_marks(&mut self, marks: Marks) {
        self.marks = marks;
        marks::apply(&marks, &mut self.rig);
    }

    fn meet(&mut self, request: Request) {
        if request == Request::NewTake {
            return self.end_take();
        }
        let marks = marks::after(request, self.marks, &mut self.rig);
        marks.inspect(|&marks| self.set_marks(marks));
        let had_signal = marks.is_some();
        self.link.send_landmark(Landmark::Marked { request, had_signal, marks: self.marks });
    }

    fn change_config(&mut self, config: Config) {
        self.end_take();
        let inputs = self.inputs();
        if self.rig.set(&config.roles[..inputs], config.rig).is_ok()
            && self.array.iter_mut().all(|array| array.set(&config).is_ok())
        {
            self.set_marks(self.handover().marks_for(&config));
            self.config = config;
        }
    }

    /// Prepares for a block of `len` samples. `config` is the one to use, if that may have changed.
    pub fn follow(
        &mut self,
        timeline: Timeline,
        host_logs: bool,
        config: Option<&Config>,
        len: usize,
    ) {
        // Marks come first, since they are taken from the signal of the take that may end here.
        self.link.take_requests().for_each(|request| self.meet(request));
        self.end_finished_trial();
        let logging = match self.link.is_logging_by_hand.load(Relaxed) {
            true => Logging::ByHand,
            false if host_logs => Logging::ByHost,
            false => Logging::Off,
        };
        if let Some(take) = &mut self.take {
            if take.adopt(logging, &self.link) {
                self.outbox.send(Message::Logged(logging));
            }
            if !take.goes_on(timeline, logging, &self.link) {
                self.end_take();
            }
        }
        if let Some(&config) = config {
            self.waiting_config = Some(config).filter(|config| *config != self.config);
        }
        let is_held = |take: &OpenTake| take.holds_settings(timeline, &self.link);
        if let Some(config) =
            self.waiting_config.take_if(|_| !self.take.as_ref().is_some_and(is_held))
        {
            self.change_config(config);
        }
        self.link.has_waiting_config.store(self.waiting_config.is_some(), Relaxed);
        if self.take.is_none() {
            self.begin_take(timeline.position, logging);
        }
        let Some(take) = &mut self.take else { return };
        self.outbox.announce_take();
        if let Some(message) = take.leave_timeline(timeline) {
            self.outbox.send(message);
        }
        if !take.paused.is_zero() {
            let length_s = std::mem::take(&mut take.paused).as_secs_f64();
            self.outbox.send(Message::Paused { length_s });
        }
        take.effort.advance(take.duration_s());
        take.samples += len as u64;
    }

    /// Takes a note that began this many samples before the end of the block.
    pub fn hear_note(&mut self, key: u8, samples_before_end: f64) {
        if let Some(take) = &self.take {
            let time_s = take.duration_s() - samples_before_end / self.rate_hz;
            self.outbox.send(Message::Note { time_s, key });
        }
    }

    /// Takes the next piece of the block. If it `cleans`, each input becomes its cleaned signal.
    pub fn measure(&mut self, pieces: &mut [&mut [f32]], cleans: bool) {
        let (Some(take), Some(first)) = (&mut self.take, pieces.first()) else { return };
        let len = first.len();
        self.outbox.pace(len as f64 / self.rate_hz);
        for input in take.listen(pieces) {
            self.outbox.announce(input);
        }
        if let Some(array) = &mut self.array {
            array.process(pieces, |pair, event| self.outbox.send_event(pair, event));
        }
        let sources = pieces.iter_mut().zip(&mut self.silences).zip(take.inputs);
        let mut measured: ArrayVec<_, MOST_INPUTS> = sources
            .map(|((piece, silence), carries)| match carries {
                Carries::OwnSignal => &mut **piece,
                Carries::Silence | Carries::CopyOfFirst => &mut silence[..len],
            })
            .collect();
        let emit = pass_on(&take.inputs, &mut take.effort, &mut self.listener, &mut self.outbox);
        if cleans {
            self.rig.process_and_clean(&mut measured, emit);
        } else {
            self.rig.process(&measured, emit);
        }
        drop(measured);
        if let Some((first, others)) = pieces.split_first_mut().filter(|_| cleans) {
            for (piece, carries) in others.iter_mut().zip(&take.inputs[1..]) {
                if *carries == Carries::CopyOfFirst {
                    piece.copy_from_slice(first);
                }
            }
        }
    }
}

/// Where the rig's events go. Of a spare input only the signal is kept, in case it joins.
fn pass_on(
    inputs: &PerInput<Carries>,
    effort: &mut Effort,
    listener: &mut impl Listener,
    outbox: &mut Outbox,
) -> impl FnMut(usize, Event) {
    |input, event| {
        if matches!(event, Event::Kept(_)) || inputs.get(input) == Some(&Carries::OwnSignal) {
            effort.hear(input, &event);
            listener.hear(input, &event);
            outbox.send_event(input, event);
        }
    }
}
