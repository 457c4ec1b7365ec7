//! The samples that the tables of a `moov` box list (ISO/IEC 14496-12, 8.7).

use super::boxes::{find, words};
use super::movie::{Movie, Sample, Track};

/// A table starts with its version and flags, and the number of its entries.
const HEADER_WORDS: usize = 2;

impl Movie<'_> {
    /// The samples of the tracks that are `wanted`, by index, in the order of the file.
    pub fn samples(&self, wanted: impl Fn(usize) -> bool) -> impl Iterator<Item = Sample> {
        let tracks = self.tracks.iter().enumerate().filter(|(index, _)| wanted(*index));
        let mut tables: Vec<_> =
            tracks.map(|(index, track)| samples_of(track, index).peekable()).collect();
        std::iter::from_fn(move || {
            let offsets = tables
                .iter_mut()
                .enumerate()
                .filter_map(|(index, table)| Some((table.peek()?.offset, index)));
            let (_, first) = offsets.min()?;
            tables[first].next()
        })
    }
}

fn samples_of<'a>(track: &'a Track<'a>, index: usize) -> impl Iterator<Item = Sample> {
    let child = |kind| find(track.table, &[kind]);
    let entries = |kind| words(child(kind)).skip(HEADER_WORDS);
    let mut sizes = words(child(b"stsz")).skip(1);
    let fixed_size = u64::from(sizes.next().unwrap_or(0));
    let count = sizes.next().unwrap_or(0);
    let long_offsets = child(b"co64").and_then(|content| content.get(4 * HEADER_WORDS..));
    let long_offsets =
        long_offsets.unwrap_or_default().as_chunks().0.iter().map(|each| u64::from_be_bytes(*each));
    let mut chunks = (1..).zip(entries(b"stco").map(u64::from).chain(long_offsets));
    let mut runs = entries(b"stsc").peekable();
    let mut syncs = entries(b"stss").peekable();
    let is_all_sync = child(b"stss").is_none();

    let mut sample = Sample { track: index, entry: 0, offset: 0, size: 0, is_sync: true };
    let (mut per_chunk, mut left_in_chunk, mut number) = (0, 0, 0);
    std::iter::from_fn(move || {
        sample.offset = sample.offset.saturating_add(sample.size);
        while left_in_chunk == 0 {
            let (chunk, offset): (u32, u64) = chunks.next()?;
            if runs.next_if(|&first_chunk| first_chunk <= chunk).is_some() {
                per_chunk = runs.next()?;
                sample.entry = runs.next()?.saturating_sub(1) as usize;
            }
            sample.offset = offset;
            left_in_chunk = per_chunk.min(count - number);
        }
        let taken = match track.frame_bytes(sample.entry) {
            // Old QuickTime files give every sample of PCM the size 1.
            Some(frame_bytes) if fixed_size > 0 => {
                sample.size = u64::from(left_in_chunk) * fixed_size.max(frame_bytes);
                left_in_chunk
            }
            _ => {
                sample.size = if fixed_size > 0 { fixed_size } else { sizes.next()?.into() };
                1
            }
        };
        left_in_chunk -= taken;
        number += taken;
        sample.is_sync = is_all_sync || syncs.next_if(|&sync| sync <= number).is_some();
        Some(sample)
    })
}
