//! A capture of maximal contractions on both channels, with time to get ready.

use myobench_dsp::{Flags, MvcCapture, MvcStage, Trace};

const READY_S: f64 = 3.0;

#[derive(Default)]
pub struct Mvc {
    captures: [MvcCapture; 2],
    /// Counted in the signal's time, and for each channel by its own traces.
    ready_left_s: [Option<f64>; 2],
    rested_s: f64,
    has_clipped: bool,
}

#[derive(Clone)]
pub struct MvcView {
    pub ready_left_s: Option<f64>,
    pub stage: MvcStage,
    pub rested_s: f64,
    pub attempts_rms: [Vec<f32>; 2],
    pub has_clipped: bool,
}

impl Mvc {
    pub fn begin_attempt(&mut self) {
        self.ready_left_s = [Some(READY_S); 2];
    }

    pub fn push(&mut self, channel: usize, trace: &Trace) {
        let (capture, ready_left_s) =
            (&mut self.captures[channel % 2], &mut self.ready_left_s[channel % 2]);
        let (is_contracting, length_s) = (
            matches!(capture.stage(), MvcStage::Contracting { .. }),
            trace.cells.len() as f64 * Trace::CELL_S,
        );
        self.has_clipped |= is_contracting && trace.flags.contains(Flags::CLIPPING);
        if channel == 0 {
            self.rested_s = if is_contracting { 0.0 } else { self.rested_s + length_s };
        }
        capture.push(trace);
        *ready_left_s = ready_left_s.map(|left_s| left_s - length_s);
        if ready_left_s.take_if(|left_s| *left_s < 1e-6).is_some() {
            capture.begin_attempt(MvcCapture::ATTEMPT_S);
        }
    }

    pub fn view(&self) -> MvcView {
        MvcView {
            ready_left_s: self.ready_left_s[0],
            stage: self.captures[0].stage(),
            rested_s: self.rested_s,
            attempts_rms: self.captures.each_ref().map(|capture| capture.attempts_rms().into()),
            has_clipped: self.has_clipped,
        }
    }
}
