//! One module for each command, and what they share.

pub mod analyze;
pub mod calibrate;
pub mod compare;
pub mod evoked;
pub mod generate;
mod print;
pub mod protocol;
pub mod report;
pub mod score;
pub mod study;
pub mod velocity;
