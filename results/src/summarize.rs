//! Works out the findings of a take from its history.

use std::collections::BTreeMap;

use crate::stats::{Choice, Part, Selection};
use crate::summary::FORMAT;
use crate::threads::map_side_by_side;
use crate::time::tidy_s;
use crate::warnings::{self, Evidence};
use crate::{
    BurstRow, Channel, ChannelSummary, EvokedRow, EvokedSummary, Fatigue, Reason, Repetitions,
    Review, SetKind, SetSummary, Settings, Summary, Take, Trend, VelocitySummary, Verdict, median,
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
            paced_repetitions: self.paced_repetitions(),
            markers: self.markers.clone(),
            channels: map_side_by_side(&self.channels, |it| self.summarize(it, &settings)),
        }
    }

    fn summarize(&self, channel: &Channel, settings: &Settings) -> ChannelSummary {
        let choice = channel.choice(settings);
        let headline = choice.plan.headline_part();
        let selection = choice.headline();
        let snr_db = median(selection.points.iter().filter_map(|it| it.snr_db.map(f64::from)));
        let tally = Tally::of(channel, &choice);
        let review = channel.review().map(|review| {
            let live = channel.unreviewed.as_ref().map(|live| live.choice(settings).headline());
            Review {
                frames_fitted: tally.fitted,
                frames_left_out: tally.lost_activity,
                unreviewed_slope_hz_per_s: live.and_then(|it| Some(it.mdf_line()?.slope)),
                ..review.clone().scaled(channel.info.scale)
            }
        });
        let trend = trend(&selection, channel, settings);
        let spectra = channel.spectra_within(selection.span_s, settings.window_s);
        let spectra = spectra.unwrap_or_else(|| channel.spectra().clone());
        let evidence = Evidence {
            channel,
            settings,
            selection: &selection,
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
            reading: None,
            agreement: channel.agreement(),
            verdict: Verdict::default(),
            sets: sets(channel, &choice, settings),
            fatigue: trend.ok(),
            left_out_s: (tally.left_out.into_iter())
                .map(|(reason, count)| (reason, tidy_s(count as f64 * settings.hop_s)))
                .collect(),
            review,
            bursts: channel.bursts.len(),
            repetitions: headline.and_then(|part| repetitions(channel, &part, settings)),
            rest_rms: channel.rest_rms(),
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
        let of_sets = self.sets.iter_mut().flat_map(|set| &mut set.fatigue);
        self.fatigue.iter_mut().chain(of_sets).for_each(|it| it.derive_the_rest(&self.info));
        self.judge();
        if self.fatigue.is_none() {
            let first = channel.bursts().iter().take(MOST_LISTED_BURSTS);
            self.first_bursts_mdf_hz = first.map(|burst| burst.mdf_hz).collect();
        }
    }
}

/// What became of a channel's windows.
#[derive(Default)]
struct Tally {
    fitted: usize,
    left_out: BTreeMap<Reason, usize>,
    /// Those of activity that no trend has, though they reach past no edge.
    lost_activity: usize,
}

impl Tally {
    fn of(channel: &Channel, choice: &Choice) -> Self {
        let stride = channel.frames.stride() as usize;
        let mut tally = Self::default();
        for frame in channel.frames() {
            let Some(reason) = choice.reason_against(frame) else {
                tally.fitted += stride;
                continue;
            };
            *tally.left_out.entry(reason).or_default() += stride;
            let is_lost =
                reason.is_damage() || matches!(reason, Reason::Weak | Reason::Twitch | Reason::Hum);
            if is_lost && (channel.is_active(frame.time_s) || channel.bursts.is_empty()) {
                tally.lost_activity += stride;
            }
        }
        tally
    }
}

fn sets(channel: &Channel, choice: &Choice, settings: &Settings) -> Vec<SetSummary> {
    let mut start_hz = None;
    let summarize = |(index, part): (usize, &Part)| {
        let selection = choice.select(part);
        let fatigue = trend(&selection, channel, settings).ok();
        let mean_mdf_hz = selection.mean(|point| point.mdf_hz);
        let is_brief = part.kind == SetKind::Brief;
        if !is_brief {
            start_hz = fatigue.as_ref().map(|fatigue| fatigue.ends_hz()[0]).filter(|&hz| hz > 0.0);
        }
        SetSummary {
            kind: part.kind,
            span_s: part.span_s(),
            is_headline: choice.plan.headline.contains(&index),
            fatigue,
            repetitions: repetitions(channel, part, settings),
            mean_mdf_hz,
            mean_mnf_hz: selection.mean(|point| point.mnf_hz),
            mean_rms: selection.mean(|point| point.rms),
            mdf_share_of_start: mean_mdf_hz
                .zip(start_hz)
                .filter(|_| is_brief)
                .map(|(hz, start_hz)| hz / start_hz),
        }
    };
    choice.plan.sets.iter().enumerate().map(summarize).collect()
}

/// The trend, or why there is none.
fn trend(selection: &Selection, channel: &Channel, settings: &Settings) -> Result<Fatigue, String> {
    let band_hz = channel.info.band_hz.unwrap_or(settings.band_hz);
    let [fitted, all] = [selection.points.len(), selection.points.len() + selection.lost];
    match selection.fatigue() {
        Some(fatigue) if !fatigue.stays_within(band_hz) => {
            Err("the frequencies follow no line: one through them would leave the band".into())
        }
        Some(mut fatigue) if fitted as f64 >= LEAST_SHARE_LEFT * all as f64 => {
            let is_in_band = |hz: &f64| (band_hz[0]..=band_hz[1]).contains(hz);
            fatigue
                .curve
                .take_if(|it| ![it.initial_mdf_hz, it.final_mdf_hz].iter().all(is_in_band));
            Ok(fatigue)
        }
        _ if selection.is_of_bursts => {
            Err("there are fewer than four repetitions, and each is shorter than a window".into())
        }
        _ if selection.lost > 0 => {
            Err(format!("only {fitted} of {all} windows of activity are left after the review"))
        }
        _ if settings.fit.span_s.is_some() => {
            Err("the span of the fit has fewer than four windows' worth of activity".into())
        }
        _ => Err("there are fewer than four windows' worth of activity".into()),
    }
}

fn repetitions(channel: &Channel, part: &Part, settings: &Settings) -> Option<Repetitions> {
    if part.kind != SetKind::Repetitions {
        return None;
    }
    let bursts = channel.repetitions_of(part, settings);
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
