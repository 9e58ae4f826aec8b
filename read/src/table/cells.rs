//! Splits a line into cells, and reads a cell as a number.

use crate::hints::Decimal;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Delimiter {
    Char(char),
    /// Any run of spaces, so that no cell can be empty.
    Spaces,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Cell {
    Empty,
    /// "NaN" and its like.
    Missing,
    Number(f64),
    Text,
}

impl Cell {
    /// `None` if it is empty, and NaN if it is no number.
    pub fn value(self) -> Option<f64> {
        match self {
            Self::Empty => None,
            Self::Number(value) => Some(value),
            Self::Missing | Self::Text => Some(f64::NAN),
        }
    }
}

/// What stands for a missing number, in any case.
pub const MISSING: [&str; 9] = ["nan", "-nan", "na", "n/a", "#n/a", "null", "none", "-", "?"];
const GROUPING_SPACES: [char; 5] = [' ', '\u{a0}', '\u{202f}', '\'', '’'];

/// Never occurs within a line, so each line is one cell.
pub const ONE_COLUMN: Delimiter = Delimiter::Char('\n');

pub fn is_blank(line: &str) -> bool {
    line.chars().all(|letter| letter.is_whitespace() || ",;|\"".contains(letter))
}

/// Whether a cell is a number, or stands for a missing one.
pub fn is_value(cell: &str) -> bool {
    matches!(parse(cell, None), Cell::Number(_) | Cell::Missing)
}

/// The number of cells up to the last that is not empty.
pub fn filled_len(line: &str, delimiter: Delimiter) -> usize {
    let filled = split(line, delimiter).enumerate().filter(|(_, cell)| !cell.is_empty());
    filled.last().map_or(0, |(at, _)| at + 1)
}

/// What a line of a header begins with, whatever the delimiter.
pub fn key_of(line: &str) -> &str {
    line.split(['\t', ',', ';', '=']).next().unwrap_or("").trim_matches([' ', '"'])
}

pub fn is_comment(line: &str) -> bool {
    let line = line.trim_start().trim_start_matches('"');
    (line.starts_with(['#', '%']) && !is_spreadsheet_error(line)) || line.starts_with("//")
}

/// Whether the text starts with one, such as "#DIV/0!".
pub fn is_spreadsheet_error(text: &str) -> bool {
    let word = text
        .strip_prefix('#')
        .and_then(|it| it.split([',', ';', '\t', ' ', '"']).next())
        .unwrap_or("");
    word == "N/A" || (word.len() > 1 && word.ends_with(['!', '?']) && word == word.to_uppercase())
}

/// Trimmed cells without their quotes. A row is one line here, so that a stray quote in a title
/// cannot swallow the table.
pub fn split(line: &str, delimiter: Delimiter) -> impl Iterator<Item = &str> {
    let mut rest = Some(if delimiter == Delimiter::Spaces { line.trim() } else { line });
    std::iter::from_fn(move || {
        let text = rest?
            .trim_start_matches(|it: char| it.is_whitespace() && delimiter != Delimiter::Char(it));
        let mut quotes =
            text.match_indices('"').map(|(at, _)| at).skip(1).take_while(|_| text.starts_with('"'));
        let quoted_len = text.starts_with('"').then(|| {
            // A doubled quote stands for itself.
            loop {
                let at = quotes.next()?;
                if !text[at + 1..].starts_with('"') {
                    return Some(at);
                }
                quotes.next();
            }
        });
        let from = quoted_len.flatten().unwrap_or(0);
        let end = match delimiter {
            Delimiter::Char(delimiter) => text[from..].find(delimiter),
            Delimiter::Spaces => text[from..].find([' ', '\t']),
        };
        rest = end.map(|end| &text[from + end + 1..]);
        let cell = text[..end.map_or(text.len(), |end| from + end)].trim_end();
        Some(cell.strip_prefix('"').and_then(|cell| cell.strip_suffix('"')).map_or(cell, str::trim))
    })
}

/// Whether `mark` could be grouping thousands in this number, as in "-1,234".
pub fn may_be_grouped(cell: &str, mark: char) -> bool {
    let whole = cell.trim_start_matches(['+', '-', '−']);
    let whole =
        whole.split(['.', ','].map(|it| if it == mark { '\n' } else { it })).next().unwrap_or("");
    let digits =
        |group: &str| group.bytes().all(|byte| byte.is_ascii_digit()).then_some(group.len());
    let mut groups = whole.split(mark);
    let first = groups.next().filter(|first| !first.starts_with('0')).and_then(digits);
    whole.contains(mark)
        && matches!(first, Some(1..=3))
        && groups.all(|group| digits(group) == Some(3))
}

/// With no `decimal`, either mark is taken as the decimal one.
pub fn parse(cell: &str, decimal: Option<Decimal>) -> Cell {
    if cell.is_empty() {
        return Cell::Empty;
    }
    if decimal != Some(Decimal::Comma)
        && let Ok(value) = cell.parse::<f64>()
    {
        return if value.is_nan() { Cell::Missing } else { Cell::Number(value) };
    }
    if cell.contains(':') {
        return clock_s(cell).map_or(Cell::Text, Cell::Number);
    }
    if MISSING.iter().any(|missing| cell.eq_ignore_ascii_case(missing)) {
        return Cell::Missing;
    }
    let last_mark = if cell.rfind(',') > cell.rfind('.') { Decimal::Comma } else { Decimal::Point };
    let (mark, other) =
        if decimal.unwrap_or(last_mark) == Decimal::Comma { (',', '.') } else { ('.', ',') };
    let grouping = GROUPING_SPACES
        .into_iter()
        .chain([other])
        .find(|&it| cell.contains(it) && may_be_grouped(cell, it));
    if grouping != Some(other) && cell.contains(other) {
        return Cell::Text;
    }
    let plain =
        cell.chars().filter(|&letter| Some(letter) != grouping).map(|letter| match letter {
            '−' => '-',
            _ if letter == mark => '.',
            _ => letter,
        });
    plain.collect::<String>().parse().map_or(Cell::Text, Cell::Number)
}

/// The seconds in "01:02.500" or "2026-01-31 12:01:02.500".
fn clock_s(cell: &str) -> Option<f64> {
    let (date, clock) = cell.trim_end_matches('Z').rsplit_once([' ', 'T']).unwrap_or(("", cell));
    if !clock.contains(':') || !date.chars().all(|it| it.is_ascii_digit() || "-/.".contains(it)) {
        return None;
    }
    let part = |part: &str| part.parse::<f64>().or_else(|_| part.replace(',', ".").parse()).ok();
    clock.split(':').try_fold(0.0, |seconds, next| Some(60.0 * seconds + part(next)?))
}
