//! What the audio thread shows the editor. It is kept in atomics whether or not one is open.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicI64, AtomicU8, AtomicUsize};

use myobench_dsp::Model;
use nice_plug::prelude::AtomicF32;

const WAVE_RATE_HZ: f64 = 2000.0;
pub const STEP_S: f64 = 0.1;

#[derive(Clone, Copy, PartialEq)]
pub enum Status {
    NoAudio,
    Playing,
    Stopped,
    WaitingForNotes,
    RateTooLow,
}

/// The last values of a series.
pub struct Trail<const LEN: usize> {
    values: [AtomicF32; LEN],
    count: AtomicUsize,
}

impl<const LEN: usize> Default for Trail<LEN> {
    fn default() -> Self {
        Self {
            values: std::array::from_fn(|_| AtomicF32::new(f32::NAN)),
            count: AtomicUsize::new(0),
        }
    }
}

impl<const LEN: usize> Trail<LEN> {
    fn push(&self, value: f32) {
        let count = self.count.load(Relaxed);
        self.values[count % LEN].store(value, Relaxed);
        self.count.store(count.wrapping_add(1), Relaxed);
    }

    /// As points whose newest is at 0, and NaN where there is none yet.
    pub fn points(&self, step: f64) -> Vec<[f64; 2]> {
        let oldest = self.count.load(Relaxed) % LEN;
        let point = |age: usize| {
            [
                (age as f64 + 1.0 - LEN as f64) * step,
                self.values[(oldest + age) % LEN].load(Relaxed).into(),
            ]
        };
        (0..LEN).map(point).collect()
    }
}

/// All else that a monitor holds changes only with one of these.
#[derive(Clone, Copy, PartialEq)]
pub struct Progress {
    status: Status,
    position: i64,
    rate_hz: Option<f64>,
}

#[derive(Default)]
pub struct Monitor {
    status: AtomicU8,
    is_mono: AtomicBool,
    position: AtomicI64,
    rate_hz: AtomicF32,
    pub wave: Trail<512>,
    pub targets_hz: Trail<600>,
    pub levels_dbfs: Trail<600>,
}

impl Monitor {
    pub fn progress(&self) -> Progress {
        let position = self.position.load(Relaxed);
        Progress { status: self.status(), position, rate_hz: self.rate_hz() }
    }

    pub fn status(&self) -> Status {
        let all = [
            Status::NoAudio,
            Status::Playing,
            Status::Stopped,
            Status::WaitingForNotes,
            Status::RateTooLow,
        ];
        all[usize::from(self.status.load(Relaxed)) % all.len()]
    }

    /// Whether the host takes only one channel.
    pub fn is_mono(&self) -> bool {
        self.is_mono.load(Relaxed)
    }

    pub fn rate_hz(&self) -> Option<f64> {
        Some(self.rate_hz.load(Relaxed).into()).filter(|&rate_hz| rate_hz >= WAVE_RATE_HZ)
    }

    pub fn time_s(&self) -> f64 {
        self.rate_hz().map_or(0.0, |rate_hz| self.position.load(Relaxed) as f64 / rate_hz)
    }

    pub fn wave_step_s(&self) -> f64 {
        self.rate_hz().map_or(1.0 / WAVE_RATE_HZ, |rate_hz| stride(rate_hz) as f64 / rate_hz)
    }
}

fn stride(rate_hz: f64) -> usize {
    ((rate_hz / WAVE_RATE_HZ) as usize).max(1)
}

pub struct Recorder {
    monitor: Arc<Monitor>,
    rate_hz: f64,
    stride: usize,
    per_step: usize,
    skip: usize,
    squares: f32,
    count: usize,
    pub waits_for_notes: bool,
}

impl Recorder {
    pub fn new(monitor: Arc<Monitor>, rate_hz: f64) -> Self {
        monitor.rate_hz.store(rate_hz as f32, Relaxed);
        let stride = stride(rate_hz);
        let per_step = (STEP_S * rate_hz / stride as f64).round() as usize;
        Self {
            monitor,
            rate_hz,
            stride,
            per_step,
            skip: 0,
            squares: 0.0,
            count: 0,
            waits_for_notes: false,
        }
    }

    pub fn set_status(&self, status: Status) {
        self.monitor.status.store(status as u8, Relaxed);
    }

    pub fn set_mono(&self, is_mono: bool) {
        self.monitor.is_mono.store(is_mono, Relaxed);
    }

    /// `position` is that of the end of `samples`.
    pub fn record(&mut self, samples: &[f32], position: i64, model: &Model) {
        while let Some(&sample) = samples.get(self.skip) {
            self.monitor.wave.push(sample);
            self.squares += sample * sample;
            self.count += 1;
            self.skip += self.stride;
            if self.count >= self.per_step {
                self.monitor
                    .targets_hz
                    .push(model.target_hz(position as f64 / self.rate_hz) as f32);
                self.monitor.levels_dbfs.push(10.0 * (self.squares / self.count as f32).log10());
                self.squares = 0.0;
                self.count = 0;
            }
        }
        self.skip -= samples.len();
        self.monitor.position.store(position, Relaxed);
        self.set_status(if self.waits_for_notes {
            Status::WaitingForNotes
        } else {
            Status::Playing
        });
    }
}
