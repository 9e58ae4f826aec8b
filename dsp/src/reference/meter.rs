//! Reads the truth of each window from the tone.

use std::f64::consts::TAU;
use std::ops::Range;

use num_complex::Complex64;

use super::demodulator::{Demodulator, Sample};
use super::{CARRIER_HZ, HIGHEST_MDF_HZ};
use crate::Error;
use crate::ring::Ring;
use crate::setting::{HOP_S, WINDOW_S};

/// Windows are put together from cells this long.
const CELL_S: f64 = 0.005;
/// Whether a cell holds the tone is judged over so many cells to either side.
const REACH: u64 = 5;
/// Noise in the tone's range has forgotten its phase after this long, and a tone has not.
const MEMORY_S: f64 = 0.002;
/// Such noise gives 0.2 ± 0.15, and a tone that jumps by 100 Hz gives 0.8.
const LEAST_COHERENCE: f64 = 0.75;
/// A tone that is weaker than the rest of its input is a harmonic of hum, or a recorder's own line.
const LEAST_SHARE_OF_INPUT: f64 = 0.5;
/// A cell this far under its neighbours is the silence beside a burst.
const LEAST_SHARE_OF_NEIGHBOURS: f64 = 0.01;
/// Under -120 dBFS.
const SILENT_POWER: f64 = 1e-12;
/// No signal's median lies under 5 Hz, and 500 Hz itself is a harmonic of the mains.
const READABLE_HZ: Range<f64> = 4.0..HIGHEST_MDF_HZ + 1.0;

/// The truth of one window.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct TrueFrame {
    /// The window's centre.
    pub time_s: f64,
    /// The mean of the true median frequency, weighted by power. `None` unless the tone sounds at the
    /// centre.
    pub mdf_hz: Option<f32>,
    /// The true RMS; 0 if the window holds no tone.
    pub rms: f32,
}

/// Sums over samples.
#[derive(Clone, Copy, Default)]
struct Sums {
    count: f64,
    power: f64,
    /// Its angle is how far the phasor turns in a sample.
    turn: Complex64,
    /// The same over [`MEMORY_S`], and the length that it would have if all agreed.
    long_turn: Complex64,
    long_turn_bound: f64,
    input: f64,
    input_power: f64,
}

impl Sums {
    fn plus(self, other: Self) -> Self {
        Self {
            count: self.count + other.count,
            power: self.power + other.power,
            turn: self.turn + other.turn,
            long_turn: self.long_turn + other.long_turn,
            long_turn_bound: self.long_turn_bound + other.long_turn_bound,
            input: self.input + other.input,
            input_power: self.input_power + other.input_power,
        }
    }
}

#[derive(Clone, Copy, Default)]
struct JudgedCell {
    count: f64,
    power: f64,
    /// Only of a cell that holds the tone.
    turn: Option<Complex64>,
}

/// Reads a [reference tone](super) as it streams in, in the windows of an analyzer's frames.
pub struct ReferenceMeter {
    demodulator: Demodulator,
    windows: Windows,
}

impl ReferenceMeter {
    /// The window may be from 0.01 to 8 s, as may the hop.
    pub fn new(rate_hz: f64, window_s: f64, hop_s: f64) -> Result<Self, Error> {
        let demodulator = Demodulator::new(rate_hz)?;
        let mut meter = Self { windows: Windows::new(demodulator.rate_hz()), demodulator };
        meter.set(window_s, hop_s).map(|()| meter)
    }

    /// Starts a new take at time 0 with other windows. Refused settings change nothing.
    pub fn set(&mut self, window_s: f64, hop_s: f64) -> Result<(), Error> {
        WINDOW_S.at_least(HOP_S.lowest).check(window_s)?;
        HOP_S.check(hop_s)?;
        self.demodulator.reset();
        self.windows.restart(window_s, hop_s);
        Ok(())
    }

    /// Takes the next samples. A window is reported about 50 ms after its end.
    pub fn process(&mut self, input: &[f32], mut emit: impl FnMut(TrueFrame)) {
        self.demodulator.process(input, |sample| self.windows.push(sample, &mut emit));
    }

    /// Reports the windows that are still in the filters, and starts a new take.
    pub fn finish(&mut self, mut emit: impl FnMut(TrueFrame)) {
        // Enough for the last cell to be judged, though the input ends within it.
        let extra = ((REACH + 1) as f64 * CELL_S * self.windows.rate_hz) as u64 - 1;
        self.demodulator.flush(extra, |sample| self.windows.push(sample, &mut emit));
        _ = self.set(self.windows.window_s, self.windows.hop_s);
    }
}

struct Windows {
    rate_hz: f64,
    window_s: f64,
    hop_s: f64,
    /// How many windows have gone.
    reported: u64,
    phasors: Ring<Complex64>,
    open: Sums,
    cells: Ring<Sums>,
    judged: Ring<JudgedCell>,
}

impl Windows {
    fn new(rate_hz: f64) -> Self {
        Self {
            rate_hz,
            window_s: WINDOW_S.default,
            hop_s: HOP_S.default,
            reported: 0,
            phasors: Ring::new((MEMORY_S * rate_hz) as usize + 1),
            open: Sums::default(),
            cells: Ring::new(2 * REACH as usize + 1),
            judged: Ring::new((WINDOW_S.highest / CELL_S) as usize + 2),
        }
    }

    fn restart(&mut self, window_s: f64, hop_s: f64) {
        [self.window_s, self.hop_s] = [window_s, hop_s];
        self.reported = 0;
        self.phasors.clear();
        self.open = Sums::default();
        self.cells.clear();
        self.judged.clear();
    }

    fn push(&mut self, Sample { phasor, input }: Sample, emit: &mut impl FnMut(TrueFrame)) {
        let [last, oldest] = [1, ((MEMORY_S * self.rate_hz) as u64).max(1)].map(|back| {
            self.phasors
                .count()
                .checked_sub(back)
                .map_or(Complex64::ZERO, |index| self.phasors.get(index))
        });
        let long_turn = phasor * oldest.conj();
        self.open = self.open.plus(Sums {
            count: 1.0,
            power: phasor.norm_sqr(),
            turn: phasor * last.conj(),
            long_turn,
            long_turn_bound: long_turn.norm_sqr().sqrt(),
            input,
            input_power: input * input,
        });
        self.phasors.push(phasor);
        if self.phasors.count() as f64 + 0.5
            < (self.cells.count() + 1) as f64 * CELL_S * self.rate_hz
        {
            return;
        }
        self.cells.push(std::mem::take(&mut self.open));
        if let Some(index) = self.cells.count().checked_sub(REACH + 1) {
            self.judged.push(self.judge(index));
            self.report(emit);
        }
    }

    fn mdf_hz(&self, turn: Complex64) -> f64 {
        turn.arg() / TAU * self.rate_hz - CARRIER_HZ
    }

    fn judge(&self, index: u64) -> JudgedCell {
        let Sums { count, power, turn, .. } = self.cells.get(index);
        let neighbours = self.cells.iter(index.saturating_sub(REACH), index + REACH + 1);
        let around = neighbours.fold(Sums::default(), Sums::plus);
        let varying_input = around.input_power - around.input * around.input / around.count;
        let is_tone = power > SILENT_POWER * count
            && power / count > LEAST_SHARE_OF_NEIGHBOURS * around.power / around.count
            && around.power > LEAST_SHARE_OF_INPUT * varying_input
            && around.long_turn.norm() > LEAST_COHERENCE * around.long_turn_bound
            && READABLE_HZ.contains(&self.mdf_hz(around.turn));
        JudgedCell { count, power, turn: is_tone.then_some(turn) }
    }

    fn report(&mut self, emit: &mut impl FnMut(TrueFrame)) {
        let start_s = self.reported as f64 * self.hop_s;
        let [from, to] =
            [start_s, start_s + self.window_s].map(|time_s| (time_s / CELL_S).round() as u64);
        if self.judged.count() < to {
            return;
        }
        self.reported += 1;
        let cells = self.judged.iter(from, to);
        let turn = cells.clone().filter_map(|cell| cell.turn).reduce(|sum, turn| sum + turn);
        let [power, count] =
            cells.fold([0.0; 2], |[power, count], cell| [power + cell.power, count + cell.count]);
        let sounds = self.judged.get((from + to) / 2).turn.is_some();
        emit(TrueFrame {
            time_s: start_s + self.window_s / 2.0,
            mdf_hz: turn.filter(|_| sounds).map(|turn| self.mdf_hz(turn) as f32),
            rms: turn.map_or(0.0, |_| (power / count).sqrt() as f32),
        });
    }
}
