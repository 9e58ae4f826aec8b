//! Electrically evoked responses: found, blanked, averaged and measured (Merletti and De Luca).

use crate::analyze::guard::Guard;
use crate::analyze::settings::HIGHEST_BAND_HZ;
use crate::analyze::{Event, Flags, check_rate, samples};
use crate::band_power::BandPower;
use crate::error::check_range;
use crate::filter::{Decimator, Fourier};
use crate::ring::Ring;
use crate::{Band, Error};

const LEAST_RATE_HZ: f64 = 8000.0;
const PASS_HZ: f64 = 1500.0;
const LONGEST_MS: f64 = 200.0;
/// The baseline is the mean from this long before a stimulus to half as long before it.
const BASELINE_MS: f64 = 2.0;
/// An artefact bends the signal this many times more sharply than its RMS bend between responses.
const ARTEFACT_OVER_BACKGROUND: f32 = 10.0;
/// The background is a mean over about this long.
const BACKGROUND_S: f64 = 0.2;
/// A response lasts from where it first passes this share of its peak to where it last does.
const EDGE_SHARE: f32 = 0.05;
/// How far ahead of an artefact the decimation filter rings.
const RINGING_MS: f64 = 1.5;
const WIDEST_BIN_HZ: f64 = 8.0;

/// What an [`EvokedMeter`] measures. Start from `default()` and change fields.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct EvokedSettings {
    /// The signal is blanked from the stimulus until this long after it.
    pub blank_ms: f64,
    /// The response is measured until this long after the stimulus; at most 200 ms.
    pub end_ms: f64,
    /// How many responses make an average.
    pub average: u32,
    /// The level that a trigger signal rises through. `None` finds stimuli by their sharpness.
    pub trigger_level: Option<f64>,
    /// Where median and mean frequency are taken.
    pub band: Band,
    /// Whether 1.0 is the recorder's full scale.
    pub full_scale_known: bool,
}

impl Default for EvokedSettings {
    fn default() -> Self {
        Self {
            blank_ms: 3.0,
            end_ms: 30.0,
            average: 10,
            trigger_level: None,
            band: Band::default(),
            full_scale_known: true,
        }
    }
}

impl EvokedSettings {
    /// Names the first setting that is out of range.
    pub fn check(&self) -> Result<(), Error> {
        check_range("the blanking", self.blank_ms, 0.0..=LONGEST_MS - 5.0, "ms")?;
        check_range("the response's end", self.end_ms, self.blank_ms + 5.0..=LONGEST_MS, "ms")?;
        check_range("an average", self.average.into(), 1.0..=1000.0, "responses")?;
        check_range("the trigger level", self.trigger_level.unwrap_or(0.0), -1e12..=1e12, "")?;
        self.band.check(HIGHEST_BAND_HZ)
    }
}

/// The average of some responses.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Response {
    /// The mean time of their stimuli.
    pub time_s: f64,
    /// How many they are. The last average of a take may be short.
    pub count: u32,
    /// The highest value less the lowest.
    pub peak_to_peak: f32,
    /// The rectified area, in the input's unit times milliseconds.
    pub area_ms: f32,
    /// From the stimulus to where the response passes 5 % of its peak.
    pub latency_ms: Option<f32>,
    /// From there to where it last does.
    pub duration_ms: Option<f32>,
    /// The median frequency inside the band.
    pub mdf_hz: Option<f32>,
    /// The mean frequency inside the band.
    pub mnf_hz: Option<f32>,
    /// The waveform from the stimulus to the end, with its peak at ±127.
    pub shape: [i8; 128],
    /// Whether any of them clipped.
    pub flags: Flags,
}

/// One input on its way to about 8 kHz, with no high-pass that could bend a response.
struct Lane {
    guard: Guard,
    decimator: Decimator,
    samples: Ring<f32>,
}

/// Finds stimuli and measures the average response to them.
pub struct EvokedMeter {
    rate_hz: f64,
    settings: EvokedSettings,
    /// The EMG, and what the stimuli are found in.
    lanes: [Lane; 2],
    background: f32,
    background_samples: u32,
    stimulus: Option<u64>,
    /// How long after a stimulus is noticed its response is all in.
    response_len: u64,
    /// The index just past the last invalid and the last clipped sample.
    invalid: u64,
    clipped: u64,
    sum: Box<[f32]>,
    count: u32,
    time_sum_s: f64,
    flags: Flags,
    fourier: Fourier,
    power: BandPower,
}

impl EvokedMeter {
    /// `rate_hz` may be from 250 to 768,000.
    pub fn new(rate_hz: f64, settings: EvokedSettings) -> Result<Self, Error> {
        check_rate(rate_hz)?;
        let lanes = [(); 2].map(|()| {
            let decimator = Decimator::new(rate_hz, LEAST_RATE_HZ, PASS_HZ);
            let capacity = samples(0.25, decimator.output_rate_hz()) as usize;
            Lane { guard: Guard::default(), decimator, samples: Ring::new(capacity) }
        });
        let rate_hz = lanes[0].decimator.output_rate_hz();
        let longest = samples(LONGEST_MS / 1000.0, rate_hz) as usize + 1;
        let mut meter = Self {
            rate_hz,
            settings,
            lanes,
            background: 0.0,
            background_samples: 0,
            stimulus: None,
            response_len: 0,
            invalid: 0,
            clipped: 0,
            sum: vec![0.0; longest].into(),
            count: 0,
            time_sum_s: 0.0,
            flags: Flags::empty(),
            fourier: Fourier::new(longest),
            power: BandPower::new(Fourier::len_for(longest) / 2 + 1),
        };
        meter.set(settings)?;
        Ok(meter)
    }

    /// Changes the settings and starts a new take at time 0. Refused settings change nothing.
    pub fn set(&mut self, settings: EvokedSettings) -> Result<(), Error> {
        settings.check()?;
        self.settings =
            EvokedSettings { band: settings.band.below(0.45 * self.rate_hz), ..settings };
        for lane in &mut self.lanes {
            lane.guard = Guard::new(settings.full_scale_known);
            lane.decimator.restart(PASS_HZ);
            lane.samples.clear();
        }
        (self.background, self.background_samples, self.stimulus) = (0.0, 0, None);
        let slack = if settings.trigger_level.is_some() { 0 } else { self.len(RINGING_MS).max(2) };
        (self.invalid, self.clipped, self.response_len) = (0, 0, self.len(settings.end_ms) + slack);
        self.clear_average();
        Ok(())
    }

    /// Takes the next samples, as many as the shorter input has. Without a trigger signal, stimuli
    /// are found from their artefact in the EMG.
    pub fn process(&mut self, emg: &[f32], trigger: Option<&[f32]>, mut emit: impl FnMut(Event)) {
        let len = emg.len().min(trigger.map_or(usize::MAX, <[f32]>::len));
        let (mut emg, mut trigger) = (&emg[..len], trigger.map(|trigger| &trigger[..len]));
        while !emg.is_empty() {
            if let Some(trigger) = &mut trigger {
                self.lanes[1].feed(trigger);
            }
            if let Some(flags) = self.lanes[0].feed(&mut emg) {
                let now = self.lanes[0].samples.count();
                if flags.contains(Flags::INVALID_SAMPLES) {
                    self.invalid = now + 2 * self.lanes[0].decimator.delay_outputs();
                }
                if flags.contains(Flags::CLIPPING) {
                    self.clipped = now;
                }
                self.step(usize::from(trigger.is_some()), &mut emit);
            }
        }
    }

    /// Reports the responses that do not yet make a whole average, and starts a new take.
    pub fn finish(&mut self, mut emit: impl FnMut(Event)) {
        if self.count > 0 {
            emit(Event::Response(self.measure()));
        }
        // These settings were accepted before.
        let _ = self.set(self.settings);
    }

    fn len(&self, ms: f64) -> u64 {
        samples(ms / 1000.0, self.rate_hz)
    }

    #[inline]
    fn step(&mut self, lane: usize, emit: &mut impl FnMut(Event)) {
        let now = self.lanes[0].samples.count();
        let Some(stimulus) = self.stimulus else {
            self.stimulus = self.is_stimulus(lane).then_some(now - 1);
            return;
        };
        if now > stimulus + self.response_len {
            self.stimulus = None;
            self.add_response(self.artefact_peak(lane, stimulus));
            if self.count >= self.settings.average {
                emit(Event::Response(self.measure()));
                self.clear_average();
            }
        }
    }

    /// How sharply a lane bends into the sample at `index`.
    fn bend(&self, lane: usize, index: u64) -> f32 {
        let at = |back: u64| self.lanes[lane].samples.get(index.saturating_sub(back));
        at(0) - 2.0 * at(1) + at(2)
    }

    fn is_stimulus(&mut self, lane: usize) -> bool {
        let Lane { guard, samples, .. } = &self.lanes[lane];
        let index = samples.count().saturating_sub(1);
        if let Some(level) = self.settings.trigger_level {
            let is_high = |index: u64| f64::from(samples.get(index) + guard.offset()) > level;
            return is_high(index) && (index == 0 || !is_high(index - 1));
        }
        let square = self.bend(lane, index).powi(2);
        let is_ready = f64::from(self.background_samples) >= (0.005 * self.rate_hz).max(8.0);
        if is_ready && square > ARTEFACT_OVER_BACKGROUND.powi(2) * self.background.max(1e-24) {
            return true;
        }
        self.background_samples =
            (self.background_samples + 1).min((BACKGROUND_S * self.rate_hz) as u32);
        self.background += (square - self.background) / self.background_samples as f32;
        self.background = if self.background < 1e-30 { 0.0 } else { self.background };
        false
    }

    /// The filter rings ahead of a sharp artefact, and on a quiet signal that is noticed first.
    /// The stimulus is where the bend first reaches half of its largest.
    fn artefact_peak(&self, lane: usize, noticed: u64) -> u64 {
        if self.settings.trigger_level.is_some() {
            return noticed;
        }
        let near = noticed..noticed + self.len(RINGING_MS).max(2);
        let size = |index: u64| self.bend(lane, index).abs();
        let largest = near.clone().map(size).fold(0.0, f32::max);
        near.into_iter().find(|&index| size(index) >= largest / 2.0).unwrap_or(noticed)
    }

    fn add_response(&mut self, stimulus: u64) {
        let (samples, lead) = (&self.lanes[0].samples, self.len(BASELINE_MS).max(2));
        if self.invalid > stimulus.saturating_sub(lead) {
            return;
        }
        let before =
            samples.iter(stimulus.saturating_sub(lead), stimulus.saturating_sub(lead / 2).max(1));
        let baseline = before.clone().sum::<f32>() / before.count().max(1) as f32;
        let (blank, end) = (self.len(self.settings.blank_ms), self.len(self.settings.end_ms));
        let response = samples.iter(stimulus + blank, stimulus + end + 1);
        self.sum[blank as usize..]
            .iter_mut()
            .zip(response)
            .for_each(|(sum, x)| *sum += x - baseline);
        let delay = self.lanes[0].decimator.delay_outputs();
        if self.clipped + delay > stimulus + blank {
            self.flags |= Flags::CLIPPING;
        }
        self.count += 1;
        self.time_sum_s += stimulus.saturating_sub(delay) as f64 / self.rate_hz;
    }

    fn clear_average(&mut self) {
        self.sum.fill(0.0);
        (self.count, self.time_sum_s, self.flags) = (0, 0.0, Flags::empty());
    }

    fn measure(&mut self) -> Response {
        let (blank, end) =
            (self.len(self.settings.blank_ms) as usize, self.len(self.settings.end_ms) as usize);
        let wave = &mut self.sum[..=end];
        wave.iter_mut().for_each(|sum| *sum /= self.count as f32);
        let (low, high) =
            wave[blank..].iter().fold((f32::MAX, f32::MIN), |(a, b), &x| (a.min(x), b.max(x)));
        let (peak, ms_per_sample) = (high.max(-low), (1000.0 / self.rate_hz) as f32);
        let stands_out = |sample: &f32| sample.abs() > EDGE_SHARE * peak;
        let edges = wave.iter().position(stands_out).zip(wave.iter().rposition(stands_out));
        let bins =
            self.fourier.transform([wave, &[]], (self.rate_hz / WIDEST_BIN_HZ) as usize, |_| {});
        self.power.clear(self.settings.band, self.rate_hz / (2 * (bins.len() - 1)) as f64);
        self.power.add(bins.iter().skip(self.power.bins().start).map(|bin| bin.norm_sqr()));
        let has_power = self.power.total().is_normal();
        Response {
            time_s: self.time_sum_s / f64::from(self.count),
            count: self.count,
            peak_to_peak: high - low,
            area_ms: wave.iter().map(|sample| sample.abs()).sum::<f32>() * ms_per_sample,
            latency_ms: edges.map(|(first, _)| first as f32 * ms_per_sample),
            duration_ms: edges.map(|(first, last)| (last + 1 - first) as f32 * ms_per_sample),
            mdf_hz: has_power.then(|| self.power.median_hz()),
            mnf_hz: has_power.then(|| self.power.mean_hz()),
            shape: std::array::from_fn(|point| (127.0 * wave[point * end / 127] / peak) as i8),
            flags: self.flags,
        }
    }
}

impl Lane {
    /// Returns what was wrong with the input, if the lane grew by a sample.
    #[inline]
    fn feed(&mut self, input: &mut &[f32]) -> Option<Flags> {
        let seen = self.guard.inspect(self.decimator.fill(input)?);
        self.samples.push(self.decimator.output());
        let mut flags = Flags::empty();
        flags.set(Flags::INVALID_SAMPLES, seen.invalid);
        flags.set(Flags::CLIPPING, seen.clipped);
        Some(flags)
    }
}
