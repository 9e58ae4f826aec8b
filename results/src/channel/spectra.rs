use myobench_dsp::Spectrum;
use serde::{Deserialize, Serialize};

use super::Channel;

/// The first and the last spectrum are each a mean of about this many frames.
const SPECTRUM_FRAMES: u32 = 20;

/// The power in equal slices of the band at the start and at the end of activity.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Spectra {
    /// At the start.
    pub first: Vec<f32>,
    /// At the end.
    pub last: Vec<f32>,
    #[serde(skip)]
    count: u32,
}

impl Spectra {
    pub(super) fn add(&mut self, power: &[f32]) {
        self.count = self.count.saturating_add(1);
        let weight = 1.0 / self.count.min(SPECTRUM_FRAMES) as f32;
        self.last.resize(power.len(), 0.0);
        self.last.iter_mut().zip(power).for_each(|(mean, new)| *mean += weight * (new - *mean));
        if self.count <= SPECTRUM_FRAMES {
            self.first.clone_from(&self.last);
        }
    }
}

/// The spectra of neighbouring frames, added up.
#[derive(Clone, Copy)]
pub(super) struct SpectrumSum {
    /// The times of the first and of the last.
    times_s: [f64; 2],
    count: u32,
    power: [f32; Spectrum::SLICES],
}

impl SpectrumSum {
    pub fn new(time_s: f64, power: [f32; Spectrum::SLICES]) -> Self {
        Self { times_s: [time_s; 2], count: 1, power }
    }

    pub fn merge(&mut self, next: &Self) {
        self.times_s[1] = next.times_s[1];
        self.count += next.count;
        self.power.iter_mut().zip(next.power).for_each(|(sum, power)| *sum += power);
    }
}

/// The mean of as many as make [`SPECTRUM_FRAMES`].
fn mean_of_first<'a>(mut sums: impl Iterator<Item = &'a SpectrumSum>) -> Option<Vec<f32>> {
    let mut total = *sums.next()?;
    while let Some(next) = sums.next().filter(|_| total.count < SPECTRUM_FRAMES) {
        total.merge(next);
    }
    Some(total.power.iter().map(|power| power / total.count as f32).collect())
}

impl Channel {
    /// At the start and at the end of the activity in a span, which may lie among other sets.
    pub(crate) fn spectra_within(&self, span_s: [f64; 2], window_s: f64) -> Option<Spectra> {
        let inside = self.spectrum_sums.rows().iter().filter(|sum| {
            sum.times_s[0] - window_s / 2.0 >= span_s[0]
                && sum.times_s[1] + window_s / 2.0 <= span_s[1]
                && (self.bursts.is_empty() || self.is_active(sum.times_s[0]))
        });
        Some(Spectra {
            first: mean_of_first(inside.clone())?,
            last: mean_of_first(inside.rev())?,
            count: 0,
        })
    }
}
