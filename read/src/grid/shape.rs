//! Notices a table that lies the wrong way: with time along its rows, or from its end to its start.

use super::source::{Heading, Rows};
use super::survey::Survey;
use crate::error::{Result, refuse, require};
use crate::limits::MOST_CHANNELS;
use crate::role::Role;

/// Fewer columns would make too short a trial.
const LEAST_COLUMNS: usize = 32;
const ROWS_EXAMINED: usize = 2048;

/// Refuses more channels than the limit. Each may have a clock beside it.
pub fn check_width(headings: &[Heading], surveys: &[Survey]) -> Result<()> {
    let is_channel = |(heading, survey): &(&Heading, &Survey)| {
        survey.count > 0 && !matches!(survey.role(heading), Some(Role::Time | Role::Counter))
    };
    let channels = headings.iter().zip(surveys).filter(is_channel).count();
    require!(
        channels <= MOST_CHANNELS,
        PastLimit,
        "it has {channels} channels, and the limit is {MOST_CHANNELS}. If it holds a trial in each row, transpose it"
    );
    Ok(())
}

/// Refuses rows that are sorted newest first. No rate mends that: fatigue would read as recovery.
pub fn check_order(headings: &[Heading], surveys: &[Survey], roles: &[Option<Role>]) -> Result<()> {
    let rises = |role| {
        surveys.iter().zip(roles).any(|(survey, &own)| own == Some(role) && survey.runs_up())
    };
    // Rows are often numbered anew after they were sorted, so a counter does not vouch for a clock.
    let is_backward = |&column: &usize| {
        let is_clock = roles[column] == Some(Role::Time) || surveys[column].has_fractions;
        surveys[column].runs_down(roles[column]) && (is_clock || !rises(Role::Counter))
    };
    match (0..roles.len()).find(is_backward).filter(|_| !rises(Role::Time)) {
        Some(column) => refuse!(
            Malformed,
            "time runs backward in {:?}, so the newest row comes first. Sort the rows from oldest \
             to newest, or remove that column if it only counts down",
            headings[column].name_at(column)
        ),
        None => Ok(()),
    }
}

/// Says so if the rows seem to be trials. `columns` are those that may be signals.
pub fn doubt(rows: &mut dyn Rows, columns: &[usize]) -> Result<Option<String>> {
    if columns.len() < LEAST_COLUMNS {
        return Ok(None);
    }
    let squared_distance = |a: &[f64], b: &[f64]| -> f64 {
        a.iter().zip(b).map(|(a, b)| (a - b).powi(2)).filter(|it| it.is_finite()).sum()
    };
    // Squared differences between neighbours in a row, and between cells 1 and 2 rows apart.
    let mut across = 0.0;
    let mut down = [0.0; 2];
    let mut above = [Vec::new(), Vec::new()];
    let examined = rows.first(ROWS_EXAMINED)?;
    let count = examined.len();
    for (_, values) in examined {
        let row: Vec<_> = columns.iter().map(|&column| values[column]).collect();
        across += squared_distance(&row, &row[1..]);
        for (sum, earlier) in down.iter_mut().zip(&above) {
            *sum += squared_distance(&row, earlier);
        }
        above.swap(0, 1);
        above[0] = row;
    }
    // Samples are like their neighbours in time, and less like the next but one. Trials are all
    // equally unlike. An electrode grid is smooth in both directions.
    let rows_are_unrelated = down[1] < 1.2 * down[0];
    let runs_along_rows = rows_are_unrelated && 2.0 * across < down[0];
    Ok((count < columns.len() || runs_along_rows).then(|| {
        format!(
            "The table seems to hold a trial in each row, with time along its {} columns",
            columns.len()
        )
    }))
}
