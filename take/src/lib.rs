//! The [`Recorder`], which turns samples into a take's results, and what is done with takes.
//!
//! This crate is internal. Its API may change in any release.

#![forbid(unsafe_code)]

mod array;
mod cleaned_file;
mod compare;
pub mod course;
mod error;
pub mod file;
pub mod folders;
mod mvc;
pub mod protocol;
mod recorder;
pub mod render;
pub mod score;
pub mod sheet;
mod signal_file;
pub mod study;
mod tone_listener;
pub mod wiring;

pub use array::{Array, Montage};
pub use compare::{claim_tables, compare};
pub use error::{Error, Marked, Result};
pub use mvc::MaximalEffort;
pub use myobench_results::internal::{Destination, SIGNAL_FILE, Staging};
pub use myobench_review::KeptSignal;
pub use myobench_review::threads::Cancel;
pub use recorder::Recorder;
pub use signal_file::SignalFile;
pub use tone_listener::ToneListener;
