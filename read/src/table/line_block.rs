//! Many lines in one piece, which is how text is handed to the parser.

use std::borrow::Cow;
use std::ops::Range;

use encoding_rs::WINDOWS_1252;
use memchr::{memchr, memchr_iter, memchr2};

/// A block is about this long, so that it stays in a core's cache while it is parsed.
pub const LINE_BLOCK_BYTES: usize = 1 << 17;

/// UTF-8, or else the Western code page. Numbers are the same in every code page, so a wrong
/// choice can only misspell a name.
pub fn decode(bytes: &[u8]) -> Cow<'_, str> {
    str::from_utf8(bytes)
        .map_or_else(|_| WINDOWS_1252.decode_without_bom_handling(bytes).0, Cow::Borrowed)
}

/// A crash leaves zeros at the end, and DOS an end-of-file mark.
pub fn line_of(bytes: &[u8]) -> Cow<'_, str> {
    const LITTER: [char; 3] = ['\0', '\x1a', '\u{feff}'];
    match decode(bytes) {
        Cow::Borrowed(line) => line.trim_matches(LITTER).into(),
        Cow::Owned(line) => line.trim_matches(LITTER).to_owned().into(),
    }
}

/// Lines that follow one another, each with a line end.
#[derive(Default)]
pub struct LineBlock {
    pub bytes: Vec<u8>,
    pub numbers: Range<u64>,
    /// Whether they are lines that were read one by one, and not the file's own bytes.
    is_decoded: bool,
}

impl LineBlock {
    /// Empties it, for lines to be pushed.
    pub fn begin_at(&mut self, number: u64) {
        self.bytes.clear();
        self.numbers = number..number;
        self.is_decoded = true;
    }

    pub fn push(&mut self, line: &str) {
        self.bytes.extend(line.as_bytes());
        self.bytes.push(b'\n');
        self.numbers.end += 1;
    }

    pub fn is_full(&self, most_lines: usize) -> bool {
        self.bytes.len() >= LINE_BLOCK_BYTES || self.line_count() >= most_lines
    }

    pub fn line_count(&self) -> usize {
        (self.numbers.end - self.numbers.start) as usize
    }

    /// Where the line end is that follows `start`.
    pub fn end_of_line(&self, start: usize) -> usize {
        memchr2(b'\n', b'\r', &self.bytes[start..]).map_or(self.bytes.len(), |len| start + len)
    }

    /// Where the next line starts.
    pub fn after_line_end(&self, end: usize) -> usize {
        end + 1 + usize::from(self.bytes[end..].starts_with(b"\r\n"))
    }

    /// The line with these bytes, as `Lines::read` would give it.
    pub fn text(&self, line: Range<usize>) -> Cow<'_, str> {
        if self.is_decoded { decode(&self.bytes[line]) } else { line_of(&self.bytes[line]) }
    }

    /// Takes up to `most_lines` of a file's own lines, from line `first` on.
    pub fn replace_with(&mut self, bytes: &[u8], first: u64, most_lines: usize) {
        self.bytes.clear();
        self.bytes.extend(bytes);
        self.is_decoded = false;
        let mut count = memchr_iter(b'\n', &self.bytes).count();
        if memchr(b'\r', &self.bytes).is_some() {
            let pairs = self.bytes.iter().zip(&self.bytes[1..]);
            let is_lone_return = |(&byte, &next): (&u8, &u8)| (byte == b'\r') & (next != b'\n');
            count += pairs.map(|it| u32::from(is_lone_return(it))).sum::<u32>() as usize;
            count += usize::from(self.bytes.ends_with(b"\r"));
        }
        if count > most_lines {
            count = most_lines;
            let len = (0..count).fold(0, |start, _| self.after_line_end(self.end_of_line(start)));
            self.bytes.truncate(len);
        }
        self.numbers = first..first + count as u64;
    }
}
