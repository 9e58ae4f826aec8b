//! Electrically evoked responses: found, blanked, averaged and measured (Merletti and De Luca).

mod edges;
mod stimuli;

use crate::analyze::guard::Guard;
use crate::analyze::settings::HIGHEST_BAND_HZ;
use crate::analyze::{Event, Flags, check_rate, samples};
use crate::band_power::BandPower;
use crate::error::check_range;
use crate::filter::{Decimator, Fourier};
use crate::ring::Ring;
use crate::{Band, Error};
use stimuli::{Stimuli, Sweep};

const LEAST_RATE_HZ: f64 = 8000.0;
const PASS_HZ: f64 = 1500.0;
const LONGEST_MS: f64 = 200.0;
/// The baseline is the mean from this long before a stimulus to half as long before it.
const BASELINE_MS: f64 = 2.0;
const WIDEST_BIN_HZ: f64 = 8.0;

/// What an [`EvokedMeter`] measures. Start from `default()` and change fields.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct EvokedSettings {
    /// The signal is blanked from the stimulus until this long after it.
    pub blank_ms: f64,
    /// The response is measured until this long after the stimulus, or until the next; at most 200 ms.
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
    /// From the stimulus to where the first phase passes 5 % of its peak.
    pub latency_ms: Option<f32>,
    /// From there to where its last phase falls below that.
    pub duration_ms: Option<f32>,
    /// The median frequency inside the band.
    pub mdf_hz: Option<f32>,
    /// The mean frequency inside the band.
    pub mnf_hz: Option<f32>,
    /// The waveform from the stimulus to the end, with its peak at ±127.
    pub shape: [i8; 128],
    /// Whether any of them clipped or was cut short, and whether the edges are unclear.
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
    stimuli: Stimuli,
    /// The index just past the last invalid and the last clipped sample.
    invalid: u64,
    clipped: u64,
    sum: Box<[f32]>,
    /// The shortest sweep in the sum.
    sum_len: u64,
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
            stimuli: Stimuli::default(),
            invalid: 0,
            clipped: 0,
            sum: vec![0.0; longest].into(),
            sum_len: 0,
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
        self.stimuli = Stimuli::new(&settings, self.rate_hz);
        (self.invalid, self.clipped) = (0, 0);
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
                let source = &self.lanes[usize::from(trigger.is_some())];
                if let Some(sweep) = self.stimuli.step(source, trigger.is_some()) {
                    self.add_response(sweep);
                    if self.count >= self.settings.average {
                        emit(Event::Response(self.measure()));
                        self.clear_average();
                    }
                }
            }
        }
    }

    /// Reports the responses that do not yet make a whole average, and starts a new take.
    pub fn finish(&mut self, mut emit: impl FnMut(Event)) {
        if let Some(sweep) = self.stimuli.finish(self.lanes[0].samples.count()) {
            self.add_response(sweep);
        }
        if self.count > 0 {
            emit(Event::Response(self.measure()));
        }
        // These settings were accepted before.
        let _ = self.set(self.settings);
    }

    fn len(&self, ms: f64) -> u64 {
        len_of(ms, self.rate_hz)
    }

    fn add_response(&mut self, Sweep { stimulus, len }: Sweep) {
        let (samples, lead) = (&self.lanes[0].samples, self.len(BASELINE_MS).max(2));
        if self.invalid > stimulus.saturating_sub(lead) {
            return;
        }
        let before =
            samples.iter(stimulus.saturating_sub(lead), stimulus.saturating_sub(lead / 2).max(1));
        let baseline = before.clone().sum::<f32>() / before.count().max(1) as f32;
        let blank = self.len(self.settings.blank_ms);
        if len < self.sum_len {
            self.sum_len = len.max(blank);
            self.flags |= Flags::WINDOW_SHORTENED;
        }
        let response = samples.iter(stimulus + blank, stimulus + self.sum_len + 1);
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
        self.sum_len = self.len(self.settings.end_ms);
        (self.count, self.time_sum_s, self.flags) = (0, 0.0, Flags::empty());
    }

    fn measure(&mut self) -> Response {
        let (blank, end) =
            (self.len(self.settings.blank_ms) as usize, self.len(self.settings.end_ms) as usize);
        let (wave, last) = (&mut self.sum[..=end], self.sum_len as usize);
        wave[last + 1..].fill(0.0);
        wave.iter_mut().for_each(|sum| *sum /= self.count as f32);
        let (low, high) =
            wave[blank..=last].iter().fold((f32::MAX, f32::MIN), |(a, b), &x| (a.min(x), b.max(x)));
        let (peak, ms_per_sample) = (high.max(-low), (1000.0 / self.rate_hz) as f32);
        let [start, stop] = edges::find(&wave[blank..=last], peak);
        self.flags.set(Flags::UNCLEAR_EDGES, start.is_none() || stop.is_none());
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
            latency_ms: start.map(|start| (blank + start) as f32 * ms_per_sample),
            duration_ms: start.zip(stop).map(|(start, stop)| (stop - start) as f32 * ms_per_sample),
            mdf_hz: has_power.then(|| self.power.median_hz()),
            mnf_hz: has_power.then(|| self.power.mean_hz()),
            shape: std::array::from_fn(|point| (127.0 * wave[point * end / 127] / peak) as i8),
            flags: self.flags,
        }
    }
}

fn len_of(ms: f64, rate_hz: f64) -> u64 {
    samples(ms / 1000.0, rate_hz)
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
