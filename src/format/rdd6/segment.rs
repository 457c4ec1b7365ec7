//! Data segments: an id, a size, a payload and a checksum (5.1.2).

use super::{
    Ac3Timecode, Bsi, DolbyDigitalComplete, DolbyDigitalEssential, DolbyEComplete, DolbyEEssential,
};
use crate::Result;
use crate::base::bits::{Code, Fields, Listing, Reader, Syntax, Writer};
use crate::base::time::Timecode;
use crate::error::ensure;
use crate::format::ac3::DataRate;

/// A size of 0 on the wire means this many bytes.
pub(super) const MAX_PAYLOAD: usize = 256;

/// What a data segment holds (table 5-6).
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Payload {
    /// Segment 1.
    DolbyEComplete(DolbyEComplete),
    /// Segment 2.
    DolbyEEssential(DolbyEEssential),
    /// Segment 3 or 5.
    DolbyDigitalComplete(DolbyDigitalComplete),
    /// Segment 4 or 6.
    DolbyDigitalEssential {
        /// Whether it is segment 4.
        extended_bsi: bool,
        /// The fields, which are the same in both.
        program: DolbyDigitalEssential,
    },
    /// A segment with this id whose bytes are not understood.
    Unknown(u8),
}

impl Payload {
    /// The payload of segment `id` before any field is read.
    pub(super) fn blank(id: u8) -> Self {
        match id {
            1 => Self::DolbyEComplete(DolbyEComplete::default()),
            2 => Self::DolbyEEssential(DolbyEEssential::default()),
            3 => Self::DolbyDigitalComplete(DolbyDigitalComplete::default()),
            5 => {
                let mut program = DolbyDigitalComplete::default();
                program.bsi = Bsi::Timecode(Ac3Timecode::default());
                program.essential.data_rate = DataRate::from_code(0);
                Self::DolbyDigitalComplete(program)
            }
            4 | 6 => {
                Self::DolbyDigitalEssential { extended_bsi: id == 4, program: Default::default() }
            }
            _ => Self::Unknown(id),
        }
    }

    /// `data_segment_id`.
    pub fn id(&self) -> u8 {
        match self {
            Self::DolbyEComplete(_) => 1,
            Self::DolbyEEssential(_) => 2,
            Self::DolbyDigitalComplete(program) if program.bsi.is_extended() => 3,
            Self::DolbyDigitalEssential { extended_bsi: true, .. } => 4,
            Self::DolbyDigitalComplete(_) => 5,
            Self::DolbyDigitalEssential { .. } => 6,
            Self::Unknown(id) => *id,
        }
    }

    /// The fields that segments 1 and 2 share.
    pub(super) fn dolby_e(&self) -> Option<&DolbyEEssential> {
        match self {
            Self::DolbyEComplete(DolbyEComplete { essential, .. })
            | Self::DolbyEEssential(essential) => Some(essential),
            _ => None,
        }
    }

    pub(super) fn dolby_e_mut(&mut self) -> Option<&mut DolbyEEssential> {
        match self {
            Self::DolbyEComplete(DolbyEComplete { essential, .. })
            | Self::DolbyEEssential(essential) => Some(essential),
            _ => None,
        }
    }

    /// The fields that segments 3 to 6 share.
    pub(crate) fn dolby_digital(&self) -> Option<&DolbyDigitalEssential> {
        match self {
            Self::DolbyDigitalComplete(complete) => Some(&complete.essential),
            Self::DolbyDigitalEssential { program, .. } => Some(program),
            _ => None,
        }
    }

    /// Whether it has room for a timecode, as segments 1 and 5 have.
    pub(crate) fn has_timecode(&self) -> bool {
        match self {
            Self::DolbyEComplete(_) => true,
            Self::DolbyDigitalComplete(program) => !program.bsi.is_extended(),
            _ => false,
        }
    }

    pub(super) fn set_timecode(&mut self, address: Timecode) {
        match self {
            Self::DolbyEComplete(complete) => complete.timecode.set_address(address),
            Self::DolbyDigitalComplete(DolbyDigitalComplete {
                bsi: Bsi::Timecode(timecode),
                ..
            }) => timecode.set_address(address),
            _ => {}
        }
    }

    pub(super) fn syntax(&mut self, s: &mut impl Syntax) -> Result<()> {
        match self {
            Self::DolbyEComplete(fields) => fields.syntax(s),
            Self::DolbyEEssential(fields) => fields.syntax(s),
            Self::DolbyDigitalComplete(fields) => fields.syntax(s),
            Self::DolbyDigitalEssential { program, .. } => program.syntax(s),
            Self::Unknown(_) => Ok(()),
        }
    }
}

/// A data segment.
#[derive(Debug, Clone, Eq)]
pub struct Segment {
    /// The fields.
    pub payload: Payload,
    /// `data_segment_unused_bits`, which should be zero.
    pub(super) unused_bits: u8,
    /// Bytes after the known fields: all of them, if the payload is unknown.
    pub surplus: Vec<u8>,
}

impl PartialEq for Segment {
    fn eq(&self, other: &Self) -> bool {
        let Self { payload, unused_bits, surplus } = self;
        // With AVX-512, `memcmp` takes longer over two empty vectors than all the rest does.
        let has_same_surplus =
            surplus.is_empty() && other.surplus.is_empty() || *surplus == other.surplus;
        *payload == other.payload && *unused_bits == other.unused_bits && has_same_surplus
    }
}

impl From<Payload> for Segment {
    fn from(payload: Payload) -> Self {
        Self { payload, unused_bits: 0, surplus: Vec::new() }
    }
}

impl Segment {
    /// Decodes a payload. One that does not have its id's syntax is kept as unknown.
    pub(super) fn decode(id: u8, bytes: &[u8]) -> Self {
        let mut payload = Payload::blank(id);
        let mut reader = Reader::new(bytes);
        if payload.syntax(&mut reader).is_err() {
            payload = Payload::Unknown(id);
            reader = Reader::new(bytes);
        }
        let (unused_bits, surplus) = reader.rest();
        Self { payload, unused_bits, surplus: surplus.to_vec() }
    }

    /// The bytes between size and checksum, after `output`.
    pub(super) fn append_payload(&self, output: Vec<u8>) -> Result<Vec<u8>> {
        let mut writer = Writer::after(output);
        { self.payload }.syntax(&mut writer)?;
        writer.put(writer.to_boundary(), self.unused_bits.into());
        let mut output = writer.finish();
        output.extend(&self.surplus);
        Ok(output)
    }

    /// Appends the whole segment.
    pub(super) fn append(&self, output: &mut Vec<u8>) -> Result<()> {
        let id = self.payload.id();
        ensure!(id != 0, Malformed, "segment id 0 would end the subframe");
        let size_at = output.len() + 1;
        output.extend([id, 0]);
        *output = self.append_payload(std::mem::take(output))?;
        let size = output.len() - size_at - 1;
        ensure!(
            (1..=MAX_PAYLOAD).contains(&size),
            Limit,
            "segment {id} has {size} bytes; it must have 1 to {MAX_PAYLOAD}"
        );
        output[size_at] = size as u8;
        output.push(checksum(&output[size_at..]));
        Ok(())
    }

    /// Every raw code, from the id to the checksum.
    pub(super) fn list(&self, listing: &mut Listing) -> Result<()> {
        let mut bytes = Vec::new();
        self.append(&mut bytes)?;
        listing.note("data_segment_id", bytes[0]);
        listing.note("data_segment_size", bytes[1]);
        listing.fields.extend(self.payload_fields()?);
        if self.unused_bits != 0 {
            listing.note("data_segment_unused_bits", self.unused_bits);
        }
        if !self.surplus.is_empty() {
            listing.note("payload", hex::encode(&self.surplus));
        }
        listing.note("data_segment_checksum", bytes[bytes.len() - 1]);
        Ok(())
    }

    pub(super) fn payload_fields(&self) -> Result<Fields> {
        Listing::of(|listing| { self.payload }.syntax(listing))
    }
}

/// The bytes of a segment, from its id to its checksum.
#[derive(Clone, Copy)]
pub(super) struct RawSegment<'a>(pub &'a [u8]);

impl<'a> RawSegment<'a> {
    /// The bytes of the segment that has this `data_segment_size`.
    pub fn length(size: u8) -> usize {
        const ID_SIZE_AND_CHECKSUM: usize = 3;
        ID_SIZE_AND_CHECKSUM + if size == 0 { MAX_PAYLOAD } else { size.into() }
    }

    /// Fails if the checksum is wrong.
    pub fn payload(self) -> Result<&'a [u8]> {
        let id = self.0[0];
        let last = self.0.len() - 1;
        let found = self.0[last];
        let expected = checksum(&self.0[1..last]);
        ensure!(
            found == expected,
            Checksum,
            "segment {id} has checksum {found:#04x}, not {expected:#04x}"
        );
        Ok(self.unchecked_payload())
    }

    pub fn unchecked_payload(self) -> &'a [u8] {
        &self.0[2..self.0.len() - 1]
    }

    pub fn id_and_size(self) -> [u8; 2] {
        [self.0[0], self.0[1]]
    }

    /// Appends this segment 1 with the opening of `fields`, whose configuration is its own.
    pub fn append_with_opening(
        self,
        mut fields: DolbyEComplete,
        output: &mut Vec<u8>,
    ) -> Result<()> {
        let size_at = output.len() + 1;
        output.extend(self.id_and_size());
        let mut writer = Writer::after(std::mem::take(output));
        let start = writer.length();
        fields.opening_syntax(&mut writer)?;
        let mut rest = Reader::new(self.unchecked_payload());
        rest.skip("the opening", writer.length() - start)?;
        let (bits, bytes) = rest.rest();
        writer.put(writer.to_boundary(), bits.into());
        *output = writer.finish();
        output.extend_from_slice(bytes);
        output.push(checksum(&output[size_at..]));
        Ok(())
    }

    /// Fails if the checksum is wrong.
    pub fn decode(self) -> Result<Segment> {
        Ok(Segment::decode(self.0[0], self.payload()?))
    }
}

/// The checksum of a size byte and the payload after it.
pub(super) fn checksum(bytes: &[u8]) -> u8 {
    bytes.iter().fold(0u8, |sum, &byte| sum.wrapping_sub(byte))
}
