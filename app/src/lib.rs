//! Myobench without a DAW. The measuring is `myobench_live`'s and the editor is the analyzer's. Here
//! are an audio input, the opening of files, saved settings, and one row of controls for them.
//!
//! The window and the sound drivers are in `desktop`, behind the feature of that name.
//!
//! This crate is internal. Its API may change in any release.

#![forbid(unsafe_code)]

mod app;
pub mod input;
mod opening;
mod settings;
#[cfg(test)]
mod tests;
mod try_out;

pub use app::{App, Desktop, Wanted};
