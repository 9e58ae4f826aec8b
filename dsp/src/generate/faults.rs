//! Disturbances of known size, for testing how a meter copes.

use std::f64::consts::{SQRT_2, TAU};

use super::noise::{Noise, Stream};
use super::settings::{check_level, rms_of};
use super::spline::Spline;
use super::{GeneratorSettings, SOURCE_RATE_HZ};
use crate::Band;
use crate::error::{Error, check_range};
use crate::filter::{BandPass, warp};

/// Harmonic numbers and their amplitudes over the fundamental's.
const HUM_HARMONICS: [(f64, f64); 3] = [(1.0, 1.0), (3.0, 0.3), (5.0, 0.1)];
/// White noise ends here so that it is the same at every sample rate, down to 2,000.
const HISS_BAND: Band = Band { low_hz: 5.0, high_hz: 700.0 };
const ARTEFACT_BAND: Band = Band { low_hz: 2.0, high_hz: 10.0 };

/// The RMS of each disturbance in dBFS. Minus infinity, the default, is none.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Faults {
    /// Amplifier noise, white from 5 to 700 Hz.
    pub noise_dbfs: f64,
    /// Mains hum, with third and fifth harmonics at 30 and 10 % of the fundamental.
    pub hum_dbfs: f64,
    /// The hum's fundamental, from 40 to 70 Hz.
    pub hum_hz: f64,
    /// Movement artefact: noise from 2 to 10 Hz.
    pub artefact_dbfs: f64,
}

impl Default for Faults {
    fn default() -> Self {
        let none = f64::NEG_INFINITY;
        Self { noise_dbfs: none, hum_dbfs: none, hum_hz: 50.0, artefact_dbfs: none }
    }
}

impl Faults {
    pub(super) fn check(&self) -> Result<(), Error> {
        check_level("the noise level", self.noise_dbfs)?;
        check_level("the hum level", self.hum_dbfs)?;
        check_level("the artefact level", self.artefact_dbfs)?;
        check_range("the hum frequency", self.hum_hz, 40.0..=70.0, "Hz")
    }

    /// The RMS of the noise, the hum and the artefact, with full scale at 1.0.
    pub fn rms(&self) -> [f64; 3] {
        [self.noise_dbfs, self.hum_dbfs, self.artefact_dbfs].map(rms_of)
    }
}

/// Band-limited noise that runs only while it is heard.
struct NoiseFault<const SECTIONS: usize> {
    stream: Stream,
    band: Band,
    filter: BandPass<SECTIONS>,
    unit_gain: f64,
    noise: Option<Noise>,
}

impl<const SECTIONS: usize> NoiseFault<SECTIONS> {
    fn new(stream: Stream, band: Band) -> Self {
        const CELLS: usize = 4000;
        let filter = BandPass::new(band, SOURCE_RATE_HZ);
        let width_hz = band.high_hz * 5.0 / CELLS as f64;
        let power: f64 = (0..CELLS)
            .map(|cell| (cell as f64 + 0.5) * width_hz)
            .map(|hz| filter.power_gain(warp(hz, SOURCE_RATE_HZ)) * Spline::power_gain(hz))
            .sum();
        let unit_gain = (SOURCE_RATE_HZ / (2.0 * power * width_hz)).sqrt();
        Self { stream, band, filter, unit_gain, noise: None }
    }

    #[inline]
    fn next(&mut self, rms: f64, seed: u64, index: i64) -> f64 {
        if rms == 0.0 {
            self.noise = None;
            return 0.0;
        }
        let noise = self.noise.get_or_insert_with(|| {
            let run_up =
                (6.0 * BandPass::<SECTIONS>::time_constant_s(self.band) * SOURCE_RATE_HZ) as i64;
            let mut noise = Noise::at(seed, self.stream, index - run_up);
            self.filter.clear();
            for _ in 0..run_up {
                self.filter.process(noise.next());
            }
            noise
        });
        self.filter.process(noise.next()) * self.unit_gain * rms
    }
}

pub(super) struct FaultSource {
    hiss: NoiseFault<3>,
    artefact: NoiseFault<2>,
    rms: [f64; 3],
    hum_hz: f64,
    hum_amplitudes: [f64; HUM_HARMONICS.len()],
}

impl FaultSource {
    pub fn new(faults: &Faults) -> Self {
        let mut source = Self {
            hiss: NoiseFault::new(Stream::Hiss, HISS_BAND),
            artefact: NoiseFault::new(Stream::Artefact, ARTEFACT_BAND),
            rms: [0.0; 3],
            hum_hz: 0.0,
            hum_amplitudes: [0.0; HUM_HARMONICS.len()],
        };
        source.set(faults);
        source
    }

    pub fn set(&mut self, faults: &Faults) {
        self.rms = faults.rms();
        self.hum_hz = faults.hum_hz;
        let power: f64 = HUM_HARMONICS.iter().map(|(_, size)| size * size).sum();
        self.hum_amplitudes = HUM_HARMONICS.map(|(number, size)| {
            self.rms[1] * SQRT_2 * size
                / (power * Spline::power_gain(number * faults.hum_hz)).sqrt()
        });
    }

    /// Makes the next sample start the noises anew, for a new position or seed.
    pub fn restart(&mut self) {
        (self.hiss.noise, self.artefact.noise) = (None, None);
    }

    #[inline]
    pub fn next(&mut self, settings: &GeneratorSettings, index: i64) -> f64 {
        let seed = if settings.travel.is_some() { !settings.seed } else { settings.seed };
        let [hiss_rms, hum_rms, artefact_rms] = self.rms;
        let mut sum =
            self.hiss.next(hiss_rms, seed, index) + self.artefact.next(artefact_rms, seed, index);
        if hum_rms > 0.0 {
            let phase = TAU * (index as f64 * self.hum_hz / SOURCE_RATE_HZ).fract();
            for ((number, _), amplitude) in HUM_HARMONICS.iter().zip(self.hum_amplitudes) {
                sum += amplitude * libm::sin(number * phase);
            }
        }
        sum
    }
}
