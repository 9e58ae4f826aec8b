//! Steady lines in the spectrum: vibration, a motor, a stimulator.

use std::ops::Range;

use myobench_results::{Level, Warning, WarningCode};

use super::spectrum::Spectrum;

/// A line is looked for as narrow as the window allows, and twice as wide in case it wanders.
const REACHES_IN_BLURS: [f64; 2] = [1.0, 2.0];
/// Its top is this share of its reach. The ground beside it is this many times its reach wide.
const TOP_SHARE: f64 = 0.25;
const GROUND_OVER_REACH: f64 = 1.5;
/// A muscle's own hump can be narrow too, but not this much narrower than its frequency.
const LEAST_FREQUENCY_OVER_REACH: f64 = 4.5;
const LEAST_TOP_OVER_GROUND: f64 = 3.0;
/// Tones with this share of the band's power move a median by up to 3 Hz. With the second, they
/// are the median.
const SHARES: [f64; 2] = [0.05, 0.5];
/// The message counts the lines that have this share.
const COUNTED_SHARE: f64 = 0.002;
/// The mains keeps within this share of its frequency.
const MAINS_TOLERANCE: f64 = 0.005;
/// Tones with this share of the power are the signal itself. If they are many, and none
/// outweighs the rest, it is a train of evoked responses.
const SIGNAL_SHARE: f64 = 0.8;
const LEAST_LINES_OF_A_TRAIN: usize = 3;
const MOST_SHARE_OF_A_TRAINS_LINE: f64 = 0.5;

struct Tone {
    hz: f64,
    bins: Range<usize>,
    /// What a bin would hold without the line.
    ground: f64,
    /// Of the power in the band.
    share: f64,
    is_mains: bool,
}

#[derive(Default)]
pub(super) struct Tones(Vec<Tone>);

impl Tones {
    pub fn find(spectrum: &Spectrum, hum_hz: Option<f64>) -> Self {
        let mut lines: Vec<Tone> = Vec::new();
        for bin in spectrum.bins(spectrum.band.low_hz, spectrum.band.high_hz) {
            let is_known = lines.last().is_some_and(|line| line.bins.contains(&bin));
            let mut reaches_hz = REACHES_IN_BLURS.iter().map(|blurs| blurs * spectrum.blur_hz());
            if !is_known {
                lines.extend(
                    reaches_hz.find_map(|reach_hz| line_at(spectrum, bin, reach_hz, hum_hz)),
                );
            }
        }
        Self(lines)
    }

    /// Of the power in the band.
    fn share(&self) -> f64 {
        self.0.iter().map(|line| line.share).sum()
    }

    pub fn are_the_signal(&self) -> bool {
        self.share() > SIGNAL_SHARE
    }

    /// The spectrum as it would be without them.
    pub fn taken_from(&self, mut spectrum: Spectrum) -> Spectrum {
        for line in &self.0 {
            spectrum.shares[line.bins.clone()].fill(line.ground);
        }
        spectrum
    }

    /// Hum that was left in has a warning of its own.
    pub fn warning(&self) -> Option<Warning> {
        let tones = self.0.iter().filter(|line| !line.is_mains);
        let share: f64 = tones.clone().map(|line| line.share).sum();
        let strongest = tones.clone().max_by(|a, b| a.share.total_cmp(&b.share))?;
        let is_train = self.are_the_signal()
            && self.0.len() >= LEAST_LINES_OF_A_TRAIN
            && strongest.share < MOST_SHARE_OF_A_TRAINS_LINE;
        if share < SHARES[0] || is_train {
            return None;
        }
        let subject = match tones.filter(|line| line.share > COUNTED_SHARE).count() {
            0 | 1 => format!("A steady tone at {:.0} Hz has", strongest.hz),
            count => format!("{count} steady tones, the strongest at {:.0} Hz, have", strongest.hz),
        };
        Some(WarningCode::Tone.with(format!(
            "{subject} {:.0} % of the power in the band. A tone pulls the frequencies toward \
                 itself and flattens their trend. Look for vibration, a motor or a stimulator, and \
                 fix the cables to the skin, or choose a band that leaves the tone out.",
            100.0 * share.min(1.0)
        )).at(Level::of(share, SHARES)))
    }
}

/// For a signal that is one line at a time, though that moves.
pub(super) fn whistle() -> Warning {
    let message = "The signal is one tone whose pitch moves, and no muscle's. If it is not a test \
        signal, look for feedback or a motor.";
    WarningCode::Tone.with(message).at(Level::Fault)
}

fn line_at(spectrum: &Spectrum, bin: usize, reach_hz: f64, hum_hz: Option<f64>) -> Option<Tone> {
    let hz = bin as f64 * spectrum.bin_hz;
    let bins = spectrum.bins(hz - reach_hz, hz + reach_hz);
    let shares = &spectrum.shares[bins.clone()];
    let is_peak = shares.iter().all(|&share| share <= spectrum.shares[bin]);
    if !is_peak || hz < LEAST_FREQUENCY_OVER_REACH * reach_hz {
        return None;
    }
    let top = spectrum.mean(hz - TOP_SHARE * reach_hz, hz + TOP_SHARE * reach_hz);
    let far_hz = (1.0 + GROUND_OVER_REACH) * reach_hz;
    let sides =
        [spectrum.mean(hz - far_hz, hz - reach_hz), spectrum.mean(hz + reach_hz, hz + far_hz)];
    let stands_out = sides.iter().all(|&side| {
        top.power > LEAST_TOP_OVER_GROUND * side.power && top.surely_differs_from(side)
    });
    if !stands_out {
        return None;
    }
    let ground = (sides[0].power + sides[1].power) / 2.0;
    let share = shares.iter().map(|share| share - ground).sum::<f64>().max(0.0);
    let is_mains = hum_hz.is_some_and(|mains_hz| {
        let harmonic_hz = (hz / mains_hz).round() * mains_hz;
        (hz - harmonic_hz).abs()
            <= MAINS_TOLERANCE * hz + spectrum.bin_hz.max(TOP_SHARE * spectrum.blur_hz())
    });
    Some(Tone { hz, bins, ground, share, is_mains })
}
