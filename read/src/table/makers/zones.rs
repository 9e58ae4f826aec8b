//! Stamps with a time zone, as Python and pandas write them: "2026-01-31T12:01:02.500+01:00".

use std::ops::Range;

/// Where the zone is, in the line's first such stamp.
fn zone(line: &str) -> Option<Range<usize>> {
    const ZONE_LEN: usize = "+01:00".len();
    let is_zone = |&at: &usize| {
        let clock = line[..at].rsplit([' ', 'T']).next().unwrap_or("");
        let is_clock =
            clock.matches(':').count() == 2 && clock.ends_with(|it: char| it.is_ascii_digit());
        is_clock
            && matches!(
                line.as_bytes()[at + 1..],
                [b'0' | b'1', b'0'..=b'9', b':', b'0'..=b'5', b'0'..=b'9', ..]
            )
    };
    let mut signs = line
        .match_indices(['+', '-'])
        .map(|(at, _)| at)
        .filter(|&at| line.as_bytes().get(at + 3) == Some(&b':'));
    signs.find(is_zone).map(|at| at..at + ZONE_LEN)
}

pub fn has_zones(body: &[&str]) -> bool {
    2 * body.iter().filter(|line| zone(line).is_some()).count() > body.len()
}

pub fn rewrite(line: &mut String) {
    if let Some(range) = zone(line) {
        line.replace_range(range, "");
    }
}
