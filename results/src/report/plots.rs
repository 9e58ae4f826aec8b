//! The plots of one channel.

use myobench_dsp::internal::join;

use super::plot::series;
use super::tables::trend_table;
use super::task::{over_time, shown_points, shown_s};
use super::{Colour, Page, Plot};
use crate::{
    Channel, ChannelSummary, EnvelopeRow, Fatigue, FrameRow, Settings, Smoothing, Summary, Trend,
    outline,
};

const ORDER_COLOURS: [Colour; 5] =
    [Colour::Blue, Colour::Orange, Colour::Green, Colour::Purple, Colour::Black];

pub(super) struct Plots<'a> {
    pub channel: &'a Channel,
    pub findings: &'a ChannelSummary,
    pub summary: &'a Summary,
    /// Those of the fit.
    pub settings: &'a Settings,
    pub most_points: usize,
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
        over_time(self.summary, y_label)
    }

    fn in_focus(&self, points: Vec<[f64; 2]>) -> Vec<[f64; 2]> {
        outline(&shown_points(self.summary, points), self.most_points)
    }

    /// The unit that amplitudes are shown in, and what takes them there.
    fn amplitude_scale(&self) -> (&str, f32) {
        let info = &self.findings.info;
        info.mvc_rms.map_or((&info.unit, 1.0), |rms| ("%MVC", (100.0 / rms) as f32))
    }

    fn frames(&self, value: impl Fn(&FrameRow) -> Option<f32>) -> Vec<[f64; 2]> {
        series(self.channel.frames(), self.most_points, |frame| (frame.time_s, value(frame)))
    }

    /// Where there are many, gaps too narrow to see are not drawn.
    fn visible(&self, mut spans_s: Vec<[f64; 2]>) -> Vec<[f64; 2]> {
        let least_gap_s = 4.0 * self.summary.duration_s / self.most_points as f64;
        let is_crowded = spans_s.len() > self.most_points / 4;
        join(&mut spans_s, |last, next| {
            next[0] - last[1] < if is_crowded { least_gap_s } else { 0.0 }
        });
        spans_s
    }

    /// Shades what the review left out, and `reach_s` to each side of it.
    fn with_left_out(&self, plot: Plot, reach_s: f64) -> Plot {
        let left_out = self.channel.review().map_or(&[][..], |review| &review.left_out);
        // The shortest must still be seen.
        let reach_s = reach_s.max(self.summary.duration_s / 600.0);
        let spans_s = |is_damage: bool| {
            let stretches = left_out.iter().filter(|it| it.reason.is_damage() == is_damage);
            let widened = |[from_s, to_s]: [f64; 2]| {
                [(from_s - reach_s).max(0.0), (to_s + reach_s).min(self.summary.duration_s)]
            };
            self.visible(stretches.map(|it| widened(it.span_s)).collect())
        };
        plot.spans("left out: artefact", Colour::Purple, spans_s(true)).spans(
            "left out: weak",
            Colour::Black,
            spans_s(false),
        )
    }

    fn fitted_name(&self) -> &'static str {
        let is_of_bursts = self.findings.fatigue.as_ref().is_some_and(|it| it.from_repetitions);
        if is_of_bursts { "repetitions" } else { "fitted frames" }
    }

    fn with_other_sets(&self, plot: Plot, fit: impl Fn(&Fatigue) -> Vec<[f64; 2]>) -> Plot {
        self.findings.other_trends().fold(plot, |plot, fatigue| {
            plot.line("other sets", Colour::Orange, 5, self.in_focus(fit(fatigue)))
        })
    }

    pub fn signal(&self, page: &mut Page) {
        let rows = self.channel.envelope.rows();
        let [first, end] =
            shown_s(self.summary).map(|time_s| rows.partition_point(|row| row.time_s < time_s));
        let rows = &rows[first..end];
        let (unit, gain) = self.amplitude_scale();
        let extremes = |rows: &[EnvelopeRow]| {
            let min = rows.iter().filter_map(|it| it.min);
            let max = rows.iter().filter_map(|it| it.max);
            [
                rows[rows.len() / 2].time_s,
                (gain * min.fold(0.0, f32::min)).into(),
                (gain * max.fold(0.0, f32::max)).into(),
            ]
        };
        let signal =
            rows.chunks(rows.len().div_ceil(self.most_points).max(1)).map(extremes).collect();
        let bursts = |twitch: u8| {
            let bursts = self.channel.marked_bursts().filter(|burst| burst.twitch == twitch);
            self.visible(bursts.map(|burst| [burst.onset_s, burst.offset_s]).collect())
        };
        let plot = self
            .with_left_out(self.over_time(unit), 0.0)
            .spans("bursts", Colour::Orange, bursts(0))
            .spans("twitches", Colour::Green, bursts(1))
            .band("cleaned signal", Colour::Sky, 1.0, signal)
            .line(
                "RMS",
                Colour::Black,
                2,
                series(rows, self.most_points, |row| (row.time_s, row.rms.map(|rms| gain * rms))),
            );
        page.plot("Signal", &plot);
    }

    pub fn trend(&self, page: &mut Page) {
        let settings = self.settings;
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
        let servo = series(self.channel.frames(), usize::MAX, |frame| {
            (frame.time_s, frame.servo_mdf_hz.filter(|&hz| !is_too_high(hz.into())))
        });
        let mut plot = self
            .with_left_out(self.over_time("MDF (Hz)"), settings.window_s / 2.0)
            .line("other frames", Colour::Grey, 2, self.in_focus(others))
            .line(self.fitted_name(), Colour::Sky, 3, self.in_focus(fitted))
            .line("servo", Colour::Green, 3, self.in_focus(servo))
            .line(
                smoothing,
                Colour::Blue,
                4,
                self.in_focus(self.findings.broken_between_sets(self.channel.smoothed(settings))),
            );
        if self.findings.agreement.is_some() {
            let truth = self.in_focus(self.channel.true_course());
            return page.plot("Median frequency", &plot.line("truth", Colour::Black, 4, truth));
        }
        if let Some(fatigue) = &self.findings.fatigue {
            let [from_s, to_s] = fatigue.span_s;
            let line = vec![[from_s, fatigue.initial_mdf_hz], [to_s, fatigue.final_mdf_hz]];
            plot = match fatigue.curve {
                Some(_) => plot.line("line", Colour::Black, 2, line),
                None => {
                    plot.band("95 % band", Colour::Vermilion, 0.25, fatigue.line.band(from_s, to_s))
                }
            };
            let name = if fatigue.curve.is_some() { "curve" } else { "fit" };
            plot = plot.line(name, Colour::Vermilion, 5, fatigue.course());
        }
        page.plot("Median frequency", &self.with_other_sets(plot, Fatigue::course));
    }

    /// Under the median frequency, so that the two can be read together.
    pub fn rms_trend(&self, page: &mut Page) {
        let Some(fatigue) = &self.findings.fatigue else { return };
        let (unit, gain) = self.amplitude_scale();
        let gain = f64::from(gain);
        let [fitted, others] =
            self.channel.choice(self.settings).fitted_and_other(|it| it.rms).map(|points| {
                self.in_focus(
                    points.into_iter().map(|[time_s, rms]| [time_s, gain * rms]).collect(),
                )
            });
        let fit = |fatigue: &Fatigue| {
            let [from_s, to_s] = fatigue.span_s;
            let ends = |rms: Trend| vec![[from_s, gain * rms.initial], [to_s, gain * rms.last]];
            fatigue.rms.map_or(Vec::new(), ends)
        };
        let plot = self
            .over_time(unit)
            .height(380)
            .line("other frames", Colour::Grey, 2, others)
            .line(self.fitted_name(), Colour::Sky, 3, fitted);
        if self.findings.agreement.is_some() {
            let point = |row: &crate::ReferenceRow| {
                [row.time_s, gain * f64::from(self.channel.scaled(row.true_rms))]
            };
            let truth = self.in_focus(self.channel.reference.rows().iter().map(point).collect());
            return page.plot("RMS", &plot.line("truth", Colour::Black, 4, truth));
        }
        let plot = plot.line("fit", Colour::Vermilion, 5, fit(fatigue));
        page.plot("RMS", &self.with_other_sets(plot, fit));
    }

    pub fn spectra(&self, page: &mut Page) {
        let [low_hz, high_hz] =
            self.findings.info.band_hz.unwrap_or(self.summary.setup.settings.band_hz);
        let share = |power: &[f32]| {
            let width_hz = (high_hz - low_hz) / power.len() as f64;
            let total = f64::from(power.iter().sum::<f32>()) * width_hz;
            spread(power, low_hz + width_hz / 2.0, high_hz - width_hz / 2.0, 100.0 / total)
        };
        let whose = if self.summary.is_fitted_over_hold() { "the hold" } else { "activity" };
        let plot = Plot::new("Frequency (Hz)", "Power (% per Hz)")
            .x_range(0.0, high_hz)
            .line(
                &format!("start of {whose}"),
                Colour::Blue,
                4,
                share(&self.findings.spectra.first),
            )
            .line(
                &format!("end of {whose}"),
                Colour::Orange,
                4,
                share(&self.findings.spectra.last),
            );
        page.plot("Spectrum", &plot);
    }

    pub fn amplitude(&self, page: &mut Page) {
        if self.summary.setup.settings.whitening {
            let (unit, gain) = self.amplitude_scale();
            let plot = self
                .over_time(unit)
                .line("RMS", Colour::Grey, 3, self.frames(|frame| Some(gain * frame.rms?)))
                .line(
                    "whitened",
                    Colour::Blue,
                    3,
                    self.frames(|frame| Some(gain * frame.whitened_rms?)),
                );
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
        let rows = self.channel.ar();
        let most = self.most_points / 2;
        let mut reflections = self.over_time("Coefficient");
        let mut indexes = self.over_time("Index");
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
        let unit = &self.findings.info.unit;
        let rows = self.channel.evoked();
        let most = self.most_points / 4;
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
        trend_table(page, "s", evoked.trends.iter().map(|(name, trend)| (name.clone(), *trend)));
    }
}
