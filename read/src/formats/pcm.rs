//! Interleaved samples, as WAV and AIFF hold them.

use std::fs::File;
use std::io::{Read, Seek, SeekFrom, Take};

use crate::error::{Result, refuse};
use crate::recording::{BLOCK_SAMPLES, Reader, Recording};

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Signed,
    Unsigned,
    Float,
}

#[derive(Clone, Copy)]
pub struct Layout {
    pub channels: usize,
    pub rate_hz: f64,
    pub kind: Kind,
    pub bytes: usize,
    pub big_endian: bool,
}

/// Where the samples lie.
#[derive(Clone, Copy)]
pub struct Extent {
    pub start: u64,
    pub len: u64,
    pub is_truncated: bool,
}

/// Shorter tails are tags or padding.
const LEAST_UNLISTED_BYTES: u64 = 4096;

impl Extent {
    /// A recorder that crashed leaves a length that is too long, or zero, or out of date.
    /// `is_chunk` says whether a proper chunk starts at an offset.
    pub fn checked(
        start: u64,
        stated: u64,
        file_len: u64,
        is_chunk: impl FnOnce(u64) -> bool,
    ) -> Self {
        let present = file_len.saturating_sub(start);
        let has_unlisted = || {
            let least = if stated == 0 { 1 } else { LEAST_UNLISTED_BYTES };
            present - stated >= least && !is_chunk(start + stated)
        };
        let is_truncated = stated > present || has_unlisted();
        Self { start, len: if is_truncated { present } else { stated }, is_truncated }
    }
}

/// `None` past the end of the file.
pub fn bytes_at<const LEN: usize>(file: &mut File, offset: u64) -> Option<[u8; LEN]> {
    let mut bytes = [0; LEN];
    file.seek(SeekFrom::Start(offset))
        .and_then(|_| file.read_exact(&mut bytes))
        .ok()
        .map(|()| bytes)
}

pub fn unsigned(bytes: &[u8], big_endian: bool) -> u64 {
    let shift_in = |value: u64, &byte: &u8| value << 8 | u64::from(byte);
    if big_endian { bytes.iter().fold(0, shift_in) } else { bytes.iter().rev().fold(0, shift_in) }
}

/// Whether a four-letter chunk that fits the file, or a tag, starts at `offset` or after a pad byte.
pub fn is_iff_chunk(file: &mut File, offset: u64, file_len: u64, big_endian: bool) -> bool {
    [offset, offset + 1].into_iter().any(|offset| {
        bytes_at::<8>(file, offset).is_some_and(|header| {
            let is_name =
                header[..4].iter().all(|byte| byte.is_ascii_alphanumeric() || b" _".contains(byte));
            header.starts_with(b"ID3")
                || (is_name && offset + unsigned(&header[4..], big_endian) <= file_len)
        })
    })
}

struct Pcm {
    data: Take<File>,
    layout: Layout,
    buffer: Vec<u8>,
    is_truncated: bool,
}

pub fn open(mut file: File, layout: Layout, extent: Extent) -> Result<Recording> {
    match (layout.kind, layout.bytes) {
        (Kind::Float, 4 | 8) | (Kind::Unsigned, 1) | (Kind::Signed, 1..=4) => {}
        (_, bytes) => refuse!(
            Unsupported,
            "it has {}-bit samples. Export it with 16, 24 or 32 bits",
            8 * bytes
        ),
    }
    file.seek(SeekFrom::Start(extent.start))?;
    let frames = extent.len / (layout.channels * layout.bytes).max(1) as u64;
    let pcm = Pcm {
        data: file.take(extent.len),
        layout,
        buffer: Vec::new(),
        is_truncated: extent.is_truncated,
    };
    Recording::audio(layout.channels, layout.rate_hz, Some(frames), Box::new(pcm))
}

impl Pcm {
    fn split<const BYTES: usize>(
        &self,
        blocks: &mut [Vec<f32>],
        decode: impl Fn([u8; BYTES]) -> f32,
    ) {
        let samples = self.buffer.as_chunks::<BYTES>().0;
        match blocks {
            [only] => only.extend(samples.iter().map(|&bytes| decode(bytes))),
            _ => {
                // So many frames stay in the processor's nearest cache until all channels are out.
                let channels = self.layout.channels;
                for part in samples.chunks(channels * (4096 / channels).max(64)) {
                    for (channel, block) in (0..channels).zip(&mut *blocks) {
                        block.extend(part.chunks_exact(channels).map(|it| decode(it[channel])));
                    }
                }
            }
        }
    }
}

impl Reader for Pcm {
    fn read(&mut self, blocks: &mut [Vec<f32>]) -> Result<bool> {
        let Layout { channels, kind, bytes, big_endian, .. } = self.layout;
        let frames =
            (self.data.limit() / (channels * bytes) as u64).min((BLOCK_SAMPLES / channels) as u64);
        if let ([only], Kind::Float, 4) = (&mut *blocks, kind, bytes)
            && big_endian == cfg!(target_endian = "big")
        {
            // These bytes are the samples already.
            let known = only.len();
            only.resize(known + frames as usize, 0.0);
            self.data.read_exact(bytemuck::cast_slice_mut(&mut only[known..]))?;
            return Ok(frames > 0);
        }
        self.buffer.resize(frames as usize * channels * bytes, 0);
        self.data.read_exact(&mut self.buffer)?;
        if big_endian {
            self.buffer.chunks_exact_mut(bytes).for_each(<[u8]>::reverse);
        }
        let whole = |bytes: [u8; 4]| i32::from_le_bytes(bytes) as f32 * (1.0 / 2_147_483_648.0);
        match (kind, bytes) {
            (Kind::Float, 4) => self.split(blocks, f32::from_le_bytes),
            (Kind::Float, _) => self.split(blocks, |bytes| f64::from_le_bytes(bytes) as f32),
            (Kind::Unsigned, _) => self.split(blocks, |[a]| whole([0, 0, 0, a ^ 0x80])),
            (Kind::Signed, 1) => self.split(blocks, |[a]| whole([0, 0, 0, a])),
            (Kind::Signed, 2) => self.split(blocks, |[a, b]| whole([0, 0, a, b])),
            (Kind::Signed, 3) => self.split(blocks, |[a, b, c]| whole([0, a, b, c])),
            (Kind::Signed, _) => self.split(blocks, whole),
        }
        Ok(frames > 0)
    }

    fn is_truncated(&self) -> bool {
        self.is_truncated
    }
}
