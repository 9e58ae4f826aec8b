//! The complex FFT behind a window of a second, for processors with AVX-512, which `rustfft` does
//! not use. Most transforms have this length, and here they take little over half the time.
//!
//! It is Cooley and Tukey's (1965), with the points as 4 × 8 × 32. Real and imaginary parts lie in
//! vectors of their own, so lanes cross only in one transposition. The factors and the roundings are
//! those that `rustfft` has with AVX, so that the two kinds of processor give the same digits.

use std::f32::consts::FRAC_1_SQRT_2;
use std::f64::consts::TAU;
use std::ops::{Add, Sub};

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f32x16};

const POINTS: usize = 1024;
const LANES: usize = 16;
const VECTORS: usize = POINTS / LANES;

/// Sixteen points: as pairs outside this module, and within it as real and then imaginary parts.
type Points = [[f32; LANES]; 2];

/// The twiddle factors after each step but the last, for all of its outputs but the first.
#[repr(align(64))]
struct Twiddles {
    after_fours: [[Points; 3]; VECTORS / 4],
    after_eights: [[Points; 7]; 2],
    /// Of 32, which are the same in every lane.
    of_32: [[f32; 2]; 22],
}

impl Twiddles {
    fn new() -> Self {
        let turn = |steps: usize, len: usize| {
            let (sin, cos) = (-TAU / len as f64 * steps as f64).sin_cos();
            [cos as f32, sin as f32]
        };
        let points = |vector: usize, output: usize, len: usize| -> Points {
            let turns: [_; LANES] =
                std::array::from_fn(|lane| turn((1 + output) * (vector * LANES + lane), len));
            [0, 1].map(|part| turns.map(|turn| turn[part]))
        };
        Self {
            after_fours: std::array::from_fn(|at| std::array::from_fn(|it| points(at, it, POINTS))),
            after_eights: std::array::from_fn(|at| std::array::from_fn(|it| points(at, it, 256))),
            of_32: std::array::from_fn(|steps| turn(steps, 32)),
        }
    }
}

pub(super) struct Usual {
    level: Level,
    twiddles: Box<Twiddles>,
}

/// The first samples, if they have yet to be weighed and are not in the input.
#[derive(Clone, Copy, Default)]
pub(super) struct Lead<'a> {
    samples: &'a [Points],
    weights: &'a [Points],
}

impl<'a> Lead<'a> {
    /// As many of these as fill whole vectors.
    pub fn new(samples: &'a [f32], weights: &'a [f32]) -> Self {
        let len = samples.len().min(weights.len());
        let points = |values: &'a [f32]| values[..len].as_chunks().0.as_chunks().0;
        Self { samples: points(samples), weights: points(weights) }
    }

    pub fn len(&self) -> usize {
        2 * LANES * self.samples.len()
    }
}

impl Usual {
    /// `None` for any other number of points, or processor.
    pub fn new(points: usize) -> Option<Self> {
        let level = Level::new();
        let is_for_here = points == POINTS && has_wide_vectors(level);
        is_for_here.then(|| Self { level, twiddles: Box::new(Twiddles::new()) })
    }

    /// `input` and `output` are pairs of real and imaginary parts, one for each point at least. It
    /// uses the input up.
    pub fn transform(&self, lead: Lead, input: &mut [f32], output: &mut [f32]) {
        fn points(values: &mut [f32]) -> Option<&mut [Points; VECTORS]> {
            values.as_chunks_mut().0.as_chunks_mut().0.first_chunk_mut()
        }
        debug_assert!(input.len().min(output.len()) >= 2 * POINTS);
        if let Some((input, output)) = points(input).zip(points(output)) {
            dispatch!(self.level, simd => transform(simd, &self.twiddles, lead, input, output));
        }
    }
}

fn has_wide_vectors(level: Level) -> bool {
    dispatch!(level, simd => lanes_of(simd) == LANES)
}

#[inline(always)]
fn lanes_of<S: Simd>(_: S) -> usize {
    S::f32s::LEN
}

#[inline(always)]
fn transform<S: Simd>(
    simd: S,
    twiddles: &Twiddles,
    lead: Lead,
    input: &mut [Points; VECTORS],
    output: &mut [Points; VECTORS],
) {
    if lanes_of(simd) < LANES {
        // It is never called so, and this spares the compiler the work.
        return;
    }
    fours(simd, twiddles, lead, input);
    eights(simd, twiddles, input, output);
    transpose(simd, output, input);
    for (rows, half) in input.as_chunks_mut().0.iter_mut().zip(0..2) {
        thirty_twos(simd, twiddles, rows, half, output);
    }
}

/// Across the quarters, in place.
#[inline(always)]
fn fours<S: Simd>(simd: S, twiddles: &Twiddles, lead: Lead, points: &mut [Points; VECTORS]) {
    const STEP: usize = VECTORS / 4;
    for (first, twiddles) in twiddles.after_fours.iter().enumerate() {
        let mut values = [Complex::splat(simd, [0.0; 2]); 4];
        for (at, value) in values.iter_mut().enumerate() {
            let place = first + at * STEP;
            let pairs = match lead.samples.get(place).zip(lead.weights.get(place)) {
                Some((samples, weights)) => {
                    let [samples, weights] =
                        [Complex::load(simd, samples), Complex::load(simd, weights)];
                    Complex { re: samples.re * weights.re, im: samples.im * weights.im }
                }
                None => Complex::load(simd, &points[place]),
            };
            *value = pairs.out_of_pairs();
        }
        let values = four(values);
        points[first] = values[0].stored();
        for at in 1..4 {
            let turned = Complex::load(simd, &twiddles[at - 1]).times(values[at]);
            points[first + at * STEP] = turned.stored();
        }
    }
}

/// Across the eighths of each quarter. That leaves a table with rows of 32 points, whose transforms
/// each give every 32nd bin from the row's number on.
#[inline(always)]
fn eights<S: Simd>(
    simd: S,
    twiddles: &Twiddles,
    points: &[Points; VECTORS],
    table: &mut [Points; VECTORS],
) {
    for (quarter, points) in points.as_chunks::<16>().0.iter().enumerate() {
        for (half, twiddles) in twiddles.after_eights.iter().enumerate() {
            let mut values = [Complex::splat(simd, [0.0; 2]); 8];
            for at in 0..8 {
                values[at] = Complex::load(simd, &points[2 * at + half]);
            }
            let values = eight(values);
            table[2 * quarter + half] = values[0].stored();
            for at in 1..8 {
                let turned = values[at].times(Complex::load(simd, &twiddles[at - 1]));
                table[2 * (quarter + 4 * at) + half] = turned.stored();
            }
        }
    }
}

/// Gives each row of the table a lane: the first 16 rows in the first 32 vectors, and so on.
#[inline(always)]
fn transpose<S: Simd>(simd: S, table: &[Points; VECTORS], columns: &mut [Points; VECTORS]) {
    for square in 0..8 {
        let [rows_half, half, part] = [square / 4, square / 2 % 2, square % 2];
        let mut vectors = [f32x16::splat(simd, 0.0); LANES];
        for (at, vector) in vectors.iter_mut().enumerate() {
            let row = rows_half * LANES + at;
            *vector = f32x16::load_array_ref(simd, &table[2 * row + half][part]);
        }
        let vectors = shuffled(shuffled(shuffled(shuffled(vectors))));
        for at in 0..LANES {
            vectors[at].store_array(&mut columns[32 * rows_half + LANES * half + at][part]);
        }
    }
}

/// As a pack of cards is. Four times over, that transposes.
#[inline(always)]
fn shuffled<S: Simd>(vectors: [f32x16<S>; LANES]) -> [f32x16<S>; LANES] {
    let mut shuffled = vectors;
    for at in 0..LANES / 2 {
        (shuffled[2 * at], shuffled[2 * at + 1]) = vectors[at].interleave(vectors[at + LANES / 2]);
    }
    shuffled
}

/// The transforms of one `half` of the rows, as 4 × 8.
#[inline(always)]
fn thirty_twos<S: Simd>(
    simd: S,
    twiddles: &Twiddles,
    rows: &mut [Points; 32],
    half: usize,
    bins: &mut [Points; VECTORS],
) {
    for first in 0..8 {
        let mut values = [Complex::splat(simd, [0.0; 2]); 4];
        for at in 0..4 {
            values[at] = Complex::load(simd, &rows[first + 8 * at]);
        }
        let values = four(values);
        for at in 0..4 {
            let turned = match first * at {
                0 => values[at],
                4 => values[at].an_eighth_back(),
                8 => values[at].a_quarter_back(),
                12 => values[at].three_eighths_back(),
                steps => values[at].times(Complex::splat(simd, twiddles.of_32[steps])),
            };
            rows[first + 8 * at] = turned.stored();
        }
    }
    for (first, points) in rows.as_chunks::<8>().0.iter().enumerate() {
        let mut values = [Complex::splat(simd, [0.0; 2]); 8];
        for at in 0..8 {
            values[at] = Complex::load(simd, &points[at]);
        }
        let values = eight(values);
        for at in 0..8 {
            bins[2 * (first + 4 * at) + half] = values[at].into_pairs().stored();
        }
    }
}

/// The transform of four points.
#[inline(always)]
fn four<S: Simd>([a, b, c, d]: [Complex<S>; 4]) -> [Complex<S>; 4] {
    let [even_sum, even_gap] = [a + c, a - c];
    let [odd_sum, odd_gap] = [b + d, (b - d).a_quarter_back()];
    [even_sum + odd_sum, even_gap + odd_gap, even_sum - odd_sum, even_gap - odd_gap]
}

#[inline(always)]
fn eight<S: Simd>(points: [Complex<S>; 8]) -> [Complex<S>; 8] {
    let [a, b, c, d] = four([points[0], points[2], points[4], points[6]]);
    let [e, f, g, h] = four([points[1], points[3], points[5], points[7]]);
    let [f, g, h] = [f.an_eighth_back(), g.a_quarter_back(), h.three_eighths_back()];
    [a + e, b + f, c + g, d + h, a - e, b - f, c - g, d - h]
}

#[derive(Clone, Copy)]
struct Complex<S: Simd> {
    re: f32x16<S>,
    im: f32x16<S>,
}

impl<S: Simd> Complex<S> {
    #[inline(always)]
    fn splat(simd: S, [re, im]: [f32; 2]) -> Self {
        Self { re: f32x16::splat(simd, re), im: f32x16::splat(simd, im) }
    }

    #[inline(always)]
    fn load(simd: S, [re, im]: &Points) -> Self {
        Self { re: f32x16::load_array_ref(simd, re), im: f32x16::load_array_ref(simd, im) }
    }

    #[inline(always)]
    fn stored(self) -> Points {
        [self.re.to_array(), self.im.to_array()]
    }

    #[inline(always)]
    fn out_of_pairs(self) -> Self {
        let (re, im) = self.re.deinterleave(self.im);
        Self { re, im }
    }

    #[inline(always)]
    fn into_pairs(self) -> Self {
        let (re, im) = self.re.interleave(self.im);
        Self { re, im }
    }

    #[inline(always)]
    fn times(self, other: Self) -> Self {
        Self {
            re: self.re.mul_sub(other.re, self.im * other.im),
            im: self.re.mul_add(other.im, self.im * other.re),
        }
    }

    /// Turned clockwise, by shares of a whole turn.
    #[inline(always)]
    fn an_eighth_back(self) -> Self {
        Self { re: (self.im + self.re) * FRAC_1_SQRT_2, im: (self.im - self.re) * FRAC_1_SQRT_2 }
    }

    #[inline(always)]
    fn a_quarter_back(self) -> Self {
        Self { re: self.im, im: -self.re }
    }

    #[inline(always)]
    fn three_eighths_back(self) -> Self {
        self.an_eighth_back().a_quarter_back()
    }
}

impl<S: Simd> Add for Complex<S> {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self { re: self.re + other.re, im: self.im + other.im }
    }
}

impl<S: Simd> Sub for Complex<S> {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self { re: self.re - other.re, im: self.im - other.im }
    }
}

#[cfg(test)]
mod tests {
    use myobench_reference::white;
    use rustfft::FftPlanner;

    use super::*;

    /// A new version of `rustfft` may round otherwise, and results would then depend on the processor.
    #[test]
    fn the_digits_are_those_that_other_processors_get() {
        let Some(usual) = Usual::new(POINTS) else {
            return eprintln!("Skipped: this processor has no AVX-512.");
        };
        let other = FftPlanner::<f32>::new().plan_fft_forward(POINTS);
        for seed in 0..20 {
            let mut wanted = white(seed, 2 * POINTS);
            let mut got = vec![0.0; 2 * POINTS];
            usual.transform(Lead::default(), &mut wanted.clone(), &mut got);
            other.process(bytemuck::cast_slice_mut(&mut wanted));
            assert_eq!(got, wanted);
        }
    }
}
