//! Makes rows of a block's lines. Each line is read by itself, so blocks can be parsed side by
//! side. What the lines that are no rows mean is for `judge` to say.

use super::cells::{
    Cell, Delimiter, filled_len, is_blank, is_comment, is_spreadsheet_error, parse, split,
};
use super::flaws::{Flaw, Mends};
use super::layout::Layout;
use super::line_block::LineBlock;
use super::ordinary::OrdinaryRows;
use crate::grid::Batch;

/// What a block holds.
#[derive(Default)]
pub struct Parsed {
    /// The place of each is its line's number.
    pub rows: Batch,
    pub others: Vec<OtherLine>,
    /// How many cells the last row has, and the one before it.
    pub cell_counts: [usize; 2],
}

/// A line that is no row.
#[derive(Debug, PartialEq)]
pub struct OtherLine {
    pub number: u64,
    /// How many of the block's rows come before it.
    pub rows_before: usize,
    pub kind: Other,
}

#[derive(Debug, PartialEq)]
pub enum Other {
    Blank,
    Comment,
    /// It has a `flaw` if it was meant to be a row.
    Text {
        text: String,
        problem: String,
        flaw: Option<Flaw>,
    },
}

pub struct Parser {
    pub layout: Layout,
    pub mends: Mends,
    /// Without it the result is the same, only slower.
    short_cut: Option<OrdinaryRows>,
}

impl Parser {
    pub fn new(layout: &Layout, mends: &Mends) -> Self {
        Self {
            layout: layout.clone(),
            mends: mends.clone(),
            short_cut: Some(OrdinaryRows::new(layout)),
        }
    }

    pub fn width(&self) -> usize {
        self.layout.is_numeric.len()
    }

    /// Replaces `parsed` with what `line_block` holds.
    pub fn parse(&self, line_block: &LineBlock, parsed: &mut Parsed) {
        let Parsed { rows, others, cell_counts } = parsed;
        rows.reset(self.width(), line_block.line_count());
        others.clear();
        let mut start = 0;
        for number in line_block.numbers.clone() {
            let ordinary =
                self.short_cut.as_ref().and_then(|it| it.read(&line_block.bytes, start, rows));
            let end = ordinary.as_ref().map_or_else(|| line_block.end_of_line(start), |it| it.end);
            let cells = match ordinary {
                _ if self.mends.totals.contains(&number) => Err(Other::Comment),
                Some(row) => Ok(row.cells),
                None => self.read_line(number, &line_block.text(start..end), rows),
            };
            match cells {
                Ok(count) => {
                    rows.end_row(number);
                    *cell_counts = [count, cell_counts[0]];
                }
                Err(kind) => others.push(OtherLine { number, rows_before: rows.len(), kind }),
            }
            start = line_block.after_line_end(end);
        }
    }

    /// Sets the cells of the next row, and returns how many the line has.
    fn read_line(&self, number: u64, line: &str, rows: &mut Batch) -> Result<usize, Other> {
        if is_blank(line) {
            Err(Other::Blank)
        } else if is_comment(line) {
            Err(Other::Comment)
        } else if self.mends.damaged_lines.binary_search(&number).is_ok() {
            Ok(self.read_damaged(line, rows))
        } else {
            let most_cells =
                if self.mends.longer_rows.is_some() { self.width() } else { usize::MAX };
            self.read_cells(line, most_cells, rows).map_err(|problem| Other::Text {
                text: line.into(),
                problem,
                flaw: self.flaw_of(line, rows),
            })
        }
    }

    /// For a line that is no row. `None` if it is a title or a note, which may part two recordings.
    fn flaw_of(&self, line: &str, scratch: &mut Batch) -> Option<Flaw> {
        let cells: Vec<_> = split(line, self.layout.delimiter).collect();
        let is_number = |cell: &&str| matches!(parse(cell, self.layout.decimal), Cell::Number(_));
        let starts_with_word = cells.first()?.starts_with(char::is_alphabetic);
        let is_meant = if self.read_cells(line, self.width(), scratch).is_ok() {
            return cells.iter().take(self.width()).any(is_number).then_some(Flaw::Longer);
        } else if self.width() == 1 {
            !(starts_with_word && line.trim().contains([' ', '\t', ',', ';', ':', '=']))
        } else if starts_with_word && self.layout.is_numeric[0] {
            self.is_whole(line)
                && self.layout.delimiter != Delimiter::Spaces
                && cells.iter().any(is_number)
        } else {
            let is_garbled = |cell: &&str| {
                cell.starts_with(|letter: char| letter.is_ascii_digit() || letter == '-')
            };
            cells
                .iter()
                .any(|cell| is_number(cell) || is_garbled(cell) || is_spreadsheet_error(cell))
        };
        (is_meant && line.contains(|letter: char| !"-=_* \t,;".contains(letter)))
            .then_some(Flaw::Damaged)
    }

    /// Whether it has a cell for each column, so that none can be out of place.
    fn is_whole(&self, line: &str) -> bool {
        (self.layout.numeric_width()..=self.width())
            .contains(&filled_len(line, self.layout.delimiter))
    }

    fn read_damaged(&self, line: &str, rows: &mut Batch) -> usize {
        let is_whole = self.is_whole(line);
        let mut cells = split(line, self.layout.delimiter).filter(|_| is_whole);
        for (column, &is_numeric) in self.layout.is_numeric.iter().enumerate() {
            let unknown = is_numeric.then_some(f64::NAN);
            rows.set(
                column,
                cells.next().map_or(unknown, |cell| parse(cell, self.layout.decimal).value()),
            );
        }
        self.width()
    }

    fn read_cells(&self, line: &str, most_cells: usize, rows: &mut Batch) -> Result<usize, String> {
        let width = self.width();
        let mut count = 0;
        for (column, text) in split(line, self.layout.delimiter).take(most_cells).enumerate() {
            count += 1;
            match (parse(text, self.layout.decimal), self.layout.is_numeric.get(column)) {
                (Cell::Empty | Cell::Text, None) => {}
                (_, None) => {
                    return Err(format!(
                        "it has more than the table's {width} cells. Mend or remove it"
                    ));
                }
                (Cell::Text, Some(true)) => {
                    let shown: String = text.chars().take(40).collect();
                    return Err(format!(
                        "{shown:?} in column {} is no number. Mend it, or empty the cell",
                        column + 1
                    ));
                }
                (cell, Some(_)) => rows.set(column, cell.value()),
            }
        }
        if self.layout.delimiter == Delimiter::Spaces && count < self.layout.numeric_width() {
            return Err(format!(
                "it has {count} of {width} cells, and spaces do not show which. Save it with tabs"
            ));
        }
        (count..width).for_each(|column| rows.set(column, None));
        Ok(count)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::sample::select;
    use proptest::test_runner::RngSeed;

    use super::*;
    use crate::hints::Decimal;

    fn cell() -> impl Strategy<Value = String> {
        let oddities = [
            "", "", " ", "\t", "-", "+", ".", ",", ";", "|", "\"", "#", "%", "//", "nan", "inf",
            "N/A", "?", "e", "E5", ":", "'", "−", "\u{a0}", "\u{feff}", "\0", "\x0b", "\x1a", "on",
        ];
        let piece = prop_oneof![
            4 => "-?[0-9]{1,3}([.,][0-9]{0,6})?",
            2 => "[-+]?[0-9]{0,17}[.,]?[0-9]{0,17}([eE][-+]?[0-9]{1,3})?",
            2 => select(oddities.to_vec()).prop_map(String::from),
        ];
        let pieces = prop::collection::vec(piece.clone(), 0..4).prop_map(|it| it.concat());
        prop_oneof![3 => piece, 1 => pieces]
    }

    /// Bit for bit, so that the sign of a zero counts.
    fn cells_of(parsed: &Parsed, width: usize) -> Vec<(Option<u64>, bool)> {
        let bits = |value: &f64| (!value.is_nan()).then(|| value.to_bits());
        let column = |column| {
            let values = parsed.rows.values(column).iter().map(bits);
            values.zip(parsed.rows.is_filled(column).iter().copied())
        };
        (0..width).flat_map(column).collect()
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            cases: 4000,
            rng_seed: RngSeed::Fixed(1),
            failure_persistence: None,
            ..ProptestConfig::default()
        })]

        #[test]
        fn the_short_cut_reads_every_line_as_the_rules_do(
            separator in select(vec![',', ';', '\t', '|', '\n', ' ']),
            decimal in select(vec![None, Some(Decimal::Point), Some(Decimal::Comma)]),
            is_numeric in prop::collection::vec(prop::bool::weighted(0.7), 1..4),
            lines in prop::collection::vec(prop::collection::vec(cell(), 1..5), 1..8),
        ) {
            let delimiter =
                if separator == ' ' { Delimiter::Spaces } else { Delimiter::Char(separator) };
            let layout = Layout { delimiter, decimal, is_numeric, clock_faces: vec![], preamble: vec![], first_line: 1 };
            let text: String =
                lines.iter().map(|cells| cells.join(&separator.to_string()) + "\r\n").collect();
            let mut line_block = LineBlock::default();
            line_block.replace_with(text.as_bytes(), 1, usize::MAX);
            let parser = || Parser::new(&layout, &Mends::default());
            let parsers = [parser(), Parser { short_cut: None, ..parser() }];
            let [quick, by_rules] = parsers.map(|parser| {
                let mut parsed = Parsed::default();
                parser.parse(&line_block, &mut parsed);
                parsed
            });
            let width = layout.is_numeric.len();
            prop_assert_eq!(&quick.others, &by_rules.others);
            prop_assert_eq!(quick.rows.places(), by_rules.rows.places());
            prop_assert_eq!(cells_of(&quick, width), cells_of(&by_rules, width));
            prop_assert_eq!(quick.cell_counts, by_rules.cell_counts);
        }
    }
}
