//! One burst of 24-bit words for each document of a frame.

use super::piece::{
    CHANGED, CHUNK_FLAG_SHIFT, EXTENDED_TYPE, FIRST, GZIP, HAS_FORMAT_INFO, LAST, MIDDLE, WHOLE,
};
use crate::Result;
use crate::base::gzip;
use crate::carriage::st337::{GUARD_BAND, Lane, Outgoing, PREAMBLE_WORDS, data_type};
use crate::error::ensure;

const WORD_BITS: u32 = 24;
const WORD_BYTES: usize = 3;
/// Pe and Pf.
const EXTENSION: [u8; 6] = [0, 0, EXTENDED_TYPE as u8, 0, 0, 0];
const GZIP_FORMAT: [u8; 3] = [0, GZIP as u8, 0];
/// The silent samples between two bursts, which receivers use to find the next.
const SPACING: u64 = 4;

/// The bursts for a frame of `samples` from `start` on. It fails, saying by how much, if the `documents` are too long.
pub(crate) fn bursts(
    start: u64,
    samples: u64,
    lane: Lane,
    documents: &[impl AsRef<[u8]>],
    packs: bool,
) -> Result<Vec<Outgoing>> {
    let mut bursts = Vec::new();
    let mut used = 0;
    for (index, xml) in documents.iter().enumerate() {
        let payload = if packs {
            [&EXTENSION[..], &GZIP_FORMAT, &gzip::pack(xml.as_ref())?].concat()
        } else {
            [&EXTENSION, xml.as_ref()].concat()
        };
        let needed = payload.len();
        let room =
            Outgoing::capacity(samples.saturating_sub(2 * GUARD_BAND + used), lane, WORD_BITS);
        ensure!(
            needed <= room,
            Limit,
            "the frame needs {needed} bytes, which is {} more than {lane} can hold at this frame rate",
            needed - room
        );
        let chunk_flag = match (index == 0, index + 1 == documents.len()) {
            (true, true) => WHOLE,
            (true, false) => FIRST,
            (false, false) => MIDDLE,
            (false, true) => LAST,
        };
        let flags =
            CHANGED | if packs { HAS_FORMAT_INFO } else { 0 } | chunk_flag << CHUNK_FLAG_SHIFT;
        bursts.push(Outgoing::new(
            start + GUARD_BAND + used,
            WORD_BITS,
            data_type::EXTENDED,
            flags,
            &payload,
        ));
        used +=
            (PREAMBLE_WORDS + needed.div_ceil(WORD_BYTES)).div_ceil(lane.width()) as u64 + SPACING;
    }
    Ok(bursts)
}
