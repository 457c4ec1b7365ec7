//! Ancillary packets in RTP (RFC 8331, SMPTE ST 2110-40).

use super::rtp;
use super::st291::{self, Field, Packet, Position};
use crate::Result;
use crate::base::bits::Reader;
use crate::error::ensure;

/// In the first word of an RTP header extension: the number of words that follow.
const EXTENSION_LENGTH_MASK: usize = 0xffff;

// The values of the F bits.
const FIRST_FIELD: u8 = 0b10;
const SECOND_FIELD: u8 = 0b11;

/// One datagram.
pub(crate) struct Datagram {
    pub timestamp: u32,
    pub packets: Vec<Packet>,
}

/// Reads an RTP datagram. Other payload formats fail, since their lengths and parity do not add up.
pub(crate) fn read(datagram: &[u8]) -> Result<Datagram> {
    let mut reader = Reader::new(datagram);
    ensure!(reader.read::<u8>("version", 2)? == rtp::VERSION, Unsupported, "not RTP");
    reader.skip("padding", 1)?;
    let has_extension = reader.read("extension", 1)?;
    let sources: usize = reader.read("CSRC count", 4)?;
    reader.skip("marker, payload type and sequence number", 24)?;
    let timestamp = reader.read("timestamp", 32)?;
    reader.skip("SSRC and CSRC", 32 * (1 + sources))?;
    if has_extension {
        let words = reader.read::<usize>("header extension", 32)? & EXTENSION_LENGTH_MASK;
        reader.skip("header extension", 32 * words)?;
    }

    reader.skip("Extended Sequence Number", 16)?;
    let length: usize = reader.read("Length", 16)?;
    let count: u8 = reader.read("ANC_Count", 8)?;
    let field = match reader.read::<u8>("F", 2)? {
        FIRST_FIELD => Field::First,
        SECOND_FIELD => Field::Second,
        _ => Field::Unspecified,
    };
    ensure!(reader.read::<u32>("reserved", 22)? == 0, Malformed, "reserved bits are set");
    let payload = reader.remaining();
    let packet = |_| {
        let chroma = reader.read("C", 1)?;
        let line = reader.read("Line_Number", 11)?;
        let offset = reader.read("Horizontal_Offset", 12)?;
        reader.skip("S and StreamNum", 8)?;
        let packet = Packet::read(Position { line, offset, chroma, field }, &mut reader)?;
        ensure!(st291::has_parity(packet.words()[2]), Checksum, "Data_Count has wrong parity");
        reader.skip("word_align", (payload - reader.remaining()).wrapping_neg() % 32)?;
        Ok(packet)
    };
    let packets = (0..count).map(packet).collect::<Result<_>>()?;
    ensure!(
        payload - reader.remaining() == 8 * length,
        Malformed,
        "Length disagrees with ANC_Count"
    );
    Ok(Datagram { timestamp, packets })
}
