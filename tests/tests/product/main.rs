//! The built product, driven as a user would drive it. The bundles are debug builds, which abort
//! if the audio thread allocates.

mod analyze;
mod analyzer_8;
mod analyzer_plugin;
mod audio_files;
mod folders;
mod generate;
mod generator_plugin;
mod load;
mod methods;
mod promises;
mod protocol;
mod recordings;
mod review;
mod study;
mod tables;
mod tracks;
