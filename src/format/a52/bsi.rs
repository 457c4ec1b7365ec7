//! The header of one syncframe: `syncinfo` and `bsi`, bit for bit.

use std::fmt;
use std::time::Duration;

use bitvec::prelude::*;

use super::field::Field;
use super::syntax::{
    ADDBSI, BLOCKS, BSID_AT, DEPENDENT, HALF_RATE, LAST_AC3_BSID, Places, RUN_NAMES, SYNC_WORD,
};
use crate::Result;
use crate::base::bits::{Code, Fields, Listing};
use crate::error::{ensure, error};
use crate::format::ac3::{CodingMode, DataRate};

/// The bytes that give a frame's length.
pub(super) const PROBE_BYTES: usize = 6;
/// More than the longest header, and two to spare so that any field can be loaded as three bytes.
const ROOM: usize = 144;
const LAST_BSID: u8 = 16;
const SAMPLE_RATES: [u32; 3] = [48_000, 44_100, 32_000];
const SAMPLES_PER_BLOCK: u32 = 256;

/// Which of the two syntaxes a frame has.
#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub enum Codec {
    /// Dolby Digital.
    #[serde(rename = "AC-3")]
    Ac3,
    /// Dolby Digital Plus.
    #[serde(rename = "E-AC-3")]
    Eac3,
}

impl fmt::Display for Codec {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(if *self == Self::Ac3 { "AC-3" } else { "E-AC-3" })
    }
}

/// The header of a syncframe: its bytes, and where each field is in them.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Bsi {
    bytes: [u8; ROOM],
    places: Places,
    frame_bytes: usize,
}

/// The length of the frame that starts with `head`, unless no frame starts so.
#[inline]
pub(super) fn frame_bytes(head: &[u8; PROBE_BYTES]) -> Option<usize> {
    const RESERVED_STRMTYP: u8 = 3;

    let (fscod, bsid) = (head[4] >> 6, head[BSID_AT] >> 3);
    if head[..2] != SYNC_WORD || bsid > LAST_BSID {
        return None;
    }
    if bsid > LAST_AC3_BSID {
        let words = usize::from(u16::from_be_bytes([head[2], head[3]]) & 0x7ff) + 1;
        let has_no_rate = head[4] >> 4 == 0xf;
        let is_frame = head[2] >> 6 != RESERVED_STRMTYP && !has_no_rate && 2 * words > PROBE_BYTES;
        return is_frame.then_some(2 * words);
    }
    let frmsizecod = usize::from(head[4] & 0x3f);
    let kbps = usize::from(*DataRate::KBPS.get(frmsizecod / 2)?);
    let words = match fscod {
        0 => 2 * kbps,
        1 => 320 * kbps / 147 + frmsizecod % 2,
        2 => 3 * kbps,
        _ => return None,
    };
    Some(2 * words)
}

impl Bsi {
    /// Reads the header that `bytes` start with, in big-endian order. The rest of the frame need not follow.
    pub fn parse(bytes: &[u8]) -> Result<Self> {
        let head =
            bytes.first_chunk().ok_or_else(|| error!(Truncated, "a syncframe is cut off"))?;
        let frame_bytes =
            frame_bytes(head).ok_or_else(|| error!(Malformed, "no syncframe starts here"))?;
        let places = Places::of(&bytes[..bytes.len().min(ROOM - 2)])?;
        let length = usize::from(places.end).div_ceil(8);
        ensure!(length + 2 <= frame_bytes, Malformed, "the bsi is longer than its syncframe");
        let mut bsi = Self { bytes: [0; ROOM], places, frame_bytes };
        bsi.bytes[..length].copy_from_slice(&bytes[..length]);
        Ok(bsi)
    }

    /// The frame from its start to the byte in which the header ends.
    pub fn bytes(&self) -> &[u8] {
        &self.bytes[..usize::from(self.places.end).div_ceil(8)]
    }

    /// The length of the whole frame.
    pub fn frame_bytes(&self) -> usize {
        self.frame_bytes
    }

    /// The raw code of a field, if the frame has it.
    #[inline]
    pub fn get(&self, field: Field) -> Option<u16> {
        let (start, shift) = self.locate(field)?;
        Some((self.word_at(start) >> shift & ((1 << field.width()) - 1)) as u16)
    }

    /// Changes a field that no other depends on. Returns whether the frame has it.
    #[inline]
    pub(super) fn set(&mut self, field: Field, code: u16) -> bool {
        let Some((start, shift)) = self.locate(field) else { return false };
        let mask = ((1 << field.width()) - 1) << shift;
        let word = self.word_at(start) & !mask | u32::from(code) << shift & mask;
        self.bytes[start..start + 3].copy_from_slice(&word.to_be_bytes()[1..]);
        true
    }

    /// The byte in which a field starts, and how far it is from the end of the three bytes from there.
    #[inline]
    fn locate(&self, field: Field) -> Option<(usize, usize)> {
        let place = usize::from(self.places.fields[field as usize]);
        (place > 0).then(|| (place / 8, 24 - place % 8 - field.width()))
    }

    #[inline]
    fn word_at(&self, start: usize) -> u32 {
        u32::from_be_bytes([0, self.bytes[start], self.bytes[start + 1], self.bytes[start + 2]])
    }

    /// A field's value, if the frame has it.
    pub(crate) fn value<T: Code>(&self, field: Field) -> Option<T> {
        self.get(field).map(|code| T::from_code(code.into()))
    }

    /// Whether the frame is AC-3 or E-AC-3.
    pub fn codec(&self) -> Codec {
        if self.bytes[BSID_AT] >> 3 <= LAST_AC3_BSID { Codec::Ac3 } else { Codec::Eac3 }
    }

    /// Whether it adds channels to the independent frame before it.
    pub fn is_dependent(&self) -> bool {
        self.get(Field::Strmtyp) == Some(DEPENDENT)
    }

    /// `substreamid`, which is 0 in AC-3.
    pub fn substream(&self) -> u8 {
        self.value(Field::Substreamid).unwrap_or(0)
    }

    /// Whether it is the first of the frames that cover one stretch of time.
    pub fn starts_period(&self) -> bool {
        !self.is_dependent() && self.substream() == 0
    }

    /// `acmod`. Dual mono is `Reserved(0)`, as RDD 6 has no name for it.
    pub fn coding_mode(&self) -> CodingMode {
        self.value(Field::Acmod).unwrap_or_default()
    }

    /// `lfeon`.
    pub fn has_lfe(&self) -> bool {
        self.get(Field::Lfeon) == Some(1)
    }

    /// The samples in a second.
    pub fn sample_rate(&self) -> u32 {
        /// Each `bsid` of AC-3 above this halves the rate.
        const FULL_RATE_BSID: u16 = 8;

        let code = |field| self.get(field).unwrap_or(0);
        let (index, halvings) = match self.codec() {
            Codec::Ac3 => (code(Field::Fscod), code(Field::Bsid).saturating_sub(FULL_RATE_BSID)),
            Codec::Eac3 if code(Field::Fscod) == HALF_RATE => (code(Field::Fscod2), 1),
            Codec::Eac3 => (code(Field::Fscod), 0),
        };
        SAMPLE_RATES[usize::from(index)] >> halvings
    }

    /// The samples of each channel in the frame.
    pub fn samples(&self) -> u32 {
        let blocks = self.get(Field::Numblkscod).map_or(6, |code| BLOCKS[usize::from(code)]);
        u32::from(blocks) * SAMPLES_PER_BLOCK
    }

    /// How long the frame plays.
    pub fn duration(&self) -> Duration {
        Duration::from_secs(self.samples().into()) / self.sample_rate()
    }

    /// The complexity index of Joint Object Coding, which is Dolby Atmos, if the frame announces that.
    pub fn joc_complexity(&self) -> Option<u8> {
        const HAS_JOC: u8 = 0x01;

        let run = self.run(ADDBSI);
        let is_joc =
            self.codec() == Codec::Eac3 && run.len() >= 16 && run[..8].load_be::<u8>() == HAS_JOC;
        is_joc.then(|| run[8..16].load_be())
    }

    fn run(&self, index: usize) -> &BitSlice<u8, Msb0> {
        let run = &self.places.runs[index];
        &self.bytes.view_bits()[usize::from(run.start)..usize::from(run.end)]
    }

    /// Every raw code in wire order. `addbsi` is in hex, and the other runs are in bits.
    pub(crate) fn list(&self) -> Fields {
        let mut entries = Vec::<(u16, &str, serde_json::Value)>::new();
        for &field in Field::ALL {
            if let Some(code) = self.get(field) {
                entries.push((self.places.fields[field as usize], field.name(), code.into()));
            }
        }
        for (index, name) in RUN_NAMES.into_iter().enumerate() {
            let run = self.run(index);
            let text: String = match index {
                _ if run.is_empty() => continue,
                ADDBSI => {
                    run.chunks(8).map(|byte| format!("{:02x}", byte.load_be::<u8>())).collect()
                }
                _ => run.iter().map(|bit| if *bit { '1' } else { '0' }).collect(),
            };
            entries.push((self.places.runs[index].start, name, text.into()));
        }
        entries.sort_by_key(|(place, ..)| *place);
        let mut listing = Listing::default();
        for (_, name, value) in entries {
            listing.note(name, value);
        }
        listing.fields
    }
}
