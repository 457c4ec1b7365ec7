//! The chunks of a RIFF, RF64 or BW64 file.

mod adm;
mod speakers;
mod writer;

use std::io::{Read, Seek, SeekFrom};

use super::pcm::{Encoding, Layout};
use crate::Result;
use crate::error::{ensure, error};

pub(crate) use self::adm::AdmChunks;
pub(crate) use self::writer::{append_chunk, header};

/// A 32-bit size that stands for the one in `ds64`.
const SEE_DS64: u32 = u32::MAX;
const MAX_CHUNKS: usize = 1024;

const INTEGER: u16 = 1;
const FLOAT: u16 = 3;
const EXTENSIBLE: u16 = 0xfffe;

pub(crate) fn recognises(head: &[u8]) -> bool {
    matches!(head.get(..4), Some(b"RIFF" | b"RF64" | b"BW64")) && head.get(8..12) == Some(b"WAVE")
}

/// Where a chunk's content lies.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Chunk {
    pub id: [u8; 4],
    pub offset: u64,
    /// No more than the file has.
    pub size: u64,
}

impl Chunk {
    /// The content, if it has at most `limit` bytes.
    pub fn read(&self, file: &mut (impl Read + Seek), limit: u64) -> Result<Vec<u8>> {
        let id = self.id.escape_ascii();
        let size = self.size;
        ensure!(size <= limit, Limit, "the {id} chunk has {size} bytes, over {limit}");
        let mut bytes = vec![0; size as usize];
        file.seek(SeekFrom::Start(self.offset))?;
        file.read_exact(&mut bytes)?;
        Ok(bytes)
    }
}

/// The content of `fmt `.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Format {
    pub is_float: bool,
    pub channels: usize,
    pub rate: u32,
    pub sample_bytes: usize,
}

impl Format {
    pub fn read(bytes: &[u8]) -> Result<Self> {
        let word =
            |at: usize| bytes.get(at..at + 2).map(|word| u16::from_le_bytes([word[0], word[1]]));
        let field = |at| word(at).ok_or_else(|| error!(Truncated, "the fmt chunk is too short"));
        let tag = if field(0)? == EXTENSIBLE { field(24)? } else { field(0)? };
        let channels = usize::from(field(2)?);
        let rate = u32::from(field(4)?) | u32::from(field(6)?) << 16;
        let sample_bytes = usize::from(field(14)?.div_ceil(8));
        let sample_bytes = usize::from(field(12)?)
            .checked_div(channels)
            .filter(|&size| size >= sample_bytes)
            .unwrap_or(sample_bytes);
        ensure!(
            channels > 0 && rate > 0,
            Malformed,
            "the fmt chunk has {channels} channels at {rate} Hz"
        );
        let is_known = matches!((tag, sample_bytes), (INTEGER, 2..=4) | (FLOAT, 4 | 8));
        ensure!(
            is_known,
            Unsupported,
            "the audio has format {tag:#x} with {} bits",
            8 * sample_bytes
        );
        Ok(Self { is_float: tag == FLOAT, channels, rate, sample_bytes })
    }

    /// That of a file which would hold these samples.
    pub fn of(layout: Layout, rate: u32) -> Self {
        Self {
            is_float: false,
            channels: layout.channels,
            rate,
            sample_bytes: layout.value_bytes(),
        }
    }

    pub fn frame_bytes(&self) -> usize {
        self.channels * self.sample_bytes
    }

    /// The layout, if the samples are integers.
    pub fn layout(&self) -> Option<Layout> {
        let encoding = Encoding::of_bits(8 * self.sample_bytes)?;
        (!self.is_float).then_some(Layout {
            encoding,
            is_big_endian: false,
            channels: self.channels,
        })
    }
}

/// A file's table of contents.
#[derive(Debug, Clone)]
pub(crate) struct Wave {
    pub format: Format,
    pub format_bytes: Vec<u8>,
    pub data: Chunk,
    /// Every chunk in order, apart from `ds64`.
    chunks: Vec<Chunk>,
    /// What is wrong with the file, and does not keep it from being read.
    pub warnings: Vec<String>,
}

impl Wave {
    /// Walks the chunks, wherever they lie. The audio is not read.
    pub fn read(file: &mut (impl Read + Seek)) -> Result<Self> {
        let end = file.seek(SeekFrom::End(0))?;
        Self::walk(file, end)
    }

    /// Reads the start of a stream, whose end is not known. It fails until the audio has begun.
    pub fn read_head(head: &[u8]) -> Result<Self> {
        let mut wave = Self::walk(&mut std::io::Cursor::new(head), u64::MAX / 2)?;
        wave.chunks.retain(|chunk| chunk.offset < wave.data.offset);
        Ok(wave)
    }

    pub fn samples(&self) -> u64 {
        self.data.size / self.format.frame_bytes() as u64
    }

    fn chunk(&self, id: &[u8; 4]) -> Option<Chunk> {
        self.chunks.iter().find(|chunk| chunk.id == *id).copied()
    }

    fn walk(file: &mut (impl Read + Seek), end: u64) -> Result<Self> {
        let mut warnings = Vec::new();
        ensure!(peek::<1>(file, 0).is_some(), Unsupported, "the input is empty");
        ensure!(
            recognises(&peek::<12>(file, 0).unwrap_or_default()),
            Unsupported,
            "not a RIFF, RF64 or BW64 file"
        );
        let mut chunks = Vec::<Chunk>::new();
        let mut long_sizes = Vec::new();
        let mut offset = 12;
        while let Some([id @ .., a, b, c, d]) =
            peek::<8>(file, offset).filter(|bytes| is_id(&bytes[..4]))
        {
            ensure!(chunks.len() < MAX_CHUNKS, Limit, "more than {MAX_CHUNKS} chunks");
            let room = end - offset - 8;
            let size = match u32::from_le_bytes([a, b, c, d]) {
                SEE_DS64 => {
                    long_sizes.iter().find(|(long, _)| *long == id).map_or(room, |(_, size)| *size)
                }
                // A writer that could not seek back leaves the size of the audio open.
                0 if id == *b"data"
                    && !peek::<4>(file, offset + 8).is_some_and(|next| is_id(&next)) =>
                {
                    room
                }
                size => size.into(),
            };
            let chunk = Chunk { id, offset: offset + 8, size: size.min(room) };
            match &id {
                b"ds64" => long_sizes = read_ds64(&chunk.read(file, 1 << 16)?),
                _ => chunks.push(chunk),
            }
            offset = chunk.offset + chunk.size;
            // Some writers leave out the byte that pads an odd size.
            let is_unpadded =
                chunk.size % 2 == 1 && peek::<4>(file, offset).is_some_and(|next| is_id(&next));
            offset += u64::from(chunk.size % 2 == 1 && !is_unpadded);
            if is_unpadded {
                warnings.push(format!("the {} chunk lacks its pad byte", id.escape_ascii()));
            }
            if size > room {
                warnings.push(format!("the file ends within the {} chunk", id.escape_ascii()));
            }
        }
        ensure!(
            peek(file, 0) == Some(*b"RIFF") || !long_sizes.is_empty(),
            Malformed,
            "there is no ds64 chunk"
        );
        let find = |id: &[u8; 4]| {
            let found = chunks.iter().find(|chunk| chunk.id == *id).copied();
            found.ok_or_else(|| {
                error!(Malformed, "there is no {} chunk", id.trim_ascii().escape_ascii())
            })
        };
        let format_bytes = find(b"fmt ")?.read(file, 1 << 16)?;
        Ok(Self {
            format: Format::read(&format_bytes)?,
            format_bytes,
            data: find(b"data")?,
            chunks,
            warnings,
        })
    }
}

fn peek<const N: usize>(file: &mut (impl Read + Seek), offset: u64) -> Option<[u8; N]> {
    let mut bytes = [0; N];
    file.seek(SeekFrom::Start(offset)).and_then(|_| file.read_exact(&mut bytes)).ok()?;
    Some(bytes)
}

fn is_id(id: &[u8]) -> bool {
    id[0].is_ascii_alphanumeric() && id.iter().all(|byte| matches!(byte, 0x20..=0x7e))
}

/// The chunks whose sizes need 64 bits.
fn read_ds64(bytes: &[u8]) -> Vec<([u8; 4], u64)> {
    let data = bytes
        .get(8..)
        .and_then(|size| size.first_chunk())
        .map(|size| (*b"data", u64::from_le_bytes(*size)));
    let table = bytes.get(28..).unwrap_or_default().as_chunks::<12>().0;
    data.into_iter()
        .chain(
            table.iter().map(|&[a, b, c, d, size @ ..]| ([a, b, c, d], u64::from_le_bytes(size))),
        )
        .collect()
}
