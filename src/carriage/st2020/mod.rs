//! SMPTE ST 2020: RDD 6 frames in ancillary packets.
//!
//! Method A is ST 2020-2. Method B (ST 2020-3) is the form that bmx writes and AS-11 files hold.

mod descriptor;
mod mapping;
mod receiver;
mod rewriter;
#[cfg(test)]
pub(crate) mod tests;

use std::fmt;

pub use mapping::Mapped;
pub(crate) use mapping::PACKET_ROOM;
pub use receiver::{Event, Received, Receiver};
pub(crate) use rewriter::{Meeting, Rewriter};

/// The data identifier of audio metadata packets.
pub const DID: u8 = 0x45;

/// A way to map frames into packets.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash, serde::Serialize)]
pub enum Method {
    /// A whole frame behind a descriptor, in one packet or two, in field 1.
    #[default]
    A,
    /// The serial bytes alone, one subframe to a packet and one packet to a field.
    B,
}

impl Method {
    /// The method that a packet's data shows when it is taken alone.
    pub(crate) fn of(data: &[u8]) -> Self {
        match data.first().copied().and_then(descriptor::Descriptor::parse) {
            Some(descriptor) if descriptor.version == descriptor::VERSION => Self::A,
            _ => Self::B,
        }
    }
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Method {self:?}")
    }
}

/// Whether a packet's data is marked as one of the two packets of a Method A frame.
pub(crate) fn is_half_of_a_pair(data: &[u8]) -> bool {
    let descriptor = data.first().copied().and_then(descriptor::Descriptor::parse);
    descriptor.is_some_and(|descriptor| descriptor.part != descriptor::Part::Whole)
}

/// The embedded audio channels, from 1, of the first pair of the programme that an SDID describes.
///
/// SDID 1 is tied to no pair, and only 2 to 9 are assigned to one.
pub fn audio_pair(sdid: u8) -> Option<(u8, u8)> {
    (2..=9).contains(&sdid).then(|| (2 * sdid - 3, 2 * sdid - 2))
}

/// The channel, from 0, at which the audio of an SDID starts. It is the first if that does not say.
pub(crate) fn first_channel(sdid: u8) -> usize {
    audio_pair(sdid).map_or(0, |(first, _)| usize::from(first) - 1)
}
