//! SMPTE ST 2038 records: ancillary packets with their positions, as `meta/x-st-2038` holds them.

use super::st291::{self, Packet, Position};
use crate::Result;
use crate::base::bits::{Reader, Writer};
use crate::error::error;

/// Enough of a record to hold its data count.
const HEADER_BYTES: usize = 8;
const POSITION_BITS: usize = 30;
const STUFFING: u8 = 0xff;

/// Offsets from here up have special meanings, so no line has more words for packets.
pub(crate) const MAX_OFFSET: usize = 0xffc;

/// The records for `packets`. Packets that were cut short have none.
pub fn write<'a>(packets: impl IntoIterator<Item = &'a Packet>) -> Vec<u8> {
    let mut writer = Writer::default();
    for packet in packets.into_iter().filter(|packet| packet.is_whole()) {
        let Position { line, offset, chroma, .. } = packet.position;
        writer.put(7, chroma.into());
        writer.put(11, line.into());
        writer.put(12, offset.into());
        for &word in packet.words() {
            writer.put(10, word.into());
        }
        writer.put(writer.to_boundary(), STUFFING.into());
    }
    writer.finish()
}

/// A push parser for records. Where the input is cut never changes the result.
#[derive(Debug, Default)]
pub struct Parser {
    buffer: Vec<u8>,
    start: usize,
    in_garbage: bool,
}

impl Parser {
    /// Adds bytes. Call [`Self::pop`] until it returns `None` before adding more.
    pub fn push(&mut self, bytes: &[u8]) {
        self.buffer.drain(..std::mem::take(&mut self.start));
        self.buffer.extend_from_slice(bytes);
    }

    /// The next packet, or one error for a stretch of bytes that are no record.
    pub fn pop(&mut self) -> Option<Result<Packet>> {
        loop {
            let bytes = &self.buffer[self.start..];
            if *bytes.first()? == STUFFING {
                self.start += 1;
            } else if let Some(position) = header(bytes.first_chunk()?, self.in_garbage) {
                let mut reader = Reader::new(bytes);
                reader.skip("position", POSITION_BITS).ok()?;
                let packet = Packet::read(position, &mut reader).ok()?;
                self.start = self.buffer.len() - reader.remaining() / 8;
                self.in_garbage = false;
                return Some(Ok(packet));
            } else {
                self.start += 1;
                if !std::mem::replace(&mut self.in_garbage, true) {
                    return Some(Err(error!(Malformed, "bytes that are no ST 2038 record")));
                }
            }
        }
    }

    /// How far before the end of the bytes so far the record of `packet` starts, which has just been popped.
    pub(crate) fn distance_to(&self, packet: &Packet) -> usize {
        self.buffer.len() - self.start + (POSITION_BITS + 10 * packet.words().len()).div_ceil(8)
    }

    /// Says that the bytes so far will not be continued. Fails if they end inside a record.
    pub fn end(&mut self) -> Result<()> {
        match std::mem::take(self) {
            Self { buffer, start, in_garbage: false } if start < buffer.len() => Err(error!(
                Truncated,
                "an ST 2038 record is cut off after {} bytes",
                buffer.len() - start
            )),
            _ => Ok(()),
        }
    }
}

/// Whether `bytes` begin with a record whose header is intact.
pub(crate) fn starts_with_record(bytes: &[u8]) -> bool {
    bytes.first_chunk().is_some_and(|start| header(start, true).is_some())
}

/// Whether `head` begins with a whole record whose checksum is right.
pub(crate) fn recognises(head: &[u8]) -> bool {
    let mut parser = Parser::default();
    parser.push(head);
    let Some(Ok(mut packet)) = parser.pop().filter(|_| starts_with_record(head)) else {
        return false;
    };
    packet.forgive_checksum_top_bits();
    packet.data().is_ok()
}

/// The position in a record's header, if its length can be trusted.
fn header(bytes: &[u8; HEADER_BYTES], needs_proof: bool) -> Option<Position> {
    let bits = u64::from_be_bytes(*bytes);
    let field = |end: u32, width: u32| (bits >> (64 - end) & ((1 << width) - 1)) as u16;
    let has_parity = |end| st291::has_parity(field(end, 10));
    let is_plausible = has_parity(60) && (!needs_proof || has_parity(40) && has_parity(50));
    (field(6, 6) == 0 && is_plausible).then(|| Position {
        chroma: field(7, 1) == 1,
        line: field(18, 11),
        offset: field(30, 12),
        ..Position::default()
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    /// What GStreamer's st2038extractor makes of the packet below.
    const RECORD: [u8; 13] =
        [0x00, 0x02, 0x40, 0x01, 0x45, 0x40, 0x60, 0x34, 0x05, 0x02, 0x80, 0xe4, 0xff];

    fn packet() -> Packet {
        let mut packet = Packet::new(0x45, 1, &[1, 2, 3]).unwrap();
        packet.position.line = 9;
        packet
    }

    #[test]
    fn a_record_has_the_bytes_that_gstreamer_writes() {
        assert_eq!(write([&packet()]), RECORD);
    }

    #[test]
    fn records_are_found_after_garbage_however_the_input_is_cut() {
        let stream = [&RECORD[..], &[0xff, 0xff, 0x12, 0x34, 0], &RECORD, &RECORD[..9]].concat();
        for size in 1..=stream.len() {
            let mut parser = Parser::default();
            let mut found = Vec::new();
            for piece in stream.chunks(size) {
                parser.push(piece);
                found.extend(std::iter::from_fn(|| parser.pop()).map(Result::ok));
            }
            assert_eq!(found, [Some(packet()), None, Some(packet())]);
            assert!(parser.end().is_err());
        }
    }
}
