//! Cuts a byte stream into transport packets.

use mpeg2ts_reader::packet::Packet;

/// Plain packets, those with a timestamp before them, and those with parity bytes after.
const STRIDES: [usize; 3] = [Packet::SIZE, 192, LONGEST_STRIDE];
const LONGEST_STRIDE: usize = 204;

/// Sync bytes in a row that show where packets start.
const SYNCS_TO_LOCK: usize = 3;
const LOOKAHEAD: usize = SYNCS_TO_LOCK * LONGEST_STRIDE;

/// What a [`Splitter`] finds.
pub(crate) enum Piece<'a> {
    /// With its offset.
    Packet(Packet<'a>, u64),
    /// The bytes at this offset are not the packet that should follow.
    LostSync(u64),
}

/// A push parser for packets, which copies only those that straddle two pushes.
#[derive(Default)]
pub(crate) struct Splitter {
    carry: Vec<u8>,
    stride: Option<usize>,
    offset: u64,
}

impl Splitter {
    pub fn push(&mut self, mut bytes: &[u8], mut sink: impl FnMut(Piece<'_>)) {
        while !self.carry.is_empty() && !bytes.is_empty() {
            let wanted = self.stride.map_or(LOOKAHEAD, |stride| stride - self.carry.len());
            let (taken, rest) = bytes.split_at(wanted.min(bytes.len()));
            let mut carry = std::mem::take(&mut self.carry);
            carry.extend_from_slice(taken);
            carry.drain(..self.split(&carry, false, &mut sink));
            self.carry = carry;
            bytes = rest;
        }
        let used = self.split(bytes, false, &mut sink);
        self.carry.extend_from_slice(&bytes[used..]);
    }

    /// Gives up the packets that were waiting for proof of sync.
    pub fn end(&mut self, mut sink: impl FnMut(Piece<'_>)) {
        let carry = std::mem::take(&mut self.carry);
        self.split(&carry, true, &mut sink);
        self.stride = None;
    }

    /// Returns how many bytes were used.
    fn split(&mut self, bytes: &[u8], is_final: bool, sink: &mut impl FnMut(Piece<'_>)) -> usize {
        let mut rest = bytes;
        loop {
            match self.stride {
                Some(stride) if rest.len() < if is_final { Packet::SIZE } else { stride } => break,
                Some(stride) => match Packet::try_new(&rest[..Packet::SIZE]) {
                    Some(packet) => {
                        sink(Piece::Packet(
                            packet,
                            self.offset + (bytes.len() - rest.len()) as u64,
                        ));
                        rest = rest.get(stride..).unwrap_or_default();
                    }
                    None => {
                        sink(Piece::LostSync(self.offset + (bytes.len() - rest.len()) as u64));
                        self.stride = None;
                    }
                },
                None => {
                    rest = &rest[memchr::memchr(Packet::SYNC_BYTE, rest).unwrap_or(rest.len())..];
                    if rest.len() < if is_final { Packet::SIZE } else { LOOKAHEAD } {
                        break;
                    }
                    self.stride = stride_at(rest, SYNCS_TO_LOCK);
                    rest = &rest[usize::from(self.stride.is_none())..];
                }
            }
        }
        self.offset += (bytes.len() - rest.len()) as u64;
        bytes.len() - rest.len()
    }
}

fn stride_at(bytes: &[u8], syncs: usize) -> Option<usize> {
    let repeats = |&stride: &usize| {
        bytes.iter().step_by(stride).take(syncs).all(|&byte| byte == Packet::SYNC_BYTE)
    };
    STRIDES.into_iter().find(repeats)
}

/// Whether `bytes` are one or more packets and nothing else, as in a datagram.
pub(crate) fn is_whole_packets(bytes: &[u8]) -> bool {
    let (packets, rest) = bytes.as_chunks::<{ Packet::SIZE }>();
    !packets.is_empty()
        && rest.is_empty()
        && packets.iter().all(|packet| packet[0] == Packet::SYNC_BYTE)
}

/// Whether a run of packets starts early in `head`.
pub(crate) fn looks_like_transport_stream(head: &[u8]) -> bool {
    const SYNCS: usize = 8;
    let is_all_packets = !head.is_empty() && head.len().is_multiple_of(Packet::SIZE);
    let starts = 0..head.len().saturating_sub(SYNCS * LONGEST_STRIDE).min(8192);
    (is_all_packets && stride_at(head, SYNCS).is_some())
        || starts.into_iter().any(|start| stride_at(&head[start..], SYNCS).is_some())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn packets_are_the_same_however_the_input_is_cut() {
        for stride in STRIDES {
            let packet = |pid| [vec![0x47, 0, pid], vec![0; stride - 3]].concat();
            let mut stream = vec![0x47, 1, 2];
            stream.extend((0..4).flat_map(packet).chain([9; 5]).chain((4..6).flat_map(packet)));
            for size in [1, 7, 188, 500, 10_000] {
                let mut found = Vec::new();
                let mut sink = |piece: Piece<'_>| match piece {
                    Piece::Packet(packet, _) => found.push(Ok(u16::from(packet.pid()))),
                    Piece::LostSync(offset) => found.push(Err(offset as usize)),
                };
                let mut splitter = Splitter::default();
                for piece in stream.chunks(size) {
                    splitter.push(piece, &mut sink);
                }
                splitter.end(&mut sink);
                assert_eq!(found, [Ok(0), Ok(1), Ok(2), Ok(3), Err(3 + 4 * stride), Ok(4), Ok(5)]);
            }
        }
    }
}
