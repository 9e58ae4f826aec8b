//! The spectrum of the filters actually used, integrated to give the cutoff and gain for a target.
//! The paper's equation 2 assumes ideal band edges, which puts it up to 0.7 Hz off.

use super::level::size_of_level;
use super::motor_units::Pool;
use super::pulse::Slices;
use super::spline::Spline;
use super::wander::Paths;
use super::{Aim, DrawnCourse, GeneratorSettings, SOURCE_RATE_HZ, Shape, m_waves};
use crate::numerics::{BandPass, warp};
use crate::{Band, Error};

pub(super) type Edges = BandPass<3>;

const SKIRT_CELLS: usize = 32;
const BAND_CELLS: usize = 192;
const CUTOFFS: usize = 112;
/// The skirts have no power to speak of past these factors beyond the band's edges.
const LOW_SKIRT_REACH: f64 = 3.0;
const HIGH_SKIRT_REACH: f64 = 2.5;
/// The median hardly moves once the cutoff is past these factors beyond the band's edges.
const LOW_CUTOFF_REACH: f64 = 2.0;
const HIGH_CUTOFF_REACH: f64 = 4.0;

/// The exact properties of the signal at one moment, faults left out.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Truth {
    /// The median frequency inside the band; NaN while no motor unit fires, as is the mean.
    pub mdf_hz: f64,
    /// The mean frequency inside the band.
    pub mnf_hz: f64,
    /// The RMS, with full scale at 1.0.
    pub rms: f64,
    /// The frequency that was asked for.
    pub target_hz: f64,
    /// Whether the band can give it.
    pub in_reach: bool,
}

/// One setting of the shaping filter and what it gives, all as natural logarithms, in which they
/// are nearly linear in each other.
#[derive(Clone, Copy, Default)]
struct Row {
    warped_cutoff: f64,
    mdf_hz: f64,
    mnf_hz: f64,
    power: f64,
}

/// A slice of the frequency axis, with the power that the fixed filters pass in it.
#[derive(Clone, Copy, Default)]
struct Cell {
    low_hz: f64,
    width_hz: f64,
    warped: f64,
    power: f64,
}

/// How to set the shaping filter, and the gain that then gives unit RMS.
#[derive(Clone, Copy)]
pub(super) struct Tuning {
    pub warped_cutoff: f64,
    pub gain: f64,
}

/// Tells what a generator with given settings makes, without running it.
#[derive(Clone)]
pub struct Model {
    settings: GeneratorSettings,
    rms: f64,
    rows: [Row; CUTOFFS],
    drawn: Option<DrawnCourse>,
    paths: Paths,
}

impl Model {
    /// The model of a generator whose sample rate is at least four times the band's upper edge.
    pub fn new(settings: GeneratorSettings) -> Result<Self, Error> {
        settings.check().map(|()| Self::of_checked(settings, None))
    }

    pub(super) fn of_checked(settings: GeneratorSettings, drawn: Option<DrawnCourse>) -> Self {
        Self {
            settings,
            rms: size_of_level(settings.level_dbfs),
            rows: tabulate(settings.band, settings.shape),
            drawn,
            paths: Paths::new(settings.seed),
        }
    }

    pub(super) fn set(&mut self, settings: GeneratorSettings) {
        if (settings.band, settings.shape) != (self.settings.band, self.settings.shape) {
            self.rows = tabulate(settings.band, settings.shape);
        }
        if settings.seed != self.settings.seed {
            self.paths = Paths::new(settings.seed);
        }
        self.rms = size_of_level(settings.level_dbfs);
        self.settings = settings;
    }

    /// The settings in force.
    pub fn settings(&self) -> &GeneratorSettings {
        &self.settings
    }

    pub(super) fn rms(&self) -> f64 {
        self.rms
    }

    /// What a drawn course and the wander make of the RMS that is set.
    pub(super) fn base_rms(&self, set_rms: f64, time_s: f64) -> f64 {
        self.drawn.as_ref().map_or(set_rms, |drawn| drawn.rms_at(time_s))
            * self.paths.level_factor(&self.settings.wander, time_s)
    }

    /// Likewise of the target.
    pub(super) fn base_hz(&self, set_hz: f64, time_s: f64) -> f64 {
        self.drawn.as_ref().map_or(set_hz, |drawn| drawn.hz_at(time_s))
            * self.paths.frequency_factor(&self.settings.wander, time_s)
    }

    /// The median frequency that noise or a sine has at a target.
    pub(super) fn median_hz(&self, target_hz: f64) -> f64 {
        let Band { low_hz, high_hz } = self.settings.band;
        match self.settings.shape {
            Shape::Sine => target_hz.clamp(low_hz, high_hz),
            _ => libm::exp(self.row(target_hz).mdf_hz),
        }
    }

    /// The lowest and the highest target that can be met.
    pub fn reach_hz(&self) -> (f64, f64) {
        let Band { low_hz, high_hz } = self.settings.band;
        match self.settings.shape {
            Shape::Sine | Shape::MotorUnits | Shape::MWaves => (low_hz, high_hz),
            _ => (
                libm::exp(self.aimed(&self.rows[0])),
                libm::exp(self.aimed(&self.rows[CUTOFFS - 1])),
            ),
        }
    }

    /// The signal's properties at a time on the timeline.
    pub fn truth(&self, time_s: f64) -> Truth {
        self.truth_with(time_s, None)
    }

    pub(super) fn truth_with(&self, time_s: f64, pool: Option<&Pool>) -> Truth {
        let target_hz = self.target_hz(time_s);
        let shape = self.settings.shape;
        let band = self.settings.band;
        let base_rms = self.base_rms(self.rms, time_s);
        if matches!(shape, Shape::MotorUnits | Shape::MWaves) {
            let slices = Slices::new(band);
            let truth = slices.truth(&slices.powers(self.density_with(time_s, pool)), target_hz);
            // Motor units have the amplitude course in their force.
            let course =
                (shape == Shape::MWaves).then(|| self.settings.amplitude_course.factor(time_s));
            return Truth { rms: truth.rms * base_rms * course.unwrap_or(1.0), ..truth };
        }
        let (lowest_hz, highest_hz) = self.reach_hz();
        let met_hz = target_hz.clamp(lowest_hz, highest_hz);
        let row = self.row(met_hz);
        let [mdf_hz, mnf_hz] = match shape {
            Shape::Sine => [met_hz; 2],
            _ => [row.mdf_hz, row.mnf_hz].map(f64::exp),
        };
        let rms = base_rms * self.settings.amplitude_course.factor(time_s);
        Truth { mdf_hz, mnf_hz, rms, target_hz, in_reach: met_hz == target_hz }
    }

    /// The power per hertz at a steady level of 0 dBFS, as a function of frequency. A sine has none.
    pub fn density_per_hz(&self, time_s: f64) -> impl Fn(f64) -> f64 + use<> {
        self.density_with(time_s, None)
    }

    fn density_with(&self, time_s: f64, pool: Option<&Pool>) -> impl Fn(f64) -> f64 + use<> {
        let settings = self.settings;
        let target_hz = self.target_hz(time_s);
        let tuning = self.tuning(target_hz);
        let edges = Edges::new(settings.band, SOURCE_RATE_HZ);
        let pool = pool.cloned().unwrap_or_else(|| Pool::new(settings.seed));
        let units = pool.density(&settings, target_hz, time_s);
        move |hz| match settings.shape {
            Shape::Sine => 0.0,
            Shape::MotorUnits => units(hz),
            Shape::MWaves => settings.stimulus_hz * m_waves::wave(target_hz).density(hz),
            shape => {
                let warped = warp(hz, SOURCE_RATE_HZ);
                let shaped = shape.power_gain(warped / tuning.warped_cutoff) * tuning.gain.powi(2);
                fixed_density(&edges, hz, warped) * shaped
            }
        }
    }

    /// The frequency that is asked for at a time on the timeline. Far cheaper than the truth.
    pub fn target_hz(&self, time_s: f64) -> f64 {
        self.base_hz(self.settings.frequency_hz, time_s)
            * self.settings.frequency_course.factor(time_s)
    }

    pub(super) fn tuning(&self, target_hz: f64) -> Tuning {
        let row = self.row(target_hz);
        Tuning { warped_cutoff: libm::exp(row.warped_cutoff), gain: libm::exp(-0.5 * row.power) }
    }

    fn aimed(&self, row: &Row) -> f64 {
        match self.settings.aim {
            Aim::Median => row.mdf_hz,
            Aim::Mean => row.mnf_hz,
        }
    }

    fn row(&self, target_hz: f64) -> Row {
        let target = libm::log(target_hz);
        let next = self.rows.partition_point(|row| self.aimed(row) < target).clamp(1, CUTOFFS - 1);
        let low = &self.rows[next - 1];
        let high = &self.rows[next];
        let span = (self.aimed(high) - self.aimed(low)).max(f64::MIN_POSITIVE);
        let share = ((target - self.aimed(low)) / span).clamp(0.0, 1.0);
        let between = |field: fn(&Row) -> f64| field(low) + share * (field(high) - field(low));
        Row {
            warped_cutoff: between(|row| row.warped_cutoff),
            mdf_hz: between(|row| row.mdf_hz),
            mnf_hz: between(|row| row.mnf_hz),
            power: between(|row| row.power),
        }
    }
}

/// The power per hertz of unit white noise after the edges and the spline.
fn fixed_density(edges: &Edges, hz: f64, warped: f64) -> f64 {
    edges.power_gain(warped) * Spline::power_gain(hz) * 2.0 / SOURCE_RATE_HZ
}

fn cells<const COUNT: usize>(edges: &Edges, from_hz: f64, to_hz: f64) -> [Cell; COUNT] {
    let ratio = libm::pow(to_hz / from_hz, 1.0 / COUNT as f64);
    let mut high_hz = from_hz;
    std::array::from_fn(|_| {
        let low_hz = high_hz;
        high_hz *= ratio;
        let middle_hz = (low_hz + high_hz) / 2.0;
        let width_hz = high_hz - low_hz;
        let warped = warp(middle_hz, SOURCE_RATE_HZ);
        Cell { low_hz, width_hz, warped, power: fixed_density(edges, middle_hz, warped) * width_hz }
    })
}

fn tabulate(band: Band, shape: Shape) -> [Row; CUTOFFS] {
    let edges = Edges::new(band, SOURCE_RATE_HZ);
    let below = cells::<SKIRT_CELLS>(&edges, band.low_hz / LOW_SKIRT_REACH, band.low_hz);
    let inside = cells::<BAND_CELLS>(&edges, band.low_hz, band.high_hz);
    let above = cells::<SKIRT_CELLS>(&edges, band.high_hz, band.high_hz * HIGH_SKIRT_REACH);
    let lowest = libm::log(warp(band.low_hz, SOURCE_RATE_HZ) / LOW_CUTOFF_REACH);
    let highest = libm::log(warp(band.high_hz, SOURCE_RATE_HZ) * HIGH_CUTOFF_REACH);
    std::array::from_fn(|index| {
        let warped_cutoff = lowest + (highest - lowest) * index as f64 / (CUTOFFS - 1) as f64;
        let scale = libm::exp(-warped_cutoff);
        let shaped = |cell: &Cell| cell.power * shape.power_gain(cell.warped * scale);
        let powers: [f64; BAND_CELLS] = std::array::from_fn(|cell| shaped(&inside[cell]));
        let in_band: f64 = powers.iter().sum();
        let mut left = in_band / 2.0;
        let mut moment = 0.0;
        let mut mdf_hz = band.low_hz;
        for (cell, &power) in inside.iter().zip(&powers) {
            if left > 0.0 && left <= power {
                mdf_hz = cell.low_hz + cell.width_hz * left / power;
            }
            left -= power;
            moment += power * (cell.low_hz + cell.width_hz / 2.0);
        }
        let skirts: f64 = below.iter().chain(&above).map(shaped).sum();
        Row {
            warped_cutoff,
            mdf_hz: libm::log(mdf_hz),
            mnf_hz: libm::log(moment / in_band),
            power: libm::log(in_band + skirts),
        }
    })
}
