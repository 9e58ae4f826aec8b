//! What a whole pass over the table shows about each column.

use anyhow::Result;

use super::rows::Rows;
use crate::read::roles;

/// A step between neighbouring values, and the line where it ends.
#[derive(Clone, Copy)]
pub struct Step {
    pub size: f64,
    pub line: u64,
}

#[derive(Clone)]
pub struct Survey {
    /// How many numbers it has.
    pub count: u64,
    /// The rows up to its last filled cell. A column may end before the others.
    pub rows: u64,
    pub has_text: bool,
    pub is_whole: bool,
    pub first: f64,
    pub last: f64,
    /// The rows from its first number to its last.
    pub steps: u64,
    pub smallest: Step,
    pub largest: Step,
    pub smallest_rise: f64,
    last_row: u64,
    unit_steps: u64,
    is_binary: bool,
}

impl Survey {
    /// Also returns what was passed over.
    pub fn of_all(mut rows: Rows) -> Result<(Vec<Self>, Vec<String>)> {
        let empty = Self {
            count: 0,
            rows: 0,
            has_text: false,
            is_whole: true,
            first: 0.0,
            last: 0.0,
            steps: 0,
            smallest: Step { size: f64::MAX, line: 0 },
            largest: Step { size: f64::MIN, line: 0 },
            smallest_rise: f64::MAX,
            last_row: 0,
            unit_steps: 0,
            is_binary: true,
        };
        let (mut surveys, mut row) = (vec![empty; rows.values.len()], 0);
        while rows.advance()? {
            row += 1;
            let cells = rows.values.iter().zip(&rows.is_filled);
            for (survey, (&value, _)) in
                surveys.iter_mut().zip(cells).filter(|(_, (_, is_filled))| **is_filled)
            {
                survey.rows = row;
                survey.has_text |= value.is_nan();
                if value.is_finite() {
                    survey.add(value, row, rows.line_number());
                }
            }
        }
        // With one column, a blank line is also how an empty cell is saved.
        let blanks = rows.blanks.filter(|_| surveys.len() == 1).map(|(count, first)| {
            format!("blank lines among the rows ({count}, from line {first}; write NaN for a missing sample)")
        });
        Ok((surveys, blanks.into_iter().chain(rows.trailer).collect()))
    }

    fn add(&mut self, value: f64, row: u64, line: u64) {
        if self.count == 0 {
            self.first = value;
        } else {
            let step = Step { size: (value - self.last) / (row - self.last_row) as f64, line };
            self.steps += row - self.last_row;
            self.unit_steps += u64::from(step.size == 1.0);
            self.smallest = if step.size < self.smallest.size { step } else { self.smallest };
            self.largest = if step.size > self.largest.size { step } else { self.largest };
            self.smallest_rise = if step.size > 0.0 {
                step.size.min(self.smallest_rise)
            } else {
                self.smallest_rise
            };
        }
        self.is_whole &= value == value as i64 as f64;
        self.is_binary &= value == 0.0 || value == 1.0;
        (self.last, self.last_row, self.count) = (value, row, self.count + 1);
    }

    /// What its values alone show that it is, if not a signal.
    pub fn role(&self) -> Option<&'static str> {
        let only_rises = self.smallest.size >= 0.0 && self.largest.size > 0.0;
        if 2 * self.count < self.rows {
            Some("mostly empty")
        } else if self.is_binary && self.smallest.size < self.largest.size {
            Some(roles::MARKER)
        } else if self.is_whole && (only_rises || 10 * self.unit_steps > 7 * self.steps) {
            Some(roles::COUNTER)
        } else {
            only_rises.then_some(roles::TIME)
        }
    }
}
