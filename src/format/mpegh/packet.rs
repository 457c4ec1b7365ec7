//! MHAS packets: a header of type, label and length, and then the payload.

use crate::Result;
use crate::base::bits::{Reader, Traced, Writer};
use crate::error::{ensure, error};

pub const SYNC: [u8; 3] = [0xc0, 0x01, 0xa5];
pub const MAX_PAYLOAD: usize = 128 << 10;

/// The packet types that mean something here.
pub mod kind {
    pub const CONFIG: u16 = 1;
    pub const FRAME: u16 = 2;
    pub const SCENE: u16 = 3;
    pub const SYNC: u16 = 6;
    pub const CRC16: u16 = 9;
    pub const CRC32: u16 = 10;
    pub const USER_INTERACTION: u16 = 12;
    pub const TRUNCATION: u16 = 17;
    pub const LOUDNESS: u16 = 22;
    pub const FRAME_LENGTH: u16 = 129;
}

/// The widths of an escaped value's parts. A part of all ones is added to the next.
type Escapes = [u32; 3];

const WIDTHS: [Escapes; 3] = [[3, 8, 8], [2, 8, 32], [11, 24, 24]];

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Header {
    pub kind: u16,
    pub label: u64,
    pub length: usize,
    /// The bytes of the header itself.
    pub size: usize,
}

impl Header {
    /// The header that `bytes` start with, if they hold all of it.
    #[inline]
    pub fn read(bytes: &[u8]) -> Option<Self> {
        let word = u16::from_be_bytes(*bytes.first_chunk()?);
        // Three bits of type, two of label and eleven of length. All ones escapes to a longer field.
        match (word >> 13, word >> 11 & 3, word & 0x7ff) {
            (kind @ ..7, label @ ..3, length @ ..0x7ff) => {
                Some(Self { kind, label: label.into(), length: length.into(), size: 2 })
            }
            _ => {
                let mut reader = Reader::new(bytes);
                let [kind, label, length] =
                    WIDTHS.map(|widths| escaped(&mut reader, "header", widths).ok());
                let size = bytes.len() - reader.remaining() / 8;
                Some(Self { kind: kind? as u16, label: label?, length: length? as usize, size })
            }
        }
    }

    pub fn total(self) -> usize {
        self.size + self.length
    }

    /// 0 for the main stream and for packets of no stream, and from 1 for auxiliary streams.
    pub fn stream(self) -> u64 {
        stream_of(self.label)
    }

    pub fn check(self) -> Result<()> {
        let Self { kind, label, length, .. } = self;
        ensure!(length <= MAX_PAYLOAD, Limit, "a packet claims {length} bytes, over {MAX_PAYLOAD}");
        ensure!(
            label != 0 || !matches!(kind, kind::CONFIG..=kind::SCENE),
            Malformed,
            "a packet of type {kind} has label 0"
        );
        ensure!(
            kind != kind::SYNC || (label, length) == (0, 1),
            Malformed,
            "a sync packet is damaged"
        );
        Ok(())
    }
}

pub fn stream_of(label: u64) -> u64 {
    label.saturating_sub(1) / 16
}

#[derive(Debug, Clone, Copy)]
pub struct Packet<'a> {
    pub header: Header,
    /// The whole packet, with its header.
    pub bytes: &'a [u8],
}

impl<'a> Packet<'a> {
    pub fn payload(&self) -> &'a [u8] {
        &self.bytes[self.header.size..]
    }

    /// Checks the value in this packet, if it is a CRC packet, against the one after it.
    pub fn check_crc_of(&self, next: &Self) -> Result<()> {
        static CRC16: crc::Crc<u16> =
            crc::Crc::<u16>::new(&crc::Algorithm { poly: 0x8021, ..crc::CRC_16_IBM_3740 });
        // No stream or decoder confirms how CRC32 is meant, so it is not held against anyone.
        let holds = self.header.kind != kind::CRC16
            || self.payload() == CRC16.checksum(next.payload()).to_be_bytes();
        ensure!(holds, Checksum, "a packet of type {} fails its CRC", next.header.kind);
        Ok(())
    }
}

/// The packets of `bytes`, up to the first fault.
pub fn packets(mut bytes: &[u8]) -> impl Iterator<Item = Result<Packet<'_>>> {
    std::iter::from_fn(move || {
        let all = Some(std::mem::take(&mut bytes)).filter(|all| !all.is_empty())?;
        let Some(header) = Header::read(all).filter(|header| header.total() <= all.len()) else {
            return Some(Err(error!(Truncated, "a packet runs past its access unit")));
        };
        Some(header.check().map(|()| {
            bytes = &all[header.total()..];
            Packet { header, bytes: &all[..header.total()] }
        }))
    })
}

pub fn append(kind: u16, label: u64, payload: &[u8], output: &mut Vec<u8>) {
    let mut writer = Writer::after(std::mem::take(output));
    for (mut value, widths) in [kind.into(), label, payload.len() as u64].into_iter().zip(WIDTHS) {
        for width in widths {
            let ones = (1 << width) - 1;
            let part = value.min((1 << width) - 1);
            writer.put(width, part);
            value -= part;
            if part < ones {
                break;
            }
        }
    }
    *output = writer.finish();
    output.extend(payload);
}

/// Makes an access unit of a bare frame from MP4. With `config` it is a random access point.
pub fn wrap_frame(config: Option<&[u8]>, frame: &[u8]) -> Vec<u8> {
    let mut unit = Vec::new();
    if let Some(config) = config {
        unit.extend(SYNC);
        append(kind::CONFIG, 1, config, &mut unit);
    }
    append(kind::FRAME, 1, frame, &mut unit);
    unit
}

fn escaped(reader: &mut Reader<'_>, name: &'static str, widths: Escapes) -> Result<u64> {
    let mut value = 0;
    for width in widths {
        let part: u64 = reader.read(name, width)?;
        value += part;
        if part != (1 << width) - 1 {
            break;
        }
    }
    Ok(value)
}

impl Traced<'_> {
    pub(super) fn read_escaped(&mut self, name: &'static str, widths: Escapes) -> Result<usize> {
        let value = escaped(&mut self.reader, name, widths)?;
        self.note(name, value);
        Ok(value as usize)
    }

    /// Reads fields that only a listing needs.
    pub(super) fn pass(&mut self, fields: &[(&'static str, u32)]) -> Result<()> {
        for &(name, width) in fields {
            self.read::<u64>(name, width)?;
        }
        Ok(())
    }

    /// Reads `flag`, and passes over `fields` if it is set.
    pub(super) fn pass_if(
        &mut self,
        flag: &'static str,
        fields: &[(&'static str, u32)],
    ) -> Result<()> {
        self.read_if(flag, |r| r.pass(fields)).map(drop)
    }

    /// Reads a count, adds `least` to it, and reads that many entries.
    pub(super) fn counted<T>(
        &mut self,
        (count, width, least): (&'static str, u32, usize),
        name: &str,
        body: impl FnMut(&mut Self) -> Result<T>,
    ) -> Result<Vec<T>> {
        let count = self.read::<usize>(count, width)? + least;
        self.repeat(name, count, body)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn the_sync_packet_is_the_sync_word_of_2_19_2() {
        let mut bytes = Vec::new();
        append(kind::SYNC, 0, &[0xa5], &mut bytes);
        assert_eq!(bytes, SYNC);
    }

    proptest! {
        #![proptest_config(crate::testing::seeded())]

        #[test]
        fn a_header_reads_back(kind in 0..=517u16, label in 0..600u64, length in 2040..2060usize) {
            let mut bytes = Vec::new();
            append(kind, label, &vec![0; length], &mut bytes);
            let size = bytes.len() - length;
            prop_assert_eq!(Header::read(&bytes), Some(Header { kind, label, length, size }));
            prop_assert_eq!(Header::read(&bytes[..size - 1]), None);
        }
    }
}
