//! Walks the elements of a MAT-file of level 5, and lists every array in it, however deep.

use std::fs::File;
use std::io::{self, BufReader, Read, Seek, SeekFrom, Take};

use flate2::read::ZlibDecoder;

use super::array::{Array, Content, Numbers, Storage};
use super::listing::{Listing, SMALL_BYTES, damaged};
use crate::error::Result;
use crate::formats::pcm::unsigned;
use crate::table::decode;

const HEADER_BYTES: u64 = 128;

// The types of elements.
const MATRIX: u32 = 14;
const COMPRESSED: u32 = 15;
const UTF8: u32 = 16;
const UTF16: u32 = 17;
const UINT16: u32 = 4;
// The classes of arrays, and a flag beside them.
const CELL: u32 = 1;
const STRUCT: u32 = 2;
const OBJECT: u32 = 3;
const LETTERS: u32 = 4;
const SPARSE: u32 = 5;
const NUMERIC: std::ops::RangeInclusive<u32> = 6..=15;
const OPAQUE: u32 = 17;
const COMPLEX: u32 = 0x800;

type Input<'a> = Take<&'a mut dyn Read>;

/// Every array in the file's order. The large ones are loaded if their indices are in `wanted`.
pub fn list(file: &File, big_endian: bool, wanted: &[usize]) -> Result<Vec<Array>> {
    let file_len = file.metadata()?.len();
    let mut walk = Walk { big_endian, listing: Listing::new(wanted) };
    let mut file = BufReader::new(file);
    let mut offset = HEADER_BYTES;
    while offset + 8 <= file_len {
        file.seek(SeekFrom::Start(offset))?;
        let (type_code, len) = walk.tag(&mut file)?;
        offset += 8 + len;
        if offset > file_len {
            return Err(damaged("a variable runs past its end"));
        }
        let mut packed = file.by_ref().take(len);
        let mut inflated;
        let (input, (type_code, len)): (&mut dyn Read, _) = if type_code == COMPRESSED {
            inflated = BufReader::new(ZlibDecoder::new(packed));
            let tag = walk.tag(&mut inflated)?;
            (&mut inflated, tag)
        } else {
            (&mut packed, (type_code, len))
        };
        // Nothing is read past a stated length.
        walk.listing.unpack(len)?;
        walk.listing.visit(0)?;
        if type_code == MATRIX {
            walk.matrix(&mut (&mut *input as &mut dyn Read).take(len), None, 0)?;
            // The checksum of a packed variable is only checked at its end.
            _ = input.read(&mut [0]).map_err(damaged)?;
        }
    }
    Ok(walk.listing.arrays)
}

struct Walk<'a> {
    big_endian: bool,
    listing: Listing<'a>,
}

/// An element's type and length, and its bytes if they were loaded.
struct Element {
    type_code: u32,
    len: u64,
    bytes: Vec<u8>,
}

fn skip(input: &mut impl Read, len: u64) -> Result<u64> {
    io::copy(&mut input.take(len), &mut io::sink()).map_err(damaged)
}

impl Walk<'_> {
    fn word(&self, input: &mut impl Read) -> Result<u32> {
        let mut bytes = [0; 4];
        input.read_exact(&mut bytes).map_err(damaged)?;
        Ok(unsigned(&bytes, self.big_endian) as u32)
    }

    fn tag(&self, input: &mut impl Read) -> Result<(u32, u64)> {
        Ok((self.word(input)?, self.word(input)?.into()))
    }

    /// Its bytes are loaded if there are no more than `most_bytes`.
    fn element(&self, input: &mut Input, most_bytes: u64) -> Result<Element> {
        let first = self.word(input)?;
        // Up to four bytes share their eight with the tag.
        let (type_code, len, padded_len) = match u64::from(first >> 16) {
            0 => {
                self.word(input).map(u64::from).map(|len| (first, len, len.next_multiple_of(8)))?
            }
            len => (first & 0xffff, len, 4),
        };
        if len > padded_len.min(input.limit()) {
            return Err(damaged("an element is longer than its array"));
        }
        let mut bytes = Vec::new();
        if len <= most_bytes {
            bytes.reserve_exact(len as usize);
            input.by_ref().take(len).read_to_end(&mut bytes).map_err(damaged)?;
        }
        let loaded = bytes.len() as u64;
        if loaded + skip(input, padded_len - loaded)? < len {
            return Err(damaged("an array ends early"));
        }
        Ok(Element { type_code, len, bytes })
    }

    fn numbers(&self, element: Element) -> Numbers {
        let storage = Storage { type_code: element.type_code, big_endian: self.big_endian };
        Numbers { storage, bytes: element.bytes }
    }

    fn small_numbers(&self, input: &mut Input) -> Result<Vec<f64>> {
        Ok(self.numbers(self.element(input, SMALL_BYTES)?).all())
    }

    /// A variable has its name in it. What is inside one gets its `path` from there.
    fn matrix(&mut self, input: &mut Input, path: Option<String>, depth: usize) -> Result<()> {
        if input.limit() == 0 {
            return Ok(());
        }
        let flags = self.small_numbers(input)?.first().map_or(0, |&it| it as u32);
        let class = flags & 0xff;
        let sizes = if class == OPAQUE { Vec::new() } else { self.small_numbers(input)? };
        let dimensions: Vec<_> = sizes.into_iter().map(|it| it as usize).collect();
        let count = dimensions.iter().fold(1, |count: usize, &it| count.saturating_mul(it));
        let name = self.element(input, SMALL_BYTES)?.bytes;
        let path = path.unwrap_or_else(|| decode(&name).into());
        self.listing.hold((path.len() + 8 * dimensions.len()) as u64);
        let mut stored_bytes = 0;
        let content = match class {
            // MATLAB keeps the insides of its objects in a variable with no name.
            _ if path.is_empty() => None,
            CELL => {
                (1..=count)
                    .try_for_each(|at| self.member(input, format!("{path}{{{at}}}"), depth))?;
                None
            }
            STRUCT => self.fields(input, &path, count, depth).map(|()| None)?,
            LETTERS => {
                let letters = self.letters(self.element(input, SMALL_BYTES)?);
                let rows = dimensions.first().copied().unwrap_or(1);
                Some(Content::Texts(self.listing.texts(&letters, rows)))
            }
            OBJECT | OPAQUE => {
                if class == OPAQUE {
                    // The name of the system of classes comes before that of the class.
                    self.element(input, 0)?;
                }
                Some(Content::object(&decode(&self.element(input, SMALL_BYTES)?.bytes)))
            }
            SPARSE => Some(Content::Other("sparse")),
            _ if !NUMERIC.contains(&class) => Some(Content::Other("a function")),
            _ if flags & COMPLEX != 0 => Some(Content::Other("complex")),
            _ => {
                let element = self.element(input, self.listing.most_loaded_bytes())?;
                stored_bytes = element.len;
                self.listing.hold(if stored_bytes <= SMALL_BYTES { stored_bytes } else { 0 });
                let numbers = self.numbers(element);
                if numbers.storage.width().map(|it| it.saturating_mul(count) as u64)
                    != Some(stored_bytes)
                {
                    return Err(damaged(format!("the size of {path} does not match its numbers")));
                }
                Some(Content::Numbers(numbers))
            }
        };
        self.listing.arrays.extend(content.map(|content| Array {
            path,
            dimensions,
            content,
            stored_bytes,
        }));
        let rest = input.limit();
        skip(input, rest).map(drop)
    }

    fn member(&mut self, input: &mut Input, path: String, depth: usize) -> Result<()> {
        self.listing.visit(depth + 1)?;
        let (type_code, len) = self.tag(input)?;
        if type_code != MATRIX || len > input.limit() {
            return Err(damaged(format!("{path} is no array")));
        }
        self.matrix(&mut (input as &mut dyn Read).take(len), Some(path), depth + 1)
    }

    fn fields(&mut self, input: &mut Input, path: &str, count: usize, depth: usize) -> Result<()> {
        let name_len = self.small_numbers(input)?.first().map_or(1, |&it| (it as usize).max(1));
        let names = self.element(input, SMALL_BYTES)?.bytes;
        for at in (1..=count).take_while(|_| !names.is_empty()) {
            let place = if count == 1 { String::new() } else { format!("({at})") };
            for name in names.chunks(name_len) {
                let name = decode(name.split(|&byte| byte == 0).next().unwrap_or_default());
                self.member(input, format!("{path}{place}.{name}"), depth)?;
            }
        }
        Ok(())
    }

    fn letters(&self, element: Element) -> Vec<char> {
        match element.type_code {
            UTF8 => decode(&element.bytes).chars().collect(),
            UTF16 => self.numbers(Element { type_code: UINT16, ..element }).letters(),
            _ => self.numbers(element).letters(),
        }
    }
}
