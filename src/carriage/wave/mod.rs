//! The chunks of a RIFF, RF64 or BW64 file.

mod adm;
mod chunk;
mod speakers;
mod walk;
mod writer;

use std::io::{Read, Seek, SeekFrom};

use self::chunk::Chunk;
use self::walk::{UNKNOWN_END, Walk, peek};
use super::pcm::{Encoding, Layout};
use crate::Result;
use crate::error::{ensure, error};

pub(crate) use self::adm::AdmChunks;
pub(crate) use self::writer::{append_chunk, header};

const INTEGER: u16 = 1;
const FLOAT: u16 = 3;
const EXTENSIBLE: u16 = 0xfffe;

pub(crate) fn recognises(head: &[u8]) -> bool {
    matches!(head.get(..4), Some(b"RIFF" | b"RF64" | b"BW64")) && head.get(8..12) == Some(b"WAVE")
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
        let mut wave = Self::walk(&mut std::io::Cursor::new(head), UNKNOWN_END)?;
        wave.chunks.retain(|chunk| chunk.offset < wave.data.offset);
        Ok(wave)
    }

    pub fn samples(&self) -> u64 {
        self.data.size / self.format.frame_bytes() as u64
    }

    pub fn chunk(&self, id: &[u8; 4]) -> Option<Chunk> {
        self.chunks.iter().find(|chunk| chunk.id == *id).copied()
    }

    fn walk(file: &mut (impl Read + Seek), end: u64) -> Result<Self> {
        ensure!(peek::<1>(file, 0).is_some(), Unsupported, "the input is empty");
        ensure!(
            recognises(&peek::<12>(file, 0).unwrap_or_default()),
            Unsupported,
            "not a RIFF, RF64 or BW64 file"
        );
        let Walk { chunks, warnings, long_sizes, .. } = Walk::through(file, end)?;
        ensure!(
            peek(file, 0) == Some(*b"RIFF") || long_sizes.is_some(),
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
