//! The dot products of a filter's taps with a series, at many places at once.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f32x16};

use super::vector::{add_scaled, dot};

/// So many sums stay in the processor's registers.
const BLOCK_LEN: usize = 64;

/// The dot product of `taps` with `values` from each of the `starts` on.
pub(super) fn dots_at(values: &[f32], taps: &[f32], starts: &[usize]) -> Vec<f32> {
    starts.iter().map(|&start| dot(&values[start..], taps)).collect()
}

/// The dot product of `taps` with `values` from each index on, while they fit.
pub(super) fn correlated(values: &[f32], taps: &[f32]) -> Vec<f32> {
    correlated_by_column(values, 1, taps)
}

/// The same down each of the `columns` of a table. The table and the result go row by row.
pub(super) fn correlated_by_column(table: &[f32], columns: usize, taps: &[f32]) -> Vec<f32> {
    let count = (table.len() + columns).saturating_sub(columns * taps.len());
    let places = (0..taps.len()).map(move |row| row * columns);
    if count < BLOCK_LEN {
        // A row at a time, since there is no block to hold in the processor's registers.
        let mut sums = vec![0.0; count];
        let rows = places.map_while(|place| table.get(place..));
        taps.iter().zip(rows).for_each(|(&tap, row)| add_scaled(&mut sums, tap, row));
        return sums;
    }
    let mut sums = Vec::with_capacity(count);
    dispatch!(Level::new(), simd => {
        while sums.len() < count {
            // The last block overlaps the one before it.
            sums.truncate(count - BLOCK_LEN);
            append_block(simd, &table[sums.len()..], taps, places.clone(), &mut sums);
        }
    });
    sums
}

/// Every `step`th of what [`correlated`] gives. The values are first dealt out into `step` rows, so
/// that what a tap meets in consecutive sums lies side by side.
pub(super) fn correlated_in_steps(values: &[f32], taps: &[f32], step: usize) -> Vec<f32> {
    dispatch!(Level::new(), simd => correlated_in_steps_with(simd, values, taps, step))
}

#[inline(always)]
fn correlated_in_steps_with<S: Simd>(
    simd: S,
    values: &[f32],
    taps: &[f32],
    step: usize,
) -> Vec<f32> {
    const LEN: usize = 8 * BLOCK_LEN;
    let count = (values.len() + 1).saturating_sub(taps.len()).div_ceil(step);
    let row_len = LEN + taps.len().div_ceil(step);
    let mut rows = vec![0.0; step * row_len];
    let places: Vec<_> = (0..taps.len()).map(|tap| tap % step * row_len + tap / step).collect();
    let mut sums = Vec::with_capacity(count + BLOCK_LEN);
    while sums.len() < count {
        for (phase, row) in rows.chunks_exact_mut(row_len).enumerate() {
            let source = values.get(sums.len() * step + phase..).unwrap_or_default();
            // A step that is known is dealt in vectors. These are those of a signal at 2 kHz.
            match step {
                2 => deal(source, 2, row),
                5 => deal(source, 5, row),
                _ => deal(source, step, row),
            }
        }
        for start in (0..LEN.min(count - sums.len())).step_by(BLOCK_LEN) {
            append_block(simd, &rows[start..], taps, places.iter().copied(), &mut sums);
        }
    }
    sums.truncate(count);
    sums
}

/// The sum of each tap times the block of values at its place.
#[inline(always)]
fn append_block<S: Simd>(
    simd: S,
    values: &[f32],
    taps: &[f32],
    places: impl Iterator<Item = usize>,
    sums: &mut Vec<f32>,
) {
    let mut block = [f32x16::splat(simd, 0.0); BLOCK_LEN / 16];
    for (&tap, place) in taps.iter().zip(places) {
        for (sums, values) in block.iter_mut().zip(values[place..place + BLOCK_LEN].as_chunks().0) {
            *sums += f32x16::load_array_ref(simd, values) * tap;
        }
    }
    for vector in block {
        sums.extend_from_slice(vector.as_array());
    }
}

/// Copies every `step`th value.
#[inline(always)]
fn deal(values: &[f32], step: usize, row: &mut [f32]) {
    let whole = values.chunks_exact(step);
    if let Some((slot, &last)) = row.get_mut(whole.len()).zip(whole.remainder().first()) {
        *slot = last;
    }
    for (slot, values) in row.iter_mut().zip(whole) {
        *slot = values[0];
    }
}

#[cfg(test)]
mod tests {
    use super::super::vector::tests::numbers;
    use super::*;

    #[test]
    fn the_sums_are_those_of_their_definitions_at_any_length() {
        for (len, tap_count) in
            [0, 1, 9, 40, 77, 200, 3000].into_iter().flat_map(|it| [(it, 11), (it, 16)])
        {
            let values = numbers(len);
            let taps = &numbers(11 + tap_count)[11..];
            let by_hand = |window: &[f32]| window.iter().zip(taps).map(|(a, b)| a * b).sum();
            let wanted: Vec<f32> = values.windows(taps.len()).map(by_hand).collect();
            assert_eq!(correlated(&values, taps), wanted);
            for step in [1, 2, 3, 5] {
                let some: Vec<_> = wanted.iter().copied().step_by(step).collect();
                assert_eq!(correlated_in_steps(&values, taps, step), some);
            }
            let starts: Vec<_> = (0..len).collect();
            let cut_short: Vec<f32> = starts.iter().map(|&at| by_hand(&values[at..])).collect();
            assert_eq!(dots_at(&values, taps, &starts), cut_short);
            let table: Vec<_> = values.iter().flat_map(|&it| [it, 1.0, -it]).collect();
            let columns = wanted.iter().flat_map(|&it| [it, taps.iter().sum(), -it]);
            assert_eq!(correlated_by_column(&table, 3, taps), columns.collect::<Vec<_>>());
        }
    }
}
