//! Signals with known answers, and measurements, that share no code or method with Myobench:
//! signals are shaped in the frequency domain, and spectra are Welch's, all in `f64`.

mod faults;
mod measure;
mod signals;

pub use faults::{heartbeat, hum, irregular_heartbeat, knock, scaled_in_band};
pub use measure::{Welch, db, line, mean, median, rms, sd};
pub use signals::{
    add, autoregressive, bursts, delayed, filtered, motor_units, ramp, resampled, rest, scaled,
    shaped, sine, steady, through, wander, white, with_bursts,
};

/// Asserts that a value is within a tolerance of what is wanted.
#[macro_export]
macro_rules! assert_near {
    ($got:expr, $wanted:expr, $tolerance:expr $(, $($context:tt)+)?) => {{
        let got = f64::from($got);
        let wanted = f64::from($wanted);
        let context = String::new() $(+ &format!($($context)+))?;
        assert!((got - wanted).abs() <= $tolerance, "{} = {got}, not {wanted} ± {} {context}", stringify!($got), $tolerance);
    }};
}
