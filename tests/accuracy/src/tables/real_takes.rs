//! How real people's takes are built up, against their labels.

use myobench_reference::mean;

use crate::people::{RealTake, TAKES};
use crate::table::{Table, how_many};
use crate::trial::Measured;

struct Check {
    name: &'static str,
    applies: fn(&RealTake) -> bool,
    holds: fn(&RealTake, &Measured) -> bool,
}

const CHECKS: [Check; 4] = [
    Check {
        name: "Holds that are fitted as one, over 85 % of their length",
        applies: |take| take.label("kind") == "hold",
        holds: is_whole,
    },
    Check {
        name: "Holds whose fatigue index is within 4 points of the reference",
        applies: |take| take.label("kind") == "hold" && take.number("fatigue_index").is_finite(),
        holds: |take, got| {
            let index = got.figure("/channels/0/fatigue/fatigue_index");
            (index - take.number("fatigue_index")).abs() < 0.04
        },
    },
    Check {
        name: "Sets of repetitions that are counted within 10 %, or within one",
        applies: |take| take.label("kind") == "repetitions",
        holds: |take, got| {
            let count = take.number("count");
            (got.figure("/channels/0/repetitions/count") - count).abs() <= (0.1 * count).max(1.0)
        },
    },
    Check {
        name: "Takes of three MVCs whose sets are found, to 3 s",
        applies: |take| take.label("kind") == "sets",
        holds: has_its_sets,
    },
];

fn is_whole(take: &RealTake, got: &Measured) -> bool {
    let [from_s, to_s] = take.spans_s()[0];
    let frames =
        got.column("frames", "time_s").into_iter().zip(got.cells_of(1, "frames", "left_out"));
    let inside = frames.filter(|(time_s, _)| (from_s + 1.0..to_s - 1.0).contains(time_s));
    mean(inside.map(|(_, reason)| u8::from(reason.is_empty()))) > 0.85
        && got.of_channels("repetitions")[0].is_null()
}

fn has_its_sets(take: &RealTake, got: &Measured) -> bool {
    let spans_s = take.spans_s();
    let edge_s =
        |set: usize, end: usize| got.figure(&format!("/channels/0/sets/{set}/span_s/{end}"));
    let is_found = |(set, span_s): (usize, &[f64; 2])| {
        (0..2).all(|end| (edge_s(set, end) - span_s[end]).abs() < 3.0)
    };
    spans_s.iter().enumerate().all(is_found) && edge_s(spans_s.len(), 0).is_nan()
}

impl Check {
    /// Of each take that it applies to. Pass 0 is the review, and 1 the live pass.
    fn outcomes(&self, takes: &[RealTake], pass: usize) -> Vec<bool> {
        let judged = takes.iter().filter(|take| (self.applies)(take));
        judged.map(|take| (self.holds)(take, &take.results[pass])).collect()
    }
}

pub fn table() -> Option<Table> {
    let takes = TAKES.as_ref()?;
    let mut table = Table::new(&["Takes", "Right", "without the review"]);
    for check in &CHECKS {
        let [reviewed, live] = [0, 1].map(|pass| how_many(check.outcomes(takes, pass)));
        table.row(&[&check.name, &reviewed, &live]);
    }
    let [whole, index, counted, sets] = CHECKS.map(|check| how_many(check.outcomes(takes, 0)));
    table.headline = Some(format!(
        "On [real people's takes](#real-people), {whole} holds are fitted whole, and {index} have a \
         fatigue index within 4 points of an independent reference. Repetitions are counted within \
         10 % in {counted} takes, and sets are found in {sets}."
    ));
    Some(table)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A label can be unsure, so one take of each kind may miss.
    #[test]
    fn real_takes_come_out_right_and_the_review_does_no_harm() {
        let Some(takes) = TAKES.as_ref() else { return };
        for check in &CHECKS {
            let outcomes = [0, 1].map(|pass| check.outcomes(takes, pass));
            let [missed, missed_live] =
                outcomes.each_ref().map(|it| it.iter().filter(|is_right| !**is_right).count());
            assert!(
                outcomes[0].len() >= 3 && missed <= missed_live.min(1),
                "{}: {outcomes:?}",
                check.name
            );
        }
    }
}
