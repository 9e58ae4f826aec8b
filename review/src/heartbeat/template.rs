//! The usual QRS complex in the whitened signal, and where the signal matches it.
//!
//! With weights w, template s and signal y, the sums u = Σwsy and e = Σws² say all there is to
//! know: the best size is u/e, with a variance of 1/e (Kay 1998, the matched filter).

use super::beat::Beat;
use super::whitened::Whitened;
use crate::correlate::{correlated, dots_at};
use crate::series::{Series, fade, median, top_of};
use crate::vector::{add_scaled, dot, padded, peaks, product};

/// From this long before a beat's time, for this long, with ends that fade in this time.
const LEAD_S: f64 = 0.1;
const LENGTH_S: f64 = 0.22;
const FADE_S: f64 = 0.04;
/// Above this the mean of a few beats is mostly noise.
const TOP_HZ: f64 = 75.0;
/// Beats differ in size by about this share, with breath and posture, and never by more than these.
const SIZE_SCATTER: f32 = 0.2;
const SIZES: std::ops::Range<f32> = 0.4..2.5;
/// Beats differ in shape too, so none counts as clearer than this, however quiet the muscle is.
const HIGHEST_CLARITY: f32 = 100.0;
/// A place that speaks against a beat by more than this log-likelihood ratio is no match.
const LEAST_EVIDENCE: f32 = -1.5;
/// The noise in the filter's output is sampled at this step, and judged in spans of this length.
const PROBE_STEP_S: f64 = 0.04;
const PROBE_SPAN_S: f64 = 3.0;
/// The median of a squared normal variable.
const MEDIAN_SQUARE: f32 = 0.455;
/// A span's noise counts as no less than this share of what the weights say.
const LEAST_EXCESS: f32 = 0.7;

#[derive(Clone, Copy)]
pub(super) struct Match {
    pub beat: Beat,
    /// The log-likelihood ratio of a beat here against none.
    pub evidence: f32,
}

/// A peak of the filter's output, as far as it can be judged without a logarithm.
#[derive(Clone, Copy, Default)]
struct Fit {
    beat: Beat,
    /// How many times more the best size varies with a beat than without.
    spread_ratio: f32,
    /// Twice the evidence, but for the cost of that.
    advantage: f32,
}

impl Fit {
    fn new(time_s: f64, best_size: f32, clarity: f32) -> Self {
        let variance = clarity.recip() + HIGHEST_CLARITY.recip();
        // The best size is normal about 0 without a beat, and about 1 with one.
        let spread = variance + SIZE_SCATTER.powi(2);
        let misfit = (best_size - 1.0).powi(2) / spread;
        let size = 1.0 + (best_size - 1.0) * SIZE_SCATTER.powi(2) / spread;
        Self {
            beat: Beat { time_s, size, clarity },
            spread_ratio: spread / variance,
            advantage: best_size * best_size / variance - misfit,
        }
    }

    fn is_possible(&self) -> bool {
        self.advantage >= 2.0 * LEAST_EVIDENCE
    }

    fn judge(&self) -> Option<Match> {
        let evidence = (self.advantage - self.spread_ratio.ln()) / 2.0;
        let is_match = evidence > LEAST_EVIDENCE && SIZES.contains(&self.beat.size);
        is_match.then_some(Match { beat: self.beat, evidence })
    }
}

pub(super) struct Template<'a> {
    whitened: &'a Whitened,
    shape: Vec<f32>,
    squares: Vec<f32>,
    /// For each span, the variance of u over e. It would be 1 if the noise were white everywhere.
    excesses: Vec<f32>,
}

impl<'a> Template<'a> {
    /// The weighted mean of the signal at these times.
    pub fn learn(whitened: &'a Whitened, times_s: impl IntoIterator<Item = f64>) -> Self {
        let Whitened { signal, weights, .. } = whitened;
        let len = signal.count(LENGTH_S);
        let mut sums = vec![0.0; len];
        let mut totals = vec![f32::MIN_POSITIVE; len];
        for from_s in times_s.into_iter().map(|it| it - LEAD_S) {
            let weights = weights.rough_piece(from_s, len);
            add_scaled(&mut sums, 1.0, &product(&signal.piece(from_s, len), &weights));
            add_scaled(&mut totals, 1.0, &weights);
        }
        let faded = sums.iter().zip(totals).enumerate().map(|(index, (sum, total))| {
            let from_end_s = index.min(len - 1 - index) as f64 / signal.rate_hz;
            sum / total * fade(from_end_s / FADE_S)
        });
        let shape = signal.with(faded.collect()).low_passed(TOP_HZ).values;
        let squares = product(&shape, &shape);
        let excesses = excesses(whitened, &shape, &squares);
        Self { whitened, shape, squares, excesses }
    }

    /// Every place where the filter's output peaks and a beat is not ruled out, in order.
    pub fn matches(&self) -> Vec<Match> {
        let Whitened { weighted, weights, .. } = self.whitened;
        // A beat may be cut by either end of the signal.
        let margin = self.shape.len() * 2 / 3;
        let extend = |series: &Series| {
            padded(&series.values, -(margin as isize), series.values.len() + 2 * margin)
        };
        let outputs = correlated(&extend(weighted), &self.shape);
        let peaks = peaks(&outputs);
        let energies = dots_at(&extend(weights), &self.squares, &peaks);
        // Every fit is written, and only a possible one is kept: in noise a branch would often be
        // guessed wrong.
        let mut fits = vec![Fit::default(); peaks.len()];
        let mut count = 0;
        for (index, energy) in peaks.into_iter().zip(energies) {
            let around = [outputs[index - 1], outputs[index], outputs[index + 1]];
            let place = index as f64 + top_of(around) - margin as f64;
            let time_s = place / weights.rate_hz + LEAD_S;
            let fit = Fit::new(time_s, outputs[index] / energy, energy / self.excess_at(time_s));
            fits[count] = fit;
            count += usize::from(fit.is_possible());
        }
        fits[..count].iter().filter_map(Fit::judge).collect()
    }

    /// The same shape upside down.
    pub fn inverted(mut self) -> Self {
        self.shape.iter_mut().for_each(|it| *it = -*it);
        self
    }

    fn excess_at(&self, time_s: f64) -> f32 {
        self.excesses[((time_s / PROBE_SPAN_S) as usize).min(self.excesses.len() - 1)]
    }

    /// How clear a beat would be at this time.
    pub fn clarity_at(&self, time_s: f64) -> f32 {
        let weights = self.whitened.weights.rough_piece(time_s - LEAD_S, self.shape.len());
        dot(&weights, &self.squares) / self.excess_at(time_s)
    }

    /// Fits each beat's time and size by least squares. A size then departs from the usual only as
    /// far as the beat's clarity and the scatter of all sizes justify, or it would take EMG with it.
    pub fn refine(&self, beats: &mut [Beat]) {
        beats.iter_mut().for_each(|beat| self.fit(beat));
        let certainty = |beat: &Beat| beat.clarity.min(HIGHEST_CLARITY).powi(2);
        let total: f32 = beats.iter().map(certainty).sum();
        let mean_of = |value: &dyn Fn(&Beat) -> f32| {
            beats.iter().map(|it| certainty(it) * value(it)).sum::<f32>() / total
        };
        let usual = mean_of(&|it| it.size);
        let scatter = mean_of(&|it| (it.size / usual - 1.0).powi(2) - it.clarity.recip()).max(0.0);
        for beat in beats {
            let believed = scatter / (scatter + beat.clarity.recip());
            beat.size = (1.0 + believed * (beat.size / usual - 1.0)).clamp(SIZES.start, SIZES.end);
        }
    }

    /// One Gauss-Newton step from the filter's peak, which is off where the weights change.
    fn fit(&self, beat: &mut Beat) {
        let Whitened { signal, weights, .. } = self.whitened;
        let len = self.shape.len();
        let slope = correlated(&padded(&self.shape, -1, len + 2), &[-0.5, 0.0, 0.5]);
        let weights = weights.rough_piece(beat.time_s - LEAD_S, len);
        let mut piece = signal.piece(beat.time_s - LEAD_S, len);
        let size = dot(&product(&piece, &weights), &self.shape) / dot(&weights, &self.squares);
        add_scaled(&mut piece, -size, &self.shape);
        let weighted_slope = product(&slope, &weights);
        let shift = -dot(&piece, &weighted_slope) / (size * dot(&slope, &weighted_slope));
        if shift.is_finite() {
            beat.time_s += f64::from(shift.clamp(-1.0, 1.0)) / signal.rate_hz;
            beat.size = size;
        }
    }
}

fn excesses(whitened: &Whitened, shape: &[f32], squares: &[f32]) -> Vec<f32> {
    let Whitened { weighted_noise, weights, .. } = whitened;
    let excess_of = |span: usize| {
        let to_s = ((span + 1) as f64 * PROBE_SPAN_S).min(weights.seconds());
        let probes =
            weights.indices(to_s - PROBE_SPAN_S, to_s).step_by(weights.count(PROBE_STEP_S));
        let probes: Vec<_> = probes.collect();
        let outputs = dots_at(weighted_noise, shape, &probes);
        let energies = dots_at(&weights.values, squares, &probes);
        let squared_scores = outputs.iter().zip(energies).map(|(it, energy)| it.powi(2) / energy);
        let squared_scores = squared_scores.filter(|it| it.is_finite());
        (median(squared_scores) / MEDIAN_SQUARE).max(LEAST_EXCESS)
    };
    (0..(weights.seconds() / PROBE_SPAN_S).ceil() as usize).map(excess_of).collect()
}
