//! Whether two levels of a spectrum differ by more than chance.

/// The log-likelihood ratio at which they do. Chance passes it less than once in e^14 tries, and a
/// spectrum gives some hundreds.
const LEAST_LOG_LIKELIHOOD_RATIO: f64 = 14.0;

/// A power, and how many independent estimates it is the mean of.
#[derive(Clone, Copy)]
pub(super) struct Level {
    pub power: f64,
    pub estimates: f64,
}

impl Level {
    /// The likelihood-ratio test for the means of two exponential distributions, which is how the
    /// bins of a periodogram of noise are spread.
    pub fn surely_differs_from(self, other: Self) -> bool {
        let both = [self, other];
        let pooled = both.iter().map(|it| it.estimates * it.power).sum::<f64>()
            / (self.estimates + other.estimates);
        let log_ratio: f64 = both.iter().map(|it| it.estimates * (pooled / it.power).ln()).sum();
        log_ratio > LEAST_LOG_LIKELIHOOD_RATIO
    }
}
