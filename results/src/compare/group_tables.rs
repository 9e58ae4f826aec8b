//! The tables of statistics over people. A measure is named by its column in `summary.csv`.

use super::cells::{Cells, count, number, text};
use super::groups::{Group, Muscle};
use super::measures::Measure;
use crate::report::overlay::Scale;
use crate::stats::Spread;

pub(super) const GROUP_COLUMNS: &str = "name,condition,measure,n,mean,sd,icc,icc_ci95_low,\
    icc_ci95_high,icc_n,icc_trials,sem,smallest_detectable_change,mean_ci95_low,mean_ci95_high";
pub(super) const DIFFERENCE_COLUMNS: &str =
    "name,condition,minus_condition,measure,n,mean,sd,mean_ci95_low,mean_ci95_high,p";
pub(super) const TRIAL_COLUMNS: &str =
    "name,condition,measure,participant,trial,take,order,value,share_of_first";
pub(super) const COURSE_COLUMNS: &str =
    "name,condition,measure,percent_of_time,n,mean,sd,mean_ci95_low,mean_ci95_high";

fn whose(muscle: &Muscle, group: &Group, measure: &str) -> Cells {
    vec![text("name", &muscle.name), text("condition", group.condition), text("measure", measure)]
}

fn spread_cells(spread: Spread) -> Cells {
    let interval = spread.ci95();
    vec![
        count("n", spread.count),
        number("mean", Some(spread.mean)),
        number("sd", spread.sd),
        number("mean_ci95_low", interval.map(|[low, _]| low)),
        number("mean_ci95_high", interval.map(|[_, high]| high)),
    ]
}

pub(super) fn groups(muscle: &Muscle) -> Vec<Cells> {
    let row = |group: &Group, measure: &Measure| {
        let mut cells = whose(muscle, group, measure.column);
        cells.extend(spread_cells(group.spread(measure)?));
        if let Some(found) = group.repeatability(measure) {
            cells.extend([
                number("icc", Some(found.icc)),
                number("icc_ci95_low", found.icc_ci95.map(|[low, _]| low)),
                number("icc_ci95_high", found.icc_ci95.map(|[_, high]| high)),
                count("icc_n", found.people),
                count("icc_trials", found.trials),
                number("sem", Some(found.sem)),
                number("smallest_detectable_change", Some(found.detectable_change())),
            ]);
        }
        Some(cells)
    };
    let of_group = |group| muscle.measures().filter_map(move |measure| row(group, measure));
    muscle.groups.iter().flat_map(of_group).collect()
}

pub(super) fn differences(muscle: &Muscle) -> Vec<Cells> {
    let row = |[later, earlier]: [&Group; 2], measure: &Measure| {
        let difference = later.minus(earlier, measure)?;
        let more = vec![text("minus_condition", earlier.condition), number("p", difference.p())];
        Some([whose(muscle, later, measure.column), spread_cells(difference), more].concat())
    };
    let of_pair = |pair| muscle.measures().filter_map(move |measure| row(pair, measure));
    muscle.pairs().flat_map(of_pair).collect()
}

/// Of the people who repeated a condition.
pub(super) fn trials(muscle: &Muscle) -> Vec<Cells> {
    let mut rows = Vec::new();
    for group in &muscle.groups {
        for measure in muscle.measures().filter(|measure| measure.is_size) {
            for person in group.people.iter().filter(|person| person.trials.len() > 1) {
                rows.extend(person.trials.iter().enumerate().filter_map(|(place, member)| {
                    let member = member.as_ref()?;
                    let trial = member.take.trial();
                    let own = vec![
                        text("participant", trial.participant.trim()),
                        number("trial", trial.number.map(f64::from)),
                        count("take", member.take.number),
                        count("order", place + 1),
                        number("value", Some(member.value(measure)?)),
                        number("share_of_first", person.share_of_first(measure, place)),
                    ];
                    Some([whose(muscle, group, measure.column), own].concat())
                }));
            }
        }
    }
    rows
}

pub(super) fn courses(muscle: &Muscle) -> Vec<Cells> {
    let scales = [("mdf_hz", Scale::Hertz), ("mdf_percent_of_initial", Scale::PercentOfInitial)];
    let mut rows = Vec::new();
    for group in &muscle.groups {
        for (measure, scale) in scales {
            rows.extend(group.course(scale).into_iter().map(|(percent, spread)| {
                let time = vec![number("percent_of_time", Some(percent))];
                [whose(muscle, group, measure), time, spread_cells(spread)].concat()
            }));
        }
    }
    rows
}
