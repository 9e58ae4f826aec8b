//! What a whole pass over the rows shows about each column.

use super::batch::Batch;
use super::samples::{Samples, Spool};
use super::source::{Heading, Rows};
use super::texture::Texture;
use super::totals::Tail;
use crate::error::Result;
use crate::names::{full, plain};
use crate::role::Role;

/// A clock or a counter that stumbles or starts over still rises this many times for each fall.
/// A signal rises about as often as it falls.
const RISES_PER_FALL: u64 = 20;
/// So many rows tell a clock from a signal.
const START_ROWS: u64 = 100;
/// Unix time from the year 2001 to 2096.
const UNIX_TIMES_S: std::ops::Range<f64> = 1e9..4e9;

#[derive(Clone, Default)]
pub struct Survey {
    /// How many numbers it has.
    pub count: u64,
    /// The rows up to its last filled cell. A column may end before the others.
    pub rows: u64,
    pub has_text: bool,
    pub has_fractions: bool,
    pub first: f64,
    pub last: f64,
    /// The rows from its first number to its last.
    pub steps: u64,
    pub smallest_step: f64,
    pub largest_step: f64,
    pub smallest_rise: f64,
    /// The rows up to its last number.
    pub last_row: u64,
    pub texture: Texture,
    pub tail: Tail,
    unit_steps: u64,
    rises: u64,
    falls: u64,
    exceeds_binary: bool,
}

impl Survey {
    pub fn of_all(rows: &mut dyn Rows) -> Result<Vec<Self>> {
        Self::passing_on(rows, |_, _| {})
    }

    /// Also keeps the samples, for rows that are slow to read again. There is no spool if the
    /// temporary folder is full or missing.
    pub fn with_spool(rows: &mut dyn Rows) -> Result<(Vec<Self>, Option<Spool>)> {
        let mut spool = Some(Spool::new(rows.width()));
        let mut samples = Samples::default();
        let surveys = Self::passing_on(rows, |batch, surveys| {
            spool.take_if(|spool| {
                samples.replace_with(batch, surveys.iter().map(|survey| survey.first));
                spool.write(&samples).is_err()
            });
        })?;
        Ok((surveys, spool))
    }

    /// Of the first rows only.
    pub fn of_start(rows: &mut dyn Rows) -> Result<Vec<Self>> {
        let mut surveys = vec![Self::empty(); rows.width()];
        let mut batch = Batch::default();
        let mut rows_before = 0;
        rows.rewind()?;
        while rows_before < START_ROWS && rows.read(&mut batch)? {
            Self::add_batch(&mut surveys, &batch, &mut rows_before);
        }
        Ok(surveys)
    }

    fn empty() -> Self {
        Self {
            smallest_step: f64::MAX,
            largest_step: f64::MIN,
            smallest_rise: f64::MAX,
            ..Self::default()
        }
    }

    fn add_batch(surveys: &mut [Self], batch: &Batch, rows_before: &mut u64) {
        for (column, survey) in surveys.iter_mut().enumerate() {
            survey.add_cells(batch.values(column), batch.is_filled(column), *rows_before);
        }
        *rows_before += batch.len() as u64;
    }

    fn passing_on(
        rows: &mut dyn Rows,
        mut take: impl FnMut(&Batch, &[Self]) + Send,
    ) -> Result<Vec<Self>> {
        let mut surveys = vec![Self::empty(); rows.width()];
        let mut rows_before = 0;
        rows.read_all(&mut |batch| {
            Self::add_batch(&mut surveys, batch, &mut rows_before);
            take(batch, &surveys);
        })?;
        Ok(surveys)
    }

    fn add_cells(&mut self, values: &[f64], is_filled: &[bool], rows_before: u64) {
        if let Some(last) = is_filled.iter().rposition(|&it| it) {
            self.rows = rows_before + last as u64 + 1;
        }
        self.tail.add(values);
        // Unlike `all`, a fold has no branch for each value.
        if values.iter().fold(true, |all, value| all & (value.abs() < f64::INFINITY)) {
            return self.add_run(values, rows_before);
        }
        self.has_text |= values.iter().zip(is_filled).any(|(it, filled)| *filled && it.is_nan());
        let mut rows_before = rows_before;
        for run in values.split(|value| !value.is_finite()) {
            self.add_run(run, rows_before);
            rows_before += run.len() as u64 + 1;
        }
    }

    /// Adds finite values of rows that follow one another.
    fn add_run(&mut self, run: &[f64], rows_before: u64) {
        let (&[first, ..], &[.., last]) = (run, run) else { return };
        if self.count == 0 {
            self.first = first;
        } else {
            let distance = rows_before + 1 - self.last_row;
            self.steps += distance;
            self.add_steps(&[(first - self.last) / distance as f64]);
        }
        self.add_steps_within(run);
        self.texture.add(run);
        self.has_fractions = self.has_fractions || run.iter().any(|&it| it != it as i64 as f64);
        self.exceeds_binary = self.exceeds_binary || run.iter().any(|&it| it != 0.0 && it != 1.0);
        self.last = last;
        self.last_row = rows_before + run.len() as u64;
        self.count += run.len() as u64;
    }

    fn add_steps(&mut self, steps: &[f64]) {
        let count =
            |holds: fn(f64) -> bool| steps.iter().map(|&step| u64::from(holds(step))).sum::<u64>();
        self.unit_steps += count(|step| step == 1.0);
        self.rises += count(|step| step > 0.0);
        self.falls += count(|step| step < 0.0);
        // Few steps set a record, and asking whether any does runs in vectors.
        let is_record = |&step: &f64| {
            (step < self.smallest_step)
                | (step > self.largest_step)
                | ((step > 0.0) & (step < self.smallest_rise))
        };
        if steps.iter().fold(false, |any, step| any | is_record(step)) {
            for &step in steps {
                self.smallest_step = self.smallest_step.min(step);
                self.largest_step = self.largest_step.max(step);
                self.smallest_rise =
                    self.smallest_rise.min(if step > 0.0 { step } else { f64::MAX });
            }
        }
    }

    fn add_steps_within(&mut self, run: &[f64]) {
        self.steps += run.len() as u64 - 1;
        let mut steps = [0.0; 64];
        for (befores, afters) in run.chunks(steps.len()).zip(run[1..].chunks(steps.len())) {
            let steps = &mut steps[..afters.len()];
            for ((step, before), after) in steps.iter_mut().zip(befores).zip(afters) {
                *step = after - before;
            }
            self.add_steps(steps);
        }
    }

    /// The seconds in one of its counts, if it holds Unix time.
    pub fn unix_seconds(&self) -> Option<f64> {
        let is_unix = |seconds: &f64| {
            [self.first, self.last].iter().any(|it| UNIX_TIMES_S.contains(&(it * seconds)))
        };
        // Nanoseconds and microseconds since a start pass through such values too, but they soon
        // grow by more than a thousandth.
        let is_recent = self.first > self.last || self.last - self.first < 1e-3 * self.first;
        [1.0, 1e-3, 1e-6, 1e-9].into_iter().find(is_unix).filter(|_| is_recent)
    }

    pub fn mean_step(&self) -> f64 {
        (self.last - self.first) / self.steps as f64
    }

    /// Whether it is a clock or a counter that runs down. `role` is its own.
    pub fn runs_down(&self, role: Option<Role>) -> bool {
        // A counter of four bits starts over after 15 steps.
        let mostly_falls = self.falls > 10 * self.rises.max(1);
        let is_even = 2 * self.falls > self.steps && self.smallest_step >= 3.0 * self.mean_step();
        match role {
            Some(Role::Time) => self.falls > 2 * self.rises.max(1),
            Some(Role::Counter) => mostly_falls,
            None if self.unix_seconds().is_some() => self.falls > 2 * self.rises.max(1),
            None => mostly_falls && is_even,
            Some(_) => false,
        }
    }

    pub fn runs_up(&self) -> bool {
        self.rises > self.falls
    }

    /// What its values alone show that it is. Channel numbers rest on this, so it must not change.
    fn plain_role_by_values(&self) -> Option<Role> {
        let only_rises = self.falls == 0 && self.rises > 0;
        let mostly_counts = 10 * self.unit_steps > 7 * self.steps;
        if 2 * self.count < self.rows {
            Some(Role::MostlyEmpty)
        } else if !self.exceeds_binary && self.smallest_step < self.largest_step {
            Some(Role::Marker)
        } else if !self.has_fractions && (only_rises || mostly_counts) {
            Some(Role::Counter)
        } else {
            only_rises.then_some(Role::Time)
        }
    }

    /// Its role in the plain reading. Channel numbers rest on this, so it must not change.
    pub fn plain_role(&self, heading: &Heading) -> Option<Role> {
        let by_values = self.plain_role_by_values();
        match plain::role(&heading.name, &heading.unit) {
            // An axis called "x", or a signal called "t".
            Some(Role::Time) if heading.name.len() == 1 && heading.unit.is_empty() => {
                by_values.map(|_| Role::Time)
            }
            Some(role) => Some(role),
            None if plain::may_be_counter(&heading.name) && by_values == Some(Role::Time) => {
                Some(Role::Counter)
            }
            None => by_values,
        }
    }

    /// What it is, by all that is known.
    pub fn role(&self, heading: &Heading) -> Option<Role> {
        let Heading { name, unit, .. } = heading;
        let stated = heading.role.or(full::role(name, unit).filter(|&role| role != Role::Time));
        let mostly_rises = self.rises > RISES_PER_FALL * self.falls.max(1);
        let is_clock = full::may_be_time(name, unit) || self.unix_seconds().is_some();
        match stated.or(self.plain_role(heading)) {
            None | Some(Role::Counter) if mostly_rises && is_clock => Some(Role::Time),
            None if mostly_rises && self.has_fractions => Some(Role::Time),
            None if mostly_rises => Some(Role::Counter),
            role => role,
        }
    }
}
