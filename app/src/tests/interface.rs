//! A driver with an interface that has an amplifier on its third channel, and a microphone.

use std::collections::VecDeque;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use myobench_live::link::lock;

use crate::input::{Device, Driver, Stream, Tap};

pub const NAME: &str = "Line (USB interface)";
pub const MICROPHONE: &str = "Microphone Array";
const RATE_HZ: f64 = 2000.0;
const CHANNELS: usize = 10;
const AMPLIFIER: usize = 2;
const CALLBACK_FRAMES: usize = 40;

/// Until a step comes, the participant rests.
pub enum Step {
    Play(Vec<f32>),
    /// Without a word from the driver.
    Lose(Vec<f32>),
    Unplug,
    /// No more samples come, so that the test knows the last.
    Freeze,
}

#[derive(Clone, Default)]
pub struct Interface {
    steps: Arc<Mutex<VecDeque<Step>>>,
    is_unplugged: Arc<AtomicBool>,
    openings: Arc<AtomicUsize>,
}

impl Interface {
    /// Returns when the last has begun.
    pub fn go_through(&self, steps: impl IntoIterator<Item = Step>) {
        lock(&self.steps).extend(steps);
        while !lock(&self.steps).is_empty() {
            std::thread::sleep(Duration::from_millis(5));
        }
    }

    pub fn plug_in(&self) {
        self.is_unplugged.store(false, Relaxed);
    }

    pub fn openings(&self) -> usize {
        self.openings.load(Relaxed)
    }

    /// Its clock is that of its samples, so that a busy machine loses none.
    fn run(&self, mut tap: Tap, closed: &Receiver<()>) {
        let (alarm, mut now) = (tap.alarm(), Instant::now());
        let mut pass = |samples: &[f32], is_given: bool| {
            for piece in samples.chunks(CALLBACK_FRAMES) {
                now += Duration::from_secs_f64(piece.len() as f64 / RATE_HZ);
                let mut frames = vec![[0.0; CHANNELS]; piece.len()];
                frames.iter_mut().zip(piece).for_each(|(frame, &own)| frame[AMPLIFIER] = own);
                if is_given {
                    tap.push(frames.as_flattened(), CHANNELS, now, |sample| sample);
                }
            }
        };
        let rest = myobench_reference::rest(9, 10.0, 1e-3);
        let mut rest = rest.chunks(CALLBACK_FRAMES).cycle();
        let callback = Duration::from_secs_f64(CALLBACK_FRAMES as f64 / RATE_HZ);
        while closed.recv_timeout(callback) == Err(RecvTimeoutError::Timeout) {
            let step = lock(&self.steps).pop_front();
            match step {
                None => pass(rest.next().unwrap(), true),
                Some(Step::Play(samples)) => pass(&samples, true),
                Some(Step::Lose(samples)) => pass(&samples, false),
                Some(Step::Freeze) => return,
                Some(Step::Unplug) => {
                    self.is_unplugged.store(true, Relaxed);
                    return alarm.fail("it was unplugged".into());
                }
            }
        }
    }
}

impl Driver for Interface {
    fn devices(&self) -> Result<Vec<Device>, String> {
        let named = |name: &str| Device {
            id: name.into(),
            name: name.into(),
            channels: CHANNELS,
            is_built_in: false,
        };
        Ok([NAME, MICROPHONE].map(named).into())
    }

    fn open(&self, _: &str, tap: Tap) -> Result<Stream, String> {
        if self.is_unplugged.load(Relaxed) {
            return Err("it is not plugged in".into());
        }
        let (own, (open, closed)) = (self.clone(), channel());
        std::thread::spawn(move || own.run(tap, &closed));
        self.openings.fetch_add(1, Relaxed);
        Ok(Stream { rate_hz: RATE_HZ, channels: CHANNELS, handle: Box::new(open) })
    }
}
