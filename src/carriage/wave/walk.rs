//! Finds the chunks of a file, as tolerantly as real files demand.

use std::io::{Read, Seek, SeekFrom};

use super::chunk::Chunk;
use crate::Result;
use crate::error::ensure;

/// A 32-bit size that stands for the one in `ds64`.
pub(super) const SEE_DS64: u32 = u32::MAX;
/// What GStreamer, SoX and others give as the size of the audio when they cannot seek back.
const OPEN_SIZES: [u32; 4] = [SEE_DS64, 0x7fff_0000, 0x7fff_f000, 0x7fff_ffff];
const FIRST_CHUNK: u64 = 12;
const HEADER_BYTES: u64 = 8;
const MAX_CHUNKS: usize = 1024;
/// The bytes that are searched for a chunk that is not where it should be.
const MAX_SEARCH: u64 = 16 << 20;
const KNOWN_IDS: [&[u8; 4]; 12] = [
    b"fmt ", b"data", b"ds64", b"chna", b"axml", b"bxml", b"dbmd", b"bext", b"iXML", b"LIST",
    b"JUNK", b"fact",
];

/// The end of a stream that has not come yet.
pub(super) const UNKNOWN_END: u64 = u64::MAX / 2;

pub(super) struct Walk<'a, F> {
    file: &'a mut F,
    end: u64,
    /// The sizes that `ds64` gives, once that has been read.
    pub long_sizes: Option<Vec<([u8; 4], u64)>>,
    /// Every chunk in order, apart from `ds64`.
    pub chunks: Vec<Chunk>,
    pub warnings: Vec<String>,
}

/// How much some bytes look like the header of a chunk.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Likelihood {
    None,
    /// Its id is text, and its size fits the file.
    Possible,
    /// Its size leads to another chunk, or to the end of the file.
    Likely,
    Known,
}

impl<'a, F: Read + Seek> Walk<'a, F> {
    pub fn through(file: &'a mut F, end: u64) -> Result<Self> {
        let mut walk =
            Self { file, end, long_sizes: None, chunks: Vec::new(), warnings: Vec::new() };
        let mut next = walk.next_after(FIRST_CHUNK, None);
        for count in 0.. {
            let Some(offset) = next else { break };
            ensure!(count < MAX_CHUNKS, Limit, "more than {MAX_CHUNKS} chunks");
            let Some(chunk) = walk.take(offset)? else { break };
            let has = |id: &[u8; 4]| walk.chunks.iter().any(|chunk| chunk.id == *id);
            if end == UNKNOWN_END && has(b"fmt ") && has(b"data") {
                break;
            }
            next = walk.next_after(chunk.offset + chunk.size, Some(chunk));
        }
        Ok(walk)
    }

    fn take(&mut self, offset: u64) -> Result<Option<Chunk>> {
        let Some((id, stated)) = self.header_at(offset) else { return Ok(None) };
        let start = offset + HEADER_BYTES;
        let size = match self.size_of(id, stated, start) {
            Some(size) => size,
            None => self.end_of_open_audio(start) - start,
        };
        let chunk = Chunk { id, offset: start, size: size.min(self.end - start) };
        if chunk.size < size {
            self.warnings.push(format!("the file ends within the {} chunk", id.escape_ascii()));
        }
        match &id {
            b"ds64" => self.long_sizes = Some(read_ds64(&chunk.read(self.file, 1 << 16)?)),
            _ => self.chunks.push(chunk),
        }
        Ok(Some(chunk))
    }

    /// The size of a chunk whose content begins at `start`, unless its writer left that open.
    fn size_of(&mut self, id: [u8; 4], stated: u32, start: u64) -> Option<u64> {
        let long =
            self.long_sizes.iter().flatten().find(|(own, size)| *own == id && *size > 0).copied();
        match (long, stated) {
            (Some((_, size)), _) if id == *b"data" || stated == SEE_DS64 => Some(size),
            (_, SEE_DS64) => None,
            _ if id != *b"data" => Some(stated.into()),
            (_, 0) if start < self.end && self.likelihood(start) < Likelihood::Likely => None,
            _ if OPEN_SIZES.contains(&stated)
                && (self.end == UNKNOWN_END || !self.is_boundary(start + u64::from(stated))) =>
            {
                None
            }
            _ => Some(stated.into()),
        }
    }

    /// A writer to a pipe may put chunks after the audio. They lead from one to the next, up to the end of the file.
    fn end_of_open_audio(&mut self, start: u64) -> u64 {
        let from = start.max(self.end.saturating_sub(MAX_SEARCH));
        let mut candidates = self.known_ids_from(from).into_iter().take(MAX_CHUNKS);
        candidates.find(|&offset| self.leads_to_the_end(offset)).unwrap_or(self.end)
    }

    fn leads_to_the_end(&mut self, mut offset: u64) -> bool {
        const MOST_CHUNKS: usize = 16;
        for _ in 0..MOST_CHUNKS {
            let Some((_, size)) = self.header_at(offset) else { return false };
            let end = offset + HEADER_BYTES + u64::from(size);
            offset = end + u64::from(size % 2);
            if end == self.end || offset == self.end {
                return true;
            }
        }
        false
    }

    /// Where the chunk after one that ends at `end` starts.
    fn next_after(&mut self, end: u64, before: Option<Chunk>) -> Option<u64> {
        let odd = before.filter(|chunk| chunk.size % 2 == 1);
        let padded = end + u64::from(odd.is_some());
        let likelihood = self.likelihood(padded);
        if let Some(chunk) = odd
            && self.likelihood(end) > likelihood
        {
            self.warnings.push(format!("the {} chunk lacks its pad byte", chunk.id.escape_ascii()));
            return Some(end);
        }
        if likelihood > Likelihood::None {
            return Some(padded);
        }
        self.search_from(padded)
    }

    /// Zeros at the end of a file hide nothing, and are not reported.
    fn search_from(&mut self, start: u64) -> Option<u64> {
        let bytes = self.bytes_from(start);
        let after_zeros =
            bytes.iter().position(|&byte| byte != 0).map(|distance| start + distance as u64);
        if after_zeros.is_none()
            && (start + bytes.len() as u64 >= self.end || self.end == UNKNOWN_END)
        {
            return None;
        }
        let found = after_zeros
            .filter(|&offset| self.likelihood(offset) >= Likelihood::Likely)
            .or_else(|| {
                let mut candidates = self.known_ids_from(start).into_iter().take(MAX_CHUNKS);
                candidates.find(|&offset| self.leads_on(offset))
            });
        let length = found.unwrap_or(self.end) - start;
        self.warnings
            .push(format!("{length} bytes from byte {start} on are no chunk, and are skipped"));
        found
    }

    fn likelihood(&mut self, offset: u64) -> Likelihood {
        let Some((id, size)) = self.header_at(offset).filter(|(id, _)| *id != [0; 4]) else {
            return Likelihood::None;
        };
        if KNOWN_IDS.contains(&&id) {
            Likelihood::Known
        } else if self.leads_on(offset) {
            Likelihood::Likely
        } else if is_text(id) && u64::from(size) <= self.end - offset - HEADER_BYTES {
            Likelihood::Possible
        } else {
            Likelihood::None
        }
    }

    fn leads_on(&mut self, offset: u64) -> bool {
        let Some((id, size)) = self.header_at(offset) else { return false };
        let end = offset + HEADER_BYTES + u64::from(size);
        let is_open = id == *b"data" && OPEN_SIZES.contains(&size);
        is_open || self.is_boundary(end) || size % 2 == 1 && self.is_boundary(end + 1)
    }

    /// Whether the file ends at `offset`, or a chunk that fits it starts there.
    fn is_boundary(&mut self, offset: u64) -> bool {
        let room = self.end.saturating_sub(offset + HEADER_BYTES);
        offset == self.end
            || self.header_at(offset).is_some_and(|(id, size)| {
                KNOWN_IDS.contains(&&id) || is_text(id) && u64::from(size) <= room
            })
    }

    fn header_at(&mut self, offset: u64) -> Option<([u8; 4], u32)> {
        let [id @ .., a, b, c, d] =
            peek::<8>(self.file, offset).filter(|_| offset + HEADER_BYTES <= self.end)?;
        Some((id, u32::from_le_bytes([a, b, c, d])))
    }

    /// The offsets, in order, of what may be chunks that we know.
    fn known_ids_from(&mut self, start: u64) -> Vec<u64> {
        let bytes = self.bytes_from(start);
        let places = |id: &&'static [u8; 4]| {
            memchr::memmem::find_iter(&bytes, &id[..]).take(MAX_CHUNKS).collect::<Vec<_>>()
        };
        let mut offsets: Vec<_> =
            KNOWN_IDS.iter().flat_map(places).map(|distance| start + distance as u64).collect();
        offsets.sort_unstable();
        offsets
    }

    fn bytes_from(&mut self, start: u64) -> Vec<u8> {
        let mut bytes = Vec::new();
        if start < self.end && self.file.seek(SeekFrom::Start(start)).is_ok() {
            // What cannot be read is as good as absent.
            let _ = self.file.take(MAX_SEARCH.min(self.end - start)).read_to_end(&mut bytes);
        }
        bytes
    }
}

pub(super) fn peek<const N: usize>(file: &mut (impl Read + Seek), offset: u64) -> Option<[u8; N]> {
    let mut bytes = [0; N];
    file.seek(SeekFrom::Start(offset)).and_then(|_| file.read_exact(&mut bytes)).ok()?;
    Some(bytes)
}

fn is_text(id: [u8; 4]) -> bool {
    id.iter().all(|byte| matches!(byte, 0x20..=0x7e))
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
