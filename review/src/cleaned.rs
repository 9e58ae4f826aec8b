//! A muscle's signal as the final results were measured on it, for those who want other measures.

use std::f64::consts::TAU;
use std::io;
use std::ops::Range;

use myobench_dsp::Band;

use crate::filter::Butterworth;
use crate::kept::Spool;
use crate::numbers::len_of;

/// In this time the filters forget how they began, to less than 32-bit numbers can show.
const LEAD_IN_S: f64 = 3.0;
/// As in the meters, the integrator that undoes a high-pass leaks here.
const LEAK_HZ: f64 = 1.0;

/// One muscle without what the review took out, within the band.
pub struct CleanedSignal {
    pub(crate) samples: Spool,
    pub(crate) rate_hz: f64,
    pub(crate) band: Band,
    /// The corner that is undone, or 0.
    pub(crate) interface_high_pass_hz: f64,
    /// From the input's unit to the channel's.
    pub(crate) scale: f64,
    /// The stretches that are not the muscle's.
    pub(crate) damaged_s: Vec<[f64; 2]>,
}

impl CleanedSignal {
    /// How many samples it has.
    pub fn count(&self) -> usize {
        self.samples.len()
    }

    /// The part of `range` that there is, in the channel's unit. Damaged samples are NaN.
    pub fn read(&self, range: Range<usize>) -> io::Result<Vec<f32>> {
        let start = range.start.saturating_sub(len_of(LEAD_IN_S, self.rate_hz));
        let unfiltered = self.samples.read(start..range.end)?;
        let mut samples = Vec::with_capacity(unfiltered.len());
        // The filters begin anew after each gap.
        for run in unfiltered.chunk_by(|a, b| a.is_finite() == b.is_finite()) {
            match run[0].is_finite() {
                true => samples.extend(self.filtered(run)),
                false => samples.extend(run.iter().map(|_| f32::NAN)),
            }
        }
        for span_s in &self.damaged_s {
            let place = |time_s| len_of(time_s, self.rate_hz).saturating_sub(start);
            let [from, to] = span_s.map(|time_s| place(time_s).min(samples.len()));
            samples[from..to].fill(f32::NAN);
        }
        Ok(samples.split_off((range.start - start).min(samples.len())))
    }

    fn filtered(&self, run: &[f32]) -> impl Iterator<Item = f32> {
        let gain = (self.interface_high_pass_hz / LEAK_HZ - 1.0).max(0.0);
        let step = (TAU / 2.0 * LEAK_HZ / self.rate_hz).tan();
        let [mut previous, mut integral] = [0.0; 2];
        let in_band = Butterworth::band_pass(self.band, self.rate_hz).apply(run);
        in_band.into_iter().map(f64::from).map(move |sample| {
            integral = (step * (sample + previous) + (1.0 - step) * integral) / (1.0 + step);
            previous = sample;
            (self.scale * (sample + gain * integral)) as f32
        })
    }
}
