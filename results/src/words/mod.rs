//! The findings in words, which the editor, the report and the command share.

mod agreement;
mod finding;
mod flags;
mod reading;
mod sets;

pub use finding::fatigue_index_text;
pub use flags::flags_in_words;
pub use reading::Reading;
