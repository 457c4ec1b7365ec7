//! Brings the CRCs of Matroska's elements up to date.

use std::io::{self, Read, SeekFrom};
use std::ops::Range;

use crc_fast::{CrcAlgorithm, Digest};

use super::copy::Output;
use crate::Result;
use crate::base::random_access::{Input, RandomAccess};
use crate::carriage::matroska::{Item, Walker};

const CRC_BYTES: u64 = 4;
/// A segment holds clusters, which hold block groups.
const MAX_DEPTH: usize = 3;

/// A CRC changes by as much as that of its content does, so that one that was wrong stays wrong.
pub(super) fn update(input: &mut dyn Input, output: &mut dyn Output) -> Result<()> {
    let mut file = RandomAccess::new(input)?;
    let mut walker = Walker::default();
    // An element's CRC covers those of the elements in it, and so comes after them.
    let mut open = Vec::<Range<u64>>::new();
    // Damage has been reported when the file was read.
    while let Ok(Some(item)) = walker.next(&mut file) {
        let Item::Checksum { offset, end } = item else { continue };
        while let Some(ended) = open.pop_if(|last| last.end <= offset) {
            update_one(ended, &mut file, output)?;
        }
        if end <= open.last().map_or(file.length(), |parent| parent.end)
            && end >= offset + CRC_BYTES
            && open.len() < MAX_DEPTH
        {
            open.push(offset..end);
        }
    }
    while let Some(ended) = open.pop() {
        update_one(ended, &mut file, output)?;
    }
    Ok(output.flush()?)
}

fn update_one(
    place: Range<u64>,
    input: &mut RandomAccess<'_>,
    output: &mut dyn Output,
) -> Result<()> {
    const PIECE_BYTES: u64 = 1 << 17;
    let content = place.start + CRC_BYTES..place.end;
    let [mut old, mut new] = [Digest::new(CrcAlgorithm::Crc32IsoHdlc); 2];
    for start in content.clone().step_by(PIECE_BYTES as usize) {
        old.update(input.at(start, PIECE_BYTES.min(content.end - start))?);
    }
    let mut stored = [0; CRC_BYTES as usize];
    output.seek(SeekFrom::Start(place.start))?;
    output.read_exact(&mut stored)?;
    io::copy(&mut output.take(content.end - content.start), &mut new)?;
    let crc = u32::from_le_bytes(stored) ^ (old.finalize() ^ new.finalize()) as u32;
    output.seek(SeekFrom::Start(place.start))?;
    Ok(output.write_all(&crc.to_le_bytes())?)
}
