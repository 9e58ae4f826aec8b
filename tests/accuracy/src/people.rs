//! Real people's takes, with their model-labelled spans and counts.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use myobench_tests::recording;
use rayon::prelude::*;

use crate::trial::{Measured, analyze_file};

/// `None` if the recordings are absent.
pub static TAKES: LazyLock<Option<Vec<RealTake>>> = LazyLock::new(|| {
    let mut table = csv::Reader::from_path(recording("people/takes.csv")?).expect("it is there");
    let rows: Vec<Labels> = table.deserialize().map(|row| row.expect("it is whole")).collect();
    rows.into_par_iter().map(RealTake::measure).collect()
});

type Labels = BTreeMap<String, String>;

pub struct RealTake {
    labels: Labels,
    /// With the review, and without it.
    pub results: [Measured; 2],
}

impl RealTake {
    fn measure(labels: Labels) -> Option<Self> {
        let path = recording(&format!("people/{}.flac", labels["name"]))?;
        Some(Self { labels, results: ["", "--no-review"].map(|flags| analyze_file(&path, flags)) })
    }

    /// With their rate.
    pub fn samples(&self) -> (Vec<f32>, f64) {
        let path =
            recording(&format!("people/{}.flac", self.label("name"))).expect("it was measured");
        let mut reader = claxon::FlacReader::open(path).expect("it is FLAC");
        let rate_hz = reader.streaminfo().sample_rate.into();
        (reader.samples().map(|sample| sample.expect("it is whole") as f32).collect(), rate_hz)
    }

    pub fn label(&self, column: &str) -> &str {
        &self.labels[column]
    }

    /// NaN if it has none.
    pub fn number(&self, column: &str) -> f64 {
        self.label(column).parse().unwrap_or(f64::NAN)
    }

    pub fn spans_s(&self) -> Vec<[f64; 2]> {
        let span_s = |text: &str| {
            let (from, to) = text.split_once(':').expect("a span has two ends");
            [from, to].map(|end| end.parse().expect("it is a number"))
        };
        self.label("spans_s").split_whitespace().map(span_s).collect()
    }
}
