//! A running session: takes, trials, their logs and the view of them. It knows no plugin framework.
//!
//! On the audio thread, the [`Engine`] cuts the input into takes, measures them, and sends the events
//! through the lock-free queue of `link` to the [`Worker`]. That gives each take a recorder, and
//! prepares the `view` that an editor draws. Threads in `disk` write the files.
//!
//! This crate is internal. Its API may change in any release.

#![expect(
    missing_docs,
    reason = "an editor reads these types field by field, and their names say all"
)]

pub mod config;
mod describe;
mod disk;
mod engine;
mod keep_loaded;
pub mod link;
pub mod message;
mod record;
pub mod stored;
pub mod study;
pub mod view;
mod worker;

use std::sync::Mutex;

pub use engine::{Engine, Handover, Listener, PIECE_SAMPLES, Timeline};
use myobench_results::FitOptions;
pub use worker::{Paused, Worker};

/// What a front end saves of a session, and lets the user change while it runs.
pub trait Project: Send + Sync {
    /// What the results give as their source.
    fn source(&self) -> &str;
    fn stored(&self) -> &Mutex<stored::Stored>;
    fn study(&self) -> &Mutex<study::Study>;
    fn takes(&self) -> &Mutex<study::TakeList>;
    /// Whether an effort in a study is logged although nobody has asked for that.
    fn keeps_efforts(&self) -> bool;
    /// Whether that goes for any effort, in a study or not. So it does where no transport logs.
    fn expects_efforts(&self) -> bool {
        false
    }
    /// A take's own `fit`, with what the user has chosen for all takes.
    fn fit(&self, fit: FitOptions) -> FitOptions;
}
