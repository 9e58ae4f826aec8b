//! The flags that say what a file leaves unsaid.

use std::num::NonZeroUsize;
use std::path::Path;

use myobench_read::{Decimal, Hints};
use myobench_take::file::Source;

/// What a file may leave unsaid.
#[derive(Clone, clap::Args)]
pub struct HintFlags {
    /// Samples per second, for a table or a matrix. Its rows are then taken as evenly spaced
    #[arg(long = "rate", value_name = "HZ", value_parser = crate::arguments::positive)]
    rate_hz: Option<f64>,
    /// The decimal mark, for a table in which it is ambiguous
    #[arg(long, value_enum)]
    decimal: Option<DecimalName>,
    /// The sheet of a workbook [default: the first that holds a table of numbers]
    #[arg(long, value_name = "NAME|NUMBER")]
    sheet: Option<String>,
    /// The block of a file that holds several, as LabChart's do [default: 1]
    #[arg(long, value_name = "NUMBER")]
    block: Option<NonZeroUsize>,
    /// A matrix or a struct in a MATLAB file, such as emg or trial.data. May be repeated
    #[arg(long = "variable", value_name = "NAME", value_delimiter = ',')]
    variables: Vec<String>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum DecimalName {
    /// 1.5, and perhaps 1,000
    Point,
    /// 1,5, and perhaps 1.000
    Comma,
}

impl HintFlags {
    /// The file at `path`, with these hints.
    pub fn source(&self, path: &Path) -> Source {
        Source { path: path.into(), hints: self.hints() }
    }

    /// As the readers take them.
    pub fn hints(&self) -> Hints {
        let decimal = self.decimal.map(|name| match name {
            DecimalName::Point => Decimal::Point,
            DecimalName::Comma => Decimal::Comma,
        });
        Hints {
            rate_hz: self.rate_hz,
            decimal,
            sheet: self.sheet.clone(),
            block: self.block.map(NonZeroUsize::get),
            variables: self.variables.clone(),
        }
    }
}
