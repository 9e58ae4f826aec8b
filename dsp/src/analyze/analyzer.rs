use super::bursts::Bursts;
use super::conditioner::Conditioner;
use super::frames::Frames;
use super::mains::HumReport;
use super::onset::{Decision, Detectors, Known};
use super::periodogram::Periodogram;
use super::settings::LONGEST_WINDOW_S;
use super::trace::Tracer;
use super::{AnalyzerSettings, Event, Hindsight, Rest, check_rate, samples};
use crate::numerics::{Fourier, TAPER_SHARE};
use crate::{Band, Error};

/// What the sample rate made of the settings, for a methods section.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Design {
    /// The rate after decimation.
    pub analysis_rate_hz: f64,
    /// The length of the decimation filter; 0 if there is none.
    pub decimation_taps: usize,
    /// The band in force.
    pub band: Band,
    /// The length of a frame's transform.
    pub fft_len: usize,
    /// The share of the Tukey window that is tapered.
    pub taper_share: f64,
    /// How many input samples the cleaned output is behind.
    pub cleaned_delay_samples: u64,
}

/// Measures one channel of EMG as it streams in.
pub struct Analyzer {
    rate_hz: f64,
    settings: AnalyzerSettings,
    conditioner: Conditioner,
    periodogram: Periodogram,
    frames: Frames,
    tracer: Tracer,
    detectors: Detectors,
    bursts: Bursts,
    marked_rest: Option<Rest>,
    /// The length of the signal at which a frame, an epoch or a trace is next due.
    next_due: u64,
}

impl Analyzer {
    /// `rate_hz` may be from 200 to 768,000, and need not be whole.
    pub fn new(rate_hz: f64, settings: AnalyzerSettings) -> Result<Self, Error> {
        check_rate(rate_hz)?;
        let conditioner = Conditioner::new(rate_hz);
        let low_rate_hz = conditioner.signal.rate_hz;
        let mut analyzer = Self {
            rate_hz,
            settings,
            conditioner,
            periodogram: Periodogram::new(low_rate_hz),
            frames: Frames::new(low_rate_hz),
            tracer: Tracer::default(),
            detectors: Detectors::new(&settings.onset, low_rate_hz, None),
            bursts: Bursts::new(),
            marked_rest: None,
            next_due: 0,
        };
        analyzer.set(settings)?;
        Ok(analyzer)
    }

    /// Part of construction, since it allocates.
    pub(super) fn with_hindsight(mut self, hindsight: &Hindsight) -> Self {
        if let Some(noise) = hindsight.noise {
            self.periodogram.subtract(noise);
        }
        if let Some(bursts) = &hindsight.bursts {
            let rate_hz = self.conditioner.signal.rate_hz;
            let known = Known::new(bursts, hindsight.rest, rate_hz, self.conditioner.delay());
            self.detectors = Detectors::Known(known);
        }
        self.set_rest(hindsight.rest);
        self
    }

    /// Measures each window this many samples of the signal after its end. That changes no value.
    pub(super) fn delay_frames(&mut self, samples: u64) {
        self.frames.wait = samples;
    }

    /// Changes the settings and starts a new take. Refused settings change nothing.
    pub fn set(&mut self, settings: AnalyzerSettings) -> Result<(), Error> {
        settings.check()?;
        self.settings = settings.at_rate(self.rate_hz);
        self.periodogram.tune(self.settings.band);
        self.reset();
        Ok(())
    }

    /// Starts a new take at time 0. Only a marked rest is remembered.
    pub fn reset(&mut self) {
        let low_rate_hz = self.conditioner.signal.rate_hz;
        self.conditioner.restart(&self.settings);
        self.frames.restart(&self.settings, low_rate_hz);
        self.tracer = Tracer::default();
        self.detectors.restart(&self.settings.onset, low_rate_hz, self.marked_rest);
        self.bursts.restart(&self.settings, self.conditioner.delay());
        self.next_due = 0;
    }

    /// What the sample rate made of the settings.
    pub fn design(&self) -> Design {
        let decimator = self.conditioner.decimator();
        let analysis_rate_hz = decimator.output_rate_hz();
        Design {
            analysis_rate_hz,
            decimation_taps: decimator.taps().len() - 1,
            band: self.settings.band,
            fft_len: Fourier::len_for(samples(self.settings.window_s, analysis_rate_hz) as usize),
            taper_share: TAPER_SHARE,
            cleaned_delay_samples: self.conditioner.interpolation_delay(),
        }
    }

    /// Measures the next samples, and calls `emit` for each result.
    pub fn process(&mut self, input: &[f32], mut emit: impl FnMut(Event)) {
        self.run(input, &mut emit);
    }

    /// Not generic, so that it is compiled here, where all that it calls can be inlined.
    fn run(&mut self, mut input: &[f32], mut emit: &mut dyn FnMut(Event)) {
        while !input.is_empty() {
            if self.conditioner.can_batch(input.len()) && self.samples_until_due() > 1 {
                self.run_batch(&mut input, &mut emit);
            } else if self.conditioner.feed(&mut input) {
                self.step(&mut emit);
            }
        }
    }

    /// Goes from one sample at which there may be something to do straight to the next.
    #[inline(never)]
    fn run_batch(&mut self, input: &mut &[f32], emit: &mut impl FnMut(Event)) {
        self.conditioner.feed_batch(input);
        while self.conditioner.waiting() > 0 {
            let most = self.samples_until_due();
            let skimmer = self.detectors.skimmer(self.conditioner.signal.count());
            if let Some((_, skimmed)) = self.conditioner.release(most, skimmer).split_last() {
                self.frames.servo.process_all(skimmed);
            }
            self.step(emit);
        }
    }

    #[inline]
    fn samples_until_due(&self) -> usize {
        let signal = &self.conditioner.signal;
        let due = if self.bursts.is_busy() { 0 } else { self.next_due };
        due.min(self.detectors.next_due(signal)).saturating_sub(signal.count()) as usize
    }

    /// Like [`Self::process`], and replaces the samples with the signal as it is measured:
    /// band-passed and free of hum, a few milliseconds late.
    pub fn process_and_clean(&mut self, mut samples: &mut [f32], mut emit: impl FnMut(Event)) {
        while !samples.is_empty() {
            let missing = self.conditioner.decimator().missing();
            let (piece, rest) = samples.split_at_mut(missing.min(samples.len()));
            self.process(piece, &mut emit);
            self.conditioner.interpolate(missing, piece);
            samples = rest;
        }
    }

    /// Reports what is still in the filters, ends an open burst, and starts a new take.
    pub fn finish(&mut self, mut emit: impl FnMut(Event)) {
        let final_count = self.conditioner.final_count();
        while self.conditioner.signal.count() < final_count {
            if self.conditioner.flush() {
                self.step(&mut emit);
            }
        }
        let signal = &self.conditioner.signal;
        let rest = self.detectors.rest();
        self.frames.measure_due(signal, &mut self.periodogram, rest, true, &mut emit);
        if let Some(decision) = self.detectors.finish(signal) {
            self.handle(decision, &mut emit);
        }
        self.bursts.complete(&self.conditioner.signal, &mut self.periodogram, &mut emit);
        self.reset();
    }

    /// Describes the last `seconds` (at most 8) as rest. `None` if there is under 0.2 s of valid
    /// signal.
    pub fn measure_rest(&self, seconds: f64) -> Option<Rest> {
        let signal = &self.conditioner.signal;
        let len = samples(seconds.min(LONGEST_WINDOW_S), signal.rate_hz);
        Rest::measure(signal, signal.count().saturating_sub(len)..signal.count())
    }

    /// Holds the resting level at `rest` from now on, or with `None` goes back to learning it.
    pub fn set_rest(&mut self, rest: Option<Rest>) {
        self.marked_rest = rest;
        self.detectors.set_rest(rest);
    }

    #[inline(always)]
    fn step(&mut self, emit: &mut impl FnMut(Event)) {
        if let Some(report) = self.conditioner.canceller.report.take() {
            self.hear(report, emit);
        }
        let signal = &self.conditioner.signal;
        let sample = signal.clean.get(signal.count() - 1);
        self.frames.servo.process(sample);
        if self.bursts.is_busy() {
            self.bursts.step(signal, &mut self.periodogram, emit);
        }
        if let Some(decision) = self.detectors.process(sample, signal) {
            self.handle(decision, emit);
        }
        if self.conditioner.signal.count() >= self.next_due {
            self.measure_due(emit);
        }
    }

    #[cold]
    fn hear(&mut self, report: HumReport, emit: &mut impl FnMut(Event)) {
        emit(Event::Mains(report.mains));
        if report.is_new && report.mains.removed {
            self.detectors.hum_went(report.mains.rms.powi(2), &self.conditioner.signal);
        }
    }

    #[cold]
    fn handle(&mut self, decision: Decision, emit: &mut impl FnMut(Event)) {
        let rest = self.detectors.rest();
        self.bursts.handle(decision, &self.conditioner.signal, &mut self.periodogram, rest, emit);
        if let (Decision::Ended(_), Some(rest)) = (decision, rest) {
            emit(Event::Rest(rest));
        }
    }

    #[inline(never)]
    fn measure_due(&mut self, emit: &mut impl FnMut(Event)) {
        let signal = &self.conditioner.signal;
        if signal.count() >= self.tracer.next_due(signal.rate_hz) {
            let input_peak = std::mem::take(&mut self.conditioner.input_peak);
            emit(Event::Trace(self.tracer.take(signal, input_peak)));
        }
        self.frames.measure_due(signal, &mut self.periodogram, self.detectors.rest(), false, emit);
        self.next_due = self.frames.next_due().min(self.tracer.next_due(signal.rate_hz));
    }
}
