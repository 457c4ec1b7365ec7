//! The segments of the frame before. In a steady stream only the first differs from frame to frame,
//! so the others are compared, and neither read nor written again.

use super::Segment;
use super::segment::RawSegment;
use crate::Result;

/// Serves one stream in one direction: what is read need not be what would be written.
#[derive(Debug, Default)]
pub(crate) struct SegmentMemory {
    /// In the order of the frame.
    entries: Vec<Entry>,
    next: usize,
}

#[derive(Debug)]
struct Entry {
    segment: Segment,
    /// From the id to the checksum.
    bytes: Vec<u8>,
}

impl SegmentMemory {
    /// Says that the next segment is the first of a frame.
    pub(super) fn start_frame(&mut self) {
        self.next = 0;
    }

    /// The next segment, which is decoded only if its bytes are new.
    pub(super) fn read(&mut self, raw: RawSegment<'_>) -> Result<Segment> {
        if let Some(known) = self.entries.get(self.next)
            && known.bytes == raw.0
        {
            self.next += 1;
            return Ok(known.segment.clone());
        }
        let segment = raw.decode()?;
        self.keep(&segment, raw.0);
        Ok(segment)
    }

    /// Appends the bytes of the next segment.
    #[inline]
    pub(super) fn append(&mut self, segment: &Segment, output: &mut Vec<u8>) -> Result<()> {
        if let Some(known) = self.entries.get(self.next)
            && known.segment == *segment
        {
            self.next += 1;
            output.extend_from_slice(&known.bytes);
            return Ok(());
        }
        let start = output.len();
        segment.append(output)?;
        self.keep(segment, &output[start..]);
        Ok(())
    }

    fn keep(&mut self, segment: &Segment, bytes: &[u8]) {
        match self.entries.get_mut(self.next) {
            Some(entry) => {
                entry.segment.clone_from(segment);
                bytes.clone_into(&mut entry.bytes);
            }
            None => self.entries.push(Entry { segment: segment.clone(), bytes: bytes.to_vec() }),
        }
        self.next += 1;
    }
}
