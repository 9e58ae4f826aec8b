//! Opens recordings of any supported kind as a stream of blocks. The kind is told from the
//! content, never from the name. Start at [`Selection`].
//!
//! `formats` asks each file format in turn. Text and sheets go on to `table`, which finds their
//! rows and headings. Tables and matrices both end in `grid`, which tells signals from clocks.
//! So does a [`Matrix`] that is in memory already. `second_look` leaves out what is no muscle.
//!
//! This crate is internal. Its API may change in any release.

#![forbid(unsafe_code)]

mod caution;
mod error;
mod formats;
#[cfg(test)]
mod fuzz;
mod grid;
mod hints;
mod limits;
mod matrix;
mod names;
mod pick;
mod recording;
mod role;
mod second_look;
mod select;
mod signal;
mod table;

pub use caution::{Caution, CautionKind};
pub use error::{Error, Part, RateFault, Result};
pub use formats::{may_be_recording, sheets_of_numbers};
pub use hints::{Decimal, Hints};
pub use matrix::{Matrix, Numbers};
pub use pick::{Label, Pick};
pub use recording::Recording;
pub use select::Selection;
pub use signal::Signal;
pub use table::{Column, MISSING, read_columns};
