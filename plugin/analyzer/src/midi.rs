//! A note for each burst, and controllers for MDF and RMS, on the MIDI channel of each input.

use myobench_dsp::Event;
use nice_plug::midi::{Channel, Key, VoiceID};
use nice_plug::prelude::NoteEvent;

use myobench_live::config::PerInput;

const VELOCITY: f32 = 100.0 / 127.0;
/// Two that the standard leaves free.
const CONTROLLERS: [u8; 2] = [20, 21];

#[derive(Clone, Copy, Default)]
struct Voice {
    is_active: bool,
    /// Whether the burst that the sounding note stands for is over.
    has_ended: bool,
    is_sounding: bool,
    values: [Option<f32>; 2],
}

#[derive(Default)]
pub struct Midi {
    voices: PerInput<Voice>,
    /// Whether a voice has changed since the last flush. In most blocks none has.
    has_changed: bool,
    /// Whether notes were on at that flush.
    sends_notes: bool,
}

impl myobench_live::Listener for Midi {
    fn hear(&mut self, input: usize, event: &Event) {
        let Some(voice) = self.voices.get_mut(input) else { return };
        match event {
            Event::Onset(_) => voice.is_active = true,
            Event::Burst(_) | Event::Withdrawn => {
                voice.is_active = false;
                voice.has_ended = true;
            }
            Event::Frame(frame) => {
                // The ranges of the generator's Median Frequency and Level.
                let mdf =
                    frame.servo_mdf_hz.or(frame.measures.mdf_hz).map(|hz| (hz - 30.0) / 220.0);
                let rms = frame.measures.rms.map(|rms| (20.0 * rms.log10() + 80.0) / 74.0);
                voice.values = [mdf, rms].map(|value| value.map(|value| value.clamp(0.0, 1.0)));
            }
            _ => return,
        }
        self.has_changed = true;
    }
}

impl Midi {
    pub fn flush(
        &mut self,
        timing: u32,
        notes: bool,
        controllers: bool,
        send: &mut impl FnMut(NoteEvent<()>),
    ) {
        let has_switched = std::mem::replace(&mut self.sends_notes, notes) != notes;
        if !std::mem::take(&mut self.has_changed) && !has_switched {
            return;
        }
        for (voice, number) in self.voices.iter_mut().zip(0..) {
            let voice_id = VoiceID::Wildcard;
            let channel = Channel::Number(number);
            let key = Key::MIDDLE_C;
            if (std::mem::take(&mut voice.has_ended) || !notes)
                && std::mem::take(&mut voice.is_sounding)
            {
                send(NoteEvent::NoteOff { timing, voice_id, channel, key, velocity: 0.0 });
            }
            if notes && voice.is_active && !std::mem::replace(&mut voice.is_sounding, true) {
                send(NoteEvent::NoteOn { timing, voice_id, channel, key, velocity: VELOCITY });
            }
            for (value, cc) in voice.values.iter_mut().zip(CONTROLLERS) {
                if let Some(value) = value.take().filter(|_| controllers) {
                    send(NoteEvent::MidiCC { timing, channel: number, cc, value });
                }
            }
        }
    }
}
