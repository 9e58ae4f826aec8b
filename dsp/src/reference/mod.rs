//! The reference: a tone beside a test signal, which carries that signal's truth.
//!
//! It is a sine at [`CARRIER_HZ`] plus the true median frequency, with the true RMS of the muscle's
//! signal. Being audio, it survives whatever the signal survives: a bounce, a cut, another sample
//! rate, a cable. A [`Generator`](crate::Generator) plays it if its settings say `is_reference`, and
//! a [`ReferenceMeter`] reads it.
//!
//! ```
//! use myobench_dsp::reference::ReferenceMeter;
//! use myobench_dsp::{Contraction, Generator};
//!
//! let mut settings = Contraction::Fatiguing.settings();
//! settings.is_reference = true;
//! let mut tone = vec![0.0; 5 * 8000];
//! Generator::new(8000.0, settings)?.process(&mut tone);
//!
//! let mut frames = Vec::new();
//! ReferenceMeter::new(8000.0, 1.0, 0.5)?.process(&tone, |frame| frames.push(frame));
//! assert_eq!(frames[5].time_s, 3.0);
//! assert!(frames[5].mdf_hz.is_some_and(|hz| (hz - 130.0).abs() < 0.1));
//! # Ok::<(), myobench_dsp::Error>(())
//! ```

mod demodulator;
mod meter;

pub use demodulator::Envelope;
pub use meter::{ReferenceMeter, TrueFrame};

/// What the tone's frequency lies above the median frequency, which takes it out of the EMG band.
pub const CARRIER_HZ: f64 = 500.0;
/// A meter reads median frequencies up to here.
pub const HIGHEST_MDF_HZ: f64 = 400.0;
/// It needs this sample rate. At a lower one it hears no tone.
pub const LEAST_RATE_HZ: f64 = 2000.0;
