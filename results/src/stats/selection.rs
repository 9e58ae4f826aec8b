//! Chooses the bursts and frames that a trend is fitted to.

use myobench_dsp::Flags;

use crate::{BurstRow, Channel, FitFrames, FrameRow, Settings};

/// A burst shorter than this share of the typical one is a twitch, not a repetition.
const LEAST_SHARE_OF_TYPICAL: f64 = 0.25;

pub(crate) struct Selection<'a> {
    pub frames: Vec<&'a FrameRow>,
    /// The start and the end of the activity that they cover.
    pub span_s: [f64; 2],
}

fn least_length_s(lengths_s: impl Iterator<Item = f64>) -> f64 {
    let mut lengths_s: Vec<_> = lengths_s.collect();
    lengths_s.sort_unstable_by(f64::total_cmp);
    // Typical by time, so that many twitches do not outvote a few repetitions.
    let mut left_s = lengths_s.iter().sum::<f64>() / 2.0;
    let typical_s = lengths_s.into_iter().find(|length_s| {
        left_s -= length_s;
        left_s <= 0.0
    });
    LEAST_SHARE_OF_TYPICAL * typical_s.unwrap_or(0.0)
}

impl FrameRow {
    /// Hum that is about to be subtracted, and would bend the start of a trend.
    pub(crate) fn has_passing_hum(&self, settings: &Settings) -> bool {
        self.flags.contains(Flags::MAINS) && settings.mains != "off"
    }
}

impl Channel {
    /// The whole bursts inside the fit's span that are not twitches.
    pub(crate) fn repetitions(&self, settings: &Settings) -> Vec<&BurstRow> {
        let [from_s, to_s] = settings.fit.span_s.unwrap_or([0.0, f64::MAX]);
        let is_whole =
            |burst: &&BurstRow| !burst.flags.intersects(Flags::CUT_AT_START | Flags::CUT_AT_END);
        let inside = self
            .bursts
            .iter()
            .filter(|it| it.onset_s >= from_s && it.offset_s <= to_s)
            .filter(is_whole);
        let least_s = least_length_s(inside.clone().map(|burst| burst.offset_s - burst.onset_s));
        inside.filter(|burst| burst.offset_s - burst.onset_s >= least_s).collect()
    }

    /// The stretches that count as activity, in order.
    pub(crate) fn activity_s(&self, settings: &Settings) -> Vec<[f64; 2]> {
        let end_s =
            self.frames().last().map_or(0.0, |frame| frame.time_s + settings.window_s / 2.0);
        let mut stretches: Vec<_> =
            self.bursts.iter().map(|it| [it.onset_s, it.offset_s]).collect();
        stretches.extend(self.open_onset_s().map(|onset_s| [onset_s, end_s.max(onset_s)]));
        if settings.fit.frames == FitFrames::All || (stretches.is_empty() && !settings.rest_marked)
        {
            stretches = vec![[0.0, end_s]];
        }
        let [from_s, to_s] = settings.fit.span_s.unwrap_or([0.0, f64::MAX]);
        stretches.retain_mut(|[start_s, end_s]| {
            (*start_s, *end_s) = (start_s.max(from_s), end_s.min(to_s));
            start_s < end_s
        });
        let least_s = least_length_s(stretches.iter().map(|[start_s, end_s]| end_s - start_s));
        stretches.retain(|[start_s, end_s]| end_s - start_s >= least_s);
        stretches
    }

    /// Time and MDF of the frames that the trend is fitted to, and of the others. Each has NaN
    /// where the other has a value.
    pub fn fitted_and_other_mdf(&self, settings: &Settings) -> [Vec<[f64; 2]>; 2] {
        let mut fitted = self.select(settings).frames.into_iter().peekable();
        let mut series = [Vec::new(), Vec::new()];
        for frame in self.frames() {
            let is_fitted = fitted.next_if(|it| it.time_s == frame.time_s).is_some();
            for (series, is_here) in series.iter_mut().zip([is_fitted, !is_fitted]) {
                series.push([
                    frame.time_s,
                    frame.mdf_hz.filter(|_| is_here).map_or(f64::NAN, f64::from),
                ]);
            }
        }
        series
    }

    /// The frames that lie wholly inside activity. A stretch too short for one gives the frame
    /// nearest its middle.
    pub(crate) fn select(&self, settings: &Settings) -> Selection<'_> {
        let (frames, half_s) = (self.frames(), settings.window_s / 2.0 - 1e-3);
        let first_from = |time_s: f64| frames.partition_point(|frame| frame.time_s < time_s);
        let is_fit = |frame: &&FrameRow| frame.mdf_hz.is_some() && !frame.has_passing_hum(settings);
        let mut selection = Selection { frames: Vec::new(), span_s: [f64::MAX, 0.0] };
        let mut used = 0;
        for [start_s, end_s] in self.activity_s(settings) {
            let (mut from, mut to) = (first_from(start_s + half_s), first_from(end_s - half_s));
            if from >= to {
                from = first_from((start_s + end_s - settings.hop_s) / 2.0);
                to = first_from(end_s).min(from + 1);
            }
            let before = selection.frames.len();
            selection
                .frames
                .extend(frames.get(from.max(used)..to).unwrap_or(&[]).iter().filter(is_fit));
            used = used.max(to);
            if let [first, .., last] | [first @ last] = &selection.frames[before..] {
                // Silence within the stretch is no activity, but a frame or two is only the grid.
                let slack_s = settings.window_s * 1.5 + settings.hop_s;
                let from_s =
                    if first.time_s - start_s > slack_s { first.time_s - half_s } else { start_s };
                let to_s = if end_s - last.time_s > slack_s { last.time_s + half_s } else { end_s };
                selection.span_s = [selection.span_s[0].min(from_s), to_s];
            }
        }
        selection
    }
}
