//! A study's columns are the flags of `analyze`. This turns headings into those, and cells into
//! their values, as people and spreadsheets write them.

use std::any::TypeId;
use std::ffi::OsString;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use clap::{Arg, ArgAction, Args, Command};
use myobench_take::sheet::{Sheet, is_missing};

use crate::description::DescriptionFlags;
use crate::trial::TrialFlags;
use crate::{RecordingFlags, parser_of};

static FLAGS: LazyLock<Command> = LazyLock::new(parser_of::<RecordingFlags>);
/// The flags that change no number.
static LABELS: LazyLock<Command> =
    LazyLock::new(|| DescriptionFlags::augment_args(parser_of::<TrialFlags>()));

const FILE: [&str; 6] = ["file", "files", "filename", "file-name", "path", "recording"];
/// What people call a column, and its flag.
const SYNONYMS: [(&str, &str); 12] = [
    ("subject", "participant"),
    ("muscle", "name"),
    ("muscles", "name"),
    ("names", "name"),
    ("channels", "channel"),
    ("excluded", "exclude"),
    ("note", "notes"),
    ("comment", "notes"),
    ("comments", "notes"),
    ("remarks", "notes"),
    ("recorded-at", "recorded"),
    ("spacing", "spacing-mm"),
];
/// How like a flag a heading must be for that to be suggested, by Jaro's measure.
const LEAST_LIKENESS: f64 = 0.8;

/// "Spacing (mm)" is `spacing-mm`.
fn spelling(heading: &str) -> String {
    let words = heading.split(|letter: char| !letter.is_alphanumeric());
    words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join("-").to_lowercase()
}

/// Whether the column is the user's own, and is passed over.
pub fn is_own(heading: &str) -> bool {
    heading.starts_with('#')
}

pub fn is_file(heading: &str) -> bool {
    !is_own(heading) && FILE.contains(&spelling(heading).as_str())
}

/// A path as any system writes it, from the table's `folder`.
pub fn path_in(folder: &Path, cell: &str) -> PathBuf {
    let path = folder.join(cell);
    if path.exists() { path } else { folder.join(cell.trim_matches('"').replace('\\', "/")) }
}

/// `None` for a cell that says neither.
pub fn yes_or_no(cell: &str) -> Option<bool> {
    match cell.to_lowercase().as_str() {
        "yes" | "y" | "true" | "x" | "1" | "1.0" => Some(true),
        "no" | "n" | "false" | "0" | "0.0" => Some(false),
        _ => None,
    }
}

/// A column that is a flag.
#[derive(Clone, Copy)]
pub struct Column(&'static Arg);

impl Column {
    /// A heading may end in the flag's unit, as "Rate (Hz)" does.
    pub fn headed(heading: &str) -> Result<Self, String> {
        let given = spelling(heading);
        let synonym = SYNONYMS.iter().find(|&&(other, _)| other == given);
        let wanted = synonym.map_or(given.as_str(), |&(_, flag)| flag);
        let all = || FLAGS.get_arguments().map(Self);
        let with_unit = |column: &Self| spelling(&format!("{} {}", column.name(), column.unit()));
        let found = all().find(|column| column.name() == wanted);
        found.or_else(|| all().find(|column| with_unit(column) == wanted)).ok_or_else(|| {
            let likenesses = all().map(|column| (strsim::jaro(column.name(), wanted), column));
            let likest = likenesses.max_by(|a, b| a.0.total_cmp(&b.0));
            let guess = likest.filter(|&(likeness, _)| likeness > LEAST_LIKENESS);
            let guess = guess.map_or(String::new(), |(_, column)| {
                format!(" Is it {:?}?", column.name().replace('-', "_"))
            });
            format!(
                "the column {heading:?} is no flag of analyze.{guess} If it is your own, begin its \
                 heading with #"
            )
        })
    }

    /// That of its flag.
    pub fn name(self) -> &'static str {
        self.0.get_long().unwrap_or_default()
    }

    fn unit(self) -> &'static str {
        self.0.get_value_names().and_then(<[_]>::first).map_or("", |name| name.as_str())
    }

    pub fn is_label(self) -> bool {
        LABELS.get_arguments().any(|label| label.get_long() == Some(self.name()))
    }

    pub fn takes_a_list(self) -> bool {
        matches!(self.0.get_action(), ArgAction::Append)
    }

    pub fn is_path(self) -> bool {
        self.takes::<PathBuf>()
    }

    fn takes<Value: 'static>(self) -> bool {
        self.0.get_value_parser().type_id() == TypeId::of::<Value>()
    }

    /// "NA" may be someone's initials.
    pub fn is_blank(self, cell: &str) -> bool {
        if self.name() == "participant" { cell.is_empty() } else { is_missing(cell) }
    }

    /// What the command would be given for a cell that is not blank.
    pub fn arguments(
        self,
        cell: &str,
        sheet: &Sheet,
        folder: &Path,
    ) -> Result<Vec<OsString>, String> {
        let flag = format!("--{}", self.name());
        if !self.0.get_action().takes_values() {
            let is_on = yes_or_no(cell).ok_or("write yes or no")?;
            return Ok(is_on.then(|| flag.into()).into_iter().collect());
        }
        let argument = |item: &str| {
            let mut argument = OsString::from(format!("{flag}="));
            match self.is_path() {
                true => argument.push(path_in(folder, item)),
                false => argument.push(self.value(item, sheet)?),
            }
            Ok(argument)
        };
        self.items(cell).into_iter().map(argument).collect()
    }

    /// Semicolons divide a list. So do commas, except in prose and in numbers.
    fn items(self, cell: &str) -> Vec<&str> {
        let has_own_commas = self.name() == "place" || self.takes::<f64>();
        let divider = match self.takes_a_list() {
            false => return vec![cell],
            true if has_own_commas || cell.contains(';') => ';',
            true => ',',
        };
        cell.split(divider).map(str::trim).filter(|item| !item.is_empty()).collect()
    }

    fn value(self, item: &str, sheet: &Sheet) -> Result<String, String> {
        let choices = self.0.get_possible_values();
        let is_whole = self.takes::<u32>() || self.takes::<NonZeroUsize>();
        if !choices.is_empty() {
            let names: Vec<_> = choices.iter().map(|choice| choice.get_name()).collect();
            let wanted = match without_zero_decimals(item).to_lowercase().as_str() {
                "l" => "left".into(),
                "r" => "right".into(),
                other => spelling(other),
            };
            let is_known = names.contains(&wanted.as_str());
            is_known.then_some(wanted).ok_or_else(|| format!("write one of {}", names.join(", ")))
        } else if self.unit().contains(':') {
            pair(item, sheet)
        } else if self.takes::<f64>() {
            let item = item.to_lowercase();
            let number = item.strip_suffix(&self.unit().to_lowercase()).unwrap_or(&item);
            let number = sheet.with_point(number.trim_end())?;
            if number.parse::<f64>().is_ok() { Ok(number) } else { Err("write a number".into()) }
        } else if is_whole {
            let number = without_zero_decimals(item);
            number.parse::<u32>().map(|_| number.into()).map_err(|_| "write a whole number".into())
        } else if self.unit().contains("NUMBER") {
            Ok(without_zero_decimals(item).into())
        } else {
            Ok(item.into())
        }
    }
}

/// A column of whole numbers gets them once it has a gap, or a format. "1.000" may be a thousand.
fn without_zero_decimals(item: &str) -> &str {
    let whole = [".0", ".00", ",0", ",00"].iter().find_map(|zeros| item.strip_suffix(zeros));
    whole.filter(|whole| whole.parse::<u32>().is_ok()).unwrap_or(item)
}

/// A spreadsheet makes a time of "5:45" and a date of "5-45", but leaves "5 to 45" alone.
fn pair(item: &str, sheet: &Sheet) -> Result<String, String> {
    const ADVICE: &str = "write two numbers, as in \"10 to 70\"";
    let ends = [" to ", ":", "–", "-"].iter().find_map(|between| item.split_once(between));
    let ends = <[_; 2]>::from(ends.ok_or(ADVICE)?).map(|end| sheet.with_point(end.trim()));
    let [from, to] = ends;
    let [from, to] = [from?, to?];
    let are_numbers = from.parse::<f64>().is_ok() && to.parse::<f64>().is_ok();
    are_numbers.then(|| format!("{from}:{to}")).ok_or_else(|| ADVICE.into())
}
