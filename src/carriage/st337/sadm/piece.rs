//! What one burst holds: the info words, and all or some of a document's bytes.

use crate::Result;
use crate::base::bits;
use crate::carriage::st337::Burst;
use crate::error::{ensure, error};

/// The value of Pe that stands for serial ADM.
pub(super) const EXTENDED_TYPE: u32 = 1;
/// `format_type`, which is 0 for plain text.
pub(super) const GZIP: u16 = 1;
const FORMAT_TYPE_MASK: u16 = 0x0f;
const GZIP_MAGIC: [u8; 3] = [0x1f, 0x8b, 8];

// The bits of Pc that depend on the type.
pub(super) const CHANGED: u8 = 1;
const HAS_ASSEMBLE_INFO: u8 = 2;
pub(super) const HAS_FORMAT_INFO: u8 = 4;
pub(super) const CHUNK_FLAG_SHIFT: u32 = 3;

// The codes of `in_timeline_flag` and `multiple_chunk_flag`. Some sources have the first and the last the other way round.
pub(super) const WHOLE: u8 = 0;
pub(super) const FIRST: u8 = 3;
pub(super) const MIDDLE: u8 = 2;
pub(super) const LAST: u8 = 1;

// The fields of `assemble_info`.
const TIMELINE_MASK: u16 = 3;
const TRACK_MASK: u16 = 0x3f;
const LAST_TRACK_SHIFT: u32 = 2;
const TRACK_SHIFT: u32 = 8;

pub(super) struct Piece {
    pub timeline: u8,
    /// Its track, and the last of its document's, from 0.
    pub track: u8,
    pub last_track: u8,
    pub is_packed: bool,
    pub bytes: Vec<u8>,
}

impl Piece {
    pub fn is_in(burst: &Burst) -> bool {
        let extension =
            |payload: &Vec<u8>| bits::Reader::new(payload).read::<u32>("Pe", burst.word_bits);
        burst.word_bits > 16
            && burst.payload.as_ref().is_ok_and(|payload| extension(payload) == Ok(EXTENDED_TYPE))
    }

    /// Whether it may be only a part of a document, which is known without reading it.
    pub fn may_be_partial(burst: &Burst) -> bool {
        (burst.info >> 8) as u8 & HAS_ASSEMBLE_INFO != 0
    }

    pub fn of(burst: &Burst) -> Result<Self> {
        let payload = burst.payload.as_ref().map_err(Clone::clone)?;
        ensure!(Self::is_in(burst), Malformed, "the burst is not serial ADM");
        let has_format = (burst.info >> 8) as u8 & HAS_FORMAT_INFO != 0;
        let mut reader = bits::Reader::new(payload);
        // Pe and Pf come before the info words.
        let count = 2 + u32::from(has_format) + u32::from(Self::may_be_partial(burst));
        let mut words = Vec::new();
        for _ in 0..count {
            words.push(
                (reader.read::<u32>("an info word", burst.word_bits)? >> (burst.word_bits - 16))
                    as u16,
            );
        }
        let bytes = bytes_between(payload, count * burst.word_bits, burst.length);
        let has_magic = bytes.starts_with(&GZIP_MAGIC);
        let (assemble, format) = match words[2..] {
            [format] if has_format => (0, format),
            [assemble] => (assemble, 0),
            // Senders differ in the order of the two. The format is gzip if the bytes show it, and otherwise the smaller word.
            [assemble, GZIP] | [GZIP, assemble] if has_magic => (assemble, GZIP),
            [first, second] => (first.max(second), first.min(second)),
            _ => (0, 0),
        };
        if format & FORMAT_TYPE_MASK > GZIP {
            return Err(error!(Unsupported, "the frame is neither plain nor gzip"));
        }
        Ok(Self {
            timeline: (assemble & TIMELINE_MASK) as u8,
            track: (assemble >> TRACK_SHIFT & TRACK_MASK) as u8,
            last_track: (assemble >> LAST_TRACK_SHIFT & TRACK_MASK) as u8,
            is_packed: format & FORMAT_TYPE_MASK == GZIP,
            bytes,
        })
    }

    /// The flag's codes cannot be trusted to tell the first piece from the last, so the bytes are asked.
    pub fn starts_document(&self) -> bool {
        let text = self
            .bytes
            .strip_prefix("\u{feff}".as_bytes())
            .unwrap_or(&self.bytes)
            .trim_ascii_start();
        let looks_first = [&GZIP_MAGIC[..], b"<?xml", b"<frame ", b"<frame>"]
            .iter()
            .any(|start| text.starts_with(start));
        self.track == 0 && (self.timeline == WHOLE || self.timeline != MIDDLE && looks_first)
    }
}

/// The whole bytes from one bit to another.
fn bytes_between(payload: &[u8], start: u32, end: u32) -> Vec<u8> {
    let length = end.saturating_sub(start) as usize / 8;
    let rest = payload.get(start as usize / 8..).unwrap_or_default();
    match start % 8 {
        0 => rest[..length.min(rest.len())].to_vec(),
        shift => rest
            .windows(2)
            .take(length)
            .map(|pair| pair[0] << shift | pair[1] >> (8 - shift))
            .collect(),
    }
}
