//! The samples that a `moof` box lists (ISO/IEC 14496-12, 8.8).

use super::boxes::{children, find, words};
use super::movie::{Defaults, Movie, Sample};
use crate::Result;
use crate::error::ensure;

// The flags of `tfhd`, in the order of the fields that they announce.
const BASE_DATA_OFFSET: u32 = 0x01;
const SAMPLE_DESCRIPTION_INDEX: u32 = 0x02;
const DEFAULT_SAMPLE_DURATION: u32 = 0x08;
const DEFAULT_SAMPLE_SIZE: u32 = 0x10;
const DEFAULT_SAMPLE_FLAGS: u32 = 0x20;
const DEFAULT_BASE_IS_MOOF: u32 = 0x2_0000;

// The flags of `trun`, likewise.
const DATA_OFFSET: u32 = 0x001;
const FIRST_SAMPLE_FLAGS: u32 = 0x004;
const SAMPLE_DURATION: u32 = 0x100;
const SAMPLE_SIZE: u32 = 0x200;
const SAMPLE_FLAGS: u32 = 0x400;
const SAMPLE_COMPOSITION_OFFSET: u32 = 0x800;

/// Among the flags of a sample.
const IS_NOT_SYNC: u32 = 1 << 16;

/// What a `tfhd` box says of the samples after it.
struct Header {
    /// The index of the track.
    track: usize,
    base_offset: u64,
    defaults: Defaults,
}

impl Header {
    /// `start` is the offset of the `moof` box, and `previous_end` that of the end of the data of
    /// the `traf` before, on which a box with no word on its base is based (8.8.7).
    fn read(
        content: Option<&[u8]>,
        movie: &Movie<'_>,
        start: u64,
        previous_end: u64,
    ) -> Option<Self> {
        let mut fields = words(content);
        let (present, id) = (fields.next()?, fields.next()?);
        let track = movie.tracks.iter().position(|track| track.id == id)?;
        let mut field = |flag: u32| if present & flag != 0 { fields.next() } else { None };
        let base_offset = match (field(BASE_DATA_OFFSET), field(BASE_DATA_OFFSET)) {
            (Some(high), Some(low)) => u64::from(high) << 32 | u64::from(low),
            _ if present & DEFAULT_BASE_IS_MOOF != 0 => start,
            _ => previous_end,
        };
        let mut defaults = movie.tracks[track].defaults;
        defaults.entry = field(SAMPLE_DESCRIPTION_INDEX).unwrap_or(defaults.entry);
        let _duration = field(DEFAULT_SAMPLE_DURATION);
        defaults.size = field(DEFAULT_SAMPLE_SIZE).unwrap_or(defaults.size);
        defaults.flags = field(DEFAULT_SAMPLE_FLAGS).unwrap_or(defaults.flags);
        Some(Self { track, base_offset, defaults })
    }
}

/// Emits the samples of the tracks that are `wanted` in the `moof` box at offset `start`, whose
/// content is `fragment`.
pub(crate) fn read(
    fragment: &[u8],
    start: u64,
    movie: &Movie<'_>,
    wanted: impl Fn(usize) -> bool,
    emit: &mut dyn FnMut(Sample) -> Result<()>,
) -> Result<()> {
    const OWN_FIELDS: u32 =
        SAMPLE_DURATION | SAMPLE_SIZE | SAMPLE_FLAGS | SAMPLE_COMPOSITION_OFFSET;

    let mut offset = start;
    for part in children(fragment, b"traf") {
        let Some(header) = Header::read(find(part, &[b"tfhd"]), movie, start, offset) else {
            continue;
        };
        let Header { track, base_offset, defaults } = header;
        let entry = defaults.entry.saturating_sub(1) as usize;
        offset = base_offset;
        for run in children(part, b"trun") {
            let mut fields = words(Some(run));
            let present = fields.next().unwrap_or(0);
            let count = fields.next().unwrap_or(0);
            let is_uniform = present & OWN_FIELDS == 0;
            ensure!(
                is_uniform || count as usize <= run.len() / 4,
                Malformed,
                "a trun box is too short"
            );
            let mut field = |flag: u32| (present & flag != 0).then(|| fields.next().unwrap_or(0));
            if let Some(distance) = field(DATA_OFFSET) {
                offset = base_offset.saturating_add_signed((distance as i32).into());
            }
            let mut first_flags = field(FIRST_SAMPLE_FLAGS);
            // Samples of one size are taken as one, if they are PCM or are only to be passed over.
            let is_one =
                is_uniform && (!wanted(track) || movie.tracks[track].frame_bytes(entry).is_some());
            let (count, together) =
                if is_one { (count.min(1), u64::from(count)) } else { (count, 1) };
            for _ in 0..count {
                let _duration = field(SAMPLE_DURATION);
                let size = together * u64::from(field(SAMPLE_SIZE).unwrap_or(defaults.size));
                let own_flags = field(SAMPLE_FLAGS);
                let _composition_offset = field(SAMPLE_COMPOSITION_OFFSET);
                let flags = first_flags.take().or(own_flags).unwrap_or(defaults.flags);
                if wanted(track) {
                    emit(Sample { track, entry, offset, size, is_sync: flags & IS_NOT_SYNC == 0 })?;
                }
                offset = offset.saturating_add(size);
            }
        }
    }
    Ok(())
}
