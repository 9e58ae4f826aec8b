//! Describes the command's flags to Python, and reads the settings that come back as such flags.

use std::any::TypeId;
use std::ffi::OsString;
use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::{Arg, ArgAction, Args};
use myobench_command::{Usage, parse, parser_of};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::keywords::{in_python_words, keyword};

/// What Python needs to know of a flag.
#[derive(IntoPyObject)]
pub struct Flag {
    keyword: String,
    spelling: String,
    kind: &'static str,
    repeats: bool,
    choices: Vec<String>,
    value_name: String,
    help: String,
}

/// A keyword that was given.
#[derive(FromPyObject)]
pub struct Setting {
    /// As the caller wrote it: `band=(20, 450)`.
    shown: String,
    /// As the command would be given it: `--band=20:450`.
    arguments: Vec<OsString>,
}

pub fn describe<Flags: Args>() -> Vec<Flag> {
    let describe_one = |flag: &Arg| {
        let spelling = format!("--{}", flag.get_long()?);
        let value_name = flag.get_value_names().and_then(<[_]>::first);
        let value_name = value_name.map(ToString::to_string).unwrap_or_default();
        let mut help = flag.get_help().map(ToString::to_string).unwrap_or_default();
        if let ([default], true) = (flag.get_default_values(), flag.get_action().takes_values()) {
            help += &format!(" [default: {}]", default.display());
        }
        Some(Flag {
            keyword: keyword(&spelling),
            spelling,
            kind: kind(flag, &value_name),
            repeats: matches!(flag.get_action(), ArgAction::Append),
            choices: flag.get_possible_values().iter().map(|it| it.get_name().into()).collect(),
            value_name,
            help: in_python_words(&help),
        })
    };
    parser_of::<Flags>().get_arguments().filter_map(describe_one).collect()
}

/// Which of Python's values it takes. `_settings.py` knows these names.
fn kind(flag: &Arg, value_name: &str) -> &'static str {
    let is_one_of =
        |types: &[TypeId]| types.iter().any(|&it| flag.get_value_parser().type_id() == it);
    if !flag.get_action().takes_values() {
        "switch"
    } else if !flag.get_possible_values().is_empty() {
        "choice"
    } else if value_name.contains(':') {
        if value_name.contains('|') { "number or pair" } else { "pair" }
    } else if is_one_of(&[TypeId::of::<f64>()]) {
        "number"
    } else if is_one_of(&[TypeId::of::<u32>(), TypeId::of::<u64>(), TypeId::of::<NonZeroUsize>()]) {
        "whole number"
    } else if is_one_of(&[TypeId::of::<PathBuf>()]) {
        "path"
    } else {
        "text"
    }
}

/// Parses `settings` as the command would, and gives the flags to `apply`.
pub fn interpret<Flags: Args, T>(
    settings: &[Setting],
    apply: impl Fn(Flags) -> Result<T, Usage>,
) -> PyResult<T> {
    let arguments: Vec<_> = settings.iter().map(|setting| &setting.arguments).collect();
    parse(&arguments, apply).map_err(|(at_fault, problem)| {
        let at_fault: Vec<_> = at_fault.iter().map(|&index| &*settings[index].shown).collect();
        let colon = if at_fault.is_empty() { "" } else { ": " };
        PyValueError::new_err(at_fault.join(", ") + colon + &in_python_words(&problem))
    })
}
