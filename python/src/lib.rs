//! `myobench._engine`: carries arguments and arrays between Python and the crates that measure.
//!
//! The Python beside it turns keywords into the command's flags, and any array into rows of
//! numbers. Results go back as the files of a results folder.

#![forbid(unsafe_code)]

mod analyze;
mod errors;
mod flags;
mod folder;
mod generate;
mod input;
mod keywords;
mod samples;
mod score;
mod study;
mod table;
mod work;

/// The compiled part of Myobench. It is internal, and may change in any release.
#[pyo3::pymodule]
mod _engine {
    #[pymodule_export]
    use crate::{
        analyze::{analysis_flags, analyze},
        folder::save,
        generate::{generate, generator_flags},
        score::{score, score_flags},
        study::{study, study_table},
        table::read_table,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
    #[pymodule_export]
    const MISSING: [&str; myobench_read::MISSING.len()] = myobench_read::MISSING;
}
