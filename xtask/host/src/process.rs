use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use clack_host::events::event_types::{NoteOffEvent, NoteOnEvent, TransportEvent, TransportFlags};
use clack_host::events::spaces::CoreEventSpace;
use clack_host::events::{EventFlags, Match};
use clack_host::prelude::*;
use clack_host::process::PluginAudioProcessor;
use clack_host::utils::{BeatTime, SecondsTime};

use crate::{Host, Manners, Plugin};

pub(crate) const LONGEST_BLOCK: usize = 8192;
const MOST_CHANNELS: usize = 8;

/// The host's timeline.
#[derive(Clone, Copy, Debug)]
pub struct Transport {
    /// Whether the position moves on with each block.
    pub is_playing: bool,
    /// Whether the host records.
    pub is_recording: bool,
    /// In samples.
    pub position: i64,
}

impl Transport {
    /// Playing from the start.
    pub const PLAYING: Self = Self { is_playing: true, is_recording: false, position: 0 };

    fn event(self, rate_hz: f64) -> TransportEvent {
        let seconds = self.position as f64 / rate_hz;
        let mut flags = TransportFlags::HAS_TEMPO
            | TransportFlags::HAS_SECONDS_TIMELINE
            | TransportFlags::HAS_BEATS_TIMELINE;
        flags.set(TransportFlags::IS_PLAYING, self.is_playing);
        flags.set(TransportFlags::IS_RECORDING, self.is_recording);
        TransportEvent {
            header: EventHeader::new_core(0, EventFlags::empty()),
            flags,
            song_pos_beats: BeatTime::from_float(2.0 * seconds),
            song_pos_seconds: SecondsTime::from_float(seconds),
            tempo: 120.0,
            tempo_inc: 0.0,
            loop_start_beats: BeatTime::from_int(0),
            loop_end_beats: BeatTime::from_int(0),
            loop_start_seconds: SecondsTime::from_int(0),
            loop_end_seconds: SecondsTime::from_int(0),
            bar_start: BeatTime::from_int(0),
            bar_number: 0,
            time_signature_numerator: 4,
            time_signature_denominator: 4,
        }
    }
}

/// An event from the plugin.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Midi {
    /// A note starts on this channel.
    NoteOn(u16),
    /// It ends.
    NoteOff(u16),
    /// Any other message, as its bytes.
    Other([u8; 3]),
}

pub(crate) struct Running {
    pub processor: PluginAudioProcessor<Host>,
    rate_hz: f64,
    channels: u32,
    was_playing: Option<bool>,
    has_input: bool,
    samples: u64,
    /// How far the timeline is past the whole sample that it reports.
    sample_fraction: f64,
    inputs: Vec<Vec<f32>>,
    ports: [AudioPorts; 2],
    sent: EventBuffer,
}

impl Running {
    pub fn new(
        processor: PluginAudioProcessor<Host>,
        rate_hz: f64,
        channels: u32,
        has_input: bool,
    ) -> Self {
        Self {
            processor,
            rate_hz,
            channels,
            was_playing: None,
            has_input,
            samples: 0,
            sample_fraction: 0.0,
            inputs: vec![vec![0.0; LONGEST_BLOCK]; MOST_CHANNELS],
            ports: [(); 2].map(|()| AudioPorts::with_capacity(MOST_CHANNELS, 1)),
            // Room enough that the host does not allocate inside the plugin's call.
            sent: EventBuffer::with_capacity(4096),
        }
    }
}

impl Plugin {
    /// Plays or ends (at velocity 0) a note at a sample of the next block.
    pub fn note(&mut self, offset: u32, key: u16, velocity: f64) {
        let note = Pckn::new(0_u16, 0_u16, key, Match::All);
        if velocity > 0.0 {
            self.events.push(&NoteOnEvent::new(offset, note, velocity));
        } else {
            self.events.push(&NoteOffEvent::new(offset, note, 0.0));
        }
    }

    /// Replaces one block of each channel with the plugin's output. Returns the time that it took.
    pub fn process(&mut self, channels: &mut [&mut [f32]]) -> Result<Duration> {
        let running = self.running.as_mut().context("the plugin is not active")?;
        if self.manners.reactivates(&mut running.was_playing, self.transport) {
            let Running { rate_hz, channels: count, .. } = *running;
            self.activate(rate_hz, count)?;
            return self.process(channels);
        }
        let len = channels[0].len();
        let [input_ports, output_ports] = &mut running.ports;
        let inputs = running.inputs.iter_mut().zip(channels.iter()).map(|(input, channel)| {
            input[..len].copy_from_slice(channel);
            InputChannel::variable(&mut input[..len])
        });
        let port =
            AudioPortBuffer { latency: 0, channels: AudioPortBufferType::f32_input_only(inputs) };
        let input = if running.has_input {
            input_ports.with_input_buffers([port])
        } else {
            InputAudioBuffers::empty()
        };
        let outputs =
            AudioPortBufferType::f32_output_only(channels.iter_mut().map(|channel| &mut **channel));
        let mut output =
            output_ports.with_output_buffers([AudioPortBuffer { latency: 0, channels: outputs }]);
        let transport = self.transport.map(|transport| transport.event(running.rate_hz));
        let events = self.events.as_input();
        let mut sent = running.sent.as_output();
        let processor = running.processor.ensure_processing_started().ok();
        let processor = processor.context("the plugin would not start")?;
        let start = Instant::now();
        processor.process(&input, &mut output, &events, &mut sent, None, transport.as_ref())?;
        let took = start.elapsed();
        if self.manners == Manners::StopsAfterEachBlock {
            running.processor.ensure_processing_stopped();
        }
        for event in running.sent.iter() {
            let midi = match event.as_core_event() {
                Some(CoreEventSpace::NoteOn(note)) => {
                    self.keys.push(note.pckn().raw_key() as u16);
                    Midi::NoteOn(note.pckn().raw_channel() as u16)
                }
                Some(CoreEventSpace::NoteOff(note)) => {
                    Midi::NoteOff(note.pckn().raw_channel() as u16)
                }
                Some(CoreEventSpace::Midi(message)) => Midi::Other(message.data()),
                Some(CoreEventSpace::ParamValue(edit)) => {
                    self.edits.extend(edit.param_id().map(ClapId::get));
                    continue;
                }
                _ => continue,
            };
            self.midi.push((running.samples + u64::from(event.header().time()), midi));
        }
        self.events.clear();
        running.sent.clear();
        running.samples += len as u64;
        if let Some(transport) = self.transport.as_mut().filter(|it| it.is_playing) {
            let travel = self.speed * len as f64 + running.sample_fraction;
            transport.position += travel.floor() as i64;
            running.sample_fraction = travel - travel.floor();
        }
        Ok(took)
    }

    /// Processes whole signals in blocks of `block_len`. Returns the time that each took.
    pub fn run(&mut self, signals: &mut [Vec<f32>], block_len: usize) -> Result<Vec<Duration>> {
        let mut channels: Vec<_> = signals.iter_mut().map(|it| it.chunks_mut(block_len)).collect();
        ensure!((1..=MOST_CHANNELS).contains(&channels.len()), "one to eight channels, please");
        let mut block = Vec::with_capacity(channels.len());
        let mut costs = Vec::new();
        loop {
            block.clear();
            block.extend(channels.iter_mut().map_while(Iterator::next));
            if block.len() < channels.len() {
                return Ok(costs);
            }
            costs.push(self.process(&mut block)?);
        }
    }
}
