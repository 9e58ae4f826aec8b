//! Follows the lines in order, and says where the table ends. Rows with a flaw are noted, and
//! other text among the rows is an error.

use super::cells::{Cell, key_of, parse};
use super::flaws::Flaws;
use super::layout::Layout;
use super::parser::{Other, OtherLine, Parsed};
use crate::error::{Result, refuse};
use crate::grid::damage::LONGEST_FOOTER;

/// What follows a table's last row, and the line where it begins.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Trailer {
    Footer(u64),
    OtherTable(u64),
    /// The header comes again, with more of the same recording under it.
    NextBlock(u64),
}

impl Trailer {
    pub fn line(self) -> u64 {
        let (Self::Footer(line) | Self::OtherTable(line) | Self::NextBlock(line)) = self;
        line
    }
}

/// Lines that are no rows. They are a footer if no row follows them.
struct Oddity {
    line: u64,
    problem: String,
    lines_of_text: usize,
    follows_blank: bool,
    repeats_header: bool,
    /// `None` unless all of them were meant to be rows.
    flaws: Option<Flaws>,
}

/// The lines since the last row.
#[derive(Default)]
struct Interruption {
    first_line: Option<u64>,
    blanks: u64,
    oddity: Option<Oddity>,
}

#[derive(Default)]
pub struct Judge {
    interruption: Interruption,
    /// How many cells the last row has, and the one before it.
    cell_counts: [usize; 2],
    /// What follows the last row, once that has been reached.
    pub trailer: Option<Trailer>,
    /// How many blank lines lay between rows, and the first of them.
    pub blanks: Option<(u64, u64)>,
    pub flaws: Flaws,
}

impl Judge {
    /// Takes the next block, and removes the rows that lie past the table's end.
    pub fn follow(&mut self, parsed: &mut Parsed, layout: &Layout) -> Result<()> {
        let mut others = parsed.others.drain(..);
        let mut rows_passed = 0;
        loop {
            let other = others.next();
            let rows_before = other.as_ref().map_or(parsed.rows.len(), |it| it.rows_before);
            if rows_before > rows_passed {
                self.meet_row()?;
                if self.trailer.is_some() {
                    parsed.rows.truncate(rows_passed);
                    return Ok(());
                }
                rows_passed = rows_before;
            }
            match other {
                Some(other) => self.meet_other(other, layout),
                None => break,
            }
        }
        match rows_passed {
            0 => {}
            1 => self.cell_counts = [parsed.cell_counts[0], self.cell_counts[0]],
            _ => self.cell_counts = parsed.cell_counts,
        }
        Ok(())
    }

    /// Takes the end of the text.
    pub fn meet_end(&mut self) -> Result<()> {
        if let Some(it) = self.interruption.oddity.take() {
            match it.lines_of_text {
                ..=LONGEST_FOOTER => self.trailer = Some(Trailer::Footer(it.line)),
                // A block with more columns than this one.
                _ if it.repeats_header => self.trailer = Some(Trailer::NextBlock(it.line)),
                _ => self.note_flaws(it)?,
            }
        }
        Ok(())
    }

    /// Whether the last row has fewer cells than the one before it.
    pub fn is_last_row_short(&self) -> bool {
        self.cell_counts[0] < self.cell_counts[1]
    }

    fn meet_row(&mut self) -> Result<()> {
        let Interruption { first_line, blanks, oddity } = std::mem::take(&mut self.interruption);
        match oddity {
            None => {
                if let Some(line) = first_line.filter(|_| blanks > 0) {
                    self.blanks.get_or_insert((0, line)).0 += blanks;
                }
            }
            Some(it) if it.repeats_header => self.trailer = Some(Trailer::NextBlock(it.line)),
            Some(it) if it.follows_blank && it.lines_of_text > 1 => {
                self.trailer = Some(Trailer::OtherTable(it.line));
            }
            Some(oddity) => self.note_flaws(oddity)?,
        }
        Ok(())
    }

    fn note_flaws(&mut self, Oddity { line, problem, flaws, .. }: Oddity) -> Result<()> {
        let Some(flaws) = flaws else { refuse!(Malformed, "line {line}: {problem}") };
        self.flaws.append(flaws);
        self.flaws.check_count()
    }

    fn meet_other(&mut self, OtherLine { number, kind, .. }: OtherLine, layout: &Layout) {
        let Interruption { first_line, blanks, oddity } = &mut self.interruption;
        match (&kind, &mut *oddity) {
            (Other::Blank, _) => *blanks += 1,
            (Other::Comment, _) => {}
            (Other::Text { .. }, Some(it)) => it.lines_of_text = it.lines_of_text.saturating_add(1),
            (Other::Text { text, problem, .. }, None) => {
                let is_title = !text.contains(|letter: char| letter.is_ascii_digit());
                let key = key_of(text);
                let is_in_header = layout.preamble.iter().any(|line| key_of(&line.text) == key);
                *oddity = Some(Oddity {
                    line: number,
                    problem: problem.clone(),
                    // A title and a rate, as in Vicon's files, count as two lines.
                    lines_of_text: 1 + usize::from(is_title && layout.is_numeric.len() > 2),
                    follows_blank: first_line.is_some(),
                    repeats_header: is_in_header && parse(key, None) == Cell::Text,
                    flaws: Some(Flaws::default()),
                });
            }
        }
        if let (Other::Text { text, problem, flaw }, Some(oddity)) = (&kind, oddity) {
            match oddity.flaws.as_mut().zip(*flaw) {
                Some((flaws, flaw)) => flaws.add(flaw, number, text, problem),
                None => oddity.flaws = None,
            }
        }
        first_line.get_or_insert(number);
    }
}
