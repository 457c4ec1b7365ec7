//! SMPTE ST 436 elements: the ancillary packets of one frame in an MXF file.

use super::packing::WordPacking;
use super::st291::{self, Field, HEADER_WORDS, Packet, Position};
use crate::Result;
use crate::base::bits::Reader;
use crate::error::ensure;

// The low half of the wrapping type says which field a packet is in.
const FIELD_MASK: u8 = 0x0f;
const FIRST_FIELD: u8 = 2;
const SECOND_FIELD: u8 = 3;
const TEN_BIT_CODINGS: std::ops::RangeInclusive<u8> = 7..=9;

/// The key of the one track of ancillary data in a file.
const KEY: [u8; 16] = [6, 0x0e, 0x2b, 0x34, 1, 2, 1, 1, 0x0d, 1, 3, 1, 0x17, 1, 2, 1];
/// The most that a frame's ancillary data may take. All the blanking of an HD frame is a fifth.
const MAX_ELEMENT: u64 = 1 << 20;

pub(crate) fn check_length(length: u64) -> Result<()> {
    ensure!(length <= MAX_ELEMENT, Limit, "an element has {length} bytes, over {MAX_ELEMENT}");
    Ok(())
}

/// The element, with its key and its length, for the packets of one frame.
pub(crate) fn write(packets: &[Packet]) -> Result<Vec<u8>> {
    /// VANC of a whole frame, and 8-bit luma, as AS-11 asks.
    const WRAPPING_AND_CODING: [u8; 2] = [1, 4];
    /// A BER length of three more bytes, as MXF writers use.
    const LONG_LENGTH: u32 = 0x83 << 24;
    let mut value = (packets.len() as u16).to_be_bytes().to_vec();
    for packet in packets {
        let data = packet.data()?;
        let mut samples = [&[packet.did(), packet.sdid(), data.len() as u8], &data[..]].concat();
        value.extend(
            [
                packet.position.line.to_be_bytes(),
                WRAPPING_AND_CODING,
                (samples.len() as u16).to_be_bytes(),
            ]
            .as_flattened(),
        );
        samples.resize(samples.len().next_multiple_of(4), 0);
        value.extend([samples.len() as u32, 1].map(u32::to_be_bytes).as_flattened());
        value.extend(samples);
    }
    Ok([&KEY[..], &(LONG_LENGTH | value.len() as u32).to_be_bytes(), &value].concat())
}

/// A packet, and how the element stores it.
pub(crate) struct Entry {
    pub packet: Packet,
    /// Where in the value its words start.
    pub start: usize,
    pub packing: WordPacking,
}

/// Appends the packets of an element's value, as far as it can be read.
pub(crate) fn read(value: &[u8], entries: &mut Vec<Entry>) -> Result<()> {
    let mut reader = Reader::new(value);
    for _ in 0..reader.read::<u16>("number of ANC packets", 16)? {
        let line = reader.read("line number", 16)?;
        let field = match reader.read::<u8>("wrapping type", 8)? & FIELD_MASK {
            FIRST_FIELD => Field::First,
            SECOND_FIELD => Field::Second,
            _ => Field::Unspecified,
        };
        let coding: u8 = reader.read("sample coding", 8)?;
        let count: usize = reader.read("sample count", 16)?;
        let length: usize = reader.read("array length", 32)?;
        reader.skip("array item size", 32)?;
        let (_, rest) = reader.clone().rest();
        reader.skip("payload", length.saturating_mul(8))?;

        let position = Position { line, offset: 0, chroma: coding % 3 == 2, field };
        let words = samples(coding, &rest[..length], count)
            .map_err(|error| error.at(format_args!("line {line}")))?;
        let start = value.len() - rest.len();
        let packing = if TEN_BIT_CODINGS.contains(&coding) {
            WordPacking::Triples { count: count.min(length / 4 * 3) }
        } else {
            WordPacking::Bytes { count: count.min(length) }
        };
        entries.extend(Packet::from_words(position, words).map(|packet| Entry {
            packet,
            start,
            packing,
        }));
    }
    Ok(())
}

/// The words from DID to checksum. The checksum is optional in the file.
fn samples(coding: u8, payload: &[u8], count: usize) -> Result<Vec<u16>> {
    ensure!(
        (4..=12).contains(&coding),
        Unsupported,
        "sample coding {coding} is not one for packets"
    );
    let is_ten_bit = TEN_BIT_CODINGS.contains(&coding);
    let mut words: Vec<u16> = if is_ten_bit {
        let triples = payload.as_chunks().0.iter().map(|word| u32::from_be_bytes(*word));
        let words =
            triples.flat_map(|word| [22, 12, 2].map(|shift| (word >> shift & 0x3ff) as u16));
        words.take(count).collect()
    } else {
        payload.iter().copied().map(st291::with_parity).take(count).collect()
    };
    ensure!(words.len() >= HEADER_WORDS, Truncated, "a packet has no header");
    let whole = st291::word_count(words[2]);
    words.truncate(if is_ten_bit { whole } else { whole - 1 });
    if words.len() == whole - 1 {
        words.push(st291::checksum(&words));
    }
    // These codings say that the writer saw a parity error.
    if coding >= 10 {
        words[0] ^= 0x200;
    }
    Ok(words)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn data(coding: u8, count: u8, payload: &[u8]) -> Result<Vec<u8>> {
        let header = [0, 1, 0, 9, 1, coding, 0, count, 0, 0, 0, payload.len() as u8, 0, 0, 0, 1];
        let mut packets = Vec::new();
        read(&[&header, payload].concat(), &mut packets)?;
        packets[0].packet.data()
    }

    #[test]
    fn each_sample_coding_gives_the_packet() {
        let eight_bit = [0x45, 1, 3, 1, 2, 3, 0, 0];
        let ten_bit =
            [0x145 << 22 | 0x101 << 12 | 0x203 << 2, 0x101 << 22 | 0x102 << 12 | 0x203 << 2];
        assert_eq!(data(4, 6, &eight_bit), Ok(vec![1, 2, 3]));
        assert_eq!(data(7, 6, ten_bit.map(u32::to_be_bytes).as_flattened()), Ok(vec![1, 2, 3]));
        assert!(data(10, 6, &eight_bit).is_err());
        assert!(data(4, 5, &eight_bit).is_err());
    }
}
