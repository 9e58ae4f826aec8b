//! Where a C3D file's frames end. Padding follows them, and may be followed by rotations.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::ops::Range;

use super::BLOCK_BYTES;
use super::parameters::{Parameters, unsigned};

pub struct Extent {
    /// The bytes from the first frame to the parameters or to the file's end.
    room: Range<u64>,
    /// The count of frames, if the file can state it.
    stated: Option<u64>,
    /// The parameters' count. Last frames of zeros are padding unless both counts include them.
    in_parameters: Option<u64>,
    rotations_start: Option<u64>,
}

impl Extent {
    pub fn new(room: Range<u64>, stated: Option<u64>, parameters: &Parameters) -> Self {
        let count = |name| {
            parameters.number(name).map(|value| unsigned(value) as u64).filter(|&count| count > 0)
        };
        let block = count("ROTATION:USED").and(count("ROTATION:DATA_START"));
        let rotations_start = block.map(|block| (block - 1).saturating_mul(BLOCK_BYTES));
        Self { room, stated, in_parameters: count("POINT:FRAMES"), rotations_start }
    }

    /// How many bytes the frames and their padding take.
    fn len(&self, frame_bytes: u64) -> u64 {
        let Range { start, end } = self.room;
        let needed =
            start.saturating_add(self.stated.unwrap_or(u64::MAX).saturating_mul(frame_bytes));
        // The number of their block has 16 bits, and starts over in a long file.
        let rotations =
            (self.rotations_start.unwrap_or(end)..=end).step_by((BLOCK_BYTES << 16) as usize);
        let mut ends = rotations.filter(|&place| place > start);
        let last = ends.clone().last();
        ends.find(|&place| place >= needed).or(last).unwrap_or(end) - start
    }

    /// Whether the stated count of such frames leaves nothing over but padding.
    pub fn is_filled_by(&self, frame_bytes: u64) -> bool {
        let needed = self
            .stated
            .filter(|&frames| frames > 0)
            .and_then(|frames| frames.checked_mul(frame_bytes));
        let over = needed.and_then(|needed| self.len(frame_bytes).checked_sub(needed));
        over.is_some_and(|over| over < 2 * BLOCK_BYTES)
    }

    /// How many frames there are, and whether the file states another count.
    pub fn frames(&self, file: &mut File, frame_bytes: u64) -> io::Result<(u64, bool)> {
        let len = self.len(frame_bytes);
        let present = len / frame_bytes;
        let written =
            without_last_zeros(file, self.room.start, len)?.div_ceil(frame_bytes).min(present);
        // Not every writer pads with zeros. Two blocks more are a count that is out of date.
        let padding = 2 * BLOCK_BYTES.div_ceil(frame_bytes);
        Ok(match self.stated {
            None => (written, false),
            Some(stated) if written > stated.saturating_add(padding) => (written, true),
            Some(stated) if stated > present => (written, true),
            Some(stated) => (stated.min(written.max(self.in_parameters.unwrap_or(0))), false),
        })
    }
}

/// How many of the `len` bytes from `start` come before the zeros at their end.
fn without_last_zeros(file: &mut File, start: u64, mut len: u64) -> io::Result<u64> {
    let mut buffer = vec![0; 1 << 16];
    while len > 0 {
        let count = len.min(buffer.len() as u64);
        len -= count;
        let part = &mut buffer[..count as usize];
        file.seek(SeekFrom::Start(start + len))?;
        file.read_exact(part)?;
        if let Some(last) = part.iter().rposition(|&byte| byte != 0) {
            return Ok(len + last as u64 + 1);
        }
    }
    Ok(0)
}
