//! A frame to packets.

use super::DID;
use super::descriptor::{Descriptor, Part, VERSION};
use crate::Result;
use crate::base::time::Timecode;
use crate::carriage::st291::Packet;
use crate::error::ensure;
use crate::format::rdd6::{Frame, Playout, SegmentMemory};

/// A packet's 255 bytes less the descriptor (5.3).
pub(crate) const PACKET_ROOM: usize = 254;

/// A frame serialised to fit two packets.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Mapped {
    bytes: Vec<u8>,
    second_subframe: usize,
}

impl Mapped {
    /// Serialises `frame`. Leading nulls, which are optional (5.2), go if they would cost a packet.
    /// Nulls between the subframes are cut only where the frame could not be sent with them.
    pub fn new(frame: &Frame) -> Result<Self> {
        Self::fit(frame, frame.to_halves()?)
    }

    /// As [`Self::new`], for the next frame of a stream.
    pub(crate) fn next(frame: &Frame, memory: &mut SegmentMemory) -> Result<Self> {
        Self::fit(frame, frame.to_halves_with(memory)?)
    }

    /// The next frame of a document, with `timecode` in place of its own. It takes the room of `old`.
    pub(crate) fn next_of(
        playout: &mut Playout,
        timecode: Option<Timecode>,
        old: Option<Self>,
    ) -> Result<Self> {
        let mut bytes = old.map(|old| old.bytes).unwrap_or_default();
        let second_subframe = playout.write_next(timecode, &mut bytes)?;
        Self::fit(playout.peek(), (bytes, second_subframe))
    }

    fn fit(frame: &Frame, (mut bytes, mut second_subframe): (Vec<u8>, usize)) -> Result<Self> {
        let packets = |length: usize| length.div_ceil(PACKET_ROOM);
        if packets(bytes.len()) > packets(bytes.len() - frame.leading_nulls).min(2) {
            bytes.drain(..frame.leading_nulls);
            second_subframe -= frame.leading_nulls;
        }
        let excess = bytes.len().saturating_sub(2 * PACKET_ROOM);
        ensure!(
            excess <= frame.null_fill,
            Limit,
            "the frame has {} bytes, and two packets hold {}",
            bytes.len() - frame.null_fill,
            2 * PACKET_ROOM
        );
        bytes.drain(second_subframe - excess..second_subframe);
        Ok(Self { bytes, second_subframe: second_subframe - excess })
    }

    /// The bytes that the packets carry.
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// The one or two packets of Method A.
    pub fn method_a(&self, sdid: u8, duplicate: bool) -> Result<Vec<Packet>> {
        let is_double = self.bytes.len() > PACKET_ROOM;
        let parts = if is_double { &[Part::First, Part::Second][..] } else { &[Part::Whole] };
        let mut packets = Vec::with_capacity(parts.len());
        for (&part, bytes) in parts.iter().zip(self.bytes.chunks(PACKET_ROOM)) {
            let descriptor = Descriptor { version: VERSION, part, duplicate }.byte();
            packets.push(Packet::of_parts(DID, sdid, &[descriptor], bytes)?);
        }
        Ok(packets)
    }

    /// The two packets of Method B, divided at the second subframe where both halves then fit.
    pub fn method_b(&self, sdid: u8) -> Result<[Packet; 2]> {
        let room = PACKET_ROOM + 1;
        let cut = self.second_subframe.clamp(self.bytes.len().saturating_sub(room), room);
        let (first, second) = self.bytes.split_at(cut);
        Ok([Packet::new(DID, sdid, first)?, Packet::new(DID, sdid, second)?])
    }
}
