//! Keeps users' text harmless, wherever it goes.

/// Keeps a spreadsheet from running a user's text as a formula, and a table from breaking on it.
pub fn spreadsheet_text(text: &str) -> String {
    let text = one_line(text);
    let parts = text.split(';').enumerate();
    let guarded =
        parts.map(
            |(index, part)| if needs_guard(index, part) { format!("'{part}") } else { part.into() },
        );
    guarded.collect::<Vec<_>>().join(";")
}

/// The text that [`spreadsheet_text`] was given.
pub(crate) fn from_spreadsheet(cell: &str) -> String {
    let parts = cell.split(';').enumerate();
    let bare = parts.map(|(index, part)| {
        part.strip_prefix('\'').filter(|bare| needs_guard(index, bare)).unwrap_or(part)
    });
    bare.collect::<Vec<_>>().join(";")
}

/// Where the comma is decimal, Excel begins a cell at each semicolon, even inside quotes. A sign
/// after a space, as in "left; -5 kg", is left alone there.
fn needs_guard(index: usize, part: &str) -> bool {
    let is_equation = part.trim_start_matches([' ', '"']).starts_with('=');
    if index == 0 {
        is_formula(part)
    } else {
        is_equation || is_formula(part) && !part.starts_with(' ')
    }
}

/// For tables with users' text. It also quotes a cell with a semicolon, which a spreadsheet may
/// take for a second delimiter.
pub fn table_writer() -> csv::WriterBuilder {
    let mut builder = csv::WriterBuilder::new();
    // The only effect that this has on a writer.
    builder.comment(Some(b';'));
    builder
}

fn is_formula(text: &str) -> bool {
    text.trim_start().starts_with(['=', '+', '-', '@'])
}

/// Also without the marks that turn the direction of writing, which would turn the numbers after
/// the text too.
pub(crate) fn one_line(text: &str) -> String {
    let turns = |letter| matches!(letter, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    text.replace(|letter: char| letter.is_control() || turns(letter), " ")
}

/// One line of at most `most_chars`, with an ellipsis where it was cut.
pub(crate) fn shortened(text: &str, most_chars: usize) -> String {
    let line = one_line(text);
    let line = line.trim();
    if line.chars().count() <= most_chars {
        return line.into();
    }
    line.chars().take(most_chars.saturating_sub(1)).chain(['…']).collect()
}

/// With no more decimals than it has, and at most three, or three digits if it is small.
pub(crate) fn number(value: f64) -> String {
    if value != 0.0 && value.abs() < 0.01 {
        return format!("{value:.2e}").parse().unwrap_or(value).to_string();
    }
    ((value * 1000.0).round() / 1000.0).to_string()
}

/// `name` with as few changes as make it the name of one folder on any system. It may be empty.
pub fn safe_folder_name(name: &str) -> String {
    const MOST_BYTES: usize = 160;
    let safe = one_line(name).replace(|letter| r#"/\:*?"<>|"#.contains(letter), "_");
    let safe = safe[..safe.floor_char_boundary(MOST_BYTES)].trim_matches(['.', ' ']);
    // Windows reserves these with any ending.
    let stem = safe.split('.').next().unwrap_or_default().trim_end().to_uppercase();
    let is_port =
        |number: &str| number.chars().count() == 1 && number.starts_with(char::is_numeric);
    let is_reserved = ["CON", "PRN", "AUX", "NUL", "CONIN$", "CONOUT$"].contains(&stem.as_str())
        || stem.strip_prefix("COM").or(stem.strip_prefix("LPT")).is_some_and(is_port);
    if is_reserved { format!("_{safe}") } else { safe.into() }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_cell_starts_a_formula_whichever_delimiter_a_spreadsheet_takes() {
        let notes = ["a;=1+1;b", "=1; =2", "left; -5 kg", "a;@b"];
        let mut writer = table_writer().from_writer(Vec::new());
        writer.write_record(notes.map(spreadsheet_text)).unwrap();
        let line = String::from_utf8(writer.into_inner().unwrap()).unwrap();
        assert_eq!(line, "\"a;'=1+1;b\",\"'=1;' =2\",\"left; -5 kg\",\"a;'@b\"\n");
        assert_eq!(notes.map(|note| from_spreadsheet(&spreadsheet_text(note))), notes);
    }

    #[test]
    fn a_folder_name_changes_only_if_it_must() {
        for name in ["Pilot 2.1", "Zoë", "console", "COM10"] {
            assert_eq!(safe_folder_name(name), name);
        }
        let safe = ["..", "../a:b.", "nul.txt", "Com¹"].map(safe_folder_name);
        assert_eq!(safe, ["", "_a_b", "_nul.txt", "_Com¹"]);
    }
}
