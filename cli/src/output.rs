//! Talks to the terminal.

use std::io::{ErrorKind, Write};
use std::sync::OnceLock;

static FAILURE: OnceLock<std::io::Error> = OnceLock::new();

/// Text from users' files must not be able to steer the terminal.
fn printable(text: &str) -> String {
    text.replace(|letter: char| letter.is_control() && letter != '\n', " ")
}

/// To standard output. A closed pipe is no failure.
pub fn show(text: &str) {
    let written = writeln!(std::io::stdout(), "{}", printable(text));
    if let Some(error) = written.err().filter(|error| error.kind() != ErrorKind::BrokenPipe) {
        _ = FAILURE.set(error);
    }
}

/// An error if anything could not be shown. The work goes on regardless, so that none of it is lost.
pub fn check_all_shown() -> anyhow::Result<()> {
    FAILURE
        .get()
        .map_or(Ok(()), |error| anyhow::bail!("cannot write to the standard output: {error}"))
}

/// To standard error.
pub fn tell(text: &str) {
    _ = writeln!(std::io::stderr(), "{}", printable(text));
}
