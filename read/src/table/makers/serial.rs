//! What a serial monitor or plotter shows. A line may begin with a time stamp and an arrow, and
//! values may have labels: "12:01:02.123 -> EMG:512,Env:3". Labels may also take a line each.

use super::naming::set_unit;
use crate::error::{Result, refuse};
use crate::grid::Heading;
use crate::hints::Decimal;
use crate::names::full;
use crate::table::cells::is_value;

const ARROW: &str = " -> ";
const SEPARATORS: [char; 4] = [',', ';', '\t', '|'];
/// One row may be spread over this many lines.
const MOST_LINES_IN_ROW: usize = 16;

/// A value. Its label and its unit may be empty.
struct Field<'a> {
    label: &'a str,
    value: &'a str,
    unit: &'a str,
}

fn stamp_and_rest(line: &str) -> (Option<&str>, &str) {
    match line.split_once(ARROW).filter(|(stamp, _)| stamp.contains(':') && is_value(stamp.trim()))
    {
        Some((stamp, rest)) => (Some(stamp.trim()), rest),
        None => (None, line),
    }
}

fn first_word(text: &str) -> (&str, &str) {
    let (word, rest) = text.split_once(' ').unwrap_or((text, ""));
    (word, rest.trim_start())
}

/// `None` if there is anything else in the text.
fn fields(text: &str) -> Option<Vec<Field<'_>>> {
    let is_number = |word: &str| word.parse::<f64>().is_ok();
    if text.contains(",,") || text.contains(";;") {
        // An empty cell would shift those after it.
        return None;
    }
    let mut fields = Vec::new();
    for piece in text.split(SEPARATORS) {
        let mut rest = piece.trim();
        while !rest.is_empty() {
            let mut label = "";
            if !is_number(first_word(rest).0) {
                (label, rest) = rest.split_once([':', '='])?;
                // Teleplot marks its lines with ">".
                label = Some(label.trim_matches(['>', ' ']))
                    .filter(|it| it.starts_with(char::is_alphabetic))?;
            }
            let (value, after) =
                Some(first_word(rest.trim_start())).filter(|it| is_number(it.0))?;
            let has_unit = !label.is_empty() && full::is_unit(first_word(after).0);
            let (unit, after) = if has_unit { first_word(after) } else { ("", after) };
            fields.push(Field { label, value, unit });
            rest = after;
        }
    }
    (!fields.is_empty()).then_some(fields)
}

/// Makes rows with tabs of such lines.
#[derive(Clone)]
pub struct Assembler {
    has_stamps: bool,
    /// The label and the unit of each value in a row. Empty if no value has a label.
    columns: Vec<(String, String)>,
    /// The values so far of a row that takes several lines.
    pending: Vec<String>,
    has_begun: bool,
}

impl Assembler {
    /// `None` unless most of `rows` are such lines.
    pub fn find(rows: &[&str], decimal: Option<Decimal>) -> Result<Option<Self>> {
        let body = &rows[rows.len() / 2..];
        let is_most = |count: usize| 2 * count > body.len();
        let has_stamps =
            is_most(body.iter().filter(|line| stamp_and_rest(line).0.is_some()).count());
        let labelled = |line: &&str| {
            let fields = fields(stamp_and_rest(line).1)?;
            let owned = fields.iter().map(|it| (it.label.to_string(), it.unit.to_string()));
            fields.iter().any(|it| !it.label.is_empty()).then(|| owned.collect::<Vec<_>>())
        };
        let lines: Vec<_> = body.iter().filter_map(labelled).collect();
        let mut assembler =
            Self { has_stamps, columns: Vec::new(), pending: Vec::new(), has_begun: false };
        if !is_most(lines.len()) {
            return Ok(has_stamps.then_some(assembler));
        }
        let repeats_after = |period: &usize| {
            let repeats = lines.iter().zip(&lines[*period..]).filter(|(a, b)| a == b).count();
            *period < lines.len() && 10 * repeats >= 9 * (lines.len() - period)
        };
        let Some(period) = (1..=MOST_LINES_IN_ROW.min(lines.len())).find(repeats_after) else {
            return Ok(None);
        };
        let mut cycle = lines[..period].to_vec();
        // A row begins with the label that the file begins with.
        let opening = rows
            .iter()
            .filter_map(labelled)
            .find_map(|line| cycle.iter().position(|it| *it == line));
        cycle.rotate_left(opening.unwrap_or(0));
        assembler.columns = cycle.concat();
        if !has_stamps && body.iter().all(|line| may_have_decimal_commas(line)) {
            // With a space before each number, the line is a table as it stands.
            if decimal == Some(Decimal::Comma) || body[0].contains(": ") {
                return Ok(None);
            } else if decimal.is_none() {
                refuse!(
                    AmbiguousDecimal,
                    "the comma in {:?} may be decimal, or may part two numbers",
                    body[0]
                );
            }
        }
        Ok(Some(assembler))
    }

    /// The row that a line completes. Any other line is returned as text, for the table to judge.
    pub fn push(&mut self, line: &str) -> Option<String> {
        let (stamp, rest) = stamp_and_rest(line);
        let Some(fields) = fields(rest) else {
            // Headings have a stamp too.
            let words: Vec<_> = rest.split(SEPARATORS).collect();
            return Some(if stamp.is_some() && words.len() > 1 {
                format!("Time\t{}", words.join("\t"))
            } else {
                rest.into()
            });
        };
        let is_next = |columns: &[(String, String)], done: usize| {
            let expected = columns.get(done..done + fields.len());
            expected.is_some_and(|it| {
                it.iter().map(|(label, _)| label).eq(fields.iter().map(|it| it.label))
            })
        };
        let is_bare = self.columns.is_empty() && fields.iter().all(|it| it.label.is_empty());
        let fits = is_bare || is_next(&self.columns, self.pending.len());
        if !fits || stamp.is_some() != self.has_stamps {
            self.pending.clear();
            // Before the first row it is a note, or the end of a row that the capture began in.
            let mark = if self.has_begun { "out of turn:" } else { "#" };
            return Some(format!("{mark} {}", rest.replace('\t', " ")));
        }
        self.pending.extend(fields.iter().map(|field| field.value.to_string()));
        if self.pending.len() < self.columns.len() {
            return None;
        }
        self.has_begun = true;
        let cells: Vec<_> =
            stamp.map(String::from).into_iter().chain(self.pending.drain(..)).collect();
        Some(cells.join("\t"))
    }

    /// Names the columns of the rows that were made.
    pub fn name(&self, columns: &mut [Heading]) {
        let Some((stamps, values)) = columns.split_at_mut_checked(usize::from(self.has_stamps))
        else {
            return;
        };
        stamps.fill(Heading { name: "Time stamp".into(), unit: "s".into(), ..Heading::default() });
        for (index, column) in values.iter_mut().enumerate() {
            if let Some((label, unit)) = self.columns.get(index) {
                (column.name, column.unit) = full::name_and_unit(label);
                set_unit(column, unit);
            }
            if column.name.is_empty() {
                column.name = format!("Value {}", index + 1);
            }
        }
    }
}

/// Whether each label is followed by two whole numbers with only a comma between them.
fn may_have_decimal_commas(line: &str) -> bool {
    let Some(fields) = fields(line) else { return true };
    let is_pair = |pair: &[Field]| match pair {
        [whole, fraction] => {
            let digits = format!("{},{}", whole.value, fraction.value);
            fraction.label.is_empty()
                && line.contains(&digits)
                && is_value(&digits)
                && !digits.contains('.')
        }
        _ => false,
    };
    fields.chunks(2).all(is_pair)
}
