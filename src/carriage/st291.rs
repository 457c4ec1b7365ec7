//! SMPTE ST 291-1 ancillary data packets.

use crate::Result;
use crate::base::bits::Reader;
use crate::base::simd;
use crate::error::{ensure, error};

/// The words before every packet in a video line.
pub(crate) const FLAG: [u16; 3] = [0x000, 0x3ff, 0x3ff];

/// The offset of a packet that may lie anywhere between SAV and EAV (RFC 8331, 2.1).
pub(crate) const ANYWHERE_IN_VANC: u16 = 0xffd;

/// DID, SDID and data count.
pub(crate) const HEADER_WORDS: usize = 3;

/// The field of the frame that a packet lies in.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub enum Field {
    /// The picture is progressive, or the carriage does not say.
    #[default]
    Unspecified,
    /// Field 1.
    First,
    /// Field 2.
    Second,
}

/// Where a packet lies in the raster.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Position {
    /// The line number.
    pub line: u16,
    /// Words between the start of the line and the packet's flag, in the packet's stream.
    pub offset: u16,
    /// Whether the stream is HD's colour-difference one.
    pub chroma: bool,
    /// The field.
    pub field: Field,
}

/// A packet as the 10-bit words it was found with, so that a damaged one can be passed on.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Packet {
    /// Where it lies.
    pub position: Position,
    /// From the DID to the checksum. At least the header is there.
    words: Vec<u16>,
}

impl Packet {
    /// A packet of up to 255 bytes, with parity and checksum.
    pub fn new(did: u8, sdid: u8, data: &[u8]) -> Result<Self> {
        Self::of_parts(did, sdid, &[], data)
    }

    /// As [`Self::new`], with the bytes of `head` and then those of `body`.
    pub(crate) fn of_parts(did: u8, sdid: u8, head: &[u8], body: &[u8]) -> Result<Self> {
        let length = head.len() + body.len();
        let count = u8::try_from(length)
            .map_err(|_| error!(Limit, "{length} bytes do not fit a packet of 255"))?;
        let mut words = Vec::with_capacity(HEADER_WORDS + length + 1);
        words.extend([did, sdid, count].map(with_parity));
        words.extend(head.iter().copied().map(with_parity));
        let body_start = words.len();
        words.resize(HEADER_WORDS + length, 0);
        let sum = simd::widest(
            #[inline(always)]
            || {
                for (word, &byte) in words[body_start..].iter_mut().zip(body) {
                    *word = with_parity(byte);
                }
                checksum(&words)
            },
        );
        words.push(sum);
        Ok(Self { position: Position::default(), words })
    }

    /// The packet with these words from DID to checksum, unless the header is incomplete.
    pub fn from_words(position: Position, words: Vec<u16>) -> Option<Self> {
        (words.len() >= HEADER_WORDS).then_some(Self { position, words })
    }

    /// Reads packed words, as ST 2038 and RFC 8331 hold them.
    pub(crate) fn read(position: Position, reader: &mut Reader<'_>) -> Result<Self> {
        let mut words = Vec::new();
        for name in ["DID", "SDID", "data_count"] {
            words.push(reader.read(name, 10)?);
        }
        for _ in 0..words[2] & 0xff {
            words.push(reader.read("user_data_word", 10)?);
        }
        words.push(reader.read("checksum_word", 10)?);
        Ok(Self { position, words })
    }

    /// The data identifier.
    pub fn did(&self) -> u8 {
        self.words[0] as u8
    }

    /// The secondary data identifier.
    pub fn sdid(&self) -> u8 {
        self.words[1] as u8
    }

    /// The words from the DID to the checksum.
    pub fn words(&self) -> &[u16] {
        &self.words
    }

    /// The words it takes in a line, with its flag.
    pub fn length(&self) -> usize {
        FLAG.len() + self.words.len()
    }

    /// Whether it has as many words as its data count says.
    pub fn is_whole(&self) -> bool {
        self.words.len() == word_count(self.words[2])
    }

    /// The user data as bytes. Fails if the length, a parity bit or the checksum is wrong.
    pub fn data(&self) -> Result<Vec<u8>> {
        let mut data = Vec::new();
        self.read_data(&mut data)?;
        Ok(data)
    }

    /// As [`Self::data`], in place of what `data` holds.
    pub(crate) fn read_data(&self, data: &mut Vec<u8>) -> Result<()> {
        simd::widest(
            #[inline(always)]
            || self.check_and_read(data),
        )
    }

    #[inline(always)]
    fn check_and_read(&self, data: &mut Vec<u8>) -> Result<()> {
        let count = self.words[2] as u8;
        ensure!(self.is_whole(), Truncated, "the packet is cut short of its {count} bytes");
        let body = &self.words[..self.words.len() - 1];
        let found = self.words[self.words.len() - 1];
        if body.iter().fold(0, |wrong, &word| wrong | word ^ with_parity(word as u8)) != 0 {
            let index = body.iter().take_while(|&&word| has_parity(word)).count();
            return Err(error!(Checksum, "word {index} of the packet has wrong parity"));
        }
        let expected = checksum(body);
        ensure!(
            found == expected,
            Checksum,
            "the packet's checksum is {found:#05x}, not {expected:#05x}"
        );
        data.resize(count.into(), 0);
        for (byte, &word) in data.iter_mut().zip(&body[HEADER_WORDS..]) {
            *byte = word as u8;
        }
        Ok(())
    }

    /// Takes the top two bits of the checksum on trust if its low eight are right.
    ///
    /// GStreamer's DeckLink source and MXF demuxer derive those bits differently from ST 291.
    pub(crate) fn forgive_checksum_top_bits(&mut self) {
        if let Some((found, body)) = self.words.split_last_mut()
            && body.len() >= HEADER_WORDS
            && let expected = checksum(body)
            && *found as u8 == expected as u8
        {
            *found = expected;
        }
    }
}

/// The words from DID to checksum of a packet with this data count word.
pub(crate) fn word_count(data_count: u16) -> usize {
    HEADER_WORDS + usize::from(data_count as u8) + 1
}

/// Even parity in bit 8 and its inverse in bit 9. Shifts, so that loops over it vectorise.
#[inline]
pub(crate) fn with_parity(byte: u8) -> u16 {
    let word = u16::from(byte);
    let folded = word ^ word >> 4;
    let folded = folded ^ folded >> 2;
    word | (0x200 - (((folded ^ folded >> 1) & 1) << 8))
}

pub(crate) fn has_parity(word: u16) -> bool {
    word == with_parity(word as u8)
}

/// The nine-bit sum of the words, with the inverse of bit 8 in bit 9.
#[inline]
pub(crate) fn checksum(words: &[u16]) -> u16 {
    let sum = words.iter().fold(0u16, |sum, &word| sum.wrapping_add(word)) & 0x1ff;
    sum | (!sum & 0x100) << 1
}

/// Whether the last of `words` is the checksum of the others.
#[inline]
pub(crate) fn sums_up(words: &[u16]) -> bool {
    words.split_last().is_some_and(|(&last, body)| last == checksum(body))
}

/// Gives the packets that may lie anywhere a word to start at, which ST 2038 needs.
pub(crate) fn settle(packets: &mut [Packet], capacity: usize) -> Result<()> {
    for index in 0..packets.len() {
        if packets[index].position.offset == ANYWHERE_IN_VANC {
            let is_settled = |packet: &&Packet| packet.position.offset != ANYWHERE_IN_VANC;
            let others: Vec<_> = packets.iter().filter(is_settled).cloned().collect();
            place_after(&others, &mut packets[index..=index], capacity)?;
        }
    }
    Ok(())
}

/// Gives `added` the offsets that follow what `others` have in the same lines, each of `capacity`
/// words.
pub(crate) fn place_after(others: &[Packet], added: &mut [Packet], capacity: usize) -> Result<()> {
    /// ST 2038 and RFC 8331 give offsets from here up special meanings; 0xFFE is in HANC.
    const ANYWHERE: [u16; 2] = [ANYWHERE_IN_VANC, 0xfff];
    for index in 0..added.len() {
        let Position { line, chroma, .. } = added[index].position;
        let neighbours = (others.iter().chain(&added[..index]))
            .filter(|other| other.position.line == line && other.position.chroma == chroma);
        let offset = neighbours.fold(0, |end, other| match other.position.offset {
            offset if ANYWHERE.contains(&offset) => end + other.length(),
            offset if usize::from(offset) >= capacity => end,
            offset => end.max(usize::from(offset) + other.length()),
        });
        let needed = offset + added[index].length();
        ensure!(
            needed <= capacity,
            Limit,
            "line {line} would need {needed} words, and has {capacity}"
        );
        added[index].position.offset = offset as u16;
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ErrorKind;

    #[test]
    fn words_are_those_that_gstreamer_writes() {
        let packet = Packet::new(0x45, 1, &[1, 2, 3]).unwrap();
        assert_eq!(packet.words(), [0x145, 0x101, 0x203, 0x101, 0x102, 0x203, 0x24f]);
        assert_eq!(packet.data(), Ok(vec![1, 2, 3]));
    }

    #[test]
    fn every_flipped_bit_is_noticed() {
        let good = Packet::new(0x45, 1, &[1, 2, 3]).unwrap();
        for (word, bit) in (0..7).flat_map(|word| (0..10).map(move |bit| (word, bit))) {
            let mut packet = good.clone();
            packet.words[word] ^= 1 << bit;
            assert!(packet.data().is_err(), "word {word} bit {bit}");
            packet.forgive_checksum_top_bits();
            assert_eq!(packet.data().is_ok(), word == 6 && bit >= 8);
        }
    }

    #[test]
    fn added_packets_follow_the_others_until_the_line_is_full() {
        let packet = Packet::new(0x41, 5, &[0; 93]).unwrap();
        let mut added = [packet.clone(), packet.clone()];
        place_after(std::slice::from_ref(&packet), &mut added, 300).unwrap();
        assert_eq!(added.each_ref().map(|packet| packet.position.offset), [100, 200]);
        assert_eq!(place_after(&[packet], &mut added, 299).unwrap_err().kind(), ErrorKind::Limit);
    }
}
