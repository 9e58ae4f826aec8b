//! Looks at the input before any filter: repairs invalid samples, notes clipping and constancy.

use multiversion::multiversion;

use super::marks::Mark;
use crate::numerics::vector::{self, Totals};

/// Past this no value is a measurement, and squares would overflow.
const ABSURD: f32 = 1e12;
const CLIP_LEVEL: f32 = 0.99;
const FLAT_TOP_SAMPLES: u32 = 3;
/// This many chunks are looked at together.
const GROUP_LEN: usize = 64;

/// What was seen in one chunk.
#[derive(Clone, Copy, Default)]
pub(super) struct Seen {
    /// The mean and the mean square, both about the offset.
    pub mean: f32,
    pub power: f32,
    pub peak: f32,
    pub mark: Mark,
}

/// What was seen in each of many chunks.
pub(super) struct Findings {
    pub means: Box<[f32]>,
    pub powers: Box<[f32]>,
    pub peaks: Box<[f32]>,
    /// The bits of each [`Mark`].
    pub marks: Box<[u8]>,
}

impl Findings {
    pub fn new(most_chunks: usize) -> Self {
        let zeros = || vec![0.0; most_chunks].into();
        Self { means: zeros(), powers: zeros(), peaks: zeros(), marks: vec![0; most_chunks].into() }
    }

    #[inline]
    fn set(&mut self, index: usize, seen: Seen) {
        self.means[index] = seen.mean;
        self.powers[index] = seen.power;
        self.peaks[index] = seen.peak;
        self.marks[index] = seen.mark.bits();
    }
}

#[derive(Default)]
pub(super) struct Guard {
    full_scale_known: bool,
    /// The first valid sample. Taking it off spares the filters a step, and `f32` its digits.
    offset: Option<f32>,
    last: f32,
    lowest: f32,
    highest: f32,
    flat_samples: u32,
    step_into_flat: f32,
    least_step: f32,
    /// The level of the last flat top on each side, and whether the one before had it too.
    rails: [(f32, bool); 2],
}

impl Guard {
    pub fn new(full_scale_known: bool) -> Self {
        Self { full_scale_known, least_step: f32::MAX, ..Self::default() }
    }

    /// The last input sample, which can be repeated to flush a filter.
    pub fn last_input(&self) -> f32 {
        self.last + self.offset()
    }

    pub fn offset(&self) -> f32 {
        self.offset.unwrap_or(0.0)
    }

    pub fn has_offset(&self) -> bool {
        self.offset.is_some()
    }

    /// Like [`Self::inspect`] for each chunk of `chunk_len` samples, once there is an offset. What
    /// is seen goes into `findings` from the index `first` on.
    pub fn inspect_chunks(
        &mut self,
        samples: &mut [f32],
        chunk_len: usize,
        findings: &mut Findings,
        first: usize,
    ) {
        let mut group = Group::default();
        let starts = (first..).step_by(GROUP_LEN);
        for (samples, start) in samples.chunks_mut(GROUP_LEN * chunk_len).zip(starts) {
            shift_and_total(samples, chunk_len, self.offset(), &mut group);
            if !judge_ordinary(self, &mut group, chunk_len, findings, start) {
                for (index, chunk) in samples.chunks_exact_mut(chunk_len).enumerate() {
                    findings.set(start + index, self.judge(chunk, group.totals(index)));
                }
            }
        }
    }

    /// Leaves `chunk` finite and without the offset.
    #[inline(always)]
    pub fn inspect(&mut self, chunk: &mut [f32]) -> Seen {
        let Some(offset) = self.offset.or_else(|| self.find_offset(chunk)) else {
            chunk.fill(0.0);
            return Seen { mark: Mark::INVALID, ..Seen::default() };
        };
        let totals = vector::shift_and_total(chunk, offset);
        self.judge(chunk, totals)
    }

    /// For a chunk that is without the offset already.
    #[inline(always)]
    fn judge(&mut self, chunk: &mut [f32], mut totals: Totals) -> Seen {
        let offset = self.offset();
        let invalid = totals.squares.is_nan() || totals.squares >= ABSURD * ABSURD;
        if invalid {
            totals = self.repair(chunk);
        }
        let peak = vector::greater(totals.max + offset, -(totals.min + offset)).abs();
        let flat_top = (totals.max >= self.highest || totals.min <= self.lowest)
            && !invalid
            && self.has_flat_top(chunk);
        let constant = totals.min == self.last && totals.max == self.last;
        self.last = chunk.last().copied().unwrap_or(self.last);
        let mut mark = Mark::empty();
        mark.set(Mark::INVALID, invalid);
        mark.set(Mark::CLIPPED, flat_top || peak >= self.clip_level());
        mark.set(Mark::CHANGING, !constant);
        mark.set(Mark::NEGATIVE, totals.min + offset < 0.0);
        let per_sample = 1.0 / chunk.len() as f32;
        Seen { mean: totals.sum * per_sample, power: totals.squares * per_sample, peak, mark }
    }

    #[inline]
    fn clip_level(&self) -> f32 {
        if self.full_scale_known { CLIP_LEVEL } else { f32::INFINITY }
    }

    /// Holds the last valid sample in place of each invalid one.
    #[cold]
    fn repair(&self, chunk: &mut [f32]) -> Totals {
        let mut held = self.last;
        for sample in chunk.iter_mut() {
            held = if sample.abs() < ABSURD { *sample } else { held };
            *sample = held;
        }
        vector::shift_and_total(chunk, 0.0)
    }

    #[cold]
    fn find_offset(&mut self, chunk: &[f32]) -> Option<f32> {
        self.offset = chunk.iter().copied().find(|sample| sample.abs() < ABSURD);
        self.offset
    }

    /// Equal samples at the take's extreme, entered more steeply than rounding could explain.
    /// That is how an amplifier clips below the recorder's full scale.
    fn has_flat_top(&mut self, chunk: &[f32]) -> bool {
        if self.lowest == self.highest && chunk.iter().all(|&sample| sample == self.last) {
            return false;
        }
        let mut previous = self.last;
        let mut found = false;
        for &sample in chunk {
            let step = (sample - previous).abs();
            if step == 0.0 {
                self.flat_samples = self.flat_samples.saturating_add(1);
                let extreme = sample >= self.highest || sample <= self.lowest;
                // The first sample's value is the baseline, to which silence returns.
                let is_steep = self.step_into_flat > 4.0 * self.least_step;
                if extreme && sample != 0.0 && is_steep && self.flat_samples >= FLAT_TOP_SAMPLES {
                    // Recorders that repeat samples make flat tops too, but never twice at one level.
                    let rail = &mut self.rails[usize::from(sample > 0.0)];
                    if self.flat_samples == FLAT_TOP_SAMPLES {
                        *rail = (sample, rail.0 == sample);
                    }
                    found |= rail.1;
                }
            } else {
                self.flat_samples = 1;
                self.step_into_flat = step;
                self.least_step = self.least_step.min(step);
                self.lowest = self.lowest.min(sample);
                self.highest = self.highest.max(sample);
            }
            previous = sample;
        }
        found
    }
}

/// The totals of consecutive chunks, each kind in a row of its own.
struct Group {
    len: usize,
    sums: [f32; GROUP_LEN],
    squares: [f32; GROUP_LEN],
    mins: [f32; GROUP_LEN],
    maxes: [f32; GROUP_LEN],
    /// The last sample before each chunk, and that of the last chunk.
    lasts: [f32; GROUP_LEN + 1],
}

impl Default for Group {
    fn default() -> Self {
        let zeros = [0.0; GROUP_LEN];
        Self { len: 0, sums: zeros, squares: zeros, mins: zeros, maxes: zeros, lasts: [0.0; _] }
    }
}

impl Group {
    fn totals(&self, index: usize) -> Totals {
        let Self { sums, squares, mins, maxes, .. } = self;
        Totals { sum: sums[index], squares: squares[index], min: mins[index], max: maxes[index] }
    }

    #[inline(always)]
    fn fill(&mut self, samples: &mut [f32], chunk_len: usize, offset: f32) {
        self.len = (samples.len() / chunk_len).min(GROUP_LEN);
        for (index, chunk) in (0..self.len).zip(samples.chunks_exact_mut(chunk_len)) {
            let Totals { sum, squares, min, max } = vector::shift_and_total(chunk, offset);
            self.sums[index] = sum;
            self.squares[index] = squares;
            self.mins[index] = min;
            self.maxes[index] = max;
            self.lasts[index + 1] = chunk[chunk_len - 1];
        }
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn shift_and_total(samples: &mut [f32], chunk_len: usize, offset: f32, group: &mut Group) {
    // With the length known, chunks of one sample go through in vectors.
    match chunk_len {
        1 => group.fill(samples, 1, offset),
        _ => group.fill(samples, chunk_len, offset),
    }
}

/// [`Guard::judge`] in vectors, if all chunks are ordinary: valid, and inside the take's extremes so
/// far, where no top can be flat. If not, it returns false.
#[multiversion(targets("x86_64+avx512vbmi2+avx512vl", "x86_64+avx2"))]
fn judge_ordinary(
    guard: &mut Guard,
    group: &mut Group,
    chunk_len: usize,
    findings: &mut Findings,
    start: usize,
) -> bool {
    let Group { len, sums, squares, mins, maxes, lasts } = group;
    let len = GROUP_LEN.min(*len);
    let mut are_ordinary = true;
    for index in 0..len {
        let is_inside = (mins[index] > guard.lowest) & (maxes[index] < guard.highest);
        are_ordinary &= is_inside & (squares[index] < ABSURD * ABSURD);
    }
    if !are_ordinary {
        return false;
    }
    lasts[0] = std::mem::replace(&mut guard.last, lasts[len]);
    let offset = guard.offset();
    let clip_level = guard.clip_level();
    let per_sample = 1.0 / chunk_len as f32;
    let means = &mut findings.means[start..][..len];
    let powers = &mut findings.powers[start..][..len];
    let peaks = &mut findings.peaks[start..][..len];
    let marks = &mut findings.marks[start..][..len];
    let bits_if = |mark: Mark, is_set: bool| mark.bits() * u8::from(is_set);
    for index in 0..len {
        let [min, max, last] = [mins[index], maxes[index], lasts[index]];
        means[index] = sums[index] * per_sample;
        powers[index] = squares[index] * per_sample;
        let peak = vector::greater(max + offset, -(min + offset)).abs();
        peaks[index] = peak;
        marks[index] = bits_if(Mark::CLIPPED, peak >= clip_level)
            | bits_if(Mark::CHANGING, (min != last) | (max != last))
            | bits_if(Mark::NEGATIVE, min + offset < 0.0);
    }
    true
}
