//! The samples of the first MPEG-H track of an MP4 file, plain or fragmented.

use std::io::{BufReader, Read, Seek, SeekFrom};

use crate::Result;
use crate::error::{ensure, error};

/// A `moov` or `moof` box, which is read whole.
const MAX_INDEX: u64 = 256 << 20;
const MAX_SAMPLE: u32 = 1 << 20;

pub(crate) fn recognises(head: &[u8]) -> bool {
    matches!(head.get(4..8), Some(b"ftyp" | b"moov"))
}

pub(crate) struct Sample<'a> {
    pub bytes: &'a [u8],
    pub is_sync: bool,
    /// The config of an `mha1` track, whose samples are bare frames.
    pub config: Option<&'a [u8]>,
}

struct Track {
    id: u32,
    config: Option<Vec<u8>>,
    /// The size and flags of a fragment's samples, where it gives none.
    defaults: [u32; 2],
}

/// Gives `sink` each sample. Returns whether there is a track of MPEG-H.
pub(crate) fn read<R: Read + Seek>(
    file: &mut BufReader<R>,
    sink: &mut dyn FnMut(Sample<'_>) -> Result<()>,
) -> Result<bool> {
    let (end, mut offset, mut track) = (file.seek(SeekFrom::End(0))?, 0, None::<Track>);
    let mut input = Input { file, position: end, end, bytes: Vec::new() };
    while end - offset >= 8 {
        let head = input.at(offset, (end - offset).min(16))?;
        let (kind, header, size) = box_header(head, end - offset)
            .ok_or_else(|| error!(Malformed, "a box has an impossible size").at_byte(offset))?;
        if matches!(&kind, b"moov" | b"moof") {
            if size > MAX_INDEX {
                let error = error!(Limit, "an index has {size} bytes, over {MAX_INDEX}");
                return Err(error.at_byte(offset));
            }
            let content = input.at(offset + header, size - header)?.to_vec();
            let mut emit = |track: &Track, at: u64, size: u32, is_sync| {
                ensure!(
                    (1..=MAX_SAMPLE).contains(&size),
                    Limit,
                    "a sample has {size} bytes, and not 1 to {MAX_SAMPLE}"
                );
                sink(Sample {
                    bytes: input.at(at, size.into())?,
                    is_sync,
                    config: track.config.as_deref(),
                })
            };
            match &track {
                None if kind == *b"moov" => track = read_movie(&content, &mut emit)?,
                Some(track) if kind == *b"moof" => {
                    read_fragment(&content, offset, track, &mut emit)?
                }
                _ => {}
            }
        }
        offset += size;
    }
    Ok(track.is_some())
}

struct Input<'a, R> {
    file: &'a mut BufReader<R>,
    position: u64,
    end: u64,
    bytes: Vec<u8>,
}

impl<R: Read + Seek> Input<'_, R> {
    fn at(&mut self, offset: u64, length: u64) -> Result<&[u8]> {
        if offset.saturating_add(length) > self.end {
            return Err(error!(Truncated, "the file ends within a sample").at_byte(offset));
        }
        self.file.seek_relative(offset as i64 - self.position as i64)?;
        self.bytes.resize(length as usize, 0);
        self.file.read_exact(&mut self.bytes)?;
        self.position = offset + length;
        Ok(&self.bytes)
    }
}

type Emit<'a> = dyn FnMut(&Track, u64, u32, bool) -> Result<()> + 'a;

/// The type, the size of the header, and the whole size, which is cut to `room`.
fn box_header(bytes: &[u8], room: u64) -> Option<([u8; 4], u64, u64)> {
    let (header, size) = match u32::from_be_bytes(*bytes.first_chunk()?) {
        0 => (8, room),
        1 => (16, u64::from_be_bytes(*bytes.get(8..)?.first_chunk()?)),
        size => (8, size.into()),
    };
    Some((*bytes.get(4..)?.first_chunk()?, header, size.min(room))).filter(|_| size >= header)
}

fn boxes(mut bytes: &[u8]) -> impl Iterator<Item = ([u8; 4], &[u8])> {
    std::iter::from_fn(move || {
        let (kind, header, size) = box_header(bytes, bytes.len() as u64)?;
        Some((kind, &bytes.split_off(..size as usize)?[header as usize..]))
    })
}

fn children<'a>(bytes: &'a [u8], wanted: &[u8; 4]) -> impl Iterator<Item = &'a [u8]> {
    boxes(bytes).filter(move |(kind, _)| kind == wanted).map(|(_, content)| content)
}

fn find<'a>(bytes: &'a [u8], path: &[&[u8; 4]]) -> Option<&'a [u8]> {
    path.iter().try_fold(bytes, |bytes, kind| children(bytes, kind).next())
}

/// The 32-bit words of a full box, the first being its version and flags.
fn words(content: Option<&[u8]>) -> impl Iterator<Item = u32> + Clone {
    content.unwrap_or_default().as_chunks().0.iter().map(|word| u32::from_be_bytes(*word))
}

fn read_movie(movie: &[u8], emit: &mut Emit<'_>) -> Result<Option<Track>> {
    const AUDIO_ENTRY_BYTES: usize = 28;
    for track in children(movie, b"trak") {
        let table = find(track, &[b"mdia", b"minf", b"stbl"]).unwrap_or_default();
        let entry = find(table, &[b"stsd"]).and_then(|entries| boxes(entries.get(8..)?).next());
        let Some(([b'm', b'h', form @ (b'a' | b'm'), b'1' | b'2'], entry)) = entry else {
            continue;
        };
        let config =
            entry.get(AUDIO_ENTRY_BYTES..).and_then(|rest| config_of(find(rest, &[b"mhaC"])?));
        ensure!(form == b'm' || config.is_some(), Malformed, "the mha1 track has no mhaC box");
        let header = find(track, &[b"tkhd"]);
        let id = words(header)
            .nth(if header.and_then(<[u8]>::first) == Some(&1) { 5 } else { 3 })
            .unwrap_or(0);
        let extends = children(find(movie, &[b"mvex"]).unwrap_or_default(), b"trex")
            .find(|&each| words(Some(each)).nth(1) == Some(id));
        let defaults = [4, 5].map(|index| words(extends).nth(index).unwrap_or(0));
        let track =
            Track { id, config: config.filter(|_| form == b'a').map(<[u8]>::to_vec), defaults };
        return read_table(table, &track, emit).and(Ok(Some(track)));
    }
    Ok(None)
}

/// The `mpegh3daConfig()` in the content of an `mhaC` box.
pub(crate) fn config_of(record: &[u8]) -> Option<&[u8]> {
    let (&[1, _, _, high, low], rest) = record.split_first_chunk()? else { return None };
    rest.get(..u16::from_be_bytes([high, low]).into())
}

fn read_table(table: &[u8], track: &Track, emit: &mut Emit<'_>) -> Result<()> {
    let child = |kind| find(table, &[kind]);
    let mut sizes = words(child(b"stsz")).skip(1);
    let (fixed_size, count) = (sizes.next().unwrap_or(0), sizes.next().unwrap_or(0));
    let long_offsets =
        child(b"co64").and_then(|content| content.get(8..)).unwrap_or_default().as_chunks().0;
    let chunks = words(child(b"stco"))
        .skip(2)
        .map(u64::from)
        .chain(long_offsets.iter().map(|offset| u64::from_be_bytes(*offset)));
    let runs: Vec<_> = words(child(b"stsc")).skip(2).collect();
    let (mut runs, mut per_chunk) = (runs.as_chunks::<3>().0.iter().peekable(), 0);
    let (mut syncs, is_all_sync, mut number) =
        (words(child(b"stss")).skip(2).peekable(), child(b"stss").is_none(), 0);
    for (chunk, mut offset) in (1..).zip(chunks) {
        per_chunk = runs.next_if(|run| run[0] <= chunk).map_or(per_chunk, |run| run[1]);
        for _ in 0..per_chunk.min(count - number) {
            number += 1;
            let size = if fixed_size > 0 { fixed_size } else { sizes.next().unwrap_or(0) };
            emit(
                track,
                offset,
                size,
                is_all_sync || syncs.next_if(|&sync| sync <= number).is_some(),
            )?;
            offset += u64::from(size);
        }
    }
    Ok(())
}

fn read_fragment(fragment: &[u8], start: u64, track: &Track, emit: &mut Emit<'_>) -> Result<()> {
    const NOT_SYNC: u32 = 1 << 16;
    for part in children(fragment, b"traf") {
        let mut header = words(find(part, &[b"tfhd"]));
        let (Some(flags), true) = (header.next(), header.next() == Some(track.id)) else {
            continue;
        };
        let [high, low, _, _, size, sample_flags] = [1, 1, 2, 8, 0x10, 0x20]
            .map(|flag| (flags & flag != 0).then(|| header.next()).flatten());
        let base =
            high.zip(low).map_or(start, |(high, low)| u64::from(high) << 32 | u64::from(low));
        let (default_size, default_flags) =
            (size.unwrap_or(track.defaults[0]), sample_flags.unwrap_or(track.defaults[1]));
        let mut offset = base;
        for run in children(part, b"trun") {
            let mut fields = words(Some(run));
            let (flags, count) = (fields.next().unwrap_or(0), fields.next().unwrap_or(0));
            let mut field = |flag: u32| (flags & flag != 0).then(|| fields.next().unwrap_or(0));
            offset = field(1)
                .map_or(offset, |distance| base.saturating_add_signed((distance as i32).into()));
            let mut first_flags = field(4);
            for _ in 0..count {
                let [_, size, flags, _] = [0x100, 0x200, 0x400, 0x800].map(&mut field);
                let size = size.unwrap_or(default_size);
                emit(
                    track,
                    offset,
                    size,
                    first_flags.take().or(flags).unwrap_or(default_flags) & NOT_SYNC == 0,
                )?;
                offset += u64::from(size);
            }
        }
    }
    Ok(())
}
