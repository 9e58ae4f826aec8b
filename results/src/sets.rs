//! The parts of a take, which long pauses divide.

use serde::{Deserialize, Serialize};

use crate::median;
use crate::time::tidy_s;

/// A pause of 8 s is about this long between the flanks of its contractions.
const LEAST_PAUSE_S: f64 = 7.0;
/// Among repetitions whose own pauses are nearly as long, it must be this many times theirs.
const OVER_USUAL_PAUSE: f64 = 1.5;

/// What a set consists of.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum SetKind {
    /// One sustained contraction.
    #[default]
    Hold,
    /// Several contractions, with short pauses or none.
    Repetitions,
    /// One contraction of under [`Self::SHORTEST_HOLD_S`], such as an MVC or a probe.
    Brief,
}

impl SetKind {
    /// A shorter contraction is brief.
    pub const SHORTEST_HOLD_S: f64 = 10.0;

    /// Of a set with so many contractions in so many seconds.
    pub fn of(contractions: usize, length_s: f64) -> Self {
        match contractions {
            2.. => Self::Repetitions,
            _ if length_s < Self::SHORTEST_HOLD_S => Self::Brief,
            _ => Self::Hold,
        }
    }

    /// The name that results hold.
    pub fn name(self) -> &'static str {
        match self {
            Self::Hold => "hold",
            Self::Repetitions => "repetitions",
            Self::Brief => "brief",
        }
    }
}

/// What the user says that the sets of a take are. A brief contraction stays one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Structure {
    /// Each is told from its level.
    #[default]
    Auto,
    /// Holds, whatever their level does.
    Hold,
    /// Repetitions, however faint their rhythm.
    Repetitions,
}

/// A set as the review found it.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SetFound {
    /// What it consists of.
    pub kind: SetKind,
    /// Its start and its end, without a weak lead-in or tail.
    pub span_s: [f64; 2],
}

impl SetFound {
    /// Times are kept to the microsecond.
    pub fn new(kind: SetKind, span_s: [f64; 2]) -> Self {
        Self { kind, span_s: span_s.map(tidy_s) }
    }
}

/// Where the repetitions of every muscle come from, in place of its own signal.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum SharedRepetitions {
    /// Those of the channel with this number.
    Channel(u32),
    /// The start and the end of each, in order and without overlap.
    Table(Vec<[f64; 2]>),
}

/// Divides `contractions`, which are in order, where a pause is long enough to end a set.
#[doc(hidden)]
pub fn group_into_sets<T>(
    contractions: &[T],
    span_s: impl Fn(&T) -> [f64; 2],
) -> impl Iterator<Item = &[T]> {
    let pause_s = move |one: &T, next: &T| span_s(next)[0] - span_s(one)[1];
    let usual_s = median(contractions.array_windows().map(|[one, next]| pause_s(one, next)));
    let usual_s = usual_s.filter(|&usual_s| usual_s < LEAST_PAUSE_S).unwrap_or(0.0);
    let least_s = LEAST_PAUSE_S.max(OVER_USUAL_PAUSE * usual_s);
    contractions.chunk_by(move |one, next| pause_s(one, next) < least_s)
}

#[cfg(test)]
mod tests {
    use super::group_into_sets;

    fn sizes(pauses_s: &[f64]) -> Vec<usize> {
        let mut spans_s = vec![[0.0, 3.0]];
        for pause_s in pauses_s {
            let start_s = spans_s[spans_s.len() - 1][1] + pause_s;
            spans_s.push([start_s, start_s + 3.0]);
        }
        group_into_sets(&spans_s, |it| *it).map(<[_]>::len).collect()
    }

    #[test]
    fn long_pauses_divide_but_a_slow_pace_that_varies_does_not() {
        assert_eq!(sizes(&[1.0, 1.0, 8.0, 1.0]), [3, 2]);
        assert_eq!(sizes(&[9.0, 8.0]), [1, 1, 1]);
        assert_eq!(sizes(&[6.0, 6.5, 7.5, 6.0, 30.0, 6.2]), [5, 2]);
    }
}
