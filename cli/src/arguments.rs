//! Parsers and flags that several commands share.

use std::path::PathBuf;

use myobench_dsp::{Band, MainsMode};

/// The flags are wrong whatever the file holds.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct Usage(pub String);

pub fn usage(error: impl ToString) -> Usage {
    Usage(error.to_string())
}

pub fn finite(text: &str) -> Result<f64, String> {
    let value = text.trim().parse().ok().filter(|value: &f64| value.is_finite());
    value.ok_or_else(|| format!("{text:?} is not a number"))
}

pub fn positive(text: &str) -> Result<f64, String> {
    finite(text)
        .and_then(|value| if value > 0.0 { Ok(value) } else { Err("it must be above 0".into()) })
}

/// "FROM:TO", rising from 0 or more.
pub fn span(text: &str) -> Result<[f64; 2], String> {
    let (from, to) = text.split_once(':').ok_or("write two numbers with a colon between them")?;
    let [from, to] = [finite(from)?, finite(to)?];
    if 0.0 <= from && from < to {
        Ok([from, to])
    } else {
        Err("the second must be above the first, and neither negative".into())
    }
}

pub fn band(text: &str) -> Result<Band, String> {
    span(text).map(|[low_hz, high_hz]| Band { low_hz, high_hz })
}

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum Mains {
    Auto,
    #[value(name = "50")]
    Hz50,
    #[value(name = "60")]
    Hz60,
    Off,
}

impl From<Mains> for MainsMode {
    fn from(mains: Mains) -> Self {
        match mains {
            Mains::Auto => Self::Auto,
            Mains::Hz50 => Self::Hz50,
            Mains::Hz60 => Self::Hz60,
            Mains::Off => Self::Off,
        }
    }
}

#[derive(clap::Args)]
pub struct Destination {
    /// The results folder [default: the file's name with "-results", in the current folder]
    #[arg(long, value_name = "DIR")]
    pub out: Option<PathBuf>,
    /// Replace earlier results
    #[arg(long)]
    pub force: bool,
    /// Print summary.json in place of the short summary
    #[arg(long)]
    pub json: bool,
}

impl Destination {
    pub fn folder_for(&self, input: &std::path::Path) -> PathBuf {
        self.out
            .clone()
            .unwrap_or_else(|| format!("{}-results", crate::output::folder_name(input)).into())
    }
}
