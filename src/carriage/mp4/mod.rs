//! The samples of the first MPEG-H track of an MP4 file, plain or fragmented.

mod boxes;
mod fragment;
mod movie;

use std::io::{BufReader, Read, Seek, SeekFrom};

use self::boxes::{BoxHeader, LONG_HEADER_BYTES, SHORT_HEADER_BYTES};
pub(crate) use self::movie::config_of;
use self::movie::{AudioTrack, SampleLocation};
use crate::Result;
use crate::error::{ensure, error};

/// A `moov` or `moof` box, which is read whole.
const MAX_INDEX: u64 = 256 << 20;
const MAX_SAMPLE: u32 = 1 << 20;

pub(crate) fn recognises(head: &[u8]) -> bool {
    matches!(head.get(4..8), Some(b"ftyp" | b"moov"))
}

pub(crate) struct Sample<'a> {
    pub bytes: &'a [u8],
    pub is_sync: bool,
    /// The config of an `mha1` track, whose samples are bare frames.
    pub config: Option<&'a [u8]>,
}

/// Gives `sink` each sample. Returns whether there is a track of MPEG-H.
pub(crate) fn read<R: Read + Seek>(
    file: &mut BufReader<R>,
    sink: &mut dyn FnMut(Sample<'_>) -> Result<()>,
) -> Result<bool> {
    let end = file.seek(SeekFrom::End(0))?;
    let mut cursor = Cursor { file, position: end, end, bytes: Vec::new() };
    let mut track = None;
    let mut offset = 0;
    while end - offset >= SHORT_HEADER_BYTES {
        let head = cursor.at(offset, (end - offset).min(LONG_HEADER_BYTES))?;
        let BoxHeader { kind, header_bytes, size } = BoxHeader::read(head, end - offset)
            .ok_or_else(|| error!(Malformed, "a box has an impossible size").at_byte(offset))?;
        if matches!(&kind, b"moov" | b"moof") {
            if size > MAX_INDEX {
                let error = error!(Limit, "an index has {size} bytes, over {MAX_INDEX}");
                return Err(error.at_byte(offset));
            }
            let content = cursor.at(offset + header_bytes, size - header_bytes)?.to_vec();
            let mut emit = |track: &AudioTrack, SampleLocation { offset, size, is_sync }| {
                ensure!(
                    (1..=MAX_SAMPLE).contains(&size),
                    Limit,
                    "a sample has {size} bytes, and not 1 to {MAX_SAMPLE}"
                );
                let bytes = cursor.at(offset, size.into())?;
                sink(Sample { bytes, is_sync, config: track.config.as_deref() })
            };
            match &track {
                None if kind == *b"moov" => track = movie::read(&content, &mut emit)?,
                Some(track) if kind == *b"moof" => {
                    fragment::read(&content, offset, track, &mut emit)?
                }
                _ => {}
            }
        }
        offset += size;
    }
    Ok(track.is_some())
}

/// Reads at any offset, and keeps what is buffered when the offset is near.
struct Cursor<'a, R> {
    file: &'a mut BufReader<R>,
    position: u64,
    end: u64,
    bytes: Vec<u8>,
}

impl<R: Read + Seek> Cursor<'_, R> {
    fn at(&mut self, offset: u64, length: u64) -> Result<&[u8]> {
        if offset.saturating_add(length) > self.end {
            return Err(error!(Truncated, "the file ends within a sample").at_byte(offset));
        }
        self.file.seek_relative(offset as i64 - self.position as i64)?;
        self.bytes.resize(length as usize, 0);
        self.file.read_exact(&mut self.bytes)?;
        self.position = offset + length;
        Ok(&self.bytes)
    }
}
