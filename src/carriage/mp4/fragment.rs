//! The samples that a `moof` box lists (ISO/IEC 14496-12, 8.8).

use super::boxes::{children, find, words};
use super::movie::{AudioTrack, Emit, SampleLocation};
use crate::Result;

// The flags of `tfhd`, in the order of the fields that they announce.
const BASE_DATA_OFFSET: u32 = 0x01;
const SAMPLE_DESCRIPTION_INDEX: u32 = 0x02;
const DEFAULT_SAMPLE_DURATION: u32 = 0x08;
const DEFAULT_SAMPLE_SIZE: u32 = 0x10;
const DEFAULT_SAMPLE_FLAGS: u32 = 0x20;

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
struct Defaults {
    base_offset: u64,
    size: u32,
    flags: u32,
}

impl Defaults {
    /// `None` if the box is that of another track. `start` is the offset of the `moof` box.
    fn read(header: Option<&[u8]>, start: u64, track: &AudioTrack) -> Option<Self> {
        let mut fields = words(header);
        let present = fields.next()?;
        if fields.next()? != track.id {
            return None;
        }
        let mut field = |flag: u32| if present & flag != 0 { fields.next() } else { None };
        let base_offset = match (field(BASE_DATA_OFFSET), field(BASE_DATA_OFFSET)) {
            (Some(high), Some(low)) => u64::from(high) << 32 | u64::from(low),
            _ => start,
        };
        let _description = field(SAMPLE_DESCRIPTION_INDEX);
        let _duration = field(DEFAULT_SAMPLE_DURATION);
        let size = field(DEFAULT_SAMPLE_SIZE).unwrap_or(track.default_size);
        let flags = field(DEFAULT_SAMPLE_FLAGS).unwrap_or(track.default_flags);
        Some(Self { base_offset, size, flags })
    }
}

/// Emits the samples of `track` in the `moof` box at offset `start`, whose content is `fragment`.
pub(super) fn read(
    fragment: &[u8],
    start: u64,
    track: &AudioTrack,
    emit: &mut Emit<'_>,
) -> Result<()> {
    for part in children(fragment, b"traf") {
        let Some(defaults) = Defaults::read(find(part, &[b"tfhd"]), start, track) else { continue };
        let mut offset = defaults.base_offset;
        for run in children(part, b"trun") {
            let mut fields = words(Some(run));
            let present = fields.next().unwrap_or(0);
            let count = fields.next().unwrap_or(0);
            let mut field = |flag: u32| (present & flag != 0).then(|| fields.next().unwrap_or(0));
            if let Some(distance) = field(DATA_OFFSET) {
                offset = defaults.base_offset.saturating_add_signed((distance as i32).into());
            }
            let mut first_flags = field(FIRST_SAMPLE_FLAGS);
            for _ in 0..count {
                let _duration = field(SAMPLE_DURATION);
                let size = field(SAMPLE_SIZE).unwrap_or(defaults.size);
                let own_flags = field(SAMPLE_FLAGS);
                let _composition_offset = field(SAMPLE_COMPOSITION_OFFSET);
                let flags = first_flags.take().or(own_flags).unwrap_or(defaults.flags);
                emit(track, SampleLocation { offset, size, is_sync: flags & IS_NOT_SYNC == 0 })?;
                offset += u64::from(size);
            }
        }
    }
    Ok(())
}
