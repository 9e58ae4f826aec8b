//! The list of a file's arrays as it is made, within the limits that every version has.

use super::array::Array;
use crate::error::{Error, Result, require};

const MOST_UNPACKED_MB: u64 = 2048;
const MOST_ARRAYS: usize = 100_000;
const DEEPEST: usize = 16;
/// An array of up to this size may be a rate or a list of names, and is always loaded.
pub const SMALL_BYTES: u64 = 1 << 16;
/// Small arrays are loaded, and names are kept, up to this much in all.
const MOST_LISTED_BYTES: u64 = 64 << 20;

pub fn damaged(problem: impl std::fmt::Display) -> Error {
    Error::Damaged(format!("it is a damaged or cut-off MATLAB file ({problem}). Save it again"))
}

#[derive(Default)]
pub struct Listing<'a> {
    pub arrays: Vec<Array>,
    /// The indices of the large arrays that are to be loaded.
    wanted: &'a [usize],
    visited: usize,
    listed_bytes: u64,
    unpacked_bytes: u64,
}

impl<'a> Listing<'a> {
    pub fn new(wanted: &'a [usize]) -> Self {
        Self { wanted, ..Self::default() }
    }

    /// Counts an array, a cell or a struct that lies so deep inside others.
    pub fn visit(&mut self, depth: usize) -> Result<()> {
        self.visited += 1;
        require!(depth <= DEEPEST, PastLimit, "its structs are nested past the limit of {DEEPEST}");
        require!(
            self.visited <= MOST_ARRAYS && self.listed_bytes <= MOST_LISTED_BYTES,
            PastLimit,
            "it is past the limit of {MOST_ARRAYS} arrays, or of 64 MB in small ones. Save the EMG alone"
        );
        Ok(())
    }

    /// Counts what is held of a small array or of a name.
    pub fn hold(&mut self, bytes: u64) {
        self.listed_bytes += bytes;
    }

    /// Counts what is about to be unpacked, which bounds the time that a file takes.
    pub fn unpack(&mut self, bytes: u64) -> Result<()> {
        self.unpacked_bytes = self.unpacked_bytes.saturating_add(bytes);
        require!(
            self.unpacked_bytes >> 20 < MOST_UNPACKED_MB,
            PastLimit,
            "it would unpack past the limit of {MOST_UNPACKED_MB} MB. Save the EMG alone, or in parts"
        );
        Ok(())
    }

    /// The next array is loaded if it has no more bytes than this.
    pub fn most_loaded_bytes(&self) -> u64 {
        if self.wanted.contains(&self.arrays.len()) { u64::MAX } else { SMALL_BYTES }
    }

    /// A text for each row. Letters are stored column by column, like numbers.
    pub fn texts(&mut self, letters: &[char], rows: usize) -> Vec<String> {
        // Each row becomes a string of its own.
        self.hold(32 * letters.len() as u64);
        let row = |row: usize| {
            let text: String = letters[row..].iter().step_by(rows).collect();
            text.trim_matches([' ', '\0']).to_string()
        };
        (0..rows.min(letters.len())).map(row).collect()
    }
}
