//! A pool of motor units driven by force, after the simulation of Kiryu, De Luca and Saitoh (1994).

use std::f64::consts::TAU;

use super::noise::{Noise, Stream};
use super::pulse::Pulse;
use super::{GeneratorSettings, SOURCE_RATE_HZ};
use crate::ring::Ring;

pub(super) const UNITS: usize = 30;
/// Recruitment thresholds are spread exponentially between these shares of full force.
const LOWEST_THRESHOLD: f64 = 0.01;
const HIGHEST_THRESHOLD: f64 = 0.75;
const LARGEST_OVER_SMALLEST: f64 = 12.0;
/// The standard deviations of the logarithms of a unit's size and width, about those of its rank.
const SIZE_SPREAD: f64 = 0.25;
const WIDTH_SPREAD: f64 = 0.15;
/// Gives the three-phase part of an action potential about the energy of the two-phase part.
const THREE_PHASE_WEIGHT: f64 = 0.6;
/// A Gaussian this wide is uniform once it is wrapped around a circle.
const UNIFORM_SPREAD: f64 = 10.0;
const FIRST_RATE_HZ: f64 = 8.0;
const RATE_HZ_PER_FORCE: f64 = 25.0;
/// The standard deviation of the interval between firings, over its mean.
const JITTER: f64 = 0.2;
/// No interval is shorter than this share of the mean.
const SHORTEST_INTERVAL: f64 = 0.2;
/// `t_f - t_s` of equation 2.
const SCHEDULE_S: f64 = 5.0;
/// Makes the median of fresh units roughly the target.
const MEDIAN_TIMES_WIDTH: f64 = 1.85;
/// Longer than the widest pulse.
const AHEAD: usize = 1024;
const KEPT_FIRINGS: usize = 1024;

/// One discharge of a motor unit.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Firing {
    /// The unit, counted from 1 in the order of recruitment.
    pub unit: u32,
    /// The centre of its action potential.
    pub time_s: f64,
}

#[derive(Clone, Copy, Default)]
struct Unit {
    threshold: f64,
    width: f64,
    odd: f64,
    even: f64,
    recruited_s: Option<f64>,
    /// The mean intervals that are left until it fires.
    wait: f64,
}

impl Unit {
    fn rate_hz(&self, force: f64) -> f64 {
        FIRST_RATE_HZ + RATE_HZ_PER_FORCE * (force - self.threshold)
    }

    /// Equation 2: the action potential shortens as the unit's conduction velocity rises.
    fn pulse(&self, target_hz: f64, shortening: f64, age_s: f64) -> Pulse {
        let reduction = shortening * (1.0 - (1.0 - (age_s / SCHEDULE_S).min(1.0)).powi(2));
        let width_s = self.width * MEDIAN_TIMES_WIDTH / (TAU * target_hz) * (1.0 - reduction);
        Pulse::new(width_s, self.odd, self.even)
    }
}

/// The firings of one unit.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Train {
    pub rate_hz: f64,
    pulse: Pulse,
}

impl Train {
    /// Its power per hertz, over its rate: that of a renewal process with Gaussian intervals.
    pub fn density_per_firing(&self, hz: f64) -> f64 {
        /// With this much spread in the phase, one firing no longer remembers the last.
        const FORGOTTEN_RADIANS: f64 = 6.0;
        let angle = TAU * hz / self.rate_hz;
        if JITTER * angle > FORGOTTEN_RADIANS {
            return self.pulse.density(hz);
        }
        let memory = libm::exp(-0.5 * (JITTER * angle).powi(2));
        let comb = (1.0 - memory * memory) / (1.0 + memory * (memory - 2.0 * libm::cos(angle)));
        comb * self.pulse.density(hz)
    }
}

#[derive(Clone)]
pub(super) struct Pool {
    units: [Unit; UNITS],
}

impl Pool {
    pub fn new(seed: u64) -> Self {
        let mut noise = Noise::at(seed, Stream::Anatomy, 0);
        let units = std::array::from_fn(|index| {
            let rank = index as f64 / (UNITS - 1) as f64;
            let size =
                libm::pow(LARGEST_OVER_SMALLEST, rank) * libm::exp(SIZE_SPREAD * noise.next());
            let (even, odd) = libm::sincos(UNIFORM_SPREAD * noise.next());
            Unit {
                threshold: LOWEST_THRESHOLD * libm::pow(HIGHEST_THRESHOLD / LOWEST_THRESHOLD, rank),
                width: libm::exp(WIDTH_SPREAD * noise.next()),
                odd: size * odd,
                even: size * even * THREE_PHASE_WEIGHT,
                ..Unit::default()
            }
        });
        Self { units }
    }

    /// The gain at which fresh units at full force give an RMS of about 1.
    pub fn unit_gain(&self, settings: &GeneratorSettings) -> f64 {
        let power =
            |unit: &Unit| unit.rate_hz(1.0) * unit.pulse(settings.frequency_hz, 0.0, 0.0).energy();
        self.units.iter().map(power).sum::<f64>().sqrt().recip()
    }

    /// Each unit's, and whether it fires. A unit not yet seen recruited counts as long recruited.
    /// One that is silent has the train that it would start with.
    pub fn trains(
        &self,
        settings: &GeneratorSettings,
        target_hz: f64,
        time_s: f64,
    ) -> [(Train, bool); UNITS] {
        let force = settings.force * settings.amplitude_course.factor(time_s);
        self.units.map(|unit| {
            let fires = force >= unit.threshold;
            let unseen_age_s = if fires { SCHEDULE_S } else { 0.0 };
            let age_s = unit.recruited_s.map_or(unseen_age_s, |since_s| time_s - since_s);
            let pulse = unit.pulse(target_hz, settings.unit_shortening, age_s);
            (Train { rate_hz: unit.rate_hz(force.max(unit.threshold)), pulse }, fires)
        })
    }

    /// The power per hertz at unit level.
    pub fn density(
        &self,
        settings: &GeneratorSettings,
        target_hz: f64,
        time_s: f64,
    ) -> impl Fn(f64) -> f64 + use<> {
        let trains = self.trains(settings, target_hz, time_s);
        let gain = self.unit_gain(settings).powi(2);
        move |hz| {
            let firing = trains.iter().filter(|(_, fires)| *fires);
            gain * firing
                .map(|(train, _)| train.rate_hz * train.density_per_firing(hz))
                .sum::<f64>()
        }
    }
}

pub(super) struct MotorUnits {
    pub pool: Pool,
    jitter: Noise,
    ahead: [f32; AHEAD],
    firings: Ring<Firing>,
    firings_taken: u64,
}

impl MotorUnits {
    pub fn new(seed: u64) -> Self {
        Self {
            pool: Pool::new(seed),
            jitter: Noise::at(seed, Stream::Jitter, 0),
            ahead: [0.0; AHEAD],
            firings: Ring::new(KEPT_FIRINGS),
            firings_taken: 0,
        }
    }

    pub fn restart(&mut self, seed: u64, index: i64) {
        self.pool = Pool::new(seed);
        self.jitter = Noise::at(seed, Stream::Jitter, index);
        self.ahead.fill(0.0);
        self.firings_taken = self.firings.count();
    }

    pub fn take_firing(&mut self) -> Option<Firing> {
        let index = self.firings_taken.max(self.firings.oldest());
        self.firings_taken = (index + 1).min(self.firings.count());
        (index < self.firings.count()).then(|| self.firings.get(index))
    }

    /// Fires the units that are due in the next `samples`.
    pub fn tick(&mut self, settings: &GeneratorSettings, target_hz: f64, index: i64, samples: i64) {
        let time_s = index as f64 / SOURCE_RATE_HZ;
        let tick_s = samples as f64 / SOURCE_RATE_HZ;
        let force = settings.force * settings.amplitude_course.factor(time_s);
        for number in 0..UNITS {
            let unit = &mut self.pool.units[number];
            if force < unit.threshold {
                unit.recruited_s = None;
                continue;
            }
            let recruited_s = *unit.recruited_s.get_or_insert_with(|| {
                // Units that join at once must not fire at once.
                unit.wait = (UNIFORM_SPREAD * self.jitter.next()).rem_euclid(1.0);
                time_s
            });
            let rate_hz = unit.rate_hz(force);
            let due_s = unit.wait / rate_hz;
            unit.wait -= rate_hz * tick_s;
            if unit.wait > 0.0 {
                continue;
            }
            unit.wait += (1.0 + JITTER * self.jitter.next()).max(SHORTEST_INTERVAL);
            let pulse = unit.pulse(target_hz, settings.unit_shortening, time_s - recruited_s);
            let centre_s = due_s + pulse.reach_s();
            let gain = self.pool.unit_gain(settings);
            for step in 0..=((centre_s + pulse.reach_s()) * SOURCE_RATE_HZ) as i64 {
                let value = gain * pulse.at(step as f64 / SOURCE_RATE_HZ - centre_s);
                self.ahead[(index + step).rem_euclid(AHEAD as i64) as usize] += value as f32;
            }
            self.firings.push(Firing { unit: number as u32 + 1, time_s: time_s + centre_s });
        }
    }

    #[inline]
    pub fn next(&mut self, index: i64) -> f64 {
        std::mem::take(&mut self.ahead[index.rem_euclid(AHEAD as i64) as usize]).into()
    }
}
