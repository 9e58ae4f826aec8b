//! Muscle fibre conduction velocity from the delay between two signals (Merletti and De Luca).

use std::f64::consts::TAU;
use std::ops::Range;

use num_complex::{Complex32, Complex64};

use crate::analyze::conditioner::Conditioner;
use crate::analyze::grid::{Grid, centre_s};
use crate::analyze::{AnalyzerSettings, Event, Flags, MainsMode, check_rate, samples};
use crate::numerics::{Fourier, Taper, vector};
use crate::setting::{LEAST_CORRELATION, SPACING_MM, VELOCITY_WINDOW_S};
use crate::{Band, Error};

/// Delays are searched as far as this velocity gives.
const SLOWEST_M_S: f64 = 1.5;
/// No fibre is this fast.
const FASTEST_M_S: f64 = 10.0;
/// A window's work is done in stages, this many samples apart.
const STAGE_SAMPLES: u64 = 3;
/// The first stage waits this long, to stay clear of an analyzer's frame on the same grid.
const FIRST_STAGE_SAMPLES: u64 = 20;
/// In a short window it waits less: the window's length over this.
const WINDOW_OVER_WAIT: u64 = 8;
/// The window is at least this many times the longest delay that is searched.
const WINDOW_OVER_DELAY: i64 = 4;
/// Newton's method starts within half a sample of the peak, so these are enough.
const NEWTON_STEPS: usize = 3;
const LARGEST_STEP_SAMPLES: f64 = 0.5;

/// What a [`VelocityMeter`] measures. Start from `default()` and change fields.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct VelocitySettings {
    /// The distance between the two pick-ups along the fibres.
    pub spacing_mm: f64,
    /// The length of a window, from 0.1 to 2 s. Windows overlap by half.
    pub window_s: f64,
    /// Below this correlation the velocity is blank.
    pub least_correlation: f64,
    /// The band that both signals are filtered to.
    pub band: Band,
    /// Which hum is subtracted. Hum does not travel.
    pub mains: MainsMode,
    /// Whether 1.0 is the recorder's full scale.
    pub full_scale_known: bool,
}

impl Default for VelocitySettings {
    fn default() -> Self {
        Self {
            spacing_mm: SPACING_MM.default,
            window_s: VELOCITY_WINDOW_S.default,
            least_correlation: LEAST_CORRELATION.default,
            band: Band::default(),
            mains: MainsMode::default(),
            full_scale_known: true,
        }
    }
}

impl VelocitySettings {
    /// Names the first setting that is out of range.
    pub fn check(&self) -> Result<(), Error> {
        SPACING_MM.check(self.spacing_mm)?;
        VELOCITY_WINDOW_S.check(self.window_s)?;
        LEAST_CORRELATION.check(self.least_correlation)?;
        self.conditioning().check()
    }

    fn conditioning(&self) -> AnalyzerSettings {
        let Self { band, mains, full_scale_known, .. } = *self;
        AnalyzerSettings { band, mains, full_scale_known, ..AnalyzerSettings::default() }
    }
}

/// The velocity in one window.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Velocity {
    /// The window's centre.
    pub time_s: f64,
    /// Spacing over delay, whichever way the signal travels. `flags` says why it is blank.
    pub velocity_m_s: Option<f32>,
    /// How much later the second signal is than the first.
    pub delay_ms: Option<f32>,
    /// The correlation of the two once they are aligned.
    pub correlation: Option<f32>,
    /// What may be wrong.
    pub flags: Flags,
}

#[derive(Clone, Copy)]
enum Stage {
    RoughDelay,
    FirstSpectrum,
    CrossSpectrum,
    Match,
}

/// Measures conduction velocity from two channels along the fibres.
pub struct VelocityMeter {
    input_rate_hz: f64,
    settings: VelocitySettings,
    conditioners: [Conditioner; 2],
    grid: Grid,
    job: Option<(Range<u64>, Stage)>,
    next_stage: u64,
    fourier: Fourier,
    taper: Taper,
    cross: Box<[Complex32]>,
    bins: usize,
    energies: [f64; 2],
    delay_samples: f64,
    flags: Flags,
}

impl VelocityMeter {
    /// `rate_hz` may be from 200 to 768,000.
    pub fn new(rate_hz: f64, settings: VelocitySettings) -> Result<Self, Error> {
        check_rate(rate_hz)?;
        let conditioners = [(); 2].map(|()| Conditioner::new(rate_hz));
        let longest = samples(VELOCITY_WINDOW_S.highest, conditioners[0].signal.rate_hz) as usize;
        let mut meter = Self {
            input_rate_hz: rate_hz,
            settings,
            conditioners,
            grid: Grid::default(),
            job: None,
            next_stage: 0,
            fourier: Fourier::new(longest),
            taper: Taper::new(longest),
            cross: vec![Complex32::ZERO; Fourier::len_for(longest) / 2 + 1].into(),
            bins: 0,
            energies: [0.0; 2],
            delay_samples: 0.0,
            flags: Flags::empty(),
        };
        meter.set(settings)?;
        Ok(meter)
    }

    /// Changes the settings and starts a new take at time 0. Refused settings change nothing.
    pub fn set(&mut self, settings: VelocitySettings) -> Result<(), Error> {
        settings.check()?;
        let conditioning = settings.conditioning().at_rate(self.input_rate_hz);
        self.conditioners.iter_mut().for_each(|conditioner| conditioner.restart(&conditioning));
        self.grid = Grid::new(settings.window_s, settings.window_s / 2.0, self.rate_hz());
        self.settings = VelocitySettings { band: conditioning.band, ..settings };
        self.job = None;
        Ok(())
    }

    fn rate_hz(&self) -> f64 {
        self.conditioners[0].signal.rate_hz
    }

    /// Takes the next samples of both signals, as many as the shorter has.
    pub fn process(&mut self, first: &[f32], second: &[f32], mut emit: impl FnMut(Event)) {
        let len = first.len().min(second.len());
        let mut first = &first[..len];
        let mut second = &second[..len];
        while !first.is_empty() {
            self.conditioners[0].feed(&mut first);
            if self.conditioners[1].feed(&mut second) {
                self.step(false, &mut emit);
            }
        }
    }

    /// Reports the last whole window, and starts a new take.
    pub fn finish(&mut self, mut emit: impl FnMut(Event)) {
        for conditioner in &mut self.conditioners {
            let final_count = conditioner.final_count();
            while conditioner.signal.count() < final_count {
                conditioner.flush();
            }
        }
        while self.job.is_some() || self.grid.next_end() <= self.conditioners[0].signal.count() {
            self.step(true, &mut emit);
        }
        // These settings were accepted before.
        let _ = self.set(self.settings);
    }

    #[inline]
    fn step(&mut self, at_once: bool, emit: &mut impl FnMut(Event)) {
        let count = self.conditioners[0].signal.count();
        if self.job.is_none() {
            let Some(span) = self.grid.take(count) else { return };
            let signals = self
                .conditioners
                .each_ref()
                .map(|it| it.signal.rms_and_flags(&span, &it.signal.marks).flags);
            self.flags = signals[0] | signals[1];
            self.next_stage =
                count + FIRST_STAGE_SAMPLES.min((span.end - span.start) / WINDOW_OVER_WAIT);
            self.job = Some((span, Stage::RoughDelay));
        }
        let Some((span, stage)) = self.job.take_if(|_| at_once || count >= self.next_stage) else {
            return;
        };
        self.next_stage = count + STAGE_SAMPLES;
        let time_s = centre_s(&span, self.rate_hz());
        if self.flags.intersects(Flags::SILENT | Flags::INVALID_SAMPLES) {
            return emit(Event::Velocity(Velocity {
                time_s,
                flags: self.flags,
                ..Velocity::default()
            }));
        }
        let next = match stage {
            Stage::RoughDelay => {
                self.delay_samples = self.rough_delay(&span);
                Stage::FirstSpectrum
            }
            Stage::FirstSpectrum => {
                self.transform(0, &span, |cross, bin| *cross = bin.conj());
                Stage::CrossSpectrum
            }
            Stage::CrossSpectrum => {
                self.transform(1, &span, |cross, bin| *cross *= bin);
                Stage::Match
            }
            Stage::Match => return emit(Event::Velocity(self.matched(time_s))),
        };
        self.job = Some((span, next));
    }

    fn longest_delay_samples(&self) -> f64 {
        self.settings.spacing_mm / 1000.0 / SLOWEST_M_S * self.rate_hz()
    }

    /// The whole number of samples at which the signals correlate best.
    fn rough_delay(&self, span: &Range<u64>) -> f64 {
        let reach = (self.longest_delay_samples() as i64 + 1)
            .min((span.end - span.start) as i64 / WINDOW_OVER_DELAY);
        let inner = span.start + reach as u64..span.end - reach as u64;
        let [first, second] = self.conditioners.each_ref().map(|it| &it.signal.clean);
        let correlation = |lag: i64| {
            let mut at = inner.start.saturating_add_signed(lag);
            let mut sum = 0.0;
            for early in first.slices(inner.start, inner.end) {
                let [head, tail] = second.slices(at, at + early.len() as u64);
                sum += vector::dot(early, head) + vector::dot(&early[head.len()..], tail);
                at += early.len() as u64;
            }
            sum
        };
        let lags = (-reach..=reach).map(|lag| (lag, correlation(lag)));
        lags.max_by(|a, b| a.1.total_cmp(&b.1)).map_or(0.0, |(lag, _)| lag as f64)
    }

    fn transform(
        &mut self,
        channel: usize,
        span: &Range<u64>,
        store: impl Fn(&mut Complex32, Complex32),
    ) {
        let slices = self.conditioners[channel].signal.clean.slices(span.start, span.end);
        let (window, _) = self.taper.weights(slices[0].len() + slices[1].len());
        let bins = self.fourier.transform_under(window, slices);
        self.bins = bins.iter().len();
        let mut energy = 0.0;
        for (cross, bin) in self.cross.iter_mut().zip(bins.iter()) {
            energy += f64::from(bin.norm_sqr());
            store(cross, bin);
        }
        self.energies[channel] = energy;
    }

    /// Newton's method on the correlation as a function of a continuous delay, evaluated in the
    /// frequency domain (McGill and Dorfman 1984).
    fn matched(&self, time_s: f64) -> Velocity {
        let radians_per_bin = TAU / (2 * (self.bins - 1)) as f64;
        let mut delay = self.delay_samples;
        let mut product = 0.0;
        for _ in 0..NEWTON_STEPS {
            let step = Complex64::cis(radians_per_bin * delay);
            let mut turn = Complex64::ONE;
            let mut slope = 0.0;
            let mut curvature = 0.0;
            product = 0.0;
            for (bin, cross) in self.cross[..self.bins].iter().enumerate() {
                let aligned = Complex64::new(cross.re.into(), cross.im.into()) * turn;
                let radians = radians_per_bin * bin as f64;
                product += aligned.re;
                slope -= radians * aligned.im;
                curvature += radians * radians * aligned.re;
                turn *= step;
            }
            if curvature > 0.0 {
                delay += (slope / curvature).clamp(-LARGEST_STEP_SAMPLES, LARGEST_STEP_SAMPLES);
            }
        }
        let correlation = (product / (self.energies[0] * self.energies[1]).sqrt()).clamp(-1.0, 1.0);
        let delay_ms = 1000.0 * delay / self.rate_hz();
        let velocity_m_s = self.settings.spacing_mm / delay_ms.abs();
        let is_alike =
            correlation >= self.settings.least_correlation && velocity_m_s >= SLOWEST_M_S;
        let mut flags = self.flags;
        flags.set(Flags::POOR_CORRELATION, !is_alike);
        flags.set(Flags::NOT_TRAVELLING, is_alike && velocity_m_s > FASTEST_M_S);
        let finite = |value: f64| Some(value as f32).filter(|value| value.is_finite());
        Velocity {
            time_s,
            velocity_m_s: finite(velocity_m_s).filter(|_| is_alike && velocity_m_s <= FASTEST_M_S),
            delay_ms: finite(delay_ms),
            correlation: finite(correlation),
            flags,
        }
    }
}
