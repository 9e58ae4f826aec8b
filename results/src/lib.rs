//! Turns an analyzer's events into a take's history, trend statistics, result files and report.
//!
//! ```
//! use myobench_dsp::{Analyzer, AnalyzerSettings, Contraction, Generator};
//! use myobench_results::{ChannelInfo, Settings, Setup, Take};
//!
//! let mut signal = vec![0.0; 30 * 2000];
//! Generator::new(2000.0, Contraction::Fatiguing.settings())?.process(&mut signal);
//!
//! let settings = AnalyzerSettings::default();
//! let mut analyzer = Analyzer::new(2000.0, settings)?;
//! let setup = Setup::new("a ramp", 2000.0, Settings::new(&settings, &analyzer.design()));
//! let mut take = Take::new(setup, [ChannelInfo::new(1, "Biceps", 2000.0)]);
//! analyzer.process(&signal, |event| _ = take.push(0, &event));
//!
//! let fatigue = take.summary().channels.remove(0).fatigue.expect("30 s are enough to fit");
//! assert!((fatigue.slope_hz_per_s + 100.0 / 30.0).abs() < 0.4);
//! # Ok::<(), myobench_dsp::Error>(())
//! ```

#![forbid(unsafe_code)]

mod cell;
mod channel;
mod compare;
mod error;
mod files;
mod history;
mod hold;
mod marker;
mod pace;
mod report;
mod review;
mod rows;
mod sets;
mod setup;
mod spill;
mod stats;
mod summarize;
mod summary;
mod take;
mod text;
mod threads;
mod time;
mod trial;
mod warnings;
mod words;

pub use channel::{Channel, Spectra};
pub use compare::Comparison;
pub use error::Error;
pub use files::{Folder, RESULT_FILES, load, load_summary};
pub use hold::{Hold, HoldInput, HoldRule, HoldStage, HoldTracker, TargetChange};
pub use marker::Marker;
pub use pace::{Pace, PacedRepetitions};
pub use report::{Colour, Page, Plot, figure, write_report};
pub use review::{
    HeartbeatFound, HeartbeatMode, HumFound, LeftOut, Reason, Review, ReviewSettings,
};
pub use rows::{
    ArRow, BurstRow, EnvelopeRow, EvokedRow, ForceRow, FrameRow, ReferenceRow, Row, VelocityRow,
};
pub use sets::{SetFound, SetKind, SharedRepetitions, Structure};
pub use setup::{
    ArSetup, ChannelInfo, EvokedSetup, FitFrames, FitOptions, Settings, Setup, Side, Smoothing,
    VelocitySetup,
};
pub use stats::{Agreement, Curve, ForcePoint, Line, median, outline};
pub use summary::{
    ArrayFindings, ChannelSummary, Crosstalk, EvokedSummary, Fatigue, PairDelay, Repetitions,
    SetSummary, Summary, Trend, VelocitySummary,
};
pub use take::Take;
pub use text::{safe_folder_name, spreadsheet_text};
pub use trial::{MvcOrigin, Trial};
pub use warnings::{Level, Verdict, Warning, WarningCode};
pub use words::{Reading, fatigue_index_text, flags_in_words};

/// What the project's other crates share with this one. It may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::compare::{BATCH_FILES, Entry, Missing, is_of_many_takes, write_batch};
    pub use crate::files::{
        CLEANED_FILE, Destination, REPORT, SIGNAL_FILE, Staging, UNFINISHED_NOTE, abandon_all,
        holds_results, relabel, rename_patiently,
    };
    pub use crate::sets::group_into_sets;
    pub use crate::spill::Spill;
    pub use crate::stats::{Misfit, TrueCourse, own_course, thinned};
    pub use crate::take::unshare_frames;
    pub use crate::text::table_writer;
    pub use crate::warnings::{fatigue_at_rate, is_mean_of_noise};
}
