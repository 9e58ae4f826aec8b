//! Finds what the recording chain did to a signal before it reached us. None of it can be undone,
//! so each finding is a warning.

mod blocks;
mod evidence;
mod likeness;
mod mirror;
mod narrow_band;
mod notch;
mod rectified;
mod repeats;
mod spectrum;
#[cfg(test)]
mod tests;
mod tone;
mod welch;

pub use likeness::Likeness;

use myobench_dsp::Band;
use myobench_results::Warning;

use blocks::RepeatedBlocks;
use rectified::Lopsidedness;
use repeats::Repeats;
use tone::Tones;
use welch::Welch;

/// Surveys one channel, in memory that does not grow with the take.
pub struct ChainSurvey {
    repeats: Repeats,
    blocks: RepeatedBlocks,
    welch: Welch,
    lopsidedness: Lopsidedness,
}

impl ChainSurvey {
    /// For a signal of 200 to 4,000 samples/s that is measured in `band`.
    pub fn new(rate_hz: f64, band: Band) -> Self {
        Self {
            repeats: Repeats::new(rate_hz),
            blocks: RepeatedBlocks::new(rate_hz),
            welch: Welch::new(rate_hz, band),
            lopsidedness: Lopsidedness::new(rate_hz),
        }
    }

    /// Takes the next stretch of the signal as it was recorded.
    pub fn add_raw(&mut self, samples: &[f32]) {
        self.repeats.add(samples);
        self.blocks.add(samples);
    }

    /// Takes an unbroken piece of the signal without its hum, heartbeat and artefacts. Only active
    /// pieces count, since they alone are in the trend.
    pub fn add_cleaned(&mut self, samples: &[f32], is_active: bool) {
        if is_active {
            self.welch.add(samples);
            self.lopsidedness.add(samples);
        }
    }

    /// What was found. A cause is named without the further findings that it brings about. `hum_hz`
    /// is that of any hum, whose lines are no tones.
    pub fn warnings(&self, hum_hz: Option<f64>, was_decimated: bool) -> Vec<Warning> {
        let spectrum = self.welch.spectrum();
        let lines = spectrum.as_ref().map(|it| Tones::find(it, hum_hz)).unwrap_or_default();
        if self.welch.is_mostly_one_line() {
            // Hum that was left in has a warning of its own.
            return lines
                .warning()
                .or_else(|| (!lines.are_the_signal()).then(tone::whistle))
                .into_iter()
                .collect();
        }
        if let Some(warning) = self.blocks.warning() {
            return vec![warning];
        }
        // A signal that is nothing but lines has no shape that a filter could have changed.
        let noise = spectrum.filter(|_| !lines.are_the_signal()).map(|it| lines.taken_from(it));
        // Only a decimator hides held values, and a mirror is weaker evidence than they are.
        let mirrored_hz = || mirror::true_rate_hz(noise.as_ref().filter(|_| was_decimated)?);
        let mut warnings = Vec::new();
        warnings.extend(self.repeats.true_rate_hz().or_else(mirrored_hz).map(repeats::warning));
        warnings.extend(self.lopsidedness.warning());
        // Both of those bend the whole spectrum.
        if let Some(noise) = noise.filter(|_| warnings.is_empty()) {
            warnings.extend(notch::warning(&noise));
            warnings.extend(narrow_band::warning(&noise));
        }
        warnings.extend(lines.warning());
        warnings
    }
}
