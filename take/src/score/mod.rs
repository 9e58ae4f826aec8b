//! Scores a meter on any track that carries a reference tone.

mod answers;
mod card;
mod chain;
mod edges;
mod heard;
mod noise;
mod offset;
mod onsets;

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use myobench_results::{Agreement, Level};
use myobench_review::threads::on_all_cores;

use answers::Readings;
pub(crate) use answers::{medians_in, onsets_in};
pub use card::{FILES, Scorecard};
use heard::Heard;
use offset::{Offset, Origin};
pub(crate) use onsets::{OnsetScore, onset_error_dots};

use crate::error::{About, unsuitable};
use crate::file::{Analysis, Recording, Reference, Source};
use crate::{Cancel, Destination, Error, Result, Staging};

/// A meter gets this long to settle, at the start and after a step.
pub(crate) const SETTLING_S: f64 = 5.0;
/// But no more than this share of a short track.
const MOST_SETTLING_SHARE: f64 = 0.25;

/// What to score.
#[derive(Clone)]
pub struct Scoring {
    /// The signal's channel, by number or name.
    pub channel: String,
    /// The tone's.
    pub reference: String,
    /// Another meter's table or results folder, in place of Myobench's own readings.
    pub answers: Option<PathBuf>,
    /// Where on the track that meter's clock read zero, if that is known.
    pub offset_s: Option<f64>,
    /// The track as it was played, if the one that is scored was recorded through a chain.
    pub played: Option<PathBuf>,
    /// Once this is set, the work soon ends with [`Error::Cancelled`].
    pub cancel: Arc<AtomicBool>,
}

impl Default for Scoring {
    fn default() -> Self {
        Self {
            channel: "1".into(),
            reference: "2".into(),
            answers: None,
            offset_s: None,
            played: None,
            cancel: Arc::default(),
        }
    }
}

impl Scoring {
    /// Writes the scorecard's files.
    pub fn run(&self, track: Recording, destination: &Destination) -> Result<Scorecard> {
        let staging = Staging::new(destination, &FILES)?;
        let others = [&self.answers, &self.played].into_iter().flatten().map(PathBuf::as_path);
        if [track.path()].into_iter().chain(others).any(|input| staging.would_replace(input)) {
            return Err(Error::ReplacesInput);
        } else if myobench_results::internal::holds_results(&destination.folder) {
            let folder = destination.folder.display();
            return Err(unsuitable(format!(
                "{folder} holds a take's results, whose report would be lost"
            )));
        }
        let mut card = self.score(track)?;
        if let Some(path) = &self.played {
            let source = Source { path: path.clone(), hints: Default::default() };
            let plain = Self { cancel: self.cancel.clone(), ..Self::default() };
            let played = plain.score(Recording::File(&source));
            card.compare_with(&played.about(|| format!("the played track {}", path.display()))?);
        }
        card.write(&staging.path())?;
        staging.commit()?;
        Ok(card)
    }

    fn score(&self, track: Recording) -> Result<Scorecard> {
        let read = |path: &PathBuf| {
            Readings::at(path).about(|| format!("the answers in {}", path.display()))
        };
        let given = self.answers.as_ref().map(read).transpose()?;
        let heard = Heard::of(track, self, Cancel(Some(&self.cancel)))?;
        let mut warnings = heard.warnings.clone();
        let (readings, offset) = match given {
            Some(readings) => {
                let offset = Offset::of(&readings, &heard, self.offset_s)?;
                warnings.extend(offset.warning());
                (readings.later_by(offset.seconds), Some(offset))
            }
            None => (self.own_readings(track, &mut warnings)?, None),
        };

        let [from_s, to_s] = heard.span_s;
        let start_s = offset.map_or(0.0, |offset| offset.seconds);
        // Myobench's windows have nothing to settle.
        let settling_s =
            offset.map_or(0.0, |_| SETTLING_S.min(MOST_SETTLING_SHARE * (to_s - from_s)));
        let is_scored = |point: &&[f64; 2]| {
            point[0] >= from_s.max(start_s) + settling_s && heard.truth.at(point[0]).is_some()
        };
        let scored: Vec<_> = readings.medians.iter().filter(is_scored).copied().collect();
        let mut agreement: Option<Agreement> = heard.truth.agreement(&scored);
        if let Some(agreement) = agreement
            .as_mut()
            .filter(|_| offset.is_some_and(|offset| offset.origin == Origin::Course))
        {
            [agreement.lag_s, agreement.lag_margin_s] = [None; 2];
        }
        let true_onsets_s: Vec<_> =
            heard.onsets_s.iter().copied().filter(|&onset_s| onset_s >= start_s).collect();
        let onsets = readings.onsets_s.as_ref().filter(|_| !true_onsets_s.is_empty());
        let onsets = onsets.map(|onsets_s| OnsetScore::of(&true_onsets_s, onsets_s));
        if agreement.is_none() && onsets.is_none() {
            return Err(unsuitable(match readings.medians.first().zip(readings.medians.last()) {
                Some((first, last)) => format!(
                    "the readings run from {:.1} to {:.1} s, and none can be scored while the reference \
                     sounds, from {from_s:.1} to {to_s:.1} s",
                    first[0], last[0]
                ),
                None if offset.is_some() => {
                    "the answers have no MDF, so they are onsets, but the track has no bursts"
                        .into()
                }
                None => "its signal is silent, or shorter than a window".into(),
            }));
        }
        Ok(Scorecard {
            noise: heard.noise.of_readings(&scored, &heard.truth),
            by_frequency: chain::by_frequency(&scored, &heard),
            heard,
            readings,
            scored,
            offset,
            agreement,
            onsets,
            warnings,
        })
    }

    /// What `analyze` finds with its default settings.
    fn own_readings(&self, track: Recording, warnings: &mut Vec<String>) -> Result<Readings> {
        let analysis = Analysis {
            channels: vec![self.channel.clone()],
            reference: Reference::Channel(self.reference.clone()),
            cancel: self.cancel.clone(),
            ..Analysis::default()
        };
        let take = on_all_cores(|| analysis.record(track, &|_| {})?.reviewed(analysis.cancel()))??;
        let found = take.summary().channels.into_iter().flat_map(|channel| channel.warnings);
        for warning in found.filter(|warning| warning.level > Level::Note) {
            if !warnings.contains(&warning.message) {
                warnings.push(warning.message);
            }
        }
        Ok(Readings::of_take("Myobench", &take))
    }
}
