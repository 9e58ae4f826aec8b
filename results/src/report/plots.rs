//! The plots of one channel.

use super::{Colour, Page, Plot, findings};
use crate::{Channel, ChannelSummary, EnvelopeRow, FrameRow, Smoothing, Summary, outline};

const ORDER_COLOURS: [Colour; 5] =
    [Colour::Blue, Colour::Orange, Colour::Green, Colour::Purple, Colour::Black];

pub(super) struct Plots<'a> {
    pub channel: &'a Channel,
    pub findings: &'a ChannelSummary,
    pub summary: &'a Summary,
    pub most_points: usize,
}

pub(super) fn series<T>(
    rows: &[T],
    most: usize,
    point: impl Fn(&T) -> (f64, Option<f32>),
) -> Vec<[f64; 2]> {
    let points =
        rows.iter().map(point).map(|(time_s, value)| [time_s, value.map_or(f64::NAN, f64::from)]);
    outline(&points.collect::<Vec<_>>(), most)
}

/// Evenly spaced values as points from `from` to `to`.
fn spread(values: &[f32], from: f64, to: f64, scale: f64) -> Vec<[f64; 2]> {
    let step = (to - from) / values.len().saturating_sub(1).max(1) as f64;
    values
        .iter()
        .zip(0..)
        .map(|(&it, index)| [from + step * f64::from(index), f64::from(it) * scale])
        .collect()
}

impl Plots<'_> {
    fn over_time(&self, y_label: &str) -> Plot {
        Plot::new("Time (s)", y_label).x_range(0.0, self.summary.duration_s)
    }

    fn frames(&self, value: impl Fn(&FrameRow) -> Option<f32>) -> Vec<[f64; 2]> {
        series(self.channel.frames(), self.most_points, |frame| (frame.time_s, value(frame)))
    }

    pub fn signal(&self, page: &mut Page) {
        let rows = self.channel.envelope.rows();
        let extremes = |rows: &[EnvelopeRow]| {
            let (min, max) =
                (rows.iter().filter_map(|it| it.min), rows.iter().filter_map(|it| it.max));
            [
                rows[rows.len() / 2].time_s,
                min.fold(0.0, f32::min).into(),
                max.fold(0.0, f32::max).into(),
            ]
        };
        let signal =
            rows.chunks(rows.len().div_ceil(self.most_points).max(1)).map(extremes).collect();
        let mut bursts: Vec<[f64; 2]> = Vec::new();
        // Gaps too narrow to see are not drawn.
        let least_gap_s = 2.0 * self.summary.duration_s / self.most_points as f64;
        let is_crowded = self.channel.bursts().len() > self.most_points / 4;
        for burst in self.channel.bursts() {
            match bursts.last_mut() {
                Some(last) if is_crowded && burst.onset_s - last[1] < 2.0 * least_gap_s => {
                    last[1] = burst.offset_s
                }
                _ => bursts.push([burst.onset_s, burst.offset_s]),
            }
        }
        let plot = self
            .over_time(&self.findings.info.unit)
            .spans("bursts", Colour::Orange, bursts)
            .band("cleaned signal", Colour::Sky, 1.0, signal)
            .line(
                "RMS",
                Colour::Black,
                2,
                series(rows, self.most_points, |row| (row.time_s, row.rms)),
            );
        page.plot("Signal", &plot);
    }

    pub fn trend(&self, page: &mut Page) {
        let settings = &self.summary.setup.settings;
        let [fitted, mut others] = self.channel.fitted_and_other_mdf(settings);
        let smoothing = match settings.fit.smoothing {
            Smoothing::Cycles => "cycle epochs",
            Smoothing::MovingAverage => "13-point average",
            Smoothing::LowPass => "low-pass",
            Smoothing::ThreePoint => "three-point filter",
            Smoothing::None | Smoothing::Epochs => "0.5 s epochs",
        };
        // Rest has the spectrum of amplifier noise, which would squeeze the rest of the plot.
        let highest_hz = fitted.iter().map(|point| point[1]).fold(f64::NAN, f64::max);
        let is_too_high = |hz: f64| hz > 1.15 * highest_hz;
        others
            .iter_mut()
            .filter(|point| is_too_high(point[1]))
            .for_each(|point| point[1] = f64::NAN);
        let servo = self.frames(|frame| frame.servo_mdf_hz.filter(|&hz| !is_too_high(hz.into())));
        let mut plot = self
            .over_time("MDF (Hz)")
            .line("other frames", Colour::Grey, 2, outline(&others, self.most_points))
            .line("fitted frames", Colour::Sky, 3, outline(&fitted, self.most_points))
            .line("servo", Colour::Green, 3, servo)
            .line(
                smoothing,
                Colour::Blue,
                4,
                outline(&self.channel.smoothed(settings), self.most_points),
            );
        if let Some(fatigue) = &self.findings.fatigue {
            let [from_s, to_s] = fatigue.span_s;
            plot = plot
                .band("95 % band", Colour::Vermilion, 0.25, fatigue.line.band(from_s, to_s))
                .line(
                    "fit",
                    Colour::Vermilion,
                    5,
                    vec![[from_s, fatigue.initial_mdf_hz], [to_s, fatigue.final_mdf_hz]],
                );
        }
        page.plot("Median frequency", &plot);
    }

    pub fn spectra(&self, page: &mut Page) {
        let [low_hz, high_hz] =
            self.findings.info.band_hz.unwrap_or(self.summary.setup.settings.band_hz);
        let share = |power: &[f32]| {
            let width_hz = (high_hz - low_hz) / power.len() as f64;
            let total = f64::from(power.iter().sum::<f32>()) * width_hz;
            spread(power, low_hz + width_hz / 2.0, high_hz - width_hz / 2.0, 100.0 / total)
        };
        let plot = Plot::new("Frequency (Hz)", "Power (% per Hz)")
            .x_range(0.0, high_hz)
            .line("start of activity", Colour::Blue, 4, share(&self.findings.spectra.first))
            .line("end of activity", Colour::Orange, 4, share(&self.findings.spectra.last));
        page.plot("Spectrum", &plot);
    }

    pub fn amplitude(&self, page: &mut Page) {
        if self.summary.setup.settings.whitening {
            let plot = self
                .over_time(&self.findings.info.unit)
                .line("RMS", Colour::Grey, 3, self.frames(|frame| frame.rms))
                .line("whitened", Colour::Blue, 3, self.frames(|frame| frame.whitened_rms));
            page.plot("Amplitude", &plot);
        }
        let curve: Vec<_> =
            self.findings.force_curve.iter().map(|it| [it.force_percent, it.rms_percent]).collect();
        if !curve.is_empty() {
            let plot = Plot::new("Force (% of greatest)", "RMS (%)")
                .line("proportional", Colour::Grey, 3, vec![[0.0, 0.0], [100.0, 100.0]])
                .line("", Colour::Blue, 3, curve.clone())
                .dots("measured", Colour::Blue, curve);
            page.plot("Amplitude against force", &plot);
        }
    }

    pub fn ar(&self, page: &mut Page) {
        let (rows, most) = (self.channel.ar(), self.most_points / 2);
        let (mut reflections, mut indexes) =
            (self.over_time("Coefficient"), self.over_time("Index"));
        for (order, colour) in ORDER_COLOURS.into_iter().enumerate() {
            let name = format!("order {}", order + 1);
            let values = series(rows, most, |row| (row.time_s, Some(row.reflections()[order])));
            reflections = reflections.line(&name, colour, 2, values);
            indexes = indexes.line(
                &name,
                colour,
                2,
                series(rows, most, |row| (row.time_s, row.indexes()[order])),
            );
        }
        page.plot("AR reflection coefficients", &reflections);
        page.plot("AR prediction-error indexes", &indexes);
        let median = series(rows, self.most_points, |row| (row.time_s, Some(row.mdf_hz)));
        page.plot(
            "MDF of the AR spectrum",
            &self.over_time("MDF (Hz)").line("", Colour::Blue, 2, median),
        );
    }

    pub fn evoked(&self, page: &mut Page) {
        let (Some(evoked), Some(setup)) =
            (&self.findings.evoked, &self.summary.setup.settings.evoked)
        else {
            return;
        };
        let (unit, rows, most) =
            (&self.findings.info.unit, self.channel.evoked(), self.most_points / 4);
        let waves = Plot::new("Time after the stimulus (ms)", unit)
            .line(
                "first average",
                Colour::Blue,
                4,
                spread(&evoked.waves.first, 0.0, setup.window_ms[1], 1.0),
            )
            .line(
                "last average",
                Colour::Orange,
                4,
                spread(&evoked.waves.last, 0.0, setup.window_ms[1], 1.0),
            );
        page.plot("Evoked response", &waves);
        let sizes = series(rows, most, |row| (row.time_s, Some(row.peak_to_peak)));
        page.plot("Peak to peak", &self.over_time(unit).dots("", Colour::Blue, sizes));
        let frequencies = self
            .over_time("Hz")
            .dots("MDF", Colour::Blue, series(rows, most, |row| (row.time_s, row.mdf_hz)))
            .dots("MNF", Colour::Orange, series(rows, most, |row| (row.time_s, row.mnf_hz)));
        page.plot("Frequencies of the response", &frequencies);
        findings::trend_table(
            page,
            "s",
            evoked.trends.iter().map(|(name, trend)| (name.clone(), *trend)),
        );
    }
}
