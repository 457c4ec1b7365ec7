//! The tracks that a file's header lists.

use super::chna;
use super::element::{Element, Kind};
use super::sets::{Set, Sets};
use crate::Result;
use crate::base::time::FrameRate;
use crate::carriage::packing::Packing;
use crate::carriage::pcm::{Encoding, Layout};
use crate::error::ensure;
use crate::format::adm::TrackEntry;

const MAX_BYTES: u64 = 16 << 20;
const MAX_TRACKS: usize = 256;
/// The least that a set costs to keep.
const SET_OVERHEAD: u64 = 64;
const SOURCE_PACKAGE: u16 = 0x3700;

// Local tags.
const PACKAGE_TRACKS: u16 = 0x4403;
const PACKAGE_DESCRIPTOR: u16 = 0x4701;
const SUB_DESCRIPTORS: u16 = 0x3f01;
const TRACK_ID: u16 = 0x4801;
const TRACK_NUMBER: u16 = 0x4804;
const EDIT_RATE: u16 = 0x4b01;
const ORIGIN: u16 = 0x4b02;
const LINKED_TRACK_ID: u16 = 0x3006;
const BITS: u16 = 0x3d01;
const SAMPLE_RATE: u16 = 0x3d03;
const CHANNELS: u16 = 0x3d07;
const BLOCK_BYTES: u16 = 0x3d0a;

// The first byte of a track number, in a content package and in the generic container (ST 379).
const CP_PICTURE: u8 = 0x05;
const CP_SOUND: u8 = 0x06;
const PICTURE: u8 = 0x15;
const SOUND: u8 = 0x16;
const DATA: u8 = 0x17;
const COMPOUND: u8 = 0x18;
// Its third byte.
const D10_SOUND: u8 = 0x10;
const VBI_DATA: u8 = 0x01;
const ANCILLARY_DATA: u8 = 0x02;
const TIMED_TEXT: u8 = 0x0b;

/// Collects the first copy of the header.
#[derive(Default)]
pub(crate) struct Header {
    sets: Sets,
    bytes: u64,
}

#[derive(Debug, Clone)]
pub(crate) struct EssenceTrack {
    /// The last four bytes of its elements' keys.
    pub number: [u8; 4],
    pub content: Content,
    pub rate: Option<FrameRate>,
    /// The edit units that come before its start.
    pub origin: u64,
    pub chna: Vec<TrackEntry>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Content {
    Pcm {
        packing: Packing,
        rate: u32,
    },
    /// PCM whose descriptor is missing or makes no sense.
    UndescribedPcm,
    CodedSound,
    /// ST 436 packets.
    Ancillary,
    Picture,
    /// VBI lines and timed text.
    Text,
    Unknown,
}

impl Header {
    /// Whether the header has ended with the element before this one.
    pub fn ends_at(&self, element: &Element) -> bool {
        match element.kind {
            Kind::Essence(_) | Kind::EncryptedEssence | Kind::GenericStream => true,
            Kind::Partition => self.bytes > 0,
            Kind::Primer | Kind::Set(_) | Kind::Other => false,
        }
    }

    /// Whether the value of `element` is to be read and pushed.
    pub fn wants(&self, element: &Element) -> Result<bool> {
        let is_wanted = matches!(element.kind, Kind::Primer | Kind::Set(_));
        ensure!(
            !is_wanted || element.length() <= MAX_BYTES.saturating_sub(self.bytes),
            Limit,
            "the header has over {} MiB",
            MAX_BYTES >> 20
        );
        Ok(is_wanted)
    }

    pub fn push(&mut self, element: &Element, value: &[u8]) {
        self.bytes += SET_OVERHEAD + value.len() as u64;
        match element.kind {
            Kind::Set(kind) => self.sets.add(kind, value),
            _ => self.sets.add_primer(value),
        }
    }

    /// The tracks that have essence in the file, in the order of their packages.
    pub fn tracks(&self) -> Result<Vec<EssenceTrack>> {
        let mut tracks = Vec::<EssenceTrack>::new();
        let mut references = 0;
        for package in self.sets.of_kind(SOURCE_PACKAGE) {
            for track in self.targets(package, PACKAGE_TRACKS) {
                let Some(number) =
                    track.fixed(TRACK_NUMBER).filter(|&[item, ..]: &[u8; 4]| item >= CP_PICTURE)
                else {
                    continue;
                };
                references += 1;
                ensure!(references <= MAX_TRACKS, Limit, "there are over {MAX_TRACKS} tracks");
                if tracks.iter().any(|known| known.number == number) {
                    continue;
                }
                let descriptor = self.descriptor_of(package, track);
                tracks.push(EssenceTrack {
                    number,
                    content: Content::of(number, descriptor),
                    rate: track
                        .fraction(EDIT_RATE)
                        .and_then(|(frames, seconds)| FrameRate::new(frames, seconds)),
                    origin: track.fixed(ORIGIN).map_or(0, i64::from_be_bytes).max(0) as u64,
                    chna: descriptor
                        .map(|descriptor| chna::entries(&self.sets, descriptor))
                        .unwrap_or_default(),
                });
            }
        }
        Ok(tracks)
    }

    fn targets<'a>(&'a self, set: &'a Set, tag: u16) -> impl Iterator<Item = &'a Set> {
        self.sets.targets(set.item(tag).unwrap_or_default())
    }

    /// A package with one track of essence need not link its descriptor to that.
    fn descriptor_of<'a>(&'a self, package: &'a Set, track: &Set) -> Option<&'a Set> {
        let top = self.targets(package, PACKAGE_DESCRIPTOR).next()?;
        let id = track.number(TRACK_ID);
        self.targets(top, SUB_DESCRIPTORS)
            .find(|each| each.number(LINKED_TRACK_ID) == id)
            .or(Some(top))
    }
}

impl EssenceTrack {
    /// One that the header does not list.
    pub fn unlisted(number: [u8; 4]) -> Self {
        Self { number, content: Content::of(number, None), rate: None, origin: 0, chna: Vec::new() }
    }
}

impl Content {
    fn of(number: [u8; 4], descriptor: Option<&Set>) -> Self {
        match number {
            [CP_SOUND, _, D10_SOUND, _] => {
                descriptor.and_then(|set| pcm(set, true)).unwrap_or(Self::UndescribedPcm)
            }
            // Wave and AES3, each wrapped by frame, by clip or otherwise (ST 382).
            [SOUND, _, 0x01..=0x04 | 0x0b | 0x0c, _] => {
                descriptor.and_then(|set| pcm(set, false)).unwrap_or(Self::UndescribedPcm)
            }
            [SOUND | CP_SOUND, ..] => Self::CodedSound,
            [DATA, _, ANCILLARY_DATA, _] => Self::Ancillary,
            [DATA, _, VBI_DATA | TIMED_TEXT, _] => Self::Text,
            [CP_PICTURE | PICTURE | COMPOUND, ..] => Self::Picture,
            _ => Self::Unknown,
        }
    }
}

fn pcm(descriptor: &Set, is_d10: bool) -> Option<Content> {
    let channels = descriptor.number(CHANNELS).filter(|&count| count > 0)? as usize;
    let (samples, seconds) = descriptor.fraction(SAMPLE_RATE)?;
    let rate = samples.checked_div(seconds).filter(|&rate| rate > 0)?;
    if is_d10 {
        return Some(Content::Pcm { packing: Packing::d10(channels), rate });
    }
    let block_bits =
        descriptor.fixed(BLOCK_BYTES).map_or(0, |bytes| 8 * usize::from(u16::from_be_bytes(bytes)));
    let bits = (descriptor.number(BITS)? as usize).max(block_bits / channels);
    let layout = Layout { encoding: Encoding::of_bits(bits)?, is_big_endian: false, channels };
    Some(Content::Pcm { packing: Packing::Plain(layout), rate })
}
