//! All that touches the disk. Each job has a thread of its own, so a disk that stalls holds up
//! nothing else.

mod jobs;
mod listing;
mod log;
mod mvc_sheet;
mod places;
mod take_folder;

pub use jobs::{DiskJob, DiskJobs, Outcome};
pub use log::Log;
pub use places::LogRoot;
