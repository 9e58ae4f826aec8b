//! Takes a program's signal to the engine, as a host's calls do in a plugin.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use myobench_live::config::{MOST_INPUTS, PerInput};
use myobench_live::link::Link;
use myobench_live::message::Cut;
use nice_plug::prelude::Transport;

use crate::audio::Audio;
use crate::parameters::Parameters;

/// Measures a signal for one [`Standalone`](super::Standalone). It may live on any thread.
pub struct Meter {
    parameters: Arc<Parameters>,
    link: Arc<Link>,
    audio: Option<Box<Audio>>,
}

impl Meter {
    pub(super) fn new(parameters: Arc<Parameters>, link: Arc<Link>) -> Self {
        Self { parameters, link, audio: None }
    }

    /// Says how many inputs the editor is to offer. They apply from the next [`Self::connect`].
    pub fn offer(&self, inputs: usize) {
        self.parameters.offered_inputs.store(inputs.clamp(1, MOST_INPUTS), Relaxed);
    }

    /// Prepares for a new signal. Returns whether its rate can be analyzed.
    pub fn connect(&mut self, rate_hz: f64) -> bool {
        self.cut(Cut::Closed);
        let handover = self.audio.as_ref().map(|audio| audio.engine.handover());
        let audio =
            Audio::new(rate_hz, MOST_INPUTS, handover, self.parameters.clone(), self.link.clone());
        audio.map(|audio| self.audio = Some(Box::new(audio))).is_some()
    }

    /// Takes the next samples of each input, in equal numbers. A missing one is not a number.
    pub fn measure(&mut self, mut inputs: PerInput<&mut [f32]>) {
        if let Some(audio) = &mut self.audio {
            audio.follow(&Transport::new(0.0), inputs[0].len());
            audio.process(&mut inputs, |_| {});
        }
    }

    /// Ends the take, since its signal has ended.
    pub fn cut(&mut self, cut: Cut) {
        self.audio.iter_mut().for_each(|audio| audio.engine.cut_take(cut));
    }
}

impl Drop for Meter {
    fn drop(&mut self) {
        self.cut(Cut::Closed);
    }
}
