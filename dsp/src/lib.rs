//! Makes and measures surface EMG. Knows no host, file, thread or screen.
//!
//! # Real-time contract
//!
//! Only constructors allocate. Processing, reset and every change of setting are free of
//! allocation, locks, I/O and panics, and the block size never changes the output.
//!
//! A [`Rig`] puts the meters together for any number of inputs.
//!
//! # Example
//!
//! ```
//! use myobench_dsp::{Analyzer, AnalyzerSettings, Event, Generator, GeneratorSettings};
//!
//! let mut settings = GeneratorSettings::default();
//! settings.frequency_hz = 80.0;
//! let mut signal = vec![0.0; 20 * 48_000];
//! Generator::new(48_000.0, settings)?.process(&mut signal);
//!
//! let mut medians_hz = Vec::new();
//! let mut analyzer = Analyzer::new(48_000.0, AnalyzerSettings::default())?;
//! analyzer.process(&signal, |event| {
//!     if let Event::Frame(frame) = event {
//!         medians_hz.extend(frame.measures.mdf_hz);
//!     }
//! });
//!
//! let mean_hz = medians_hz.iter().sum::<f32>() / medians_hz.len() as f32;
//! assert!((mean_hz - 80.0).abs() < 4.0);
//! # Ok::<(), myobench_dsp::Error>(())
//! ```

#![forbid(unsafe_code)]

mod analyze;
mod band;
mod band_power;
mod error;
mod generate;
mod numerics;
pub mod reference;
mod ring;
pub mod setting;

pub use analyze::*;
pub use band::Band;
pub use error::Error;
pub use generate::*;

/// What the project's other crates share with this one. It may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::numerics::fourier::{Bins, Fourier};
    pub use crate::numerics::points::interpolate;
    pub use crate::numerics::spans::{Span, join};
    pub use crate::numerics::vector::{dot, last_strongest};
}
