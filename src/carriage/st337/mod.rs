//! SMPTE ST 337: data in the samples of PCM audio.
//!
//! A burst is four words of preamble, Pa to Pd, and then its payload. Words of 16, 20 or 24 bits
//! sit at the top of the samples of one channel, or of a pair in turn.

pub(crate) mod ac3;
pub(crate) mod dolby_e;
mod lane_reader;
pub(crate) mod pmd;
pub(crate) mod sadm;
mod scanner;
#[cfg(test)]
mod tests;
mod writer;

use std::fmt;
use std::ops::Range;

pub(crate) use lane_reader::{Found, FoundFrames, LaneReader};
pub use scanner::{Scanner, Wanted};
pub(crate) use writer::Outgoing;

/// Pa and Pb for each word size.
const SYNC_WORDS: [(u32, [u32; 2]); 3] =
    [(16, [0xf872, 0x4e1f]), (20, [0x6_f872, 0x5_4e1f]), (24, [0x96_f872, 0xa5_4e1f])];

pub(crate) const PREAMBLE_WORDS: usize = 4;

/// The samples at the start of a frame that are left free of bursts, for switching.
pub(crate) const GUARD_BAND: u64 = 32;

/// The samples in a frame at 23.98 fps.
pub(crate) const LONGEST_FRAME: u64 = 2002;

/// The values of `data_type` that are read.
pub mod data_type {
    /// Nothing.
    pub const NULL: u8 = 0;
    /// AC-3.
    pub const AC3: u8 = 1;
    /// E-AC-3.
    pub const EAC3: u8 = 16;
    /// E-AC-3 as IEC 61937 has it, with its length in bytes.
    pub const CONSUMER_EAC3: u8 = 21;
    /// KLV, which PMD is.
    pub const KLV: u8 = 27;
    /// Dolby E.
    pub const DOLBY_E: u8 = 28;
    /// A type given by the first word of the payload.
    pub const EXTENDED: u8 = 31;
}

/// How many channels a burst takes.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Mode {
    /// Two, word by word in turn: frame mode.
    Pair,
    /// One: subframe mode.
    Single,
}

/// The channel or pair that bursts travel on.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Serialize)]
pub struct Lane {
    /// The first channel, from 0.
    pub channel: usize,
    /// Whether there is a second.
    pub mode: Mode,
}

impl Lane {
    /// The channels.
    pub fn channels(self) -> Range<usize> {
        self.channel..self.channel + self.width()
    }

    /// The words in one sample.
    pub(crate) fn width(self) -> usize {
        if self.mode == Mode::Pair { 2 } else { 1 }
    }
}

impl fmt::Display for Lane {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.mode {
            Mode::Pair => write!(f, "channels {}+{} (from 0)", self.channel, self.channel + 1),
            Mode::Single => write!(f, "channel {} (from 0)", self.channel),
        }
    }
}

/// A burst that a [`Scanner`] has found.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Burst {
    /// Where it travels.
    pub lane: Lane,
    /// The sample of its Pa.
    pub sample: u64,
    /// 16, 20 or 24.
    pub word_bits: u32,
    /// The top 16 bits of Pc.
    pub info: u16,
    /// Pd: the length of the payload, for most types in bits.
    pub length: u32,
    /// The payload as one string of bits, if its type is wanted, or why it cannot be had.
    pub payload: crate::Result<Vec<u8>>,
}

impl Burst {
    /// `data_type`.
    pub fn data_type(&self) -> u8 {
        (self.info & 0x1f) as u8
    }

    pub(crate) fn payload_bits(&self) -> u32 {
        if self.data_type() == data_type::CONSUMER_EAC3 {
            self.length.saturating_mul(8)
        } else {
            self.length
        }
    }

    /// The sample after its last.
    pub fn end(&self) -> u64 {
        let words = PREAMBLE_WORDS as u64 + u64::from(self.payload_bits().div_ceil(self.word_bits));
        self.sample + words.div_ceil(self.lane.width() as u64)
    }

    /// What its type is known as.
    pub fn type_name(&self) -> &'static str {
        match self.data_type() {
            data_type::NULL => "null",
            data_type::AC3 => "AC-3",
            data_type::EAC3 | data_type::CONSUMER_EAC3 => "E-AC-3",
            data_type::KLV => "KLV",
            data_type::DOLBY_E => "Dolby E",
            data_type::EXTENDED => "extended",
            _ => "other",
        }
    }
}
