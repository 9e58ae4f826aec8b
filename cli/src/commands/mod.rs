//! One module for each command, and what they share.

pub mod analyze;
mod array;
mod batch;
pub mod calibrate;
pub mod evoked;
pub mod generate;
mod measure;
mod print;
mod relay;
pub mod render;
pub mod report;
pub mod velocity;
