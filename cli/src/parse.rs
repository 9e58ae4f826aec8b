//! Reads flags that were not typed on a command line: a study's cells, and Python's keywords.

use std::error::Error as _;
use std::ffi::OsString;

use clap::error::{ContextKind, ErrorKind};
use clap::{Args, Command};

use crate::{AnalysisFlags, HintFlags, Usage};

/// Those of `myobench analyze`, but for where the results go.
#[derive(clap::Args)]
pub struct RecordingFlags {
    /// How it is read.
    #[command(flatten)]
    pub hints: HintFlags,
    /// How it is measured.
    #[command(flatten)]
    pub analysis: AnalysisFlags,
}

/// A parser of these flags and no others.
pub fn parser_of<Flags: Args>() -> Command {
    let mut command = Flags::augment_args(Command::new("myobench"));
    command = command.no_binary_name(true).disable_help_flag(true);
    command.build();
    command
}

/// Parses the arguments of each of `settings` as the command would, and gives the flags to `apply`.
/// An error has the places of the settings at fault, and the problem.
pub fn parse<Flags: Args, T>(
    settings: &[impl AsRef<[OsString]>],
    apply: impl Fn(Flags) -> Result<T, Usage>,
) -> Result<T, (Vec<usize>, String)> {
    let attempt = |but_for: Option<usize>| {
        let given = settings.iter().enumerate().filter(|&(index, _)| Some(index) != but_for);
        let arguments = given.flat_map(|(_, setting)| setting.as_ref());
        let matches = parser_of::<Flags>().try_get_matches_from(arguments);
        let flags = matches.and_then(|matches| Flags::from_arg_matches(&matches));
        apply(flags.map_err(|error| objection(&error))?).map_err(|Usage(text)| text)
    };
    attempt(None).map_err(|problem| {
        // The checks name a setting in words. Those at fault are the ones that the problem rests on.
        let is_at_fault = |&index: &usize| attempt(Some(index)).err().as_ref() != Some(&problem);
        ((0..settings.len()).filter(is_at_fault).collect(), problem)
    })
}

/// clap's own text is laid out for a terminal, with a line of usage.
fn objection(error: &clap::Error) -> String {
    // A flag is shown with its value's name, as in "--heartbeat <DBFS>".
    let flag_in = |context| {
        let shown = error.get(context).map(ToString::to_string).unwrap_or_default();
        shown.split([' ', ',']).next().unwrap_or_default().to_owned()
    };
    match error.kind() {
        ErrorKind::ArgumentConflict => "these cannot be given together".into(),
        ErrorKind::MissingRequiredArgument => {
            format!("give {} as well", flag_in(ContextKind::InvalidArg))
        }
        kind => error.source().map_or_else(|| kind.to_string(), ToString::to_string),
    }
}
