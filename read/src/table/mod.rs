//! One tolerant reader for tables of text. It goes through a whole table before it gives a sample,
//! to learn what its columns are and to refuse what it would misread.
//!
//! `lines` decodes, `rewrites` mends odd lines, `layout` finds the numbers, `header` reads what is
//! above them by plain rules, and `makers` amends that with what is known of each maker. `rows` reads
//! the numbers, and `flaws` says what becomes of the damaged ones.

mod blocks;
mod cells;
mod dialect;
mod flaws;
mod header;
mod judge;
mod layout;
mod line_block;
mod lines;
mod makers;
mod notes;
mod ordinary;
mod parser;
mod reading;
mod rewrites;
mod rows;
mod stated_rate;
mod turns;

use std::fs::File;
use std::path::Path;

pub use cells::MISSING;
pub(crate) use layout::MOST_COLUMNS;
pub(crate) use line_block::decode;

use crate::caution::{Caution, CautionKind};
use crate::error::{Error, Result, require};
use crate::grid::{Batch, Grid, Rows, damage};
use crate::hints::Hints;
use crate::names::{plain, rates};
use crate::recording::Recording;
use crate::role::Role;
use flaws::Mends;
use judge::Trailer;
use layout::Layout;
use lines::Text;
use notes::Notes;
use reading::Reading;
use rewrites::RewrittenText;
use rows::TextRows;

/// A table that has been gone through once.
struct Table {
    written: Text,
    text: RewrittenText,
    is_rewritten: bool,
    reading: Reading,
}

pub(crate) fn open(file: File, hints: &Hints) -> Result<Recording> {
    let whole = Text::whole(file);
    let wanted = hints.block.unwrap_or(1);
    let first = Table::survey(&whole, hints, wanted == 1)?;
    let trailer = first.reading.rows.trailer();
    let starts = match trailer {
        Some(Trailer::OtherTable(line) | Trailer::NextBlock(line)) => {
            blocks::starts(&first.text, first.reading.layout.delimiter, line)?
        }
        Some(Trailer::Footer(_)) | None => vec![1],
    };
    let count = starts.len();
    let mut recording = match wanted {
        1 => first.open(hints)?,
        _ if (2..=count).contains(&wanted) => {
            let end = starts.get(wanted).copied().unwrap_or(u64::MAX);
            let block = Table::survey(&whole.part(starts[wanted - 1]..end), hints, true)?;
            let further =
                block.reading.rows.trailer().filter(|it| !matches!(it, Trailer::Footer(_)));
            let mut recording = block.open(hints)?;
            recording
                .passed_over
                .extend(further.map(|_| "a further table within the block".into()));
            recording
        }
        _ => return Err(Error::no_such_block(wanted, count)),
    };
    if count > 1 {
        recording.note_blocks(wanted, count);
    }
    if matches!(trailer, Some(Trailer::NextBlock(_))) && hints.block.is_none() {
        recording.warn_of_blocks(count);
    }
    Ok(recording)
}

/// Whether there are rows of numbers in a file, or something that a refusal should speak of.
pub(crate) fn may_hold_rows(file: File) -> bool {
    let text = Text::whole(file);
    let layout = RewrittenText::find(&text, None).and_then(|rewritten| {
        Layout::detect(
            &rewritten.unwrap_or_else(|| RewrittenText::as_written(&text)).sample()?,
            None,
        )
    });
    !matches!(layout, Err(Error::NoNumbers { .. } | Error::Unsupported(_)))
}

impl Table {
    fn survey(written: &Text, hints: &Hints, keeps_samples: bool) -> Result<Self> {
        let rewritten = RewrittenText::find(written, hints.decimal)?;
        let is_rewritten = rewritten.is_some();
        let text = rewritten.unwrap_or_else(|| RewrittenText::as_written(written));
        let reading = Reading::of(&text, hints.decimal, keeps_samples)?;
        Ok(Self { written: written.clone(), text, is_rewritten, reading })
    }

    fn open(mut self, hints: &Hints) -> Result<Recording> {
        let is_sound = self.reading.rows.flaws().forbid().is_ok();
        self.reading.mend()?;
        let addresses = if self.is_rewritten {
            let written =
                Reading::of(&RewrittenText::as_written(&self.written), hints.decimal, false);
            // Flaws that only the text as written has show that it has no plain reading.
            let written =
                written.ok().filter(|written| !is_sound || written.rows.flaws().forbid().is_ok());
            self.reading.addresses_in(written.as_ref())?
        } else {
            std::mem::take(&mut self.reading.addresses)
        };
        let Reading { layout, mut header, rows, mut surveys, spool, .. } = self.reading;
        makers::amend(&Notes::of(&layout), &layout, &surveys, &mut header);
        self.text.labels().inspect(|labels| labels.name(&mut header.columns));
        header.mentioned_hz =
            rates::mentioned(layout.preamble.iter().map(|line| line.text.as_str()));
        for &column in &layout.clock_faces {
            // "12:01:02.500" is read as seconds, whatever its heading says.
            let heading = &mut header.columns[column];
            if surveys[column].role(heading) == Some(Role::Time) {
                heading.unit = "s".into();
            }
        }

        let mut passed_over = Vec::new();
        for (index, heading) in header.columns.iter().enumerate() {
            let is_signal = addresses.get(index).is_some_and(Option::is_some);
            let has_text = surveys.get(index).is_some_and(|survey| survey.has_text);
            if !is_signal && (has_text || !heading.name.is_empty()) {
                passed_over.push(format!("{} (no numbers)", heading.name_at(index)));
            }
        }
        header.columns.truncate(surveys.len());
        // With one column, a blank line is also how an empty cell is saved.
        if let Some((count, first)) = rows.blanks().filter(|_| surveys.len() == 1) {
            passed_over.push(format!(
                "blank lines among the rows ({count}, from line {first}; write NaN for a missing sample)"
            ));
        }
        let Mends { damaged_lines, longer_rows, totals } = rows.mends();
        header.cautions.extend(damage::caution("line", damaged_lines));
        if let Some((count, first)) = longer_rows {
            passed_over.push(format!(
                "the cells past column {} (in {count} rows, from line {first})",
                surveys.len()
            ));
        }
        let footer = rows.trailer().filter(|trailer| matches!(trailer, Trailer::Footer(_)));
        if let Some(line) = totals.clone().next().or(footer.map(Trailer::line)) {
            passed_over.push(format!("the last lines, from line {line}"));
        }
        if let Some(line) = rows.cut_line() {
            // Its last cell may have lost digits.
            let whole_rows = surveys.iter().map(|survey| survey.rows).max().unwrap_or(1) - 1;
            surveys.iter_mut().for_each(|survey| survey.rows = survey.rows.min(whole_rows));
            let message =
                format!("The file ends in the middle of line {line}, which was left out.");
            header.cautions.push(Caution::new(CautionKind::Truncated, message));
        }
        let grid = Grid { rows: Box::new(rows), spool, header, surveys, addresses };
        Ok(Recording { passed_over, ..grid.open(hints.rate_hz)? })
    }
}

/// A column of a small table. Missing values are NaN.
pub struct Column {
    /// Its heading, which may be empty.
    pub name: String,
    /// One for each row.
    pub values: Vec<f64>,
    /// Whether its name or its unit says that it is time. If so, it is in seconds.
    pub is_time: bool,
}

/// The numeric columns of a table that need not be evenly spaced. Empty if it has only a header.
pub fn read_columns(path: &Path) -> Result<Vec<Column>> {
    const MOST_VALUES: usize = 20_000_000;
    let text = RewrittenText::as_written(&Text::whole(File::open(path).map_err(Error::Open)?));
    let layout = match Layout::detect(&text.sample()?, None) {
        Err(Error::NoNumbers { lines: 0 | 1 }) => return Ok(Vec::new()),
        layout => layout?,
    };
    let headings = header::read(&layout)?.columns;
    let mut rows = TextRows::open(&text, &layout, &Mends::default())?;
    let mut values = vec![Vec::new(); headings.len()];
    let mut count = 0;
    let mut batch = Batch::default();
    while rows.read(&mut batch)? {
        values.iter_mut().enumerate().for_each(|(column, all)| all.extend(batch.values(column)));
        count += values.len() * batch.len();
        require!(count <= MOST_VALUES, PastLimit, "it has over {MOST_VALUES} values");
    }
    rows.flaws().forbid()?;
    let columns = headings.into_iter().zip(values).map(|(heading, mut values)| {
        let seconds = plain::seconds_per(&heading.unit).unwrap_or(1.0);
        values.iter_mut().for_each(|value| *value *= seconds);
        let is_time = plain::role(&heading.name, &heading.unit) == Some(Role::Time);
        Column { name: heading.name, values, is_time }
    });
    Ok(columns
        .zip(layout.is_numeric)
        .filter_map(|(it, is_numeric)| is_numeric.then_some(it))
        .collect())
}
