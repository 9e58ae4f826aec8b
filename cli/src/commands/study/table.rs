//! Reads a study's table into rows, and finds all that is wrong with it.

use std::collections::HashMap;
use std::ffi::OsString;
use std::path::Path;

use anyhow::{Context, Result, bail};
use myobench_results::{ChannelInfo, Summary, load_summary};
use myobench_take::sheet::{self, Sheet, is_missing};
use myobench_take::study::Row;

use super::columns::{Column, is_file, is_own, path_in, yes_or_no};
use crate::advice::in_words;
use crate::{RecordingFlags, parse};

/// The rows that were understood, and what is wrong with each of the others.
pub struct Table {
    pub rows: Vec<Row>,
    /// Each with its row's number.
    pub mistakes: Vec<(usize, String)>,
    /// What may be meant, but seldom is.
    pub doubts: Vec<String>,
}

/// A cell that is not blank.
type Cell<'a> = (Column, &'a str);

struct Reader<'a> {
    sheet: &'a Sheet,
    /// Where the table's paths start.
    folder: &'a Path,
    file: usize,
    /// Each with its place.
    columns: Vec<(usize, Column)>,
}

/// Whether it is the table of a study, and no recording. A vendor's header may name a file too, but
/// has numbers under it.
pub fn is_table(path: &Path) -> bool {
    let Ok(Some(sheet)) = Sheet::read(path, is_headings) else { return false };
    let column = sheet.first.cells.iter().position(|cell| is_file(cell)).unwrap_or(0);
    let is_name = |row: &&sheet::Row| row.cell(column).contains(char::is_alphabetic);
    2 * sheet.rows.iter().filter(is_name).count() > sheet.rows.len()
}

fn is_headings(row: &sheet::Row) -> bool {
    row.cells.iter().any(|cell| is_file(cell))
}

pub fn read(path: &Path) -> Result<Table> {
    let sheet = Sheet::read(path, is_headings)?;
    let mut sheet = sheet.context("it has no column \"file\", so it is no table of a study")?;
    sheet.rows.retain(|row| !matches!(&row.cells[..], [only] if only.starts_with("# ")));
    let reader = Reader::new(&sheet, path.parent().unwrap_or(Path::new("")))?;
    if sheet.rows.is_empty() {
        bail!("it has no rows under its headings");
    }
    let mut table = Table { rows: Vec::new(), mistakes: Vec::new(), doubts: Vec::new() };
    let mut first_of_muscle = HashMap::new();
    let mut counting = Vec::new();
    for row in &sheet.rows {
        let muscle = reader.cells(row).find(|(column, _)| column.name() == "name");
        let muscle = muscle.map(|(_, name)| name.to_lowercase());
        match reader.row(row, first_of_muscle.entry(muscle).or_insert(row)) {
            Ok(understood) => {
                counting.extend((!understood.analysis.trial.excluded).then_some(row));
                table.rows.push(understood);
            }
            Err(mistake) => table.mistakes.push((row.number, mistake)),
        }
    }
    table.doubts = reader.doubts(&counting);
    Ok(table)
}

impl<'a> Reader<'a> {
    fn new(sheet: &'a Sheet, folder: &'a Path) -> Result<Self> {
        let headings = &sheet.first.cells;
        let file = headings.iter().position(|heading| is_file(heading)).unwrap_or(0);
        let mut columns: Vec<(usize, Column)> = Vec::new();
        let mut mistakes = Vec::new();
        for (place, heading) in headings.iter().enumerate() {
            if place == file || heading.is_empty() || is_own(heading) {
                continue;
            }
            let is_new = |new: Column| columns.iter().all(|(_, old)| old.name() != new.name());
            match Column::headed(heading) {
                Ok(column) if column.takes_a_list() || is_new(column) => {
                    columns.push((place, column));
                }
                Err(mistake) if !is_file(heading) => mistakes.push(mistake),
                _ => mistakes.push(format!("the column {heading:?} repeats an earlier one")),
            }
        }
        if !mistakes.is_empty() {
            bail!(mistakes.join("\n  "));
        }
        Ok(Self { sheet, folder, file, columns })
    }

    fn cells(&self, row: &'a sheet::Row) -> impl Iterator<Item = Cell<'a>> {
        let cells = self.columns.iter().map(|&(place, column)| (column, row.cell(place)));
        cells.filter(|(column, cell)| !column.is_blank(cell))
    }

    /// The equipment is entered once, in the first row, and a muscle's place in its own first.
    fn inherited(
        &self,
        row: &'a sheet::Row,
        first_of_muscle: &'a sheet::Row,
        take: Option<&Summary>,
    ) -> Vec<Cell<'a>> {
        let is_stated = |is_there: fn(&ChannelInfo) -> bool| {
            take.is_some_and(|take| take.channels.iter().any(|channel| is_there(&channel.info)))
        };
        let of_study = self.cells(&self.sheet.rows[0]).filter(|(column, _)| match column.name() {
            "amplifier" => take.is_none_or(|take| take.setup.amplifier.is_empty()),
            "electrodes" => take.is_none_or(|take| take.setup.electrodes.is_empty()),
            _ => false,
        });
        let of_muscle = self.cells(first_of_muscle).filter(|(column, _)| match column.name() {
            "side" => !is_stated(|info| info.side.is_some()),
            "place" => !is_stated(|info| !info.place.is_empty()),
            "spacing-mm" => !is_stated(|info| info.spacing_mm.is_some()),
            _ => false,
        });
        let is_blank =
            |(column, _): &Cell| self.cells(row).all(|own| own.0.name() != column.name());
        of_study.chain(of_muscle).filter(is_blank).collect()
    }

    fn row(&self, row: &'a sheet::Row, first_of_muscle: &'a sheet::Row) -> Result<Row, String> {
        self.check_headings(row)?;
        let file = row.cell(self.file);
        if is_missing(file) {
            return Err("it names no file".into());
        }
        let path = path_in(self.folder, file);
        let take = path.is_dir().then(|| load_summary(&path).ok()).flatten();
        let mut cells: Vec<_> = self.cells(row).collect();
        cells.extend(self.inherited(row, first_of_muscle, take.as_ref()));
        let given: Result<Vec<_>, _> = cells.iter().map(|&cell| self.arguments(cell)).collect();
        let given = given?;

        let mut effective = cells.iter().zip(&given).filter(|(_, arguments)| !arguments.is_empty());
        let has_settings = effective.clone().any(|((column, _), _)| !column.is_label());
        let (start, is_measured) = Row::starting_point(&path, has_settings)
            .map_err(|error| format!("{file}: {}", in_words(error)))?;
        let (mut analysis, hints) = parse(&given, |flags: RecordingFlags| {
            Ok((flags.analysis.apply(start.clone())?, flags.hints.hints()))
        })
        .map_err(|(at_fault, problem)| {
            let shown: Vec<_> = at_fault.into_iter().map(|index| shown(cells[index])).collect();
            if shown.is_empty() { problem } else { format!("{}: {problem}", shown.join(", ")) }
        })?;
        // No flag takes back the exclusion of a logged take.
        let is_included =
            |(column, cell): &Cell| column.name() == "exclude" && yes_or_no(cell) == Some(false);
        analysis.trial.excluded &= !cells.iter().any(is_included);

        // With paths as they are typed, so that a study can be moved, or run from another folder.
        let typed = |(&(column, cell), arguments): (&Cell, &Vec<OsString>)| match column.is_path() {
            true => format!("--{}={cell}", column.name()),
            false => arguments.join(" ".as_ref()).to_string_lossy().into(),
        };
        let mut cells: Vec<_> = effective.by_ref().map(typed).collect();
        cells.extend([file.into(), format!("excluded: {}", analysis.trial.excluded)]);
        Ok(Row { number: row.number, file: file.into(), path, hints, analysis, is_measured, cells })
    }

    fn arguments(&self, (column, cell): Cell) -> Result<Vec<OsString>, String> {
        let arguments = column.arguments(cell, self.sheet, self.folder);
        arguments.map_err(|problem| format!("{}: {problem}", shown((column, cell))))
    }

    /// What copying a row, or filling a column down, leaves behind.
    fn doubts(&self, rows: &[&'a sheet::Row]) -> Vec<String> {
        let (mut first_alike, mut first_with_mvc) = (HashMap::new(), HashMap::new());
        let (mut alike, mut borrowers) = (Vec::new(), Vec::new());
        for &row in rows {
            let cell = |name| self.cells(row).find(|cell| cell.0.name() == name).map(|cell| cell.1);
            let settings = self.cells(row).filter(|(column, _)| !column.is_label());
            let settings: Vec<_> = settings.map(|(column, cell)| (column.name(), cell)).collect();
            let first = *first_alike.entry((row.cell(self.file), settings)).or_insert(row.number);
            alike.extend((first != row.number).then_some([first, row.number]));
            if let Some((mvc, code)) = cell("mvc").zip(cell("participant").map(str::to_lowercase)) {
                let (first, owner) =
                    first_with_mvc.entry(mvc).or_insert((row.number, code.clone()));
                borrowers.extend((*owner != code).then_some([*first, row.number]));
            }
        }
        let told = |(pairs, what): (Vec<[usize; 2]>, &str)| {
            let [first, second] = pairs.first()?;
            let more = match pairs.len() - 1 {
                0 => String::new(),
                more => format!(" (and {more} more)"),
            };
            Some(format!("rows {first} and {second} {what}{more}"))
        };
        let kinds = [
            (alike, "measure one file in the same way"),
            (borrowers, "give two participants the same MVC"),
        ];
        kinds.into_iter().filter_map(told).collect()
    }

    /// A cell without a heading has slipped. Only R and pandas number their rows so.
    fn check_headings(&self, row: &sheet::Row) -> Result<(), String> {
        let is_stray = |&(place, cell): &(usize, &String)| {
            let is_row_number = place == 0 && cell.parse::<u32>().is_ok();
            self.sheet.first.cell(place).is_empty() && !is_missing(cell) && !is_row_number
        };
        match row.cells.iter().enumerate().find(is_stray) {
            Some((place, cell)) => Err(format!("{cell:?} in column {} has no heading", place + 1)),
            None => Ok(()),
        }
    }
}

fn shown((column, cell): Cell) -> String {
    const MOST_CHARS: usize = 40;
    let start: String = cell.chars().take(MOST_CHARS).collect();
    let cut = if start.len() < cell.len() { "…" } else { "" };
    format!("{} \"{start}{cut}\"", column.name().replace('-', "_"))
}
