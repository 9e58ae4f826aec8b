//! PhysioNet's tools put headings and times in single quotes: '0:00.001',-0.018

const DELIMITERS: [char; 3] = [',', ';', '\t'];

pub fn has_single_quotes(body: &[&str]) -> bool {
    let is_quoted = |line: &&&str| {
        let first = line.split(DELIMITERS).next().unwrap_or("");
        first.len() > 2 && first.starts_with('\'') && first.ends_with('\'')
    };
    2 * body.iter().filter(is_quoted).count() > body.len()
}

/// Also takes off the brackets around a time of day: '[10:00:00.001]'.
pub fn with_double_quotes(line: &str) -> String {
    let mut rewritten = String::new();
    for cell in line.split_inclusive(DELIMITERS) {
        let content = cell.trim_end_matches(DELIMITERS);
        match content.trim().strip_prefix('\'').and_then(|it| it.strip_suffix('\'')) {
            Some(inner) => {
                let bare = inner.strip_prefix('[').and_then(|it| it.strip_suffix(']'));
                // A date follows the time of day there.
                let inner = bare.and_then(|it| it.split(' ').next()).unwrap_or(inner);
                rewritten += &format!("\"{inner}\"{}", &cell[content.len()..]);
            }
            None => rewritten += cell,
        }
    }
    rewritten
}
