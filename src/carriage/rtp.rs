//! The header of an RTP datagram (RFC 3550, 5.1).

pub(crate) const VERSION: u8 = 2;
pub(crate) const TIMESTAMP_BITS: u32 = 32;

const FIXED_HEADER_BYTES: usize = 12;
const CSRC_BYTES: usize = 4;

// The fields of the first byte.
const VERSION_SHIFT: u32 = 6;
const HAS_EXTENSION: u8 = 0x10;
const CSRC_COUNT_MASK: u8 = 0x0f;

pub(crate) fn recognises(datagram: &[u8]) -> bool {
    datagram.first().is_some_and(|first| first >> VERSION_SHIFT == VERSION)
}

/// What follows the header, if the datagram is RTP and has no header extension.
pub(crate) fn plain_payload(datagram: &[u8]) -> Option<&[u8]> {
    if !recognises(datagram) || datagram[0] & HAS_EXTENSION != 0 {
        return None;
    }
    let sources = usize::from(datagram[0] & CSRC_COUNT_MASK);
    datagram.get(FIXED_HEADER_BYTES + CSRC_BYTES * sources..)
}
