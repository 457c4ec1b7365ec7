//! The tracks and samples of an MP4 or QuickTime file, plain or fragmented.

mod boxes;
mod entry;
mod fragment;
mod movie;
mod table;

use self::boxes::{BoxHeader, LONG_HEADER_BYTES, SHORT_HEADER_BYTES};
pub(crate) use self::entry::{Coding, Entry, config_of};
pub(crate) use self::fragment::read as read_fragment;
pub(crate) use self::movie::{Movie, Sample};
use crate::Result;
use crate::base::random_access::RandomAccess;
use crate::error::error;

/// A `moov` or `moof` box, which is read whole.
const MAX_INDEX: u64 = 256 << 20;

pub(crate) fn recognises(head: &[u8]) -> bool {
    matches!(head.get(4..8), Some(b"ftyp" | b"moov" | b"mdat" | b"wide" | b"free" | b"skip"))
}

/// A box at the top of the file that lists samples.
pub(crate) struct Index {
    /// Of the box, and of its content.
    pub start: u64,
    pub content_start: u64,
    pub content: Vec<u8>,
}

impl Index {
    /// Where in the file a `part` of the content is.
    pub fn offset_of(&self, part: &[u8]) -> u64 {
        self.content_start + (part.as_ptr().addr() - self.content.as_ptr().addr()) as u64
    }
}

/// The next box of a `kind` from `offset` on, which is moved past it.
pub(crate) fn next_index(
    file: &mut RandomAccess<'_>,
    kind: &[u8; 4],
    offset: &mut u64,
) -> Result<Option<Index>> {
    while file.length() - *offset >= SHORT_HEADER_BYTES {
        let (start, room) = (*offset, file.length() - *offset);
        let header = BoxHeader::read(file.up_to(start, LONG_HEADER_BYTES)?, room)
            .ok_or_else(|| error!(Malformed, "a box has an impossible size").at_byte(start))?;
        *offset += header.size;
        if header.kind != *kind {
            continue;
        }
        let size = header.size;
        if size > MAX_INDEX {
            return Err(error!(Limit, "an index has {size} bytes, over {MAX_INDEX}").at_byte(start));
        }
        let content_start = start + header.header_bytes;
        let content = file.take(content_start, size - header.header_bytes)?;
        return Ok(Some(Index { start, content_start, content }));
    }
    Ok(None)
}
