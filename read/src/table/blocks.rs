//! Finds the blocks of a file that holds one table after another.

use super::cells::{Delimiter, is_blank, is_comment, is_value, key_of, split};
use super::layout::LEAST_RUN;
use super::rewrites::RewrittenText;
use crate::error::Result;

/// The first line of each block, given that of the second.
pub fn starts(text: &RewrittenText, delimiter: Delimiter, second: u64) -> Result<Vec<u64>> {
    let mut lines = text.lines()?;
    let mut line = String::new();
    while lines.number() < second && lines.read(&mut line)? {}
    let key = key_of(&line).to_string();
    let mut starts = vec![1];
    // A header begins a block only once rows have followed it. Otherwise it is a footer.
    let mut header = Some(second);
    let mut run = 0;
    let mut follows_blank = false;
    while lines.read(&mut line)? {
        if is_blank(&line) || is_comment(&line) {
            follows_blank = true;
            continue;
        }
        let vote = |cell: &str| if is_value(cell) { 1 } else { -1 };
        let votes: i64 = split(&line, delimiter).filter(|cell| !cell.is_empty()).map(vote).sum();
        run = if votes > 0 { run + 1 } else { 0 };
        if run >= LEAST_RUN {
            starts.extend(header.take());
        } else if run == 0 && (follows_blank || key_of(&line) == key) {
            header.get_or_insert(lines.number());
        }
        follows_blank = false;
    }
    if starts.len() == 1 {
        starts.push(second);
    }
    Ok(starts)
}
