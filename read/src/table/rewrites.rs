//! Rewrites the lines that some writers make, into those of an ordinary table.

use super::cells::{is_blank, is_comment};
use super::line_block::LineBlock;
use super::lines::{Line, Lines, Text};
use super::makers::{biopac, chords, labview, physionet, serial, zones};
use crate::error::Result;
use crate::hints::Decimal;

/// So much of a file's start shows how it is written.
const SAMPLE_LINES: usize = 5000;
const SAMPLE_BYTES: usize = 4 << 20;

/// A line that holds nothing and keeps its number.
const DROPPED: &str = "#";

#[derive(Clone)]
enum Rewrite {
    DropLine(u64),
    HeadersToComments,
    SingleQuotes,
    TimeZones,
    ColonBeforeFraction { digits: usize },
    Serial(serial::Assembler),
}

/// Text, and how its lines are to be rewritten.
#[derive(Clone)]
pub struct RewrittenText {
    text: Text,
    rewrite: Option<Rewrite>,
}

impl RewrittenText {
    pub fn as_written(text: &Text) -> Self {
        Self { text: text.clone(), rewrite: None }
    }

    /// `None` if the text needs no mending.
    pub fn find(text: &Text, decimal: Option<Decimal>) -> Result<Option<Self>> {
        let sample = Self::as_written(text).sample()?;
        let rows: Vec<_> =
            sample.iter().map(|line| line.text.as_str()).filter(|it| !is_comment(it)).collect();
        let body = &rows[rows.len() / 2..];
        let rewrite = if let Some(number) = biopac::count_row(&sample) {
            Some(Rewrite::DropLine(number))
        } else if labview::is_its_file(&sample) {
            Some(Rewrite::HeadersToComments)
        } else if physionet::has_single_quotes(body) {
            Some(Rewrite::SingleQuotes)
        } else if zones::has_zones(body) {
            Some(Rewrite::TimeZones)
        } else if let Some(digits) = chords::fraction_digits(body) {
            Some(Rewrite::ColonBeforeFraction { digits })
        } else {
            serial::Assembler::find(&rows, decimal)?.map(Rewrite::Serial)
        };
        Ok(rewrite.map(|rewrite| Self { text: text.clone(), rewrite: Some(rewrite) }))
    }

    /// The columns' labels, where the rows themselves held them.
    pub fn labels(&self) -> Option<&serial::Assembler> {
        match &self.rewrite {
            Some(Rewrite::Serial(assembler)) => Some(assembler),
            _ => None,
        }
    }

    pub fn lines(&self) -> Result<RewrittenLines> {
        Ok(RewrittenLines { lines: Lines::open(&self.text)?, rewrite: self.rewrite.clone() })
    }

    /// The first lines that are not blank.
    pub fn sample(&self) -> Result<Vec<Line>> {
        let mut lines = self.lines()?;
        let mut sample = Vec::new();
        let mut text = String::new();
        let mut bytes = 0;
        while sample.len() < SAMPLE_LINES && bytes < SAMPLE_BYTES && lines.read(&mut text)? {
            bytes += text.len() + 1;
            // Excel's note of the delimiter is no title.
            if !is_blank(&text) && !text.trim_start_matches('"').starts_with("sep=") {
                sample.push(Line { number: lines.number(), text: text.clone() });
            }
        }
        Ok(sample)
    }
}

pub struct RewrittenLines {
    lines: Lines,
    rewrite: Option<Rewrite>,
}

impl RewrittenLines {
    /// Replaces `line` with the next. Returns false at the end.
    pub fn read(&mut self, line: &mut String) -> Result<bool> {
        if !self.lines.read(line)? {
            return Ok(false);
        }
        match &mut self.rewrite {
            Some(Rewrite::DropLine(number)) if *number == self.lines.number => {
                *line = DROPPED.into()
            }
            Some(Rewrite::HeadersToComments) if labview::is_header(line) => line.insert(0, '#'),
            Some(Rewrite::SingleQuotes) => *line = physionet::with_double_quotes(line),
            Some(Rewrite::TimeZones) => zones::rewrite(line),
            Some(Rewrite::ColonBeforeFraction { digits }) => chords::rewrite(line, *digits),
            Some(Rewrite::Serial(assembler)) => {
                *line = assembler.push(line).unwrap_or(DROPPED.into())
            }
            _ => {}
        }
        Ok(true)
    }

    /// Replaces `line_block` with up to `most_lines` of the next lines. Returns false at the end.
    pub fn read_line_block(
        &mut self,
        line_block: &mut LineBlock,
        most_lines: usize,
    ) -> Result<bool> {
        let is_rest_as_written = match self.rewrite {
            Some(Rewrite::DropLine(number)) => number <= self.lines.number,
            ref rewrite => rewrite.is_none(),
        };
        if is_rest_as_written && self.lines.read_line_block(line_block, most_lines)? {
            return Ok(true);
        }
        line_block.begin_at(self.lines.number + 1);
        let mut line = String::new();
        while !line_block.is_full(most_lines) {
            match self.read(&mut line) {
                Ok(true) => line_block.push(&line),
                Err(error) if line_block.line_count() == 0 => return Err(error),
                // An error comes again, unless the table ends in the lines before it.
                Ok(false) | Err(_) => break,
            }
        }
        Ok(line_block.line_count() > 0)
    }

    /// Of the line last returned, counted from 1.
    pub fn number(&self) -> u64 {
        self.lines.number
    }

    pub fn is_ended(&self) -> bool {
        self.lines.is_ended
    }
}
