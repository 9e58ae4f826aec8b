//! Filters, transforms and vector sums, for the generator, the analyzer and the review.

mod butterworth;
mod cascade;
mod decimator;
pub(crate) mod fourier;
mod kaiser;
mod pipeline;
pub(crate) mod points;
pub(crate) mod spans;
mod steep_decimator;
mod svf;
mod taper;
pub(crate) mod vector;

pub(crate) use butterworth::BandPass;
pub(crate) use cascade::Cascade;
pub(crate) use decimator::Decimator;
pub(crate) use fourier::Fourier;
pub(crate) use kaiser::Kaiser;
pub(crate) use pipeline::Pipeline;
pub(crate) use steep_decimator::SteepDecimator;
pub(crate) use svf::{OnePole, Split, Svf, warp};
pub(crate) use taper::{TAPER_SHARE, Taper};
