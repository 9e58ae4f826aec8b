//! The `myobench` command. It is a library so that Python and the app have the same settings,
//! advice and short summary, and no copy of them.
//!
//! This crate is internal. Its API may change in any release.

#![forbid(unsafe_code)]

mod advice;
mod arguments;
mod command_line;
mod commands;
mod description;
mod hints;
mod inputs;
mod output;
mod parse;
mod progress;
mod remedies;
pub mod short_summary;
mod trial;
mod wildcards;

pub use advice::explain;
pub use arguments::Usage;
pub use command_line::run;
pub use commands::analyze::AnalysisFlags;
pub use commands::generate::{SignalFlags, signal_warnings};
pub use commands::score::ScoreFlags;
pub use hints::HintFlags;
pub use inputs::recordings_under;
pub use parse::{RecordingFlags, parse, parser_of};
pub use remedies::with_flags;

/// The steps of `myobench study`.
pub mod study {
    pub use crate::commands::study::{carry_out, destination, is_table, write_template};
}
