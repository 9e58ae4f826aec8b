//! Lines of text, whatever their encoding and line ends.

use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::ops::Range;
use std::sync::Arc;

use super::line_block::{LINE_BLOCK_BYTES, LineBlock, line_of};
use crate::error::{Result, require};
use encoding_rs::{Decoder, Encoding, UTF_8, UTF_16BE, UTF_16LE};
use memchr::{memchr2, memrchr2};

const LONGEST_LINE_BYTES: usize = 1 << 20;
/// So much of a file's start shows its encoding.
const START_BYTES: usize = 1 << 16;

/// A line, and its number in the file.
#[derive(Clone, Debug)]
pub struct Line {
    pub number: u64,
    pub text: String,
}

/// Some of the lines of a file, to be read any number of times.
#[derive(Clone)]
pub struct Text {
    file: Arc<File>,
    /// Counted from 1.
    numbers: Range<u64>,
}

impl Text {
    pub fn whole(file: File) -> Self {
        Self { file: Arc::new(file), numbers: 1..u64::MAX }
    }

    pub fn part(&self, numbers: Range<u64>) -> Self {
        Self { file: self.file.clone(), numbers }
    }

    /// Appends up to `len` bytes, and returns how many. Readers share the file, so each says where
    /// it is.
    fn read_at(&self, offset: u64, len: usize, bytes: &mut Vec<u8>) -> Result<usize> {
        let mut file = &*self.file;
        file.seek(SeekFrom::Start(offset))?;
        let len_before = bytes.len();
        bytes.reserve(len);
        Ok(file.take(len as u64).read_to_end(bytes).inspect_err(|_| bytes.truncate(len_before))?)
    }
}

pub struct Lines {
    text: Text,
    offset: u64,
    utf16: Option<Decoder>,
    buffer: Vec<u8>,
    start: usize,
    after_return: bool,
    /// Of the line last returned, counted from 1.
    pub number: u64,
    /// Whether that line has a line end.
    pub is_ended: bool,
}

impl Lines {
    pub fn open(text: &Text) -> Result<Self> {
        let mut first = Vec::new();
        text.read_at(0, START_BYTES, &mut first)?;
        let is_utf32 =
            first.starts_with(&[0xff, 0xfe, 0, 0]) || first.starts_with(&[0, 0, 0xfe, 0xff]);
        require!(!is_utf32, Unsupported, "it is text in UTF-32. Save it as UTF-8");
        let zeros =
            |parity: usize| first.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
        let (encoding, mark_len) = Encoding::for_bom(&first).unwrap_or(
            match [0, 1].map(|it| 3 * zeros(it) > first.len()) {
                [false, true] => (UTF_16LE, 0),
                [true, false] => (UTF_16BE, 0),
                _ => (UTF_8, 0),
            },
        );
        let utf16 = (encoding != UTF_8).then(|| encoding.new_decoder_without_bom_handling());
        let mut lines = Self {
            text: text.clone(),
            offset: first.len() as u64,
            is_ended: true,
            utf16,
            buffer: Vec::new(),
            start: 0,
            after_return: false,
            number: 0,
        };
        lines.append(&first[mark_len..]);
        let is_binary = lines.buffer.iter().take(512).any(|byte| matches!(byte, 0..=8 | 14..=25));
        require!(
            !is_binary,
            Unsupported,
            "it is not WAV, AIFF, FLAC, EDF, BDF, C3D, MATLAB, XLSX or a table of text. Export it as one of those"
        );
        let mut skipped = String::new();
        while lines.number + 1 < text.numbers.start && lines.read(&mut skipped)? {}
        Ok(lines)
    }

    fn append(&mut self, bytes: &[u8]) {
        let Some(decoder) = &mut self.utf16 else { return self.buffer.extend(bytes) };
        let mut text = String::with_capacity(2 * bytes.len() + 8);
        // The capacity holds the longest that the text can be, and bad units become U+FFFD.
        _ = decoder.decode_to_string(bytes, &mut text, false);
        self.buffer.extend(text.as_bytes());
    }

    fn refill(&mut self) -> Result<bool> {
        self.buffer.drain(..std::mem::take(&mut self.start));
        let len = if self.utf16.is_some() {
            let mut bytes = Vec::new();
            self.text.read_at(self.offset, LINE_BLOCK_BYTES, &mut bytes)?;
            self.append(&bytes);
            bytes.len()
        } else {
            self.text.read_at(self.offset, LINE_BLOCK_BYTES, &mut self.buffer)?
        };
        self.offset += len as u64;
        Ok(len > 0)
    }

    /// Passes the second half of a CR LF, once that is in the buffer.
    fn pass_line_feed(&mut self) {
        if let Some(&first) = self.buffer.get(self.start) {
            self.start += usize::from(std::mem::take(&mut self.after_return) && first == b'\n');
        }
    }

    /// Replaces `line_block` with the next lines as they are written. Returns false, and leaves them
    /// to [`Self::read`], if the next is very long, has no line end, or is not there.
    pub fn read_line_block(
        &mut self,
        line_block: &mut LineBlock,
        most_lines: usize,
    ) -> Result<bool> {
        let lines_left = self.text.numbers.end.saturating_sub(self.number + 1);
        let most_lines = lines_left.min(most_lines as u64) as usize;
        if self.buffer.len() - self.start < LINE_BLOCK_BYTES / 2 {
            self.refill()?;
        }
        self.pass_line_feed();
        let rest = &self.buffer[self.start..];
        let rest = &rest[..rest.len().min(LONGEST_LINE_BYTES)];
        let Some(end) = memrchr2(b'\n', b'\r', rest).filter(|_| most_lines > 0) else {
            return Ok(false);
        };
        line_block.replace_with(&rest[..=end], self.number + 1, most_lines);
        self.start += line_block.bytes.len();
        self.after_return = line_block.bytes.ends_with(b"\r");
        self.number = line_block.numbers.end - 1;
        self.is_ended = true;
        Ok(true)
    }

    /// Replaces `line` with the next. Returns false at the end. After an error, the same line is
    /// still the next.
    pub fn read(&mut self, line: &mut String) -> Result<bool> {
        if self.number + 1 >= self.text.numbers.end {
            return Ok(false);
        }
        let mut searched = 0;
        let len = loop {
            self.pass_line_feed();
            let rest = &self.buffer[self.start..];
            let end = memchr2(b'\n', b'\r', &rest[searched..]).map(|it| searched + it);
            searched = rest.len();
            require!(
                end.unwrap_or(searched) <= LONGEST_LINE_BYTES,
                PastLimit,
                "line {} is longer than the limit of 1 MB. A table needs one row for each sample",
                self.number + 1
            );
            match end {
                Some(end) => break end,
                None if self.refill()? => {}
                None if searched == 0 => return Ok(false),
                None => break searched,
            }
        };
        line.clear();
        line.push_str(&line_of(&self.buffer[self.start..][..len]));
        self.is_ended = self.start + len < self.buffer.len();
        self.after_return = self.buffer.get(self.start + len) == Some(&b'\r');
        self.start = (self.start + len + 1).min(self.buffer.len());
        self.number += 1;
        Ok(true)
    }
}
