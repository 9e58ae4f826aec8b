//! Chords, and other loggers that put a colon before the fraction of a second: "10:00:57:102000".

use std::ops::Range;

/// Where the fraction's digits are, in the line's first such stamp.
fn fraction(line: &str) -> Option<Range<usize>> {
    let mut start = 0;
    for run in line.split_inclusive(|letter: char| !letter.is_ascii_digit() && letter != ':') {
        let stamp = run.trim_end_matches(|letter: char| !letter.is_ascii_digit());
        if stamp.matches(':').count() == 3 && stamp.split(':').all(|part| !part.is_empty()) {
            return Some(start + stamp.rfind(':')? + 1..start + stamp.len());
        }
        start += run.len();
    }
    None
}

/// How many digits a fraction has, if most rows have such a stamp.
pub fn fraction_digits(body: &[&str]) -> Option<usize> {
    let lengths: Vec<_> =
        body.iter().filter_map(|line| fraction(line)).map(|it| it.len()).collect();
    // Two digits are a frame's number in a time code.
    lengths
        .iter()
        .copied()
        .max()
        .filter(|digits| 2 * lengths.len() > body.len() && (3..=9).contains(digits))
}

/// The fraction counts milliseconds or microseconds, and may lack its leading zeros.
pub fn rewrite(line: &mut String, digits: usize) {
    if let Some(range) = fraction(line) {
        let rewritten = format!(".{:0>digits$}", &line[range.clone()]);
        line.replace_range(range.start - 1..range.end, &rewritten);
    }
}
