//! A take's sets, and what is in none of them.

use crate::{ChannelSummary, Reason, SetKind, SetSummary};

impl SetSummary {
    /// Such as "hold" or "10 repetitions".
    pub fn title(&self) -> String {
        match (self.kind, &self.repetitions) {
            (SetKind::Repetitions, Some(repetitions)) => {
                format!("{} repetitions", repetitions.count)
            }
            (SetKind::Brief, _) => "brief contraction".into(),
            (kind, _) => kind.name().into(),
        }
    }

    /// What and when it was, and its main figures.
    pub fn in_words(&self) -> String {
        let [from_s, to_s] = self.span_s;
        let fatigue = self.fatigue.as_ref().filter(|_| self.kind != SetKind::Brief);
        let figures = [
            self.mean_mdf_hz.map(|hz| format!("mean MDF {hz:.1} Hz")),
            self.mdf_share_of_start.map(|share| format!("{:.0} % of the start", 100.0 * share)),
            fatigue.map(|fatigue| format!("fatigue index {}", fatigue.index_text())),
        ];
        let head = format!("{} from {from_s:.1} to {to_s:.1} s", self.title());
        [head].into_iter().chain(figures.into_iter().flatten()).collect::<Vec<_>>().join(", ")
    }
}

impl ChannelSummary {
    /// Which of several sets the finding is about, to go before it.
    pub(super) fn headline_in_words(&self) -> Option<String> {
        let count = Some(self.sets.len()).filter(|&count| count > 1)?;
        let mut headline = self.sets.iter().zip(1..).filter(|(set, _)| set.is_headline);
        Some(match (headline.next()?, headline.next()) {
            ((set, number), None) => format!("Set {number} of {count} ({}): ", set.title()),
            _ => format!("Across {count} short sets: "),
        })
    }

    /// All that is in no trend, with its seconds. `None` if that is nothing.
    pub fn left_out_in_words(&self) -> Option<String> {
        let part =
            |(reason, seconds): (&Reason, &f64)| format!("{} {seconds:.1} s", reason.in_words());
        let parts: Vec<_> = self.left_out_s.iter().map(part).collect();
        (!parts.is_empty()).then(|| parts.join(", "))
    }
}

impl Reason {
    fn in_words(self) -> &'static str {
        match self {
            Self::Rest => "rest",
            Self::Edge => "edges of bursts",
            Self::Twitch => "twitches",
            Self::OutsideSpan => "outside the span",
            Self::NoSignal => "no signal",
            Self::Hum => "hum",
            Self::Weak => "weak ends and lapses",
            Self::MissingSamples => "missing samples",
            Self::DropOut => "drop-outs",
            Self::Spike => "spikes",
            Self::Knock => "knocks",
            Self::Stimuli => "stimuli",
        }
    }
}
