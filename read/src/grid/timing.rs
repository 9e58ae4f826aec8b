//! Gives each column its clock, and lets a rate from the user win over the file's.

use std::collections::BTreeMap;

use super::clock::{repair, without_last_zeros};
use super::rate::{self, Fault, TimeColumn, Timing, typable};
use super::source::{Header, Rows};
use super::survey::Survey;
use crate::error::{Error, RateFault, Result};
use crate::limits::{LOWEST_RATE_HZ, rates_agree};
use crate::names::full;
use crate::role::Role;

/// Steps that differ by less than this share need no closer look.
const EVEN_STEPS: f64 = 0.02;
/// Uneven stamps are held in memory, up to this many.
const MOST_STAMPS: u64 = 20_000_000;

type Found = Result<Timing, Fault>;

/// The timing of each of the `wanted` columns. One that is left out and has none gets a rate of 0.
pub fn of_columns(
    rows: &mut dyn Rows,
    header: &Header,
    surveys: &[Survey],
    roles: &[Option<Role>],
    wanted: &[usize],
    given_hz: Option<f64>,
) -> Result<Vec<Timing>> {
    let found = in_file(rows, header, surveys, roles, wanted)?;
    // The columns that cannot do without a rate: the EMG, or else whatever was measured.
    let has_emg = wanted.iter().any(|&column| roles[column].is_none());
    let is_needed = |column: usize| match roles[column] {
        None => true,
        Some(Role::Time | Role::Counter | Role::MostlyEmpty) => false,
        Some(_) => !has_emg,
    };
    let needed = || wanted.iter().zip(&found).filter(|it| is_needed(*it.0)).map(|it| it.1);
    let Some(given_hz) = given_hz else {
        if let Some(fault) = needed().find_map(|it| it.as_ref().err()) {
            return Err(refusal(fault.clone(), rows)?);
        }
        let fastest_hz = needed().flatten().map(|timing| timing.rate_hz).reduce(f64::max);
        if let Some(rate_hz) = fastest_hz.filter(|&hz| hz < LOWEST_RATE_HZ) {
            return Err(refusal(Fault::too_slow(rate_hz), rows)?);
        }
        return Ok(found.into_iter().map(Result::unwrap_or_default).collect());
    };
    let emg_hz = needed().flatten().next().map(|timing| timing.rate_hz);
    let timing = |(&column, found): (&usize, &Found)| match found {
        // A motion sensor beside the EMG keeps a clock of its own.
        Ok(own) if !is_needed(column) && emg_hz.is_some_and(|hz| !rates_agree(own.rate_hz, hz)) => {
            own.clone()
        }
        _ => {
            Timing { rate_hz: given_hz, remark: disagreement(found, given_hz), ..Timing::default() }
        }
    };
    Ok(wanted.iter().zip(&found).map(timing).collect())
}

/// What the file says against taking its rows as evenly spaced at `given_hz`.
fn disagreement(found: &Found, given_hz: f64) -> Option<String> {
    let objection = match found {
        Ok(timing) => {
            let is_within_doubt = (timing.rate_hz / given_hz - 1.0).abs() < timing.doubt;
            if !rates_agree(timing.rate_hz, given_hz) && !is_within_doubt {
                format!("it gives {} samples/s", typable(timing.rate_hz))
            } else if !timing.gaps.is_empty() {
                let missing: u64 = timing.gaps.iter().map(|gap| gap.missing).sum();
                format!("its time stamps show missing samples ({missing})")
            } else {
                timing.remark.as_ref().map(|_| "its time stamps are uneven".to_string())?
            }
        }
        Err(fault) => match fault.kind {
            RateFault::Contradictory | RateFault::BrokenClock | RateFault::Implausible => {
                fault.problem.clone()
            }
            _ => return None,
        },
    };
    Some(format!(
        "The rows were taken as evenly spaced at the given {given_hz} samples/s, but the file \
         disagrees: {objection}. Every frequency in the results scales with the rate."
    ))
}

fn refusal(fault: Fault, rows: &mut dyn Rows) -> Result<Error> {
    let Fault { kind, mut problem, row, seen_hz } = fault;
    if let Some(row) = row {
        problem = format!("{} {}: {problem}", rows.place_name(), rows.place_of(row)?);
    }
    Ok(Error::NoRate { fault: kind, problem, seen_hz })
}

fn in_file(
    rows: &mut dyn Rows,
    header: &Header,
    surveys: &[Survey],
    roles: &[Option<Role>],
    wanted: &[usize],
) -> Result<Vec<Found>> {
    let is_time = |&column: &usize| roles[column] == Some(Role::Time) && surveys[column].steps > 0;
    let is_plain =
        |&column: &usize| surveys[column].plain_role(&header.columns[column]) == Some(Role::Time);
    // A column that only seems to be a clock gives way to one that plainly is, and to the header.
    let mut clocks: Vec<_> = (0..roles.len()).filter(is_time).collect();
    clocks.retain(|&column| !surveys[column].runs_down(roles[column]));
    let has_plain = clocks.iter().any(is_plain);
    clocks.retain(|column| is_plain(column) || !has_plain);
    let stamps = read_uneven(rows, surveys, &clocks)?;

    let mut known: Vec<(Option<usize>, Vec<f64>, Found)> = Vec::new();
    let of_column = |&column: &usize| {
        let own_hz = header.columns[column].rate_hz;
        let stated_hz = own_hz.map_or_else(|| header.rates_hz.clone(), |rate_hz| vec![rate_hz]);
        // The nearest on the left, where each channel has its own.
        let clock = clocks.iter().rfind(|&&it| it <= column).or(clocks.first()).copied();
        if let Some((.., found)) = known.iter().find(|it| it.0 == clock && it.1 == stated_hz) {
            return found.clone();
        }
        let with = |rates_hz: &[f64]| match clock
            .map(|clock| by_clock(header, surveys, clock, stamps.get(&clock), rates_hz))
        {
            Some(found) if found.is_ok() || has_plain || rates_hz.is_empty() => found,
            _ => rate::from_header(rates_hz),
        };
        let found = match with(&stated_hz) {
            found if !stated_hz.is_empty() || header.mentioned_hz.is_empty() => found,
            Ok(timing) => Ok(timing.against_mentioned(&header.mentioned_hz)),
            Err(_) => with(&header.mentioned_hz),
        };
        known.push((clock, stated_hz, found.clone()));
        found
    };
    Ok(wanted.iter().map(of_column).collect())
}

fn by_clock(
    header: &Header,
    surveys: &[Survey],
    column: usize,
    stamps: Option<&Stamps>,
    stated_hz: &[f64],
) -> Found {
    let heading = &header.columns[column];
    let survey = &surveys[column];
    if stamps.is_none() && !may_be_rounded(survey) {
        let problem =
            format!("its time stamps are uneven, and past the limit of {MOST_STAMPS} such");
        return Err(Fault::new(RateFault::BrokenClock, problem));
    }
    let time = TimeColumn {
        survey,
        seconds: full::seconds_per_count(&heading.name, &heading.unit).or(survey.unix_seconds()),
        stamps: stamps.map(|it| &it.values[..]),
        garbled: stamps.map_or(0, |it| it.garbled),
    };
    let stamped_rows =
        stamps.map(|stamps| stamps.values.len() as u64).filter(|&rows| rows < survey.rows);
    time.timing(stated_hz).map(|timing| Timing { stamped_rows, ..timing })
}

/// Whether its smallest and largest steps could be the mean one, rounded down and up.
fn may_be_rounded(survey: &Survey) -> bool {
    let repeats = survey.smallest_step == 0.0 && survey.largest_step < 1.5 * survey.smallest_rise;
    let stays_close =
        survey.smallest_step >= 0.0 && survey.largest_step <= 1.85 * survey.mean_step();
    repeats || stays_close
}

#[derive(Default)]
struct Stamps {
    values: Vec<f64>,
    garbled: usize,
}

/// The stamps of those clocks that need a closer look, as far as the limit allows.
fn read_uneven(
    rows: &mut dyn Rows,
    surveys: &[Survey],
    clocks: &[usize],
) -> Result<BTreeMap<usize, Stamps>> {
    let mut uneven = clocks.to_vec();
    uneven.retain(|&column| {
        let survey = &surveys[column];
        survey.largest_step - survey.smallest_step > EVEN_STEPS * survey.mean_step()
    });
    uneven.sort_by_key(|&column| may_be_rounded(&surveys[column]));
    let mut stamps = BTreeMap::new();
    let mut room = MOST_STAMPS;
    for column in uneven {
        if let Some(left) = room.checked_sub(surveys[column].rows) {
            room = left;
            stamps.insert(column, Stamps::default());
        }
    }
    if !stamps.is_empty() {
        rows.read_all(&mut |batch| {
            for (&column, Stamps { values, .. }) in &mut stamps {
                let rows_left = surveys[column].rows as usize - values.len();
                values.extend(batch.values(column).iter().take(rows_left));
            }
        })?;
    }
    for Stamps { values, garbled } in stamps.values_mut() {
        values.truncate(without_last_zeros(values));
        *garbled = repair(values);
    }
    Ok(stamps)
}
