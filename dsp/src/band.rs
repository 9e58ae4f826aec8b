use crate::error::{Error, check_range};

/// The frequencies over which median and mean frequency are defined.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Band {
    /// The lower edge.
    pub low_hz: f64,
    /// The upper edge.
    pub high_hz: f64,
}

impl Default for Band {
    fn default() -> Self {
        Self { low_hz: 20.0, high_hz: 500.0 }
    }
}

impl Band {
    pub(crate) fn check(self, highest_hz: f64) -> Result<(), Error> {
        check_range("the band's lower edge", self.low_hz, 5.0..=100.0, "Hz")?;
        check_range("the band's upper edge", self.high_hz, 110.0..=highest_hz, "Hz")
    }

    pub(crate) fn below(self, top_hz: f64) -> Self {
        Self { high_hz: self.high_hz.min(top_hz), ..self }
    }
}
