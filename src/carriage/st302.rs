//! SMPTE ST 302: AES3 audio in a transport stream, bit for bit.

use super::packing::Packing;
use super::pcm::Layout;
use crate::Result;
use crate::error::{ensure, error};

pub(crate) const HEADER_BYTES: usize = 4;
/// The format identifier in the registration descriptor.
pub(crate) const REGISTRATION: &[u8] = b"BSSD";

/// What the payload of each PES packet starts with.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Header {
    /// The bytes of the samples after it.
    pub size: usize,
    pub packing: Packing,
}

impl Header {
    pub fn read(payload: &[u8]) -> Result<Self> {
        let &[high, low, third, fourth] = payload
            .first_chunk::<HEADER_BYTES>()
            .ok_or_else(|| error!(Truncated, "an ST 302 packet has no header"))?;
        let size = usize::from(u16::from_be_bytes([high, low]));
        let channels = 2 + 2 * usize::from(third >> 6);
        let bits = 16 + 4 * usize::from(fourth >> 4 & 0b11);
        ensure!(bits <= 24, Malformed, "an ST 302 packet has the reserved word size");
        let packing = Packing::St302 { channels, bits };
        ensure!(
            size.is_multiple_of(packing.frame_bytes()),
            Malformed,
            "an ST 302 packet has {size} bytes, which are not whole samples of {channels} channels"
        );
        Ok(Self { size, packing })
    }

    /// That of the unpacked samples.
    pub fn layout(self) -> Layout {
        Layout {
            encoding: self.packing.encoding(),
            is_big_endian: false,
            channels: self.packing.channels(),
        }
    }

    pub fn samples(self) -> usize {
        self.size / self.packing.frame_bytes()
    }

    /// The samples of the `payload` that starts with this header.
    pub fn unpack(self, payload: &[u8]) -> Result<Vec<u8>> {
        let stored = payload.get(HEADER_BYTES..HEADER_BYTES + self.size);
        let stored = stored.ok_or_else(|| error!(Truncated, "an ST 302 packet is cut off"))?;
        let mut samples = vec![0; self.samples() * self.layout().frame_bytes()];
        self.packing.unpack(stored, self.layout(), 0, &mut samples);
        Ok(samples)
    }
}
