//! What a signal's name, unit and notes say about it.
//!
//! Channel numbers rest on [`plain`], and in some formats on the roles in [`full`], so neither may
//! change. New words for what is no muscle go in [`hints`], which moves no number.

pub mod filters;
pub mod full;
pub mod hints;
pub mod plain;
pub mod rates;

/// The unit of a signal that states none.
pub const NO_UNIT: &str = "a.u.";

/// A longer name or unit is cut off, since it is repeated in every table and plot.
const LONGEST_NAME_LETTERS: usize = 200;

/// Within the limit for names, with an ellipsis where it was cut.
pub fn shortened(name: &str) -> String {
    if name.chars().nth(LONGEST_NAME_LETTERS).is_none() {
        return name.into();
    }
    name.chars().take(LONGEST_NAME_LETTERS - 1).chain(['…']).collect()
}

/// Whether a word is in a list of words with spaces between them.
pub fn lists(list: &str, word: &str) -> bool {
    list.split_whitespace().any(|listed| listed == word)
}
