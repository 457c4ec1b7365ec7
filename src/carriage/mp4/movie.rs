//! The `moov` box: the track of MPEG-H, and the samples that its tables list.

use super::boxes::{boxes, children, find, words};
use crate::Result;
use crate::error::ensure;

/// A table starts with its version and flags, and the number of its entries.
const TABLE_HEADER_WORDS: usize = 2;
const TABLE_HEADER_BYTES: usize = 4 * TABLE_HEADER_WORDS;
/// The fields of an audio sample entry, before its boxes.
const AUDIO_ENTRY_BYTES: usize = 28;
const MHAC_VERSION: u8 = 1;

// Which word of a box holds a field. Version 1 of `tkhd` has 64-bit times before the ID.
const TKHD_V0_TRACK_ID: usize = 3;
const TKHD_V1_TRACK_ID: usize = 5;
const TREX_TRACK_ID: usize = 1;
const TREX_SAMPLE_SIZE: usize = 4;
const TREX_SAMPLE_FLAGS: usize = 5;

pub(super) struct AudioTrack {
    pub id: u32,
    /// The config of a track whose samples are bare frames.
    pub config: Option<Vec<u8>>,
    /// The size and the flags of a sample in a fragment that gives none.
    pub default_size: u32,
    pub default_flags: u32,
}

pub(super) struct SampleLocation {
    pub offset: u64,
    pub size: u32,
    pub is_sync: bool,
}

/// Takes each sample that an index lists.
pub(super) type Emit<'a> = dyn FnMut(&AudioTrack, SampleLocation) -> Result<()> + 'a;

/// Finds the first track of MPEG-H, and emits its samples.
pub(super) fn read(movie: &[u8], emit: &mut Emit<'_>) -> Result<Option<AudioTrack>> {
    for track in children(movie, b"trak") {
        let table = find(track, &[b"mdia", b"minf", b"stbl"]).unwrap_or_default();
        let entries = find(table, &[b"stsd"]).and_then(|stsd| stsd.get(TABLE_HEADER_BYTES..));
        let Some((kind, entry)) = boxes(entries.unwrap_or_default()).next() else { continue };
        let config = match &kind {
            b"mhm1" | b"mhm2" => None,
            b"mha1" | b"mha2" => {
                let config = config_in_entry(entry);
                ensure!(config.is_some(), Malformed, "the mha1 track has no mhaC box");
                config.map(<[u8]>::to_vec)
            }
            _ => continue,
        };
        let id = id_of(track);
        let extends = children(find(movie, &[b"mvex"]).unwrap_or_default(), b"trex")
            .find(|&each| words(Some(each)).nth(TREX_TRACK_ID) == Some(id));
        let track = AudioTrack {
            id,
            config,
            default_size: words(extends).nth(TREX_SAMPLE_SIZE).unwrap_or(0),
            default_flags: words(extends).nth(TREX_SAMPLE_FLAGS).unwrap_or(0),
        };
        read_table(table, &track, emit)?;
        return Ok(Some(track));
    }
    Ok(None)
}

fn id_of(track: &[u8]) -> u32 {
    let header = find(track, &[b"tkhd"]);
    let version = header.and_then(<[u8]>::first);
    let index = if version == Some(&1) { TKHD_V1_TRACK_ID } else { TKHD_V0_TRACK_ID };
    words(header).nth(index).unwrap_or(0)
}

fn config_in_entry(entry: &[u8]) -> Option<&[u8]> {
    config_of(find(entry.get(AUDIO_ENTRY_BYTES..)?, &[b"mhaC"])?)
}

/// The `mpegh3daConfig()` in the content of an `mhaC` box.
pub(crate) fn config_of(record: &[u8]) -> Option<&[u8]> {
    let (&[MHAC_VERSION, _level, _layout, high, low], rest) = record.split_first_chunk()? else {
        return None;
    };
    rest.get(..u16::from_be_bytes([high, low]).into())
}

/// Emits the samples that an `stbl` box lists.
fn read_table(table: &[u8], track: &AudioTrack, emit: &mut Emit<'_>) -> Result<()> {
    let child = |kind| find(table, &[kind]);
    let entries = |kind| words(child(kind)).skip(TABLE_HEADER_WORDS);

    let mut sizes = words(child(b"stsz")).skip(1);
    let fixed_size = sizes.next().unwrap_or(0);
    let count = sizes.next().unwrap_or(0);

    let long_offsets = child(b"co64").and_then(|content| content.get(TABLE_HEADER_BYTES..));
    let long_offsets = long_offsets.unwrap_or_default().as_chunks().0;
    let chunk_offsets = entries(b"stco")
        .map(u64::from)
        .chain(long_offsets.iter().map(|offset| u64::from_be_bytes(*offset)));

    let runs: Vec<_> = entries(b"stsc").collect();
    let mut runs = runs.as_chunks::<3>().0.iter().peekable();
    let mut syncs = entries(b"stss").peekable();
    let is_all_sync = child(b"stss").is_none();

    let mut per_chunk = 0;
    let mut number = 0;
    for (chunk, mut offset) in (1..).zip(chunk_offsets) {
        if let Some([_, samples, _]) = runs.next_if(|[first_chunk, ..]| *first_chunk <= chunk) {
            per_chunk = *samples;
        }
        for _ in 0..per_chunk.min(count - number) {
            number += 1;
            let size = if fixed_size > 0 { fixed_size } else { sizes.next().unwrap_or(0) };
            let is_sync = is_all_sync || syncs.next_if(|&sync| sync <= number).is_some();
            emit(track, SampleLocation { offset, size, is_sync })?;
            offset += u64::from(size);
        }
    }
    Ok(())
}
