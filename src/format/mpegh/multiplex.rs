//! Main and auxiliary streams as one (H.222.0, 2.19.4), and apart again.

use super::packet::{self, Header, SYNC, kind};

/// Each packet with the CRC packet before it, from which it must not be parted.
fn guarded_packets(unit: &[u8]) -> impl Iterator<Item = (Header, &[u8])> {
    let mut start = 0;
    let mut end = 0;
    packet::packets(unit).flatten().filter_map(move |packet| {
        end += packet.bytes.len();
        let is_crc = matches!(packet.header.kind, kind::CRC16 | kind::CRC32);
        (!is_crc).then(|| (packet.header, &unit[std::mem::replace(&mut start, end)..end]))
    })
}

/// One access unit from those of each stream, the main one first.
///
/// Fraunhofer's decoder wants the packets grouped by type, and not one unit after the other.
pub fn merge<'a>(units: impl IntoIterator<Item = &'a [u8]>) -> Vec<u8> {
    let mut packets: Vec<_> = units.into_iter().flat_map(guarded_packets).collect();
    packets.sort_by_key(|(header, _)| match header.kind {
        kind::SYNC => 0,
        kind::CONFIG => 1,
        kind::SCENE => 2,
        kind::FRAME => 4,
        _ => 3,
    });
    packets.dedup_by(|(a, _), (b, _)| a.kind == kind::SYNC && b.kind == kind::SYNC);
    packets.into_iter().flat_map(|(_, bytes)| bytes).copied().collect()
}

/// The part of a merged access unit that belongs to `stream`.
pub fn extract(unit: &[u8], stream: u64) -> Vec<u8> {
    let own =
        guarded_packets(unit).filter(|(header, bytes)| header.stream() == stream || *bytes == SYNC);
    own.flat_map(|(_, bytes)| bytes).copied().collect()
}
