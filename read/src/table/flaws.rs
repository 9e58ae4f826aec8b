//! The lines among a table's rows that were meant to be rows, and what is to be made of them.
//!
//! A first pass notes them and reads none. If they can be mended, a second pass reads them too.

use std::ops::Range;

use super::cells::{Cell, Delimiter, parse, split};
use super::layout::Layout;
use crate::error::{Error, Result};
use crate::grid::damage::{self, MOST_DAMAGED_ROWS};
use crate::grid::{Heading, Survey};

/// So many of the longer rows are looked at.
const MOST_EXAMPLES: usize = 500;
/// Cells that stray from their column by so many of its deviations belong to another.
const MOST_DEVIATIONS: f64 = 5.0;

/// What is wrong with a line that was meant to be a row.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Flaw {
    /// A cell is no number, or one is lacking.
    Damaged,
    /// It is a sound row with more cells after it.
    Longer,
}

/// What the second pass does.
#[derive(Clone, Default)]
pub struct Mends {
    /// In order. What is not sure in them is a missing sample.
    pub damaged_lines: Vec<u64>,
    /// How many rows have further cells that are passed over, and the first of them.
    pub longer_rows: Option<(usize, u64)>,
    /// The lines with totals.
    pub totals: Range<u64>,
}

#[derive(Default)]
pub struct Flaws {
    damaged: Tally,
    longer: Tally,
    examples: Vec<String>,
}

#[derive(Default)]
struct Tally {
    count: usize,
    /// As many as could be mended.
    lines: Vec<u64>,
    first_problem: String,
}

impl Tally {
    fn append(&mut self, later: Self) {
        if self.count == 0 {
            self.first_problem = later.first_problem;
        }
        self.count += later.count;
        self.lines.extend(later.lines.into_iter().take(MOST_DAMAGED_ROWS - self.lines.len()));
    }

    fn refusal(&self) -> Option<Error> {
        let more = if self.count > 1 {
            format!(". {} lines are like that", self.count)
        } else {
            String::new()
        };
        let line = self.lines.first()?;
        Some(Error::Malformed(format!("line {line}: {}{more}", self.first_problem)))
    }
}

impl Flaws {
    pub fn add(&mut self, flaw: Flaw, line: u64, text: &str, problem: &str) {
        let tally = if flaw == Flaw::Longer { &mut self.longer } else { &mut self.damaged };
        tally.append(Tally { count: 1, lines: vec![line], first_problem: problem.into() });
        if flaw == Flaw::Longer && self.examples.len() < MOST_EXAMPLES {
            self.examples.push(text.into());
        }
    }

    pub fn append(&mut self, later: Self) {
        self.damaged.append(later.damaged);
        self.longer.append(later.longer);
        self.examples.extend(later.examples.into_iter().take(MOST_EXAMPLES - self.examples.len()));
    }

    /// Refuses any flaw.
    pub fn forbid(&self) -> Result<()> {
        self.damaged.refusal().or(self.longer.refusal()).map_or(Ok(()), Err)
    }

    /// Refuses more damage than a table of any length may have.
    pub fn check_count(&self) -> Result<()> {
        if self.damaged.count > MOST_DAMAGED_ROWS { self.forbid() } else { Ok(()) }
    }

    /// `surveys` are those of the sound rows.
    pub fn mends(
        &self,
        layout: &Layout,
        headings: &[Heading],
        surveys: &[Survey],
    ) -> Result<Mends> {
        let rows = surveys.iter().map(|survey| survey.rows).max().unwrap_or(0);
        let mut mends = Mends { damaged_lines: self.damaged.lines.clone(), ..Mends::default() };
        if damage::is_slight(self.damaged.count + self.longer.count, rows) {
            // In a rare row, nothing shows which cell is the one too many.
            mends.damaged_lines.extend(&self.longer.lines);
            mends.damaged_lines.sort_unstable();
        } else if damage::is_slight(self.damaged.count, rows)
            && !self.are_numbers_split(layout)
            && !self.are_cells_shifted(layout, headings, surveys)
        {
            mends.longer_rows = self.longer.lines.first().map(|&line| (self.longer.count, line));
        } else {
            self.forbid()?;
        }
        Ok(mends)
    }

    /// Whether the longer rows may come of writing a thousand as "1,000" or "1 000".
    fn are_numbers_split(&self, layout: &Layout) -> bool {
        let digits =
            |text: &str| text.bytes().all(|byte| byte.is_ascii_digit()).then_some(text.len());
        let count_with = |most_digits: usize| {
            let is_split = |[first, second]: &[&str; 2]| {
                digits(first.trim_start_matches('-'))
                    .is_some_and(|len| (1..=most_digits).contains(&len))
                    && first.trim_start_matches('-') != "0"
                    && second.split(['.', ',']).next().and_then(digits) == Some(3)
            };
            let has_split = |line: &&String| {
                split(line, layout.delimiter).collect::<Vec<_>>().array_windows().any(is_split)
            };
            self.examples.iter().filter(has_split).count()
        };
        matches!(layout.delimiter, Delimiter::Char(',') | Delimiter::Spaces)
            && count_with(3) == self.examples.len()
            && 2 * count_with(1) > self.examples.len()
    }

    /// Whether a signal's cells in the longer rows are unlike those in the others.
    fn are_cells_shifted(&self, layout: &Layout, headings: &[Heading], surveys: &[Survey]) -> bool {
        let mut squares = vec![0.0; surveys.len()];
        for line in &self.examples {
            for ((cell, survey), sum) in
                split(line, layout.delimiter).zip(surveys).zip(&mut squares)
            {
                if let Cell::Number(value) = parse(cell, layout.decimal) {
                    *sum += (value - survey.texture.mean()).powi(2) / self.examples.len() as f64;
                }
            }
        }
        headings.iter().zip(surveys).zip(squares).any(|((heading, survey), square)| {
            let is_signal = survey.role(heading).is_none() && survey.texture.is_lively();
            is_signal && square.sqrt() > MOST_DEVIATIONS * survey.texture.deviation()
        })
    }
}

impl Mends {
    pub fn is_empty(&self) -> bool {
        self.damaged_lines.is_empty() && self.longer_rows.is_none() && self.totals.is_empty()
    }
}
