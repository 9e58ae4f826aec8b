//! A column's sample rate, from the header, a time column or the user. It is never guessed.

use anyhow::{Result, bail, ensure};

use super::header::Header;
use super::survey::Survey;
use crate::read::{LOWEST_RATE_HZ, agree, roles};

/// A step this many times the mean is a row that was lost.
const GAP: f64 = 1.85;

pub fn of_column(
    index: usize,
    header: &Header,
    surveys: &[Survey],
    roles: &[Option<&str>],
    given_hz: Option<f64>,
) -> Result<f64> {
    match (in_file(index, header, surveys, roles), given_hz) {
        (Ok(Some(stated_hz)), Some(given_hz))
            if !agree(stated_hz, given_hz) && roles[index].is_none() =>
        {
            bail!("it states {stated_hz} samples/s, not {given_hz}. Leave --rate out")
        }
        (Ok(Some(rate_hz)), _) | (_, Some(rate_hz)) => Ok(rate_hz),
        (Ok(None), None) => bail!(
            "neither its header nor a time column states the sample rate. Give it with --rate"
        ),
        (Err(error), None) => Err(error),
    }
}

fn in_file(
    index: usize,
    header: &Header,
    surveys: &[Survey],
    roles: &[Option<&str>],
) -> Result<Option<f64>> {
    let own_hz = header.columns[index].rate_hz;
    let stated_hz = own_hz.map_or_else(|| header.rates_hz.clone(), |rate_hz| vec![rate_hz]);
    let is_time = |&column: &usize| roles[column] == Some(roles::TIME) && surveys[column].steps > 0;
    // The nearest on the left, where each channel has its own.
    let Some(time) = (0..=index).rev().chain(index..roles.len()).find(is_time) else {
        if let Some(other_hz) = stated_hz.iter().find(|&&hz| !agree(hz, stated_hz[0])) {
            bail!(
                "its header states both {} and {other_hz} samples/s. Give the true rate with --rate",
                stated_hz[0]
            );
        }
        return Ok(stated_hz.first().copied());
    };
    let (survey, column) = (&surveys[time], &header.columns[time]);
    let step = even_step(survey)?;
    // Times are rounded, so the ends of a short column are that much in doubt.
    let doubt = (survey.largest.size - survey.smallest.size) / (survey.last - survey.first) + 1e-9;
    let fits = |rate_hz: f64, stated_hz: f64| {
        agree(rate_hz, stated_hz) || (rate_hz / stated_hz - 1.0).abs() < doubt
    };
    let scales =
        roles::seconds_per(&column.unit).map_or(vec![1.0, 1e-3, 1e-6], |seconds| vec![seconds]);
    let rates_hz: Vec<_> = scales.iter().map(|seconds| 1.0 / (step * seconds)).collect();
    if let Some(&stated_hz) =
        stated_hz.iter().find(|&&stated_hz| rates_hz.iter().any(|&hz| fits(hz, stated_hz)))
    {
        return Ok(Some(stated_hz));
    }
    // Read as milliseconds, such steps would be a rate that no EMG system has.
    let is_clear = scales.len() == 1 || rates_hz[0] >= LOWEST_RATE_HZ / 10.0;
    let rate_hz = rates_hz[0];
    match stated_hz.first() {
        Some(&stated_hz) if !is_clear && step == 1.0 => Ok(Some(stated_hz)),
        Some(stated_hz) => bail!(
            "its header states {stated_hz} samples/s, but its time column steps by {step:.6}. \
             Give the true rate with --rate"
        ),
        None if !is_clear => bail!(
            "its time column steps by {step:.6} and names no unit. Head it \"time (ms)\" or \"time (s)\", \
             or give the sample rate with --rate"
        ),
        None if (rate_hz.round() / rate_hz - 1.0).abs() < doubt => Ok(Some(rate_hz.round())),
        None => Ok(Some((rate_hz * 1e4).round() / 1e4)),
    }
}

fn even_step(time: &Survey) -> Result<f64> {
    let way_out = "Split the file there, or give --rate to take its rows as evenly spaced";
    ensure!(
        time.smallest.size >= 0.0,
        "line {}: time runs backward. {way_out}",
        time.smallest.line
    );
    ensure!(
        time.largest.size > 0.0,
        "its time column does not change. Give the sample rate with --rate"
    );
    let step = (time.last - time.first) / time.steps as f64;
    // Times with too few decimals repeat, and then rise by their last digit.
    let is_rounded = time.smallest.size == 0.0 && time.largest.size < 1.5 * time.smallest_rise;
    ensure!(
        time.largest.size < GAP * step || is_rounded,
        "line {}: time jumps by {:.6} where it usually steps by {step:.6}. {way_out}",
        time.largest.line,
        time.largest.size
    );
    Ok(step)
}
