//! Works out the findings of a take from its history.

use crate::stats::Selection;
use crate::summary::{FORMAT, PERCENT_PER_MIN};
use crate::threads::map_side_by_side;
use crate::warnings::{self, Evidence};
use crate::{
    BurstRow, Channel, ChannelSummary, EvokedRow, EvokedSummary, Fatigue, FrameRow, Line,
    Repetitions, Review, Settings, Summary, Take, Trend, VelocitySummary, median,
};

/// With less of the activity left than this, a line through it does not describe the take.
const LEAST_SHARE_LEFT: f64 = 0.25;
const MOST_LISTED_BURSTS: usize = 12;

impl Take {
    /// The findings so far.
    pub fn summary(&self) -> Summary {
        let windows = self.velocity_channel().map_or(&[][..], Channel::velocity);
        let measured = windows.iter().filter(|row| row.velocity_m_s.is_some());
        let velocity = self.setup.settings.velocity.as_ref().map(|setup| VelocitySummary {
            windows: windows.len(),
            measured_windows: measured.clone().count(),
            correlation: median(measured.clone().filter_map(|row| row.correlation.map(f64::from))),
            trend: Trend::through(
                windows.iter().map(|row| (row.time_s, row.velocity_m_s)),
                setup.window_s,
            ),
            array: self.array.clone(),
        });
        let outcome = self.hold();
        let hold = outcome.clone().and_then(Result::ok);
        let settings = self.setup.settings.fitted_over(hold.as_ref());
        Summary {
            format: FORMAT,
            version: env!("CARGO_PKG_VERSION").into(),
            complete: true,
            provisional: self.setup.settings.review.is_some()
                && self.channels.iter().any(|channel| channel.review().is_none()),
            duration_s: self.duration_s,
            velocity_m_s: median(measured.filter_map(|row| row.velocity_m_s.map(f64::from))),
            setup: self.setup.clone(),
            velocity,
            hold,
            no_hold: outcome.and_then(Result::err),
            markers: self.markers.clone(),
            channels: map_side_by_side(&self.channels, |it| self.summarize(it, &settings)),
        }
    }

    fn summarize(&self, channel: &Channel, settings: &Settings) -> ChannelSummary {
        let selection = channel.select(settings);
        let snr_db =
            median(selection.frames.iter().filter_map(|frame| frame.snr_db.map(f64::from)));
        let review = channel.review().map(|review| {
            let mut review = review.clone().scaled(channel.info.scale);
            let stride = channel.frames.stride() as usize;
            review.frames_fitted = stride * selection.frames.len();
            review.frames_left_out = stride * channel.choice(settings).count_left_out_by_review();
            let live = channel.unreviewed.as_ref().map(|live| live.select(settings));
            let live = live
                .and_then(|it| Line::fit(&points(&it.frames, |it| it.mdf_hz), settings.window_s));
            review.unreviewed_slope_hz_per_s = live.map(|line| line.slope);
            review
        });
        let trend = trend(&selection, review.as_ref(), settings);
        let is_hold = settings.fit.span_s != self.setup.settings.fit.span_s;
        let hold_s = settings.fit.span_s.filter(|_| is_hold);
        let of_hold = hold_s.and_then(|span_s| channel.spectra_of_hold(span_s, settings.window_s));
        let spectra = of_hold.unwrap_or_else(|| channel.spectra().clone());
        let evidence = Evidence {
            channel,
            settings,
            fitted: &selection.frames,
            snr_db,
            spectra: &spectra,
            fatigue: trend.as_ref().ok(),
            review: review.as_ref(),
            keeps_signal: !self.setup.kept_roles.is_empty(),
            dropped_frames: self.dropped_frames,
        };
        let mut findings = ChannelSummary {
            info: channel.info.clone(),
            mains_hz: channel.mains_hz(),
            warnings: warnings::collect(&self.warnings, &evidence),
            no_trend: trend.as_ref().err().cloned(),
            first_bursts_mdf_hz: Vec::new(),
            fatigue: trend.ok(),
            review,
            bursts: channel.bursts.len(),
            repetitions: repetitions(&channel.repetitions(settings)),
            rest_rms: channel.rest_rms.map(f64::from),
            snr_db,
            evoked: evoked(channel),
            force_curve: channel.force_curve(),
            spectra,
        };
        findings.derive_the_rest(channel);
        findings
    }
}

impl ChannelSummary {
    /// Fills in what follows from the other findings, and what the first release did not store.
    pub(crate) fn derive_the_rest(&mut self, channel: &Channel) {
        let Some(fatigue) = &mut self.fatigue else {
            let first = channel.bursts().iter().take(MOST_LISTED_BURSTS);
            self.first_bursts_mdf_hz = first.map(|burst| burst.mdf_hz).collect();
            return;
        };
        fatigue.fatigue_index_ci95 = fatigue.line.fatigue_index_ci95(fatigue.span_s);
        fatigue.percent_mvc = fatigue.rms.and_then(|rms| rms.in_percent_mvc(&self.info));
    }
}

/// The trend, or why there is none.
fn trend(
    selection: &Selection,
    review: Option<&Review>,
    settings: &Settings,
) -> Result<Fatigue, String> {
    let [fitted, left_out] = review.map_or([0, 0], |it| [it.frames_fitted, it.frames_left_out]);
    let is_mostly_lost = (fitted as f64) < LEAST_SHARE_LEFT * (fitted + left_out) as f64;
    match fatigue(&selection.frames, selection.span_s, settings) {
        Some(fatigue) if !is_mostly_lost => Ok(fatigue),
        _ if left_out > 0 => Err(format!(
            "only {fitted} of {} windows of activity are left after the review",
            fitted + left_out
        )),
        _ if settings.fit.span_s.is_some() => {
            Err("the span of the fit has fewer than four windows' worth of activity".into())
        }
        _ => Err("there are fewer than four windows' worth of activity".into()),
    }
}

fn points(frames: &[&FrameRow], value: fn(&FrameRow) -> Option<f32>) -> Vec<[f64; 2]> {
    frames.iter().filter_map(|frame| Some([frame.time_s, value(frame)?.into()])).collect()
}

fn fatigue(frames: &[&FrameRow], span_s: [f64; 2], settings: &Settings) -> Option<Fatigue> {
    let fit = |value| Line::fit(&points(frames, value), settings.window_s);
    let line = fit(|frame| frame.mdf_hz)?;
    let mdf = Trend::of(line, span_s);
    Some(Fatigue {
        initial_mdf_hz: mdf.initial,
        final_mdf_hz: mdf.last,
        slope_hz_per_s: mdf.slope,
        slope_ci95: mdf.slope_ci95,
        slope_percent_per_min: mdf.slope_percent_per_min,
        slope_percent_per_min_ci95: mdf
            .slope_percent_per_min
            .map(|_| mdf.slope_ci95.map(|it| PERCENT_PER_MIN * it / mdf.initial)),
        r2: mdf.r2,
        fatigue_index: mdf.fatigue_index,
        fatigue_index_ci95: None,
        span_s,
        line,
        mnf: fit(|frame| frame.mnf_hz).map(|line| Trend::of(line, span_s)),
        rms: fit(|frame| frame.rms).map(|line| Trend::of(line, span_s)),
        percent_mvc: None,
    })
}

fn repetitions(bursts: &[&BurstRow]) -> Option<Repetitions> {
    let trend = |value: fn(&BurstRow) -> Option<f32>| {
        let trend =
            Trend::through((1..).map(f64::from).zip(bursts.iter().map(|it| value(it))), 1.0)?;
        Some(Trend { slope_percent_per_min: None, ..trend })
    };
    let mdf = trend(|it| it.mdf_hz)?;
    let mnf = trend(|it| it.mnf_hz);
    let rms = trend(|it| it.rms);
    Some(Repetitions { count: bursts.len(), mdf, mnf, rms })
}

fn evoked(channel: &Channel) -> Option<EvokedSummary> {
    let rows = channel.evoked();
    let values = |row: &EvokedRow| {
        [
            Some(row.peak_to_peak),
            Some(row.area_unit_ms),
            row.latency_ms,
            row.duration_ms,
            row.mdf_hz,
            row.mnf_hz,
        ]
    };
    let names = ["peak_to_peak", "area_unit_ms", "latency_ms", "duration_ms", "mdf_hz", "mnf_hz"];
    let trends = names.into_iter().enumerate().map(|(column, name)| {
        // Averages share no response, so their windows have no length to overlap.
        let points = rows.iter().map(|row| (row.time_s, values(row)[column]));
        (name.into(), Trend::through(points, 1e-3))
    });
    Some(EvokedSummary {
        averages: rows.len(),
        largest_peak_to_peak: rows.iter().map(|row| row.peak_to_peak).reduce(f32::max)?.into(),
        trends: trends.collect(),
        waves: channel.waves.clone(),
    })
}
