//! The optional methods. Each costs nothing until it is used.

mod ar;
mod burg;
mod evoked;
mod force;
mod resampler;
mod servo;
mod velocity;
mod whitening;

pub use ar::{ArBlock, ArModel, ArTracker};
pub use evoked::{EvokedMeter, EvokedSettings, Response};
pub use force::{ForceLevel, ForceMeter};
pub(super) use servo::Servo;
pub use velocity::{Velocity, VelocityMeter, VelocitySettings};
pub(super) use whitening::Whitener;
