//! What was wrong with a channel's input, and for how long.

use myobench_dsp::{Event, Flags};

use crate::{FrameRow, HumFound};

/// A channel is silent if this many of a hundred frames are.
const SILENT_PERCENT: u64 = 90;

/// Totals over a take, which thinning its history does not touch.
#[derive(Clone, Default)]
pub(crate) struct Conditions {
    frames: u64,
    silent_frames: u64,
    pub(super) traces: u64,
    live_traces: u64,
    clipped_traces: u64,
    /// Those of the live pass, which alone saw the input as it came.
    clipped_live_traces: u64,
    pub(super) invalid_traces: u64,
    pub(super) clipped_responses: bool,
    pub(super) input_energy: f64,
    pub(super) out_of_band_energy: f64,
    pub(super) rectified_energy: f64,
    hum_weight: f64,
    hum_hz_sum: f64,
    pub(super) hum_rms: f32,
    pub hum_stayed: bool,
}

impl Conditions {
    pub fn note(&mut self, event: &Event) {
        match event {
            Event::Frame(frame) => {
                let flags = frame.measures.flags;
                let energy = f64::from(frame.input_rms.unwrap_or(0.0)).powi(2);
                self.frames += u64::from(!flags.contains(Flags::INVALID_SAMPLES));
                self.silent_frames += u64::from(flags.contains(Flags::SILENT));
                self.input_energy += energy;
                self.out_of_band_energy += energy * f64::from(flags.contains(Flags::OUT_OF_BAND));
                self.rectified_energy += energy * f64::from(flags.contains(Flags::RECTIFIED));
            }
            Event::Trace(trace) => {
                self.traces += 1;
                self.live_traces += u64::from(trace.cells.iter().any(|cell| cell.rms > 0.0));
                self.clipped_traces += u64::from(trace.flags.contains(Flags::CLIPPING));
                self.invalid_traces += u64::from(trace.flags.contains(Flags::INVALID_SAMPLES));
            }
            Event::Mains(mains) => {
                self.hum_weight += f64::from(mains.rms);
                self.hum_hz_sum += f64::from(mains.rms) * mains.hz;
                self.hum_rms = self.hum_rms.max(mains.rms);
                self.hum_stayed |= !mains.removed;
            }
            Event::Response(response) => {
                self.clipped_responses |= response.flags.contains(Flags::CLIPPING)
            }
            _ => {}
        }
    }

    /// For a channel that is measured again without the hum that the review subtracted.
    pub fn for_second_pass(&self, hum: Option<HumFound>) -> Self {
        let hum = hum.filter(|hum| hum.subtracted).unwrap_or_default();
        Self {
            clipped_responses: self.clipped_responses,
            clipped_live_traces: self.clipped_traces(),
            hum_weight: hum.rms,
            hum_hz_sum: hum.rms * hum.hz,
            hum_rms: hum.rms as f32,
            ..Self::default()
        }
    }

    /// As far as the flags of stored frames can tell.
    pub fn recount(&mut self, frames: &[FrameRow]) {
        let count =
            |flag: Flags| frames.iter().filter(|frame| frame.flags.contains(flag)).count() as u64;
        self.clipped_traces = count(Flags::CLIPPING);
        self.invalid_traces = count(Flags::INVALID_SAMPLES);
        self.frames = frames.len() as u64 - self.invalid_traces;
        self.silent_frames = count(Flags::SILENT);
        self.input_energy = self.frames as f64;
        self.out_of_band_energy = count(Flags::OUT_OF_BAND) as f64;
        self.rectified_energy = count(Flags::RECTIFIED) as f64;
    }

    /// Those that held a clipped sample.
    pub fn clipped_traces(&self) -> u64 {
        if self.clipped_live_traces > 0 { self.clipped_live_traces } else { self.clipped_traces }
    }

    pub fn mains_hz(&self) -> Option<f64> {
        (self.hum_weight > 0.0).then(|| (100.0 * self.hum_hz_sum / self.hum_weight).round() / 100.0)
    }

    pub fn is_silent(&self) -> bool {
        if self.frames == 0 {
            return self.traces > self.invalid_traces && self.live_traces == 0;
        }
        100 * self.silent_frames >= SILENT_PERCENT * self.frames
    }
}
