//! MATLAB's files, of level 5 (`save` up to -v7) and of version 7.3. The crates for the first read
//! no structs, or unpack a whole file with no limit.

mod array;
mod choice;
mod columns;
mod labchart;
mod listing;
mod neighbours;
mod version5;
mod version73;

use std::fs::File;

use super::pcm::bytes_at;
use super::{Format, Open};
use crate::error::{Error, Result, require};
use crate::grid::{Grid, Header, Heading, Survey};
use crate::hints::Hints;
use crate::limits::MOST_CHANNELS;
use crate::names::full;
use crate::recording::Recording;
use crate::role::Role;
use crate::signal::Address;
use array::Array;
use columns::{ArrayRows, Column};

/// A matrix is stored channel by channel, so it cannot be streamed. This much is held in memory.
const MOST_LOADED_MB: u64 = 512;
/// The header ends in a version and a mark of the byte order. Its text is the writer's own.
const VERSION_AT: usize = 124;
const LITTLE_ENDIAN: [u8; 4] = *b"\0\x01IM";
const BIG_ENDIAN: [u8; 4] = *b"\x01\0MI";
const WITH_HDF5: [u8; 4] = *b"\0\x02IM";

pub const FORMAT: Format = Format { recognizes, open: Open::Numbers(open) };

fn recognizes(start: &[u8]) -> bool {
    let version = start.get(VERSION_AT..VERSION_AT + 4);
    let is_known = |version: &[u8]| {
        [LITTLE_ENDIAN, BIG_ENDIAN, WITH_HDF5].iter().any(|known| known == version)
    };
    start.starts_with(b"MATLAB 5")
        || start.starts_with(b"MATLAB 7.3")
        || version.is_some_and(is_known)
}

/// What is to be read of a file.
#[derive(Default)]
struct Plan {
    columns: Vec<Column>,
    blocks: usize,
    disputed_rates_hz: Vec<f64>,
    passed_over: Vec<String>,
}

fn open(mut file: File, hints: &Hints) -> Result<Recording> {
    let version = bytes_at(&mut file, VERSION_AT as u64);
    let list = |wanted: &[usize]| match version {
        Some(LITTLE_ENDIAN) => version5::list(&file, false, wanted),
        Some(BIG_ENDIAN) => version5::list(&file, true, wanted),
        Some(WITH_HDF5) => version73::list(&file, wanted),
        _ => Err(Error::damaged("its MATLAB header is damaged. Save it again")),
    };
    let block = hints.block.unwrap_or(1);
    let arrays = list(&[])?;
    let mut plan = match labchart::columns(&arrays, block)? {
        Some((columns, blocks)) => Plan { columns, blocks, ..Plan::default() },
        None if block != 1 => return Err(Error::no_such_block(block, 1)),
        None => plan(&arrays, &hints.variables)?,
    };
    let mut wanted: Vec<_> = plan.columns.iter().map(|column| column.array).collect();
    wanted.sort_unstable();
    wanted.dedup();
    let loaded_mb = wanted.iter().map(|&it| arrays[it].stored_bytes).sum::<u64>().div_ceil(1 << 20);
    require!(
        loaded_mb <= MOST_LOADED_MB,
        PastLimit,
        "its signals take {loaded_mb} MB, and the limit is {MOST_LOADED_MB} MB. Save them in parts, or as EDF"
    );
    drop(arrays);

    let headings: Vec<_> = plan.columns.iter().map(|column| column.heading.clone()).collect();
    let arrays = list(&wanted)?;
    let paths_in_cells: Vec<_> =
        plan.columns.iter().map(|column| path_in_cell(&arrays, column)).collect();
    let mut rows = ArrayRows::new(arrays, plan.columns);
    let surveys = Survey::of_all(&mut rows)?;
    let addresses =
        surveys.iter().zip(paths_in_cells).map(|(survey, path)| address(survey, path)).collect();
    let empty = headings.iter().zip(&surveys).filter(|(_, survey)| survey.count == 0);
    plan.passed_over.extend(empty.map(|(heading, _)| format!("{} (no numbers)", heading.name)));
    let header =
        Header { columns: headings, rates_hz: plan.disputed_rates_hz, ..Header::default() };
    let mut recording = Grid { rows: Box::new(rows), spool: None, header, surveys, addresses }
        .open(hints.rate_hz)?;
    recording.passed_over = plan.passed_over;
    if plan.blocks > 1 {
        recording.note_blocks(block, plan.blocks);
        if hints.block.is_none() {
            recording.warn_of_blocks(plan.blocks);
        }
    }
    Ok(recording)
}

/// For a vector in a cell that has its name from a list.
fn path_in_cell(arrays: &[Array], column: &Column) -> Option<String> {
    let array = arrays
        .get(column.array)
        .filter(|array| array.channels() == 1 && column.heading.role.is_none())?;
    array
        .place_in_cell()
        .and_then(|_| neighbours::own_name(arrays, array))
        .map(|_| array.path.clone())
}

/// A cell's members are found and numbered by their paths, whatever names they turn out to have.
fn address(survey: &Survey, path_in_cell: Option<String>) -> Option<Address> {
    let by_path = |path: String| {
        let is_emg = survey.role(&Heading { name: path.clone(), ..Heading::default() }).is_none();
        Address::Plain { heading: path, is_emg, has_own_rate: false }
    };
    (survey.count > 0).then(|| path_in_cell.map_or(Address::Free, by_path))
}

fn plan(arrays: &[Array], variables: &[String]) -> Result<Plan> {
    let chosen = choice::choose(arrays, variables)?;
    let channels: usize = chosen.iter().map(|&index| arrays[index].channels()).sum();
    require!(
        channels <= MOST_CHANNELS,
        PastLimit,
        "it has {channels} channels, and the limit is {MOST_CHANNELS}"
    );
    let mut plan = Plan::default();
    let mut last_time = None;
    for &index in &chosen {
        let (headings, disputed_hz) =
            neighbours::headings(arrays, &arrays[index], chosen.len() > 1);
        // A vector of times is needed only where no rate is stated.
        let time = neighbours::time_of(arrays, &arrays[index])
            .filter(|_| headings.iter().any(|it| it.rate_hz.is_none()));
        if let Some(time) = time.filter(|&it| last_time.replace(it) != Some(it)) {
            let (name, unit) = full::name_and_unit(arrays[time].name());
            let heading = Heading { name, unit, role: Some(Role::Time), ..Heading::default() };
            plan.columns.push(Column::of(arrays, time, 0, heading));
        }
        plan.disputed_rates_hz.extend(disputed_hz);
        let columns = headings.into_iter().enumerate();
        plan.columns.extend(columns.map(|(channel, it)| Column::of(arrays, index, channel, it)));
    }
    let mut others = [choice::candidates(arrays), choice::unreadable(arrays)].concat();
    others.retain(|index| !chosen.contains(index));
    if !others.is_empty() {
        plan.passed_over.push(format!("other variables: {}", choice::listing(arrays, &others)));
    }
    Ok(plan)
}
