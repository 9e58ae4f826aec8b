//! Chooses the frames or the bursts that a trend is fitted to, and says why other frames are not.

use std::ops::Range;

use myobench_dsp::Flags;

use super::plan::{Part, Plan, length_s};
use crate::{BurstRow, Channel, FrameRow, Reason, SetKind, Settings, median};

/// A window that ends this little past an edge is inside it, whatever the rounding.
const SLACK_S: f64 = 1e-3;
/// The filters ring for this long after missing samples, which blanks a window too.
const RINGING_S: f64 = 0.15;
/// Activity begins with its first fitted frame if that lies more windows than this into it.
const MOST_WINDOWS_TO_FIRST_FRAME: f64 = 1.5;

/// The measures of a frame or of a burst.
#[derive(Clone, Copy, Default)]
pub(crate) struct Point {
    pub time_s: f64,
    pub mdf_hz: Option<f32>,
    pub mnf_hz: Option<f32>,
    pub rms: Option<f32>,
    pub snr_db: Option<f32>,
    /// Counts the contractions of a part.
    pub contraction: usize,
}

#[derive(Default)]
pub(crate) struct Selection {
    pub points: Vec<Point>,
    /// How many more there would be, but for damage.
    pub lost: usize,
    /// The start and the end of the activity that they cover.
    pub span_s: [f64; 2],
    /// What each point was measured over.
    pub window_s: f64,
    pub is_of_bursts: bool,
}

impl Selection {
    /// Time and value of the points that have one.
    pub fn series(&self, value: fn(&Point) -> Option<f32>) -> Vec<[f64; 2]> {
        self.points.iter().filter_map(|it| Some([it.time_s, value(it)?.into()])).collect()
    }
}

/// Which of a channel's frames are fitted.
pub(crate) struct Choice<'a> {
    channel: &'a Channel,
    settings: &'a Settings,
    pub plan: Plan,
    /// Each stretch of activity that is in a trend, with the times of the frames that stand for it.
    stretches: Vec<([f64; 2], Range<f64>)>,
}

impl Channel {
    pub(crate) fn choice<'a>(&'a self, settings: &'a Settings) -> Choice<'a> {
        let plan = self.plan(settings);
        let shown =
            if settings.fit.span_s.is_some() { plan.headline.clone() } else { 0..plan.sets.len() };
        let stretches_s = plan.sets[shown].iter().flat_map(|set| &set.stretches_s);
        let stretches = stretches_s.map(|&it| (it, self.frame_times_s(it, settings))).collect();
        Choice { channel: self, settings, plan, stretches }
    }

    /// Time and MDF of what the trends are fitted to, and of the other frames. NaN marks the gaps
    /// of each. Unless bursts are fitted in place of frames, both have a point for each frame.
    pub fn fitted_and_other_mdf(&self, settings: &Settings) -> [Vec<[f64; 2]>; 2] {
        self.choice(settings).fitted_and_other(|point| point.mdf_hz)
    }

    /// The frames that lie wholly inside a stretch stand for it. One too short for that has the
    /// frame nearest its middle.
    fn frame_times_s(&self, [start_s, end_s]: [f64; 2], settings: &Settings) -> Range<f64> {
        let half_s = settings.window_s / 2.0 - SLACK_S;
        let inside_s = start_s + half_s..end_s - half_s;
        if !self.frames_within(&inside_s).is_empty() {
            return inside_s;
        }
        let from_middle = (start_s + end_s - settings.hop_s) / 2.0..end_s;
        let middle = self.frames_within(&from_middle).first();
        middle.map_or(end_s..end_s, |it| it.time_s..it.time_s.next_up())
    }

    fn frames_within(&self, times_s: &Range<f64>) -> &[FrameRow] {
        let first_from = |time_s| self.frames().partition_point(|frame| frame.time_s < time_s);
        self.frames().get(first_from(times_s.start)..first_from(times_s.end)).unwrap_or(&[])
    }
}

impl Choice<'_> {
    /// The stretches that are in a trend, in order.
    pub fn activity_s(&self) -> impl Iterator<Item = [f64; 2]> {
        self.stretches.iter().map(|(stretch_s, _)| *stretch_s)
    }

    /// Why a frame is not fitted. It need not be one that the channel still holds.
    pub fn reason_against(&self, frame: &FrameRow) -> Option<Reason> {
        let half_s = self.settings.window_s / 2.0;
        let window_s = [frame.time_s - half_s, frame.time_s + half_s];
        let next = self.stretches.partition_point(|(_, times_s)| times_s.end <= frame.time_s);
        let is_inside = self.stretches.get(next).is_some_and(|it| it.1.contains(&frame.time_s));
        let review = self.channel.review();
        match frame.mdf_hz {
            Some(_) if !is_inside => Some(self.reason_outside(frame.time_s, window_s)),
            Some(_) => {
                self.channel.has_passing_hum(frame.flags, self.settings).then_some(Reason::Hum)
            }
            None => review
                .and_then(|it| it.damage_within([window_s[0] - RINGING_S, window_s[1]]))
                .or_else(|| {
                    let is_missing = frame.flags.contains(Flags::INVALID_SAMPLES);
                    Some(if is_missing { Reason::MissingSamples } else { Reason::NoSignal })
                }),
        }
    }

    fn reason_outside(&self, time_s: f64, window_s: [f64; 2]) -> Reason {
        let [from_s, to_s] = self.settings.fit.span_s.unwrap_or([f64::MIN, f64::MAX]);
        let next = self.stretches.partition_point(|(span_s, _)| span_s[1] <= window_s[0]);
        let touches_activity = self.stretches.get(next).is_some_and(|it| it.0[0] < window_s[1]);
        let mut left_out = self.channel.review().into_iter().flat_map(|it| it.within(window_s));
        if window_s[0] < from_s - SLACK_S || window_s[1] > to_s + SLACK_S {
            Reason::OutsideSpan
        } else if left_out.any(|it| it.reason == Reason::Weak) {
            Reason::Weak
        } else if touches_activity {
            Reason::Edge
        } else if self.channel.is_active(time_s) {
            Reason::Twitch
        } else {
            Reason::Rest
        }
    }

    /// What the channel's own trend is fitted to.
    pub fn headline(&self) -> Selection {
        self.plan.headline_part().map_or(Selection::default(), |part| self.select(&part))
    }

    pub fn select(&self, part: &Part) -> Selection {
        self.select_bursts(part).unwrap_or_else(|| self.select_frames(part))
    }

    /// A window over a shorter burst also measures the pause, and whatever is in that. `None` if the
    /// bursts are longer, or most are too short to have frequencies.
    fn select_bursts(&self, part: &Part) -> Option<Selection> {
        let typical_s = median(part.stretches_s.iter().copied().map(length_s))?;
        if typical_s >= self.settings.window_s {
            return None;
        }
        let bursts = self.channel.repetitions_of(part, self.settings);
        let has_hum = |it: &BurstRow| self.channel.has_passing_hum(it.flags, self.settings);
        let measured = bursts.iter().filter(|it| it.mdf_hz.is_some() && !has_hum(it));
        let point = |(contraction, burst): (usize, &&BurstRow)| {
            let BurstRow { mdf_hz, mnf_hz, rms, snr_db, .. } = **burst;
            Point { time_s: burst.middle_s(), mdf_hz, mnf_hz, rms, snr_db, contraction }
        };
        let points: Vec<_> = measured.clone().enumerate().map(point).collect();
        let span_s = [measured.clone().next()?.onset_s, measured.clone().next_back()?.offset_s];
        let lost = bursts.len() - points.len();
        // They share no samples, so their windows have no length to overlap.
        (lost < points.len()).then_some(Selection {
            points,
            lost,
            span_s,
            window_s: SLACK_S,
            is_of_bursts: true,
        })
    }

    fn select_frames(&self, part: &Part) -> Selection {
        let Self { channel, settings, .. } = self;
        let half_s = settings.window_s / 2.0 - SLACK_S;
        let mut selection = Selection {
            span_s: [f64::MAX, 0.0],
            window_s: settings.window_s,
            ..Selection::default()
        };
        for (index, &[start_s, end_s]) in part.stretches_s.iter().enumerate() {
            let contraction = if part.kind == SetKind::Repetitions { index } else { 0 };
            let before = selection.points.len();
            // Two short stretches may have the same nearest frame.
            let used_s = selection.points.last().map_or(f64::MIN, |point| point.time_s);
            let frames = channel.frames_within(&channel.frame_times_s([start_s, end_s], settings));
            for frame in frames.iter().filter(|frame| frame.time_s > used_s) {
                if frame.mdf_hz.is_some() && !channel.has_passing_hum(frame.flags, settings) {
                    selection.points.push(Point { contraction, ..frame.into() });
                } else {
                    selection.lost +=
                        usize::from(self.reason_against(frame).is_some_and(Reason::is_damage));
                }
            }
            if let [first, .., last] | [first @ last] = &selection.points[before..] {
                // Silence within the stretch is no activity, but a frame or two is only the grid.
                let slack_s = settings.window_s * MOST_WINDOWS_TO_FIRST_FRAME + settings.hop_s;
                let from_s =
                    if first.time_s - start_s > slack_s { first.time_s - half_s } else { start_s };
                let to_s = if end_s - last.time_s > slack_s { last.time_s + half_s } else { end_s };
                selection.span_s = [selection.span_s[0].min(from_s), to_s];
            }
        }
        selection
    }

    /// As [`Channel::fitted_and_other_mdf`], for any measure.
    pub fn fitted_and_other(&self, value: fn(&Point) -> Option<f32>) -> [Vec<[f64; 2]>; 2] {
        let pair = |point: &Point, is_here: bool| {
            [point.time_s, value(point).filter(|_| is_here).map_or(f64::NAN, f64::from)]
        };
        let is_shown = |set: &&Part| self.stretches.iter().any(|it| it.0 == set.stretches_s[0]);
        let sets = self.plan.sets.iter().filter(is_shown);
        let of_bursts: Vec<_> =
            sets.filter_map(|set| Some((set.span_s(), self.select_bursts(set)?))).collect();
        let [mut fitted, mut others] = [Vec::new(), Vec::new()];
        for frame in self.channel.frames() {
            let next = of_bursts.partition_point(|(span_s, _)| span_s[1] < frame.time_s);
            let is_replaced = of_bursts.get(next).is_some_and(|it| it.0[0] <= frame.time_s);
            let is_fitted = !is_replaced && self.reason_against(frame).is_none();
            fitted.extend((!is_replaced).then(|| pair(&frame.into(), is_fitted)));
            others.push(pair(&frame.into(), !is_fitted));
        }
        if !of_bursts.is_empty() {
            fitted.extend(of_bursts.iter().flat_map(|it| &it.1.points).map(|it| pair(it, true)));
            fitted.sort_by(|a, b| a[0].total_cmp(&b[0]));
        }
        [fitted, others]
    }
}

impl From<&FrameRow> for Point {
    fn from(frame: &FrameRow) -> Self {
        let FrameRow { time_s, mdf_hz, mnf_hz, rms, snr_db, .. } = *frame;
        Self { time_s, mdf_hz, mnf_hz, rms, snr_db, contraction: 0 }
    }
}
