//! LabChart's export has all channels of all blocks end to end in one vector, `data`. Matrices with
//! a row for each channel and a column for each block say where they lie.

use super::array::Array;
use super::columns::Column;
use super::listing::damaged;
use super::neighbours::texts;
use crate::error::{Error, Result, require};
use crate::grid::Heading;
use crate::names::full;

/// The channels of a block, and how many blocks there are. `None` for any other maker's file.
pub fn columns(arrays: &[Array], block: usize) -> Result<Option<(Vec<Column>, usize)>> {
    let index = |path: &str| arrays.iter().position(|array| array.path == path);
    let (Some(data), Some(starts), Some(_)) = (index("data"), index("datastart"), index("dataend"))
    else {
        return Ok(None);
    };
    require!(
        index("scaleunits").is_none(),
        Unsupported,
        "it is LabChart's export of 16-bit integers. Export it as 32-bit floating point"
    );
    let [channels, blocks] = arrays[starts].dimensions[..] else {
        return Err(damaged("datastart is no matrix"));
    };
    if !(1..=blocks).contains(&block) {
        return Err(Error::no_such_block(block, blocks));
    }
    let in_block = |path: &str| -> Vec<f64> {
        let values = index(path).map(|it| arrays[it].values()).unwrap_or_default();
        values.into_iter().skip((block - 1).saturating_mul(channels)).take(channels).collect()
    };
    let outermost: Vec<_> = arrays.iter().filter(|array| array.scope().is_empty()).collect();
    let [titles, units] = ["titles", "unittext"].map(|key| texts(&outermost, key));
    let [rates_hz, unit_rows] = ["samplerate", "unittextmap"].map(in_block);
    let mut columns = Vec::new();
    for (channel, (start, end)) in
        in_block("datastart").into_iter().zip(in_block("dataend")).enumerate()
    {
        let unit = unit_rows
            .get(channel)
            .and_then(|&row| units.get((row as usize).checked_sub(1)?).cloned());
        let heading = Heading {
            name: titles.get(channel).cloned().unwrap_or_default(),
            unit: full::tidy_unit(&unit.unwrap_or_default()),
            rate_hz: rates_hz.get(channel).copied().filter(|&it| it > 0.0),
            ..Heading::default()
        };
        // They count from 1, and are -1 for a channel that was off.
        let first = (start as usize).saturating_sub(1);
        let len = if start >= 1.0 { (end as usize).saturating_sub(first) } else { 0 };
        if first + len > arrays[data].samples() {
            return Err(damaged("a channel lies outside its data"));
        }
        columns.push(Column { heading, array: data, first, stride: 1, len });
    }
    Ok(Some((columns, blocks)))
}
