//! A sample entry: how the samples of a track are coded.

use super::boxes::{boxes, find};
use crate::carriage::pcm::{Encoding, Layout};

/// The fields of a sound entry before its boxes, by QuickTime's version.
const SOUND_ENTRY_BYTES: [usize; 3] = [28, 44, 64];
const VERSION_AT: usize = 8;
const CHANNELS_AT: usize = 16;
const BITS_AT: usize = 18;
const RATE_AT: usize = 24;
// Version 2 has wider fields further on.
const WIDE_RATE_AT: usize = 32;
const WIDE_CHANNELS_AT: usize = 40;
const WIDE_BITS_AT: usize = 48;
const WIDE_FLAGS_AT: usize = 52;
const IS_FLOAT: u32 = 0x01;
const IS_BIG_ENDIAN: u32 = 0x02;

const MHAC_VERSION: u8 = 1;

pub(crate) struct Entry<'a> {
    pub kind: [u8; 4],
    pub coding: Coding<'a>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Coding<'a> {
    /// With the config, if the samples are bare frames.
    Mpegh(Option<&'a [u8]>),
    /// With the type and the content of its `dac3` or `dec3` box.
    Ac3(Option<([u8; 4], &'a [u8])>),
    Pcm {
        layout: Layout,
        rate: u32,
    },
    Float,
    Encrypted,
    /// Bare frames of MPEG-H that have no config.
    Broken,
    Other,
}

/// The fields of a sound entry.
struct Sound<'a> {
    channels: usize,
    bits: u32,
    /// 0 if it does not fit its field.
    rate: u32,
    flags: u32,
    boxes: &'a [u8],
}

impl<'a> Sound<'a> {
    fn read(content: &'a [u8], is_quicktime: bool) -> Option<Self> {
        let short = |at: usize| Some(u16::from_be_bytes(*content.get(at..)?.first_chunk()?));
        let long = |at: usize| Some(u32::from_be_bytes(*content.get(at..)?.first_chunk()?));
        let version = if is_quicktime { short(VERSION_AT)? } else { 0 };
        let boxes = content.get(*SOUND_ENTRY_BYTES.get(usize::from(version))?..)?;
        if version < 2 {
            let [channels, bits, rate] = [short(CHANNELS_AT)?, short(BITS_AT)?, short(RATE_AT)?];
            return Some(Self {
                channels: channels.into(),
                bits: bits.into(),
                rate: rate.into(),
                flags: 0,
                boxes,
            });
        }
        Some(Self {
            channels: long(WIDE_CHANNELS_AT)? as usize,
            bits: long(WIDE_BITS_AT)?,
            rate: f64::from_be_bytes(*content[WIDE_RATE_AT..].first_chunk()?) as u32,
            flags: long(WIDE_FLAGS_AT)?,
            boxes,
        })
    }

    /// QuickTime may keep the boxes inside one called `wave`.
    fn child(&self, kind: &[u8; 4]) -> Option<&'a [u8]> {
        find(self.boxes, &[kind]).or_else(|| find(self.boxes, &[b"wave", kind]))
    }
}

impl<'a> Entry<'a> {
    /// The entries of an `stsd` box. `timescale` stands in for a sample rate that is too high for them.
    pub(super) fn all(description: &'a [u8], timescale: u32) -> impl Iterator<Item = Self> {
        const HEADER_BYTES: usize = 8;

        // ISO's own version 1 entries, which have no further fields, come in a box of that version.
        let is_quicktime = description.first() == Some(&0);
        boxes(description.get(HEADER_BYTES..).unwrap_or_default()).map(move |(kind, content)| {
            let coding = Sound::read(content, is_quicktime)
                .and_then(|sound| coding_of(&kind, &sound, timescale));
            Self { kind, coding: coding.unwrap_or(Coding::Other) }
        })
    }
}

fn coding_of<'a>(kind: &[u8; 4], sound: &Sound<'a>, timescale: u32) -> Option<Coding<'a>> {
    let is_big_endian = sound.child(b"enda").is_none_or(|flag| flag.last() != Some(&1));
    let (bits, is_big_endian) = match kind {
        b"mhm1" | b"mhm2" => return Some(Coding::Mpegh(None)),
        b"mha1" | b"mha2" => {
            let config = sound.child(b"mhaC").and_then(config_of);
            return Some(if config.is_some() { Coding::Mpegh(config) } else { Coding::Broken });
        }
        b"ac-3" | b"ec-3" => {
            let own = |kind: &[u8; 4]| Some((*kind, sound.child(kind)?));
            return Some(Coding::Ac3(own(b"dac3").or_else(|| own(b"dec3"))));
        }
        b"enca" => return Some(Coding::Encrypted),
        b"fl32" | b"fl64" | b"fpcm" => return Some(Coding::Float),
        b"lpcm" if sound.flags & IS_FLOAT != 0 => return Some(Coding::Float),
        b"lpcm" => (sound.bits, sound.flags & IS_BIG_ENDIAN != 0),
        b"twos" => (sound.bits, true),
        b"sowt" => (sound.bits, false),
        b"in24" => (24, is_big_endian),
        b"in32" => (32, is_big_endian),
        b"ipcm" => {
            let &[_, _, _, _, flags, bits] = sound.child(b"pcmC")?.first_chunk()?;
            (bits.into(), flags & 1 == 0)
        }
        _ => return None,
    };
    let layout = Layout {
        encoding: Encoding::of_bits(bits as usize)?,
        is_big_endian,
        channels: sound.channels,
    };
    Some(Coding::Pcm { layout, rate: if sound.rate > 1 { sound.rate } else { timescale } })
}

/// The `mpegh3daConfig()` in the content of an `mhaC` box.
pub(crate) fn config_of(record: &[u8]) -> Option<&[u8]> {
    let (&[MHAC_VERSION, _level, _layout, high, low], rest) = record.split_first_chunk()? else {
        return None;
    };
    rest.get(..u16::from_be_bytes([high, low]).into())
}
