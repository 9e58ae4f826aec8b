//! Rewrites the command's messages, so that they speak of keywords and not of flags.

use std::sync::LazyLock;

use clap::{Args, Command};
use myobench_command::{RecordingFlags, ScoreFlags, SignalFlags};

/// A keyword that the package has a flag for.
struct Known {
    spelling: String,
    is_switch: bool,
    choices: Vec<String>,
}

static KNOWN: LazyLock<Vec<Known>> = LazyLock::new(|| {
    let commands =
        [RecordingFlags::augment_args, SignalFlags::augment_args, ScoreFlags::augment_args]
            .map(|it| it(Command::new("")));
    let known = |flag: &clap::Arg| {
        Some(Known {
            spelling: format!("--{}", flag.get_long()?),
            is_switch: !flag.get_action().takes_values(),
            choices: flag.get_possible_values().iter().map(|it| it.get_name().into()).collect(),
        })
    };
    commands.iter().flat_map(Command::get_arguments).filter_map(known).collect()
});

/// `--no-review` is `no_review`.
pub fn keyword(spelling: &str) -> String {
    spelling.trim_start_matches('-').replace('-', "_")
}

/// "Give --rate 2000" becomes "Give rate=2000", and "Leave --rate out" "Leave `rate` out".
pub fn in_python_words(text: &str) -> String {
    let mut words = text.split(' ').map(without_punctuation).peekable();
    let mut rewritten = Vec::new();
    while let Some((word, mut punctuation)) = words.next() {
        let Some(flag) = KNOWN.iter().find(|flag| flag.spelling == word) else {
            rewritten.push(format!("{word}{punctuation}"));
            continue;
        };
        let next = words.peek().filter(|_| punctuation.is_empty());
        let setting = match next.and_then(|(next, _)| python_value(flag, next)) {
            _ if flag.is_switch => format!("{}=True", keyword(word)),
            Some(value) => {
                punctuation = words.next().map_or("", |(_, after_value)| after_value);
                format!("{}={value}", keyword(word))
            }
            None => format!("`{}`", keyword(word)),
        };
        rewritten.push(setting + punctuation);
    }
    rewritten.join(" ")
}

fn without_punctuation(word: &str) -> (&str, &str) {
    word.split_at(word.trim_end_matches(['.', ',', ';']).len())
}

/// `None` if the word after a flag is no value of it.
fn python_value(flag: &Known, word: &str) -> Option<String> {
    if flag.choices.iter().any(|choice| choice == word) {
        return Some(format!("{word:?}"));
    }
    let is_numeric = word.split(':').all(|part| part.parse::<f64>().is_ok());
    is_numeric.then(|| match word.split_once(':') {
        Some((from, to)) => format!("({from}, {to})"),
        None => word.into(),
    })
}
