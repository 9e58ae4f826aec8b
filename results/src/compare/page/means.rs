//! A muscle's statistics over people.

use crate::compare::counted;
use crate::compare::differences::listed;
use crate::compare::figure::{self, MOST_CONDITIONS};
use crate::compare::groups::{Group, Muscle};
use crate::compare::measures::{ENDURANCE, FATIGUE_INDEX, Measure};
use crate::report::Page;
use crate::stats::Spread;

/// So many fit side by side on a sheet of paper.
const CONDITIONS_PER_TABLE: usize = 4;
/// Further conditions and trials are in the files only.
const MOST_TABLES: usize = 6;
const MOST_LATER_TRIALS: usize = 4;
const CAPTION: &str = "Left: a dot for each person, with a line through their conditions, and the \
    mean ± SD beside. Right: the mean course of median frequency, ± SD over people.";

fn shown<'a>(muscle: &'a Muscle) -> impl Iterator<Item = &'static Measure> + 'a {
    muscle.measures().filter(|measure| measure.is_shown)
}

fn dash() -> String {
    "–".into()
}

pub(super) fn of_muscle(page: &mut Page, muscle: &Muscle) {
    means(page, muscle);
    lower_bounds(page, muscle);
    if muscle.has(muscle.lead()) {
        let cut = format!(" Only the first {MOST_CONDITIONS} conditions are drawn.");
        let cut = if muscle.groups.len() > MOST_CONDITIONS { &cut } else { "" };
        page.picture(&figure::for_the_page(muscle), &format!("{CAPTION}{cut}"));
    }
    let is_long = muscle.groups.len() > 3;
    muscle
        .pairs()
        .take(MOST_TABLES * CONDITIONS_PER_TABLE)
        .for_each(|pair| difference(page, muscle, pair, is_long));
    for group in muscle.groups.iter().take(MOST_TABLES * CONDITIONS_PER_TABLE) {
        repeated_trials(page, muscle, group, muscle.groups.len() > 2);
    }
}

fn means(page: &mut Page, muscle: &Muscle) {
    for groups in muscle.groups.chunks(CONDITIONS_PER_TABLE).take(MOST_TABLES) {
        let heading = |group: &Group| match (group.condition, muscle.groups.len()) {
            ("", 1) => format!("All (n\u{a0}=\u{a0}{})", group.people.len()),
            _ => format!("{} (n\u{a0}=\u{a0}{})", group.title(), group.people.len()),
        };
        let headings: Vec<_> = groups.iter().map(heading).collect();
        let header: Vec<_> = ["Mean ± SD over people"]
            .into_iter()
            .chain(headings.iter().map(String::as_str))
            .collect();
        let row = |measure: &Measure| {
            let cells = groups.iter().map(|group| match group.spread(measure) {
                Some(spread) if spread.count == group.people.len() => measure.mean_and_sd(spread),
                Some(spread) => format!("{} (n = {})", measure.mean_and_sd(spread), spread.count),
                None => dash(),
            });
            [muscle.label(measure)].into_iter().chain(cells).collect()
        };
        page.table("", &header, shown(muscle).map(row));
    }
    if muscle.groups.len() > MOST_TABLES * CONDITIONS_PER_TABLE {
        page.note("groups.csv has the other conditions.");
    }
}

fn lower_bounds(page: &mut Page, muscle: &Muscle) {
    let takes = muscle.members.iter().map(|member| member.take);
    let stopped = takes.filter(|take| take.summary.hold.is_some_and(|hold| !hold.has_failed));
    let mut numbers: Vec<_> = stopped.map(|take| take.number).collect();
    numbers.sort_unstable();
    if !numbers.is_empty() && muscle.has(&ENDURANCE) {
        page.note(&format!(
            "The mean endurance is a lower bound, since {} ended before task failure.",
            listed(&numbers)
        ));
    }
}

fn difference(page: &mut Page, muscle: &Muscle, [later, earlier]: [&Group; 2], is_long: bool) {
    let row = |measure: &Measure| {
        let difference = later.minus(earlier, measure)?;
        let [low, high] = difference.ci95()?;
        let [mean, low, high] = measure.figures([difference.mean, low, high]);
        let p = difference.p().map_or_else(dash, |p| match p < 0.001 {
            true => "< 0.001".into(),
            false => format!("{p:.3}"),
        });
        Some(vec![
            label_of_change(muscle, measure),
            difference.count.to_string(),
            mean,
            format!("{low} to {high}"),
            p,
        ])
    };
    let rows: Vec<_> = shown(muscle).filter_map(row).collect();
    if !rows.is_empty() {
        let title = format!("“{}” minus “{}”, within people", later.title(), earlier.title());
        let header = ["Measure", "n", "Mean difference", "95 % interval", "p"];
        page.fold(&title, is_long, |page| page.table("", &header, rows));
    }
}

/// A change of a percentage is in points.
fn label_of_change(muscle: &Muscle, measure: &Measure) -> String {
    match *measure == FATIGUE_INDEX {
        true => format!("{} (points)", measure.title),
        false => muscle.label(measure),
    }
}

fn repeated_trials(page: &mut Page, muscle: &Muscle, group: &Group, is_long: bool) {
    let agreement = |measure: &Measure| {
        let found = group.repeatability(measure)?;
        let interval =
            found.icc_ci95.map_or_else(dash, |[low, high]| format!("{low:.2} to {high:.2}"));
        let [sem, change] = measure.figures([found.sem, found.detectable_change()]);
        let table = format!("{} × {}", found.people, found.trials);
        Some(vec![
            label_of_change(muscle, measure),
            table,
            format!("{:.2}", found.icc),
            interval,
            sem,
            change,
        ])
    };
    let agreements: Vec<_> = shown(muscle).filter_map(agreement).collect();

    let trials = group.people.iter().map(|person| person.trials.len()).max().unwrap_or(0);
    let later = 1..trials.min(1 + MOST_LATER_TRIALS);
    let shares = |measure: &Measure| {
        let at = |place| {
            Spread::of(
                group.people.iter().filter_map(|person| person.share_of_first(measure, place)),
            )
        };
        let spreads: Vec<_> = later.clone().map(at).collect();
        spreads.iter().flatten().next()?;
        let cell = |spread: Spread| {
            format!("{} (n = {})", FATIGUE_INDEX.mean_and_sd(spread), spread.count)
        };
        let cells = spreads.into_iter().map(|spread| spread.map_or_else(dash, cell));
        Some([muscle.label(measure)].into_iter().chain(cells).collect())
    };
    let shares: Vec<Vec<_>> = shown(muscle).filter_map(shares).collect();
    if agreements.is_empty() && shares.is_empty() {
        return;
    }
    let title = match group.condition {
        "" => "Repeated trials".into(),
        _ => format!("Repeated trials of “{}”", group.title()),
    };
    page.fold(&title, is_long, |page| {
        if !agreements.is_empty() {
            let header = [
                "Measure",
                "People × trials",
                "ICC(2,1)",
                "95 % interval",
                "SEM",
                "Smallest detectable change",
            ];
            page.table("", &header, agreements);
        }
        if !shares.is_empty() {
            let headings: Vec<_> = later
                .clone()
                .map(|place| ["Second", "Third", "Fourth", "Fifth"][place - 1])
                .collect();
            page.table(
                "",
                &[&["In % of each person's first trial"], &headings[..]].concat(),
                shares,
            );
        }
        if trials > later.end {
            page.note(&format!(
                "trials.csv has {}.",
                counted(trials - later.end, "more trial", "more trials")
            ));
        }
    });
}
