//! Lines of text, whatever their encoding and line ends.

use std::borrow::Cow;
use std::fs::File;
use std::io::Read;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use encoding_rs::{Decoder, Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

const LONGEST_LINE_BYTES: usize = 1 << 20;
const CHUNK_BYTES: u64 = 1 << 16;

/// UTF-8, or else the Western code page. Numbers are the same in every code page, so a wrong
/// choice can only misspell a name.
pub fn decode(bytes: &[u8]) -> Cow<'_, str> {
    str::from_utf8(bytes)
        .map_or_else(|_| WINDOWS_1252.decode_without_bom_handling(bytes).0, Cow::Borrowed)
}

pub struct Lines {
    file: File,
    utf16: Option<Decoder>,
    buffer: Vec<u8>,
    start: usize,
    after_return: bool,
    /// Of the line last returned, counted from 1.
    pub number: u64,
}

impl Lines {
    pub fn open(path: &Path) -> Result<Self> {
        let mut file = File::open(path).context("cannot open it")?;
        let mut first = Vec::new();
        file.by_ref().take(CHUNK_BYTES).read_to_end(&mut first).context("cannot read it")?;
        let is_utf32 =
            first.starts_with(&[0xff, 0xfe, 0, 0]) || first.starts_with(&[0, 0, 0xfe, 0xff]);
        ensure!(!is_utf32, "it is text in UTF-32. Save it as UTF-8");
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
        let mut lines =
            Self { file, utf16, buffer: Vec::new(), start: 0, after_return: false, number: 0 };
        lines.append(&first[mark_len..]);
        let is_binary = lines.buffer.iter().take(512).any(|byte| matches!(byte, 0..=8 | 14..=25));
        ensure!(
            !is_binary,
            "it is not WAV, AIFF, FLAC, EDF, BDF or a table of text. Export it as one of those"
        );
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
        let mut chunk = Vec::with_capacity(CHUNK_BYTES as usize);
        self.file.by_ref().take(CHUNK_BYTES).read_to_end(&mut chunk).context("cannot read it")?;
        self.append(&chunk);
        Ok(!chunk.is_empty())
    }

    /// Replaces `line` with the next. Returns false at the end.
    pub fn read(&mut self, line: &mut String) -> Result<bool> {
        let mut searched = 0;
        let len = loop {
            if let Some(&first) = self.buffer.get(self.start) {
                self.start += usize::from(std::mem::take(&mut self.after_return) && first == b'\n');
            }
            let rest = &self.buffer[self.start..];
            let end = rest[searched..]
                .iter()
                .position(|byte| matches!(byte, b'\n' | b'\r'))
                .map(|it| searched + it);
            searched = rest.len();
            ensure!(
                end.unwrap_or(searched) <= LONGEST_LINE_BYTES,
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
        // A crash leaves zeros at the end, and DOS an end-of-file mark.
        line.push_str(
            decode(&self.buffer[self.start..][..len]).trim_matches(['\0', '\x1a', '\u{feff}']),
        );
        self.after_return = self.buffer.get(self.start + len) == Some(&b'\r');
        self.start = (self.start + len + 1).min(self.buffer.len());
        self.number += 1;
        Ok(true)
    }
}
