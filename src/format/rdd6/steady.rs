//! What moves in a steady stream: the counts in the two sync segments, and the timecode and the text
//! at the start of the first segment. All other bytes repeat, and need only be compared.

use std::ops::Range;

use super::frame::SYNC_WORDS;
use super::segment::RawSegment;
use super::{Frame, Parsed, Payload, SyncSegment};
use crate::base::bits::Reader;

/// Where the parts that move lie in the bytes of a frame.
pub(super) struct Places {
    syncs: [Range<usize>; 2],
    first_segment: Range<usize>,
    /// The segments after the first, in the first subframe.
    later_segments: Range<usize>,
}

impl Places {
    /// There are none in a frame of a later revision, or one without segments.
    #[inline]
    pub fn of(frame: &Frame, bytes: &[u8]) -> Option<Self> {
        let [first, second] = &frame.subframes;
        if first.segments.is_empty() || first.opaque.is_some() || second.opaque.is_some() {
            return None;
        }
        let sync_in = |subframe: usize| {
            let start = subframe + SYNC_WORDS[0].len();
            start..start + SyncSegment::BYTES
        };
        let end_of = |segment: usize| Some(segment + RawSegment::length(*bytes.get(segment + 1)?));
        let first_sync = sync_in(frame.leading_nulls);
        let first_segment = first_sync.end..end_of(first_sync.end)?;
        let mut end = first_segment.end;
        for _ in 1..first.segments.len() {
            end = end_of(end)?;
        }
        // A null ends the subframe.
        let second_sync = sync_in(end + 1 + frame.null_fill);
        (second_sync.end <= bytes.len()).then_some(Self {
            syncs: [first_sync, second_sync],
            later_segments: first_segment.end..end,
            first_segment,
        })
    }

    /// The segments that repeat, in each subframe.
    pub fn standing<'a>(&self, bytes: &'a [u8]) -> [&'a [u8]; 2] {
        [&bytes[self.later_segments.clone()], &bytes[self.syncs[1].end..]]
    }
}

impl Parsed {
    /// Becomes the frame in `bytes`, if that is good and differs only in the parts that move.
    ///
    /// Returns `None` if not. It is then part one frame and part the other, and of no more use.
    pub(crate) fn reread(&mut self, bytes: &[u8]) -> Option<()> {
        if bytes.len() != self.bytes.len() {
            return None;
        }
        let Places { syncs, first_segment, .. } = Places::of(&self.frame, &self.bytes)?;
        for (subframe, sync) in self.frame.subframes.iter_mut().zip(syncs) {
            subframe.sync.syntax(&mut Reader::new(&bytes[sync.start..])).ok()?;
            if subframe.sync.revision_id != 0 {
                return None;
            }
            self.bytes[sync.clone()].copy_from_slice(&bytes[sync]);
        }

        let Payload::DolbyEComplete(fields) = &mut self.frame.subframes[0].segments[0].payload
        else {
            return None;
        };
        let new = RawSegment(&bytes[first_segment.clone()]);
        let old = RawSegment(&self.bytes[first_segment.clone()]);
        let config = fields.essential.program_config;
        let mut new_rest = Reader::new(new.payload().ok()?);
        fields.opening_syntax(&mut new_rest).ok()?;
        let mut old_rest = Reader::new(old.unchecked_payload());
        old_rest.skip("the opening", old_rest.remaining() - new_rest.remaining()).ok()?;
        if new.id_and_size() != old.id_and_size()
            || fields.essential.program_config != config
            || new_rest.rest() != old_rest.rest()
        {
            return None;
        }
        self.bytes[first_segment].copy_from_slice(new.0);
        (self.bytes == bytes).then_some(())
    }
}
