//! Audio in RTP: PCM (SMPTE ST 2110-30) and AES3 (ST 2110-31), which has a byte of flags before each sample.

use std::fmt;

use super::packing::Packing;
use super::pcm::{Encoding, Layout};
use super::rtp::Packet;
use super::st2110_31::FRAME_START;
use crate::base::time::SAMPLE_RATE;

/// The two highest bits of AM824's flags are zero.
const UNUSED_FLAGS: u8 = 0xc0;

/// More than fit a jumbo frame at the shortest packet time.
pub(super) const MAX_CHANNELS: usize = 1024;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Coding {
    L16,
    L24,
    Am824,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Format {
    pub coding: Coding,
    pub channels: usize,
    pub rate: u32,
}

impl Format {
    /// Works the format out from two packets in a row. Nothing in them says the rate, so that is taken as 48 kHz.
    pub fn of(packet: &Packet<'_>, next: &Packet<'_>) -> Option<Self> {
        let (payload, samples) =
            (packet.payload, next.timestamp.wrapping_sub(packet.timestamp) as usize);
        let frame_bytes = payload
            .len()
            .checked_div(samples)
            .filter(|&size| size > 0 && size * samples == payload.len())?;
        let flags = || payload.iter().step_by(4);
        let may_have_flags =
            frame_bytes.is_multiple_of(4) && flags().all(|flags| flags & UNUSED_FLAGS == 0);
        let has_flags = may_have_flags && flags().step_by(2).all(|flags| flags & FRAME_START != 0);
        let (coding, size) = match frame_bytes {
            _ if has_flags => (Coding::Am824, 4),
            _ if frame_bytes.is_multiple_of(3) => (Coding::L24, 3),
            _ if may_have_flags && frame_bytes.is_multiple_of(8) => (Coding::Am824, 4),
            _ if frame_bytes.is_multiple_of(2) => (Coding::L16, 2),
            _ => return None,
        };
        Some(Self { coding, channels: frame_bytes / size, rate: SAMPLE_RATE })
            .filter(|format| format.channels <= MAX_CHANNELS)
    }

    pub fn packing(self) -> Packing {
        let encoding = match self.coding {
            Coding::L16 => Encoding::S16,
            Coding::L24 => Encoding::S24,
            Coding::Am824 => Encoding::S24In32,
        };
        Packing::Plain(Layout { encoding, is_big_endian: true, channels: self.channels })
    }

    /// That of the samples once they are unpacked.
    pub fn layout(self) -> Layout {
        Layout {
            encoding: self.packing().encoding(),
            is_big_endian: false,
            channels: self.channels,
        }
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = match self.coding {
            Coding::L16 => "L16 (ST 2110-30)",
            Coding::L24 => "L24 (ST 2110-30)",
            Coding::Am824 => "AM824 (ST 2110-31)",
        };
        write!(
            f,
            "{} of {name} at {} Hz",
            crate::base::text::counted(self.channels, "channel"),
            self.rate
        )
    }
}
