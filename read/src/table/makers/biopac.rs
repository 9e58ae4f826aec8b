//! Biopac: "2 channels", then two lines for each with its name and its unit, then the headings
//! "min, CH1, CH2", and under those a row with each channel's count of samples.

use super::naming::set_unit;
use crate::grid::Heading;
use crate::names::full;
use crate::role::Role;
use crate::table::lines::Line;
use crate::table::notes::Notes;

const SEPARATORS: [char; 5] = [',', ';', '\t', ' ', '"'];
/// A smaller number in the first row is a sample: a digital input is 0 or 5.
const LEAST_COUNT: u64 = 10;

fn words(line: &str) -> Vec<&str> {
    line.split(SEPARATORS).filter(|word| !word.is_empty()).collect()
}

fn channel_count(line: &str) -> Option<usize> {
    match words(line)[..] {
        [count, "channels" | "channel"] => count.parse().ok(),
        _ => None,
    }
}

/// The time column's unit, or "" if there is no such column. `None` for any other line.
fn headings(line: &str) -> Option<&str> {
    let words = words(line);
    let time = words.first().copied().filter(|word| full::seconds_per(word).is_some());
    let channels = &words[usize::from(time.is_some())..];
    let is_channel =
        |word: &&str| word.strip_prefix("CH").is_some_and(|it| it.parse::<u32>().is_ok());
    (!channels.is_empty() && channels.iter().all(is_channel)).then(|| time.unwrap_or(""))
}

/// The line that holds counts, and would pass for the first samples.
pub fn count_row(sample: &[Line]) -> Option<u64> {
    let (at, channels) =
        sample.iter().enumerate().find_map(|(at, line)| Some((at, channel_count(&line.text)?)))?;
    let row = sample[at..].windows(2).rfind(|pair| headings(&pair[0].text).is_some())?.last()?;
    let counts = words(&row.text);
    let is_count = |word: &&str| word.parse().is_ok_and(|count: u64| count >= LEAST_COUNT);
    (counts.len() == channels && counts.iter().all(is_count)).then_some(row.number)
}

pub fn amend(notes: &Notes, columns: &mut [Heading], clocks: usize) {
    let stated = notes.0.iter().find_map(|note| Some((note.line, channel_count(&note.text)?)));
    let time_unit = notes.0.iter().rev().find_map(|note| headings(&note.text));
    let first = time_unit.map_or(clocks.min(1), |unit| usize::from(!unit.is_empty()));
    // If a column was taken out, nothing shows which of the names is not needed.
    let fits = |&(_, count): &(u64, usize)| count.saturating_add(first) <= columns.len();
    let Some((line, count)) = stated.filter(fits) else { return };
    if notes.with("/sample").is_none() {
        return;
    }
    // By line numbers, since a name or a unit may be blank.
    let text_at = |line: u64| {
        let note = notes.0.iter().find(|note| note.line == line);
        note.map_or("", |note| note.text.trim_matches(SEPARATORS))
    };
    let name_lines: Vec<_> = (0..count as u64).map(|channel| line + 1 + 2 * channel).collect();
    for (column, &line) in columns[first..].iter_mut().zip(&name_lines) {
        // Its presets are named after their filters: "EMG (5 - 250 Hz w/notch)".
        *column = Heading {
            name: text_at(line).into(),
            filters: text_at(line).into(),
            ..Heading::default()
        };
        set_unit(column, text_at(line + 1));
    }
    if first == 1 {
        let unit = time_unit.unwrap_or("");
        columns[0] = Heading {
            name: "Time".into(),
            unit: unit.into(),
            role: Some(Role::Time),
            ..Heading::default()
        };
    }
}
