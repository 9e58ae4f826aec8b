//! A meter's errors, as they are written everywhere.

use crate::Agreement;

impl Agreement {
    /// Such as "+0.12 ± 0.30 s", if there is a lag.
    pub fn lag_text(&self) -> Option<String> {
        Some(format!("{:+.2} ± {:.2} s", self.lag_s?, self.lag_margin_s?))
    }

    /// Such as "bias +0.3 Hz, scatter 5.4 Hz, lag +0.12 ± 0.30 s".
    pub fn in_brief(&self) -> String {
        let lag = self.lag_text().map_or(String::new(), |lag| format!(", lag {lag}"));
        format!("bias {:+.1} Hz, scatter {:.1} Hz{lag}", self.bias_hz, self.scatter_hz)
    }

    pub(super) fn finding(&self) -> String {
        let lag = self
            .lag_text()
            .map_or("This course cannot show a lag".into(), |lag| format!("The lag is {lag}"));
        format!(
            "Against the reference tone, the median frequency has a bias of {:+.1} Hz and a scatter of \
             {:.1} Hz. {lag}.",
            self.bias_hz, self.scatter_hz
        )
    }
}
