//! What SMPTE ST 2131 keeps of a `chna` chunk, in the descriptor of each sound track.

use super::sets::{Set, Sets};
use crate::format::adm::TrackEntry;

const CHNA_SET: u16 = 0x810e;
const MAPPING_SET: u16 = 0x810f;
/// How the labels of a mapping's items go on from their ninth byte, before a last one for each.
const MAPPING_ITEMS: [u8; 4] = [4, 2, 3, 9];
const CHANNEL: u8 = 4;
const TRACK_UID: u8 = 5;
const TRACK_FORMAT: u8 = 6;
const PACK_FORMAT: u8 = 7;
/// As many as a `chna` chunk can count.
const MAX_ENTRIES: usize = u16::MAX as usize;

/// The entries of one track, with its channels counted from 1.
pub(super) fn entries(sets: &Sets, descriptor: &Set) -> Vec<TrackEntry> {
    let Some(chna) = sets.children(descriptor, CHNA_SET).next() else { return Vec::new() };
    sets.children(chna, MAPPING_SET)
        .take(MAX_ENTRIES)
        .filter_map(|mapping| entry(sets, mapping))
        .collect()
}

fn entry(sets: &Sets, mapping: &Set) -> Option<TrackEntry> {
    /// The longest id of ADM has this many characters.
    const LONGEST_ID: usize = 14;
    let item = |last: u8| sets.labelled(mapping, &[&MAPPING_ITEMS[..], &[last]].concat());
    let text = |last: u8| {
        let units = item(last)
            .unwrap_or_default()
            .as_chunks()
            .0
            .iter()
            .map(|unit| u16::from_be_bytes(*unit));
        String::from_utf16_lossy(
            &units.take_while(|&unit| unit != 0).take(LONGEST_ID).collect::<Vec<_>>(),
        )
    };
    let track = u16::from_be_bytes(*item(CHANNEL)?.last_chunk()?);
    (track > 0).then(|| TrackEntry {
        track,
        uid: text(TRACK_UID),
        format: text(TRACK_FORMAT),
        pack: text(PACK_FORMAT),
    })
}
