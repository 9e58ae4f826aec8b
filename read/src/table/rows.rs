//! The table's rows as numbers. The text is cut into blocks, which are parsed side by side and
//! then judged in order.

use super::flaws::{Flaws, Mends};
use super::judge::{Judge, Trailer};
use super::layout::Layout;
use super::line_block::LineBlock;
use super::parser::{Parsed, Parser};
use super::rewrites::{RewrittenLines, RewrittenText};
use super::turns;
use crate::error::Result;
use crate::grid::{Batch, Rows};

pub struct TextRows {
    text: RewrittenText,
    lines: RewrittenLines,
    parser: Parser,
    judge: Judge,
    job: Job,
}

#[derive(Default)]
struct Job {
    line_block: LineBlock,
    parsed: Parsed,
}

impl TextRows {
    pub fn open(text: &RewrittenText, layout: &Layout, mends: &Mends) -> Result<Self> {
        let mut lines = text.lines()?;
        let mut line = String::new();
        while lines.number() + 1 < layout.first_line && lines.read(&mut line)? {}
        Ok(Self {
            text: text.clone(),
            lines,
            parser: Parser::new(layout, mends),
            judge: Judge::default(),
            job: Job::default(),
        })
    }

    /// Once all is read: what follows the last row.
    pub fn trailer(&self) -> Option<Trailer> {
        self.judge.trailer
    }

    pub fn mends(&self) -> &Mends {
        &self.parser.mends
    }

    /// Once all is read: the lines that were passed over, but were meant to be rows.
    pub fn flaws(&self) -> &Flaws {
        &self.judge.flaws
    }

    /// Once all is read: how many blank lines lay between rows, and the first of them.
    pub fn blanks(&self) -> Option<(u64, u64)> {
        self.judge.blanks
    }

    /// Once all is read: the line of the last row, if the file ends in the middle of that.
    pub fn cut_line(&self) -> Option<u64> {
        let is_cut =
            self.trailer().is_none() && !self.lines.is_ended() && self.judge.is_last_row_short();
        is_cut.then(|| self.lines.number())
    }
}

impl Rows for TextRows {
    fn width(&self) -> usize {
        self.parser.width()
    }

    fn place_name(&self) -> &'static str {
        "line"
    }

    fn rewind(&mut self) -> Result<()> {
        *self = Self::open(&self.text, &self.parser.layout, &self.parser.mends)?;
        Ok(())
    }

    fn read(&mut self, batch: &mut Batch) -> Result<bool> {
        let most_lines = Batch::most_rows(self.width());
        let Job { line_block, parsed } = &mut self.job;
        if self.judge.trailer.is_some() || !self.lines.read_line_block(line_block, most_lines)? {
            return self.judge.meet_end().map(|()| false);
        }
        self.parser.parse(line_block, parsed);
        self.judge.follow(parsed, &self.parser.layout)?;
        std::mem::swap(batch, &mut parsed.rows);
        Ok(true)
    }

    fn read_all(&mut self, take: &mut (dyn FnMut(&Batch) + Send)) -> Result<()> {
        self.rewind()?;
        let most_lines = Batch::most_rows(self.width());
        turns::run(
            |job: &mut Job| self.lines.read_line_block(&mut job.line_block, most_lines),
            |job| self.parser.parse(&job.line_block, &mut job.parsed),
            |job| {
                self.judge.follow(&mut job.parsed, &self.parser.layout)?;
                take(&job.parsed.rows);
                Ok(self.judge.trailer.is_none())
            },
        )?;
        self.judge.meet_end()
    }
}
