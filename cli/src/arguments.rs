//! Parsers and flags that several commands share.

use std::path::{Path, PathBuf};

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use myobench_dsp::setting::Setting;
use myobench_dsp::{Band, MainsMode};
use myobench_results::Trial;
use myobench_take::folders::folder_name;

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

/// Takes the names that the results know the choices by.
pub fn choice<T: Copy + Send + Sync + 'static>(
    all: &'static [T],
    name: fn(T) -> &'static str,
) -> impl TypedValueParser<Value = T> {
    let names = PossibleValuesParser::new(all.iter().map(|&it| PossibleValue::new(name(it))));
    names.try_map(move |text| all.iter().copied().find(|&it| name(it) == text).ok_or("unknown"))
}

pub fn mains() -> impl TypedValueParser<Value = MainsMode> {
    choice(MainsMode::ALL, MainsMode::name)
}

/// A flag's help, with the default of its setting, or of its two.
pub fn help(text: &str, settings: &[Setting]) -> String {
    let defaults: Vec<_> = settings.iter().map(|setting| setting.default.to_string()).collect();
    format!("{text} [default: {}]", defaults.join(":"))
}

/// Changes a setting if its flag was given.
pub fn set<T>(setting: &mut T, flag: Option<T>) {
    if let Some(value) = flag {
        *setting = value;
    }
}

#[derive(clap::Args)]
pub struct Destination {
    /// The results folder [default: the trial and the file's name with "-results", in the current folder]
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
    pub fn of(&self, input: &Path, trial: &Trial) -> myobench_take::Destination {
        let named = || format!("{}-results", folder_name(input, trial)).into();
        myobench_take::Destination {
            folder: self.out.clone().unwrap_or_else(named),
            replaces: self.force,
        }
    }
}
