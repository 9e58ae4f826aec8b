//! The scores of one track, as tables, as a page with plots, and in a few lines of text.

use std::fmt::Write;
use std::path::Path;

use myobench_results::{Agreement, Colour, Page, Plot, outline};

use super::answers::Readings;
use super::chain::{self, AtFrequency};
use super::heard::Heard;
use super::noise::OwnErrors;
use super::offset::{Offset, Origin};
use super::onsets::{OnsetScore, onset_error_dots};
use crate::Result;

/// What is written. The first vouches for the others.
pub const FILES: [&str; 3] = ["scorecard.csv", "by_frequency.csv", "report.html"];
const MOST_POINTS: usize = 1600;
/// From a standard deviation to half a 95 % interval.
const MARGIN: f64 = 1.96;

/// How a meter did on a track.
pub struct Scorecard {
    pub(super) heard: Heard,
    /// On the track's clock.
    pub(super) readings: Readings,
    /// Those of its medians that count.
    pub(super) scored: Vec<[f64; 2]>,
    /// `None` for Myobench's own meter.
    pub(super) offset: Option<Offset>,
    pub(super) agreement: Option<Agreement>,
    pub(super) noise: Option<OwnErrors>,
    pub(super) onsets: Option<OnsetScore>,
    pub(super) by_frequency: Vec<AtFrequency>,
    /// What to know before trusting it.
    pub warnings: Vec<String>,
}

fn cell(value: Option<f64>, decimals: usize, blank: &str) -> String {
    // Adding zero turns -0 into 0.
    let rounded = |value: f64| {
        (value * 10_f64.powi(decimals as i32)).round() / 10_f64.powi(decimals as i32) + 0.0
    };
    value.map_or(blank.into(), |value| format!("{:.decimals$}", rounded(value)))
}

impl Scorecard {
    pub(super) fn compare_with(&mut self, played: &Self) {
        chain::compare(&mut self.by_frequency, &played.by_frequency);
        if self.chain_hz().is_none() {
            self.warnings.push(
                "The played track has another course, so it cannot show what the chain does."
                    .into(),
            );
        }
    }

    fn chain_hz(&self) -> Option<f64> {
        let rows = self
            .by_frequency
            .iter()
            .filter_map(|row| Some([row.chain_hz? * row.seconds, row.seconds]));
        rows.reduce(|a, b| [a[0] + b[0], a[1] + b[1]]).map(|[sum, seconds]| sum / seconds)
    }

    /// The share of the errors' variance. A meter that smooths over more than 1 s has less than all of
    /// the noise's.
    fn noise_percent(&self) -> Option<f64> {
        let (noise_hz, all_hz) = (self.noise?.scatter_hz, self.agreement?.scatter_hz);
        Some(100.0 * (noise_hz / all_hz).min(1.0).powi(2))
    }

    /// Each with its name in the table, its words, and its decimals on the page.
    fn measures(&self) -> [(&'static str, &'static str, usize, Option<f64>); 16] {
        let Self { agreement, noise, onsets, .. } = self;
        [
            ("bias_hz", "Bias (Hz)", 2, agreement.map(|found| found.bias_hz)),
            ("scatter_hz", "Scatter (Hz)", 2, agreement.map(|found| found.scatter_hz)),
            ("lag_s", "Lag (s)", 2, agreement.and_then(|found| found.lag_s)),
            (
                "lag_margin_s",
                "Its 95 % margin (s)",
                2,
                agreement.and_then(|found| found.lag_margin_s),
            ),
            (
                "slope_error_hz_per_s",
                "Slope error (Hz/s)",
                3,
                agreement.and_then(|found| found.slope_error_hz_per_s),
            ),
            ("offset_s", "Offset (s)", 2, self.offset.map(|offset| offset.seconds)),
            ("readings", "Readings scored", 0, agreement.map(|found| found.readings as f64)),
            (
                "noise_scatter_hz",
                "The noise's own scatter in 1 s (Hz)",
                2,
                noise.map(|own| own.scatter_hz),
            ),
            (
                "noise_bias_hz",
                "The noise's own bias, as a standard deviation (Hz)",
                2,
                noise.map(|own| own.bias_hz),
            ),
            (
                "noise_percent",
                "The noise's share of the errors' variance (%)",
                0,
                self.noise_percent(),
            ),
            ("chain_hz", "What the chain adds (Hz)", 2, self.chain_hz()),
            ("hits", "Onsets found within 50 ms", 0, onsets.map(|score| score.hits as f64)),
            ("misses", "Onsets missed", 0, onsets.map(|score| score.misses as f64)),
            ("false_onsets", "False onsets", 0, onsets.map(|score| score.false_onsets as f64)),
            ("f1", "F1", 2, onsets.map(|score| score.f1())),
            (
                "onset_error_ms",
                "Median error of onsets (ms)",
                2,
                onsets.and_then(|score| score.median_error_ms),
            ),
        ]
    }

    fn title(&self) -> String {
        format!("{} on {}", self.readings.meter, self.heard.source)
    }

    /// A title, and a line for each finding.
    pub fn in_words(&self) -> String {
        let indented = self.findings().into_iter().map(|finding| format!("\n  {finding}"));
        format!("{}: {:.1} s{}", self.title(), self.heard.duration_s, indented.collect::<String>())
    }

    fn findings(&self) -> Vec<String> {
        let errors = self.agreement.map(|agreement| {
            let slope = agreement
                .slope_error_hz_per_s
                .map(|slope| format!(", slope error {slope:+.3} Hz/s"));
            let is_in_offset = self.offset.is_some_and(|offset| offset.origin == Origin::Course);
            let no_lag = (agreement.lag_s.is_none() && !is_in_offset)
                .then_some(" No lag can be told from this course.");
            format!(
                "MDF: {}{}.{}",
                agreement.in_brief(),
                slope.unwrap_or_default(),
                no_lag.unwrap_or_default()
            )
        });
        let noise = self.noise.zip(self.noise_percent()).map(|(own, percent)| {
            let share = match percent < 100.0 {
                true => format!("which is {percent:.0} % of this meter's variance"),
                false => "and this meter scatters no more".into(),
            };
            format!(
                "The noise alone makes a perfect 1 s window scatter by {:.1} Hz, {share}. It can give a bias \
                 of up to ±{:.1} Hz (95 %).",
                own.scatter_hz,
                MARGIN * own.bias_hz
            )
        });
        let chain = self.chain_hz().map(|hz| {
            format!("Against the played track, the readings are {hz:+.2} Hz off on average.")
        });
        let onsets = self.onsets.map(|score| {
            let error = score.median_error_ms.map(|ms| format!(", median error {ms:.1} ms"));
            let OnsetScore { hits, misses, false_onsets, .. } = score;
            format!(
                "Onsets: {hits} of {} found, {false_onsets} false{}.",
                hits + misses,
                error.unwrap_or_default()
            )
        });
        let offset = self.offset.and_then(|offset| offset.in_words());
        [errors, noise, chain, onsets, offset].into_iter().flatten().collect()
    }

    pub(super) fn write(&self, folder: &Path) -> Result<()> {
        let mut scores = String::from("measure,value\n");
        for (name, _, decimals, value) in self.measures() {
            writeln!(scores, "{name},{}", cell(value, if decimals == 0 { 0 } else { 4 }, ""))?;
        }
        let mut by_frequency = String::from("true_mdf_hz,seconds,bias_hz,noise_bias_hz,chain_hz\n");
        for row in &self.by_frequency {
            let errors =
                [Some(row.bias_hz), row.noise_bias_hz, row.chain_hz].map(|hz| cell(hz, 4, ""));
            writeln!(by_frequency, "{},{:.1},{}", row.true_mdf_hz, row.seconds, errors.join(","))?;
        }
        for (name, text) in FILES.into_iter().zip([scores, by_frequency, self.page()]) {
            std::fs::write(folder.join(name), text)?;
        }
        Ok(())
    }

    fn page(&self) -> String {
        let mut page = Page::new(&format!("Scorecard: {}", self.title()));
        page.note(&format!(
            "Against the track's reference tone, over {:.1} s. Myobench {}.",
            self.heard.duration_s,
            env!("CARGO_PKG_VERSION")
        ));
        self.warnings.iter().for_each(|warning| page.warning(warning));
        self.findings().iter().for_each(|finding| page.paragraph(finding));
        self.plot_readings(&mut page);
        let known = self.measures().into_iter().filter(|measure| measure.3.is_some());
        let rows =
            known.map(|(_, words, decimals, value)| vec![words.into(), cell(value, decimals, "")]);
        page.table("", &["Measure", "Value"], rows);
        self.show_frequencies(&mut page);
        page.finish()
    }

    fn plot_readings(&self, page: &mut Page) {
        let over_time = |y_label: &str| {
            Plot::new("Time on the track (s)", y_label).x_range(0.0, self.heard.duration_s)
        };
        // The line breaks where readings are not scored.
        let is_scored =
            |time_s: f64| self.scored.binary_search_by(|point| point[0].total_cmp(&time_s)).is_ok();
        let on_track = self
            .readings
            .medians
            .iter()
            .filter(|point| (0.0..=self.heard.duration_s).contains(&point[0]));
        let readings: Vec<_> = on_track
            .map(|&[time_s, hz]| [time_s, if is_scored(time_s) { hz } else { f64::NAN }])
            .collect();
        let medians = over_time("MDF (Hz)")
            .line(&self.readings.meter, Colour::Sky, 3, outline(&readings, MOST_POINTS))
            .line("truth", Colour::Black, 4, outline(self.heard.truth.points(), MOST_POINTS));
        page.plot("Median frequency", &medians);
        if let Some(found_s) = self.readings.onsets_s.as_ref().filter(|_| self.onsets.is_some()) {
            let dots = onset_error_dots(&self.heard.onsets_s, found_s);
            page.plot(
                "Onsets",
                &over_time("Error (ms)").dots(&self.readings.meter, Colour::Blue, dots),
            );
        }
    }

    fn show_frequencies(&self, page: &mut Page) {
        if self.by_frequency.len() < 2 {
            return;
        }
        page.heading("At each frequency");
        let rows = || self.by_frequency.iter();
        let chance = rows().filter_map(|row| {
            Some([row.true_mdf_hz, -MARGIN * row.noise_bias_hz?, MARGIN * row.noise_bias_hz?])
        });
        let plot = Plot::new("True MDF (Hz)", "Error (Hz)")
            .band("chance, 95 %", Colour::Grey, 0.4, chance.collect())
            .line(
                "bias",
                Colour::Blue,
                4,
                rows().map(|row| [row.true_mdf_hz, row.bias_hz]).collect(),
            )
            .line(
                "the chain's own",
                Colour::Vermilion,
                5,
                rows().filter_map(|row| Some([row.true_mdf_hz, row.chain_hz?])).collect(),
            );
        page.plot("Error against the true median frequency", &plot);
        let columns = if self.chain_hz().is_some() { 5 } else { 4 };
        let cells = |row: &AtFrequency| {
            let errors = [Some(row.bias_hz), row.noise_bias_hz.map(|hz| MARGIN * hz), row.chain_hz];
            let leading = [row.true_mdf_hz, row.seconds].map(|value| format!("{value:.0}"));
            leading.into_iter().chain(errors.map(|hz| cell(hz, 2, "–"))).take(columns).collect()
        };
        let header = [
            "True MDF (Hz)",
            "Seconds",
            "Bias (Hz)",
            "Chance, 95 % (± Hz)",
            "The chain's own (Hz)",
        ];
        page.table("", &header[..columns], rows().map(cells));
    }
}
