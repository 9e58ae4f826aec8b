//! Electrically evoked responses: found, blanked, averaged and measured (Merletti and De Luca).

mod edges;
mod recent;
mod stimuli;

use crate::analyze::marks::Mark;
use crate::analyze::settings::HIGHEST_BAND_HZ;
use crate::analyze::{Event, Flags, check_rate};
use crate::band_power::BandPower;
use crate::error::check_range;
use crate::numerics::Fourier;
use crate::setting::{AVERAGE, BLANKING_MS, RESPONSE_END_MS};
use crate::{Band, Error};
use recent::{RecentInput, len_of};
use stimuli::{Stimuli, Sweep};

/// Past any real signal, in any unit.
const LARGEST_LEVEL: f64 = 1e12;
/// The baseline is the mean from this long before a stimulus to half as long before it.
const BASELINE_MS: f64 = 2.0;
const WIDEST_BIN_HZ: f64 = 8.0;
/// The band ends at this share of the sample rate, if not before.
const HIGHEST_EDGE_SHARE: f64 = 0.45;
const SHAPE_POINTS: usize = 128;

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
            blank_ms: BLANKING_MS.default,
            end_ms: RESPONSE_END_MS.default,
            average: AVERAGE.default as u32,
            trigger_level: None,
            band: Band::default(),
            full_scale_known: true,
        }
    }
}

impl EvokedSettings {
    /// Names the first setting that is out of range.
    pub fn check(&self) -> Result<(), Error> {
        BLANKING_MS.check(self.blank_ms)?;
        RESPONSE_END_MS.at_least(self.blank_ms + RESPONSE_END_MS.lowest).check(self.end_ms)?;
        AVERAGE.check(self.average.into())?;
        let trigger_level = self.trigger_level.unwrap_or(0.0);
        check_range("the trigger level", trigger_level, -LARGEST_LEVEL..=LARGEST_LEVEL, "")?;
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
    pub shape: [i8; SHAPE_POINTS],
    /// Whether any of them clipped or was cut short, and whether the edges are unclear.
    pub flags: Flags,
}

/// Finds stimuli and measures the average response to them.
pub struct EvokedMeter {
    rate_hz: f64,
    settings: EvokedSettings,
    /// The EMG, and what the stimuli are found in.
    lanes: [RecentInput; 2],
    stimuli: Stimuli,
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
    /// `rate_hz` may be from 200 to 768,000.
    pub fn new(rate_hz: f64, settings: EvokedSettings) -> Result<Self, Error> {
        check_rate(rate_hz)?;
        let lanes = [(); 2].map(|()| RecentInput::new(rate_hz));
        let rate_hz = lanes[0].rate_hz();
        let longest = len_of(RESPONSE_END_MS.highest, rate_hz) as usize + 1;
        let mut meter = Self {
            rate_hz,
            settings,
            lanes,
            stimuli: Stimuli::default(),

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
        self.settings = EvokedSettings {
            band: settings.band.below(HIGHEST_EDGE_SHARE * self.rate_hz),
            ..settings
        };
        for input_history in &mut self.lanes {
            input_history.restart(settings.full_scale_known);
        }
        self.stimuli = Stimuli::new(&settings, self.rate_hz);

        self.clear_average();
        Ok(())
    }

    /// Takes the next samples, as many as the shorter input has. Without a trigger signal, stimuli
    /// are found from their artefact in the EMG.
    pub fn process(&mut self, emg: &[f32], trigger: Option<&[f32]>, mut emit: impl FnMut(Event)) {
        let len = emg.len().min(trigger.map_or(usize::MAX, <[f32]>::len));
        let mut emg = &emg[..len];
        let mut trigger = trigger.map(|trigger| &trigger[..len]);
        while !emg.is_empty() {
            if let Some(trigger) = &mut trigger {
                self.lanes[1].feed(trigger);
            }
            if self.lanes[0].feed(&mut emg) {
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
        let samples = &self.lanes[0].samples;
        let lead = self.len(BASELINE_MS).max(2);
        if self.lanes[0].is_spoilt(stimulus.saturating_sub(lead)..stimulus + len + 1) {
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
        let measured = stimulus + blank..stimulus + self.sum_len + 1;
        if self.lanes[0].marks.within(&measured).contains(Mark::CLIPPED) {
            self.flags |= Flags::CLIPPING;
        }
        self.count += 1;
        self.time_sum_s += stimulus.saturating_sub(self.lanes[0].delay()) as f64 / self.rate_hz;
    }

    fn clear_average(&mut self) {
        self.sum.fill(0.0);
        self.sum_len = self.len(self.settings.end_ms);
        self.count = 0;
        self.time_sum_s = 0.0;
        self.flags = Flags::empty();
    }

    fn measure(&mut self) -> Response {
        let blank = self.len(self.settings.blank_ms) as usize;
        let end = self.len(self.settings.end_ms) as usize;
        let wave = &mut self.sum[..=end];
        let last = self.sum_len as usize;
        wave[last + 1..].fill(0.0);
        wave.iter_mut().for_each(|sum| *sum /= self.count as f32);
        let low = wave[blank..=last].iter().copied().fold(f32::MAX, f32::min);
        let high = wave[blank..=last].iter().copied().fold(f32::MIN, f32::max);
        let peak = high.max(-low);
        let ms_per_sample = (1000.0 / self.rate_hz) as f32;
        let [start, stop] = edges::find(&wave[blank..=last], peak);
        self.flags.set(Flags::UNCLEAR_EDGES, start.is_none() || stop.is_none());
        let bins =
            self.fourier.transform([wave, &[]], (self.rate_hz / WIDEST_BIN_HZ) as usize, |_| {});
        self.power.clear(self.settings.band, self.rate_hz / bins.fft_len() as f64);
        self.power.add(bins.powers(self.power.bins()).iter().copied());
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
            shape: std::array::from_fn(|point| {
                let sample = wave[point * end / (SHAPE_POINTS - 1)];
                (f32::from(i8::MAX) * sample / peak) as i8
            }),
            flags: self.flags,
        }
    }
}
