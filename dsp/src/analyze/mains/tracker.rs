//! A Kalman filter on the hum: one phase and frequency for all harmonics, an amplitude for each.
//!
//! It corrects itself every few mains periods. The scatter between those periods measures the EMG
//! around each harmonic, so a burst hardly moves what was learned at rest.

use std::f64::consts::TAU;

use realfft::num_complex::Complex64;
use wide::f32x4;

use crate::Band;

const LANES: usize = 4;
const VECTORS: usize = 4;
const PERIODS_PER_BLOCK: usize = 5;
/// How far the frequency and the relative amplitudes are expected to wander in a second.
const FREQUENCY_WANDER_HZ: f64 = 0.01;
const AMPLITUDE_WANDER: f64 = 0.003;
const FIRST_FREQUENCY_ERROR_HZ: f64 = 0.1;
/// A harmonic is subtracted in part once its power passes this many times its uncertainty.
const SIGNIFICANCE: f64 = 4.0;
const LOST_AFTER_S: f64 = 5.0;

/// Several harmonics' complex values, side by side.
#[derive(Clone, Copy, Default)]
struct Phasors {
    re: f32x4,
    im: f32x4,
}

impl Phasors {
    fn of(value: impl Fn(usize) -> Complex64) -> Self {
        let values: [_; LANES] = std::array::from_fn(value);
        Self { re: values.map(|z| z.re as f32).into(), im: values.map(|z| z.im as f32).into() }
    }

    fn get(&self, lane: usize) -> Complex64 {
        Complex64::new(self.re.as_array()[lane].into(), self.im.as_array()[lane].into())
    }
}

#[derive(Clone, Copy, Default)]
struct Oscillators {
    now: Phasors,
    step: Phasors,
    subtracted: Phasors,
    /// The residual's correlation with `now` over this period.
    correlation: Phasors,
}

#[derive(Clone, Copy, Default)]
struct Harmonic {
    amplitude: Complex64,
    variance: f64,
    /// The share of the amplitude that is subtracted.
    weight: f64,
    /// The sum of this block's measurements, one a period, and of their squares.
    sum: Complex64,
    squares: f64,
    /// The usual share of all scatter that falls near this harmonic.
    scatter_share: f64,
    /// A running mean of the error over its expected size, which shows a change in the hum.
    bias: Complex64,
}

impl Harmonic {
    fn scatter(&self) -> f64 {
        let periods = PERIODS_PER_BLOCK as f64;
        (self.squares - self.sum.norm_sqr() / periods).max(0.0) / (periods * (periods - 1.0))
    }

    fn error(&self) -> Complex64 {
        self.sum / PERIODS_PER_BLOCK as f64 - (1.0 - self.weight) * self.amplitude
    }
}

pub(super) struct Tracker {
    rate_hz: f64,
    oscillators: [Oscillators; VECTORS],
    harmonics: [Harmonic; VECTORS * LANES],
    count: usize,
    period_len: usize,
    samples_in_period: usize,
    periods_in_block: usize,
    blocks: u64,
    /// At the start of the block, in radians and radians per second.
    phase: f64,
    speed: f64,
    /// The variance of the phase at mid-block, its covariance with the speed, the speed's variance.
    covariance: [f64; 3],
    power: f32,
    unseen_s: f64,
}

impl Tracker {
    pub fn new(hz: f64, rate_hz: f64, band: Band) -> Self {
        // The band's skirt still passes a harmonic just above it.
        let top_hz = (1.25 * band.high_hz).min(0.48 * rate_hz);
        let mut tracker = Self {
            rate_hz,
            oscillators: Default::default(),
            harmonics: Default::default(),
            count: ((top_hz / hz) as usize).clamp(1, VECTORS * LANES),
            period_len: (rate_hz / hz).round() as usize,
            samples_in_period: 0,
            periods_in_block: 0,
            blocks: 0,
            phase: 0.0,
            speed: TAU * hz,
            covariance: [0.0, 0.0, (TAU * FIRST_FREQUENCY_ERROR_HZ).powi(2)],
            power: 0.0,
            unseen_s: 0.0,
        };
        tracker.wind_oscillators();
        tracker
    }

    pub fn hz(&self) -> f64 {
        self.speed / TAU
    }

    /// The mean square of what is subtracted.
    pub fn power(&self) -> f32 {
        self.power
    }

    pub fn is_lost(&self, nominal_hz: f64) -> bool {
        self.unseen_s > LOST_AFTER_S || (self.hz() - nominal_hz).abs() > 1.5
    }

    /// Returns the sample without the hum.
    #[inline]
    pub fn process(&mut self, sample: f32) -> f32 {
        let oscillators = &mut self.oscillators[..self.count.div_ceil(LANES)];
        let hum = oscillators.iter().fold(f32x4::ZERO, |sum, it| {
            sum + it.subtracted.re * it.now.re - it.subtracted.im * it.now.im
        });
        let clean = sample - hum.reduce_add();
        let residual = f32x4::splat(clean);
        for Oscillators { now, step, correlation, .. } in oscillators {
            correlation.re += residual * now.re;
            correlation.im -= residual * now.im;
            (now.re, now.im) =
                (now.re * step.re - now.im * step.im, now.re * step.im + now.im * step.re);
        }
        self.samples_in_period += 1;
        if self.samples_in_period == self.period_len {
            self.end_period();
        }
        clean
    }

    fn end_period(&mut self) {
        let scale = 2.0 / self.period_len as f64;
        for (index, harmonic) in self.harmonics[..self.count].iter_mut().enumerate() {
            let measured = scale * self.oscillators[index / LANES].correlation.get(index % LANES);
            harmonic.sum += measured;
            harmonic.squares += measured.norm_sqr();
        }
        self.oscillators.iter_mut().for_each(|it| it.correlation = Phasors::default());
        self.samples_in_period = 0;
        self.periods_in_block += 1;
        if self.periods_in_block == PERIODS_PER_BLOCK {
            self.periods_in_block = 0;
            self.end_block();
        }
    }

    fn end_block(&mut self) {
        let block_s = (PERIODS_PER_BLOCK * self.period_len) as f64 / self.rate_hz;
        self.blocks += 1;
        let noises = self.noise_variances();
        self.phase = (self.phase + self.speed * block_s) % TAU;
        let turn = if self.blocks > 1 { self.correct_phase(&noises, block_s) } else { 0.0 };
        let hum_square: f64 = self.harmonics.iter().map(|it| it.amplitude.norm_sqr()).sum();
        for ((harmonic, noise), number) in
            self.harmonics[..self.count].iter_mut().zip(noises).zip(1..)
        {
            let mut error = harmonic.error();
            if self.blocks == 1 {
                (harmonic.amplitude, harmonic.variance) = (error, noise);
            } else {
                let undo = Complex64::cis(-f64::from(number) * turn);
                error = (harmonic.amplitude + error) * undo - harmonic.amplitude;
                let wander = harmonic.amplitude.norm_sqr() + 1e-4 * hum_square;
                harmonic.variance += AMPLITUDE_WANDER.powi(2) * wander * block_s;
                correct_amplitude(harmonic, error, noise);
            }
            let square = harmonic.amplitude.norm_sqr().max(f64::MIN_POSITIVE);
            harmonic.weight = (1.0 - (SIGNIFICANCE * harmonic.variance / square).powi(2)).max(0.0);
            (harmonic.sum, harmonic.squares) = (Complex64::ZERO, 0.0);
        }
        let power: f64 =
            self.harmonics.iter().map(|it| (it.weight * it.amplitude).norm_sqr()).sum();
        self.power = if power > 1e-30 { (power / 2.0) as f32 } else { 0.0 };
        let is_seen = self.power > 0.0
            && self.harmonics.iter().any(|it| it.amplitude.norm_sqr() > 12.0 * it.variance);
        self.unseen_s = if is_seen { 0.0 } else { self.unseen_s + block_s };
        self.wind_oscillators();
    }

    /// The variance of each harmonic's measurement in this block.
    fn noise_variances(&mut self) -> [f64; VECTORS * LANES] {
        let total = self.harmonics.iter().map(Harmonic::scatter).sum::<f64>().max(1e-36);
        let weight = (1.0 / self.blocks as f64).max(0.1);
        self.harmonics.each_mut().map(|harmonic| {
            harmonic.scatter_share +=
                weight * (harmonic.scatter() / total - harmonic.scatter_share);
            // A burst has another spectrum than rest, so the block's own scatter counts too.
            (harmonic.scatter_share.max(1e-4) * total).max(harmonic.scatter())
        })
    }

    /// Returns by how much the phase at mid-block was corrected.
    fn correct_phase(&mut self, noises: &[f64], block_s: f64) -> f64 {
        let [of_phase, shared, of_speed] = self.covariance;
        let wander = (TAU * FREQUENCY_WANDER_HZ).powi(2) * block_s;
        let of_phase = of_phase + block_s * (2.0 * shared + block_s * (of_speed + wander / 3.0));
        let (shared, of_speed) = (shared + block_s * (of_speed + wander / 2.0), of_speed + wander);
        let (mut pull, mut information) = (0.0, 0.0);
        for ((harmonic, noise), number) in self.harmonics[..self.count].iter().zip(noises).zip(1..)
        {
            let slope = f64::from(number) * harmonic.weight * harmonic.amplitude;
            let trust = 2.0 / (noise + harmonic.variance);
            pull += trust * (harmonic.error() * slope.conj()).im;
            information += trust * slope.norm_sqr();
        }
        let shrink = 1.0 / (1.0 + of_phase * information);
        let (turn, speed_change) = (of_phase * pull * shrink, shared * pull * shrink);
        self.phase += turn + speed_change * block_s / 2.0;
        self.speed += speed_change;
        self.covariance =
            [of_phase * shrink, shared * shrink, of_speed - shared * shared * information * shrink];
        turn
    }

    fn wind_oscillators(&mut self) {
        let powers_of = |angle: f64| {
            let (base, mut power) = (Complex64::cis(angle), Complex64::ONE);
            [(); VECTORS * LANES].map(|()| {
                power *= base;
                power
            })
        };
        let (now, step) = (powers_of(self.phase), powers_of(self.speed / self.rate_hz));
        let is_audible = f64::from(self.power > 0.0);
        let subtracted = self.harmonics.map(|it| is_audible * it.weight * it.amplitude);
        for (vector, oscillators) in self.oscillators.iter_mut().enumerate() {
            let pack = |all: &[Complex64]| Phasors::of(|lane| all[vector * LANES + lane]);
            (oscillators.now, oscillators.step) = (pack(&now), pack(&step));
            oscillators.subtracted = pack(&subtracted);
        }
    }
}

fn correct_amplitude(harmonic: &mut Harmonic, error: Complex64, noise: f64) {
    const BIAS_WEIGHT: f64 = 0.2;
    /// By chance the squared bias is about a ninth, and it passes this once in 50,000 blocks.
    const BIAS_LIMIT: f64 = 1.2;
    let expected = noise + harmonic.variance;
    harmonic.bias += BIAS_WEIGHT * (error / expected.sqrt() - harmonic.bias);
    if harmonic.bias.norm_sqr() > BIAS_LIMIT {
        harmonic.variance += error.norm_sqr();
        harmonic.bias = Complex64::ZERO;
    }
    let gain = harmonic.variance / (noise + harmonic.variance);
    harmonic.amplitude += gain * error;
    harmonic.variance *= 1.0 - gain;
}
