//! The `moov` box: the tracks of a file.

use super::boxes::{children, find, words};
use super::entry::{Coding, Entry};
use crate::Result;
use crate::error::ensure;

const MAX_TRACKS: usize = 256;
const MAX_ENTRIES: usize = 256;

// Which word of a box holds a field. Version 1 of `tkhd` and `mdhd` has 64-bit times before it.
const AFTER_SHORT_TIMES: usize = 3;
const AFTER_LONG_TIMES: usize = 5;
const HDLR_TYPE: usize = 2;
const TREX_TRACK_ID: usize = 1;
const TREX_ENTRY: usize = 2;
const TREX_SAMPLE_SIZE: usize = 4;
const TREX_SAMPLE_FLAGS: usize = 5;

pub(crate) struct Movie<'a> {
    pub tracks: Vec<Track<'a>>,
}

pub(crate) struct Track<'a> {
    pub(super) id: u32,
    /// The kind of media, such as `soun`.
    pub handler: [u8; 4],
    pub entries: Vec<Entry<'a>>,
    /// The content of `stbl`.
    pub(super) table: &'a [u8],
    /// For a sample in a fragment that gives none of its own.
    pub(super) defaults: Defaults,
}

#[derive(Clone, Copy)]
pub(super) struct Defaults {
    /// From 1.
    pub entry: u32,
    pub size: u32,
    pub flags: u32,
}

/// One sample, or a run of PCM.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Sample {
    /// The indexes of its track and its entry.
    pub track: usize,
    pub entry: usize,
    pub offset: u64,
    pub size: u64,
    pub is_sync: bool,
}

impl<'a> Movie<'a> {
    pub fn read(movie: &'a [u8]) -> Result<Self> {
        let mut tracks = Vec::new();
        for track in children(movie, b"trak") {
            ensure!(tracks.len() < MAX_TRACKS, Limit, "there are over {MAX_TRACKS} tracks");
            let id = after_times(find(track, &[b"tkhd"]));
            let timescale = after_times(find(track, &[b"mdia", b"mdhd"]));
            let table = find(track, &[b"mdia", b"minf", b"stbl"]).unwrap_or_default();
            let description = find(table, &[b"stsd"]).unwrap_or_default();
            let entries: Vec<_> =
                Entry::all(description, timescale).take(MAX_ENTRIES + 1).collect();
            ensure!(
                entries.len() <= MAX_ENTRIES,
                Limit,
                "a track has over {MAX_ENTRIES} sample entries"
            );
            let extends = children(find(movie, &[b"mvex"]).unwrap_or_default(), b"trex")
                .find(|&each| words(Some(each)).nth(TREX_TRACK_ID) == Some(id));
            let default = |index| words(extends).nth(index).unwrap_or(0);
            tracks.push(Track {
                id,
                handler: words(find(track, &[b"mdia", b"hdlr"]))
                    .nth(HDLR_TYPE)
                    .unwrap_or(0)
                    .to_be_bytes(),
                entries,
                table,
                defaults: Defaults {
                    entry: default(TREX_ENTRY),
                    size: default(TREX_SAMPLE_SIZE),
                    flags: default(TREX_SAMPLE_FLAGS),
                },
            });
        }
        Ok(Self { tracks })
    }
}

impl Track<'_> {
    /// The bytes of one sample of every channel, if an entry is PCM.
    pub(super) fn frame_bytes(&self, entry: usize) -> Option<u64> {
        match self.entries.get(entry)?.coding {
            Coding::Pcm { layout, .. } => Some(layout.frame_bytes() as u64),
            _ => None,
        }
    }
}

fn after_times(header: Option<&[u8]>) -> u32 {
    let has_long_times = header.and_then(<[u8]>::first) == Some(&1);
    words(header)
        .nth(if has_long_times { AFTER_LONG_TIMES } else { AFTER_SHORT_TIMES })
        .unwrap_or(0)
}
