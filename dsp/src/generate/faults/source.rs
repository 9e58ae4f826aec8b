//! Plays the faults.

use std::f64::consts::{SQRT_2, TAU};

use super::drop_outs::DropOuts;
use super::heart::Heart;
use super::settings::Faults;
use super::spikes::Spikes;
use crate::Band;
use crate::generate::SOURCE_RATE_HZ;
use crate::generate::noise::{Noise, Stream};
use crate::generate::spline::Spline;
use crate::numerics::{BandPass, warp};

/// Harmonic numbers and their amplitudes over the fundamental's.
const HUM_HARMONICS: [(f64, f64); 3] = [(1.0, 1.0), (3.0, 0.3), (5.0, 0.1)];
/// White noise ends here so that it is the same at every sample rate, down to 2,000.
const HISS_BAND: Band = Band { low_hz: 5.0, high_hz: 700.0 };
const ARTEFACT_BAND: Band = Band { low_hz: 2.0, high_hz: 10.0 };
/// A noise has no power to speak of past this many times its upper edge.
const SKIRT_REACH: f64 = 5.0;
/// A noise's filter is run in for this many of its time constants.
const RUN_UP_TIME_CONSTANTS: f64 = 6.0;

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
        let width_hz = band.high_hz * SKIRT_REACH / CELLS as f64;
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
            let run_up = (RUN_UP_TIME_CONSTANTS
                * BandPass::<SECTIONS>::time_constant_s(self.band)
                * SOURCE_RATE_HZ) as i64;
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

pub(in crate::generate) struct FaultSource {
    hiss: NoiseFault<3>,
    artefact: NoiseFault<2>,
    rms: [f64; 3],
    hum_hz: f64,
    hum_amplitudes: [f64; HUM_HARMONICS.len()],
    heart: Option<Heart>,
    spikes: Option<Spikes>,
    drop_outs: Option<DropOuts>,
    drop_outs_hold: bool,
    last_kept: f64,
}

impl FaultSource {
    pub fn new(faults: &Faults, seed: u64) -> Self {
        let mut source = Self {
            hiss: NoiseFault::new(Stream::Hiss, HISS_BAND),
            artefact: NoiseFault::new(Stream::Artefact, ARTEFACT_BAND),
            rms: [0.0; 3],
            hum_hz: 0.0,
            hum_amplitudes: [0.0; HUM_HARMONICS.len()],
            heart: None,
            spikes: None,
            drop_outs: None,
            drop_outs_hold: false,
            last_kept: 0.0,
        };
        source.set(faults, seed);
        source
    }

    pub fn set(&mut self, faults: &Faults, seed: u64) {
        self.rms = faults.rms();
        self.hum_hz = faults.hum_hz;
        let [_, hum_rms, _] = self.rms;
        let power: f64 = HUM_HARMONICS.iter().map(|(_, size)| size * size).sum();
        self.hum_amplitudes = HUM_HARMONICS.map(|(number, size)| {
            hum_rms * SQRT_2 * size / (power * Spline::power_gain(number * faults.hum_hz)).sqrt()
        });
        self.heart = faults.heart(seed);
        self.spikes = faults.spikes(seed);
        self.drop_outs = faults.drop_outs(seed);
        self.drop_outs_hold = faults.drop_outs_hold;
    }

    /// Makes the next sample start the noises anew, for a new position or seed.
    pub fn restart(&mut self) {
        self.hiss.noise = None;
        self.artefact.noise = None;
    }

    /// The index of the sample whose value is heard at `index`: an earlier one, in a drop-out that
    /// holds.
    pub fn origin_of(&mut self, index: i64) -> i64 {
        let holding = self.drop_outs.as_mut().filter(|_| self.drop_outs_hold);
        holding.and_then(|drop_outs| drop_outs.last_kept_before(index)).unwrap_or(index)
    }

    /// The muscle's sample at `index`, with the faults. `noise_seed` is the electrode's own.
    #[inline]
    pub fn disturb(&mut self, muscle: f64, noise_seed: u64, index: i64) -> f64 {
        let mut sample = muscle + self.next_steady(noise_seed, index);
        if let Some(heart) = &mut self.heart {
            sample += heart.next(index);
        }
        if let Some(spikes) = &mut self.spikes {
            sample += spikes.next(index);
        }
        let Some(drop_outs) = &mut self.drop_outs else { return sample };
        if drop_outs.last_kept_before(index).is_none() {
            self.last_kept = sample;
            return sample;
        }
        if self.drop_outs_hold { self.last_kept } else { 0.0 }
    }

    #[inline]
    fn next_steady(&mut self, seed: u64, index: i64) -> f64 {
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
