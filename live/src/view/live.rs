//! The last seconds of one channel.

use std::collections::VecDeque;

use myobench_dsp::{Event, Flags, Kept, Spectrum, Trace, TraceCell};
use myobench_results::{FrameRow, Row};

pub const SCOPE_S: f64 = 8.0;
/// How much of the unfiltered signal is shown.
pub const RAW_S: f64 = 1.0;
/// Per trace, which is 20 dB a second.
const PEAK_FALL: f32 = 0.8;
/// Per spectrum, which steadies it over about half a second.
const SPECTRUM_WEIGHT: f32 = 0.2;

/// Amplitudes are in full scale, except in `frame`.
#[derive(Clone, Default)]
pub struct Live {
    pub frame: Option<FrameRow>,
    /// The last [`RAW_S`] of the input, before the band-pass and the removal of hum.
    pub raw: VecDeque<f32>,
    pub raw_rate_hz: f64,
    pub cells: VecDeque<TraceCell>,
    /// The end of the last cell.
    pub now_s: f64,
    pub bursts_s: VecDeque<[f64; 2]>,
    pub onset_s: Option<f64>,
    pub spectrum: Vec<f32>,
    pub ar_spectrum: Vec<f32>,
    pub peak: f32,
    /// Holds from take to take, until the user clears it.
    pub has_clipped: bool,
    /// The last take's end stays in view until the next has anything to show.
    is_stale: bool,
    silent_s: f64,
}

impl Live {
    pub fn restart(&mut self) {
        self.is_stale = true;
    }

    pub fn has_signal(&self) -> bool {
        self.frame.is_some_and(|frame| !frame.flags.contains(Flags::SILENT))
    }

    pub fn clear_if_stale(&mut self) {
        if self.is_stale {
            let Self { has_clipped, raw_rate_hz, .. } = *self;
            let raw = std::mem::take(&mut self.raw);
            *self = Self { has_clipped, raw, raw_rate_hz, ..Self::default() };
        }
    }

    pub fn note_raw(&mut self, piece: &Kept, rate_hz: f64) {
        self.raw_rate_hz = rate_hz;
        self.raw.extend(piece.samples());
        self.raw.drain(..self.raw.len().saturating_sub((RAW_S * rate_hz) as usize));
    }

    /// Returns whether it may look different now.
    pub fn note(&mut self, event: &Event, row: Option<&Row>) -> bool {
        self.clear_if_stale();
        match (event, row) {
            (_, Some(&Row::Frame(frame))) => self.frame = Some(frame),
            (Event::Trace(trace), _) => {
                self.cells.extend(trace.cells);
                self.cells
                    .drain(..self.cells.len().saturating_sub((SCOPE_S / Trace::CELL_S) as usize));
                self.now_s = trace.time_s + trace.cells.len() as f64 * Trace::CELL_S;
                self.bursts_s.retain(|burst| burst[1] > self.now_s - SCOPE_S);
                self.peak = trace.input_peak.max(PEAK_FALL * self.peak).max(1e-9);
                let is_silent = trace.cells.iter().all(|cell| cell.rms == 0.0);
                let length_s = trace.cells.len() as f64 * Trace::CELL_S;
                self.silent_s = if is_silent { self.silent_s + length_s } else { 0.0 };
                self.has_clipped |= trace.flags.contains(Flags::CLIPPING);
            }
            (Event::Spectrum(spectrum), _) => {
                self.spectrum.resize(Spectrum::SLICES, 0.0);
                self.spectrum
                    .iter_mut()
                    .zip(spectrum.power)
                    .for_each(|(it, new)| *it += SPECTRUM_WEIGHT * (new - *it));
            }
            (Event::Ar(block), _) => self.ar_spectrum = block.spectrum.map(f32::from).into(),
            (Event::Onset(onset), _) => self.onset_s = Some(onset.onset_s),
            (Event::Withdrawn, _) => self.onset_s = None,
            (Event::Burst(burst), _) => {
                self.onset_s = None;
                self.bursts_s.push_back([burst.onset_s, burst.offset_s]);
            }
            _ => return false,
        }
        // By then the last of the signal has left the scope, and the longest window.
        self.silent_s < SCOPE_S + 1.0
    }
}
