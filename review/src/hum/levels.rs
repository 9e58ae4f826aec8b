//! The harmonics' amplitudes, which hold until the signal shows that they changed.
//!
//! Steady hum thus costs the EMG one number for each harmonic, and hum that starts, stops or swells
//! is still followed. Changes are found by binary segmentation (Scott and Knott 1974).

use std::ops::Range;

use multiversion::multiversion;
use num_complex::Complex64;

use super::phasors::{Harmonic, Phasors};

/// A change must raise the log-likelihood by the first of these, and the second for each harmonic.
/// Chance brings 1 for each, and up to twice that where the noise was judged too low.
const CHANGE_EVIDENCE: [f64; 2] = [20.0, 2.0];
const FEWEST_BLOCKS: usize = 3;
/// A brief change hides in a long span, so its halves are searched too, down to this length.
const SHORTEST_SEARCH: usize = 50;
/// A harmonic is subtracted in part once its power passes this many times its variance.
const SIGNIFICANCE: f64 = 5.0;
/// There is hum where one harmonic has this many times its variance, and more power than the noise
/// has in this width. The phase can be made to follow about half that much of mere noise.
const PRESENCE: f64 = 12.0;
const PRESENCE_HZ: f64 = 0.4;

pub(super) struct Level {
    pub blocks: Range<usize>,
    /// Of each harmonic, against the phase of the mains. Zero for those that are not there.
    pub amplitudes: Vec<Complex64>,
}

/// For each harmonic, the sums over the blocks before each block.
struct Sums(Vec<Running>);

/// Of the weighted phasors' real and imaginary parts, and of the weights.
struct Running {
    re: Vec<f64>,
    im: Vec<f64>,
    total: Vec<f64>,
}

/// In order, and without gaps.
pub(super) fn of(phasors: &Phasors, phases: &[f64]) -> Vec<Level> {
    let sums = Sums::new(phasors, phases);
    let mut levels = Vec::new();
    let mut open = Vec::new();
    open.push(0..phases.len());
    while let Some(blocks) = open.pop() {
        // A block next to a change holds some of both sides.
        let inner = blocks.start + 1..blocks.end - 1;
        match sums.change_within(inner.clone()) {
            Some((at, _)) => open.extend([at..blocks.end, blocks.start..at]),
            None => {
                levels.push(Level { blocks, amplitudes: sums.amplitudes(inner, phasors.hop_s) })
            }
        }
    }
    levels
}

impl Running {
    fn before(&self, block: usize) -> (Complex64, f64) {
        (Complex64::new(self.re[block], self.im[block]), self.total[block])
    }

    /// Adds the log-likelihood that one amplitude on each side of a place gains over none, for each
    /// place from `first` on.
    #[inline(always)]
    fn add_split_fits(&self, blocks: Range<usize>, first: usize, fits: &mut [f64]) {
        let [start, end] = [blocks.start, blocks.end].map(|block| self.before(block));
        let places = self.re[first..].iter().zip(&self.im[first..]).zip(&self.total[first..]);
        for (sum, ((&re, &im), &total)) in fits.iter_mut().zip(places) {
            let place = (Complex64::new(re, im), total);
            *sum += fit(between(start, place)) + fit(between(place, end));
        }
    }
}

#[inline(always)]
fn between(first: (Complex64, f64), last: (Complex64, f64)) -> (Complex64, f64) {
    // A difference of large sums can round to nothing.
    (last.0 - first.0, (last.1 - first.1).max(f64::EPSILON * last.1))
}

/// The log-likelihood that one amplitude gains over none.
#[inline(always)]
fn fit((sum, total): (Complex64, f64)) -> f64 {
    sum.norm_sqr() / total
}

#[multiversion(targets("x86_64+avx512vbmi2+avx512vl", "x86_64+avx2"))]
fn split_fits(sums: &Sums, blocks: Range<usize>, places: Range<usize>) -> Vec<f64> {
    let mut fits = vec![0.0; places.len()];
    for harmonic in &sums.0 {
        harmonic.add_split_fits(blocks.clone(), places.start.min(places.end), &mut fits);
    }
    fits
}

impl Sums {
    fn new(phasors: &Phasors, phases: &[f64]) -> Self {
        let backs: Vec<_> = phases.iter().map(|phase| Complex64::cis(-phase)).collect();
        let mut turns = vec![Complex64::ONE; phases.len()];
        let add_up = |harmonic: &Harmonic| {
            let [mut re, mut im, mut total] = [(); 3].map(|()| vec![0.0; phases.len() + 1]);
            let mut sum = Complex64::ZERO;
            let mut weights = 0.0;
            for (block, (turn, back)) in turns.iter_mut().zip(&backs).enumerate() {
                *turn *= back;
                sum += harmonic.weights[block] * harmonic.phasors[block] * *turn;
                weights += harmonic.weights[block];
                re[block + 1] = sum.re;
                im[block + 1] = sum.im;
                total[block + 1] = weights;
            }
            Running { re, im, total }
        };
        Self(phasors.harmonics.iter().map(add_up).collect())
    }

    fn over(&self, blocks: Range<usize>) -> impl Iterator<Item = (Complex64, f64)> {
        self.0.iter().map(move |it| between(it.before(blocks.start), it.before(blocks.end)))
    }

    /// The block at which the amplitudes most plainly change, and the evidence.
    fn change_within(&self, blocks: Range<usize>) -> Option<(usize, f64)> {
        let Range { start, end } = blocks;
        let by_evidence = |a: &(usize, f64), b: &(usize, f64)| a.1.total_cmp(&b.1);
        let unchanged = self.over(start..end).map(fit).sum::<f64>();
        let least = CHANGE_EVIDENCE[0] + CHANGE_EVIDENCE[1] * self.0.len() as f64;
        let places = start + FEWEST_BLOCKS - 1..(end + 2).saturating_sub(FEWEST_BLOCKS);
        let fits = split_fits(self, start..end, places.clone());
        let changes = places.zip(fits).map(|(at, fit)| (at, fit - unchanged));
        changes.max_by(by_evidence).filter(|it| it.1 > least).or_else(|| {
            let middle = start.midpoint(end);
            let halves = [start..middle, middle..end].into_iter();
            let searched = halves.filter(|it| it.len() >= SHORTEST_SEARCH);
            searched.filter_map(|it| self.change_within(it)).max_by(by_evidence)
        })
    }

    fn amplitudes(&self, blocks: Range<usize>, hop_s: f64) -> Vec<Complex64> {
        let least = PRESENCE.max(PRESENCE_HZ * blocks.len() as f64 * hop_s);
        let is_there = self.over(blocks.clone()).any(|(sum, total)| sum.norm_sqr() > least * total);
        let amplitude = |(sum, total): (Complex64, f64)| {
            let believed = 1.0 - (SIGNIFICANCE * total / sum.norm_sqr()).powi(2);
            if is_there && believed > 0.0 { believed * sum / total } else { Complex64::ZERO }
        };
        self.over(blocks).map(amplitude).collect()
    }
}
