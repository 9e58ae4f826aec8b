//! WAV with its chunks in any order, RF64 and Wave64. The crates for WAV refuse the files that a
//! crashed recorder leaves, and read neither of the long forms.

use std::fs::File;

use anyhow::{Context, Result, bail, ensure};

use super::Recording;
use super::pcm::{self, Extent, Kind, Layout, bytes_at, is_iff_chunk, unsigned};

/// Real files have a few dozen. A damaged one could have a billion empty ones.
pub const MOST_CHUNKS: usize = 10_000;
const W64_GUID_TAIL: [u8; 12] =
    [0xf3, 0xac, 0xd3, 0x11, 0x8c, 0xd1, 0x00, 0xc0, 0x4f, 0x8e, 0xdb, 0x8a];

pub fn open(mut file: File) -> Result<Recording> {
    let file_len = file.metadata()?.len();
    let header: [u8; 12] = bytes_at(&mut file, 0).context("it ends inside its header")?;
    ensure!(&header[8..] == b"WAVE", "it is a RIFF file, but not audio");
    let big_endian = header.starts_with(b"RIFX");
    let (mut layout, mut extent, mut long_len, mut offset) = (None, None, None, 12);
    for _ in 0..MOST_CHUNKS {
        let Some(header) = bytes_at::<8>(&mut file, offset) else { break };
        let (body, mut len) = (offset + 8, unsigned(&header[4..], big_endian));
        match &header[..4] {
            b"ds64" => long_len = bytes_at(&mut file, body + 8).map(u64::from_le_bytes),
            b"fmt " => layout = Some(read_format(&mut file, body, big_endian)?),
            b"data" if extent.is_none() => {
                let stated = long_len.filter(|_| len == u64::from(u32::MAX)).unwrap_or(len);
                let is_chunk = |offset| is_iff_chunk(&mut file, offset, file_len, big_endian);
                len = extent.insert(Extent::checked(body, stated, file_len, is_chunk)).len;
            }
            _ => {}
        }
        // Some writers leave out the byte that pads a chunk of odd length.
        let is_padded =
            len % 2 == 1 && bytes_at(&mut file, body + len).is_some_and(|[byte]| byte <= b' ');
        offset = body + len + u64::from(is_padded);
    }
    finish(file, layout, extent)
}

pub fn open_w64(mut file: File) -> Result<Recording> {
    let file_len = file.metadata()?.len();
    let (mut layout, mut extent, mut offset) = (None, None, 40);
    for _ in 0..MOST_CHUNKS {
        let Some(header) = bytes_at::<24>(&mut file, offset) else { break };
        let (body, mut len) = (offset + 24, unsigned(&header[16..], false).saturating_sub(24));
        match &header[..4] {
            b"fmt " => layout = Some(read_format(&mut file, body, false)?),
            b"data" if extent.is_none() => {
                // Chunks of other makers have other GUIDs, but a length that fits.
                let is_chunk = |offset: u64| {
                    bytes_at::<24>(&mut file, offset.next_multiple_of(8)).is_some_and(|header| {
                        header[4..16] == W64_GUID_TAIL
                            || (24..file_len).contains(&unsigned(&header[16..], false))
                    })
                };
                len = extent.insert(Extent::checked(body, len, file_len, is_chunk)).len;
            }
            _ => {}
        }
        offset = (body + len.min(file_len)).next_multiple_of(8);
    }
    finish(file, layout, extent)
}

fn finish(file: File, layout: Option<Layout>, extent: Option<Extent>) -> Result<Recording> {
    let layout =
        layout.context("it has no format chunk, so it is damaged or was cut off in its header")?;
    pcm::open(file, layout, extent.context("it has no data chunk, so it holds no audio")?)
}

fn read_format(file: &mut File, offset: u64, big_endian: bool) -> Result<Layout> {
    const EXTENSIBLE: u64 = 0xfffe;
    let fields: [u8; 16] = bytes_at(file, offset).context("it ends inside its header")?;
    let field = |from: usize, to: usize| unsigned(&fields[from..to], big_endian);
    let mut tag = field(0, 2);
    if tag == EXTENSIBLE {
        tag = unsigned(
            &bytes_at::<4>(file, offset + 24).context("it ends inside its header")?,
            big_endian,
        );
    }
    ensure!(
        matches!(tag, 1 | 3),
        "its samples are compressed (WAV format {tag:#x}). Export it as PCM or float"
    );
    let (channels, frame_bytes, bits) =
        (field(2, 4) as usize, field(12, 14) as usize, field(14, 16) as usize);
    super::check_channel_count(channels)?;
    let bytes = bits.div_ceil(8);
    if frame_bytes != channels * bytes {
        bail!(
            "its header contradicts itself: {channels} channels of {bits} bits in frames of {frame_bytes} bytes"
        );
    }
    let kind = match (tag, bytes) {
        (3, _) => Kind::Float,
        (_, 1) => Kind::Unsigned,
        _ => Kind::Signed,
    };
    Ok(Layout { channels, rate_hz: field(4, 8) as f64, kind, bytes, big_endian })
}
