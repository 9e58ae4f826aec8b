//! Picks the likeliest sequence of beats among the matches, by Viterbi's algorithm.
//!
//! A sequence scores the evidence of its beats plus the log-probability of its intervals. A steady
//! pace thus carries it through a contraction in which no single beat could be believed.

use super::beat::SHORTEST_INTERVAL_S;
use super::template::Match;

/// A pace of 40 a minute is 1.5 s, and an ectopic beat leaves a longer gap between the usual ones.
const LONGEST_INTERVAL_S: f64 = 2.2;
/// A match stands for the beat times within about this much.
const RESOLUTION_S: f64 = 0.005;
/// The log of an interval departs from the pace by a Laplace distribution: a narrow one for sinus
/// rhythm, and now and then a wide one. Each has a share of the intervals, and a scale.
const DEPARTURES: [(f64, f64); 2] = [(0.8, 0.035), (0.2, 0.3)];
/// The pace follows each interval by this share.
const PACE_WEIGHT: f64 = 0.4;
/// The log-probability of taking up the beat anew, after losing it.
const RESTART: f64 = -4.0;

/// Beats that follow each other without a gap.
pub(super) type Run = Vec<Match>;

pub(super) struct Rhythm {
    pub runs: Vec<Run>,
    /// The log-likelihood ratio of these beats against none, with any reward.
    pub evidence: f64,
}

/// The best sequence that ends in one match, coming from one other or from a gap.
#[derive(Clone, Copy)]
struct Ending {
    last: usize,
    score: f64,
    /// The running mean of the log of the interval. A run's first beat has none.
    pace: Option<f64>,
    previous: Option<usize>,
}

impl Rhythm {
    /// Once a heart is known to be there, a `reward_per_s` for unbroken rhythm says so.
    pub fn follow(matches: &[Match], reward_per_s: f64) -> Self {
        let departures = DEPARTURES.map(|(share, scale)| ((share / (2.0 * scale)).ln(), scale));
        let any_pace = -(LONGEST_INTERVAL_S / SHORTEST_INTERVAL_S).ln().ln();
        let log_shortest = SHORTEST_INTERVAL_S.ln();
        let log_density = |log_interval: f64, pace: Option<f64>| {
            let Some(pace) = pace else { return any_pace };
            let [narrow, wide] =
                departures.map(|(peak, scale)| peak - (log_interval - pace).abs() / scale);
            narrow.max(wide)
        };
        // No interval adds more than this to a score, besides the evidence of its beat.
        let most_for_interval = |pace: Option<f64>| {
            let most_density = pace.map_or(any_pace, |pace| log_density(pace, Some(pace)));
            most_density - log_shortest + reward_per_s * LONGEST_INTERVAL_S
        };
        // The matches with an ending that may be worth continuing. In noise there are few.
        let mut promising: Vec<usize> = Vec::new();
        let mut endings: Vec<Ending> = Vec::new();
        // The endings of match `i` are those from `firsts[i]` to `firsts[i + 1]`.
        let mut firsts = vec![0];
        // The matches before `far` are far enough back to precede this one; `best` is their best.
        let mut far = 0;
        let mut best: Option<usize> = None;
        for (last, this) in matches.iter().enumerate() {
            let interval_from = |earlier: usize| this.beat.time_s - matches[earlier].beat.time_s;
            while interval_from(far) >= SHORTEST_INTERVAL_S {
                best = best_of(&endings, best.into_iter().chain(firsts[far]..firsts[far + 1]));
                far += 1;
            }
            let gain = f64::from(this.evidence) + RESOLUTION_S.ln();
            let anew = best.map_or(0.0, |it| endings[it].score) + RESTART;
            endings.push(Ending { last, score: anew + gain, pace: None, previous: best });
            let far_enough = promising.iter().copied().rev().skip_while(|&it| it >= far);
            for earlier in far_enough.take_while(|&it| interval_from(it) < LONGEST_INTERVAL_S) {
                let interval_s = interval_from(earlier);
                let log_interval = interval_s.ln();
                let continued = (firsts[earlier]..firsts[earlier + 1]).map(|it| {
                    (it, endings[it].score + log_density(log_interval, endings[it].pace))
                });
                let Some((previous, score)) = continued.max_by(|a, b| a.1.total_cmp(&b.1)) else {
                    continue;
                };
                // The density of the interval is that of its log, divided by the interval.
                let score = score - log_interval + gain + reward_per_s * interval_s;
                let pace = endings[previous].pace.unwrap_or(log_interval);
                let pace = Some(pace + PACE_WEIGHT * (log_interval - pace));
                // An ending that is worse than starting anew can lead nowhere.
                if score > endings[firsts[last]].score {
                    endings.push(Ending { last, score, pace, previous: Some(previous) });
                }
            }
            // Starting anew only ever gets better, so what cannot beat it now never will.
            if endings[firsts[last]..]
                .iter()
                .any(|it| it.score + most_for_interval(it.pace) >= anew)
            {
                promising.push(last);
            }
            firsts.push(endings.len());
        }
        Self::trace_back(matches, &endings)
    }

    fn trace_back(matches: &[Match], endings: &[Ending]) -> Self {
        let best = best_of(endings, 0..endings.len());
        let path: Vec<usize> = std::iter::successors(best, |&it| endings[it].previous).collect();
        let mut runs: Vec<Run> = Vec::new();
        for ending in path.iter().rev().map(|&it| endings[it]) {
            match runs.last_mut() {
                Some(run) if ending.pace.is_some() => run.push(matches[ending.last]),
                _ => runs.push(vec![matches[ending.last]]),
            }
        }
        Self { runs, evidence: best.map_or(0.0, |it| endings[it].score) }
    }

    pub fn matches(&self) -> impl Iterator<Item = &Match> {
        self.runs.iter().flatten()
    }

    pub fn times_s(&self) -> impl Iterator<Item = f64> {
        self.matches().map(|it| it.beat.time_s)
    }

    pub fn longest_run(&self) -> usize {
        self.runs.iter().map(Vec::len).max().unwrap_or(0)
    }
}

/// The best of these endings, unless having no beats at all is better.
fn best_of(endings: &[Ending], among: impl Iterator<Item = usize>) -> Option<usize> {
    among
        .filter(|&it| endings[it].score > 0.0)
        .max_by(|&a, &b| endings[a].score.total_cmp(&endings[b].score))
}
