//! Measures the sliding windows and the epochs.

use std::ops::Range;

use super::epochs::{Epochs, SHORT_EPOCH_S};
use super::grid::{Grid, centre_s};
use super::methods::{Servo, Whitener};
use super::periodogram::{Average, Periodogram};
use super::signal::{Marks, Signal};
use super::{AnalyzerSettings, Event, Flags, Frame, Rest, Spectrum};

const SPECTRUM_INTERVAL_S: f64 = 0.099;
/// Chi-square with three degrees of freedom passes this once in a thousand.
const BARTLETT_LIMIT: f32 = 16.27;

/// A whole window, with what was known at its end, so that it reads the same however long it waits.
struct Window {
    span: Range<u64>,
    rest: Option<Rest>,
    marks: Marks,
}

pub(super) struct Frames {
    /// How many samples a window waits before it is measured.
    pub wait: u64,
    waiting: Option<Window>,
    split_hz: f64,
    grid: Grid,
    epochs: [Epochs; 2],
    next_spectrum_s: f64,
    average: Average,
    whitener: Option<Whitener>,
    pub servo: Servo,
}

impl Frames {
    pub fn new(rate_hz: f64) -> Self {
        Self {
            wait: 0,
            waiting: None,
            split_hz: 0.0,
            grid: Grid::default(),
            epochs: [false, true].map(Epochs::new),
            next_spectrum_s: 0.0,
            average: Average::new(Periodogram::longest(rate_hz)),
            whitener: None,
            servo: Servo::new(rate_hz),
        }
    }

    pub fn restart(&mut self, settings: &AnalyzerSettings, rate_hz: f64) {
        self.waiting = None;
        self.split_hz = settings.split_hz;
        self.grid = Grid::new(settings.window_s, settings.hop_s, rate_hz);
        self.epochs[0].restart(SHORT_EPOCH_S, rate_hz);
        self.epochs[1].restart(settings.cycle_s, rate_hz);
        self.next_spectrum_s = 0.0;
        self.whitener = settings.whitening.then(|| Whitener::new(settings.hop_s));
        self.servo.restart(settings);
    }

    /// The length of the signal at which there is next something to do.
    pub fn next_due(&self) -> u64 {
        let waited = self.waiting.iter().map(|window| window.span.end + self.wait);
        self.epochs.iter().map(Epochs::next_due).chain(waited).fold(self.grid.next_end(), u64::min)
    }

    pub fn measure_due(
        &mut self,
        signal: &Signal,
        periodogram: &mut Periodogram,
        rest: Option<Rest>,
        is_last: bool,
        emit: &mut impl FnMut(Event),
    ) {
        let new =
            self.grid.take(signal.count()).map(|span| Window { span, rest, marks: signal.marks });
        if let Some(overtaken) = new.and_then(|new| self.waiting.replace(new)) {
            self.frame(signal, &overtaken, periodogram, emit);
        }
        let has_waited = |window: &mut Window| signal.count() >= window.span.end + self.wait;
        if let Some(window) = self.waiting.take_if(|window| is_last || has_waited(window)) {
            self.frame(signal, &window, periodogram, emit);
        }
        for epochs in &mut self.epochs {
            epochs.measure_due(signal, periodogram, is_last, emit);
        }
    }

    fn frame(
        &mut self,
        signal: &Signal,
        Window { span, rest, marks }: &Window,
        periodogram: &mut Periodogram,
        emit: &mut impl FnMut(Event),
    ) {
        let time_s = centre_s(span, signal.rate_hz);
        let mut frame =
            Frame { time_s, measures: signal.amplitudes(span, marks), ..Frame::default() };
        let measures = &mut frame.measures;
        self.average.is_empty = true;
        if measures.has_signal() {
            periodogram.add(signal, span, &mut self.average);
        }
        if !self.average.describe(self.split_hz, measures) {
            return emit(Event::Frame(frame));
        }
        let (input_variance, input_flags) =
            signal.input_variance(span, measures.rms.unwrap_or(0.0), marks);
        let bandwidth_hz = self.average.power.statistical_bandwidth_hz();
        measures.flags |= input_flags;
        measures.flags.set(Flags::NON_STATIONARY, level_changes(signal, span, bandwidth_hz));
        measures.snr_db = rest.zip(measures.rms).and_then(|(rest, rms)| rest.snr_db(rms));
        let power = self.average.power.slices();
        frame.whitened_rms =
            self.whitener.as_mut().zip(measures.rms).map(|(it, rms)| it.rms(&power, rms));
        frame.input_rms = Some(input_variance.sqrt());
        frame.servo_mdf_hz = self.servo.hz_at((span.start + span.end) / 2);
        emit(Event::Frame(frame));
        if time_s >= self.next_spectrum_s {
            self.next_spectrum_s = time_s + SPECTRUM_INTERVAL_S;
            emit(Event::Spectrum(Spectrum { time_s, power }));
        }
    }
}

/// Bartlett's test for equal variance in the window's quarters.
fn level_changes(signal: &Signal, span: &Range<u64>, bandwidth_hz: f32) -> bool {
    let len = (span.end - span.start) / 4;
    let powers =
        [0, 1, 2, 3].map(|n| signal.power(&(span.start + n * len..span.start + (n + 1) * len)));
    let mean = powers.iter().sum::<f32>() / 4.0;
    let degrees_of_freedom = 2.0 * bandwidth_hz * signal.seconds(len) as f32;
    -degrees_of_freedom * powers.iter().map(|power| power / mean).product::<f32>().ln()
        > BARTLETT_LIMIT
}
