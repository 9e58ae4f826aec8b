//! What the review of a take was asked for, and what it found.

use myobench_dsp::internal::{Span, join};
use serde::{Deserialize, Serialize};

use crate::SetFound;
use crate::time::tidy_s;

/// Whether a heartbeat is subtracted. It is looked for, and reported, in both modes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum HeartbeatMode {
    /// It is, if there is one.
    #[default]
    Auto,
    /// It is left in.
    Off,
}

/// How a take is reviewed. Start from `default()` and change fields.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct ReviewSettings {
    /// Whether a heartbeat is subtracted.
    pub heartbeat: HeartbeatMode,
    /// Whether the spectrum of rest is taken off every spectrum.
    pub subtract_noise: bool,
    /// Whether the set part of a burst is measured however short that is, since the user chose it.
    pub keeps_burst_part: bool,
}

/// Why a frame is not in the trend. `docs/results.md` defines each.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Reason {
    /// It lies outside the bursts.
    Rest,
    /// It reaches past the edge of a burst.
    Edge,
    /// Its burst is a twitch.
    Twitch,
    /// It lies outside the span that was chosen.
    OutsideSpan,
    /// It has no frequencies, as in silence.
    NoSignal,
    /// It holds hum that was subtracted only later.
    Hum,
    /// It belongs to the weak lead-in or tail of a contraction, or to a lapse within a hold.
    Weak,
    /// It holds samples that are missing or no numbers.
    MissingSamples,
    /// It holds samples that were filled in with zeros or a held value.
    DropOut,
    /// It holds a spike, or a cluster of them, too long to repair.
    Spike,
    /// It holds a knock on a cable or an electrode.
    Knock,
    /// It holds a train of stimuli.
    Stimuli,
}

impl Reason {
    /// The name that results hold.
    pub fn name(self) -> &'static str {
        match self {
            Self::Rest => "rest",
            Self::Edge => "edge",
            Self::Twitch => "twitch",
            Self::OutsideSpan => "outside_span",
            Self::NoSignal => "no_signal",
            Self::Hum => "hum",
            Self::Weak => "weak",
            Self::MissingSamples => "missing_samples",
            Self::DropOut => "drop_out",
            Self::Spike => "spike",
            Self::Knock => "knock",
            Self::Stimuli => "stimuli",
        }
    }

    /// Whether the samples there are not the muscle's, so that nothing is measured from them.
    pub fn is_damage(self) -> bool {
        matches!(
            self,
            Self::MissingSamples | Self::DropOut | Self::Spike | Self::Knock | Self::Stimuli
        )
    }
}

/// A stretch that the review keeps out of the trend.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct LeftOut {
    /// Its start and its end.
    pub span_s: [f64; 2],
    /// Why.
    pub reason: Reason,
}

impl LeftOut {
    /// Times are kept to the microsecond.
    pub fn new(span_s: [f64; 2], reason: Reason) -> Self {
        Self { span_s: span_s.map(tidy_s), reason }
    }
}

impl Span for LeftOut {
    fn reach_to(&mut self, next: &Self) {
        self.span_s.reach_to(&next.span_s);
    }
}

/// A heartbeat in the signal.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct HeartbeatFound {
    /// How many beats there were.
    pub beats: usize,
    /// The lowest and the highest rate.
    pub per_minute: [f64; 2],
    /// Its RMS from 20 to 500 Hz, where that was highest.
    pub rms: f64,
    /// Whether it was subtracted.
    pub subtracted: bool,
}

impl HeartbeatFound {
    pub(crate) fn pace(&self) -> String {
        match self.per_minute.map(f64::round) {
            [lowest, highest] if lowest == highest => format!("{lowest} a minute"),
            [lowest, highest] => format!("{lowest} to {highest} a minute"),
        }
    }
}

/// Mains hum in the signal.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct HumFound {
    /// The fundamental.
    pub hz: f64,
    /// Its RMS in the band, where that was highest.
    pub rms: f64,
    /// Whether it was subtracted.
    pub subtracted: bool,
}

/// What the review found in one channel, and did about it. In a [`Channel`](crate::Channel) its
/// amplitudes are in the input's unit; in a summary, like all others, in the channel's.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Review {
    /// If not, the frames and the bursts are those of the live pass.
    pub measured_again: bool,
    /// The heartbeat, if there was one.
    pub heartbeat: Option<HeartbeatFound>,
    /// The hum, if there was any.
    pub hum: Option<HumFound>,
    /// The share of the activity's samples that lie at the limit of the input, if that clipped.
    pub clipped_share: Option<f64>,
    /// The smallest step between the values of the input.
    pub least_step: Option<f64>,
    /// How many spikes were replaced by the signal beside them.
    pub spikes_repaired: usize,
    /// How many gaps were so short that the signal beside them stands in.
    pub gaps_bridged: usize,
    /// How many of them were samples that are missing or no numbers.
    pub missing_gaps_bridged: usize,
    /// The length of all bridged gaps.
    pub bridged_s: f64,
    /// The take's sets, before any span that the user chose. `None` in the results of releases that
    /// knew no sets.
    pub sets: Option<Vec<SetFound>>,
    /// The bursts that the detector found, and that are no part of any contraction.
    pub twitches_s: Vec<[f64; 2]>,
    /// The stretches that are kept out of the trend, in order and without overlap.
    pub left_out: Vec<LeftOut>,
    /// Whether each burst was measured whole, and not over the set part, since they are so short.
    pub whole_bursts: bool,
    /// How many bursts are not as the detector found them.
    pub bursts_revised: usize,
    /// The power of rest in equal slices of the band. Empty if the take has too little rest.
    pub rest_spectrum: Vec<f32>,
    /// Whether that was taken off every spectrum.
    pub noise_subtracted: bool,
    /// How many windows of activity are in no trend, apart from those across the edge of a burst.
    pub frames_left_out: usize,
    /// How many are in one.
    pub frames_fitted: usize,
    /// The slope that the live pass alone gave, if it gave one.
    pub unreviewed_slope_hz_per_s: Option<f64>,
}

impl Review {
    /// Whether anything was subtracted from the signal, or repaired in it.
    pub fn has_cleaned(&self) -> bool {
        self.heartbeat.is_some_and(|heartbeat| heartbeat.subtracted)
            || self.hum.is_some_and(|hum| hum.subtracted)
            || self.spikes_repaired + self.gaps_bridged > 0
            || self.left_out.iter().any(|it| it.reason.is_damage())
    }

    /// Adds a stretch. Where it overlaps earlier ones of another reason, those keep their part.
    pub fn leave_out(&mut self, LeftOut { span_s: [mut from_s, to_s], reason }: LeftOut) {
        // Only what follows is touched, since most stretches come in order.
        let first = self.left_out.partition_point(|it| it.span_s[1] < from_s);
        let mut later = self.left_out.split_off(first);
        let mut at = 0;
        while from_s < to_s {
            let next_s = later.get(at).map_or([to_s; 2], |next| next.span_s);
            if from_s < next_s[0] {
                later.insert(at, LeftOut { span_s: [from_s, next_s[0].min(to_s)], reason });
                at += 1;
            }
            from_s = from_s.max(next_s[1]);
            at += 1;
        }
        join(&mut later, |last, next| {
            next.reason == last.reason && next.span_s[0] <= last.span_s[1]
        });
        self.left_out.append(&mut later);
    }

    /// The stretches that reach into a span.
    pub(crate) fn within(&self, [from_s, to_s]: [f64; 2]) -> impl Iterator<Item = &LeftOut> {
        let first = self.left_out.partition_point(|it| it.span_s[1] <= from_s);
        self.left_out[first..].iter().take_while(move |it| it.span_s[0] < to_s)
    }

    /// Why nothing is measured over a span, if that is so.
    pub(crate) fn damage_within(&self, span_s: [f64; 2]) -> Option<Reason> {
        self.within(span_s).map(|it| it.reason).find(|reason| reason.is_damage())
    }

    /// How many stretches have that reason, and how long they are together.
    pub(crate) fn total(&self, reason: Reason) -> (usize, f64) {
        let stretches = self.left_out.iter().filter(|it| it.reason == reason);
        (stretches.clone().count(), stretches.map(|it| it.span_s[1] - it.span_s[0]).sum())
    }

    /// Sentences on what was repaired and left out. Empty if there was nothing.
    pub(crate) fn artefacts_in_words(&self) -> String {
        let counted = |count: usize, [one, many]: [&str; 2]| {
            format!("{count} {}", if count == 1 { one } else { many })
        };
        let kinds = [
            (Reason::Knock, ["knock", "knocks"]),
            (Reason::DropOut, ["drop-out", "drop-outs"]),
            (
                Reason::Spike,
                ["long spike or cluster of spikes", "long spikes or clusters of spikes"],
            ),
            (Reason::Stimuli, ["train of stimuli", "trains of stimuli"]),
        ];
        let in_words = |(reason, names)| {
            let (count, length_s) = self.total(reason);
            (count > 0).then(|| format!("{} ({length_s:.1} s)", counted(count, names)))
        };
        let left_out: Vec<_> = kinds.into_iter().filter_map(in_words).collect();
        let repaired = (self.spikes_repaired > 0).then(|| {
            let spikes = counted(self.spikes_repaired, ["spike was", "spikes were"]);
            format!("{spikes} replaced by the adjacent signal.")
        });
        let bridged = (self.gaps_bridged > 0).then(|| {
            let gaps = counted(self.gaps_bridged, ["short gap", "short gaps"]);
            format!(
                "The adjacent signal stands in for {gaps} ({} s in all).",
                crate::figure(self.bridged_s)
            )
        });
        let left_out = (!left_out.is_empty())
            .then(|| format!("The windows that touch {} were left out.", left_out.join(" and ")));
        repaired.into_iter().chain(bridged).chain(left_out).collect::<Vec<_>>().join(" ")
    }

    pub(crate) fn scaled(mut self, scale: f64) -> Self {
        self.heartbeat.iter_mut().for_each(|heartbeat| heartbeat.rms *= scale);
        self.hum.iter_mut().for_each(|hum| hum.rms *= scale);
        self.least_step.iter_mut().for_each(|step| *step *= scale);
        self.rest_spectrum.iter_mut().for_each(|power| *power *= (scale * scale) as f32);
        self
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn stretches_stay_in_order_and_never_overlap() {
        let mut review = Review::default();
        let added = [
            ([5.0, 6.0], Reason::Knock),
            ([1.0, 2.0], Reason::DropOut),
            ([2.0, 3.0], Reason::DropOut),
            ([0.0, 8.0], Reason::Weak),
            ([5.2, 5.4], Reason::Spike),
        ];
        added
            .into_iter()
            .for_each(|(span_s, reason)| review.leave_out(LeftOut::new(span_s, reason)));
        let wanted = [
            ([0.0, 1.0], Reason::Weak),
            ([1.0, 3.0], Reason::DropOut),
            ([3.0, 5.0], Reason::Weak),
            ([5.0, 6.0], Reason::Knock),
            ([6.0, 8.0], Reason::Weak),
        ];
        assert_eq!(review.left_out, wanted.map(|(span_s, reason)| LeftOut::new(span_s, reason)));
    }
}
