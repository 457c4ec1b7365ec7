//! The header of an RTP datagram (RFC 3550, 5.1), and the order of a flow's datagrams.

use std::collections::{BTreeMap, VecDeque};

use crate::base::text;
use crate::error::error;
use crate::{Error, Result};

pub(crate) const VERSION: u8 = 2;
pub(crate) const TIMESTAMP_BITS: u32 = 32;
const WORD_BYTES: usize = 4;

// The fields of the first byte.
pub(crate) const VERSION_SHIFT: u32 = 6;
const HAS_PADDING: u8 = 0x20;
const HAS_EXTENSION: u8 = 0x10;
const CSRC_COUNT_MASK: u8 = 0x0f;
const PAYLOAD_TYPE_MASK: u8 = 0x7f;
/// The second byte of RTCP, which may share a port (RFC 5761).
const RTCP_TYPES: std::ops::RangeInclusive<u8> = 200..=207;

/// A packet that comes more than this many places late is given up as lost.
const MAX_WAITING: usize = 32;
/// The packets whose copies are recognised.
const REMEMBERED: usize = 128;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Packet<'a> {
    pub payload_type: u8,
    pub sequence: u16,
    pub timestamp: u32,
    source: u32,
    pub payload: &'a [u8],
    /// With the header.
    pub datagram: &'a [u8],
}

impl<'a> Packet<'a> {
    pub fn read(datagram: &'a [u8]) -> Option<Self> {
        let &[[first, kind, high, low], timestamp, source, ..] = datagram.as_chunks().0 else {
            return None;
        };
        if first >> VERSION_SHIFT != VERSION || RTCP_TYPES.contains(&kind) {
            return None;
        }
        let mut payload =
            datagram.get(WORD_BYTES * (3 + usize::from(first & CSRC_COUNT_MASK))..)?;
        if first & HAS_EXTENSION != 0 {
            let &[_, _, high, low] = payload.first_chunk()?;
            payload =
                payload.get(WORD_BYTES * (1 + usize::from(u16::from_be_bytes([high, low])))..)?;
        }
        if first & HAS_PADDING != 0 {
            payload = &payload[..payload.len().checked_sub(usize::from(*payload.last()?))?];
        }
        let (timestamp, source) = (u32::from_be_bytes(timestamp), u32::from_be_bytes(source));
        Some(Self {
            payload_type: kind & PAYLOAD_TYPE_MASK,
            sequence: u16::from_be_bytes([high, low]),
            timestamp,
            source,
            payload,
            datagram,
        })
    }
}

/// The fault for packets that are missing before the one with this number.
pub(crate) fn loss(missing: u64, number: u16) -> Error {
    error!(
        Truncated,
        "{} lost before number {number}",
        text::counted(missing as usize, "RTP packet")
    )
}

/// Takes each packet, with the number of those that are missing before it.
type Sink<'a> = dyn FnMut(Packet<'_>, u64) -> Result<()> + 'a;

/// Puts the packets of one flow in order, and drops copies.
#[derive(Default)]
pub(crate) struct Sequencer {
    /// The source, and the number of its next packet, counted on past the wrap.
    next: Option<(u32, u64)>,
    waiting: BTreeMap<u64, Vec<u8>>,
    /// The numbers and the timestamps of the latest packets.
    recent: VecDeque<(u16, u32)>,
    pub duplicates: u64,
}

impl Sequencer {
    pub fn push(&mut self, packet: Packet<'_>, sink: &mut Sink<'_>) -> Result<()> {
        let mark = (packet.sequence, packet.timestamp);
        let next = self.next.filter(|(source, _)| *source == packet.source).map(|(_, next)| next);
        let lead = next.map(|next| packet.sequence.wrapping_sub(next as u16) as i16);
        if lead != Some(0) && self.recent.contains(&mark) {
            self.duplicates += 1;
            return Ok(());
        }
        if self.recent.len() == REMEMBERED {
            self.recent.pop_front();
        }
        self.recent.push_back(mark);
        match next.zip(lead) {
            Some((next, lead @ 1..)) => {
                _ = self.waiting.insert(next + lead as u64, packet.datagram.to_vec())
            }
            Some((next, 0)) => self.deliver(packet, next, sink)?,
            // It has been counted as lost.
            Some((_, lead)) if (2..REMEMBERED).contains(&usize::from(lead.unsigned_abs())) => {}
            // The sender has started anew, or does not count its packets.
            _ => {
                self.finish(sink)?;
                self.deliver(packet, packet.sequence.into(), sink)?;
            }
        }
        self.release(MAX_WAITING, sink)
    }

    pub fn finish(&mut self, sink: &mut Sink<'_>) -> Result<()> {
        self.release(0, sink)?;
        self.next = None;
        Ok(())
    }

    fn release(&mut self, most_waiting: usize, sink: &mut Sink<'_>) -> Result<()> {
        loop {
            let is_overfull = self.waiting.len() > most_waiting;
            let is_due =
                |number: u64| is_overfull || self.next.is_some_and(|(_, next)| next == number);
            let Some(entry) = self.waiting.first_entry().filter(|entry| is_due(*entry.key()))
            else {
                return Ok(());
            };
            let (number, datagram) = entry.remove_entry();
            if let Some(packet) = Packet::read(&datagram) {
                self.deliver(packet, number, sink)?;
            }
        }
    }

    fn deliver(&mut self, packet: Packet<'_>, number: u64, sink: &mut Sink<'_>) -> Result<()> {
        let missing = self
            .next
            .replace((packet.source, number + 1))
            .map_or(0, |(_, next)| number.saturating_sub(next));
        sink(packet, missing)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn packets_come_out_in_order_and_once_with_their_losses() {
        let (mut sequencer, mut found) = (Sequencer::default(), Vec::new());
        let sink = &mut |packet: Packet<'_>, missing| {
            found.push((packet.sequence, missing));
            Ok(())
        };
        for number in [65_534u16, 65_534, 0, 65_535, 0, 3, 4] {
            let datagram = [&[0x80, 96], &number.to_be_bytes()[..], &[0; 8]].concat();
            sequencer.push(Packet::read(&datagram).unwrap(), sink).unwrap();
        }
        sequencer.finish(sink).unwrap();
        assert_eq!(found, [(65_534, 0), (65_535, 0), (0, 0), (3, 2), (4, 0)]);
        assert_eq!(sequencer.duplicates, 2);
    }
}
