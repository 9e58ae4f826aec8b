//! Plays the reference tone, which needs the signal's truth every millisecond.

use std::f64::consts::{SQRT_2, TAU};

use super::motor_units::{Pool, Train, UNITS};
use super::pulse::{Powers, Slices};
use super::spline::Spline;
use super::{Model, SOURCE_RATE_HZ, Shape, Truth, m_waves};
use crate::Band;
use crate::reference::CARRIER_HZ;

const NO_POWERS: Powers = [0.0; _];

pub(super) struct Tone {
    hz: f64,
    turns: f64,
    /// The peak at the source for a level of 1.
    unit_peak: f64,
    /// What the tone was last worked out for. NaN makes the next tick start afresh.
    target_hz: f64,
    is_in_phase: bool,
    slices: Slices,
    /// The spectrum of one firing of each motor unit, and the train that it is of.
    spectra: Box<[(Train, Powers)]>,
    next_unit: usize,
}

impl Tone {
    pub fn new(band: Band) -> Self {
        Self {
            hz: CARRIER_HZ,
            turns: 0.0,
            unit_peak: 0.0,
            target_hz: f64::NAN,
            is_in_phase: false,
            slices: Slices::new(band),
            spectra: vec![(Train::default(), NO_POWERS); UNITS].into(),
            next_unit: 0,
        }
    }

    /// For a new position, or another kind of signal.
    pub fn restart(&mut self) {
        self.is_in_phase = false;
        self.reconsider();
    }

    /// For new settings.
    pub fn reconsider(&mut self) {
        self.target_hz = f64::NAN;
    }

    /// Whether it has been tuned since its restart.
    pub fn is_tuned(&self) -> bool {
        self.is_in_phase
    }

    pub fn tune(&mut self, model: &Model, pool: &Pool, target_hz: f64, time_s: f64) {
        let settings = model.settings();
        if target_hz == self.target_hz && settings.shape != Shape::MotorUnits {
            return;
        }
        if settings.band != self.slices.band {
            self.slices = Slices::new(settings.band);
            self.spectra.iter_mut().for_each(|(train, _)| *train = Train::default());
        }
        let Truth { mdf_hz, rms, .. } = match settings.shape {
            Shape::MotorUnits => self.truth_of_units(model, pool, target_hz, time_s),
            Shape::MWaves => {
                let wave = m_waves::wave(target_hz);
                let powers = self.slices.powers(|hz| settings.stimulus_hz * wave.density(hz));
                self.slices.truth(&powers, target_hz)
            }
            _ => Truth { mdf_hz: model.median_hz(target_hz), rms: 1.0, ..Truth::default() },
        };
        self.target_hz = target_hz;
        // While no unit fires there is no median, and no sound either.
        self.hz = if mdf_hz.is_finite() { CARRIER_HZ + mdf_hz } else { self.hz };
        self.unit_peak = SQRT_2 * rms / Spline::power_gain(self.hz).sqrt();
        if !std::mem::replace(&mut self.is_in_phase, true) {
            self.turns = (time_s * self.hz).rem_euclid(1.0);
        }
    }

    /// Recruitment and rates count at once. The spectra, which cost far more, are renewed in turns,
    /// so a change of the pulses takes 30 ms to come through.
    fn truth_of_units(&mut self, model: &Model, pool: &Pool, target_hz: f64, time_s: f64) -> Truth {
        let gain = pool.unit_gain(model.settings()).powi(2);
        let trains = pool.trains(model.settings(), target_hz, time_s);
        self.next_unit = (self.next_unit + 1) % UNITS;
        let mut sum = NO_POWERS;
        for (unit, ((train, fires), (known, powers))) in
            trains.iter().zip(&mut self.spectra).enumerate()
        {
            if train != known && (unit == self.next_unit || !self.is_in_phase) {
                *known = *train;
                *powers = self.slices.powers(|hz| train.density_per_firing(hz));
            }
            if *fires {
                let weight = gain * train.rate_hz;
                sum.iter_mut().zip(&*powers).for_each(|(sum, power)| *sum += weight * power);
            }
        }
        self.slices.truth(&sum, target_hz)
    }

    /// `level` is the factor that the signal's own sample has.
    #[inline]
    pub fn next(&mut self, level: f64) -> f64 {
        let sample = level * self.unit_peak * libm::sin(TAU * self.turns);
        self.turns = (self.turns + self.hz / SOURCE_RATE_HZ).fract();
        sample
    }
}
