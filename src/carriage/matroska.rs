//! The tracks and blocks of a Matroska file.
//!
//! The walk steps into the elements that hold others, and never needs their sizes, which may be unknown.

use std::ops::Range;

use super::pcm::{Encoding, Layout};
use crate::Result;
use crate::base::random_access::RandomAccess;
use crate::error::{ensure, error};

// The ids of elements.
const EBML: u64 = 0x1a45_dfa3;
const SEGMENT: u64 = 0x1853_8067;
const TRACKS: u64 = 0x1654_ae6b;
const CLUSTER: u64 = 0x1f43_b675;
const BLOCK_GROUP: u64 = 0xa0;
const BLOCK: u64 = 0xa1;
const SIMPLE_BLOCK: u64 = 0xa3;
const CRC_32: u64 = 0xbf;
const TRACK_ENTRY: u64 = 0xae;
const TRACK_NUMBER: u64 = 0xd7;
const TRACK_TYPE: u64 = 0x83;
const CODEC_ID: u64 = 0x86;
const AUDIO: u64 = 0xe1;
const SAMPLE_RATE: u64 = 0xb5;
const CHANNELS: u64 = 0x9f;
const BIT_DEPTH: u64 = 0x6264;
const CONTENT_ENCODINGS: u64 = 0x6d80;
const CONTENT_ENCODING: u64 = 0x6240;
const CONTENT_ENCRYPTION: u64 = 0x5035;

// The values of `TrackType`.
const VIDEO_TRACK: u64 = 1;
const AUDIO_TRACK: u64 = 2;
const SUBTITLE_TRACK: u64 = 17;
const DEFAULT_SAMPLE_RATE: u32 = 8000;

// The kinds of lacing, in the flags of a block.
const LACING: u8 = 0b110;
const XIPH_LACING: u8 = 0b010;
const EBML_LACING: u8 = 0b110;

/// An id of four bytes and a size of eight.
const LONGEST_HEAD: u64 = 12;
/// A block's header with the sizes of 256 frames of AC-3.
const LONGEST_BLOCK_HEAD: u64 = 4096;
const MAX_TRACKS_BYTES: u64 = 16 << 20;
const MAX_TRACKS: usize = 256;

pub(crate) fn recognises(head: &[u8]) -> bool {
    head.starts_with(&(EBML as u32).to_be_bytes())
}

pub(crate) struct Track {
    /// What its blocks call it.
    pub number: u64,
    pub codec: String,
    pub coding: Coding,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Coding {
    Pcm {
        layout: Layout,
        rate: u32,
    },
    Float,
    Ac3,
    OtherAudio,
    Encrypted,
    /// Its frames are compressed, or have lost their first bytes.
    Compressed,
    Video,
    Subtitles,
    Unknown,
}

pub(crate) enum Item {
    Tracks(Vec<Track>),
    /// The frames of a block, which lie together. The file may end before they do.
    Block {
        track: u64,
        frames: Range<u64>,
    },
    /// Where a CRC-32 is, and the end of what it covers from there on.
    Checksum {
        offset: u64,
        end: u64,
    },
}

#[derive(Default)]
pub(crate) struct Walker {
    offset: u64,
    /// The end of the element that has just been stepped into, if that is known.
    parent_end: Option<u64>,
}

impl Walker {
    /// Nothing can be read after an error.
    pub fn next(&mut self, file: &mut RandomAccess<'_>) -> Result<Option<Item>> {
        while self.offset < file.length() {
            let start = self.offset;
            if let Some(item) = self.step(file).map_err(|error| error.at_byte(start))? {
                return Ok(Some(item));
            }
        }
        if self.offset > file.length() {
            return Err(error!(Truncated, "the file ends within an element").at_byte(file.length()));
        }
        Ok(None)
    }

    fn step(&mut self, file: &mut RandomAccess<'_>) -> Result<Option<Item>> {
        let head = file.up_to(self.offset, LONGEST_HEAD)?;
        let mut rest = head;
        let (id, size) = take_head(&mut rest)
            .ok_or_else(|| error!(Malformed, "no element starts here, so the rest is not read"))?;
        let start = self.offset + (head.len() - rest.len()) as u64;
        let parent_end = self.parent_end.take();
        if matches!(id, SEGMENT | CLUSTER | BLOCK_GROUP) {
            self.offset = start;
            self.parent_end = size.map(|size| start + size);
            return Ok(None);
        }
        let size = size.ok_or_else(|| {
            error!(Malformed, "an element has an unknown size, so the rest is not read")
        })?;
        self.offset = start + size;
        Ok(match id {
            TRACKS => {
                ensure!(
                    size <= MAX_TRACKS_BYTES,
                    Limit,
                    "the list of tracks has over {} MiB",
                    MAX_TRACKS_BYTES >> 20
                );
                Some(Item::Tracks(read_tracks(file.at(start, size)?)?))
            }
            BLOCK | SIMPLE_BLOCK => {
                let head = file.up_to(start, size.min(LONGEST_BLOCK_HEAD))?;
                let (track, length) = block_head(head)
                    .ok_or_else(|| error!(Truncated, "a block has no whole header"))?;
                Some(Item::Block { track, frames: start + length as u64..self.offset })
            }
            CRC_32 if size == 4 => parent_end.map(|end| Item::Checksum { offset: start, end }),
            _ => None,
        })
    }
}

/// Takes a number whose leading zeros give its length. Returns it with the marker after them, and that marker.
fn take_number(bytes: &mut &[u8]) -> Option<(u64, u64)> {
    let length = bytes.first().filter(|&&first| first != 0)?.leading_zeros() as usize + 1;
    Some((unsigned(bytes.split_off(..length)?), 1 << (7 * length)))
}

/// Takes an id and a size. A size of all ones is unknown.
fn take_head(bytes: &mut &[u8]) -> Option<(u64, Option<u64>)> {
    let (id, _) = take_number(bytes)?;
    let (size, marker) = take_number(bytes)?;
    Some((id, Some(size - marker).filter(|&size| size != marker - 1)))
}

fn unsigned(bytes: &[u8]) -> u64 {
    bytes.iter().fold(0, |number, &byte| number << 8 | u64::from(byte))
}

fn children(mut bytes: &[u8]) -> impl Iterator<Item = (u64, &[u8])> {
    std::iter::from_fn(move || {
        let (id, size) = take_head(&mut bytes)?;
        Some((id, bytes.split_off(..usize::try_from(size?).ok()?)?))
    })
}

fn find<'a>(bytes: &'a [u8], path: &[u64]) -> Option<&'a [u8]> {
    path.iter().try_fold(bytes, |parent, wanted| {
        children(parent).find(|(id, _)| id == wanted).map(|(_, content)| content)
    })
}

/// The track of a block, and the bytes before its frames.
fn block_head(head: &[u8]) -> Option<(u64, usize)> {
    let mut rest = head;
    let (track, marker) = take_number(&mut rest)?;
    let &[_, _, flags] = rest.split_off(..3)? else { return None };
    let sizes = if flags & LACING == 0 { 0 } else { *rest.split_off_first()? };
    for _ in 0..sizes {
        match flags & LACING {
            XIPH_LACING => while *rest.split_off_first()? == u8::MAX {},
            EBML_LACING => _ = take_number(&mut rest)?,
            _ => {}
        }
    }
    Some((track - marker, head.len() - rest.len()))
}

fn read_tracks(content: &[u8]) -> Result<Vec<Track>> {
    let mut tracks = Vec::new();
    for (_, entry) in children(content).filter(|(id, _)| *id == TRACK_ENTRY) {
        ensure!(tracks.len() < MAX_TRACKS, Limit, "there are over {MAX_TRACKS} tracks");
        let name = find(entry, &[CODEC_ID]).unwrap_or_default();
        let codec: String = name
            .iter()
            .take(32)
            .take_while(|byte| byte.is_ascii_graphic())
            .map(|&byte| char::from(byte))
            .collect();
        let number = find(entry, &[TRACK_NUMBER]).map_or(0, unsigned);
        tracks.push(Track { number, coding: coding_of(entry, &codec), codec });
    }
    Ok(tracks)
}

fn coding_of(entry: &[u8], codec: &str) -> Coding {
    let coding = match (find(entry, &[TRACK_TYPE]).map(unsigned), codec) {
        (Some(VIDEO_TRACK), _) => return Coding::Video,
        (Some(SUBTITLE_TRACK), _) => return Coding::Subtitles,
        (_, "A_PCM/INT/LIT") => pcm(entry, false).unwrap_or(Coding::Unknown),
        (_, "A_PCM/INT/BIG") => pcm(entry, true).unwrap_or(Coding::Unknown),
        (_, "A_PCM/FLOAT/IEEE") => return Coding::Float,
        _ if codec.starts_with("A_AC3") || codec == "A_EAC3" => Coding::Ac3,
        (Some(AUDIO_TRACK), _) => return Coding::OtherAudio,
        _ => return Coding::Unknown,
    };
    match find(entry, &[CONTENT_ENCODINGS]) {
        Some(encodings) if find(encodings, &[CONTENT_ENCODING, CONTENT_ENCRYPTION]).is_some() => {
            Coding::Encrypted
        }
        Some(_) => Coding::Compressed,
        None => coding,
    }
}

fn pcm(entry: &[u8], is_big_endian: bool) -> Option<Coding> {
    let field = |id| find(entry, &[AUDIO, id]);
    let rate = match field(SAMPLE_RATE) {
        None => DEFAULT_SAMPLE_RATE,
        Some(&[a, b, c, d]) => f32::from_be_bytes([a, b, c, d]) as u32,
        Some(bytes) => f64::from_be_bytes(bytes.try_into().ok()?) as u32,
    };
    let encoding = Encoding::of_bits(unsigned(field(BIT_DEPTH)?).try_into().ok()?)?;
    let channels = field(CHANNELS).map_or(1, unsigned).try_into().ok()?;
    Some(Coding::Pcm { layout: Layout { encoding, is_big_endian, channels }, rate })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_frames_of_a_block_start_after_any_lacing() {
        assert_eq!(block_head(&[0x82, 0, 0, 0x80, 9]), Some((2, 4)));
        assert_eq!(block_head(&[0x82, 0, 0, XIPH_LACING, 2, 255, 3, 7, 9]), Some((2, 8)));
        assert_eq!(block_head(&[0x82, 0, 0, EBML_LACING, 2, 0x43, 0x20, 0xbf, 9]), Some((2, 8)));
        assert_eq!(block_head(&[0x40, 0x90, 0, 0, 0b100, 7, 9]), Some((0x90, 6)));
    }
}
