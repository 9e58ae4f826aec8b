//! The table's rows as numbers. Whatever could shift or drop samples unnoticed is an error.

use std::path::Path;

use anyhow::{Result, bail};

use super::cells::{Cell, Delimiter, is_comment, parse, split};
use super::dialect::{Layout, is_blank};
use super::lines::Lines;

pub struct Rows {
    lines: Lines,
    layout: Layout,
    line: String,
    /// The row last read. What is no number is NaN.
    pub values: Vec<f64>,
    /// Which of its cells were not empty.
    pub is_filled: Vec<bool>,
    /// What was passed over after the last row.
    pub trailer: Option<String>,
    /// How many blank lines lay between rows, and the first of them.
    pub blanks: Option<(u64, u64)>,
}

/// Lines that are no rows. They are a footer if no row follows them.
struct Oddity {
    line: u64,
    problem: String,
    lines_of_text: u32,
    follows_blank: bool,
}

impl Rows {
    pub fn open(path: &Path, layout: &Layout) -> Result<Self> {
        let (mut lines, mut line) = (Lines::open(path)?, String::new());
        while lines.number + 1 < layout.first_line && lines.read(&mut line)? {}
        let width = layout.is_numeric.len();
        let (values, is_filled) = (vec![f64::NAN; width], vec![false; width]);
        Ok(Self {
            lines,
            layout: layout.clone(),
            line,
            values,
            is_filled,
            trailer: None,
            blanks: None,
        })
    }

    pub fn line_number(&self) -> u64 {
        self.lines.number
    }

    /// Moves to the next row. Returns false at the end of the table.
    pub fn advance(&mut self) -> Result<bool> {
        let (mut oddity, mut follows_blank, mut blanks) = (None::<Oddity>, false, 0);
        let next_line = self.lines.number + 1;
        while self.trailer.is_none() && self.lines.read(&mut self.line)? {
            if is_blank(&self.line) || is_comment(&self.line) {
                (follows_blank, blanks) = (true, blanks + u64::from(is_blank(&self.line)));
                continue;
            }
            match (self.read_cells(), &mut oddity) {
                (Ok(()), None) => {
                    if blanks > 0 {
                        self.blanks.get_or_insert((0, next_line)).0 += blanks;
                    }
                    return Ok(true);
                }
                (Ok(()), Some(it)) if it.follows_blank && it.lines_of_text > 1 => {
                    self.trailer = Some(format!("a further table from line {}", it.line));
                }
                (Ok(()), Some(it)) => bail!("line {}: {}", it.line, it.problem),
                (Err(problem), None) => {
                    let is_title = !self.line.contains(|letter: char| letter.is_ascii_digit());
                    // A title and a rate, as in Vicon's files, count as two lines.
                    let lines_of_text = 1 + u32::from(is_title && self.values.len() > 2);
                    oddity = Some(Oddity {
                        line: self.lines.number,
                        problem,
                        lines_of_text,
                        follows_blank,
                    });
                }
                (Err(_), Some(it)) => it.lines_of_text += 1,
            }
        }
        if let Some(it) = oddity.filter(|_| self.trailer.is_none()) {
            const LONGEST_FOOTER: u32 = 100;
            if it.lines_of_text > LONGEST_FOOTER {
                bail!("line {}: {}", it.line, it.problem);
            }
            self.trailer = Some(format!("the last lines, from line {}", it.line));
        }
        Ok(false)
    }

    fn read_cells(&mut self) -> Result<(), String> {
        self.values.fill(f64::NAN);
        self.is_filled.fill(false);
        let (width, mut count) = (self.values.len(), 0);
        for (column, text) in split(&self.line, self.layout.delimiter).enumerate() {
            count += 1;
            let shown = || text.chars().take(40).collect::<String>();
            match (parse(text, self.layout.decimal), self.layout.is_numeric.get(column)) {
                (Cell::Empty, _) | (Cell::Text, None) => continue,
                (_, None) => {
                    return Err(format!(
                        "it has more than the table's {width} cells. Mend or remove it"
                    ));
                }
                (Cell::Text, Some(true)) => {
                    return Err(format!(
                        "{:?} in column {} is no number. Mend it, or empty the cell",
                        shown(),
                        column + 1
                    ));
                }
                (Cell::Number(value), _) => self.values[column] = value,
                _ => {}
            }
            self.is_filled[column] = true;
        }
        let numeric_width =
            self.layout.is_numeric.iter().rposition(|&it| it).map_or(0, |last| last + 1);
        if self.layout.delimiter == Delimiter::Spaces && count < numeric_width {
            return Err(format!(
                "it has {count} of {width} cells, and spaces do not show which. Save it with tabs"
            ));
        }
        Ok(())
    }
}
